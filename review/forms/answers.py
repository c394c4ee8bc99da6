"""The ways to answer one question."""

from dataclasses import dataclass, replace
from decimal import Decimal

from django import forms

from contracts.domain.codec import fingerprint, to_data
from contracts.domain.questions import (
    RULINGS_FOR,
    Confirm,
    DecideSubstitution,
    Link,
    Question,
    QuestionKind,
    Reject,
    Ruling,
    SetTerm,
)
from contracts.domain.text import Evidence
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.forms.fields import AmountField, ChecklistField, Data, DayField, Form, offer
from review.forms.stated_terms import Subject, TermForm
from review.models import Task
from review.rulings import needs_reason
from review.selectors.names import labels_of, parents_of, parts_sold_by

TERM, LINK = "term", "link"
_REJECTIONS = {
    QuestionKind.PENALTY_OR_REBATE: "It does not bind us: leave it out of the cost",
    QuestionKind.UNSIGNED_CHANGE: "The unsigned words do not bind us",
    QuestionKind.CONFLICT: "None of the quoted words sets such a term",
    QuestionKind.CARVE_OUT: "It does not apply: set the clause aside",
}


@dataclass(frozen=True, slots=True)
class Option:
    label: str
    ruling: Ruling | None = None  # none: the person types it
    part: str = ""  # the fields that it opens
    quote: Evidence | None = None
    is_costed: bool = False
    cost: Decimal | None = None  # above the cheapest

    @property
    def key(self) -> str:
        """Names the answer itself, so that a question that has changed cannot be misanswered."""
        return self.part if self.ruling is None else fingerprint(to_data(self.ruling))

    @property
    def needs_reason(self) -> bool:
        return self.part == TERM if self.ruling is None else needs_reason(self.ruling)

    @property
    def can_be_corrected(self) -> bool:
        return isinstance(self.ruling, SetTerm)


CONFIRMATION = Option("The plan's assumption is right", Confirm())


def options_of(task: Task) -> list[Option]:
    question, stake = task.question, task.stake
    costs = stake.candidate_costs if stake else ()
    priced = sum(cost is not None for cost in costs) > 1
    options = [
        Option(c.label, c.ruling, _part_of(c.ruling), next(iter(c.evidence), None))
        for c in question.candidates
    ]
    if priced and len(costs) == len(options):
        options = [replace(o, is_costed=True, cost=c) for o, c in zip(options, costs, strict=True)]
    return list({option.key: option for option in options}.values()) + _standard(question)


def _part_of(ruling: Ruling) -> str:
    return "limits" if isinstance(ruling, DecideSubstitution) and ruling.approved else ""


def _standard(question: Question) -> list[Option]:
    """What any question of its kind can be answered with, unless a candidate says the same."""
    fits, offered = RULINGS_FOR[question.kind], [c.ruling for c in question.candidates]
    options = []
    if Confirm in fits and question.assumption and Confirm() not in offered:
        options.append(CONFIRMATION)
    if link := question.unlinked:
        options.append(Option(f"Choose the {FIELD_NAMES.get(link.table, link.table)}", part=LINK))
    if SetTerm in fits:
        term = FIELD_NAMES[question.field] if subject_of(question).is_fixed else "term that changes"
        options.append(Option(f"Enter the {term}", part=TERM))
    rejects = question.evidence and question.kind is not QuestionKind.MISSING
    if Reject in fits and rejects and not any(isinstance(r, Reject) for r in offered):
        label = _REJECTIONS.get(question.kind, "The quoted words set no such term")
        options.append(Option(label, Reject()))
    return options


def subject_of(question: Question) -> Subject:
    field = next((field for field in Field if field == question.field), None)
    if field is None or not question.supplier or question.kind is QuestionKind.INFEASIBLE:
        return Subject(field or Field.MOQ, question.supplier, ticked=question.items)
    # A question about some weeks, such as those after an expiry, is answered for those weeks.
    dated = next((c.ruling for c in question.candidates if isinstance(c.ruling, SetTerm)), None)
    return Subject(
        field,
        question.supplier,
        question.items,
        question.sites,
        starts=dated.starts if dated else None,
        ends=dated.ends if dated else None,
        # A legal reviewer's figures put the quoted clause into numbers.
        evidence=question.evidence[:1] if question.kind is QuestionKind.PENALTY_OR_REBATE else (),
        is_fixed=True,
    )


class LimitsForm(Form):
    """How far an approved substitution goes."""

    prefix = "limit"

    parent = forms.ChoiceField(label="Only in", required=False)
    sites = ChecklistField(label="Only at", required=False, help_text="Tick none for every site.")
    expires = DayField(label="Expires on", required=False)
    most = AmountField(label="Quantity limit", required=False, help_text="Over the whole plan")

    def __init__(self, approval: DecideSubstitution, data: Data) -> None:
        super().__init__(data)
        self._approval = approval
        parents = labels_of("items", parents_of(approval.component))
        if approval.parent:
            del self.fields["parent"]
        else:
            offer(self, "parent", parents.items(), blank="Any product that uses it")
        offer(self, "sites", labels_of("sites").items())

    def ruling(self) -> Ruling:
        given = self.cleaned_data
        return replace(self._approval, **given | {"sites": tuple(given["sites"])})


class LinkForm(Form):
    prefix = "link"

    code = forms.ChoiceField(label="It means")

    def __init__(self, link: Link, supplier: str, data: Data) -> None:
        super().__init__(data)
        self._link = link
        sold = parts_sold_by(supplier) if link.table == "item" else None
        offer(self, "code", labels_of(f"{link.table}s", sold or None).items(), blank="Choose")

    def ruling(self) -> Ruling:
        return replace(self._link, code=self.cleaned_data["code"])


class ChoiceForm(Form):
    """One of some options, the fields that it opens, and a reason."""

    choice = forms.ChoiceField(
        error_messages={
            "required": "Choose an answer.",
            "invalid_choice": "That answer is no longer offered. Choose again.",
        }
    )
    reason = forms.CharField(required=False, max_length=2000)

    def __init__(self, options: list[Option], data: Data) -> None:
        super().__init__(data)
        self.options = options
        self.parts: dict[str, forms.Form] = {}
        self.fields["reason"].widget.attrs["autocomplete"] = "off"
        offer(self, "choice", ((option.key, option.label) for option in options))

    @property
    def chosen(self) -> Option | None:
        return next((o for o in self.options if o.key == self["choice"].value()), None)

    def costs_differ(self) -> bool:
        return any(option.cost for option in self.options)

    def is_valid(self) -> bool:
        """The fields of an option that was not chosen keep what was typed, and draw no error."""
        in_use = self.in_use()
        for part in self.parts.values():
            for form in _with_value(part):
                if form not in in_use:
                    form.errors.clear()
        return not any(form.errors for form in in_use)

    def in_use(self) -> list[forms.Form]:
        part = self.parts.get(self.chosen.part) if self.chosen else None
        return [self, *(_with_value(part) if part else [])]


def _with_value(part: forms.Form) -> list[forms.Form]:
    return [part, part.value_form] if isinstance(part, TermForm) else [part]


class AnswerForm(ChoiceForm):
    seen = forms.CharField(required=False)

    def __init__(self, task: Task, data: Data = None, *, correcting: str = "") -> None:
        """`correcting` is the key of a candidate that the typed value starts from."""
        question, options = task.question, options_of(task)
        if question.kind is QuestionKind.UNSIGNED_CHANGE and any(
            o.can_be_corrected for o in options
        ):
            # The assumed value is among the candidates already.
            options = [option for option in options if option is not CONFIRMATION]
        super().__init__(options, data)
        for option in self.options:
            if option.part == TERM:
                self.parts[TERM] = TermForm(self._start_of(question, correcting), data)
            elif option.part == LINK and question.unlinked:
                self.parts[LINK] = LinkForm(question.unlinked, question.supplier, data)
            elif option.part and isinstance(option.ruling, DecideSubstitution):
                self.parts[option.part] = LimitsForm(option.ruling, data)

    def _start_of(self, question: Question, correcting: str) -> Subject:
        subject = subject_of(question)
        term = next((o.ruling for o in self.options if o.key == correcting), None)
        if not isinstance(term, SetTerm):
            return subject
        self.initial["choice"] = TERM
        stated = ("field", "supplier", "starts", "ends", "value", "evidence")
        ticked = () if term.items == subject.items else term.items
        return replace(subject, ticked=ticked, **{name: getattr(term, name) for name in stated})

    def ruling(self) -> Ruling:
        chosen = self.chosen
        assert chosen is not None
        part = self.parts.get(chosen.part)
        if isinstance(part, TermForm | LinkForm | LimitsForm):
            return part.ruling()
        assert chosen.ruling is not None
        return chosen.ruling

"""A term as a person states it: its value, what it covers, and the words that support it."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any

from django import forms
from django.utils.text import capfirst

from contracts.domain.errors import BadInputError
from contracts.domain.questions import SetTerm
from contracts.domain.text import Evidence, Span
from contracts.domain.values import Field, Value
from contracts.domain.wording import FIELD_NAMES
from contracts.forms.fields import ChecklistField, Data, DayField, Form, offer
from contracts.forms.values import value_form
from contracts.selectors import evidence_at
from review.selectors.names import labels_of, names_of, parts_sold_by, plan_currency

_CITATION = re.compile(r"([0-9a-f]{64}):([0-9]{1,9})-([0-9]{1,9})")
_MOST_CITATIONS = 50


@dataclass(frozen=True, slots=True)
class Subject:
    """What a term form starts from. When it is fixed, a person may only narrow it."""

    field: Field = Field.MOQ
    supplier: str = ""
    items: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    starts: date | None = None
    ends: date | None = None
    value: Value | None = None
    evidence: tuple[Evidence, ...] = ()
    ticked: tuple[str, ...] = ()  # those of the parts that start as chosen
    is_fixed: bool = False


def cited(citation: str) -> Evidence:
    """The words that a viewer reports as "sha256:start-end"."""
    parts = _CITATION.fullmatch(citation)
    if parts is None:
        raise BadInputError("The selected words could not be found. Select them again.")
    return evidence_at(sha256=parts[1], span=Span(int(parts[2]), int(parts[3])))


class EvidenceField(forms.Field):
    widget = forms.MultipleHiddenInput
    default_error_messages = {"required": "Select the words that state this term."}

    def to_python(self, value: Any) -> tuple[Evidence, ...]:
        try:
            return tuple(map(cited, list(dict.fromkeys(value or ()))[:_MOST_CITATIONS]))
        except BadInputError as error:
            raise forms.ValidationError(str(error)) from error


class TermForm(Form):
    """The scope and the evidence. `value_form` beside it holds the value."""

    prefix = "term"

    field = forms.ChoiceField(label="Term", choices=[(f, capfirst(FIELD_NAMES[f])) for f in Field])
    supplier = forms.ChoiceField()
    items = ChecklistField(label="Parts", required=False, help_text="Tick none for all of them.")
    sites = ChecklistField(required=False, help_text="Tick none for all of them.")
    starts = DayField(label="For orders from", required=False)
    ends = DayField(label="Until", required=False)
    evidence = EvidenceField(required=False)

    def __init__(self, subject: Subject, data: Data = None) -> None:
        initial = {name: getattr(subject, name) for name in ("field", "supplier", "starts", "ends")}
        super().__init__(data, initial=initial | {"items": subject.ticked})
        self.subject, self.term, supplier = subject, subject.field, subject.supplier
        if subject.is_fixed:
            del self.fields["field"], self.fields["supplier"]
        else:
            offer(self, "supplier", names_of("suppliers").items(), blank="Choose")
            supplier = self["supplier"].value() or ""
            self.term = next((f for f in Field if f == self["field"].value()), subject.field)
        offer(self, "items", labels_of("items", subject.items or parts_sold_by(supplier)).items())
        offer(self, "sites", labels_of("sites", subject.sites or None).items())
        self.value_form = value_form(self.term, data, value=subject.value, currency=plan_currency())

    def is_valid(self) -> bool:
        return super().is_valid() and self.value_form.is_valid()

    def quotes(self) -> tuple[Evidence, ...]:
        if not self.is_bound:
            return self.subject.evidence
        return () if self["evidence"].errors else tuple(self.cleaned_data.get("evidence", ()))

    def is_narrowed(self) -> bool:
        return any(self[name].value() for name in ("items", "sites", "starts", "ends"))

    def ruling(self) -> SetTerm:
        given, subject = self.cleaned_data, self.subject
        return SetTerm(
            field=self.term,
            value=self.value_form.value(),
            supplier=given.get("supplier", subject.supplier),
            items=tuple(given["items"]) or subject.items,
            sites=tuple(given["sites"]) or subject.sites,
            starts=given["starts"],
            ends=given["ends"],
            evidence=given["evidence"],
        )

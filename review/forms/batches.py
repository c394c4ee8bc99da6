"""One answer for many questions of a kind."""

from collections.abc import Sequence
from dataclasses import dataclass

from contracts.domain.errors import BadInputError
from contracts.domain.questions import Ruling, SetTerm
from contracts.forms.fields import Data
from contracts.forms.values import ValueForm, value_form
from review.forms.answers import CONFIRMATION, TERM, ChoiceForm, Option, options_of, subject_of
from review.models import Task
from review.selectors.names import plan_currency


@dataclass(frozen=True, slots=True)
class _Shared(Option):
    """An option that every task has, each with a ruling of its own."""

    @property
    def key(self) -> str:
        return TERM if self.part == TERM else self.label


class BatchForm(ChoiceForm):
    def __init__(self, tasks: Sequence[Task], data: Data = None) -> None:
        if len({(task.kind, task.field) for task in tasks}) > 1:
            raise BadInputError(
                "Questions can be answered together only if they are of one kind and about one "
                "term. Filter the queue by kind first."
            )
        self._offered = {task: _usable_options(task) for task in tasks}
        first = self._offered[tasks[0]].values()
        shared = [o for o in first if all(o.label in own for own in self._offered.values())]
        if not shared:
            raise BadInputError("These questions have no answer in common. Answer them one by one.")
        super().__init__([_Shared(o.label, o.ruling, o.part) for o in shared], data)
        if any(option.part == TERM for option in shared):
            field = subject_of(tasks[0].question).field
            self.parts[TERM] = value_form(field, data, currency=plan_currency())

    def ruling_for(self, task: Task) -> Ruling:
        assert self.chosen is not None
        if ruling := self._offered[task][self.chosen.label].ruling:
            return ruling
        value, about = self.parts[TERM], subject_of(task.question)
        assert isinstance(value, ValueForm)
        scope = (about.supplier, about.items, about.sites, about.starts, about.ends)
        return SetTerm(about.field, value.value(), *scope)


def _usable_options(task: Task) -> dict[str, Option]:
    """By label, less those that need fields for this one question."""
    can_type = subject_of(task.question).is_fixed
    usable = (o for o in options_of(task) if not o.part or (o.part == TERM and can_type))
    alike = (CONFIRMATION if o.ruling == CONFIRMATION.ruling else o for o in usable)
    return {option.label: option for option in alike}

"""Finding questions, and working on them with others."""

from typing import Any

from django import forms

from contracts.forms.fields import Data, FilterForm, Form, offer
from review import labels
from review.models import Task, User
from review.selectors.names import names_of
from review.selectors.queue import ANY_STATE, QueueFilter

_EFFECTS = {"blocking": "Blocking", "release": "Holds release", "advisory": "Advisory"}
_HOLDERS = {"for_me": "Waiting for me", "mine": "Assigned to me", "nobody": "Unassigned"}
_STATES: dict[str, Any] = {
    "": Task.State.OPEN.label,
    **{state: state.label for state in (Task.State.ANSWERED, Task.State.MOOT)},
    ANY_STATE: "Any",
}


def any_of(label: str, choices: dict[str, str]) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, required=False, choices={"": "Any", **choices})


def search_box(label: str, placeholder: str = "") -> forms.CharField:
    box = forms.SearchInput(attrs={"placeholder": placeholder})
    return forms.CharField(label=label, required=False, max_length=200, widget=box)


class QueueFilterForm(FilterForm):
    q = search_box("Search", "Words or part numbers")
    supplier = any_of("Supplier", {})
    kind = any_of("Kind", labels.QUESTION_KINDS)
    effect = any_of("Effect", _EFFECTS)
    role = any_of("Role", labels.REVIEWERS)
    who = any_of("Assigned", _HOLDERS)
    state = forms.ChoiceField(required=False, choices=_STATES)

    def __init__(self, data: Data) -> None:
        super().__init__(data)
        self.suppliers = names_of("suppliers")
        offer(self, "supplier", self.suppliers.items(), blank="Any")

    def wanted(self) -> QueueFilter:
        return QueueFilter(**self.chosen())


class AssignForm(Form):
    assignee = forms.ModelChoiceField(
        User.objects.none(), label="Assigned to", required=False, empty_label="Nobody"
    )

    def __init__(self, task: Task, data: Data = None) -> None:
        super().__init__(data, initial={"assignee": task.assignee_id})
        field = self.fields["assignee"]
        assert isinstance(field, forms.ModelChoiceField)
        field.queryset = User.objects.filter(role=task.role, is_active=True).order_by("name")


class CommentForm(Form):
    text = forms.CharField(
        label="Comment",
        max_length=5000,
        widget=forms.Textarea(attrs={"rows": 2, "data-key": "m"}),
        error_messages={"required": "Write the comment first."},
    )


class ReasonForm(Form):
    reason = forms.CharField(max_length=2000, error_messages={"required": "Say why."})

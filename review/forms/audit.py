from typing import Any

from django import forms

from contracts.events import ACTIONS
from contracts.forms.fields import DayField, FilterForm, Form, offer
from contracts.models import Document
from review.models import User
from review.selectors import EventFilter
from review.selectors.names import names_of


class AuditFilter(FilterForm):
    since = DayField(label="From", required=False)
    until = DayField(label="To", required=False)
    person = forms.ChoiceField(required=False)
    action = forms.ChoiceField(label="What", required=False)
    supplier = forms.ChoiceField(required=False)
    document = forms.ChoiceField(required=False)
    plan = forms.IntegerField(label="Plan number", required=False, min_value=1, max_value=10**15)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        choices = {
            "person": ((user.username, str(user)) for user in User.objects.all()),
            "action": ((action.code, action.label) for action in ACTIONS.values()),
            "supplier": ((code, name or code) for code, name in names_of("suppliers").items()),
            "document": (
                (d.sha256, str(d)) for d in Document.objects.only("name", "version", "sha256")
            ),
        }
        for name, options in choices.items():
            offer(self, name, sorted(options, key=lambda option: option[1]), blank="Any")

    def wanted(self) -> EventFilter:
        return EventFilter(**self.chosen())


class TokenForm(Form):
    name = forms.CharField(label="What will use it", max_length=100)

from typing import Any

from django import forms

from contracts.forms.fields import DayField, Form, offer
from review.forms.plans import PartFilter, named_choices


class TermFilter(PartFilter):
    supplier = forms.ChoiceField(required=False)
    site = forms.ChoiceField(required=False)
    on = DayField(label="For an order placed on", required=False)

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        offer(self, "supplier", named_choices("suppliers"), blank="Any")
        offer(self, "site", named_choices("sites"), blank="Any")


class ChallengeForm(Form):
    reason = forms.CharField(
        label="Why you doubt it", max_length=2000, widget=forms.Textarea(attrs={"rows": 3})
    )

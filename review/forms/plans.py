from typing import Any, TypeVar

from django import forms
from django.db.models import Model, QuerySet

from contracts.domain.questions import SetTerm
from contracts.domain.values import Field, Value
from contracts.forms.fields import AmountField, DayField, FilterForm, Form, offer
from planning.domain.what_if import ScaleDemand
from planning.models import Plan, PlanRow
from planning.selectors import items_matching
from review.selectors.names import names_of
from review.services.runs import LONGEST_TIME_LIMIT

M = TypeVar("M", bound=Model)

_MOST_TO_COMPARE = 50


def named_choices(table: str) -> list[tuple[str, str]]:
    return sorted(((c, name or c) for c, name in names_of(table).items()), key=lambda c: c[1])


class RunForm(Form):
    request_key = forms.CharField(widget=forms.HiddenInput, required=False, max_length=100)
    time_limit = forms.IntegerField(
        label="Seconds to search", required=False, min_value=1, max_value=LONGEST_TIME_LIMIT
    )


class PartFilter(FilterForm):
    part = forms.CharField(required=False, max_length=200, widget=forms.SearchInput)


class RowFilter(PartFilter):
    supplier = forms.ChoiceField(required=False)
    site = forms.ChoiceField(required=False)
    date = DayField(label="On", required=False)

    def __init__(self, *args: Any, section: str) -> None:
        super().__init__(*args)
        offer(self, "supplier", named_choices("suppliers"), blank="Any")
        offer(self, "site", named_choices("sites"), blank="Any")
        if section not in (PlanRow.Section.ORDERS, PlanRow.Section.WINDOWS):
            del self.fields["supplier"]
        if section == PlanRow.Section.WINDOWS:
            del self.fields["site"]
        if section in (PlanRow.Section.WINDOWS, "stock"):
            del self.fields["date"]

    def narrowed(self, rows: QuerySet[M]) -> QuerySet[M]:
        chosen = self.chosen()
        if part := chosen.pop("part", ""):
            chosen["item__in"] = items_matching(part)
        return rows.filter(**chosen)


class CompareForm(FilterForm):
    against = forms.TypedChoiceField(label="Compare with", coerce=int)

    def __init__(self, data: Any, *, plan: Plan) -> None:
        others = Plan.objects.exclude(pk=plan.pk).select_related("run").order_by("-pk")
        self._others = {other.pk: other for other in others[:_MOST_TO_COMPARE]}
        earlier = (pk for pk, p in self._others.items() if pk < plan.pk and not p.run.is_what_if)
        usual = plan.run.based_on_id or next(earlier, next(iter(self._others), None))
        super().__init__(data, initial={"against": usual})
        offer(self, "against", ((pk, str(other)) for pk, other in self._others.items()))

    def other(self) -> Plan | None:
        chosen = self.chosen() if self.is_bound else {}
        return self._others.get(chosen.get("against", self.initial["against"]))


class _ChangeForm(Form):
    request_key = forms.CharField(widget=forms.HiddenInput, max_length=100)
    part = forms.CharField(required=False, max_length=200, help_text="Its code. Blank: every part")
    fault_fields = {"items": "part"}

    def clean_part(self) -> str:
        part: str = self.cleaned_data["part"]
        if part and part not in names_of("items", [part]):
            raise forms.ValidationError("No part has this code.")
        return part


class DemandChangeForm(_ChangeForm):
    site = forms.ChoiceField(required=False)
    direction = forms.TypedChoiceField(
        label="Demand is", coerce=int, choices=[(1, "higher"), (-1, "lower")]
    )
    percent = AmountField(label="By this many percent")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer(self, "site", named_choices("sites"), blank="Every site")

    def clean(self) -> None:
        if self.cleaned_data.get("direction", 1) * self.cleaned_data.get("percent", 0) < -100:
            self.add_error("percent", "Demand cannot fall by more than 100%.")

    def change(self) -> ScaleDemand:
        given = self.cleaned_data
        return ScaleDemand(given["direction"] * given["percent"], given["part"], given["site"])


class TermChangeForm(_ChangeForm):
    supplier = forms.ChoiceField()
    field_order = ["supplier"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        offer(self, "supplier", named_choices("suppliers"))

    def change(self, field: Field, value: Value) -> SetTerm:
        given = self.cleaned_data
        return SetTerm(field, value, given["supplier"], (given["part"],) if given["part"] else ())

"""A form for the value of each kind of term. Render one with `{{ form }}`."""

from decimal import Decimal
from typing import Any

from django import forms
from django.template.loader import render_to_string
from django.utils.safestring import SafeString

from contracts.domain.values import (
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    ShortfallCharge,
    Substitution,
    SubstitutionRule,
    Tier,
    TimeUnit,
    Value,
    Volume,
    VolumeRebate,
    Window,
)
from contracts.domain.wording import describe, per_window
from contracts.forms.fields import AmountField, Choices, CurrencyField, Data, Form

_INCOTERMS = ("EXW", "FCA", "FAS", "FOB", "CFR", "CIF", "CPT", "CIP", "DAP", "DPU", "DDP")
_FEWEST_TIERS, _MOST_TIERS = 2, 100
_MONEY_FIELDS = (Field.PRICE, Field.PENALTY)


class UnitField(forms.CharField):
    def __init__(self) -> None:
        super().__init__(required=False, max_length=40, help_text="Blank for the part's own")

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").lower()


class OneOfField(forms.ChoiceField):
    """Nothing is chosen at first, so that "4" is never taken for days when weeks were meant."""

    def __init__(self, *, label: str, choices: Choices) -> None:
        super().__init__(label=label, choices=[("", "Choose"), *choices])


class ValueForm(Form):
    template_name = "components/value_form.html"
    fault_fields = {"value": "amount"}

    def __str__(self) -> SafeString:
        # Django's form renderer does not look among the project's templates.
        return render_to_string(self.template_name, {"form": self})

    @classmethod
    def filled(cls, value: Any) -> dict[str, Any]:
        return {name: getattr(value, name) for name in cls.base_fields}

    def value(self) -> Value:
        """Only once the form is valid."""
        raise NotImplementedError


class QuantityForm(ValueForm):
    amount = AmountField(may_be_zero=True)
    unit = UnitField()
    currency = CurrencyField(required=False, help_text="Only if it is money")

    def clean(self) -> None:
        if self.cleaned_data.get("unit") and self.cleaned_data.get("currency"):
            self.add_error("currency", "Give a unit or a currency, not both.")

    def quantity(self) -> Quantity:
        given = self.cleaned_data
        return Quantity(given["amount"], given["unit"] or None, given.get("currency") or None)

    def value(self) -> Value:
        return self.quantity()


class MultipleForm(QuantityForm):
    amount = AmountField()
    currency = None  # type: ignore[assignment]


class DurationForm(ValueForm):
    amount = AmountField(label="Length", may_be_zero=True, help_text="Of a range, its upper end")
    unit = OneOfField(
        label="Counted in", choices=[(unit, f"{unit.replace('_', ' ')}s") for unit in TimeUnit]
    )

    def value(self) -> Value:
        return Duration(self.cleaned_data["amount"], TimeUnit(self.cleaned_data["unit"]))


class VolumeForm(QuantityForm):
    per = OneOfField(label="How often", choices=[(w, per_window(w)) for w in Window])
    shared = forms.BooleanField(label="All the parts count together", required=False)

    @classmethod
    def filled(cls, value: Any) -> dict[str, Any]:
        counted = {name: getattr(value, name) for name in ("per", "shared", "by_order_date")}
        return QuantityForm.filled(value.quantity) | counted

    def volume(self) -> Volume:
        given = self.cleaned_data
        by_order_date = given.get("by_order_date", False)
        return Volume(self.quantity(), Window(given["per"]), by_order_date, given["shared"])

    def value(self) -> Value:
        return self.volume()


class CapForm(VolumeForm):
    by_order_date = forms.BooleanField(label="It limits orders, not deliveries", required=False)


class RebateForm(VolumeForm):
    percent = AmountField(label="Percent back")
    amount = AmountField(label="On volume above", may_be_zero=True)
    field_order = ["percent"]
    fault_fields = {"value": "percent"}

    @classmethod
    def filled(cls, value: Any) -> dict[str, Any]:
        return VolumeForm.filled(value.above) | {"percent": value.percent}

    def value(self) -> Value:
        return VolumeRebate(self.cleaned_data["percent"], self.volume())


class PenaltyForm(ValueForm):
    amount = AmountField(label="Charge per unit short", help_text="Short of the commitment")
    currency = CurrencyField()

    def value(self) -> Value:
        return ShortfallCharge(self.cleaned_data["amount"], self.cleaned_data["currency"])


class SubstitutionForm(ValueForm):
    rule = OneOfField(
        label="Substitution is", choices=[(r, describe(Substitution(r))) for r in SubstitutionRule]
    )
    alternate = forms.CharField(required=False, max_length=200, help_text="Blank: any")
    fault_fields = {"value": "rule"}

    def value(self) -> Value:
        given = self.cleaned_data
        return Substitution(SubstitutionRule(given["rule"]), given["alternate"] or None)


class IncotermForm(ValueForm):
    code = OneOfField(label="Incoterm", choices=[(code, code) for code in _INCOTERMS])
    place = forms.CharField(label="Named place", required=False, max_length=200)
    fault_fields = {"value": "code"}

    def value(self) -> Value:
        return Incoterm(self.cleaned_data["code"], self.cleaned_data["place"])


class PriceForm(ValueForm):
    template_name = "components/price_form.html"
    fault_fields = {"value": "price_0"}

    currency = CurrencyField()
    quoted_per = AmountField(label="Prices are per", initial=Decimal(1), help_text="1, 100, 1,000")
    unit = UnitField()
    most = AmountField(label="Largest order priced", required=False, help_text="Blank: no limit")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        given = [
            row
            for row in range(_MOST_TIERS)
            if f"price_{row}" in self.initial or self.add_prefix(f"price_{row}") in self.data
        ]
        self._rows = range(max(_FEWEST_TIERS, max(given, default=0) + 1))
        for row in self._rows:
            self.fields[f"from_{row}"] = AmountField(
                label=f"Tier {row + 1}: from quantity", required=False, may_be_zero=True
            )
            self.fields[f"price_{row}"] = AmountField(
                label=f"Tier {row + 1}: price", required=False
            )

    @classmethod
    def filled(cls, value: Any) -> dict[str, Any]:
        initial = super().filled(value)
        for row, tier in enumerate(value.tiers):
            initial[f"from_{row}"] = tier.threshold or None
            initial[f"price_{row}"] = tier.price * value.quoted_per
        return initial

    def tier_rows(self) -> list[tuple[forms.BoundField, forms.BoundField]]:
        return [(self[f"from_{row}"], self[f"price_{row}"]) for row in self._rows]

    def clean(self) -> None:
        self._tiers: list[Tier] = []
        for row in self._rows:
            start, price = f"from_{row}", f"price_{row}"
            if start in self.errors or price in self.errors:
                return
            threshold = self.cleaned_data[start] or Decimal(0)
            if self.cleaned_data[price] is None:
                if threshold:
                    self.add_error(price, "Enter this tier's price.")
            elif self._tiers and threshold <= self._tiers[-1].threshold:
                self.add_error(start, "Each tier starts above the one before it.")
            else:
                self._tiers.append(Tier(threshold, self.cleaned_data[price]))
        if not self._tiers and not self.errors:
            self.add_error("price_0", "Enter a price.")

    def value(self) -> Value:
        given = self.cleaned_data
        per = given["quoted_per"]
        tiers = tuple(Tier(tier.threshold, tier.price / per) for tier in self._tiers)
        return Price(tiers, given["currency"], given["unit"] or None, per, given["most"])


_FORMS: dict[Field, type[ValueForm]] = {
    Field.MOQ: QuantityForm,
    Field.ORDER_MULTIPLE: MultipleForm,
    Field.LEAD_TIME: DurationForm,
    Field.CAPACITY: CapForm,
    Field.ORDER_INTERVAL: DurationForm,
    Field.PRICE: PriceForm,
    Field.COMMITMENT: VolumeForm,
    Field.SUBSTITUTION: SubstitutionForm,
    Field.INCOTERM: IncotermForm,
    Field.PENALTY: PenaltyForm,
    Field.REBATE: RebateForm,
}


def value_form(
    field: Field,
    data: Data = None,
    *,
    value: Value | None = None,
    currency: str = "",
    prefix: str = "value",
) -> ValueForm:
    """`value` fills the form in. `currency` is offered where the value is always money."""
    form = _FORMS[field]
    initial = form.filled(value) if value else {}
    if field in _MONEY_FIELDS and not initial.get("currency"):
        initial["currency"] = currency
    return form(data, initial=initial, prefix=prefix)

"""Fields that read what buyers type."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString

from contracts.domain.wording import number

Choices = Iterable[tuple[Any, str]]
Data = Mapping[str, Any] | None  # what was sent, if anything was

_AMOUNT = re.compile(r"([1-9][0-9]{0,2}(,[0-9]{3})+|[0-9]*)(\.[0-9]+)?")
_LARGEST = Decimal(10) ** 12
_MOST_DECIMALS = 10


class Form(forms.Form):
    use_required_attribute = False  # the server's errors stand beside their fields instead


class FilterForm(Form):
    """A filter that makes no sense is left out, and its error is shown."""

    def chosen(self) -> dict[str, Any]:
        self.is_valid()
        return {name: value for name, value in self.cleaned_data.items() if value not in (None, "")}


class AmountField(forms.Field):
    """Takes "1,200.5". Refuses "1,5", which may be fifteen or one and a half."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off"})

    def __init__(self, *, may_be_zero: bool = False, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.may_be_zero = may_be_zero

    def prepare_value(self, value: Any) -> Any:
        return number(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        typed = "" if value is None else str(value).strip()
        if not typed:
            return None
        if not _AMOUNT.fullmatch(typed):
            raise forms.ValidationError("Enter a number like 1,200 or 4.75.")
        amount = Decimal(typed.replace(",", ""))
        if amount >= _LARGEST or len(typed.partition(".")[2]) > _MOST_DECIMALS:
            raise forms.ValidationError("This number has too many digits.")
        if not amount and not self.may_be_zero:
            raise forms.ValidationError("Enter a number above zero.")
        return amount


class DayField(forms.DateField):
    widget = forms.DateInput(format="%Y-%m-%d", attrs={"type": "date"})
    input_formats = ["%Y-%m-%d"]


class CurrencyField(forms.CharField):
    widget = forms.TextInput(attrs={"autocomplete": "off", "autocapitalize": "characters"})
    default_validators = [RegexValidator(r"^[A-Z]{3}\Z", "Enter three letters, such as USD.")]

    def to_python(self, value: Any) -> str:
        return (super().to_python(value) or "").upper()


class LongSelect(forms.Select):
    """Django renders a template for each option, which is slow for hundreds of them."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value) or [""]
        options = format_html_join(
            "",
            '<option value="{}"{}>{}</option>',
            ((code, " selected" * (str(code) in chosen), label) for code, label in self.choices),
        )
        own = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, own, options)


class ChecklistField(forms.MultipleChoiceField):
    widget = forms.CheckboxSelectMultiple


def offer(form: forms.BaseForm, name: str, choices: Choices, *, blank: str | None = None) -> None:
    """Give a field the choices that depend on the data."""
    field = form.fields[name]
    assert isinstance(field, forms.ChoiceField)
    if type(field.widget) is forms.Select:
        field.widget = LongSelect(field.widget.attrs)
    field.choices = [*([] if blank is None else [("", blank)]), *choices]

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms

from contracts.forms.fields import CurrencyField, DayField, FilterForm, Form
from planning.domain.master import Period, Service
from planning.tables import (
    LAYOUTS,
    Choices,
    DateOrder,
    DecimalMark,
    Kind,
    SheetPreview,
    TableSpec,
    Upload,
)


class RowSearch(FilterForm):
    q = forms.CharField(label="Search", required=False, max_length=200, widget=forms.SearchInput)


class SettingsForm(Form):
    """The tables' own reader checks these, as it does `plan.toml`."""

    start = DayField(label="First day")
    period = forms.ChoiceField(choices=[(p, p.capitalize()) for p in Period], initial=Period.WEEK)
    periods = forms.CharField(label="Number of periods", max_length=10)
    currency = CurrencyField()
    service = forms.ChoiceField(
        label="Demand",
        choices=[
            (Service.STRICT, "Must be met on time"),
            (Service.BACKLOG, "May be late, for parts with a backlog cost"),
        ],
    )
    carrying_rate = forms.CharField(
        label="Carrying rate a year",
        max_length=20,
        initial="0.2",
        help_text="For parts with no holding cost. 0.2 is 20% of the unit cost.",
    )


class RowForm(Form):
    """Every field is text: the tables' own reader cleans it, as it does a file's cell."""

    def __init__(self, data: Any, *, table: TableSpec, initial: Mapping[str, str]) -> None:
        super().__init__(data, initial=dict(initial))
        for column in table.columns:
            self.fields[column.name] = forms.CharField(
                label=column.label + ("" if column.required else " (optional)"),
                required=False,
                max_length=2000,
                help_text=column.help,
                widget=DayField.widget if column.kind is Kind.DATE else None,
            )


class FileChoicesForm(Form):
    """How one file is read: the table of a sheet, the column under each heading, its notation."""

    date_order = forms.TypedChoiceField(
        label="03/04/2027 means",
        required=False,
        coerce=DateOrder,
        empty_value=None,
        choices=[
            ("", "Whatever the file shows"),
            (DateOrder.DAY_FIRST, "3 April"),
            (DateOrder.MONTH_FIRST, "March 4"),
        ],
    )
    decimal_mark = forms.TypedChoiceField(
        label="1,234 means",
        required=False,
        coerce=DecimalMark,
        empty_value=None,
        choices=[
            ("", "Whatever the file shows"),
            (DecimalMark.POINT, "More than a thousand"),
            (DecimalMark.COMMA, "A little more than one"),
        ],
    )
    site = forms.CharField(label="Site, if the file names none", required=False, max_length=200)

    def __init__(
        self, data: Any, *, place: int, upload: Upload, sheets: Sequence[SheetPreview]
    ) -> None:
        own = {name: getattr(upload.choices, name) for name in self.base_fields}
        super().__init__(data, prefix=f"file{place}", initial=own)
        self.upload, self._sheets = upload, sheets
        tables = [(spec.name, _layout_label(spec)) for spec in LAYOUTS.values()]
        for at, sheet in enumerate(sheets):
            self.fields[f"sheet{at}"] = _choice("Read as", tables, "Nothing: skip it", sheet.table)
            columns = LAYOUTS[sheet.table].columns if sheet.table else ()
            for number, (heading, column) in enumerate(sheet.mapping):
                options = [(each.name, each.label) for each in columns]
                self.fields[f"sheet{at}_{number}"] = _choice(heading, options, "Not used", column)

    def sheets(self) -> list[tuple[SheetPreview, forms.BoundField, list[forms.BoundField]]]:
        return [
            (sheet, self[f"sheet{at}"], [self[f"sheet{at}_{n}"] for n in range(len(sheet.mapping))])
            for at, sheet in enumerate(self._sheets)
        ]

    def choices(self) -> Choices:
        """Only what the user changed becomes a choice, and so only that is remembered."""
        earlier, given = self.upload.choices, self.cleaned_data
        tables, columns = dict(earlier.tables), {t: dict(c) for t, c in earlier.columns.items()}
        for sheet, table, headings in self.sheets():
            if table.name in self.changed_data:
                tables[sheet.sheet] = given[table.name]
                continue
            for (heading, _), field in zip(sheet.mapping, headings, strict=True):
                if field.name in self.changed_data:
                    columns.setdefault(sheet.table, {})[heading] = given[field.name]
        own = {name: given[name] for name in self.base_fields}
        return replace(earlier, tables=tables, columns=columns, **own)


def _layout_label(spec: TableSpec) -> str:
    return f"{spec.system}: {spec.label}" if spec.system not in spec.label else spec.label


def _choice(label: str, options: Iterable[tuple[str, str]], blank: str, now: str) -> forms.Field:
    choices = [("", blank), *options]
    return forms.ChoiceField(label=label, choices=choices, required=False, initial=now)

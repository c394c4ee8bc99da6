"""Read one sheet as one table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from contracts.domain.wording import listed
from contracts.ingest.grids import Grid, GridCell
from planning.domain.master import Settings
from planning.tables.body import Body, read_body
from planning.tables.cells import AmbiguousError, Style, clean_cell
from planning.tables.choices import Ambiguity, Choices
from planning.tables.dates import is_yearless_period, orders_shown, yearless_period
from planning.tables.faults import CellError, Fault, name_rows, quoted
from planning.tables.headings import Header, period_of
from planning.tables.schema import Column, Kind, Row
from planning.tables.styles import date_order, decimal_marks


@dataclass(frozen=True, slots=True)
class SheetPreview:
    file: str
    sheet: str  # blank for delimited text
    source: str  # both, as faults name them
    table: str = ""  # blank if the sheet was not read
    header_row: int = 0
    mapping: tuple[tuple[str, str], ...] = ()  # each heading with its column; blank if ignored
    rows: tuple[Row, ...] = ()  # a row with a fault keeps its other values
    faults: tuple[Fault, ...] = ()
    ambiguities: tuple[Ambiguity, ...] = ()
    notices: tuple[str, ...] = ()
    legible: bool = True  # false if its header kept its rows from being read


def read_sheet(
    sheet: SheetPreview, grid: Grid, header: Header, choices: Choices, settings: Settings | None
) -> SheetPreview:
    columns = {place: name for name, place in header.places.items()}
    columns |= dict.fromkeys(header.periods, "quantity")
    mapping = tuple((text, columns.get(at, "")) for at, text in enumerate(header.headings) if text)
    sheet = replace(sheet, table=header.table.name, header_row=header.row + 1, mapping=mapping)
    reader = _SheetReader(sheet.source, grid, header, choices, settings)
    reader.check_header()
    if reader.faults:
        return replace(sheet, faults=tuple(reader.faults), legible=False)
    body = read_body(grid, header)
    rows = reader.read(body)
    notices = [*grid.notices, *reader.notices]
    notices += [f"{name_rows(at)} left out as {reason}" for reason, at in body.skipped.items()]
    if ignored := [quoted(heading) for heading, column in mapping if not column]:
        notices.append(f"columns not used: {', '.join(ignored)}")
    return replace(
        sheet,
        rows=tuple(rows),
        faults=tuple(reader.faults),
        ambiguities=tuple(reader.ambiguities.values()),
        notices=tuple(notices),
    )


class _SheetReader:
    def __init__(
        self, source: str, grid: Grid, header: Header, choices: Choices, settings: Settings | None
    ) -> None:
        self.source, self.grid, self.header = source, grid, header
        self.choices, self.settings = choices, settings
        self.faults: list[Fault] = []
        self.ambiguities: dict[str, Ambiguity] = {}
        self.notices: list[str] = []
        self.mixed_dates = False

    def check_header(self) -> None:
        headings, row = self.header.headings, self.header.row + 1
        found = listed([quoted(text) for text in headings if text], most=12) or "none"
        for name in self.header.missing:
            self._fail(CellError(f"this column is missing; the headings are {found}"), row, name)
        for first, second in self.header.twins:
            cause = f"it stands twice, in places {first + 1} and {second + 1}"
            self._fail(CellError(cause), row, headings[second])

    def read(self, body: Body) -> list[Row]:
        header = self.header
        columns = {place: header.table.column(name) for name, place in header.places.items()}
        for place in header.periods:
            columns[place] = replace(header.table.column("quantity"), required=False)
        styles = self._styles(body, columns)
        cleaned = {at: self._column(body, at, each, styles[each]) for at, each in columns.items()}
        self._check_unheaded(body)
        names = list(header.places)
        records = zip(*(cleaned[place] for place in header.places.values()), strict=True)
        rows = [
            Row(
                {name: value for name, value in zip(names, record, strict=True) if value},
                number,
                self.source,
            )
            for number, record in zip(body.numbers, records, strict=False)
        ]
        return self._unpivot(rows, cleaned) if header.periods else rows

    def _styles(self, body: Body, columns: Mapping[int, Column]) -> dict[Column, Style]:
        distinct: dict[Column, set[GridCell]] = {column: set() for column in columns.values()}
        for place, column in columns.items():
            if column.kind.numeric or column.kind is Kind.DATE:
                distinct[column].update(row[place] for row in body.rows)
        numeric = {column: cells for column, cells in distinct.items() if column.kind.numeric}
        marks = decimal_marks(numeric, self.grid.delimiter, self.choices.decimal_mark)
        dates = [
            cell.text
            for each, cells in distinct.items()
            if each.kind is Kind.DATE
            for cell in cells
        ]
        self.mixed_dates = len(orders_shown(dates)) > 1
        order = date_order(dates, self.choices.date_order)
        currency = self.settings.currency if self.settings else ""
        return {
            column: Style(
                marks.get(column), order, currency, self.header.units.get(column.name, "")
            )
            for column in distinct
        }

    def _column(self, body: Body, place: int, column: Column, style: Style) -> list[str]:
        """Each distinct cell is cleaned once."""
        cells = [row[place] for row in body.rows]
        values: dict[GridCell, str] = {}
        errors: dict[GridCell, CellError] = {}
        for cell in set(cells):
            try:
                values[cell] = clean_value(cell, column, style)
            except CellError as error:
                errors[cell] = error.with_traceback(None)
        for number, cell in zip(body.numbers, cells, strict=True) if errors else ():
            if cell in errors:
                self._fail(errors[cell], number, self.header.headings[place])
        return [values.get(cell, "") for cell in cells]

    def _check_unheaded(self, body: Body) -> None:
        """A cell past the last heading means that a separator inside a value split it."""
        headings = self.header.headings
        last = max(place for place, text in enumerate(headings) if text)
        for place in (place for place, text in enumerate(headings) if not text):
            rows = [at for at, row in zip(body.numbers, body.rows, strict=True) if row[place].text]
            if place > last and self.grid.delimiter:
                cause = (
                    "it has more cells than the header: put a value that holds "
                    f"{self.grid.delimiter!r} in quotation marks"
                )
                self.faults += [self._fault(cause, number, "") for number in rows]
            elif rows:
                self.notices.append(f"column {place + 1} has no heading and is not used")

    def _unpivot(self, rows: Sequence[Row], cleaned: Mapping[int, list[str]]) -> list[Row]:
        dates = self._period_dates()
        self.notices.append(
            "each period's demand is due on the date in its heading, "
            "or on the first day of its week or month"
        )
        return [
            row._replace(values={**row.values, "date": day, "quantity": cleaned[place][index]})
            for index, row in enumerate(rows)
            for place, day in dates.items()
            if cleaned[place][index] not in {"", "0"}
        ]

    def _period_dates(self) -> dict[int, str]:
        periods = {place: period_of(self.header.headings[place]) for place in self.header.periods}
        self.mixed_dates = len(orders_shown(periods.values())) > 1
        style = Style(date_order=date_order(periods.values(), self.choices.date_order))
        dates: dict[int, str] = {}
        for place, text in periods.items():
            try:
                day = self._period_date(text, style)
                if day in dates.values():
                    raise CellError(f"an earlier column is also for {day}")
                dates[place] = day
            except CellError as error:
                self._fail(error, self.header.row + 1, self.header.headings[place])
        return dates

    def _period_date(self, text: str, style: Style) -> str:
        if not is_yearless_period(text):
            return clean_cell(GridCell(text), Kind.DATE, style)
        if self.settings and (day := yearless_period(text, self.settings.start)):
            return day.isoformat()
        raise CellError("the heading names no year: write it like 2027-W05, 2027-02 or 2027-02-01")

    def _fail(self, error: CellError, row: int, heading: str) -> None:
        fault = self._fault(str(error), row, heading)
        if not isinstance(error, AmbiguousError):
            self.faults.append(fault)
        elif error.setting == "date_order" and self.mixed_dates:
            self.faults.append(replace(fault, cause=f"{error}, and the sheet mixes both orders"))
        else:
            self.ambiguities.setdefault(
                error.setting, Ambiguity(error.setting, error.meanings, fault)
            )

    def _fault(self, cause: str, row: int, heading: str) -> Fault:
        return Fault(cause, self.source, row, heading, self.header.table.name)


def clean_value(cell: GridCell, column: Column, style: Style) -> str:
    value = clean_cell(cell, column.kind, style)
    if column.required and not value:
        raise CellError("it is blank, and a value is required")
    return value

"""Find a sheet's header row, and match its headings to a table's columns."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from contracts.ingest.grids import Grid
from planning.tables.cells import CURRENCY_SIGNS, DAYS_IN, EACH, tidy
from planning.tables.dates import date_readings, is_yearless_period
from planning.tables.schema import TableSpec

SEARCHED_ROWS = 50
_SPELLINGS = {
    "no": "number",
    "nr": "number",
    "num": "number",
    "#": "number",
    "nbr": "number",
    "qty": "quantity",
    "desc": "description",
    "ref": "reference",
}
_HINT = re.compile(
    r"(.+?)[ _]?(?:[(\[](?:in )?([^()\[\]]+)[)\]]|(%)|[ _](?:in[ _])?(weeks|days|pct))\W*",
    re.IGNORECASE,
)
_IDLE_HINT = re.compile(r"optional|required|per (?:unit|period)|[dmy]+[/.-][dmy]+[/.-][dmy]+|code")
_QUALIFIED = re.compile(r".+ \(([a-z_.]+)\)|[A-Za-z ]+ - (.+)")
_NAMED_PERIOD = re.compile(r"^(?:demand|forecast|quantity|qty)[ _:]*", re.IGNORECASE)


@dataclass(frozen=True, slots=True)
class Header:
    table: TableSpec
    row: int  # counted from 0
    headings: tuple[str, ...]
    places: Mapping[str, int]  # where each matched column stands
    units: Mapping[str, str]  # what a heading adds: "weeks", "%" or a currency
    twins: tuple[tuple[int, int], ...] = ()  # headings with an equal claim to one column
    periods: tuple[int, ...] = ()  # demand with a column for each week or month

    @property
    def missing(self) -> list[str]:
        given = {*self.places, *(("date", "quantity") if self.periods else ())}
        wanted = [*(each.name for each in self.table.columns if each.required), *self.table.needs]
        return [name for name in wanted if name not in given]

    @property
    def score(self) -> int:
        return len(self.places) + (2 if self.periods else 0)


@lru_cache(maxsize=20_000)
def fold(heading: str) -> str:
    """One spelling for "Part No.", "part_number" and "PartNumber"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", heading[:200]))
    parts = re.findall(r"[^\W_]+|#", spaced.casefold())
    return re.sub(
        r"(?<=part|item)no$", "number", "".join(_SPELLINGS.get(part, part) for part in parts)
    )


def spellings(heading: str) -> list[str]:
    """ERPNext may add the field's name in brackets, and frePPLe the model's name in front."""
    found = _QUALIFIED.fullmatch(heading[:200])
    return [fold(heading), *([fold(found[1] or found[2])] if found else [])]


def period_of(heading: str) -> str:
    """The words of a heading that name a week or a month, if it names one."""
    text = _NAMED_PERIOD.sub("", heading)
    return text if any(date_readings(text)) or is_yearless_period(text) else ""


def find_header(grid: Grid, table: TableSpec, chosen: Mapping[str, str]) -> Header:
    """The first of the rows that match best. `chosen` holds a user's own mapping."""
    folded = {fold(heading): column for heading, column in chosen.items()}
    best = Header(table, 0, (), {}, {})
    for number, row in enumerate(grid.rows[:SEARCHED_ROWS]):
        header = _match(table, number, tuple(tidy(cell.text) for cell in row), folded)
        if header.score > best.score or not any(best.headings):
            best = header
        if not best.missing and best.score > 1:
            break
    return best


def _match(
    table: TableSpec, row: int, headings: tuple[str, ...], chosen: Mapping[str, str]
) -> Header:
    claims = sorted(
        (*claim, place)
        for place, heading in enumerate(headings)
        if heading and (claim := _claim(table, heading, chosen))
    )
    places: dict[str, int] = {}
    ranks, units, twins = {}, {}, []
    for rank, column, unit, place in claims:
        if column not in places:
            places[column], ranks[column], units[column] = place, rank, unit
        elif ranks[column] == rank:
            twins.append((places[column], place))
    periods = _periods(headings, places, chosen) if table.name.endswith("demand") else ()
    if periods:
        places.pop("quantity", None)  # a total of the periods
    return Header(table, row, headings, places, units, tuple(twins), periods)


def _periods(
    headings: Sequence[str], places: Mapping[str, int], chosen: Mapping[str, str]
) -> tuple[int, ...]:
    if "date" in places or "item" not in places:
        return ()
    return tuple(
        place
        for place, heading in enumerate(headings)
        if period_of(heading) and fold(heading) not in chosen
    )


def _claim(
    table: TableSpec, heading: str, chosen: Mapping[str, str]
) -> tuple[int, str, str] | None:
    """How sure the match is (lower is surer), the column, and the heading's unit."""
    known = _vocabulary(table)
    bare, unit = _without_hint(heading)
    if fold(heading) in chosen:
        column = chosen[fold(heading)]
        return (-1, column, unit) if any(each.name == column for each in table.columns) else None
    forms = [*(spellings(heading) if table.system else [fold(heading)]), fold(bare)]
    found = next((known[form] for form in forms if form in known), None)
    return found and (*found, unit)


def _without_hint(heading: str) -> tuple[str, str]:
    """Drop a closing hint only if we know what it does to the values."""
    found = _HINT.fullmatch(heading[:200])
    if not found:
        return heading, ""
    hint = found[2] or found[3] or found[4]
    if hint.lower() in {"%", "pct", "percent"}:
        return found[1], "%"
    if hint.lower() in EACH or _IDLE_HINT.fullmatch(hint.lower()):
        return found[1], ""
    if hint.lower() in DAYS_IN or hint in CURRENCY_SIGNS:
        return found[1], hint
    if re.fullmatch(r"[A-Za-z]{3}", hint) and re.search(
        "cost|price|freight", found[1], re.IGNORECASE
    ):
        return found[1], hint.upper()
    return heading, ""


@cache
def _vocabulary(table: TableSpec) -> dict[str, tuple[int, str]]:
    known: dict[str, tuple[int, str]] = {}
    ranked = (
        (rank, fold(heading), column.name)
        for column in table.columns
        for rank, heading in enumerate(
            (column.label, *column.synonyms)
            if table.system
            else (column.name, column.label, *column.synonyms)
        )
    )
    for rank, heading, name in sorted(ranked):
        known.setdefault(heading, (rank, name))
    return known

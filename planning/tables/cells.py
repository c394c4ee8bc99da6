"""One cell to one cleaned value."""

import math
import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

from contracts.ingest.grids import GridCell
from contracts.ingest.grids.numbers import DecimalMark, readings
from planning.tables.dates import FIRST_YEAR, LAST_YEAR, DateOrder, date_readings
from planning.tables.faults import CellError, quoted
from planning.tables.schema import Kind

LARGEST = Decimal(10) ** 12
SMALLEST = Decimal(10) ** -12
MOST_DAYS = 3650
LONGEST_CODE, LONGEST_TEXT = 200, 2000

EACH = frozenset({"ea", "each", "pc", "pcs", "piece", "pieces", "unit", "units", "unit(s)", "nos"})
CURRENCY_SIGNS = {
    "$": ["USD", "CAD", "AUD", "NZD", "MXN", "SGD", "HKD", "TWD", "BRL", "ARS", "CLP", "COP"],
    "US$": ["USD"],
    "€": ["EUR"],
    "£": ["GBP"],
    "¥": ["JPY", "CNY"],
    "₹": ["INR"],
}
DAYS_IN = {"d": 1, "day": 1, "days": 1, "w": 7, "wk": 7, "wks": 7, "week": 7, "weeks": 7}
_NOTHING = frozenset({"-", "–", "—", "--", "n/a", "na", "null", "none"})
_SPREADSHEET_ERROR = re.compile(r"#(?:N/A|REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|#+)")
_INVISIBLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_SIGN = r"US\$|[$€£¥₹]|[A-Z]{3}"
_AMOUNT = re.compile(
    rf"(?P<open>[(+−–-])? ?(?P<before>{_SIGN})? ?(?P<minus>[−-])?"
    r"(?P<digits>[0-9.,](?:[0-9.,'’ ]*[0-9.,])?(?:[eE][+-]?[0-9]+)?)"
    rf" ?(?P<after>{_SIGN}|%|[A-Za-z]{{1,6}})?(?P<close>[)-])?"
)


class AmbiguousError(CellError):
    """The cell has two readings, and nothing has settled which is meant."""

    def __init__(self, text: str, setting: str, meanings: dict[str, str]) -> None:
        super().__init__(f"{quoted(text)} could be {' or '.join(meanings.values())}")
        self.setting, self.meanings = setting, meanings


@dataclass(frozen=True, slots=True)
class Style:
    """How a column is written."""

    decimal_mark: DecimalMark | None = None
    date_order: DateOrder | None = None
    currency: str = ""  # the plan's, if known
    unit: str = ""  # from the heading: "%" or "weeks"


def tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).split())


def digits_of(text: str) -> str:
    """The number in a cell, without its sign, currency or unit."""
    found = _AMOUNT.fullmatch(tidy(text)[:LONGEST_CODE].translate(_FULL_WIDTH))
    return found["digits"] if found else ""


def plain(amount: Decimal) -> str:
    return f"{amount.normalize():f}" if amount else "0"


def clean_cell(cell: GridCell, kind: Kind, style: Style) -> str:
    """The cleaned value, or a blank. Raises CellError."""
    text = tidy(cell.text)
    if cell.formula and not text and '""' not in cell.formula:
        raise CellError(
            "the formula has no saved value: open the file in a spreadsheet and save it"
        )
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise CellError(f"the cell shows the spreadsheet error {text}")
    longest = LONGEST_TEXT if kind in {Kind.TEXT, Kind.LIST} else LONGEST_CODE
    if len(text) > longest:
        raise CellError(f"{quoted(text)} is longer than {longest:,} characters")
    if not text or ((kind.numeric or kind is Kind.DATE) and text.casefold() in _NOTHING):
        return ""
    if kind not in {Kind.CODE, Kind.TEXT, Kind.LIST}:
        text = text.translate(_FULL_WIDTH)
    if kind.numeric:
        return plain(_in_range(_number(text, cell, kind, style), kind, text))
    return _date(text, style) if kind is Kind.DATE else _words(text, kind)


def _words(text: str, kind: Kind) -> str:
    if kind is Kind.LIST:
        return "|".join(dict.fromkeys(filter(None, map(str.strip, text.split("|")))))
    if kind is Kind.UNIT:
        return "ea" if text.lower().rstrip(".") in EACH else text.lower()
    if kind is Kind.CURRENCY:
        if not re.fullmatch(r"[A-Za-z]{3}", text):
            raise CellError(f"{quoted(text)} is not a three-letter currency code, such as EUR")
        return text.upper()
    return text


def _date(text: str, style: Style) -> str:
    found = date_readings(text)
    if day := found.under(style.date_order):
        return day.isoformat()
    if found.ambiguous:
        meanings = {
            order.value: f"{day.day} {day:%B %Y}"
            for order, day in zip(DateOrder, found, strict=True)
            if day
        }
        raise AmbiguousError(text, "date_order", meanings)
    raise CellError(f"{quoted(text)} is not a date between {FIRST_YEAR} and {LAST_YEAR}")


def _number(text: str, cell: GridCell, kind: Kind, style: Style) -> Decimal:
    found = _AMOUNT.fullmatch(text)
    if not found or (found["open"] == "(") != (found["close"] == ")"):
        raise CellError(f"{quoted(text)} is not a number")
    both = readings(found["digits"])
    amount = both.under(DecimalMark.POINT if cell.is_number else style.decimal_mark)
    if amount is None and both.ambiguous:
        meanings = {mark.value: plain(both.under(mark) or Decimal()) for mark in DecimalMark}
        raise AmbiguousError(text, "decimal_mark", meanings)
    if amount is None:
        raise CellError(f"{quoted(text)} is not a number")
    # A cell that is formatted as a percentage already stores the fraction.
    heading_unit = "" if "%" in cell.number_format else style.unit
    for unit in filter(None, (found["before"], found["after"] or heading_unit)):
        amount *= _factor(unit, kind, style.currency, text)
    negative = found["minus"] or found["close"] or found["open"] not in {None, "+"}
    return -amount if negative else amount


def _factor(unit: str, kind: Kind, currency: str, text: str) -> Decimal:
    if unit == "%" and kind is Kind.FRACTION:
        return Decimal("0.01")
    if unit.lower() in DAYS_IN and kind is Kind.DAYS:
        return Decimal(DAYS_IN[unit.lower()])
    if unit.lower() in EACH or (unit == "%" and kind is Kind.NUMBER):
        return Decimal(1)
    if kind in {Kind.MONEY, Kind.RATIO, Kind.NUMBER} and re.fullmatch(_SIGN, unit):
        if kind is Kind.MONEY and currency and currency not in CURRENCY_SIGNS.get(unit, [unit]):
            raise CellError(f"{quoted(text)} is in {unit}, but costs must be in {currency}")
        if kind is not Kind.RATIO or unit in CURRENCY_SIGNS:
            return Decimal(1)
    raise CellError(f"{quoted(text)} is not a plain number: this column takes no {quoted(unit)}")


def _in_range(amount: Decimal, kind: Kind, text: str) -> Decimal:
    most = MOST_DAYS if kind is Kind.DAYS else LARGEST
    if amount < 0 and kind is not Kind.NUMBER:
        raise CellError(f"{quoted(text)} is negative")
    if abs(amount) > most:
        raise CellError(f"{quoted(text)} is too large: the most is {most:,}")
    if 0 < abs(amount) < SMALLEST:
        raise CellError(f"{quoted(text)} is too small: the least is {SMALLEST:f}")
    if kind is Kind.RATIO and not amount:
        raise CellError("it must be more than zero")
    if kind is Kind.FRACTION and amount >= 1:
        raise CellError(f"{quoted(text)} must be less than 1: write five percent as 0.05 or 5%")
    # What arrives during a day is usable on the next.
    return Decimal(math.ceil(amount)) if kind is Kind.DAYS else amount

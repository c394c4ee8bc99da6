"""An ERP's vendor terms, written as the price list that they are."""

from collections.abc import Sequence

from planning.tables.schema import Row
from planning.tables.writer import Sheet, write_csv

_HEADINGS = {
    "supplier": "Supplier",
    "item": "Part",
    "site": "Site",
    "moq": "MOQ",
    "multiple": "Order multiple",
    "lead_time": "Lead time (days)",
    "cap": "Supply cap",
    "least": "Quantity from",
    "most": "Quantity to",
    "price": "Unit price",
    "currency": "Currency",
    "unit": "Unit",
    "starts": "Valid from",
    "ends": "Valid to",
}
_NUMBERS = frozenset({"moq", "multiple", "least", "most", "price"})


def write_price_list(rows: Sequence[Row]) -> bytes:
    used = [name for name in _HEADINGS if any(name in row.values for row in rows)]
    lines = ([*(_text(name, row) for name in used), str(row.number)] for row in rows)
    return write_csv(Sheet("", [*(_HEADINGS[name] for name in used), "Row in the export"], lines))


def _text(name: str, row: Row) -> str:
    """A fourth decimal keeps 1.125 from looking like a thousand and more."""
    text = row.values.get(name, "")
    return f"{text}0" if name in _NUMBERS and text[-4:-3] == "." else text

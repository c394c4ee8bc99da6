"""How much one printed price buys: "each", "per kg", "/C", "per 1,000"."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from contracts.extraction.units import singular, unit_of

_COUNTS = {
    "C": 100,
    "c": 100,
    "M": 1000,
    "K": 1000,
    "k": 1000,
    "hundred": 100,
    "thousand": 1000,
    "dozen": 12,
    "doz": 12,
    "dz": 12,
    "E": 1,
}
_PER = re.compile(
    r"(?:\b(?:per|pro|je|par|por|за)\b|/) ?"
    r"(?:(?P<count>\d{1,3}(?:[,. ]\d{3})+|\d{1,7})(?P<k>[kK]\b)? ?)?"
    r"(?P<noun>[^\W\d_]{1,12}\d?(?: [^\W\d_]{1,12})?)?",
    re.IGNORECASE,
)
_EACH = re.compile(r"\b(?:each|ea|apiece)\b", re.IGNORECASE)
_PACKED = re.compile(r"\b(pack|box|case|carton|reel|roll|bag|pallet) (?:price|cost)", re.IGNORECASE)


class Basis(NamedTuple):
    count: Decimal = Decimal(1)  # type: ignore[assignment]
    unit: str | None = None


@lru_cache(maxsize=5_000)
def basis_in(text: str) -> Basis | None:
    """The basis that a heading, a remark or the tail of a price names."""
    for found in _PER.finditer(text):
        if basis := _basis(found):
            return basis
    if packed := _PACKED.search(text):
        return Basis(unit=unit_of(packed[1]))
    return Basis(unit="unit") if _EACH.search(text) else None


def _basis(found: re.Match[str]) -> Basis | None:
    phrase = found["noun"] or ""
    noun = phrase.partition(" ")[0]
    unit = "meter" if noun == "m" else unit_of(phrase) or unit_of(noun)
    if found["count"]:
        count = Decimal(re.sub(r"\D", "", found["count"])) * (1000 if found["k"] else 1)
        return Basis(count, unit) if count else None
    if named := _COUNTS.get(noun) or (len(noun) > 1 and _COUNTS.get(noun.lower())):
        return Basis(Decimal(named), unit_of(phrase.partition(" ")[2]))
    return Basis(unit=unit) if unit else None


@lru_cache(maxsize=5_000)
def selling_unit(text: str) -> Basis | None:
    """A cell of a unit column. A unit that we do not know is kept, so that it is asked about."""
    if known := basis_in(text if _PER.match(text) else f"per {text}"):
        return known
    name = " ".join(text.lower().replace("(s)", "").strip(" .-").split())
    return Basis(unit=unit_of(name) or singular(name)) if name else None

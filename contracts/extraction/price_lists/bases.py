"""How much one printed price buys: "each", "per kg", "/C", "per 1,000"."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from contracts.extraction.price_lists.vocabulary import NO_UNIT
from contracts.extraction.units import singular, unit_of

# Capitals matter: "/M" is per thousand, and "/m" per metre.
_LETTERS = {"E": 1, "C": 100, "c": 100, "M": 1000, "K": 1000, "k": 1000}
_WORDS = {"hundred": 100, "thousand": 1000, "kpcs": 1000, "kpc": 1000, "dozen": 12, "doz": 12}
_ONE = frozenset({"nos", "st", "un"})  # as ERPNext and SAP count
PER = re.compile(
    r"(?P<word>\b(?:per|pro|je|par|por|за)\b|/) ?"
    r"(?:(?P<count>\d{1,3}(?:[,. ]\d{3})+|\d{1,7})(?P<k>k\b)? ?)?"
    r"(?P<noun>[^\W\d_]{1,12}\d?)?(?: (?P<more>[^\W\d_]{1,12}))?",
    re.IGNORECASE,
)
_EACH = re.compile(r"\b(?:each|ea|apiece)\b", re.IGNORECASE)
_PACKED = re.compile(r"\b(pack|box|case|carton|reel|roll|bag|pallet) (?:price|cost)", re.IGNORECASE)


class Basis(NamedTuple):
    size: Decimal = Decimal(1)
    unit: str | None = None


@lru_cache(maxsize=5_000)
def basis_in(text: str, *, any_unit: bool = False) -> Basis | None:
    """The basis that a heading, a remark or the tail of a price names.

    With `any_unit`, a unit that we do not know is kept, so that it is asked about later.
    """
    for found in PER.finditer(text):
        if basis := _basis(found, any_unit):
            return basis
    if packed := _PACKED.search(text):
        return Basis(unit=unit_of(packed[1]))
    return Basis(unit="unit") if _EACH.search(text) else None


def _basis(found: re.Match[str], any_unit: bool) -> Basis | None:
    noun, more = found["noun"] or "", found["more"] or ""
    unit = "unit" if noun.lower() in _ONE else unit_of(f"{noun} {more}") or unit_of(noun)
    named = _LETTERS.get(noun) or _WORDS.get(noun.lower())
    if not (unit or named) and noun and noun.lower() not in NO_UNIT and (any_unit or noun == "m"):
        unit = singular(noun.lower())
    if found["count"]:
        size = Decimal(re.sub(r"\D", "", found["count"])) * (1000 if found["k"] else 1)
        return Basis(size, unit) if size else None
    if named:
        return Basis(Decimal(named), unit_of(more))
    return Basis(unit=unit) if unit else None


@lru_cache(maxsize=5_000)
def selling_unit(text: str) -> Basis | None:
    """A cell of a unit column."""
    plain = text.replace("(s)", "").strip(" .-")
    return basis_in(plain if PER.match(plain) else f"per {plain}", any_unit=True)

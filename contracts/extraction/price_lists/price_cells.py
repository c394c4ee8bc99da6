"""The prices in one cell: a sum, a run of tiers, or a formula that looks one up."""

import re
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from contracts.domain.text import Cell
from contracts.extraction.money import currency_in
from contracts.extraction.price_lists.bands import Band, read_band
from contracts.extraction.price_lists.bases import PER, Basis, basis_in
from contracts.extraction.price_lists.context import DIGITS
from contracts.extraction.price_lists.offers import MARKER
from contracts.extraction.price_lists.vocabulary import AROUND_A_PRICE, wording
from contracts.extraction.units import unit_of

_SUM = re.compile(
    rf"(?P<before>[^\d(-]{{0,12}}?) ?(?P<digits>(?:{DIGITS.pattern})(?:[eE][-+]?\d\d?)?)"
    r"(?:[.,]-{1,2}|/-)? ?(?P<after>.{0,40})"
)
_BETWEEN_TIERS = re.compile(r" ?[|;\n] ?|, (?=\d)|,(?=\d+-\d*:)| / (?=\d)")
_BAND_FIRST = re.compile(
    r"(?P<band>.{1,30}?) ?(?:[~:=@]| [-–] |(?<=[+a-z]) (?=\d)|(?=(?:US)?[$€£¥]|[A-Z]{3} ?\d)) ?"
    r"(?P<sum>[^~:=@]{1,30})"
)
_SUM_FIRST = re.compile(r"(?P<sum>.{1,30}?) ?(?:@|\(|\bfor\b|\bat\b) ?(?P<band>[^()]{1,30})\)?")
_LOOKUP = re.compile(r"\{([\d.,;| ]{1,2000})\} ?[,;] ?\{([\d.,;| eE-]{1,2000})\}")
_LISTED_FROM = re.compile(r'"\w{0,9}(?:from|qty|quantity)": ?"?(\d{1,12})\b', re.IGNORECASE)
_LISTED_PRICE = re.compile(r'"\w{0,9}price": ?"?(\d{1,12}(?:\.\d{1,20})?)["\s,}]?', re.IGNORECASE)
_TAX_ON_TOP = re.compile(r"\+ ?(?:vat|gst|tax)\b", re.IGNORECASE)
_ROUND_BASES = (100, 1000)
_LONGEST = 2000


class Printed(NamedTuple):
    digits: str
    currency: str | None = None
    basis: Basis | None = None
    band: Band | None = None
    stored: bool = False  # in a formula, where the point is a decimal point


def read_prices(cell: Cell) -> tuple[Printed, ...]:
    """Nothing if any part of the cell is not understood."""
    if "LOOKUP(" in cell.formula.upper() and (arrays := _LOOKUP.search(cell.formula)):
        return _looked_up(arrays)
    return _printed(MARKER.sub("", cell.text).strip()) if len(cell.text) < _LONGEST else ()


@lru_cache(maxsize=20_000)
def _printed(text: str) -> tuple[Printed, ...]:
    if text.startswith("[{"):
        return _listed(text)
    if single := read_sum(" ".join(text.split())):
        return (single,)
    pieces = [piece.strip() for piece in _BETWEEN_TIERS.split(text) if piece.strip()]
    tiers = tuple(tier for piece in pieces if (tier := _tier(piece)))
    return tiers if len(tiers) == len(pieces) else ()


@lru_cache(maxsize=20_000)
def read_sum(text: str) -> Printed | None:
    if DIGITS.fullmatch(text):
        return Printed(text)
    found = _SUM.fullmatch(text)
    if not found:
        return None
    after = found["after"].strip()
    basis = basis_in(after, any_unit=True)
    if per := basis and PER.search(after):  # "per 100 USD" ends in a currency, not in a unit
        end = per.start("more") if per["more"] and not unit_of(per["more"]) else per.end()
        after = f"{after[: per.start()]} {after[end:]}"
    around = f"{found['before']} {_TAX_ON_TOP.sub(' ', after)}"
    currency = currency_in(around)
    unknown = [word for word in wording(around).split() if word not in AROUND_A_PRICE]
    signs = re.sub(r"[\w\s.,()]", "", around)
    if len(unknown) > 1 or len(signs) > 1 or not all(map(_names_a_currency, unknown)):
        return None
    is_fraction = basis and not (currency or basis.unit or basis.size in _ROUND_BASES)
    if ((unknown or signs) and not currency) or is_fraction:
        return None
    return Printed(found["digits"], currency, basis)


def _names_a_currency(word: str) -> bool:
    """By itself, or before a dollar sign."""
    return bool(currency_in(word) or currency_in(f"{word}$") != "USD" or word == "us")


def _tier(piece: str) -> Printed | None:
    for pattern in (_BAND_FIRST, _SUM_FIRST):
        found = pattern.fullmatch(piece)
        band = found and read_band(found["band"])
        price = found and read_sum(found["sum"].strip())
        if band and price and not (band.low or 0) % 1:
            return price._replace(band=band._replace(marked=True))
    return None


def _listed(text: str) -> tuple[Printed, ...]:
    """Tiers as JSON, which is how some catalogues are dumped."""
    entries = [(_LISTED_FROM.search(each), _LISTED_PRICE.search(each)) for each in text.split("},")]
    tiers = tuple(
        Printed(price[1], band=Band(Decimal(low[1]), marked=True), stored=True)
        for low, price in entries
        if low and price
    )
    return tiers if len(tiers) == len(entries) else ()


def _looked_up(arrays: re.Match[str]) -> tuple[Printed, ...]:
    """The zero tier is only there to answer for a quantity of nothing."""
    counts, prices = (re.split(r" ?[,;|] ?", listed.strip()) for listed in arrays.groups())
    bands = [read_band(count) for count in counts]
    if len(bands) != len(prices) or None in bands:
        return ()
    return tuple(
        Printed(price, band=band._replace(marked=True), stored=True)
        for band, price in zip(bands, prices, strict=True)
        if band and (band.low != Decimal(0) or price.strip("0."))
    )

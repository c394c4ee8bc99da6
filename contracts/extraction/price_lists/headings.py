"""What a column's heading says that the column holds."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from contracts.domain.values import Duration
from contracts.extraction.durations import parse_duration
from contracts.extraction.money import CURRENCY_WORDS, currency_in
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.bands import Band, read_band
from contracts.extraction.price_lists.bases import PER, Basis, basis_in
from contracts.extraction.price_lists.findings import is_redacted
from contracts.extraction.price_lists.vocabulary import Role, wording

SUM_OF_MONEY = re.compile(r"[$€£¥₹₽] ?\d|\d ?[€₽]|\b(?:USD|EUR|GBP) ?\d|\d ?(?:USD|EUR|GBP)\b")
_LONGEST, _MOST_WORDS = 90, 11
_ONE_WORD = re.compile(r"[A-Z]{8,40}|[a-z]{8,40}")
_YEAR = re.compile(r"(?<![\d,./-])20[1-9]\d(?![\d+,./-]| ?(?:pc|unit))")
_SERIAL = re.compile(
    r"\b(?:tier|level|break|option) ?#?\d\d?\b|(?<=[a-z]{2})(?<!\bab)(?<!\bfrom)[ _#]{0,2}\d$",
    re.IGNORECASE,
)
_AROUND_BAND = re.compile(
    r"\b(?:unit(?= price| cost)|prices?|preis|prix|cost|rate|"
    r"net|qty|quantity|moq|each|ea|for|at|in|of|order)"
    r"\b\.?|(?:/|\bper) ?(?:pcs?|piece|unit)\b|\b(?:US)?[$€£¥]|[$€£¥()\[\]@:=*_]|,(?!\d)",
    re.IGNORECASE,
)
# A count of sets multiplies the quantities, not the price, and a tax rate is no quantity.
_IDLE_FIGURES = re.compile(r"\d+ ?sets?\b|[\d.,]+ ?%|incoterms \d{4}", re.IGNORECASE)
_A_PRICE_WITH_A_CURRENCY = frozenset({"  ", " unit ", " price unit ", " us ", " us unit "})
_MAY_HEAD_A_TIER = frozenset({Role.PRICE, Role.QUANTITY, Role.MOQ, Role.FROM, None})


@dataclass(frozen=True, slots=True)
class Heading:
    role: Role | None = None
    words: str = " "
    currency: str | None = None
    basis: Basis | None = None
    band: Band | None = None  # a tier that has a column of its own
    serial: str = ""  # pairs "Quantity 2" with "Unit Price 2"
    year: int | None = None
    lead_time: Duration | None = None  # a price that depends on how soon
    puzzling: bool = False  # it has a figure or a scale that we cannot account for

    @property
    def payable(self) -> int:
        """Above zero for a net price, and below it for a list price."""
        return vocabulary.PAYABLE.match(self.words) - 2 * vocabulary.NOT_PAYABLE.match(self.words)

    @property
    def standing(self) -> tuple[int, bool]:
        """Of several price columns, the one with the highest standing is the one that we pay."""
        return self.payable, bool(self.band or vocabulary.PER_ONE.match(self.words))


@lru_cache(maxsize=20_000)
def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST or wording(text).count(" ") > _MOST_WORDS:
        return Heading()
    if _ONE_WORD.fullmatch(text) and not _role(text, None):
        text = vocabulary.spaced(text.lower()) or text
    serial, rest = _SERIAL.search(text), _SERIAL.sub(" ", text)
    if serial and serial[0] == text and text.lower().startswith("break"):
        rest = "break"
    unnamed = vocabulary.DISTRIBUTOR.sub(" ", text)  # "RS Components" is not about rupees
    currency = currency_in(unnamed.replace("_", " ").replace("$", "$ "))
    heading = Heading(
        _role(rest, currency),
        wording(rest),
        currency,
        serial=re.sub(r"\D", "", serial[0]) if serial else "",
        puzzling=vocabulary.SCALED.match(wording(rest)),
    )
    if heading.role is None and SUM_OF_MONEY.search(text):
        return heading
    return _as_price(heading, rest) if heading.role in _MAY_HEAD_A_TIER else heading


def _role(text: str, currency: str | None) -> Role | None:
    """A heading may start with whose it is: "Mouser Stock", "Supplier Currency"."""
    rest = vocabulary.DISTRIBUTOR.sub(" ", text)
    if rest != text:
        is_number = wording(rest).strip() in {"", "number", "id", "part"} and not currency
        return Role.PART if is_number else _plain_role(rest, currency)
    first, _, others = wording(text).strip().partition(" ")
    owned = first in vocabulary.OWNERS and others
    return _plain_role(text, currency) or (_plain_role(others, None) if owned else None)


def _plain_role(text: str, currency: str | None) -> Role | None:
    bare = f" {' '.join(word for word in wording(text).split() if word not in CURRENCY_WORDS)} "
    just_currency = currency and bare in _A_PRICE_WITH_A_CURRENCY and not is_redacted(text)
    if just_currency or (bare == " price unit " and "/" in text):
        return Role.PRICE
    unbracketed = wording(re.sub(r"(?<=\w) ?[(\[].*", "", text))
    for role, phrases in vocabulary.ROLES:
        if phrases.match(bare) or phrases.match(unbracketed):
            return role
    per_something = currency or bare.startswith(" per ")
    short = len(bare.split()) <= 4 and not SUM_OF_MONEY.search(text) and not is_redacted(text)
    return Role.PRICE if per_something and short and basis_in(text) else None


def _as_price(heading: Heading, text: str) -> Heading:
    """A heading that is a band or a lead time heads prices, though it may not say so."""
    priced = heading.role is Role.PRICE
    rest = _IDLE_FIGURES.sub(" ", text)
    basis = basis_in(rest, any_unit=priced and "per " in rest.lower())
    if basis:
        rest = PER.sub(" ", rest)
    year = _YEAR.search(rest) if priced else None
    rest = _AROUND_BAND.sub(" ", _YEAR.sub(" ", rest) if year else rest)
    scaled = vocabulary.SCALED.match(wording(rest))
    rest = " ".join(word for word in rest.split() if word.lower() not in CURRENCY_WORDS)
    band = read_band(rest.strip(" /"))
    numbered = any(map(str.isdigit, rest))
    lead_time = parse_duration(rest) if numbered and not band else None
    if not (priced or band or (lead_time and heading.role is None)):
        return heading
    return replace(
        heading,
        role=Role.PRICE,
        basis=basis,
        band=band,
        year=int(year[0]) if year else None,
        lead_time=lead_time,
        puzzling=not (band or lead_time) and (numbered or scaled),
    )

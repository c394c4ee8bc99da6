"""What a column's heading says that the column holds."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from contracts.domain.values import Duration
from contracts.extraction.durations import parse_duration
from contracts.extraction.money import CURRENCY_WORDS, currency_in
from contracts.extraction.price_lists.bands import Band, read_band
from contracts.extraction.price_lists.bases import Basis, basis_in
from contracts.extraction.price_lists.vocabulary import NOT_PAYABLE, PAYABLE, ROLES, Role, wording

_LONGEST, _MOST_WORDS = 90, 11
_YEAR = re.compile(r"(?<![\d,.])20[1-9]\d(?![\d+,.-]| ?(?:pc|unit))")
_SERIAL = re.compile(
    r"\b(?:tier|level|break|option) ?#?\d\d?\b|(?<=[a-z])[ _#]{0,2}\d$", re.IGNORECASE
)
_AROUND_BAND = re.compile(
    r"\b(?:unit(?= price| cost)|prices?|cost|rate|net|qty|quantity|moq"
    r"|each|ea|for|at|in|of|order)\b\.?"
    r"|(?:/|\bper) ?(?:pcs?|piece|unit|ea|each)\b|\b(?:US)?[$€£¥]|[$€£¥()\[\]@:=*_]|,(?!\d)",
    re.IGNORECASE,
)
_SETS = re.compile(r"\d+ ?sets?\b", re.IGNORECASE)
_ONLY_A_BASIS = re.compile(r" (?:(?:us|in|per|unit|each|ea|net|\d+|[^\W\d]{1,8}) ){0,4}")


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

    @property
    def standing(self) -> int:
        """Of several price columns, the one with the highest standing is the one that we pay."""
        return PAYABLE.match(self.words) - 2 * NOT_PAYABLE.match(self.words)


@lru_cache(maxsize=20_000)
def read_heading(text: str) -> Heading:
    if len(text) > _LONGEST or wording(text).count(" ") > _MOST_WORDS:
        return Heading()
    serial = _SERIAL.search(text)
    unnumbered = _SERIAL.sub(" ", text)
    currency = currency_in(text.replace("_", " ").replace("$", "$ "))
    heading = Heading(_role(unnumbered, currency), wording(unnumbered), currency)
    if serial:
        heading = replace(heading, serial=re.sub(r"\D", "", serial[0]))
    if heading.role in {Role.PRICE, Role.QUANTITY, Role.MOQ, Role.FROM, None}:
        return _as_price(heading, unnumbered)
    return heading


def _role(text: str, currency: str | None) -> Role | None:
    words = wording(text)
    bare = f" {' '.join(word for word in words.split() if word not in CURRENCY_WORDS)} "
    if currency and bare in {" unit ", " unit price ", " price unit ", " us ", " us unit ", "  "}:
        return Role.PRICE
    if "price/" in text.lower().replace(" ", "") and bare == " price unit ":
        return Role.PRICE
    plain = wording(re.sub(r"[(\[].*", "", text))
    for role, phrases in ROLES:
        if phrases.match(bare) or (plain != bare and plain.strip() and phrases.match(plain)):
            return (
                Role.PRICE
                if role is Role.UNIT and " price per " in bare and bare != " price per "
                else role
            )
    per_something = basis_in(text) and (currency or words.startswith(" per "))
    return Role.PRICE if per_something and _ONLY_A_BASIS.fullmatch(bare) else None


def _as_price(heading: Heading, text: str) -> Heading:
    """A heading that is a band, a year or a lead time heads prices, though it may not say so."""
    priced = heading.role is Role.PRICE
    year = _YEAR.search(text) if priced else None
    basis = basis_in(text)
    rest = _SETS.sub(" ", _YEAR.sub(" ", text) if year else text)
    if basis and basis.count > 1:
        rest = re.sub(r"(?:\bper\b|/) ?[\d,.]*\w*(?: pcs| units)?", " ", rest, flags=re.IGNORECASE)
    rest = " ".join(
        word for word in _AROUND_BAND.sub(" ", rest).split() if word.lower() not in CURRENCY_WORDS
    )
    band = read_band(rest.strip(" /"))
    lead_time = parse_duration(rest) if not band and re.search(r"\d", rest) else None
    if not (priced or band or (lead_time and heading.role is None)):
        return heading
    return replace(
        heading,
        role=Role.PRICE,
        basis=basis,
        band=band,
        year=year and int(year[0]),
        lead_time=lead_time,
    )

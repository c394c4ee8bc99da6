"""Sums of money: "$12.00", "10,50 EUR", "US$ 1.2 million", "Fifty Dollars ($50.00 U.S.)"."""

import re
from dataclasses import replace
from decimal import Decimal

from contracts.extraction.numbers import Dimension, Measure, number_at, with_echo
from contracts.extraction.tokens import Kind, Tokens, text_at, tokenize, touches, words

# Codes that are also English words (ALL, TRY, TOP) are left out.
CODES = words(
    """usd eur gbp jpy cny chf cad aud nzd mxn brl inr krw sek nok dkk pln czk huf ron bgn rub uah
    zar sgd hkd twd thb myr idr php vnd ils aed sar qar egp ngn kes clp ars pkr"""
)
_SIGNS = {
    "$": "USD", "€": "EUR", "£": "GBP", "¥": "JPY", "￥": "CNY", "₹": "INR", "₽": "RUB",
    "₩": "KRW", "₪": "ILS", "₺": "TRY", "₴": "UAH", "rmb": "CNY", "rs": "INR",
}  # fmt: skip
_NAMES = {
    "dollar": "USD", "dollars": "USD", "euro": "EUR", "euros": "EUR", "sterling": "GBP",
    "yen": "JPY", "yuan": "CNY", "renminbi": "CNY", "rupee": "INR", "rupees": "INR",
    "pesos": "MXN", "francs": "CHF", "руб": "RUB", "zł": "PLN", "元": "CNY",
}  # fmt: skip
_DOLLARS = {
    "us": "USD", "c": "CAD", "ca": "CAD", "can": "CAD", "cdn": "CAD", "canadian": "CAD",
    "a": "AUD", "au": "AUD", "australian": "AUD", "nz": "NZD", "hk": "HKD", "s": "SGD",
    "sg": "SGD", "singapore": "SGD", "nt": "TWD", "r": "BRL", "mx": "MXN", "mex": "MXN",
}  # fmt: skip
_PHRASES = {
    ("united", "states", "dollars"): "USD",
    ("hong", "kong", "dollars"): "HKD",
    ("new", "zealand", "dollars"): "NZD",
    ("pounds", "sterling"): "GBP",
    ("british", "pounds"): "GBP",
    ("swiss", "francs"): "CHF",
    ("japanese", "yen"): "JPY",
    ("mexican", "pesos"): "MXN",
}
_PHRASE_OPENERS = frozenset(phrase[0] for phrase in _PHRASES)
_CENTS = {"cent": "USD", "cents": "USD", "¢": "USD", "pence": "GBP"}
_DECLARED = re.compile(
    r"(?:\b(?:amounts|prices|sums|payments)\b[^.]{0,60}?\b(?:in|to|means?)"
    r"|\bcurrency:|\$\W{0,2} means)"
    r"\s{1,9}((?:\w+ ){1,2}(?:dollars|pesos)|[A-Z]{3}\b)",
    re.I,
)
_MILLIONS = words("m mm mn")
CURRENCY_WORDS = CODES | _SIGNS.keys() | _NAMES.keys() | _CENTS.keys()
MONEY_OPENERS = CODES | _SIGNS.keys() | _DOLLARS.keys() | {"euro"}


def currency_at(tokens: Tokens, index: int) -> tuple[str, int] | None:
    """The ISO code of the currency named at `index`, and the index after its name."""
    word, following = text_at(tokens, index), text_at(tokens, index + 1)
    if word in _PHRASE_OPENERS:
        for phrase, code in _PHRASES.items():
            if all(text_at(tokens, index + step) == part for step, part in enumerate(phrase)):
                return code, index + len(phrase)
    if word in _DOLLARS and following in ("$", "dollar", "dollars"):
        # "a $5 fee" is not in Australian dollars, but "A$5" is.
        named = len(word) > 1 or (following == "$" and touches(tokens, index + 1))
        return (
            (_DOLLARS[word], index + 2) if named and (word != "can" or following == "$") else None
        )
    if word in CODES:
        return word.upper(), index + 1 + (following in ("$", "€", "£", "¥"))
    if word == "$" and following in ("us", "usd", "cad", "cdn"):
        return _DOLLARS.get(following, following.upper()), index + 2
    code_of_word = _SIGNS.get(word) or _NAMES.get(word)
    return (code_of_word, index + 1) if code_of_word else None


def currency_in(text: str) -> str | None:
    """The currency that a header, cell or number format names. A name outranks a bare sign."""
    tokens = tokenize(text)
    named, index = [], 0
    while index < len(tokens):
        found = currency_at(tokens, index)
        if found:
            named.append((tokens[index].text in ("$", "¥"), found[0]))
        index = found[1] if found else index + 1
    return min(named, key=lambda entry: entry[0])[1] if named else None


def dollar_of(text: str) -> str:
    """The dollar that "$" means, where a document says "all amounts are in Canadian dollars"."""
    declared = _DECLARED.search(text)
    named = currency_in(declared[1]) if declared else None
    return named if named and named in _DOLLARS.values() else "USD"


def dollar_beside(tokens: Tokens) -> str | None:
    """The dollar that a sentence names apart from its sums: "$12 each (Canadian dollars)"."""
    if not any(token.text == "$" for token in tokens):
        return None
    for index, token in enumerate(tokens):
        found = currency_at(tokens, index) if token.kind is Kind.WORD else None
        apart = found and not (number_at(tokens, found[1]) or tokens[index - 1].kind is Kind.DIGITS)
        if found and apart and found[0] in _DOLLARS.values() and token.text != "dollars":
            return found[0]
    return None


def money_at(tokens: Tokens, index: int, mark: str | None = None) -> Measure | None:
    """A sum, with its repetition in brackets if it has one. `unit` is its currency."""
    found = _sum_at(tokens, index, mark)
    if found and text_at(tokens, found.stop) == "(":
        echo = _sum_at(tokens, found.stop + 1, mark) or number_at(tokens, found.stop + 1, mark)
        closed = echo and text_at(tokens, echo.stop) == ")"
        if echo and closed and not (_in_digits(tokens, found) and _in_digits(tokens, echo)):
            named = echo.unit if found.unit == "USD" and echo.unit else found.unit
            return replace(with_echo(tokens, found, echo), unit=named)
    return found


def _in_digits(tokens: Tokens, found: Measure) -> bool:
    figures = (t for t in tokens[found.first : found.stop] if t.text not in MONEY_OPENERS)
    return next(figures, tokens[found.first]).kind is Kind.DIGITS


def _sum_at(tokens: Tokens, index: int, mark: str | None) -> Measure | None:
    before = currency_at(tokens, index) if text_at(tokens, index) in MONEY_OPENERS else None
    if before is None:
        number = number_at(tokens, index, mark)
        return _with_currency_after(tokens, number, mark) if number else None
    code, stop = before
    number = number_at(tokens, stop + (code == "INR" and text_at(tokens, stop) == "."), mark)
    if number is None:
        return None
    amount, stop = number.amount, number.stop
    if amount is not None and text_at(tokens, stop) in _MILLIONS and touches(tokens, stop):
        amount, stop = amount * 10**6, stop + 1
    code, stop = _qualified(tokens, code, stop)
    return Measure(amount, index, stop, Dimension.MONEY, code, rival=number.rival)


def _qualified(tokens: Tokens, code: str, stop: int) -> tuple[str, int]:
    """Let "$12 CAD" and "$12 (U.S.)" say which dollar is meant."""
    bracketed = text_at(tokens, stop) == "("
    start = stop + bracketed
    after = currency_at(tokens, start)
    if after is None and text_at(tokens, start) in ("us", "cdn", "canadian"):
        after = _DOLLARS[tokens[start].text], start + 1
    if after is None or tokens[start].kind is Kind.MARK or number_at(tokens, after[1]):
        return code, stop
    if (bracketed and text_at(tokens, after[1]) != ")") or code not in ("USD", "JPY", after[0]):
        return code, stop
    return (code if tokens[start].text.startswith("dollar") else after[0]), after[1] + bracketed


def _with_currency_after(tokens: Tokens, number: Measure, mark: str | None) -> Measure | None:
    word = text_at(tokens, number.stop)
    if word in _CENTS:
        amount, rival = (None if x is None else x / 100 for x in (number.amount, number.rival))
        stop = number.stop + 1
        return Measure(amount, number.first, stop, Dimension.MONEY, _CENTS[word], rival=rival)
    after = currency_at(tokens, number.stop)
    if after is None or _opens_another_sum(tokens, number, after[1]):
        return None
    found = replace(number, stop=after[1], dimension=Dimension.MONEY, unit=after[0])
    cents = (
        number_at(tokens, found.stop + 1, mark) if text_at(tokens, found.stop) == "and" else None
    )
    if cents and cents.amount and found.amount and text_at(tokens, cents.stop) in _CENTS:
        return replace(found, amount=found.amount + cents.amount / 100, stop=cents.stop + 1)
    return found


def _opens_another_sum(tokens: Tokens, number: Measure, after: int) -> bool:
    """In "25 $96.00" and "100 EUR 9.50" the currency belongs to the number after it."""
    if after >= len(tokens) or tokens[after].kind not in (Kind.DIGITS, Kind.BLANK):
        return False
    whole = not any(mark in tokens[number.first].text[-3:] for mark in ".,")
    return touches(tokens, after) or (whole and not touches(tokens, number.stop))


def parse_money(text: str, mark: str | None = None) -> tuple[Decimal, str | None] | None:
    """The sum that is the whole of `text`, and its currency if it names one."""
    tokens = tokenize(text.strip().rstrip("."))
    found = money_at(tokens, 0, mark) or number_at(tokens, 0, mark)
    if found is None or found.amount is None or found.rival or found.stop < len(tokens):
        return None
    return found.amount, found.unit

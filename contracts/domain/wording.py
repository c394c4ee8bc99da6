"""Fields and values in a buyer's words, the same in questions, cards and pages."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from contracts.domain.values import (
    Duration,
    Field,
    Incoterm,
    Price,
    Quantity,
    ShortfallCharge,
    Substitution,
    SubstitutionRule,
    Value,
    Volume,
    VolumeRebate,
    Window,
)

FIELD_NAMES: dict[str, str] = {
    Field.MOQ: "MOQ",
    Field.ORDER_MULTIPLE: "order multiple",
    Field.LEAD_TIME: "lead time",
    Field.CAPACITY: "cap",
    Field.ORDER_INTERVAL: "time between orders",
    Field.PRICE: "price",
    Field.COMMITMENT: "commitment",
    Field.SUBSTITUTION: "substitution",
    Field.INCOTERM: "delivery term",
    Field.PENALTY: "penalty",
    Field.REBATE: "rebate",
    "supplier": "supplier",
    "item": "part",
    "scope": "scope",
    "demand": "demand",
    "resource": "production capacity",
    "lane": "shipping capacity",
}
_SUBSTITUTION_RULES = {
    SubstitutionRule.ALLOWED: "allowed",
    SubstitutionRule.FORBIDDEN: "forbidden",
    SubstitutionRule.WITH_APPROVAL: "only with approval",
}
_LONGEST_ABBREVIATION = 3
_SHORT_WORDS = frozenset({"bag", "bar", "box", "can", "day", "kit", "lot", "set", "ton", "tub"})


def number(amount: Decimal | int) -> str:
    return f"{Decimal(amount).normalize():,f}"


def money(amount: Decimal, currency: str | None = None) -> str:
    """Cents at least, and every further digit that the amount has."""
    whole, _, fraction = number(amount).partition(".")
    return f"{currency or ''} {whole}.{fraction:0<2}".strip()


def day(when: date) -> str:
    return f"{when.day} {when:%b %Y}"


def counted(amount: Decimal | int, noun: str) -> str:
    abbreviated = len(noun) <= _LONGEST_ABBREVIATION and noun not in _SHORT_WORDS
    if amount != 1 and not abbreviated and noun != "each":
        noun += "es" if noun.endswith(("s", "x", "ch", "sh")) else "s"
    return f"{number(amount)} {noun}"


def listed(names: Sequence[str], most: int = 3) -> str:
    """Join names as a sentence would: "A, B and C", or "A, B, C and 37 more"."""
    shown = [*names[:most], f"{len(names) - most} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def per_window(window: Window) -> str:
    return "over the agreement's term" if window is Window.TERM else f"a {window}"


def describe(value: Value) -> str:
    match value:
        case Quantity(currency=str(currency)):
            return money(value.amount, currency)
        case Quantity():
            return counted(value.amount, value.unit or "unit")
        case Duration():
            shortest = "" if value.shortest is None else f"{number(value.shortest)} to "
            return shortest + counted(value.amount, value.unit.replace("_", " "))
        case Volume():
            return f"{describe(value.quantity)} {per_window(value.per)}"
        case Price():
            return _describe_price(value)
        case Substitution():
            return _SUBSTITUTION_RULES[value.rule]
        case Incoterm():
            note = "" if value.is_incoterm else " (US usage, not an Incoterm)"
            return f"{value.code} {value.place}".strip() + note
        case ShortfallCharge():
            return f"{money(value.amount, value.currency)} for each unit short"
        case VolumeRebate():
            return f"{number(value.percent)}% back above {describe(value.above)}"


def _describe_price(price: Price) -> str:
    unit = price.unit or "unit"
    basis = unit if price.quoted_per == 1 else counted(price.quoted_per, unit)
    bands = [
        money(tier.price * price.quoted_per, price.currency)
        + (f" from {number(tier.threshold)}" if tier.threshold > 1 else "")
        for tier in price.tiers
    ]
    return f"{bands[0]} per {basis}" if len(bands) == 1 else f"per {basis}: {'; '.join(bands)}"

"""Layer 1, against master data: a value in the item's own unit and the plan's currency."""

from collections import defaultdict
from dataclasses import replace
from decimal import Decimal
from functools import cache

from contracts.domain.catalog import Catalog
from contracts.domain.values import (
    Price,
    Quantity,
    ShortfallCharge,
    Tier,
    Value,
    Volume,
    VolumeRebate,
)
from contracts.extraction.units import singular, unit_of

_ONE = Decimal(1)
_FINEST = Decimal("1e-10")
_OWN_UNIT = (None, "unit")

# A "ton" and a "gallon" are left out: each has two sizes, so only the units table can say which.
_SCALES: tuple[dict[str, str], ...] = (
    {"unit": "1", "dozen": "12", "gross": "144", "hundred": "100", "thousand": "1000"},
    {
        "mg": "0.000001",
        "g": "0.001",
        "kg": "1",
        "tonne": "1000",
        "ounce": "0.028349523125",
        "pound": "0.45359237",
        "short ton": "907.18474",
        "long ton": "1016.0469088",
    },
    {"mm": "0.001", "cm": "0.01", "meter": "1", "km": "1000", "foot": "0.3048", "yard": "0.9144"},
    {"ml": "0.001", "liter": "1", "cubic meter": "1000"},
    {"square foot": "0.09290304", "square meter": "1"},
)
_SYMBOLS = {"m": "meter", "t": "tonne", "dz": "dozen", "doz": "dozen"}


class UnconvertibleError(Exception):
    """Master data has no size for a unit, or no rate for a currency."""

    def __init__(self, *, unit: str = "", currency: str = "") -> None:
        super().__init__(unit or currency)
        self.unit, self.currency = unit, currency


@cache
def unit_name(printed: str) -> str:
    word = printed.strip().casefold()
    return _SYMBOLS.get(word) or unit_of(word) or singular(word)


def _tidy(amount: Decimal) -> Decimal:
    exponent = amount.as_tuple().exponent
    return (
        round(amount, 10) if isinstance(exponent, int) and exponent < _FINEST.adjusted() else amount
    )


class Converter:
    def __init__(self, catalog: Catalog) -> None:
        self.currency = catalog.currency
        self._rates = {rate.currency.upper(): rate.rate for rate in catalog.rates}
        self._rates[catalog.currency.upper()] = _ONE
        self._sizes: dict[str, dict[str, Decimal]] = defaultdict(dict)
        for row in catalog.units:
            self._sizes[row.item][unit_name(row.unit)] = row.equals
        for item in catalog.items:
            self._sizes[item.item][unit_name(item.unit)] = _ONE

    def size(self, unit: str | None, item: str) -> Decimal:
        """How many of the item's own unit one `unit` is."""
        sizes, name = self._sizes[item], unit and unit_name(unit)
        if name in sizes:
            return sizes[name]
        if not name or name in _OWN_UNIT:
            return _ONE
        for scale in _SCALES:
            for known, size in sizes.items():
                if name in scale and known in scale:
                    return size * Decimal(scale[name]) / Decimal(scale[known])
        raise UnconvertibleError(unit=name)

    def rate(self, currency: str | None) -> Decimal:
        if currency is None or currency.upper() not in self._rates:
            raise UnconvertibleError(currency=currency or "")
        return self._rates[currency.upper()]

    def measure(self, value: Value, item: str) -> Value:
        match value:
            case Quantity():
                return self.quantity(value, item)
            case Volume():
                return self.volume(value, item)
            case Price():
                return self._price(value, item)
            case ShortfallCharge():
                return ShortfallCharge(value.amount * self.rate(value.currency), self.currency)
            case VolumeRebate():
                return replace(value, above=self.volume(value.above, item))
            case _:
                return value

    def quantity(self, value: Quantity, item: str) -> Quantity:
        if not value.amount:
            return Quantity(value.amount)
        if value.currency:
            return Quantity(value.amount * self.rate(value.currency), currency=self.currency)
        return Quantity(_tidy(value.amount * self.size(value.unit, item)))

    def volume(self, value: Volume, item: str) -> Volume:
        return Volume(self.quantity(value.quantity, item), value.per, value.by_order_date)

    def _price(self, value: Price, item: str) -> Price:
        rate, size = self.rate(value.currency), self.size(value.unit, item)
        tiers = tuple(
            Tier(_tidy(tier.threshold * size), _tidy(tier.price * rate / size))
            for tier in value.tiers
        )
        most = None if value.most is None else _tidy(value.most * size)
        return Price(tiers, self.currency, most=most)

"""The value of each kind of term, in the document's own units."""

from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Literal, NamedTuple


class Field(StrEnum):
    MOQ = "moq"
    ORDER_MULTIPLE = "order_multiple"
    LEAD_TIME = "lead_time"
    CAPACITY = "capacity"
    ORDER_INTERVAL = "order_interval"
    PRICE = "price"
    COMMITMENT = "commitment"
    SUBSTITUTION = "substitution"
    INCOTERM = "incoterm"
    PENALTY = "penalty"
    REBATE = "rebate"


class TimeUnit(StrEnum):
    DAY = "day"
    BUSINESS_DAY = "business_day"
    WEEK = "week"
    MONTH = "month"


class Window(StrEnum):
    """A calendar window, or the whole term of the agreement."""

    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"
    TERM = "term"


class SubstitutionRule(StrEnum):
    ALLOWED = "allowed"
    FORBIDDEN = "forbidden"
    WITH_APPROVAL = "with_approval"


@dataclass(frozen=True, slots=True)
class Quantity:
    """An MOQ or a multiple. With neither unit nor currency it is in the item's own unit."""

    amount: Decimal
    unit: str | None = None  # singular and lower case: "unit", "reel", "kg"
    currency: str | None = None  # ISO code, when the amount is money
    kind: Literal["quantity"] = "quantity"


@dataclass(frozen=True, slots=True)
class Duration:
    """A lead time or an order interval. A range plans at `amount`, its upper end."""

    amount: Decimal
    unit: TimeUnit
    shortest: Decimal | None = None
    kind: Literal["duration"] = "duration"


@dataclass(frozen=True, slots=True)
class Volume:
    """So much in each window: a cap, a commitment or the threshold of a condition."""

    quantity: Quantity
    per: Window
    by_order_date: bool = False  # a cap worded on orders; otherwise caps count by due date
    shared: bool = False  # counted over all the parts in scope together
    kind: Literal["volume"] = "volume"


class Tier(NamedTuple):
    threshold: Decimal  # 0 for a flat price
    price: Decimal  # of one unit


@dataclass(frozen=True, slots=True)
class Price:
    """All-units tiers per order line, in rising order of threshold."""

    tiers: tuple[Tier, ...]
    currency: str | None
    unit: str | None = None  # what one price buys, and what the thresholds count
    quoted_per: Decimal = Decimal(1)  # printed per 100 or 1,000; the tiers are already divided
    most: Decimal | None = None  # where the last band ends, if it does
    kind: Literal["price"] = "price"


@dataclass(frozen=True, slots=True)
class Substitution:
    rule: SubstitutionRule
    alternate: str | None = None  # as printed, when the clause names one
    kind: Literal["substitution"] = "substitution"


# Incoterms 2020, then the withdrawn rules that contracts still use.
INCOTERM_CODES = (
    *("EXW", "FCA", "FAS", "FOB", "CFR", "CIF", "CPT", "CIP", "DAP", "DPU", "DDP"),
    *("DAT", "DDU", "DAF", "DES", "DEQ"),
)


@dataclass(frozen=True, slots=True)
class Incoterm:
    code: str
    place: str = ""
    is_incoterm: bool = True  # false for the US "F.O.B. destination"
    kind: Literal["incoterm"] = "incoterm"


@dataclass(frozen=True, slots=True)
class ShortfallCharge:
    """A penalty as a legal reviewer sets it: so much for each unit short of a commitment."""

    amount: Decimal
    currency: str
    kind: Literal["shortfall_charge"] = "shortfall_charge"


@dataclass(frozen=True, slots=True)
class VolumeRebate:
    """A rebate as a legal reviewer sets it: a percentage back on what is bought above a volume."""

    percent: Decimal
    above: Volume
    kind: Literal["volume_rebate"] = "volume_rebate"


Value = (
    Quantity | Duration | Volume | Price | Substitution | Incoterm | ShortfallCharge | VolumeRebate
)

VALUE_TYPES: dict[Field, type[Value]] = {
    Field.MOQ: Quantity,
    Field.ORDER_MULTIPLE: Quantity,
    Field.LEAD_TIME: Duration,
    Field.CAPACITY: Volume,
    Field.ORDER_INTERVAL: Duration,
    Field.PRICE: Price,
    Field.COMMITMENT: Volume,
    Field.SUBSTITUTION: Substitution,
    Field.INCOTERM: Incoterm,
    Field.PENALTY: ShortfallCharge,
    Field.REBATE: VolumeRebate,
}

"""What to look for, field by field: words for BM25, and ways of saying it for the dense side."""

import re
from typing import NamedTuple

from contracts.domain.values import Field


class Query(NamedTuple):
    keywords: str
    phrasings: tuple[str, ...]
    shape: re.Pattern[str] | None = None  # what a sentence that states a value must hold


_BLANK = r"\*|\[\s?[…._]"
_TIME = re.compile(rf"\b(?:days?|weeks?|months?|hours?|workdays?|quarters?)\b|{_BLANK}", re.I)
_AMOUNT = re.compile(rf"\d|%|\b(?:one|two|five|ten|hundred|thousand|percent|no)\b|{_BLANK}", re.I)
_MONEY = re.compile(rf"[$€£¥%]|\b(?:usd|eur|gbp|dollars?|euros?|percent)\b|\d\.\d|{_BLANK}", re.I)
_TRADE_TERM = re.compile(
    r"\b(?:EXW|FCA|FAS|F\.?O\.?B|CFR|CIF|CPT|CIP|DA[PT]|DPU|DD[PU])|(?i:ex.?works)"
)

QUERIES: dict[Field, Query] = {
    Field.MOQ: Query(
        "minimum order quantity moq smallest least fewer units per purchase order size",
        (
            "The minimum order quantity is 100 units.",
            "Each purchase order must be for at least this quantity.",
            "Supplier need not accept orders smaller than the minimum order value.",
        ),
        _AMOUNT,
    ),
    Field.ORDER_MULTIPLE: Query(
        "order multiples increments full whole batch lot pack case pallet reel size",
        (
            "Orders must be in multiples or increments of 50 units.",
            "Product is ordered only in full batches, whole cases or pallets.",
        ),
        _AMOUNT,
    ),
    Field.LEAD_TIME: Query(
        "lead time deliver ship within days weeks receipt purchase order prior advance date aro",
        (
            "The lead time is six weeks.",
            "Supplier shall ship and deliver within thirty days after receipt of the order.",
            "Buyer shall place purchase orders at least ninety days before the delivery date.",
        ),
        _TIME,
    ),
    Field.CAPACITY: Query(
        "capacity maximum quantity exceed excess obligated supply allocation forecast month limit",
        (
            "Supplier's maximum capacity is 500 units per month.",
            "Supplier is not obligated to supply quantities in excess of the forecast.",
            "Orders shall not exceed this quantity in any quarter.",
        ),
        _AMOUNT,
    ),
    Field.ORDER_INTERVAL: Query(
        "orders frequency apart once more often one order per month week between",
        (
            "Purchase orders shall be placed at least four weeks apart.",
            "Buyer may submit no more than one order per month.",
        ),
        _TIME,
    ),
    Field.PRICE: Query(
        "price prices pricing unit each per cost list tier discount",
        (
            "The price is $12.00 per unit.",
            "Buyer shall pay the prices for the Products set out in the exhibit.",
            "Quantity, unit price and volume discount tiers.",
        ),
        _MONEY,
    ),
    Field.COMMITMENT: Query(
        "minimum annual purchase commitment requirements volume least year quarter binding",
        (
            "Buyer shall purchase at least 5,000 units in each contract year.",
            "Minimum annual purchase commitment.",
            "Buyer shall buy a percentage of its requirements, and the forecast is binding.",
        ),
        _AMOUNT,
    ),
    Field.SUBSTITUTION: Query(
        "substitute alternate change modify materials components specifications consent approval",
        (
            "Supplier shall not substitute alternate parts or materials.",
            "No change to the product, its components or specifications without written consent.",
            "Supplier may modify or replace products with equivalent ones.",
        ),
    ),
    Field.INCOTERM: Query(
        "incoterms fob exw fca cif cip cpt dap ddp ex works delivery shipped risk loss title",
        (
            "Products are delivered FCA Supplier's facility (Incoterms).",
            "All shipments are FOB origin or Ex Works, where title and risk of loss pass.",
        ),
        _TRADE_TERM,
    ),
    Field.PENALTY: Query(
        "penalty liquidated damages shortfall fails late delay pay fee charge cancellation",
        (
            "If Buyer fails to purchase the minimum, it shall pay for the shortfall.",
            "For late delivery Supplier shall pay a penalty or reduce the price.",
            "A cancellation fee is charged on cancelled orders.",
        ),
        _MONEY,
    ),
    Field.REBATE: Query(
        "rebate credit refund discount percent annual purchases volume exceed",
        (
            "Supplier shall pay a rebate of 3% on annual purchases above the threshold.",
            "Buyer earns a credit or discount when its volume exceeds the target.",
        ),
        _MONEY,
    ),
}

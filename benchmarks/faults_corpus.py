"""Invented suppliers' documents, drawn at random, for `benchmarks.fault_injection` to misread."""

import random
from datetime import date
from decimal import Decimal

from contracts.domain.catalog import Item, Rate, Site, Source, Supplier, UnitConversion
from contracts.ingest import ingest
from contracts.reading import read_document
from planning.domain.master import Demand, MasterData, Period, Settings
from planning.domain.outcome import Case

PARTS = ("70110", "70220", "BRK-9")
SITES = ("MX-01", "US-02")

_SIGNED = "Signed for Buyer: /s/ A. Ruiz\nSigned for Supplier: /s/ M. Okafor\n"
_MOQS = (
    "The minimum order quantity is {n} units per order line.",
    "Each purchase order must be for at least {n} pieces.",
    "Orders below {n} units will be rejected.",
)
_LEAD_TIMES = (
    "The lead time is {w} weeks.",
    "Supplier shall deliver within {d} days of the order date.",
    "Buyer shall place each order at least {d} business days before the delivery date.",
    "The lead time is {w} weeks, and 9 weeks for orders placed from February 1 through March 15.",
)
_PRICES = (
    "The price is ${p} per unit.",
    "The price is EUR {p} each.",
    "Prices per order line are 10-499 units: $2{p} each; 500 units or more: ${p} each.",
)
_LIMITS = (
    "Supplier need not deliver more than {big} units in any calendar month.",
    "Orders must be in multiples of {m} units.",
    "Purchase orders shall be placed at least {w} weeks apart.",
    "Buyer shall order at least {big} units in each calendar quarter.",
    "Each purchase order must have a value of at least ${big}.",
)
_CHANGES = (
    "For Part {part} the MOQ is {n} units.",
    "For deliveries to {site}, the lead time is {w} weeks.",
    "From February 15, 2027, the price of Part {part} is ${p} each.",
    "For Part {part} shipped to {site}, the MOQ is increased to {big} units.",
)
_BOILERPLATE = (
    "Invoices are due {d} days after delivery.",
    "Supplier shall keep {n} units of safety stock.",
    "Supplier warrants the Products for 24 months.",
    "Supplier shall carry insurance of $1,000,000.",
)

_MASTER = MasterData(
    Settings(date(2027, 1, 4), Period.WEEK, 20, "USD"),
    sites=tuple(map(Site, SITES)),
    suppliers=(Supplier("S-1", "Varda Castings"), Supplier("S-2", "Ilmen Trading")),
    items=tuple(map(Item, PARTS)),
    units=tuple(UnitConversion(part, "reel", Decimal(20)) for part in PARTS),
    sources=(
        *(Source("S-1", part) for part in PARTS[:2]),
        *(Source("S-2", part) for part in PARTS[1:]),
    ),
    past_orders=(),
    demand=tuple(Demand(s, part, date(2027, 5, 17), Decimal(300)) for part in PARTS for s in SITES),
    rates=(Rate("EUR", Decimal("1.1")),),
)


def _filled(template: str, rng: random.Random) -> str:
    return template.format(
        n=rng.randrange(20, 400, 10),
        m=rng.choice([5, 12, 25]),
        big=f"{rng.randrange(1000, 9000, 50):,}",
        w=rng.randint(2, 7),
        d=rng.randint(10, 45),
        p=f"{rng.uniform(1, 9):.2f}",
        part=rng.choice(PARTS[:2]),
        site=rng.choice(SITES),
    )


def _numbered(templates: list[str], rng: random.Random, prefix: str = "") -> str:
    return "".join(f"{prefix}{n}. {_filled(t, rng)}\n\n" for n, t in enumerate(templates, 1))


def _agreement(rng: random.Random) -> str:
    text = "SUPPLY AGREEMENT\nEffective Date: January 1, 2026\nSupplier: Varda Castings\n\n"
    general = [*rng.sample(_BOILERPLATE, 2), *rng.sample(_LIMITS, 2), rng.choice(_LEAD_TIMES)]
    text += "ARTICLE 1. GENERAL TERMS\n\n" + _numbered(general, rng, "1.")
    for article, part in enumerate(PARTS[:2], 2):
        text += f"ARTICLE {article}. TERMS FOR PART {part}\n\n"
        text += _numbered([rng.choice(_MOQS), rng.choice(_PRICES)], rng, f"{article}.")
    return text + _SIGNED


def _addendum(rng: random.Random) -> str:
    head = "ADDENDUM to the Supply Agreement\nEffective: 2026-06-01\nSupplier: Varda Castings\n\n"
    return head + _numbered([rng.choice(_CHANGES[::3]), *_CHANGES[1:3]], rng) + _SIGNED


def _email(rng: random.Random) -> str:
    head = "From: Varda Castings <sales@varda.example>\nDate: Tue, 01 Sep 2026 09:00:00 +0000\n"
    return head + _filled("Subject: Delays\n\nThe lead time for part {part} is 11 weeks.\n", rng)


def _price_list(rng: random.Random) -> str:
    rows = ["Supplier,Part,MOQ,Order multiple,Lead time (days),Quantity from,Unit price,Currency"]
    for part in PARTS[1:]:
        own = _filled(f"Ilmen Trading,{part},{{n}},{{m}},{{d}}", rng)
        rows += [_filled(f"{own},10,1{{p}},USD", rng), _filled(f"{own},600,{{p}},USD", rng)]
    return "\n".join(rows) + "\n"


def random_case(rng: random.Random) -> Case:
    texts = {
        "agreement.txt": _agreement(rng),
        "addendum.txt": _addendum(rng),
        "note.eml": _email(rng),
        "prices.csv": _price_list(rng),
    }
    documents = (ingest(name, text.encode(), render=False).document for name, text in texts.items())
    return Case(_MASTER, tuple(map(read_document, documents)))

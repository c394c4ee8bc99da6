"""Small planning problems, written as briefly as one would say them.

    problem(price(12), lead_time(4), minimum(100), demand=[need(12, 40)])

Unless told otherwise, a problem runs for 16 weeks from Monday 4 January 2027, and every rule is
about the one line on which ACME sells BOLT to PLANT. Sites, suppliers, items and sources that
the rules and rows mention are filled in. Numbers may be given as int, str or Decimal.
"""

import dataclasses
import datetime as dt
import hashlib
from decimal import Decimal

from contracts.domain.catalog import Item, Site, Source, Supplier
from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
    RebateRule,
    VolumeBreak,
)
from contracts.domain.text import Evidence
from contracts.domain.values import Duration, Field, Tier, TimeUnit, Window
from contracts.domain.wording import counted, describe, money, per_window
from planning.domain.master import (
    BomLine,
    Demand,
    Lane,
    MasterData,
    Period,
    PlacedOrder,
    ProductionStep,
    Resource,
    Service,
    Settings,
    Stock,
)
from planning.domain.plan import AlternateUse, Batch, DatedQuantity, Order, Shipment
from planning.domain.problem import ApprovedAlternate, Problem

START = dt.date(2027, 1, 4)
ALWAYS = DateRange()
SUPPLIER, PART, SITE = LINE = Line("ACME", "BOLT", "PLANT")


def exact(value):
    return None if value is None else Decimal(str(value))


def week(when):
    """The first day of a week of the plan, counted from 0. A date stands for itself."""
    return when if isinstance(when, dt.date) else START + dt.timedelta(weeks=when)


def between(first=None, last=None):
    return DateRange(
        dt.date.min if first is None else week(first), dt.date.max if last is None else week(last)
    )


# ---- Rules. Each also takes lines=[...], dates=[between(...)] and any field of Origin.


def origin(field, text, *, key=None, document="agreement.txt", **more):
    digest = hashlib.sha256(document.encode()).hexdigest()
    evidence = Evidence(document, digest, 1, 1, 0, len(text), text)
    given = {"citation": document, "resolved_by": "only value", "evidence": (evidence,)} | more
    return Origin(key or text, field, text, **given)


def _common(field, text, *, lines=(LINE,), dates=(ALWAYS,), **more):
    more.setdefault("key", f"{text} {list(map(tuple, lines))} {list(map(tuple, dates))}")
    return {"origin": origin(field, text, **more), "lines": tuple(lines), "dates": tuple(dates)}


def _amount(amount, in_money):
    return money(exact(amount), "USD") if in_money else counted(exact(amount), "unit")


def price(tiers, *, most=None, **more):
    """One flat price, or {threshold: price}."""
    bands = tiers if isinstance(tiers, dict) else {0: tiers}
    rising = tuple(sorted(Tier(exact(start), exact(each)) for start, each in bands.items()))
    text = f"The price of {' or '.join(money(tier.price, 'USD') for tier in rising)}"
    return PriceRule(tiers=rising, most=exact(most), **_common(Field.PRICE, text, **more))


def lead_time(amount, unit="week", **more):
    duration = Duration(exact(amount), TimeUnit(unit))
    text = f"The lead time of {describe(duration)}"
    return LeadTimeRule(duration=duration, **_common(Field.LEAD_TIME, text, **more))


def minimum(least, *, in_money=False, drops_to=None, after=None, per="quarter", **more):
    """An MOQ, which `drops_to` a lower one `after` so much was ordered in the window."""
    lower = None if after is None else VolumeBreak(exact(after), Window(per), exact(drops_to))
    common = _common(Field.MOQ, f"The MOQ of {_amount(least, in_money)}", **more)
    return MinimumRule(least=exact(least), in_money=in_money, volume_break=lower, **common)


def multiple(size, **more):
    text = f"The order multiple of {_amount(size, False)}"
    return MultipleRule(size=exact(size), **_common(Field.ORDER_MULTIPLE, text, **more))


def interval(amount, unit="week", **more):
    duration = Duration(exact(amount), TimeUnit(unit))
    text = f"The time between orders of {describe(duration)}"
    return IntervalRule(duration=duration, **_common(Field.ORDER_INTERVAL, text, **more))


def _window(field, name, amount, per, *, in_money=False, term=ALWAYS, **more):
    text = f"The {name} {_amount(amount, in_money)} {per_window(Window(per))}"
    window = {"amount": exact(amount), "per": Window(per), "in_money": in_money, "term": term}
    return window | _common(field, text, **more)


def cap(amount, per="month", *, by_order_date=False, **more):
    window = _window(Field.CAPACITY, "cap of", amount, per, **more)
    return CapRule(by_order_date=by_order_date, **window)


def commitment(amount, per="quarter", *, shortfall_charge=None, **more):
    window = _window(Field.COMMITMENT, "commitment of", amount, per, **more)
    return CommitmentRule(shortfall_charge=exact(shortfall_charge), **window)


def rebate(percent, above, per="quarter", **more):
    window = _window(Field.REBATE, f"rebate of {percent}% above", above, per, **more)
    return RebateRule(percent=exact(percent), **window)


def alternate(parent, component, instead, quantity=1, *, most=None, **more):
    why = origin(Field.SUBSTITUTION, f"The approval of {instead} in place of {component}")
    return ApprovedAlternate(
        why, (parent,), component, instead, exact(quantity), most=exact(most), **more
    )


# ---- Rows of master data


def item(code=PART, *, unit="ea", holding=0, emergency=None, backlog=None, unit_cost=None):
    return Item(
        code,
        unit=unit,
        unit_cost=exact(unit_cost),
        holding_cost=exact(holding),
        emergency_cost=exact(emergency),
        backlog_cost=exact(backlog),
    )


def source(line=LINE, *, order_cost=0):
    return Source(*line, order_cost=exact(order_cost))


def need(when, quantity, item=PART, site=SITE):
    return Demand(site, item, week(when), exact(quantity))


def stock(on_hand=0, item=PART, site=SITE, *, safety=0):
    return Stock(site, item, exact(on_hand), exact(safety))


def bom(parent, component, quantity=1, *, scrap=0):
    return BomLine(parent, component, exact(quantity), exact(scrap))


def step(item, site=SITE, *, days=0, unit_cost=0, setup=0, resource="", load=1):
    return ProductionStep(item, site, days, exact(unit_cost), exact(setup), resource, exact(load))


def resource(name, capacity):
    return Resource(name, exact(capacity))


def lane(from_site, to_site, item="", *, days=0, unit_cost=0, capacity=None):
    return Lane(from_site, to_site, item, days, exact(unit_cost), exact(capacity))


def placed(quantity, *, due, ordered=None, line=LINE):
    """An open or a past order."""
    return PlacedOrder(
        *line, exact(quantity), week(due), None if ordered is None else week(ordered)
    )


def problem(
    *rules, periods=16, period="week", start=START, service="strict", alternates=(), **tables
):
    """The rules, with any table of MasterData by its name: demand=[...], lanes=[...]."""
    settings = Settings(start, Period(period), periods, "USD", Service(service))
    master = MasterData(settings, **{name: tuple(rows) for name, rows in tables.items()})
    lines = dict.fromkeys(line for rule in rules for line in rule.lines)
    listed = {(row.supplier, row.item, row.site) for row in master.sources}
    unlisted = [line for line in lines if not listed & {line, (*line[:2], "")}]
    master = dataclasses.replace(master, sources=(*master.sources, *map(source, unlisted)))
    return Problem(_with_catalog(master, alternates), tuple(rules), tuple(alternates))


def _with_catalog(master, alternates):
    tables = ("sources", "bom", "production", "lanes", "stock", "open_orders", "demand")
    rows = [*alternates, *(row for table in tables for row in getattr(master, table))]

    def completed(given, make, *columns):
        named = dict.fromkeys(getattr(row, column, "") for row in rows for column in columns)
        known = {"", *(getattr(row, columns[0]) for row in given)}
        return (*given, *(make(code) for code in named if code not in known))

    return dataclasses.replace(
        master,
        sites=completed(master.sites, Site, "site", "from_site", "to_site"),
        suppliers=completed(master.suppliers, Supplier, "supplier"),
        items=completed(master.items, item, "item", "parent", "component", "alternate"),
    )


# ---- Decisions of a plan


def order(when, quantity, unit_price, *, due, line=LINE):
    return Order(*line, week(when), week(due), exact(quantity), exact(unit_price))


def batch(when, quantity, item, site=SITE):
    return Batch(item, site, week(when), exact(quantity))


def shipment(when, quantity, from_site, to_site, item=PART):
    return Shipment(item, from_site, to_site, week(when), exact(quantity))


def dated(when, quantity, item=PART, site=SITE):
    """An emergency buy, a closing stock or a shortfall."""
    return DatedQuantity(item, site, week(when), exact(quantity))


def use(when, quantity, parent, component, instead, site=SITE):
    return AlternateUse(parent, component, instead, site, week(when), exact(quantity))

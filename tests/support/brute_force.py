"""The best plan of a tiny problem, found by trying every plan and letting the replay judge."""

import math
import random
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, product

from contracts.domain.rules import Line, PriceRule
from planning.domain.plan import AlternateUse, Batch, DatedQuantity, Order, Plan, Shipment
from planning.engine.replay import check_orders
from planning.engine.replay.book import Book, tier_of
from planning.engine.replay.play import play
from tests.support import problems as p

LARGEST_ORDER = 6


@dataclass(frozen=True)
class Judged:
    plan: Plan
    never_delivered: Decimal
    safety_shortfall: Decimal
    emergency: Decimal
    cost: Decimal


def judged(book, plan):
    """None if the plan breaks a rule."""
    played = play(book, plan).replay
    if played.violations:
        return None
    last = book.periods.starts[-1]
    owed = -sum(row.quantity for row in played.stock if row.date == last and row.quantity < 0)
    short = sum(row.quantity for row in played.safety_shortfalls)
    return Judged(plan, owed, short, played.cost.emergency, played.cost.total)


def best_plan(problem):
    """Demand first; then the safety stock that regular supply can give; then cost."""
    book = Book(problem)
    valid = list(filter(None, (judged(book, plan) for plan in every_plan(problem))))
    if not valid:
        return None
    valid = _least(valid, "never_delivered")
    reachable = min(one.safety_shortfall for one in _least(valid, "emergency"))
    safe = (one for one in valid if one.safety_shortfall <= reachable)
    return min(safe, key=lambda one: (one.cost, -one.safety_shortfall))


def _least(plans, measure):
    least = min(getattr(one, measure) for one in plans)
    return [one for one in plans if getattr(one, measure) == least]


def every_plan(problem):
    choices = _choices(problem)
    for picked in product(*(series for _, series in choices)):
        lists = {}
        for (name, _), decisions in zip(choices, picked, strict=True):
            lists[name] = lists.get(name, ()) + decisions
        yield Plan(**lists)


def count_plans(problem):
    return math.prod(len(series) for _, series in _choices(problem))


def _choices(problem):
    """For each list of a plan, the independent series of decisions that it is made of."""
    book, master = Book(problem), problem.master
    most = _most_needed(book)
    choices = [("orders", _order_sets(book))]

    def add(name, total, make):
        choices.append((name, list(_series(book.periods.starts, total, make))))

    for s in master.production:
        add("production", most(s.item), lambda *when, s=s: Batch(s.item, s.site, *when))
    for ln in master.lanes:
        ends = ln.item, ln.from_site, ln.to_site
        add("shipments", most(ln.item), lambda *when, ends=ends: Shipment(*ends, *when))
    for row, site in product(master.items, sorted(book.sites)):
        if row.emergency_cost is not None:
            add("emergency", most(row.item), lambda *w, at=(row.item, site): DatedQuantity(*at, *w))
    for one in problem.alternates:
        names = one.parents[0], one.component, one.alternate, p.SITE
        add("substitutions", most(one.alternate), lambda *w, n=names: AlternateUse(*n, *w))
    return choices


def _most_needed(book):
    def most(item):
        master = book.master
        own = sum(row.quantity for row in master.demand if row.item == item)
        own += sum(row.safety_stock for row in master.stock if row.item == item)
        parents = (r[item] * most(parent) for parent, r in book.components.items() if item in r)
        swaps = book.problem.alternates
        instead = (one.quantity * most(one.component) for one in swaps if one.alternate == item)
        return math.ceil(own + sum(parents) + sum(instead))

    return most


def _series(days, total, make):
    for quantities in product(range(total + 1), repeat=len(days)):
        if sum(quantities) <= total:
            yield tuple(make(d, Decimal(q)) for d, q in zip(days, quantities, strict=True) if q)


def _order_sets(book):
    slots = [
        _orders_on(book, line, day) for line in list(book.rules_of) for day in book.periods.starts
    ]
    sets = (tuple(chain(*picked)) for picked in product(*slots))
    return [orders for orders in sets if not check_orders(book.problem, orders)]


def _orders_on(book, line, day):
    due, found = book.due_date(line, day), [()]
    for rule in (
        book.in_force(PriceRule, line, day) if due and due <= book.periods.starts[-1] else ()
    ):
        for quantity in map(Decimal, range(1, LARGEST_ORDER + 1)):
            if tier := tier_of(rule, quantity):
                found.append((Order(*line, day, due, quantity, tier.price),))
    return found


def tiny_mixture(seed):
    """Three periods that straddle a quarter's end, with a random few of the model's features."""
    draw = random.Random(seed)
    period = draw.choice(["week", "week", "month", "day"])
    start = p.dt.date(2027, 3, {"week": 22, "month": 1, "day": draw.choice([26, 30])}[period])
    length = {"week": 7, "month": 31, "day": 1}[period]
    days = [start + p.dt.timedelta(days=length * n) for n in range(3)]
    shape = draw.choice(["bought", "bought", "two sources", "made", "moved", "alternate"])
    second = {
        "two sources": Line("OTHER", p.PART, p.SITE),
        "alternate": Line("ACME", "NUT", p.SITE),
    }
    lines = [p.LINE, *([second[shape]] if shape in second else [])]
    rules = [rule for line in lines for rule in _terms(draw, [line], days, length, len(lines))]
    rules += _volume_terms(draw, lines if shape == "alternate" else lines[:1], days)
    tables = _network(draw, shape, days, length)
    tables["sources"] = [p.source(line, order_cost=draw.choice([0, 0, 3])) for line in lines]
    if draw.random() < 0.3:
        tables["open_orders"] = [
            p.placed(draw.randint(1, 2), due=days[1], ordered=start - p.dt.timedelta(days=2))
        ]
    service = draw.choice(["strict", "strict", "backlog"])
    return p.problem(*rules, periods=3, period=period, start=start, service=service, **tables)


def _terms(draw, lines, days, length, sources):
    def sometimes():
        dates = draw.choice([p.ALWAYS] * 3 + [p.between(days[1]), p.between(last=days[1])])
        return {"lines": lines, "dates": [dates]}

    tiers = {draw.choice([0, 0, 2]): draw.randint(3, 6)}
    if draw.random() < 0.4:
        tiers[draw.randint(3, 5)] = draw.choice(["1.5", "2.75", 7])
    yield p.price(tiers, most=draw.choice([None, None, 5]), **sometimes())
    unit = draw.choice(["day", "day", "business_day"])
    yield p.lead_time(draw.randint(sources - 1, length), unit, lines=lines)
    optional = [
        p.minimum(draw.randint(2, 5), **sometimes()),
        p.minimum(draw.randint(5, 9), in_money=True, **sometimes()),
        p.minimum(4, drops_to=1, after=draw.randint(2, 5), per="quarter", lines=lines),
        p.multiple(draw.choice([2, 3]), **sometimes()),
        p.interval(length + draw.randint(0, length), "day", **sometimes()),
    ]
    yield from (rule for rule in optional if draw.random() < 0.22)


def _volume_terms(draw, lines, days):
    def volume():
        in_money = draw.random() < 0.3
        amount = draw.randint(1, 5) * (3 if in_money else 1) // (2 if in_money else 1)
        per = draw.choice(["week", "month", "quarter", "term"])
        term = p.between(days[0], days[draw.randint(1, 2)])
        return (amount, per), {"in_money": in_money, "lines": lines, "term": term}

    (cap, on_cap), (least, on_least), (above, on_above) = volume(), volume(), volume()
    optional = [
        p.cap(*cap, by_order_date=draw.random() < 0.5, **on_cap),
        p.commitment(*least, shortfall_charge=draw.choice([None, 1, 8]), **on_least),
        p.rebate(draw.choice([10, 40]), *above, **on_above),
    ]
    return [rule for rule in optional if draw.random() < 0.3]


def _network(draw, shape, days, length):
    made = shape in ("made", "alternate")
    sold, site = "PUMP" if made else p.PART, "DC" if shape == "moved" else p.SITE
    units = 2 if shape == "alternate" else 3 if made or site == "DC" else 4

    def item(code, emergency):
        costs = {"holding": draw.choice([0, "0.25", 1]), "backlog": draw.choice([None, 1, 9])}
        return p.item(code, emergency=draw.choice([None, emergency]), **costs)

    tables = {
        "items": [item(p.PART, None if shape in ("moved", "alternate") else draw.choice([5, 12]))],
        "demand": [p.need(draw.choice([*days, *days[1:]]), 1, sold, site) for _ in range(units)],
        "stock": [p.stock(draw.choice([0, 1, 2]), safety=draw.choice([0, 0, 0, 1]))],
    }
    slow = draw.choice([0, 0, length])
    if made:
        tables["items"].append(item("PUMP", None))
        tables["bom"] = [
            p.bom("PUMP", p.PART, scrap=draw.choice([0, "0.2"]) * (shape == "made") or 0)
        ]
        setup = draw.choice([0, 2])
        tables["production"] = [p.step("PUMP", days=slow, unit_cost=1, setup=setup, resource="L")]
        tables["resources"] = [p.resource("L", draw.randint(1, 4))]
    if shape == "alternate":
        limits = {"most": draw.choice([None, 1]), "expires": draw.choice([None, days[1]])}
        tables["alternates"] = [p.alternate("PUMP", p.PART, "NUT", **limits)]
    if shape == "moved":
        capacity, cost = draw.choice([None, 2]), draw.choice([0, 1])
        tables["lanes"] = [
            p.lane(p.SITE, "DC", p.PART, days=slow, unit_cost=cost, capacity=capacity)
        ]
    return tables

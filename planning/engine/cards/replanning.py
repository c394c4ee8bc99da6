"""Plans one part again under an eased term, with production and shipments held as they are."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from contracts.domain.catalog import Site, Supplier
from contracts.domain.rules import Line, PriceRule, Rule
from planning import engine
from planning.domain.master import Demand, MasterData, PlacedOrder, Stock
from planning.domain.plan import ZERO, DatedQuantity, Order, Plan
from planning.domain.problem import Problem
from planning.engine.cards.easing import rules_with
from planning.engine.cards.part import Part
from planning.engine.replay import replay
from planning.engine.replay.book import Book
from planning.engine.replay.network import Network, Place

_OWN_NETWORK = "\0network"  # the supplier that stands in for production and inbound shipments


@dataclass(frozen=True, slots=True)
class Replanned:
    saving: Decimal
    plan: Plan  # of this part alone


class Replanner:
    def __init__(self, book: Book, plan: Plan, network: Network) -> None:
        self._book, self._network = book, network
        self._orders: dict[Place, list[Order]] = defaultdict(list)
        for order in plan.orders:
            self._orders[order.item, order.site].append(order)
        self._history: dict[Line, list[PlacedOrder]] = defaultdict(list)
        for placed in (*(book.master.past_orders or ()), *book.master.open_orders):
            self._history[Line(placed.supplier, placed.item, placed.site)].append(placed)
        self._costs: dict[Place, Decimal | None] = {}

    def under(
        self, part: Part, changed: Sequence[Rule], others: Mapping[Place, Replanned]
    ) -> Replanned | None:
        """`others` are parts already planned again under the same change: they share its caps."""
        as_planned = self._plan_of(part)
        if part.place not in self._costs:
            self._costs[part.place] = self._best_as_it_stands(part, as_planned)
        if (before := self._costs[part.place]) is None:
            return None
        alone = self._alone(part, others)
        problem = replace(alone, rules=rules_with(alone.rules, changed))
        plan = engine.quick_plan(problem)
        if plan is None or (played := replay(problem, plan)).violations:
            return None
        return Replanned(before - played.cost.total, plan)

    def _best_as_it_stands(self, part: Part, as_planned: Plan) -> Decimal | None:
        """A saving that needs no change of terms must not be put down to a term."""
        problem = self._alone(part, {})
        played = replay(problem, as_planned)
        if played.violations:
            return None
        again = engine.quick_plan(problem)
        second = replay(problem, again) if again else played
        return played.cost.total if second.violations else min(played.cost.total, second.cost.total)

    def _plan_of(self, part: Part) -> Plan:
        starts = self._book.periods.starts
        urgent = (DatedQuantity(*part.place, starts[p], q) for p, q in part.emergency.items())
        return Plan(orders=tuple(self._orders[part.place]), emergency=tuple(urgent))

    def _alone(self, part: Part, others: Mapping[Place, Replanned]) -> Problem:
        """The part as a problem of its own. Orders that share its terms count as placed."""
        book = self._book
        rules = {r.origin.key: r for line in part.lines for r in book.rules_of[line]}
        rules = {key: _narrowed(rule, part.lines) for key, rule in rules.items()}
        lines = list(dict.fromkeys(line for rule in rules.values() for line in rule.lines))
        past = [placed for line in lines for placed in self._history.get(line, ())]
        for line in lines:
            if line in part.lines:
                continue
            place = line.item, line.site
            orders = others[place].plan.orders if place in others else self._orders.get(place, ())
            past += [_as_placed(order) for order in orders if order.line == line]
            prices = (rule for rule in book.rules_of[line] if isinstance(rule, PriceRule))
            for rule in prices:
                rules[f"{rule.origin.key} {line}"] = _for_line(rule, line)
        demand, arriving, may_be_late = self._needs(part)
        item = book.items[part.item]
        items = {line.item: book.items[line.item] for line in lines}
        items[part.item] = item if may_be_late else replace(item, backlog_cost=None)
        master = MasterData(
            book.master.settings,
            sites=tuple(map(Site, dict.fromkeys(line.site for line in lines))),
            suppliers=tuple(map(Supplier, {_OWN_NETWORK: 0} | {ln.supplier: 0 for ln in lines})),
            items=tuple(items.values()),
            sources=tuple(dict.fromkeys(filter(None, map(book.source, lines)))),
            stock=(Stock(part.site, part.item, ZERO, part.safety),),
            open_orders=arriving,
            past_orders=tuple(past),
            demand=demand,
            holidays=book.master.holidays,
        )
        return Problem(master, tuple(rules.values()))

    def _needs(self, part: Part) -> tuple[tuple[Demand, ...], tuple[PlacedOrder, ...], bool]:
        """What leaves and what comes by itself; it may be late if only customers take it."""
        starts = self._book.periods.starts
        net = list(self._network.change[part.place])
        for buy in part.buys:
            net[buy.lands] -= buy.quantity
        for period, quantity in part.emergency.items():
            net[period] -= quantity
        may_be_late = min(net) >= 0
        sold = self._network.demand.get(part.place, [ZERO] * len(net))
        demand, arriving = [], []
        for day, moved, due in zip(starts, net, sold, strict=True):
            if needed := round(due - min(moved, ZERO), 9).normalize():
                demand.append(Demand(part.site, part.item, day, needed))
            if moved > 0:
                arriving.append(PlacedOrder(_OWN_NETWORK, *part.place, round(moved, 9), day))
        return tuple(demand), tuple(arriving), may_be_late


def _narrowed(rule: Rule, lines: list[Line]) -> Rule:
    """A term that judges each order by itself needs no other part's lines."""
    conditional = rule.kind == "minimum" and rule.volume_break
    if conditional or rule.kind not in ("minimum", "multiple", "lead_time", "price"):
        return rule
    return replace(rule, lines=tuple(line for line in lines if line in rule.lines))


def _for_line(rule: PriceRule, line: Line) -> PriceRule:
    return replace(
        rule, lines=(line,), origin=replace(rule.origin, key=f"{rule.origin.key} {line}")
    )


def _as_placed(order: Order) -> PlacedOrder:
    return PlacedOrder(*order.line, order.quantity, order.due_date, order.order_date)

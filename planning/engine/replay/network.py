"""Turns a plan into movements of stock, checking production, lanes and alternates on the way."""

import datetime as dt
from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from planning.domain.master import Lane
from planning.domain.plan import ZERO, AlternateUse, Batch, DatedQuantity, Plan, Shipment, Violation
from planning.domain.problem import ApprovedAlternate
from planning.engine.replay.book import TOLERANCE, Book
from planning.engine.replay.dates import DAY
from planning.engine.replay.words import day, figure, term

Place = tuple[str, str]  # an item at a site


class Move(NamedTuple):
    """A batch or a shipment that passed its own checks, with the periods it leaves and lands in."""

    decision: Batch | Shipment
    leaves: int
    lands: int

    @property
    def destination(self) -> Place:
        decision = self.decision
        return decision.item, decision.site if isinstance(decision, Batch) else decision.to_site


class Network:
    """`change` is each period's net movement before demand, which is kept apart in `demand`."""

    def __init__(self, book: Book, plan: Plan) -> None:
        self._book, periods = book, len(book.periods)
        self.change: dict[Place, list[Decimal]] = defaultdict(lambda: [ZERO] * periods)
        self.demand: dict[Place, list[Decimal]] = defaultdict(lambda: [ZERO] * periods)
        self.moves: list[Move] = []
        self.violations: list[Violation] = []
        self.production = self.setup = self.transport = self.emergency = ZERO
        self._made: dict[tuple[str, str, int], Decimal] = defaultdict(Decimal)
        self._load: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
        self._carried: dict[tuple[Lane, int], Decimal] = defaultdict(Decimal)
        self._replaced: dict[tuple[str, str, str, int], Decimal] = defaultdict(Decimal)
        self._approved: dict[int, Decimal] = defaultdict(Decimal)

        self._take_stock_and_orders(plan)
        for batch in plan.production:
            self._make(batch)
        for shipment in plan.shipments:
            self._ship(shipment)
        for bought in plan.emergency:
            self._buy_at_once(bought)
        for use in sorted(plan.substitutions, key=lambda use: use.date):
            self._substitute(use)
        self._check_capacities()

    def _take_stock_and_orders(self, plan: Plan) -> None:
        master, periods = self._book.master, self._book.periods
        for stock in master.stock:
            self.change[stock.item, stock.site][0] += stock.on_hand
        for orders in (master.open_orders, plan.orders):
            for order in orders:
                period = periods.usable(order.due_date)
                if period is not None and order.item in self._book.items:
                    self.change[order.item, order.site][period] += order.quantity
        for demand in master.demand:
            if (period := periods.holding(demand.date)) is not None:
                self.demand[demand.item, demand.site][period] += demand.quantity

    def _fault(self, decision: Batch | Shipment | DatedQuantity | AlternateUse, why: str) -> None:
        self.violations.append(Violation(f"{name_of(self._book, decision)} {why}."))

    def _timing(
        self, decision: Batch | Shipment | DatedQuantity, date: dt.date, days: int
    ) -> tuple[int, int] | None:
        """The periods in which it starts and is usable, or None if it cannot be played at all."""
        leaves = self._book.periods.starting_on.get(date)
        lands = self._book.periods.usable(date + DAY * days)
        if decision.quantity <= 0:
            self._fault(decision, "is not for a positive quantity")
        elif leaves is None:
            self._fault(decision, "is not on the first day of a period of the plan")
        elif lands is None:
            self._fault(decision, "arrives after the last period starts")
        else:
            if self._book.whole(decision.item) and decision.quantity % 1:
                self._fault(decision, "is not for whole units")
            return leaves, lands
        return None

    def _make(self, batch: Batch) -> None:
        item, site, quantity = batch.item, batch.site, batch.quantity
        step = self._book.steps.get((item, site))
        if step is None:
            self._fault(batch, "is not in the production table")
        elif timing := self._timing(batch, batch.start_date, step.lead_time_days):
            leaves, lands = timing
            if (item, site, leaves) not in self._made:
                self.setup += step.setup_cost
            self._made[item, site, leaves] += quantity
            self.production += quantity * step.unit_cost
            if step.resource:
                self._load[step.resource, leaves] += quantity * step.load
            self.change[item, site][lands] += quantity
            for component, each in self._book.components.get(item, {}).items():
                self.change[component, site][leaves] -= quantity * each
            self.moves.append(Move(batch, leaves, lands))

    def _ship(self, shipment: Shipment) -> None:
        item, quantity = shipment.item, shipment.quantity
        lane = self._book.lane(shipment.from_site, shipment.to_site, item)
        if lane is None or item not in self._book.items:
            self._fault(shipment, "has no lane")
        elif timing := self._timing(shipment, shipment.ship_date, lane.lead_time_days):
            leaves, lands = timing
            self.transport += quantity * lane.unit_cost
            if lane.capacity is not None:
                self._carried[lane, leaves] += quantity
            self.change[item, shipment.from_site][leaves] -= quantity
            self.change[item, shipment.to_site][lands] += quantity
            self.moves.append(Move(shipment, leaves, lands))

    def _buy_at_once(self, bought: DatedQuantity) -> None:
        item = self._book.items.get(bought.item)
        if item is None or item.emergency_cost is None or bought.site not in self._book.sites:
            self._fault(bought, "has no emergency source")
        elif timing := self._timing(bought, bought.date, 0):
            self.emergency += bought.quantity * item.emergency_cost
            self.change[bought.item, bought.site][timing[0]] += bought.quantity

    def _substitute(self, use: AlternateUse) -> None:
        period = self._book.periods.starting_on.get(use.date)
        approvals = approvals_for(self._book, use)
        if not approvals:
            self._fault(use, "has no approval that covers it")
            return
        if period is None or use.quantity <= 0:
            self._fault(use, "is not a positive quantity on the first day of a period")
            return
        replaced = self._draw_on(approvals, use)
        key = use.parent, use.component, use.site, period
        self._replaced[key] += replaced
        each = self._book.components.get(use.parent, {}).get(use.component, ZERO)
        needed = self._made.get((use.parent, use.site, period), ZERO) * each
        if self._replaced[key] > needed + TOLERANCE:
            self._fault(use, f"replaces more than the {figure(needed)} that production needs")
        self.change[use.alternate, use.site][period] -= use.quantity
        self.change[use.component, use.site][period] += replaced

    def _draw_on(self, approvals: dict[int, ApprovedAlternate], use: AlternateUse) -> Decimal:
        """Charge the use to its approvals, soonest to expire first; give what it replaces."""
        left, replaced = use.quantity, ZERO
        in_turn = sorted(approvals.items(), key=lambda pair: pair[1].expires or dt.date.max)
        for place, approval in in_turn:
            room = left if approval.most is None else approval.most - self._approved[place]
            taken = min(left, room)
            self._approved[place] += taken
            replaced += taken / approval.quantity
            left -= taken
        last = in_turn[-1][1]
        if left > TOLERANCE:
            over = f"goes {figure(left)} beyond {term(last.origin)}"
            self.violations.append(Violation(f"{name_of(self._book, use)} {over}.", last.origin))
        return replaced + left / last.quantity

    def _check_capacities(self) -> None:
        starts = self._book.periods.starts
        capacity = {row.resource: row.capacity for row in self._book.master.resources}
        limits = [
            (resource, load, capacity.get(resource), period)
            for (resource, period), load in self._load.items()
        ] + [
            (f"the lane from {lane.from_site} to {lane.to_site}", load, lane.capacity, period)
            for (lane, period), load in self._carried.items()
        ]
        self.violations += [
            Violation(
                f"The load of {figure(load)} on {name} on {day(starts[period])} "
                f"exceeds its capacity of {figure(most)}."
            )
            for name, load, most, period in limits
            if most is not None and load > most + TOLERANCE
        ]


def approvals_for(book: Book, use: AlternateUse) -> dict[int, ApprovedAlternate]:
    """The approvals that cover a use, by their place in the problem."""
    return {
        place: approval
        for place, approval in enumerate(book.problem.alternates)
        if (approval.component, approval.alternate) == (use.component, use.alternate)
        and use.parent in approval.parents
        and (not approval.sites or use.site in approval.sites)
        and (approval.expires is None or use.date <= approval.expires)
    }


def name_of(book: Book, decision: Batch | Shipment | DatedQuantity | AlternateUse) -> str:
    item = decision.alternate if isinstance(decision, AlternateUse) else decision.item
    goods = f"{book.units(decision.quantity, item)} of {item}"
    match decision:
        case Batch():
            return f"The batch of {goods} at {decision.site} on {day(decision.start_date)}"
        case Shipment():
            route = f"from {decision.from_site} to {decision.to_site}"
            return f"The shipment of {goods} {route} on {day(decision.ship_date)}"
        case DatedQuantity():
            return f"The emergency buy of {goods} at {decision.site} on {day(decision.date)}"
        case AlternateUse():
            where = f"in {decision.parent} at {decision.site} on {day(decision.date)}"
            return f"The use of {goods} in place of {decision.component} {where}"

"""A CP-SAT model in which every term and limit holds only under a literal of its own.

Stock, production, lanes and alternates are the engine's exact model, built with every member
waived. The members are then put back, each guarded: the engine folds them into its variables'
domains, which makes it fast but leaves nothing to switch off.
"""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from ortools.sat.python import cp_model
from ortools.sat.python.cp_model import IntVar

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    DateRange,
    IntervalRule,
    Line,
    MinimumRule,
    MultipleRule,
    Rule,
)
from planning.domain.master import Lane, ProductionStep, Resource
from planning.domain.plan import ZERO
from planning.domain.problem import ApprovedAlternate, Problem
from planning.engine.cards.offers import Offer, Offers
from planning.engine.cards.trials import counted_in
from planning.engine.diagnosis.members import Kind, Member, closed_days, relaxed, reopen
from planning.engine.exact.flows import keep_the_network
from planning.engine.exact.goals import Consequences
from planning.engine.exact.linear import Linear, Term, negated
from planning.engine.exact.scope import Scope
from planning.engine.exact.variables import Variables
from planning.engine.instance import Instance
from planning.engine.instance.offers import volume_worth_buying
from planning.engine.instance.parts import Place, Swap
from planning.engine.replay.book import Book
from planning.engine.replay.dates import window_of
from planning.engine.replay.purchases import Purchases, history
from planning.engine.replay.windows import WindowReport, by_window, check_window_rule


class _Order(NamedTuple):
    """One way to order on a line in a period: in one tier, with or without its lead time."""

    offer: Offer
    price: Fraction
    step: Fraction
    taken: IntVar
    steps: IntVar

    def size(self, in_money: bool = False) -> Term:
        return self.step * (self.price if in_money else 1), self.steps


class GuardedModel:
    """Demand is not guarded: it has been narrowed before, and it is what must be met."""

    def __init__(self, problem: Problem, members: Sequence[Member]) -> None:
        self._linear = Linear()
        self._model = self._linear.model
        self._holds = {member: self._linear.boolean() for member in members}
        self._literals = {(m.kind, _name(m.subject)): self._holds[m] for m in members}
        self._original = Book(problem)
        self._book = Book(reopen(problem, list(self._original.rules_of)))
        self._placed = Purchases(history(self._original))
        self._instance = Instance(relaxed(problem, dict.fromkeys(members)))
        self._network = Variables(self._linear, self._instance, Scope.everything(self._instance))
        keep_the_network(self._network, Consequences())
        self._orders = {line: list(self._orders_on(line)) for line in list(self._book.rules_of)}
        self._deliver()
        for member, literal in self._holds.items():
            self._guard(member, literal)

    def core(self, held: Sequence[Member], seconds: float) -> list[Member] | None:
        """Some of these members that suffice to leave no plan. None if that was not proven."""
        self._model.clear_objective()  # type: ignore[no-untyped-call]
        self._model.add_assumptions([self._holds[member] for member in held])
        solver = _solver(seconds)
        status = solver.solve(self._model)
        self._model.clear_assumptions()
        if status != cp_model.INFEASIBLE:
            return None
        enough = set(solver.sufficient_assumptions_for_infeasibility())
        return [member for member in held if self._holds[member].index in enough]

    def fewest_to_ease(self, seconds: float) -> list[Member] | None:
        """The fewest members whose slack would give a plan. None if no slack does."""
        self._model.maximize(sum(self._holds.values()))
        solver = _solver(seconds)
        if solver.solve(self._model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return None
        return [member for member, holds in self._holds.items() if not solver.value(holds)]

    def _literal(self, kind: Kind, subject: object) -> IntVar:
        """What is no member always holds."""
        found = self._literals.get((kind, _name(subject)))
        return self._linear.constant(1) if found is None else found

    def _at_most(self, terms: list[Term], limit: Fraction, *when: IntVar) -> None:
        slack = sum(w * self._linear.most(v) for w, v in terms if w > 0) - limit
        if slack > 0:
            guards = [(slack, literal) for literal in when]
            self._linear.at_most([*terms, *guards], limit + slack * len(when))

    def _at_least(self, terms: list[Term], limit: Fraction, *when: IntVar) -> None:
        self._at_most(negated(terms), -limit, *when)

    def _orders_on(self, line: Line) -> Iterator[_Order]:
        closed = {day for _, day in closed_days(self._original, line)}
        node = self._instance.node_of.get(Place(line.item, line.site))
        step = Fraction(1) if node is None else self._instance.nodes[node].step
        wanted = 0.0 if node is None else self._instance.ceilings.node[node, 0]
        most = math.ceil(_largest_order(self._book.rules_of[line], wanted) / step)
        offers = Offers(self._book, line)
        for period in range(len(self._book.periods)):
            if (offer := offers.on(period)) is None:
                continue
            on_time = self._literal(Kind.LEAD_TIME, offer.lead_time)
            at_once = replace(offer, due_date=offer.order_date, lands=period)
            orders = []
            for variant, when in ((offer, on_time), (at_once, ~on_time)):
                for order in self._tiers(variant, step, most) if variant.lands is not None else ():
                    self._model.add_implication(order.taken, when)
                    if offer.order_date in closed:
                        self._model.add_implication(
                            order.taken, ~self._literal(Kind.VALIDITY, line)
                        )
                    orders.append(order)
            self._model.add_at_most_one(order.taken for order in orders)
            yield from orders

    def _tiers(self, offer: Offer, step: Fraction, most: int) -> Iterator[_Order]:
        rule, linear = offer.price, self._linear
        starts = [math.ceil(Fraction(tier.threshold) / step) for tier in rule.tiers]
        for number, (tier, end) in enumerate(zip(rule.tiers, [*starts[1:], most + 1], strict=True)):
            taken, steps = linear.boolean(), linear.integer(max(end - 1, 0))
            order = _Order(offer, Fraction(tier.price), step, taken, steps)
            self._model.add(steps <= linear.most(steps) * taken)
            floor = [] if number else [self._literal(Kind.FIRST_TIER, rule)]
            self._at_least([order.size()], Fraction(tier.threshold), taken, *floor)
            if rule.most is not None:
                ceiling = self._literal(Kind.LAST_TIER, rule)
                self._at_most([order.size()], Fraction(rule.most), ceiling)
            yield order

    def _deliver(self) -> None:
        """The network draws no more from a line than lands on it. A surplus just lies there."""
        for slot, sizes in self._network.orders.items():
            channel = self._instance.channels[slot.channel]
            lands = channel.arrival[slot.period]
            landing = [o.size() for o in self._orders[channel.line] if o.offer.lands == lands]
            self._at_most([*(size.volume() for size in sizes), *negated(landing)], Fraction(0))

    def _on_lines_of(self, rule: Rule) -> list[_Order]:
        return [order for line in dict.fromkeys(rule.lines) for order in self._orders[line]]

    def _under(self, rule: Rule) -> list[_Order]:
        return [o for o in self._on_lines_of(rule) if rule.in_force(o.offer.order_date)]

    def _guard(self, member: Member, holds: IntVar) -> None:
        match member.subject:
            case MinimumRule() as rule:
                self._minimum(rule, holds)
            case MultipleRule(size=size) as rule if size:
                for order in self._under(rule):
                    each = (Fraction(size) / order.step).numerator
                    packs = self._linear.integer(self._linear.most(order.steps) // each)
                    self._model.add(order.steps == each * packs).only_enforce_if(holds)
            case CapRule() | CommitmentRule() as rule:
                self._windows(rule, holds)
            case IntervalRule() as rule:
                self._interval(rule, holds)
            case Resource() | Lane() as row:
                self._capacity(row, holds)
            case ApprovedAlternate() as approval:
                self._approval(approval, holds)

    def _minimum(self, rule: MinimumRule, holds: IntVar) -> None:
        lower = rule.volume_break
        for order in self._under(rule):
            size, unmet = [order.size(rule.in_money)], []
            if lower:
                day, met = order.offer.order_date, self._linear.boolean()
                first = (window_of(day, lower.per, DateRange()) or DateRange()).first
                earlier = [o for o in self._on_lines_of(rule) if first <= o.offer.order_date < day]
                placed = (p for p in self._placed.on_lines_of(rule) if first <= p.order_date < day)
                left = Fraction(lower.volume - sum(purchase.quantity for purchase in placed))
                self._at_least([other.size() for other in earlier], left, met)
                self._at_least(size, Fraction(min(lower.quantity, rule.least)), order.taken, holds)
                unmet = [self._linear.boolean()]
                self._model.add_bool_or(met, *unmet)
            self._at_least(size, Fraction(rule.least), order.taken, holds, *unmet)

    def _windows(self, rule: CapRule | CommitmentRule, holds: IntVar) -> None:
        sizes: dict[DateRange | None, list[Term]] = defaultdict(list)
        for order in self._under(rule):
            sizes[counted_in(rule, order.offer)].append(order.size(rule.in_money))
        if isinstance(rule, CapRule):
            placed = by_window(rule, self._placed)
            for window in filter(None, sizes):
                used = sum(purchase.size(rule.in_money) for purchase in placed.get(window, ()))
                self._at_most(sizes[window], Fraction(max(rule.amount - used, ZERO)), holds)
            return
        check_window_rule(self._book, rule, self._placed, report := WindowReport())
        for use in report.uses:
            if use.binds:
                self._at_least(sizes[use.window], Fraction(use.amount - use.used), holds)

    def _interval(self, rule: IntervalRule, holds: IntVar) -> None:
        ordered: dict[dt.date, IntVar] = defaultdict(self._linear.boolean)
        for order in self._on_lines_of(rule):
            self._model.add_implication(order.taken, ordered[order.offer.order_date])
        placed = {p.order_date for p in self._placed.on_lines_of(rule) if p.dated}
        for first, second in combinations(sorted({*ordered, *placed}), 2):
            free_again = self._book.after(first, rule.duration, rule.lines[0].supplier)
            if second >= free_again or not rule.in_force(second):
                continue
            for one, other in ((first, second), (second, first)):
                if one in ordered:
                    both = [] if other in placed else [~ordered[other]]
                    self._model.add_bool_or(~holds, ~ordered[one], *both)

    def _capacity(self, limit: Resource | Lane, holds: IntVar) -> None:
        loads: dict[int, list[Term]] = defaultdict(list)
        for (number, period), steps in self._network.runs.items():
            activity = self._instance.activities[number]
            row = activity.row
            if isinstance(limit, Lane) and row == replace(limit, capacity=None):
                loads[period].append((activity.step, steps))
            elif isinstance(limit, Resource) and isinstance(row, ProductionStep):
                load = Fraction(row.load) if row.resource == limit.resource else 0
                loads[period].append((activity.step * load, steps))
        for terms in loads.values():
            self._at_most(terms, Fraction(limit.capacity or 0), holds)

    def _approval(self, approval: ApprovedAlternate, holds: IntVar) -> None:
        used: list[Term] = []
        for (number, period), steps in self._network.runs.items():
            activity = self._instance.activities[number]
            if isinstance(activity.row, Swap) and activity.row.approval.origin == approval.origin:
                used.append((activity.step * Fraction(approval.quantity), steps))
                if self._book.periods.starts[period] > (approval.expires or dt.date.max):
                    self._model.add(steps == 0).only_enforce_if(holds)
        if approval.most is not None:
            self._at_most(used, Fraction(approval.most), holds)


def _name(subject: object) -> object:
    """A rule keeps its origin when it is copied to other dates."""
    return getattr(subject, "origin", subject)


def _largest_order(rules: list[Rule], wanted: float) -> float:
    """No order needs to be larger than the greatest need or floor, rounded up to every pack."""
    prices = [tier for rule in rules if rule.kind == "price" for tier in rule.tiers]
    cheapest = min((tier.price for tier in prices if tier.price), default=Decimal(1))
    floors = [r.least / (cheapest if r.in_money else 1) for r in rules if r.kind == "minimum"]
    sizes = [Fraction(rule.size).numerator for rule in rules if rule.kind == "multiple"]
    floors += [tier.threshold for tier in prices]
    return max(wanted, volume_worth_buying(rules), *map(float, floors)) + math.lcm(*sizes) + 1


def _solver(seconds: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds, 0.0)
    solver.parameters.num_workers = 1  # only a single worker gives a core
    solver.parameters.linearization_level = 2
    solver.parameters.catch_sigint_signal = False
    return solver

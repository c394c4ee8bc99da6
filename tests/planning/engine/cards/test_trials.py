from dataclasses import replace
from decimal import Decimal
from unittest import mock

from planning.domain.plan import Order
from planning.domain.problem import SolveOptions
from planning.engine import is_feasible, solve
from planning.engine.cards import explain
from planning.engine.cards.trials import Trials
from planning.engine.replay import replay
from tests.support.brute_force import tiny_mixture
from tests.support.networks import network


def as_order(buy):
    offer = buy.offer
    return Order(*offer.line, offer.order_date, offer.due_date, buy.quantity, buy.unit_price)


def changed(plan, part, drop, add, spared):
    gone = set(map(as_order, drop))
    orders = [order for order in plan.orders if order not in gone]
    orders += [as_order(buy) for buy in add if buy.quantity]
    given_up = {(*part.place, part.book.periods.starts[period]) for period, _ in spared}
    emergency = [one for one in plan.emergency if (one.item, one.site, one.date) not in given_up]
    return replace(plan, orders=tuple(orders), emergency=tuple(emergency))


def trials_made(problem, plan):
    """Each change that the cards try, with the plan that it would give."""
    tried, attempt = [], Trials.attempt

    def recorded(self, part, drop, add, spared=()):
        if trial := attempt(self, part, drop, add, spared):
            tried.append((trial, changed(plan, part, drop, add, spared)))
        return trial

    with mock.patch.object(Trials, "attempt", recorded):
        cards = explain(problem, plan, seconds=0).cards
    assert len(cards) == len(plan.orders) + len(plan.emergency) + len(plan.substitutions)
    assert all(card.sensitivity and card.purpose for card in cards)
    return tried


def check_trials(problem):
    plan = solve(problem, SolveOptions(workers=1, work_limit=3)).plan
    tried, before = trials_made(problem, plan), replay(problem, plan).cost.total
    charged = {r.origin for r in problem.rules if getattr(r, "shortfall_charge", None) is not None}
    for trial, other in tried:
        played, broken = replay(problem, other), {breach.rule.origin for breach in trial.breaches}
        # More regular supply can make an emergency buy needless, and it is held unchanged.
        faults = [fault for fault in played.violations if "into safety stock" not in fault.text]
        assert {fault.origin for fault in faults} == broken - charged, faults
        if not broken & charged:
            assert abs(before - played.cost.total - trial.saving) < Decimal("1e-6")
    return len(tried)


def without_stock(seed):
    problem = network(seed, periods=5, mix=0.4)
    return replace(problem, master=replace(problem.master, stock=()))


def test_every_change_that_a_card_tries_costs_and_breaks_what_the_replay_says():
    problems = [*map(tiny_mixture, range(40)), *(without_stock(seed) for seed in range(3))]
    assert sum(check_trials(one) for one in problems if is_feasible(one)) > 50

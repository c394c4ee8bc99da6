from dataclasses import replace
from decimal import Decimal

import pytest

from planning.domain.plan import Order
from planning.domain.problem import SolveOptions
from planning.engine import solve
from planning.engine.cards import explain
from planning.engine.cards.trials import Trials
from planning.engine.replay import replay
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


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 6])
def test_every_change_that_a_card_tries_costs_and_breaks_what_the_replay_says(seed, monkeypatch):
    problem = network(seed, periods=7, mix=0.4)
    plan = solve(problem, SolveOptions(workers=1)).plan
    tried, attempt = [], Trials.attempt

    def recorded(self, part, drop, add, spared=()):
        trial = attempt(self, part, drop, add, spared)
        tried.append((trial, changed(plan, part, drop, add, spared)))
        return trial

    monkeypatch.setattr(Trials, "attempt", recorded)
    cards = explain(problem, plan, seconds=0).cards
    assert len(cards) == len(plan.orders) + len(plan.emergency) + len(plan.substitutions)
    assert all(card.sensitivity and card.purpose for card in cards)
    assert any(trial for trial, _ in tried)
    before = replay(problem, plan).cost.total
    charged = {r.origin for r in problem.rules if getattr(r, "shortfall_charge", None) is not None}
    for trial, other in tried:
        if trial is None:
            continue
        played, broken = replay(problem, other), {breach.rule.origin for breach in trial.breaches}
        assert {fault.origin for fault in played.violations} == broken - charged
        if not broken & charged:
            assert abs(before - played.cost.total - trial.saving) < Decimal("1e-6")

"""The order of the search: a valid plan first, then better ones and a bound."""

import math
from fractions import Fraction
from operator import call

import numpy as np

from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft
from planning.engine.instance import Instance
from planning.engine.instance.parts import Floats
from planning.engine.search.bound import Bound
from planning.engine.search.incumbent import Incumbent
from planning.engine.search.ledger import Ledger, Score
from planning.engine.search.neighbourhoods import Neighbourhoods
from planning.engine.search.parts import PartPlanner
from planning.engine.search.programme import Answer, Outcome
from planning.engine.search.refutation import parts_cannot_keep_up
from planning.engine.search.relaxation import Relaxation, Sketch
from planning.engine.search.setups import setup_periods
from planning.engine.search.tidying import Tidier

_SLOW_RELAXATION = 15_000  # decisions: beyond this, a just-in-time plan is made meanwhile
_WORTH_PROVING = 200  # decisions: up to this, CP-SAT gets the whole model at the end
_PROOF_WORK = 1.5
_CLOSE_ENOUGH = 1e-4  # a gap too small to search on for
_WORTH_GOING_ON = 5e-4  # of the cost, gained in the latter half of the rounds so far
_WORTH_A_ROUND = 0.02  # of the gap
_CREDITS = 0.5, 0.0, 1.0  # see setup_periods
_PATIENCE = 10  # rounds


class Search:
    def __init__(self, instance: Instance, budget: Budget) -> None:
        self._instance, self._budget = instance, budget
        self._ledger = ledger = Ledger(instance)
        self._tidier, self._parts = Tidier(ledger), PartPlanner(ledger)
        self._best = Incumbent(ledger, budget)
        self._relaxation = Relaxation(ledger)
        self._service = 0.0, 0.0  # the relaxation's backlog at the end, and safety shortfall
        self._optimum: Answer | None = None  # of the relaxation
        self._bound: Bound | None = None

    def run(self, known: list[Draft], *, briefly: bool = False) -> exact.Result:
        budget, best = self._budget, self._best
        for draft in known:
            best.offer(draft)
        if not (first := self.find_any()).draft:
            return first
        if self._optimum:
            self._feed_back_prices_and_setups(self._optimum)
            if briefly:
                return exact.Result(best.draft)
            score = best.score
            budget.map(call, [lambda: self._find_bound(score), self._improve])
        if self._bound and self._instance.decisions <= _SLOW_RELAXATION and budget.seconds_left:
            # With its cuts, the relaxation knows something of lot sizes.
            best.offer(self._realise(self._relaxation.sketch(self._bound.optimum)))
        self._search_neighbourhoods()
        return self._conclude()

    def at_once(self) -> Draft | None:
        """Runs just in time, and each part's best orders for them."""
        self._plan_just_in_time()
        self._improve()
        return self._best.draft if self._best.score.valid else None

    def find_any(self) -> exact.Result:
        budget, best, relaxation = self._budget, self._best, self._relaxation
        is_slow = self._instance.decisions > _SLOW_RELAXATION and not best.score.valid
        budget.map(call, [self._plan_just_in_time, self._relax] if is_slow else [self._relax])
        if self._optimum:
            if relaxation.has_faults(self._optimum) and relaxation.is_infeasible(budget):
                return exact.Result(infeasible=True)
            best.offer(self._realise(relaxation.sketch(self._optimum)))
        if best.draft and not best.score.valid:
            if parts_cannot_keep_up(self._ledger, best.draft, budget):
                return exact.Result(infeasible=True)
            self._search_neighbourhoods(until_valid=True)
        if not best.score.valid and self._is_refuted():
            return exact.Result(infeasible=True)
        return exact.Result(best.draft if best.score.valid else None)

    def _plan_just_in_time(self) -> None:
        floors = np.broadcast_to(self._instance.safety[:, None], self._instance.demand.shape)
        self._best.offer(self._realise(Sketch(Draft.empty(self._instance), floors)))

    def _relax(self) -> None:
        relaxation = self._relaxation
        if service := relaxation.serve_first(self._budget):
            self._service = service
            answer = relaxation.solve(relaxation.costs, self._budget)
            self._optimum = answer if answer.outcome is Outcome.OPTIMAL else None

    def _realise(self, sketch: Sketch) -> Draft:
        draft = self._tidier.make_whole(sketch.draft, sketch.floors)
        return self._tidier.settle(self._parts.first_orders(draft, self._budget))

    def _plan_at(self, costs: Floats) -> None:
        answer = self._relaxation.solve(costs, self._budget)
        if answer.outcome is Outcome.OPTIMAL:
            self._best.offer(self._realise(self._relaxation.sketch(answer)))

    def _feed_back_prices_and_setups(self, optimum: Answer) -> None:
        """The relaxation knows neither what lots really cost nor that a batch has a setup."""
        relaxation, instance, costs = self._relaxation, self._instance, self._relaxation.costs
        keep = self._budget.seconds_left / 2  # for the bound
        assert self._best.draft
        if _has_a_choice_of_supply(instance):
            costs = relaxation.at_prices_paid(self._best.draft)
            if (answer := relaxation.solve(costs, self._budget)).outcome is Outcome.OPTIMAL:
                score = self._best.score
                if self._best.offer(self._realise(relaxation.sketch(answer))).beats(score):
                    optimum = answer
                else:
                    costs = relaxation.costs
        sketch, worth = relaxation.sketch(optimum), optimum.duals_at(relaxation.balance)
        for done, credit in enumerate(_CREDITS if instance.setup_cost.any() else ()):
            if self._budget.seconds_left >= (keep if done else NOISE):
                is_open = setup_periods(self._tidier, sketch, worth, credit)
                self._plan_at(costs + relaxation.setup_charges(sketch.draft.run, is_open))

    def _improve(self) -> None:
        """Plans each part again, more finely."""
        assert self._best.draft
        self._best.offer(self._with_better_orders(self._best.draft))

    def _with_better_orders(self, draft: Draft) -> Draft:
        bought = self._instance.channels_into
        return self._tidier.settle(self._parts.improve(draft, bought, self._budget))

    def _fit_network_to_orders(self) -> None:
        """With the lots as they are, runs move to where the parts are. Then the lots follow."""
        draft, budget = self._best.draft, self._budget
        if not draft or not self._instance.activities or not budget.seconds_left:
            return
        relaxation = Relaxation(self._ledger)
        relaxation.fix_orders(draft.buy)
        if not relaxation.serve_first(budget):
            return
        charges = relaxation.setup_charges(draft.run, draft.run > 0)
        answer = relaxation.solve(relaxation.costs + charges, budget)
        if answer.outcome is Outcome.OPTIMAL:
            sketch = relaxation.sketch(answer)
            whole = self._tidier.settle(self._tidier.make_whole(sketch.draft, sketch.floors))
            self._best.offer(self._with_better_orders(whole))

    def _find_bound(self, score: Score) -> None:
        """No plan that serves at least as well as the one in hand costs less than the bound."""
        relaxation = self._relaxation
        relaxation.hold(score.unserved, score.shortfall)
        optimum = relaxation.solve(relaxation.costs, self._budget)
        if optimum.outcome is Outcome.OPTIMAL:
            self._bound = Bound(relaxation, optimum)
            self._bound.tighten_once(self._budget)
            if self._instance.decisions <= _SLOW_RELAXATION:
                self._tighten(self._bound, score.cost)

    def _tighten(self, bound: Bound, cost: float) -> None:
        """For as long as it pays, leaving half of the time for better plans."""
        budget, gaps = self._budget, [cost - bound.value]
        keep = budget.seconds_left / 2
        for done in budget.rounds():
            if (done and budget.seconds_left < keep) or not bound.tighten(budget):
                return
            gaps.append(cost - bound.value)
            budget.report(f"No plan can cost less than {bound.value:,.2f}.")
            has_stalled = done >= 2 and gaps[-1] > gaps[-3] * (1 - _WORTH_A_ROUND)
            if has_stalled or gaps[-1] < _CLOSE_ENOUGH * abs(cost):
                return

    def _search_neighbourhoods(self, *, until_valid: bool = False) -> None:
        best, history = self._best, []
        if best.draft is None:
            return
        neighbourhoods, fitting_pays = Neighbourhoods(best, self._budget), False
        for done in self._budget.rounds():
            if (until_valid and best.score.valid) or self._gap() < _CLOSE_ENOUGH:
                return
            history.append(score := best.score)
            earlier = history[min(done // 2, max(done - _PATIENCE, 0))]
            if done >= _PATIENCE and not _clearly_beats(score, earlier, _WORTH_GOING_ON):
                return
            is_affordable = until_valid or self._instance.decisions <= _SLOW_RELAXATION
            if is_affordable and (fitting_pays or done % _PATIENCE == 0):
                self._fit_network_to_orders()
                fitting_pays = _clearly_beats(best.score, score, _CLOSE_ENOUGH)
                if until_valid and best.score.valid:
                    return
            neighbourhoods.step(serve_better=not self._serves_best())

    def _serves_best(self) -> bool:
        """Whether the relaxation, which no plan can beat, serves no better."""
        achieved = self._best.score.unserved, self._best.score.shortfall
        return all(a <= b * (1 + 1e-9) + 1e-4 for a, b in zip(achieved, self._service, strict=True))

    def _gap(self) -> float:
        score = self._best.score
        if not self._bound or not self._serves_best():
            return math.inf
        return (score.cost - self._bound.value) / max(abs(score.cost), NOISE)

    def _is_refuted(self) -> bool:
        """With no plan in sight, the exact model gets all the time that is left."""
        if not self._budget.seconds_left:
            return False
        effort = exact.Effort(self._budget.work_left, self._budget.workers)
        result = exact.find_any(self._instance, self._budget, effort)
        if result.draft:
            self._best.offer(self._tidier.settle(result.draft))
        return result.infeasible

    def _conclude(self) -> exact.Result:
        best, budget = self._best, self._budget
        bounds = [Fraction(self._bound.value)] if self._bound else []
        if self._instance.decisions <= _WORTH_PROVING and budget.seconds_left and budget.work_left:
            effort = exact.Effort(_PROOF_WORK, budget.workers)
            proof = exact.optimise(self._instance, budget, effort, hint=best.draft)
            if proof.optimal:
                return proof
            if proof.draft:
                best.offer(proof.draft)
            bounds += [] if proof.bound is None else [proof.bound]
        bound = min(max(bounds), Fraction(best.score.cost)) if bounds else None
        return exact.Result(best.draft, bound=bound)


def _clearly_beats(score: Score, other: Score, margin: float) -> bool:
    return score._replace(cost=score.cost + abs(score.cost) * margin).beats(other)


def _has_a_choice_of_supply(instance: Instance) -> bool:
    """Other than among a part's suppliers, which its own lot sizing settles."""
    supplies = instance.supplies.items()
    return any(len(ways) + (node in instance.channels_into) > 1 for node, ways in supplies)

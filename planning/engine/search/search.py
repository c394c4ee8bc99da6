"""The order of the search: a valid plan first, then better ones and a bound."""

import math
from fractions import Fraction
from operator import call

import numpy as np

from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import NOISE, Draft
from planning.engine.instance import Instance
from planning.engine.instance.parts import Flags, Floats
from planning.engine.search.bound import Bound
from planning.engine.search.incumbent import Incumbent
from planning.engine.search.ledger import Ledger, Score
from planning.engine.search.neighbourhoods import Neighbourhoods
from planning.engine.search.parts import PartPlanner
from planning.engine.search.programme import Answer, Outcome
from planning.engine.search.relaxation import Relaxation, Sketch
from planning.engine.search.setups import setup_periods
from planning.engine.search.tidying import Tidier

_SLOW_RELAXATION = 15_000  # decisions: beyond this, a just-in-time plan is made meanwhile
_WORTH_PROVING = 400  # decisions: up to this, CP-SAT gets the whole model at the end
_PROOF_WORK = 4.0
_CLOSE_ENOUGH = 1e-4  # a gap, or a gain, too small to search on for
_PATIENCE = 12  # rounds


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

    def run(self, known: list[Draft]) -> exact.Result:
        budget, best = self._budget, self._best
        for draft in known:
            best.offer(draft)
        if not (first := self.find_any()).draft:
            return first
        if self._optimum:
            self._choose_setups(self._optimum)
            score = best.score
            budget.map(call, [lambda: self._find_bound(score), self._improve])
        self._search_neighbourhoods()
        return self._conclude()

    def at_once(self) -> Draft | None:
        """Runs just in time, and each part's best orders for them."""
        self._plan_just_in_time()
        self._improve()
        return self._best.draft if self._best.score.valid else None

    def find_any(self) -> exact.Result:
        budget, best, relaxation = self._budget, self._best, self._relaxation
        is_slow = self._instance.decisions > _SLOW_RELAXATION
        budget.map(call, [self._plan_just_in_time, self._relax] if is_slow else [self._relax])
        if self._optimum:
            if relaxation.has_faults(self._optimum) and relaxation.is_infeasible(budget):
                return exact.Result(infeasible=True)
            best.offer(self._realise(relaxation.sketch(self._optimum)))
        if not best.score.valid:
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

    def _choose_setups(self, optimum: Answer) -> None:
        relaxation, instance = self._relaxation, self._instance
        sketch = relaxation.sketch(optimum)
        for credit in (1.0, 0.0, 0.5) if instance.setup_cost.any() else ():
            if not self._budget.seconds_left:
                return
            worth = optimum.duals_at(relaxation.balance)
            is_open = setup_periods(self._tidier, sketch, worth, credit)
            answer = relaxation.solve(
                self._costs_with_setups(sketch.draft.run, is_open), self._budget
            )
            if answer.outcome is Outcome.OPTIMAL:
                self._best.offer(self._realise(relaxation.sketch(answer)))

    def _costs_with_setups(self, run: Floats, is_open: Flags) -> Floats:
        """A period without a setup stays possible, at a price that only a real need will pay."""
        relaxation = self._relaxation
        small_batch = np.maximum(run.mean(axis=1) / 20, self._instance.run_step)
        charge = (self._instance.setup_cost / small_batch)[:, None] * ~is_open
        return relaxation.costs + relaxation.programme.vector((relaxation.run, charge))

    def _improve(self) -> None:
        """Fits the orders to the network and the network to the orders, in turn."""
        best, parts, budget = self._best, self._parts, self._budget
        bought = self._instance.channels_into
        assert best.draft
        best.offer(self._tidier.settle(parts.improve(best.draft, bought, budget)))

    def _find_bound(self, score: Score) -> None:
        """No plan that serves at least as well as the one in hand costs less than the bound."""
        relaxation = self._relaxation
        relaxation.hold(score.unserved, score.shortfall)
        optimum = relaxation.solve(relaxation.costs, self._budget)
        if optimum.outcome is Outcome.OPTIMAL:
            self._bound = Bound(relaxation, optimum)
            self._bound.tighten(score.cost, self._budget)

    def _search_neighbourhoods(self, *, until_valid: bool = False) -> None:
        best, history = self._best, []
        if best.draft is None:
            return
        neighbourhoods = Neighbourhoods(best, self._budget)
        for done in self._budget.rounds():
            if (until_valid and best.score.valid) or self._gap() < _CLOSE_ENOUGH:
                return
            history.append(score := best.score)
            earlier = history[min(done // 2, max(done - _PATIENCE, 0))]
            marked_up = score._replace(cost=score.cost + abs(score.cost) * _CLOSE_ENOUGH)
            if done >= _PATIENCE and not marked_up.beats(earlier):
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
        if self._instance.decisions <= _WORTH_PROVING and budget.seconds_left:
            effort = exact.Effort(_PROOF_WORK, budget.workers)
            proof = exact.optimise(self._instance, budget, effort, hint=best.draft)
            if proof.optimal:
                return proof
            if proof.draft:
                best.offer(proof.draft)
            bounds += [] if proof.bound is None else [proof.bound]
        bound = min(max(bounds), Fraction(best.score.cost)) if bounds else None
        return exact.Result(best.draft, bound=bound)

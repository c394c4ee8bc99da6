"""Builds the model for a scope and solves it, one rank after another."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import wraps
from typing import ParamSpec

from ortools.sat.python import cp_model

from planning.engine.budget import Budget
from planning.engine.draft import Draft
from planning.engine.exact import goals
from planning.engine.exact.flows import keep_the_network
from planning.engine.exact.linear import Goal, Linear, TooLargeError
from planning.engine.exact.scope import Scope
from planning.engine.exact.terms import keep_the_contracts
from planning.engine.exact.variables import Variables
from planning.engine.instance import Instance

P = ParamSpec("P")

_HALF_A_CENT = Fraction(1, 200)
_WORK_ON_TIES = 0.2


@dataclass(frozen=True, slots=True)
class Effort:
    """How hard to try at each rank."""

    work: float  # in CP-SAT's deterministic seconds
    workers: int = 1
    seed: int = 0
    seconds: float = float("inf")  # for all ranks together; ignored under a work limit


@dataclass(frozen=True, slots=True)
class Result:
    draft: Draft | None = None
    infeasible: bool = False  # proven
    optimal: bool = False  # proven, within the scope
    bound: Fraction | None = None  # on the cost of the scope, once the higher ranks are proven


def _if_it_fits(solve: Callable[P, Result]) -> Callable[P, Result]:
    """Numbers too large for CP-SAT prove nothing, and the search can do without it."""

    @wraps(solve)
    def guarded(*args: P.args, **kwargs: P.kwargs) -> Result:
        try:
            return solve(*args, **kwargs)
        except TooLargeError:
            return Result()

    return guarded


@_if_it_fits
def find_any(
    instance: Instance, budget: Budget, effort: Effort, scope: Scope | None = None
) -> Result:
    model = _Model(instance, scope or Scope.everything(instance), budget, effort)
    model.linear.at_most(model.consequences.broken, 0)
    status = model.search(None, effort.work)
    return Result(model.draft(), infeasible=status == cp_model.INFEASIBLE and model.linear.exact)


@_if_it_fits
def optimise(
    instance: Instance, budget: Budget, effort: Effort, hint: Draft | None = None
) -> Result:
    model = _Model(instance, Scope.everything(instance, hint), budget, effort)
    if hint:
        model.adopt_base()
    variables, shortfall = model.variables, model.consequences.safety_shortfall
    proven = model.minimise(model.linear.goal(goals.never_delivered(variables)))
    if shortfall:
        # Safety stock gets what regular supply can give: no more emergency buys than demand needs.
        emergency = model.linear.goal(goals.emergency_cost(variables))
        proven &= model.minimise(emergency, hold=False)
        release = model.hold(emergency)
        proven &= model.minimise(model.linear.goal(shortfall))
        release()
    cheapest = model.minimise(model.cost)
    if model.solver is None:
        return Result(infeasible=model.refuted and model.linear.exact)
    bound = model.bound if proven and model.linear.exact else None
    if bound is None or not cheapest or model.value(model.cost) - bound > _HALF_A_CENT:
        return Result(model.draft(), bound=bound)
    total = model.value(model.cost)
    model.minimise(model.linear.goal(goals.earliness(variables)), work=_WORK_ON_TIES)
    return Result(model.draft(), optimal=True, bound=min(total, model.value(model.cost)))


@_if_it_fits
def improve(
    instance: Instance, scope: Scope, budget: Budget, effort: Effort, *, serve_better: bool
) -> Result:
    """The best that the scope allows, and at no rank worse than its base.

    Without `serve_better`, demand and safety stock are known to be served as well as they can be.
    """
    model = _Model(instance, scope, budget, effort)
    if not model.adopt_base():
        return Result()
    variables, goal = model.variables, model.linear.goal
    proven = model.minimise(goal(goals.missing(variables) + model.consequences.broken))
    late, shortfall = (
        goal(goals.never_delivered(variables)),
        goal(model.consequences.safety_shortfall),
    )
    if serve_better:
        proven &= model.minimise(late)
        release = model.hold(goal(goals.emergency_cost(variables)))
        proven &= model.minimise(shortfall)
        release()
    else:
        model.hold(late)
        model.hold(shortfall)
    proven &= model.minimise(model.cost)
    return Result(model.draft(), optimal=proven)


class _Model:
    def __init__(self, instance: Instance, scope: Scope, budget: Budget, effort: Effort) -> None:
        self._budget, self._effort = budget, effort
        self._deadline = time.monotonic() + effort.seconds
        self.linear = Linear()
        self.variables = Variables(self.linear, instance, scope)
        self.consequences = goals.Consequences()
        keep_the_contracts(self.variables, self.consequences)
        keep_the_network(self.variables, self.consequences)
        self.cost = self.linear.goal(goals.cost(self.variables) + self.consequences.adjustments)
        self.solver: cp_model.CpSolver | None = None  # it holds the latest solution
        self.refuted = False
        self.bound: Fraction | None = None  # of the goal that was last minimised

    def draft(self) -> Draft | None:
        return self.variables.read(self.solver) if self.solver else None

    def value(self, goal: Goal) -> Fraction:
        assert self.solver
        return Fraction(sum(weight * self.solver.value(v) for weight, v in goal.terms))

    def adopt_base(self) -> bool:
        """Works out every variable's value in the base, so that the search starts from it."""
        self.variables.hint_base()
        ranks = self.consequences.broken + self.consequences.safety_shortfall
        self.search(self.linear.goal([*ranks, *self.cost.terms]), self._effort.work, as_hinted=True)
        if self.solver is None:
            self.linear.model.proto.clear_solution_hint()
        return self.solver is not None

    def minimise(self, goal: Goal, *, hold: bool = True, work: float | None = None) -> bool:
        """True if the least value is proven. Later goals may not make it worse."""
        is_cost, self.bound = goal is self.cost, None
        if self.refuted or not (goal.terms or is_cost):
            return not self.refuted
        if self.solver and not is_cost and not self.solver.value(goal.scaled):
            status = cp_model.OPTIMAL
        else:
            status = self.search(goal, work or self._effort.work)
        self.refuted = status == cp_model.INFEASIBLE and self.solver is None
        if hold:
            self.hold(goal)
        return status == cp_model.OPTIMAL

    def hold(self, goal: Goal) -> Callable[[], object]:
        """Keeps the goal at its present value or better, until what is returned is called."""
        if self.solver is None or not goal.terms:
            return bool
        held = self.linear.boolean()
        model = self.linear.model
        model.add(goal.scaled <= self.solver.value(goal.scaled)).only_enforce_if(held)
        model.add_hint(held, 1)
        domain = held.proto.domain
        domain[0] = 1
        return lambda: domain.__setitem__(0, 0)

    def search(
        self, goal: Goal | None, work: float, *, as_hinted: bool = False
    ) -> cp_model.CpSolverStatus:
        model, solver = self.linear.model, self._new_solver(work, as_hinted)
        if not solver.parameters.max_time_in_seconds:
            return cp_model.UNKNOWN
        if goal:
            model.minimize(goal.scaled)
        with self._budget.interruptible(solver.stop_search):
            status = solver.solve(model)
        if status == cp_model.MODEL_INVALID:
            raise TooLargeError
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            self.solver, values = solver, list(solver.response_proto.solution)
            model.proto.clear_solution_hint()
            model.proto.solution_hint.vars.extend(range(len(values)))
            model.proto.solution_hint.values.extend(values)
            if goal and not as_hinted:
                proven = status == cp_model.OPTIMAL
                least = solver.value(goal.scaled) if proven else solver.best_objective_bound
                self.bound = Fraction(least) / goal.scale
        return status

    def _new_solver(self, work: float, as_hinted: bool) -> cp_model.CpSolver:
        solver, effort = cp_model.CpSolver(), self._effort
        seconds = self._budget.seconds_left
        if not self._budget.repeatable:
            seconds = max(0.0, min(seconds, self._deadline - time.monotonic()))
        settings = solver.parameters
        settings.max_time_in_seconds = seconds
        settings.max_deterministic_time = work
        settings.num_workers = 1 if as_hinted or self._budget.repeatable else effort.workers
        settings.random_seed = (self._budget.seed + effort.seed) % 2**31
        settings.fix_variables_to_their_hinted_value = as_hinted
        settings.linearization_level = 2
        if not self.variables.scope.whole:  # a neighbourhood is too brief to repay much presolve
            settings.cp_model_probing_level = settings.symmetry_level = 0
            settings.max_presolve_iterations = 1
        settings.catch_sigint_signal = False
        return solver

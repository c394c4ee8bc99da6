from planning.domain.plan import Plan, Solution, SolveStatus
from planning.domain.problem import Monitor, Problem, SolveOptions
from planning.engine.budget import Budget

_DEFAULTS, _UNWATCHED = SolveOptions(), Monitor()


def solve(
    problem: Problem,
    options: SolveOptions = _DEFAULTS,
    monitor: Monitor = _UNWATCHED,
    *,
    start_from: tuple[Problem, Plan] | None = None,
) -> Solution:
    from planning.engine import exact
    from planning.engine.draft import to_plan
    from planning.engine.instance import Instance
    from planning.engine.instance.numbers import to_decimal

    budget = Budget(options)
    instance = Instance(problem)
    result = budget.supervise(lambda: exact.optimise(instance, budget, exact.Effort(5)), monitor)
    if result.draft is None:
        return Solution(SolveStatus.INFEASIBLE if result.infeasible else SolveStatus.OUT_OF_TIME)
    bound = None if result.bound is None else to_decimal(result.bound)
    return Solution(SolveStatus.SOLVED, to_plan(instance, result.draft), bound, result.optimal)


def is_feasible(problem: Problem, options: SolveOptions = _DEFAULTS) -> bool | None:
    from planning.engine import exact
    from planning.engine.instance import Instance

    result = exact.find_any(Instance(problem), Budget(options), exact.Effort(60))
    return True if result.draft else False if result.infeasible else None

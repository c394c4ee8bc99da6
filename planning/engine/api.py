from planning.domain.plan import Plan, Solution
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
    """The best plan that can be found within the limit.

    With `start_from`, a large problem that differs from the earlier one only in some terms has
    just those parts planned again, and gets no lower bound. Raises BadInputError for a problem
    that makes no sense, such as a circular BOM.
    """
    budget = Budget(options)
    with budget.starting_up():
        from planning.engine.strategy import best_plan
    return budget.supervise(lambda: best_plan(problem, budget, start_from), monitor)


def is_feasible(
    problem: Problem, options: SolveOptions = _DEFAULTS, monitor: Monitor = _UNWATCHED
) -> bool | None:
    """Whether any plan exists. None if neither answer was proven within the limit."""
    budget = Budget(options)
    with budget.starting_up():
        from planning.engine.strategy import any_plan_exists
    return budget.supervise(lambda: any_plan_exists(problem, budget), monitor)


def quick_plan(problem: Problem) -> Plan | None:
    """A repeatable plan without a search: all but optimal for one bought part, in milliseconds.

    None says only that this found no valid plan.
    """
    from planning.engine.strategy import plan_at_once

    return plan_at_once(problem, Budget(SolveOptions(work_limit=0, workers=1)))


def warm_up() -> None:
    """Loads the solvers and the compiled kernels now. It is safe to fork afterwards."""
    from planning.engine.strategy import load_kernels

    load_kernels()

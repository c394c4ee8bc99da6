"""The heavy sensitivity: the whole plan solved again for each term that binds a card."""

from dataclasses import replace
from decimal import Decimal

from planning import engine
from planning.domain.explanation import Card
from planning.domain.plan import Plan, SolveStatus
from planning.domain.problem import Problem, SolveOptions
from planning.engine.cards.easing import eased, rules_with
from planning.engine.cards.orders import WORTH_SAYING
from planning.engine.cards.writing import fate_of
from planning.engine.replay import replay
from planning.engine.replay.book import Book


def sensitivity(problem: Problem, plan: Plan, card: Card, *, seconds: float = 30.0) -> str:
    """What each binding term is worth when production and shipments may change too."""
    book, keys = Book(problem), {binding.origin.key for binding in card.binding}
    changes = (eased(book, rule) for rule in problem.rules if rule.origin.key in keys)
    variants = [
        (change.supposing, replace(problem, rules=rules_with(problem.rules, [change.rule])))
        for change in filter(None, changes)
    ]
    if (others := tuple(a for a in problem.alternates if a.origin.key not in keys)) != tuple(
        problem.alternates
    ):
        variants.insert(0, ("Without the approval", replace(problem, alternates=others)))
    if not variants:
        return f"None of its terms can be eased. {card.sensitivity}"
    options = SolveOptions(time_limit=seconds / len(variants))
    cost = replay(problem, plan).cost.total
    sentences = [
        f"{supposing}, {_result(book, plan, cost, card, variant, options)}."
        for supposing, variant in variants
    ]
    return " ".join([*sentences, "The whole plan was solved again for each."])


def _result(
    book: Book, plan: Plan, cost: Decimal, card: Card, variant: Problem, options: SolveOptions
) -> str:
    solution = engine.solve(variant, options, start_from=(book.problem, plan))
    if solution.status is SolveStatus.INFEASIBLE:
        return "there is no plan"
    if solution.plan is None or (played := replay(variant, solution.plan)).violations:
        return "no plan was found in the time allowed"
    saving = cost - played.cost.total
    which = "the plan" if solution.optimal else "the best plan found"
    if saving <= -WORTH_SAYING and len(variant.alternates) < len(book.problem.alternates):
        return f"{which} costs {book.cents(-saving)} more"
    # A plan that the present terms allow as well owes to the change only what its price falls.
    if not (as_it_stands := replay(book.problem, solution.plan)).violations:
        saving = min(saving, as_it_stands.cost.total - played.cost.total)
    if saving < WORTH_SAYING:
        return f"{which} costs no less"
    this = (
        f"{fate_of(plan.orders[card.index], solution.plan)} and "
        if card.subject == "orders"
        else ""
    )
    return f"{this}{which} costs {book.cents(saving)} less"

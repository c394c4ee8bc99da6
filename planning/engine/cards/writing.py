"""Puts the cards together."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext
from typing import Literal

from contracts.domain.rules import Line
from contracts.domain.wording import counted, listed
from planning.domain.explanation import Card, Explanation
from planning.domain.plan import ZERO, Order, Plan
from planning.domain.problem import Problem
from planning.engine.cards.emergency import Upstream, study_emergency
from planning.engine.cards.orders import Findings, study_order
from planning.engine.cards.part import Part
from planning.engine.cards.pegging import Pegged, Pegging
from planning.engine.cards.ranking import Ranking, rank_terms
from planning.engine.cards.replanning import Replanner
from planning.engine.cards.substitutions import study_substitution
from planning.engine.cards.trials import Trials
from planning.engine.cards.wishes import Situation
from planning.engine.replay.book import Book
from planning.engine.replay.network import Place
from planning.engine.replay.play import PRECISION, Played, play
from planning.engine.replay.words import day, figure


@dataclass(frozen=True, slots=True)
class _Draft:
    subject: Literal["orders", "substitutions", "emergency"]
    index: int
    part: Part
    findings: Findings


def explain(problem: Problem, plan: Plan, *, seconds: float = 2.0) -> Explanation:
    """A card for each order, emergency buy and substitution, and the terms that cost the most.

    The plan must replay clean. `seconds` of CPU bound the planning of parts under eased terms.
    """
    with localcontext(prec=PRECISION):
        book = Book(problem)
        played = play(book, plan)
        if played.replay.violations:
            raise ValueError(f"The plan breaks a rule: {played.replay.violations[0].text}")
        parts = _parts(book, plan, played)
        drafts = list(_drafts(book, plan, played, parts))
        replanner = Replanner(book, plan, played.network)
        ranking = rank_terms(book, parts, _pressure(drafts), replanner, seconds)
        pegged = Pegging(book, plan, played).results()
        cards = tuple(_card(*pair, plan, ranking) for pair in zip(drafts, pegged, strict=True))
    return Explanation(cards, tuple(ranking.costliest))


def _parts(book: Book, plan: Plan, played: Played) -> dict[Place, Part]:
    lines: dict[Place, list[Line]] = defaultdict(list)
    for line in book.rules_of:
        lines[line.item, line.site].append(line)
    places = {*lines, *((bought.item, bought.site) for bought in plan.emergency)}
    for use in plan.substitutions:
        places |= {(use.component, use.site), (use.alternate, use.site)}
    levels = played.stocks.levels
    parts = {p: Part(book, p, lines[p], levels[p]) for p in sorted(places) if p in levels}
    for bought in plan.emergency:
        urgent, period = parts[bought.item, bought.site].emergency, book.periods.usable(bought.date)
        urgent[period or 0] = urgent.get(period or 0, ZERO) + bought.quantity
    return parts


def _drafts(book: Book, plan: Plan, played: Played, parts: dict[Place, Part]) -> Iterator[_Draft]:
    trials, positions = Trials(book, played), {}
    for index, order in sorted(enumerate(plan.orders), key=lambda pair: pair[1].due_date):
        part = parts[order.item, order.site]
        positions[index] = len(part.buys)
        part.take(order)
    for index, order in enumerate(plan.orders):
        part = parts[order.item, order.site]
        yield _Draft("orders", index, part, study_order(Situation(part, positions[index]), trials))
    upstream = Upstream(book, played.network.moves if plan.emergency else [], parts)
    for index, bought in enumerate(plan.emergency):
        part = parts[bought.item, bought.site]
        yield _Draft("emergency", index, part, study_emergency(bought, part, trials, upstream))
    for index, use in enumerate(plan.substitutions):
        findings = study_substitution(use, plan, parts, trials)
        yield _Draft("substitutions", index, parts[use.alternate, use.site], findings)


def _pressure(drafts: list[_Draft]) -> dict[tuple[str, Place], Decimal]:
    pressure: dict[tuple[str, Place], Decimal] = defaultdict(Decimal)
    for draft in drafts:
        for binding in draft.findings.binding:
            key, lines = binding.origin.key, draft.part.lines
            if lines and draft.subject != "substitutions":
                pressure[key, draft.part.place] += draft.findings.pressure.get(key, ZERO)
    return pressure


def _card(draft: _Draft, pegged: Pegged, plan: Plan, ranking: Ranking) -> Card:
    found = draft.findings
    order = plan.orders[draft.index] if draft.subject == "orders" else None
    saving = found.saving or _replanned(draft, order, ranking)
    return Card(
        *(draft.subject, draft.index, found.decision, found.binding, pegged.largest),
        sensitivity=f"{saving} {found.margin}".strip(),
        condition=found.condition,
        purpose=_purpose(draft.part, pegged),
    )


def _replanned(draft: _Draft, order: Order | None, ranking: Ranking) -> str:
    keys = ((binding.origin.key, draft.part.place) for binding in draft.findings.binding)
    tried = [ranking.tried[key] for key in keys if key in ranking.tried]
    if not tried:
        return ""
    change, result = max(tried, key=lambda pair: pair[1].saving)
    this = f"{fate_of(order, result.plan)} and " if order else ""
    return (
        f"{change.supposing}, {this}the plan costs {draft.part.book.cents(result.saving)} less, "
        f"with all orders of {draft.part.item} planned again and nothing else."
    )


def fate_of(order: Order, plan: Plan) -> str:
    """What becomes of an order in another plan."""
    on_line = [other for other in plan.orders if other.line == order.line]
    same = [o for o in on_line if o.order_date == order.order_date]
    same = same or [o for o in on_line if o.due_date == order.due_date]
    if not same:
        return "this order is replaced" if on_line else "this order is not placed"
    then, changes = same[0], []
    if then.quantity != order.quantity:
        verb = "falls" if then.quantity < order.quantity else "rises"
        changes.append(f"{verb} to {figure(then.quantity)}")
    if then.order_date != order.order_date:
        changes.append(f"moves to {day(then.order_date)}")
    if not changes and then.unit_price < order.unit_price:
        changes.append("gets a lower price")
    return f"this order {listed(changes) or 'stays as it is'}"


def _purpose(part: Part, pegged: Pegged) -> str:
    sentences = []
    if pegged.demands == 1:
        (only,) = pegged.largest
        what = f"{part.book.units(only.quantity, only.item)} of {only.item}"
        sentences.append(f"It serves demand for {what} at {only.site} on {day(only.date)}.")
    elif pegged.first and pegged.last:
        when = f"from {day(pegged.first)} to" if pegged.first < pegged.last else "on"
        sentences.append(
            f"It serves {counted(pegged.demands, 'demand')} due {when} {day(pegged.last)}."
        )
    elif pegged.kept + pegged.left_over == 0:
        sentences.append("It goes into safety stock further down the chain.")
    if pegged.kept:
        sentences.append(f"It adds {part.units(pegged.kept)} to safety stock.")
    if pegged.left_over:
        sentences.append(f"It leaves {part.units(pegged.left_over)} unused when the plan ends.")
    return " ".join(sentences)

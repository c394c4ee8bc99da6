"""The card of a substitution: the approval that allows it, and why the original is not used."""

from collections.abc import Mapping
from decimal import Decimal

from contracts.domain.wording import money
from planning.domain.plan import ZERO, AlternateUse, Plan
from planning.domain.problem import ApprovedAlternate
from planning.engine.cards.offers import round_up
from planning.engine.cards.orders import Findings
from planning.engine.cards.part import Part
from planning.engine.cards.phrases import Bindings, consequence, to_blame
from planning.engine.cards.trials import Trials
from planning.engine.cards.wishes import placing
from planning.engine.replay.network import Place, approvals_for
from planning.engine.replay.words import day, figure


def study_substitution(
    use: AlternateUse, plan: Plan, parts: Mapping[Place, Part], trials: Trials
) -> Findings:
    original, instead = parts[use.component, use.site], parts[use.alternate, use.site]
    book, found = original.book, Bindings()
    approval = next(iter(approvals_for(book, use).values()))
    found.add(approval.origin, _allowance(approval, plan, instead))
    replaced = use.quantity / approval.quantity
    period = book.periods.starting_on[use.date]
    paid = next((buy for buy in reversed(instead.buys) if buy.lands <= period), None)
    margins = [f"It comes from stock of {use.alternate} that the plan does not order here."]
    if paid:
        each, spend = money(paid.unit_price, book.currency), use.quantity * paid.unit_price
        margins = [f"At {each}, the price of its last delivery, it costs {book.cents(spend)}."]
        found.add(paid.offer.price.origin, f"puts the {use.alternate} at {book.cents(spend)}")
    margins += _why_not(original, period, replaced, trials, found)
    decision = (
        f"Use {instead.units(use.quantity)} of {use.alternate} in place of "
        f"{original.units(replaced)} of {use.component} in {use.parent} "
        f"at {use.site} on {day(use.date)}."
    )
    return Findings(decision, found.all(), "", " ".join(margins), {}, approval.origin.note)


def _allowance(approval: ApprovedAlternate, plan: Plan, instead: Part) -> str:
    effect = "allows it" + (f" until {day(approval.expires)}" if approval.expires else "")
    if approval.most is None:
        return effect
    uses = (
        use.quantity
        for use in plan.substitutions
        if (use.component, use.alternate) == (approval.component, approval.alternate)
        and use.parent in approval.parents
    )
    used = figure(sum(uses, ZERO))
    return f"{effect}, for up to {instead.units(approval.most)}, of which the plan uses {used}"


def _why_not(
    original: Part, period: int, quantity: Decimal, trials: Trials, found: Bindings
) -> list[str]:
    book, item, sentences = original.book, original.item, []
    for line in original.lines:
        offer, seller = original.offers[line].last_for(period), book.seller(line.supplier)
        if offer is None:
            if first := original.offers[line].soonest:
                soonest = f"cannot deliver {item} before {day(first.due_date)}"
                found.add(first.lead_time.origin, f"means that {seller} {soonest}")
            continue
        drop, add = placing(original, offer, round_up(quantity, offer.step))
        each = add[0].unit_price
        found.add(offer.price.origin, f"would put the {item} at {book.cents(quantity * each)}")
        sentences.append(
            f"The {item} that it replaces would cost {book.cents(quantity * each)} from "
            f"{seller}, before minimums, order costs and holding."
        )
        trial = trials.attempt(original, drop, add)
        for breach in to_blame(trial.breaches if trial else ()):
            blocked = f"keeps {seller} from supplying {figure(quantity)} of {item}"
            found.add(breach.rule.origin, blocked + consequence(original, breach))
    return sentences

"""A conflict and its remedies, as a buyer would say them."""

from collections.abc import Sequence
from decimal import Decimal

from contracts.domain.rules import (
    CapRule,
    CommitmentRule,
    IntervalRule,
    LeadTimeRule,
    Line,
    MinimumRule,
    MultipleRule,
    Origin,
    PriceRule,
)
from contracts.domain.wording import FIELD_NAMES, describe, listed, per_window
from planning.domain.explanation import ConflictMember
from planning.domain.master import Demand, Lane, Resource
from planning.domain.plan import ZERO
from planning.domain.problem import ApprovedAlternate
from planning.engine.diagnosis.members import Kind, Member, closed_days, in_days
from planning.engine.diagnosis.slack import Slack
from planning.engine.replay.book import Book
from planning.engine.replay.purchases import Purchases, history
from planning.engine.replay.windows import WindowReport, amount_text, check_window_rule
from planning.engine.replay.words import day, during, figure, sentence, term

_MOST_NAMED = 5


def origin_of(book: Book, member: Member) -> Origin | None:
    if isinstance(member.subject, Line):
        return closed_days(book, member.subject)[0][0].origin
    origin: Origin | None = getattr(member.subject, "origin", None)
    return origin


def as_value(book: Book, member: Member) -> ConflictMember:
    subject, origin = member.subject, origin_of(book, member)
    lines = [subject] if isinstance(subject, Line) else getattr(subject, "lines", ())
    items = [row.item for row in (*lines, *member.demand)]
    if isinstance(subject, ApprovedAlternate):
        items = [subject.component, subject.alternate]
    elif isinstance(subject, Lane) and subject.item:
        items = [subject.item]
    return ConflictMember(
        field=origin.field if origin else member.kind.name.lower(),
        text=sentence(name(book, member)),
        evidence=origin.evidence if origin else (),
        origin=origin,
        supplier=lines[0].supplier if lines else "",
        items=tuple(dict.fromkeys(items)),
    )


def name(book: Book, member: Member) -> str:
    """A member in mid-sentence, with where it is written."""
    origin, period = origin_of(book, member), book.master.settings.period
    cited = _whose(book, member) + (f" ({origin.citation})" if origin and origin.citation else "")
    match member.subject:
        case Resource(resource=resource, capacity=capacity):
            return f"the capacity of {figure(capacity)} a {period} on {resource}"
        case Lane(capacity=Decimal() as capacity) as lane:
            return f"the capacity of {figure(capacity)} a {period} on {_lane(lane)}"
        case PriceRule() as rule if member.kind is Kind.FIRST_TIER:
            least = book.units(rule.tiers[0].threshold, rule.lines[0].item)
            return f"the smallest priced quantity of {least}{cited}"
        case PriceRule(most=Decimal() as most) as rule:
            return f"the largest priced quantity of {book.units(most, rule.lines[0].item)}{cited}"
        case Line() as line:
            seller = book.seller(line.supplier)
            return f"the lack of terms from {seller} for orders {_closed(book, line)}{cited}"
        case ApprovedAlternate() as approval:
            return f"{term(approval.origin)} {_limits(book, approval)}{cited}"
    return f"{term(origin)}{cited}" if origin else _demand(book, member.demand)


def _whose(book: Book, member: Member) -> str:
    """Where the case has several suppliers or parts, which of them a term is about."""
    lines = getattr(member.subject, "lines", ())
    items = list(dict.fromkeys(line.item for line in lines))
    several_items = len({row.item for row in book.master.sources}) > len(items)
    several_suppliers = len({row.supplier for row in book.master.sources}) > 1
    for_items = f" for {listed(items, 2)}" if lines and several_items else ""
    seller = f" from {book.seller(lines[0].supplier)}" if lines and several_suppliers else ""
    return for_items + seller


def _lane(lane: Lane) -> str:
    return f"the lane from {lane.from_site} to {lane.to_site}"


def _closed(book: Book, line: Line) -> str:
    starts, closed = book.periods.starts, sorted({date for _, date in closed_days(book, line)})
    if closed == starts[: len(closed)] and len(closed) < len(starts):
        return f"before {day(starts[len(closed)])}"
    if closed == starts[-len(closed) :]:
        return f"from {day(closed[0])}"
    return f"on {listed([day(date) for date in closed])}"


def _limits(book: Book, approval: ApprovedAlternate) -> str:
    most = "" if approval.most is None else f" for {book.units(approval.most, approval.alternate)}"
    return f"only{most}" + (f" until {day(approval.expires)}" if approval.expires else "")


def _demand(book: Book, rows: Sequence[Demand]) -> str:
    items, sites = sorted({row.item for row in rows}), sorted({row.site for row in rows})
    dates = sorted({row.date for row in rows})
    total = sum((row.quantity for row in rows), ZERO)
    what = f"{book.units(total, items[0])} of {items[0]}" if len(items) == 1 else listed(items)
    where = listed(sites) if len(sites) <= 3 else f"{len(sites):,} sites"
    return f"the demand for {what} at {where} {'by' if len(dates) > 1 else 'on'} {day(dates[-1])}"


def summary(book: Book, conflict: Sequence[Member]) -> str:
    goals = [m for m in conflict if m.kind in (Kind.DEMAND, Kind.COMMITMENT)]
    limits = [member for member in conflict if member not in goals]
    wanted = listed([name(book, goal) for goal in goals], _MOST_NAMED)
    cannot = "cannot be met" if len(goals) == 1 else "cannot all be met"
    if clash := _floor_above_ceiling(book, limits):
        main = f"{clash}, so {wanted} {cannot}"
    elif limits:
        under = listed([name(book, limit) for limit in limits], _MOST_NAMED)
        main = f"{wanted} {cannot} under {under}"
    else:
        main = f"{wanted} {cannot} on any contract terms: {_no_way(book, goals)}"
    notes = (note for member in conflict for note in _notes(book, member, len(limits) == 1))
    return " ".join(map(sentence, [main, *dict.fromkeys(notes)]))


def _floor_above_ceiling(book: Book, limits: Sequence[Member]) -> str:
    if len(limits) != 2:
        return ""
    for low, high in (limits, reversed(limits)):
        floor, ceiling = _bound(low, below=True), _bound(high, below=False)
        if floor and ceiling and floor[1] == ceiling[1] and floor[0] > ceiling[0]:
            return f"{name(book, low)} exceeds {name(book, high)}"
    return ""


def _bound(member: Member, *, below: bool) -> tuple[Decimal, bool] | None:
    """The least or the most that one order may be, and whether that is in money."""
    match member.subject:
        case MinimumRule() as rule if below:
            return rule.least, rule.in_money
        case MultipleRule() as rule if below:
            return rule.size, False
        case PriceRule() as rule if below and member.kind is Kind.FIRST_TIER:
            return rule.tiers[0].threshold, False
        case PriceRule(most=Decimal() as most) if not below and member.kind is Kind.LAST_TIER:
            return most, False
        case CapRule() as rule if not below:
            return rule.amount, rule.in_money
    return None


def _no_way(book: Book, goals: Sequence[Member]) -> str:
    if not any(goal.demand for goal in goals):
        return "there is no day in that window on which an order can be placed"
    if book.master.production or book.master.lanes:
        return "stock is too low, and no more can be made or shipped in time"
    return "stock and open orders are too low, and no supplier has terms for more"


def _notes(book: Book, member: Member, alone: bool) -> list[str]:
    rule, notes = member.subject, []
    if isinstance(rule, LeadTimeRule) and alone:
        first = next(filter(rule.in_force, book.periods.starts))
        due = book.after(first, rule.duration, rule.lines[0].supplier)
        part = f" of {rule.lines[0].item}" if len({line.item for line in rule.lines}) == 1 else ""
        notes.append(f"an order{part} placed on {day(first)} arrives on {day(due)}")
    if isinstance(rule, CapRule):
        check_window_rule(book, rule, Purchases(history(book)), report := WindowReport())
        taken = [f"{amount_text(book, rule, u.used)} {during(u.window)}" for u in report.uses]
        if taken:
            notes.append(f"open and past orders already take {listed(taken)}")
    if (origin := origin_of(book, member)) and origin.merged:
        notes.append(
            f"the documents disagree on the {FIELD_NAMES[origin.field]}, and the strictest "
            "value was taken: another may be the one that holds"
        )
    return notes


def remedy(book: Book, slack: Slack) -> str:
    """A change as the subject of a sentence: "raising the cap by 20, to 100 a month"."""
    member, before, after = slack
    subject, origin = member.subject, origin_of(book, member)
    what = f"the {FIELD_NAMES[origin.field]}{_whose(book, member)}" if origin else ""
    if before is None or after is None:
        return _waiver(book, member, what)
    in_money = getattr(subject, "in_money", False)
    by, to = (book.cents(n) if in_money else figure(n) for n in (abs(after - before), after))
    verb = "raising" if after > before else "lowering"
    match subject:
        case LeadTimeRule() | IntervalRule():
            return f"cutting {what} to {describe(in_days(subject.duration, after))}"
        case PriceRule():
            return f"extending {what} to orders of {to}"
        case CapRule() | CommitmentRule():
            to += f" {per_window(subject.per)}"
        case Resource() | Lane():
            on = subject.resource if isinstance(subject, Resource) else _lane(subject)
            what, to = f"the capacity of {on}", f"{to} a {book.master.settings.period}"
    if member.demand:
        demand = _demand(book, member.demand)
        return f"cutting {demand} to {to}" if after else f"dropping {demand}"
    return f"{verb} {what} by {by}, to {to},"


def _waiver(book: Book, member: Member, what: str) -> str:
    match member.subject:
        case Line() as line:
            seller = book.seller(line.supplier)
            return f"extending the terms of {seller} to orders {_closed(book, line)}"
        case ApprovedAlternate() as approval:
            return f"lifting the limits on the approval of {approval.alternate}"
    return f"waiving {what or name(book, member)}"

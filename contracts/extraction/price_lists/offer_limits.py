"""An offer's limits, once its rows and columns have been held against each other."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Quantity
from contracts.extraction.price_lists import vocabulary
from contracts.extraction.price_lists.columns import Column
from contracts.extraction.price_lists.context import Context, Said
from contracts.extraction.price_lists.findings import Finding, quoted
from contracts.extraction.price_lists.groups import Group
from contracts.extraction.price_lists.limits import LIMIT_ROLES, Spot, read_limits
from contracts.extraction.price_lists.offers import Offer
from contracts.extraction.price_lists.price_cells import read_sum
from contracts.extraction.price_lists.vocabulary import Role


def limit_findings(offer: Offer, group: Group, context: Context) -> list[Finding]:
    unit = next((Said(each.value.unit, each.span) for each in offer.bases if each.value.unit), None)
    found: dict[tuple[object, ...], Finding] = {}
    for column in (column for role in LIMIT_ROLES for column in _current(group.all(role))):
        cells = {row[column.place].text: row[column.place] for row in reversed(offer.rows)}
        for cell in reversed([cell for cell in cells.values() if cell.text]):
            spot = Spot(cell, column, group, context, unit)
            for finding in read_limits(spot):
                checked = _checked(finding, spot, offer, list(found.values()))
                found.setdefault((checked.field, checked.value), checked)
    findings = _with_least_minimum(list(found.values()), offer, group)
    return [*_with_one_lead_time(findings), *_timed_prices(offer, group)]


def _with_one_lead_time(found: list[Finding]) -> list[Finding]:
    """Where a part's tiers each take their own time, none of the times is simply the part's."""
    times = [each for each in found if each.field is Field.LEAD_TIME and not each.doubt]
    if len(times) < 2:
        return found
    tied = times[-1]._replace(
        spans=tuple(dict.fromkeys(span for each in reversed(times) for span in each.spans)),
        doubt=Doubt.TIED,
        reason="The list gives the part more than one lead time.",
        alternatives=tuple(each.value for each in times[:-1] if each.value),
    )
    return [*(each for each in found if each not in times), tied]


def _current(columns: Sequence[Column]) -> Sequence[Column]:
    return [each for each in columns if vocabulary.NEWER.match(each.heading.words)] or columns


def _checked(finding: Finding, spot: Spot, offer: Offer, earlier: Sequence[Finding]) -> Finding:
    column, size = spot.column, _count(finding)
    if column.heading.puzzling:
        return finding.doubted(f"The heading {quoted(column.label)} may scale the figure.")
    if (
        finding.field is Field.MOQ
        and Role.PERIOD in offer.cells
        and "order" not in column.heading.words
        and "moq" not in column.heading.words
    ):
        reason = "This minimum seems to be for the whole period, not for one order."
        return Finding(Field.COMMITMENT, None, finding.spans, Doubt.UNCLEAR, reason)
    if column.role is not Role.PACK or not size:
        return finding
    if spot.unit and spot.unit.value in vocabulary.CONTAINERS:
        return finding.doubted(
            f"It is sold by the {spot.unit.value}, so this may count what one holds."
        )
    minimums = (each.value for each in earlier if each.field is Field.MOQ)
    counted = (each for each in minimums if isinstance(each, Quantity) and not each.currency)
    if any(each.amount % size for each in counted if each.unit not in vocabulary.CONTAINERS):
        return finding.doubted("The MOQ is no multiple of the pack, so packs may be broken.")
    return finding


def _count(finding: Finding) -> Decimal | None:
    value = finding.value
    return value.amount if isinstance(value, Quantity) and not value.currency else None


def _with_least_minimum(found: list[Finding], offer: Offer, group: Group) -> list[Finding]:
    """Where each tier has an MOQ of its own, the part can be had from the least of them."""
    minimums = [
        each for each in found if each.field is Field.MOQ and _count(each) and not each.doubt
    ]
    if len(minimums) < 2 or len(group.all(Role.MOQ)) > 1:
        return found
    prices = {tuple(row[each.place].text for each in group.all(Role.PRICE)) for row in offer.rows}
    larger = sorted(minimums, key=lambda each: _count(each) or 0)[1:]
    return found if len(prices) < len(minimums) else [each for each in found if each not in larger]


def _timed_prices(offer: Offer, group: Group) -> Iterator[Finding]:
    timed = {
        column.cells[0].span: column.heading.lead_time
        for column in group.all(Role.PRICE)
        if column.heading.lead_time and any(read_sum(row[column.place].text) for row in offer.rows)
    }
    if timed:
        first, *others = timed.values()
        reason = "Each lead time has its own price, so one must be chosen."
        yield Finding(Field.LEAD_TIME, first, tuple(timed), Doubt.UNCLEAR, reason, tuple(others))

"""What amends what, each document's rank, and the order dates over which it is in force."""

import re
from collections import defaultdict
from datetime import date

from dateutil.relativedelta import relativedelta

from contracts.domain.rules import DateRange
from contracts.domain.terms import DocumentKind, Fact
from contracts.domain.values import TimeUnit
from contracts.extraction.dates import find_dates
from contracts.extraction.tokens import tokenize
from contracts.verification.claims import DAY, REQUIRED, UNDATED, Paper, Rank
from contracts.verification.context import sentence_span
from contracts.verification.labels import refers_to
from contracts.verification.names import squashed, words_of
from contracts.verification.notices import endings

_RANKS = {
    DocumentKind.ADDENDUM: Rank.ADDENDUM,
    DocumentKind.AGREEMENT: Rank.AGREEMENT,
    DocumentKind.AWARDED_TENDER: Rank.AGREEMENT,
    DocumentKind.EXHIBIT: Rank.LIST,  # until an agreement, or a signature, lends it more
    DocumentKind.PRICE_LIST: Rank.LIST,
    DocumentKind.QUOTE: Rank.LIST,
    DocumentKind.POLICY: Rank.POLICY,
}
_CONTRACTS = (DocumentKind.AGREEMENT, DocumentKind.AWARDED_TENDER)
_EXTENDS = re.compile(r"\b(?:exten[ds]|renew|prolong)", re.I)
_ABOUT_ITSELF = re.compile(r"\bthis\s+(?:\w+\s+)?(?:addendum|amendment|letter)", re.I)
_ABOUT_THE_AGREEMENT = re.compile(
    r"\b(?:agreement|contract)\b[^.]{0,50}\b(?:expir|terminat|end|continu|remain)", re.I
)
_ENDING_TITLE = re.compile(r"terminat|cancell?ation|non.?renewal", re.I)
_OPENING = 600  # characters in which an addendum says what it amends


def trace(papers: list[Paper]) -> None:
    """Give each paper its parent, its rank and its dates."""
    by_supplier: dict[str, list[Paper]] = defaultdict(list)
    for paper in papers:
        paper.rank, paper.dates = _own_rank(paper), _own_dates(paper)
        paper.expiry = paper.profile.ends.evidence if paper.profile.ends else ()
        if paper.supplier:
            by_supplier[paper.supplier].append(paper)
    for family in by_supplier.values():
        _trace_family(family)


def _trace_family(papers: list[Paper]) -> None:
    notices = [paper for paper in papers if _is_a_notice(paper)]
    contracts = [paper for paper in papers if paper.kind in _CONTRACTS and paper not in notices]
    contracts = list(filter(sets_supply_terms, contracts)) or contracts
    addenda = [paper for paper in papers if paper.kind is DocumentKind.ADDENDUM]
    for addendum in sorted(addenda, key=lambda paper: paper.dates.first):
        addendum.parent = _parent(addendum, contracts)
        if addendum.parent and addendum.signed and _resets_the_term(addendum, addendum.parent):
            parent = addendum.parent
            parent.dates = parent.dates._replace(last=addendum.dates.last)
            parent.expiry = addendum.expiry
            parent.rests_on.add(addendum.sha256)
    for notice in notices:
        _obey_notice(notice, _parent(notice, contracts))
    for addendum in addenda:
        _inherit(addendum)
    for exhibit in filter(_is_exhibit, papers):
        label = exhibit.profile.exhibit
        referring = [paper for paper in contracts + addenda if label and refers_to(paper, label)]
        exhibit.parent = _parent(exhibit, referring or contracts)
        if exhibit.parent and exhibit.dates.first <= exhibit.parent.dates.first:
            exhibit.rank = exhibit.parent.rank
        _inherit(exhibit)


def sets_supply_terms(paper: Paper) -> bool:
    return any(term.field in REQUIRED for term in paper.reading.terms)


def _is_a_notice(paper: Paper) -> bool:
    letter = paper.kind in (DocumentKind.EMAIL, DocumentKind.OTHER)
    return letter or bool(_ENDING_TITLE.search(paper.profile.title))


def _obey_notice(notice: Paper, contract: Paper | None) -> None:
    """A notice older than the agreement was about an earlier one."""
    if (
        contract is None
        or contract.corrected
        or UNDATED < notice.dates.first <= contract.dates.first
    ):
        return
    for day, evidence in endings(notice):
        last = day or term_holding(contract, notice.dates.first).last
        if contract.dates.first < last < contract.dates.last:
            contract.dates, contract.expiry = contract.dates._replace(last=last), (evidence,)
            contract.rests_on.add(notice.sha256)


def _is_exhibit(paper: Paper) -> bool:
    labelled_list = paper.kind is DocumentKind.PRICE_LIST and bool(paper.profile.exhibit)
    return paper.kind is DocumentKind.EXHIBIT or labelled_list


def _own_rank(paper: Paper) -> Rank:
    """An agreement binds unless it is seen to be unsigned; an addendum only if seen signed."""
    signed = paper.profile.signed.value if paper.profile.signed else None
    if paper.kind is DocumentKind.AGREEMENT and signed is False:
        return Rank.INFORMAL
    if paper.kind is DocumentKind.ADDENDUM and not signed:
        return Rank.INFORMAL
    if paper.kind in (DocumentKind.EXHIBIT, DocumentKind.OTHER) and signed:
        return Rank.AGREEMENT
    return _RANKS.get(paper.kind, Rank.INFORMAL)


def _own_dates(paper: Paper) -> DateRange:
    profile, mail = paper.profile, paper.reading.document.mail
    first = profile.starts.value if profile.starts else (mail and mail.sent) or UNDATED
    return DateRange(first, profile.ends.value if profile.ends and not profile.renews else date.max)


def _parent(child: Paper, contracts: list[Paper]) -> Paper | None:
    """The one that it names by date, that has its parts and was in force; then by title."""
    if len(contracts) < 2:
        return next(iter(contracts), None)
    opening = child.reading.document.text[:_OPENING]
    amends = child.profile.amends.value if child.profile.amends else opening
    cited = _dates_in(f"{amends}\n{opening}") - {child.dates.first.timetuple()[:3]}
    words = set(words_of(amends))

    parts = _parts_of(child)

    def likeness(contract: Paper) -> tuple[bool, bool, bool, bool, bool, float, date]:
        title = set(words_of(contract.profile.title))
        in_time = child.dates.first == UNDATED or contract.dates.first <= child.dates.first
        shared = len(title & words) / max(1, len(title))
        named = contract.dates.first.timetuple()[:3] in cited
        theirs = _parts_of(contract)
        covers = not (parts and theirs and parts.isdisjoint(theirs))
        running = child.dates.first <= contract.dates.last
        return contract.signed, named, covers, in_time, running, shared, contract.dates.first

    return max(contracts, key=likeness)


def _parts_of(paper: Paper) -> set[str]:
    in_terms = (part for term in paper.reading.terms for part in term.scope.parts)
    return set(map(squashed, (*in_terms, *(fact.value for fact in paper.profile.parts))))


def _dates_in(text: str) -> set[tuple[int | None, int, int | None]]:
    return {(found.year, found.month, found.day) for found in find_dates(tokenize(text))}


def _resets_the_term(addendum: Paper, parent: Paper) -> bool:
    """Whether its end date is the agreement's new one, and not merely its own."""
    if addendum.profile.ends is None:
        return False
    words = words_around(addendum, addendum.profile.ends)
    if _EXTENDS.search(words) and addendum.dates.last > parent.dates.last:
        return True
    return bool(_ABOUT_THE_AGREEMENT.search(words)) and not _ABOUT_ITSELF.search(words)


def words_around(paper: Paper, fact: Fact[date] | Fact[bool]) -> str:
    document = paper.reading.document
    return " ".join(document.quote(sentence_span(document, e.span)) for e in fact.evidence)


def _inherit(child: Paper) -> None:
    parent = child.parent
    if parent is None:
        return
    child.rests_on |= {parent.sha256, *parent.rests_on}
    first = max(child.dates.first, parent.dates.first) if _takes_start(child) else child.dates.first
    child.dates = child.dates._replace(first=first)
    if first <= parent.dates.last < child.dates.last and not child.profile.ends:
        child.dates, child.expiry = DateRange(first, parent.dates.last), parent.expiry


def _takes_start(child: Paper) -> bool:
    return child.dates.first == UNDATED or _is_exhibit(child)


def term_holding(paper: Paper, day: date) -> DateRange:
    """The agreement's term, or the renewal of it, that holds the day."""
    root = paper.root
    ends, renews = root.profile.ends, root.profile.renews
    if ends is None or renews is None or renews.value.amount < 1:
        return root.dates
    length = int(renews.value.amount)
    steps = {
        TimeUnit.MONTH: relativedelta(months=length),
        TimeUnit.WEEK: relativedelta(weeks=length),
    }
    step = steps.get(renews.value.unit, relativedelta(days=length))
    term = DateRange(root.dates.first, ends.value)
    while term.last < day:
        term = DateRange(term.last + DAY, term.last + DAY + step - DAY)
    return term

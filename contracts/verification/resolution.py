"""Readings, master data and answers in; what holds on every line, and what is still open, out."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from contracts.domain.catalog import Catalog
from contracts.domain.questions import Answer, GatePolicy
from contracts.domain.rules import DateRange, Line
from contracts.domain.standing import RepairStep
from contracts.domain.terms import Reading, Term
from contracts.verification.answers import Ledger
from contracts.verification.claims import Claim, Paper
from contracts.verification.conversion import Converter
from contracts.verification.findings import Cause, Finding, Sighting, Stretch
from contracts.verification.inquiries import ClaimsByItem, Inquiry, fold
from contracts.verification.lineage import trace
from contracts.verification.linking import Lines, Linker, with_currencies
from contracts.verification.merge import Calendar
from contracts.verification.names import Directory
from contracts.verification.papers import read_papers
from contracts.verification.precedence import Bench
from contracts.verification.references import follow_references, with_tiers_joined
from contracts.verification.rewording import with_edits
from contracts.verification.supersession import with_cuts
from contracts.verification.timeline import stretches


@dataclass(frozen=True, slots=True)
class Setting:
    """Everything but the documents."""

    catalog: Catalog
    calendar: Calendar
    orderable: frozenset[Line]
    counted: frozenset[Line] = frozenset()  # not to be ordered, but terms reach them all the same
    answers: tuple[Answer, ...] = ()
    policy: GatePolicy = GatePolicy()


@dataclass(frozen=True, slots=True)
class Resolution:
    setting: Setting
    directory: Directory
    papers: list[Paper]
    claims: ClaimsByItem  # what the documents say, before any answer
    unknown_rows: list[Claim]
    stretches: list[Stretch]
    inquiries: list[Inquiry]
    ledger: Ledger
    repairs: list[RepairStep]
    hints: tuple[tuple[str, Term], ...] = ()  # by supplier: words that may state a missing term


def resolve(readings: Sequence[Reading], setting: Setting) -> Resolution:
    directory, lines = Directory(setting.catalog), Lines(setting.orderable | setting.counted)
    ledger = Ledger(setting.answers, setting.policy, lines)
    links = ledger.links()
    papers = read_papers(readings, directory, links, ledger.corrections())
    trace(papers)
    linked = Linker(papers, directory, lines, links, setting.policy.least_confidence).link()
    claims = with_tiers_joined(with_currencies(with_edits(linked.claims), links))
    claims, repairs = follow_references(with_cuts(claims, linked.covers), linked.covers)
    documents = _by_item(claims)
    unsold = {line for claim in claims for line in claim.lines if not line.site}
    timelines = _Timelines(Lines(setting.orderable | setting.counted | unsold), setting)

    def inquire() -> list[Inquiry]:
        found = timelines.under(_by_item([*ledger.applied(claims), *ledger.set_claims()]))
        strays = map(_stray, ledger.applied(linked.strays))
        inquiries = fold([*_in_horizon(found, setting), *strays], documents)
        return [replace(inquiry, key=ledger.key_for(inquiry)) for inquiry in inquiries]

    # One answer can bring the next question to light, so answers are taken in waves.
    inquiries = inquire()
    for take_others in (ledger.take_unasked, ledger.take_unmet, None):
        while ledger.take(inquiries):
            inquiries = inquire()
        if take_others and take_others(documents):
            inquiries = inquire()
    ledger.close(inquiries)
    return Resolution(
        setting,
        directory,
        papers,
        documents,
        linked.others,
        timelines.latest,
        inquiries,
        ledger,
        repairs,
    )


class _Timelines:
    """Decides an item again only if its claims have changed."""

    def __init__(self, lines: Lines, setting: Setting) -> None:
        self._lines = lines
        self._bench = Bench(Converter(setting.catalog), setting.calendar, setting.policy)
        self._known: dict[tuple[str, str], tuple[Sequence[Claim], list[Stretch]]] = {}
        self.latest: list[Stretch] = []

    def under(self, claims: ClaimsByItem) -> list[Stretch]:
        self.latest = []
        for supplier, sold in self._lines.of.items():
            for item, lines in sold.items():
                own, known = claims.get((supplier, item), []), self._known.get((supplier, item))
                if known is None or known[0] != own:
                    known = self._known[supplier, item] = own, stretches(lines, own, self._bench)
                self.latest += known[1]
        return self.latest


def _by_item(claims: list[Claim]) -> ClaimsByItem:
    found: dict[tuple[str, str], list[Claim]] = defaultdict(list)
    for claim in claims:
        for pair in sorted({(line.supplier, line.item) for line in claim.lines}):
            found[pair].append(claim)
    return dict(found)


def _in_horizon(found: list[Stretch], setting: Setting) -> Iterator[Sighting]:
    for stretch in found:
        if stretch.findings and any(map(stretch.dates.holds, setting.calendar.order_days)):
            lines = tuple(line for line in stretch.lines if line in setting.orderable)
            if lines:
                yield from (Sighting(finding, lines, stretch.dates) for finding in stretch.findings)


def _stray(claim: Claim) -> Sighting:
    finding = Finding(Cause.UNLINKED, claim.field, False, (claim,))
    return Sighting(finding, tuple(claim.lines), DateRange())

"""The last layer: a clause's findings, with their scope, dates and conditions, as terms."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from contracts.domain.terms import Doubt, Profile, Scope, Term
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Field, Substitution
from contracts.extraction.prose.cautions import with_cautions
from contracts.extraction.prose.charges import read_charges
from contracts.extraction.prose.conditions import (
    is_optional,
    rider_on,
    volume_to_reach,
    with_conditions,
)
from contracts.extraction.prose.delivery_terms import read_delivery_terms
from contracts.extraction.prose.findings import IMPLIED, Finding, Role, excerpt
from contracts.extraction.prose.periods import Period, period_in
from contracts.extraction.prose.prices import read_prices
from contracts.extraction.prose.references import read_references
from contracts.extraction.prose.replacements import read_replacement
from contracts.extraction.prose.scopes import Mention, mentions_in, mentions_in_heading
from contracts.extraction.prose.stretches import stretches
from contracts.extraction.prose.substitutions import read_substitutions
from contracts.extraction.prose.timing import read_timing
from contracts.extraction.prose.volumes import read_no_minimum, read_volumes
from contracts.extraction.prose.weighing import is_seconded, second_opinion, seems_qualified
from contracts.extraction.sentences import Sentence

_WHOLE_SENTENCE = (Field.INCOTERM, Field.SUBSTITUTION, Field.PENALTY, Field.REBATE)
_DATES_A_NEIGHBOUR = ("article? anaphor", "since")
_DATED_HEADING = ("since|until|for|in ~1 date", "date price")
_ANNOUNCES = "'following|'below ~3 'apply|'applies|'is|'are ~2 to|for|at"
_LONG_SENTENCE = 60
_HEDGE = 0.05
_UNSECONDED = 0.2
_MOST_RIDERS = 4
_LONGEST_AS_WRITTEN = 200


def findings_in(sentence: Sentence) -> list[Finding]:
    if sentence.word(len(sentence) - 1) == "?":
        return []
    found = _in_figures(sentence, {})
    if settled := second_opinion(sentence, found):
        found = _in_figures(sentence, settled)
    if not any(finding.field is Field.MOQ for finding in found):
        found += read_no_minimum(sentence)
    found += read_delivery_terms(sentence)
    found += read_substitutions(sentence)
    found += read_charges(sentence)
    found += read_references(sentence, {finding.field for finding in found})
    return found or list(read_replacement(sentence))


def _in_figures(sentence: Sentence, settled: Mapping[int, Role]) -> list[Finding]:
    """The rules give each measure its role, but for those whose role is `settled`."""
    found = list(read_timing(sentence, settled))
    timed = {finding.index for finding in found}
    found += (finding for finding in read_volumes(sentence, settled) if finding.index not in timed)
    found += read_prices(sentence, {finding.index for finding in found}, settled)
    return found


def announced(profile: Profile, sentences: Sequence[Sentence]) -> list[Mention]:
    """What "The following applies to Part 7 only" names for the clauses after it."""
    places = [place.value for place in profile.places]
    return [
        mention
        for sentence in sentences
        if sentence.has("part site code")
        and sentence.says(_ANNOUNCES)
        and not sentence.has("measure")
        for mention in mentions_in_heading(sentence, places, titled=False)
    ]


def read_clause(
    document: DocumentText, profile: Profile, sentences: Sequence[Sentence], carried: list[Mention]
) -> list[Term]:
    """A part that one sentence names stays in force for the rest of its clause."""
    found = [(sentence, findings_in(sentence)) for sentence in sentences]
    regular = {
        f.field for sentence, own in found for f in own if f.value and not is_optional(sentence, f)
    }
    terms: list[Term] = []
    for position, (sentence, findings) in enumerate(found):
        names_ahead = sentence.has("here anaphor") or not sentence.has_verb
        if findings or (names_ahead and sentence.has("part site code")):
            later = found[position + 1 : position + 1 + _MOST_RIDERS]
            riders = [other for other, own in later if not any(each.value for each in own)]
            kept = [f for f in findings if f.field not in regular or not is_optional(sentence, f)]
            statement = _Statement(document, profile, sentence, kept, carried, riders)
            terms += statement.terms()
            carried = statement.carried_on() or carried
    return terms


class _Statement:
    """One sentence and its findings."""

    def __init__(
        self,
        document: DocumentText,
        profile: Profile,
        sentence: Sentence,
        findings: list[Finding],
        carried: list[Mention],
        riders: list[Sentence],
    ) -> None:
        self.document, self.sentence, self.findings = document, sentence, findings
        self.carried, self.riders = carried, riders
        self.today = profile.starts.value if profile.starts else None
        self.places = [place.value for place in profile.places]
        values = [finding.index for finding in findings if finding.field not in _WHOLE_SENTENCE]
        self.stretches = stretches(sentence, values, "part site code date")
        self.mentions = mentions_in(sentence, self.stretches, self.places)
        self.understood = {i for finding in findings for i in (finding.index, *finding.uses)}
        self.volumes = {
            finding: found
            for finding in findings
            if finding.field is Field.MOQ
            and (found := volume_to_reach(sentence, self._stretch(finding), self.understood))
        }
        self.understood |= {index for index, _ in self.volumes.values()}

    def carried_on(self) -> list[Mention]:
        listed = not self.sentence.has_verb and bool(self.findings)
        return [] if listed else [mention for mention in self.mentions if mention.coded]

    def terms(self) -> Iterator[Term]:
        for finding in self.findings:
            term, reached = self._term(finding), self.volumes.get(finding)
            yield replace(term, after_volume=reached[1]) if reached else term

    def _stretch(self, finding: Finding) -> range:
        return self.stretches.get(finding.index, range(len(self.sentence)))

    def _term(self, found: Finding) -> Term:
        sentence = self.sentence
        period, dated_by = self._period(found)
        rider = rider_on(found.field, self.riders)
        finding = self._qualified(found, period, rider)
        parts, places = self._scope(finding, is_place=False), self._scope(finding, is_place=True)
        words = finding.words or sentence.phrases[finding.index].span
        whole = sentence.span_of(0, len(sentence))
        elsewhere = (name for name in (*parts, *places) if not whole.holds(name))
        spans = [words, whole, *(other.span for other in (dated_by, rider) if other), *elsewhere]
        return Term(
            finding.field,
            finding.value,
            tuple(map(self.document.evidence, dict.fromkeys(spans))),
            as_written=self._printed(words)[:_LONGEST_AS_WRITTEN],
            scope=Scope(parts=self._names(parts), places=self._names(places)),
            starts=period.starts,
            ends=period.ends,
            season=period.season,
            section=sentence.clause.number,
            amending=sentence.has("amend")
            or (sentence.says("move ~6 to") and not sentence.has("if")),
            confidence=self._confidence(finding),
            doubt=finding.doubt,
            reason=finding.reason,
            alternatives=finding.alternatives,
            refers_to=finding.refers_to,
            on_supplier=finding.on_supplier,
        )

    def _qualified(self, finding: Finding, period: Period, rider: Sentence | None) -> Finding:
        finding = with_conditions(self.sentence, finding, self._stretch(finding), self.understood)
        finding = with_cautions(self.sentence, finding)
        if period.unclear:
            finding = finding.doubted(Doubt.UNCLEAR, "has a date that cannot be read")
        if self._stands_alone(finding, period) and seems_qualified(self.sentence, finding.index):
            finding = finding.doubted(Doubt.CARVE_OUT, "seems to rest on a condition or a formula")
        if rider:
            words = excerpt(rider, rider.own, len(rider))
            finding = finding.doubted(Doubt.CARVE_OUT, f"is qualified by {words}")
        if self.sentence.clause.quoted:
            finding = finding.doubted(Doubt.UNCLEAR, "stands in an earlier message that is quoted")
        return finding

    def _stands_alone(self, finding: Finding, period: Period) -> bool:
        """No dates, volume to reach or rival value accounts for whatever qualifies it."""
        rivals = sum(each.field is finding.field for each in self.findings) > 1
        return not (period or rivals or finding in self.volumes)

    def _confidence(self, finding: Finding) -> float:
        hedged = self.sentence.at(finding.index - 1, "approximately")
        hedges = hedged + (len(self.sentence) > _LONG_SENTENCE)
        less = _HEDGE * hedges + _UNSECONDED * (not is_seconded(self.sentence, finding))
        floor = min(finding.confidence, IMPLIED - _HEDGE)
        return round(max(finding.confidence - less, floor), 2)

    def _printed(self, span: Span) -> str:
        return " ".join(self.document.quote(span).split())

    def _names(self, spans: Sequence[Span]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._printed, spans)))

    def _scope(self, finding: Finding, *, is_place: bool) -> list[Span]:
        if finding.field is Field.INCOTERM and is_place:
            return []
        alternate = finding.value.alternate if isinstance(finding.value, Substitution) else None
        for mentions in self._nearest_first(finding):
            names = [name for each in mentions if each.is_place == is_place for name in each.names]
            if names := [name for name in names if self._printed(name) != alternate]:
                return self._its_own(finding, names)
        return []

    def _its_own(self, finding: Finding, names: list[Span]) -> list[Span]:
        """As in "for Parts 11 and 12 it is 900 and 150 units respectively"."""
        values = [each.index for each in self.findings if each.field is finding.field]
        in_turn = len(names) == len(values) and self.sentence.says("'respectively")
        return [names[values.index(finding.index)]] if in_turn else names

    def _nearest_first(self, finding: Finding) -> Iterator[list[Mention]]:
        """Its own words, then those that open the sentence, the clause and the section."""
        own, stretch = self.sentence.own, self._stretch(finding)
        valued = finding.value is not None and finding.field not in _WHOLE_SENTENCE
        reach = self.sentence.limb_at(finding.index).stop if valued else 0
        mentions = [mention for mention in self.mentions if mention.coded or mention.at < reach]
        rivals = {f.index for f in self.findings if f.field is finding.field} - {finding.index}
        yield [m for m in mentions if m.at in stretch and m.at >= own]
        for value in sorted(self.stretches, reverse=True):
            if value < finding.index:
                fronted = (m for m in mentions if m.at < value or value not in rivals)
                yield [m for m in fronted if m.at in self.stretches[value]]
        if not rivals:
            yield [m for m in mentions if m.at > max(self.stretches, default=0)]
        yield [m for m in mentions if m.at < own]
        yield self.carried
        for heading in self.sentence.captions:
            yield mentions_in_heading(heading, self.places)

    def _period(self, finding: Finding) -> tuple[Period, Sentence | None]:
        """Its dates, and the other sentence that gives them if its own does not."""
        sentence = self.sentence
        if finding.field in _WHOLE_SENTENCE:
            return Period(), None
        if own := period_in(sentence, self._stretch(finding), self.today):
            return own, None
        opening = period_in(sentence, range(min(self.stretches)), self.today)
        if opening and not opening.season:
            return opening, None
        riders = [other for other in self.riders if other.reads(0, *_DATES_A_NEIGHBOUR)]
        headings = [h for h in sentence.captions if h.has("date") and h.says(*_DATED_HEADING)]
        for other in (*riders, *headings):
            period = period_in(other, range(len(other)), self.today)
            if period and not period.unclear and not other.has("agreement elsewhere"):
                return period, other
        return Period(), None

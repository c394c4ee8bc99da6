"""The last layer: a clause's findings, with their scope, dates and conditions, as terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from contracts.domain.terms import Doubt, Profile, Scope, Term
from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Field, Substitution
from contracts.extraction.prose.charges import read_charges
from contracts.extraction.prose.conditions import rider_on, volume_to_reach, with_conditions
from contracts.extraction.prose.delivery_terms import read_delivery_terms
from contracts.extraction.prose.findings import Finding, excerpt
from contracts.extraction.prose.periods import Period, period_in
from contracts.extraction.prose.prices import read_prices
from contracts.extraction.prose.references import read_references
from contracts.extraction.prose.scopes import Mention, mentions_in, mentions_in_heading
from contracts.extraction.prose.stretches import stretches
from contracts.extraction.prose.substitutions import read_substitutions
from contracts.extraction.prose.timing import read_timing
from contracts.extraction.prose.volumes import read_no_minimum, read_volumes
from contracts.extraction.sentences import Sentence

_UNCONDITIONAL = (Field.INCOTERM, Field.SUBSTITUTION, Field.PENALTY, Field.REBATE)
_LONG_SENTENCE = 60
_HEDGE = 0.05


def findings_in(sentence: Sentence) -> list[Finding]:
    if sentence.word(len(sentence) - 1) == "?":
        return []
    found = list(read_timing(sentence))
    timed = {finding.index for finding in found}
    found += (finding for finding in read_volumes(sentence) if finding.index not in timed)
    found += read_prices(sentence, {finding.index for finding in found})
    if not any(finding.field is Field.MOQ for finding in found):
        found += read_no_minimum(sentence)
    found += read_delivery_terms(sentence)
    found += read_substitutions(sentence)
    found += read_charges(sentence)
    found += read_references(sentence, {finding.field for finding in found})
    return found


@dataclass(frozen=True)
class ClauseReader:
    document: DocumentText
    profile: Profile

    def terms(self, sentences: Sequence[Sentence]) -> list[Term]:
        """The terms of one clause."""
        found = [findings_in(sentence) for sentence in sentences]
        terms: list[Term] = []
        carried: list[Mention] = []
        for position, (sentence, findings) in enumerate(zip(sentences, found, strict=True)):
            riders = (
                [
                    later
                    for later, own in zip(
                        sentences[position + 1 :], found[position + 1 :], strict=True
                    )
                    if not any(f.value for f in own)
                ]
                if findings
                else []
            )
            terms += (
                _Statement(self, sentence, findings, carried, riders).terms() if findings else ()
            )
            if len(sentences) > 1 and (
                findings or sentence.has("here anaphor") or not sentence.has_verb
            ):
                carried = [
                    m
                    for m in mentions_in(sentence, (), self.places)
                    if m.names and sentence.at(m.index, "part site code")
                ] or carried
        return terms

    @property
    def places(self) -> list[str]:
        return [place.value for place in self.profile.places]


class _Statement:
    """One sentence that gave findings."""

    def __init__(
        self,
        reader: ClauseReader,
        sentence: Sentence,
        findings: list[Finding],
        carried: list[Mention],
        riders: list[Sentence],
    ) -> None:
        self.reader, self.sentence, self.findings = reader, sentence, findings
        self.carried, self.riders = carried, riders
        self.values = [f.index for f in findings if f.field not in _UNCONDITIONAL]
        self.stretches = stretches(sentence, self.values, "part site code date")
        self.mentions = mentions_in(sentence, self.values, reader.places)
        self.understood = {i for finding in findings for i in (finding.index, *finding.uses)}

    def terms(self) -> Iterator[Term]:
        volumes = {
            f.index: volume_to_reach(self.sentence, f, self._stretch(f), self.understood)
            for f in self.findings
        }
        self.understood |= {found[0] for found in volumes.values() if found}
        for finding in self.findings:
            volume = volumes[finding.index] if finding.field is Field.MOQ else None
            term = self._term(finding)
            yield replace(term, after_volume=volume[1]) if volume else term

    def _stretch(self, finding: Finding) -> range:
        return self.stretches.get(finding.index, range(len(self.sentence)))

    def _term(self, finding: Finding) -> Term:
        sentence, document = self.sentence, self.reader.document
        finding = with_conditions(sentence, finding, self._stretch(finding), self.understood)
        period, dated_by = self._period(finding)
        if period.unclear and finding.field not in _UNCONDITIONAL:
            finding = finding.doubted(
                Doubt.UNCLEAR, "is tied to a date in a way that cannot be read"
            )
        if rider := rider_on(finding.field, self.riders):
            finding = finding.doubted(
                Doubt.CARVE_OUT, f"is qualified by {excerpt(rider, rider.own, len(rider))}"
            )
        if sentence.clause.quoted:
            finding = finding.doubted(
                Doubt.UNCLEAR, "stands in an earlier message that this one quotes"
            )
        parts, places = self._scope(finding, is_place=False), self._scope(finding, is_place=True)
        words = finding.words or sentence.phrases[finding.index].span
        context = [sentence.span_of(0, len(sentence)), *dated_by, *([rider.span] if rider else [])]
        spans = [
            words,
            *context,
            *(name for name in (*parts, *places) if not context[0].holds(name)),
        ]
        hedges = sentence.at(finding.index - 1, "approximately") + (len(sentence) > _LONG_SENTENCE)
        return Term(
            finding.field,
            finding.value,
            tuple(map(document.evidence, dict.fromkeys(spans))),
            as_written=self._printed(words)[:200],
            scope=Scope(parts=self._names(parts), places=self._names(places)),
            starts=period.starts,
            ends=period.ends,
            season=period.season,
            section=sentence.clause.number,
            amending=sentence.has("amend")
            or (sentence.has("move") and sentence.has("to") and not sentence.has("if")),
            confidence=round(
                max(finding.confidence - _HEDGE * hedges, min(finding.confidence, 0.6)), 2
            ),
            doubt=finding.doubt,
            reason=finding.reason,
            alternatives=finding.alternatives,
            refers_to=finding.refers_to,
            on_supplier=finding.on_supplier,
        )

    def _printed(self, span: Span) -> str:
        return " ".join(self.reader.document.quote(span).split())

    def _names(self, spans: Sequence[Span]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self._printed, spans)))

    def _scope(self, finding: Finding, is_place: bool) -> list[Span]:
        """From its own words; else from those that open the sentence, the clause or the section."""
        if finding.field is Field.INCOTERM and is_place:
            return []
        alternate = finding.value.alternate if isinstance(finding.value, Substitution) else None
        for mentions in self._candidates(finding):
            names = [
                name
                for m in mentions
                if m.is_place == is_place
                for name in m.names
                if self._printed(name) != alternate
            ]
            if names:
                return names
        return []

    def _candidates(self, finding: Finding) -> Iterator[list[Mention]]:
        stretch, sentence = self._stretch(finding), self.sentence
        mentions = [
            m
            for m in self.mentions
            if finding.value
            or (finding.index in self.values and sentence.at(finding.index, "measure"))
            or sentence.at(m.index, "part site code")
        ]
        if finding.field in _UNCONDITIONAL:
            mentions = [m for m in mentions if sentence.at(m.index, "part site code")]
        yield [m for m in mentions if m.index in stretch and m.index >= sentence.own]
        for value in sorted(self.stretches, reverse=True):
            if value < finding.index:
                other_field = all(
                    f.field is not finding.field for f in self.findings if f.index == value
                )
                yield [
                    m
                    for m in mentions
                    if m.index in self.stretches[value] and (m.index < value or other_field)
                ]
        if sum(f.field is finding.field for f in self.findings) == 1:
            yield [
                m
                for m in mentions
                if m.index >= stretch.stop and m.index > max(self.values, default=0)
            ]
        yield [m for m in mentions if m.index < sentence.own]
        yield self.carried
        for heading in sentence.captions:
            yield mentions_in_heading(heading, self.reader.places)

    def _period(self, finding: Finding) -> tuple[Period, list[Span]]:
        sentence, starts = self.sentence, self.reader.profile.starts
        today = starts.value if starts else None
        if finding.field in _UNCONDITIONAL:
            return Period(), []
        if own := period_in(sentence, self._stretch(finding), today):
            return own, []
        opening = period_in(sentence, range(min(self.values)), today)
        if opening and not opening.season:
            return opening, []
        others = [
            rider
            for rider in self.riders
            if rider.at(rider.skip(0, "article") - 1, "anaphor")
            or rider.at(0, "anaphor")
            or rider.at(1, "anaphor")
            or rider.at(0, "since")
        ]
        for other in (*others, *sentence.captions):
            period = period_in(other, range(len(other)), today)
            if period and not period.unclear and not other.has("agreement price_list elsewhere"):
                return period, [other.span]
        return Period(), []

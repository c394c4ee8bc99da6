"""Runs the grounding checks on one term at a time."""

import re
from collections.abc import Sequence

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import DocumentText, Evidence, Span
from contracts.domain.values import Duration, Incoterm, Price, Quantity, Substitution, Value, Volume
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.verification.faults import Fault
from contracts.verification.grounding import cells, figures, roles, scope
from contracts.verification.grounding.surroundings import Spot, Surroundings

_FORMAT_DIGITS = re.compile(r"[0#?.,]")


class Grounding:
    def __init__(self, document: DocumentText) -> None:
        self.document = document
        self.around = Surroundings(document)

    def fault(self, term: Term) -> Fault | None:
        """A term that is already in doubt needs only true quotes."""
        name = FIELD_NAMES[term.field]
        if not term.evidence or not all(map(self._is_true, term.evidence)):
            return Fault(
                Doubt.UNGROUNDED, f"The words quoted for the {name} are not in the document."
            )
        if term.value is None or term.doubt not in (None, Doubt.TIED):
            return None
        if doubtful := self._doubtful_word(term):
            return Fault(
                Doubt.DOUBTFUL_SCAN, f'The scan may have misread "{doubtful}" in the {name}.'
            )
        spot = self.around.spot_at(term.evidence[0].start) if term.reader == "table" else None
        quotes = [self._words(evidence) for evidence in term.evidence]
        for value in (term.value, *term.alternatives):
            if not self._stands(value, term, quotes, spot):
                return Fault(
                    Doubt.UNGROUNDED,
                    f"The quoted words do not give {describe(value)} as the {name}.",
                )
        if not (cells.fits_column(term, spot, self.around) if spot else self._plays_role(term)):
            return Fault(Doubt.UNGROUNDED, f"The quoted figure is something other than the {name}.")
        if (term.starts or term.ends or term.season) and not scope.dates_stand(term, quotes):
            return Fault(Doubt.MISSCOPED, f"The quoted words do not give the dates of the {name}.")
        if stray := (
            cells.stray_name(term, spot, self.document) if spot else self._stray_name(term)
        ):
            return Fault(
                Doubt.MISSCOPED, f'The {name} and the words around it disagree on "{stray}".'
            )
        return None

    def _is_true(self, evidence: Evidence) -> bool:
        text = self.document.text
        inside = 0 <= evidence.start < evidence.end <= len(text)
        ours = evidence.sha256 == self.document.sha256
        return inside and ours and text[evidence.start : evidence.end] == evidence.quote

    def _words(self, evidence: Evidence) -> str:
        """A cell's formula and number format speak for it too."""
        spot = self.around.spot_at(evidence.start) if self.around.has_formats else None
        if spot and (spot.cell.formula or spot.cell.number_format):
            sign = _FORMAT_DIGITS.sub("", spot.cell.number_format)
            return f"{evidence.quote} {spot.cell.formula} {sign}".strip()
        return self.around.words(evidence.span) if "\n" in evidence.quote else evidence.quote

    def _doubtful_word(self, term: Term) -> str:
        for span in self.document.doubtful:
            word = self.document.quote(span)
            cited = term.evidence if any(map(str.isdigit, word)) else term.evidence[:1]
            if any(span.overlaps(evidence.span) for evidence in cited):
                return word
        return ""

    def _stands(self, value: Value, term: Term, quotes: Sequence[str], spot: Spot | None) -> bool:
        around = quotes if spot else [*quotes, *self.around.setting(term.evidence[0].span)]
        if term.after_volume and not any(
            figures.volume_stands(term.after_volume, words, around) for words in around
        ):
            return False
        stating = quotes if term.doubt is Doubt.TIED else quotes[:1]
        if spot is None and isinstance(value, Quantity | Volume) and term.doubt is None:
            stating = [quotes[0] + self.around.noun_after(term.evidence[0].span)]
        match value:
            case Quantity():
                return any(figures.quantity_stands(value, quote, around) for quote in stating)
            case Duration():
                return any(figures.duration_stands(value, quote, around) for quote in stating)
            case Volume():
                return any(figures.volume_stands(value, quote, around) for quote in stating)
            case Price():
                sums = quotes if spot or len(value.tiers) > 1 else stating
                return figures.price_stands(value, sums, around)
            case Incoterm():
                return roles.names_incoterm(value, quotes[0])
            case Substitution():
                return roles.words_the_rule(value, " ".join(around))
            case _:
                return False

    def _plays_role(self, term: Term) -> bool:
        span = term.evidence[0].span
        before = self.around.words(Span(self.around.sentence(span).start, span.start))
        context = [
            *(e.quote for e in term.evidence),
            *map(self.around.words, self.around.context(span)),
        ]
        superseded = roles.is_superseded(before, term.evidence[0].quote)
        return not superseded and roles.plays_role(term.field, before, " ".join(context))

    def _stray_name(self, term: Term) -> str | None:
        span = term.evidence[0].span
        context = self.around.context(span)
        context += [e.span for e in term.evidence[1:] if e.end <= span.start]
        if term.reader == "table":  # a footnote speaks for the rows that carry its mark
            context += [table.span for table in self.document.tables]
        texts = [self.around.words(each) for each in context]
        if stray := next((n for n in scope.names_of(term) if not scope.is_printed(n, texts)), None):
            return stray
        if term.reader == "table" or isinstance(term.value, Substitution | Incoterm):
            return None
        sentence = self.around.sentence(span)
        words = self.around.words(sentence)
        earlier = self.around.words(Span(min(context[0].start, sentence.start), sentence.start))
        above = [self.document.quote(heading) for heading in self.around.headings(span.start)]
        return scope.unheeded(term, words, earlier, above, several=figures.has_several(words))

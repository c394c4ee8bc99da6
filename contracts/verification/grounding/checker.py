"""Runs the grounding checks on one term at a time."""

import re
from collections.abc import Sequence

from contracts.domain.terms import Doubt, Term
from contracts.domain.text import DocumentText, Evidence, Span
from contracts.domain.values import (
    Duration,
    Incoterm,
    Price,
    Quantity,
    Substitution,
    SubstitutionRule,
    Value,
    Volume,
)
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.extraction.tokens import tokenize
from contracts.extraction.vocabulary import wording_at
from contracts.verification.faults import Fault
from contracts.verification.grounding import figures, roles, scope
from contracts.verification.grounding.surroundings import Spot, Surroundings

_RULE_WORDS = {
    SubstitutionRule.WITH_APPROVAL: re.compile(
        r"consent|approv|permission|authori[sz]|agree|sign.?s? off", re.I
    ),
    SubstitutionRule.FORBIDDEN: re.compile(
        r"\b(?:no|not|never|neither|nor|cannot|prohibited|forbidden|barred|disallowed|refrain)\b|n['’]t",
        re.I,
    ),
    SubstitutionRule.ALLOWED: re.compile(
        r"\b(?:may|can|right|entitled|permitted|allowed|free|discretion|acceptable|permissible|able|option|authori[sz]ed)\b",
        re.I,
    ),
}
_ROWS_ABOVE = 200


class Grounding:
    def __init__(self, document: DocumentText) -> None:
        self.document = document
        self.around = Surroundings(document)

    def fault(self, term: Term) -> Fault | None:
        name = FIELD_NAMES[term.field]
        if not term.evidence or not all(map(self.is_true, term.evidence)):
            return Fault(
                Doubt.UNGROUNDED, f"The words quoted for the {name} are not in the document."
            )
        if term.value is None or term.doubt not in (None, Doubt.TIED):
            return None
        spot = self.around.spot_at(term.evidence[0].start)
        quotes = [self._words(evidence) for evidence in term.evidence]
        if doubtful := self._doubtful_digits(term):
            return Fault(
                Doubt.DOUBTFUL_SCAN, f'The scan may have misread "{doubtful}" in the {name}.'
            )
        if not all(
            self._stands(value, term, quotes, spot) for value in (term.value, *term.alternatives)
        ):
            return Fault(
                Doubt.UNGROUNDED,
                f"The quoted words do not give a {name} of {describe(term.value)}.",
            )
        if not self._plays_its_role(term, spot):
            return Fault(Doubt.UNGROUNDED, f"The quoted figure is something other than the {name}.")
        if (term.starts or term.ends or term.season) and not scope.dates_stand(term, quotes):
            return Fault(Doubt.MISSCOPED, f"The quoted words do not give the dates of the {name}.")
        if stray := self._stray_name(term, spot):
            return Fault(
                Doubt.MISSCOPED, f'The {name} and the words around it disagree on "{stray}".'
            )
        return None

    def is_true(self, evidence: Evidence) -> bool:
        inside = 0 <= evidence.start < evidence.end <= len(self.document.text)
        return (
            inside
            and evidence.sha256 == self.document.sha256
            and self.document.text[evidence.start : evidence.end] == evidence.quote
        )

    def _words(self, evidence: Evidence) -> str:
        spot = self.around.spot_at(evidence.start) if self.document.tables else None
        if spot and (spot.cell.formula or spot.cell.number_format):
            return f"{evidence.quote} {spot.cell.formula} {re.sub(r'[0#?]', '', spot.cell.number_format)}".strip(
                " .,"
            )
        return self.around.words(evidence.span) if "\n" in evidence.quote else evidence.quote

    def _doubtful_digits(self, term: Term) -> str:
        for span in self.document.doubtful:
            word = self.document.quote(span)
            valued = span.overlaps(term.evidence[0].span)
            if valued or (
                any(map(str.isdigit, word)) and any(span.overlaps(e.span) for e in term.evidence)
            ):
                return word
        return ""

    def _stands(self, value: Value, term: Term, quotes: Sequence[str], spot: Spot | None) -> bool:
        around = " | ".join(
            quotes[1:]
            if spot and term.reader == "table"
            else [*quotes, *self._context(term, headings=2)]
        )
        if term.after_volume and not figures.volume_stands(term.after_volume, around, around):
            return False
        candidates = quotes if term.doubt is Doubt.TIED else quotes[:1]
        match value:
            case Quantity():
                return any(figures.quantity_stands(value, quote, around) for quote in candidates)
            case Duration():
                return any(figures.duration_stands(value, quote, around) for quote in candidates)
            case Volume():
                return any(
                    figures.volume_stands(value, quote, f"{quote} | {around}")
                    for quote in candidates
                )
            case Price():
                return figures.price_stands(value, quotes, f"{quotes[0]} | {around}")
            case Incoterm():
                tokens = tokenize(quotes[0])
                return any(
                    f"term_{value.code.lower()}" in wording_at(tokens, i)[0]
                    for i in range(len(tokens))
                )
            case Substitution():
                return bool(_RULE_WORDS[value.rule].search(around))
            case _:
                return False

    def _context(self, term: Term, headings: int) -> list[str]:
        span = term.evidence[0].span
        clause = self.around.clause_at(span.start)
        above = self.around.headings(span.start)[:headings]
        return [
            self.around.words(self.around.sentence(span)),
            clause.title if clause else "",
            *map(self.document.quote, above),
        ]

    def _plays_its_role(self, term: Term, spot: Spot | None) -> bool:
        span = term.evidence[0].span
        if spot and term.reader == "table":
            cited = " | ".join(e.quote for e in term.evidence[1:] if e.quote[:1].isalpha())
            return (
                roles.fits_column(term.field, self.around.header(spot))
                or (bool(cited) and not term.evidence[0].quote.replace(".", "").isdecimal())
                or self._labelled_in_row(term, spot)
            )
        sentence = self.around.sentence(span)
        before = self.around.words(Span(sentence.start, span.start))
        context = " ".join(
            [*(e.quote for e in term.evidence), *map(self.around.words, self.around.context(span))]
        )
        return roles.plays_role(term.field, before, context) and not roles.is_superseded(
            before, term.evidence[0].quote
        )

    def _labelled_in_row(self, term: Term, spot: Spot) -> bool:
        """A header further down, or at the start of the row, overrules the one at the top."""
        cited = [self.around.spot_at(evidence.start) for evidence in term.evidence[1:]]
        return any(
            other
            and (other.column == spot.column or other.column == 0)
            and other.cell.text[:1].isalpha()
            and roles.fits_column(term.field, other.cell.text)
            and not roles.fits_column(_rival(term), other.cell.text)
            for other in cited
        )

    def _stray_name(self, term: Term, spot: Spot | None) -> str | None:
        names = (*term.scope.parts, *term.scope.places, *filter(None, [term.scope.supplier]))
        span = term.evidence[0].span
        if spot and term.reader == "table":
            return next((name for name in names if not self._names_the_row(name, spot)), None)
        texts = [self.around.words(context) for context in self.around.context(span)] + [
            e.quote for e in term.evidence[1:] if term.reader == "table"
        ]
        stray = next((name for name in names if not scope.is_printed(name, texts)), None)
        if stray or isinstance(term.value, Substitution | Incoterm):
            return stray
        sentence = self.around.words(self.around.sentence(span))
        several = len({m.amount for m in figures.measures_in(sentence) if m.unit}) > 1
        clause = self.around.clause_at(span.start)
        earlier = self.around.words(Span(clause.span.start, span.start)) if clause else ""
        if (
            term.scope.parts
            and any(scope.is_printed(part, [sentence, earlier]) for part in term.scope.parts)
            and not several
        ):
            return scope.unheeded(term, [sentence])
        nearest = [
            earlier[-(span.start - self.around.sentence(span).start) or len(earlier) :]
            if several
            else sentence
        ]
        return (
            None
            if several and term.scope.parts and scope.is_printed(term.scope.parts[0], [sentence])
            else scope.unheeded(
                term, [*nearest, *map(self.document.quote, self.around.headings(span.start))]
            )
        )

    def _names_the_row(self, name: str, spot: Spot) -> bool:
        """In its row; in the nearest filled cell above a blank one; or in a header or heading."""
        rows = spot.table.rows
        row = rows[spot.row]
        if any(cell.text == name for cell in row):
            return True
        texts = [cell.text for cell in row] + [
            r[spot.column].text for r in rows[: min(spot.row, 12)]
        ]
        for column in (
            column
            for column, cell in enumerate(row)
            if len(cell.text) < 2
            or cell.text[:1].islower()
            or cell.text.lower() in ("ditto", "same", "-do-", "''")
        ):
            above = (
                rows[r][column].text
                for r in range(spot.row - 1, max(-1, spot.row - _ROWS_ABOVE), -1)
            )
            texts += [
                next((text for text in above if len(text) > 1 and not text[:1].islower()), "")
            ]
        texts += [
            f"{cell.text} {below.text}"
            for cell, below in zip(row, rows[min(spot.row + 1, len(rows) - 1)], strict=True)
        ]
        texts += [
            cell.text
            for r in rows[: min(spot.row, 12)]
            if len({c.span for c in r if c.text}) <= 2 or r[spot.column - 1].text == name
            for cell in r
        ]
        texts += [
            r[c].text for r in rows[:2] for c in range(spot.column) if not r[spot.column].text
        ]
        return scope.is_printed(name, [*texts, *map(self.document.quote, spot.table.headings)])


def _rival(term: Term):
    from contracts.domain.values import Field

    return Field.PRICE if term.field is not Field.PRICE else Field.LEAD_TIME

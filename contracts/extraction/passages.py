"""A document as sentences in reading order, each under its caption, headings and lead-in."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

from contracts.domain.terms import Profile, Term
from contracts.domain.text import Clause, DocumentText, Span, Table
from contracts.extraction.dates import prefers_day_first
from contracts.extraction.money import dollar_of
from contracts.extraction.numbers import prose_decimal_mark
from contracts.extraction.phrases import Dialect, Phrase, read_phrases
from contracts.extraction.sentences import Sentence
from contracts.extraction.splitting import split_sentences
from contracts.extraction.tokens import Kind, Token, Tokens, tokenize
from contracts.extraction.vocabulary import wording_at

_WIDEST_LIST = 2
_LONGEST_CAPTION = 9
_LONGEST_LEAD_IN = 120


def passages_of(document: DocumentText, profile: Profile | None = None) -> "Passages":
    """With a profile, the parties' own names read as "supplier" and "buyer"."""
    text = document.text
    roles = roles_of(profile) if profile else {}
    dialect = Dialect(prose_decimal_mark(text), prefers_day_first(text), dollar_of(text), roles)
    return Passages(document, dialect)


def roles_of(profile: Profile) -> dict[str, str]:
    if profile.supplier is None:
        return {}
    roles = {}
    for party in (*profile.parties, profile.supplier):
        role = "supplier" if party.value == profile.supplier.value else "buyer"
        for name in (party.value, *(found.quote for found in party.evidence)):
            tokens = tokenize(name)
            if tokens and tokens[0].kind is Kind.WORD and not wording_at(tokens, 0)[0]:
                roles[tokens[0].text] = role
    return roles


def unread_rows(tables: Sequence[Table], terms: Sequence[Term]) -> list[Clause]:
    """The rows of tables that gave no term, and the unused rows of lists of labels and values."""
    tabled = [term for term in terms if term.reader == "table"]
    cited = sorted({evidence.start for term in tabled for evidence in term.evidence})

    of_parts = sorted(term.evidence[0].start for term in tabled if term.scope.parts)
    return [
        row
        for table in tables
        if not holds_any(table.span, cited)
        or (len(table.rows[0]) <= _WIDEST_LIST and not holds_any(table.span, of_parts))
        for row in _rows_as_clauses(table)
        if not holds_any(row.span, cited)
    ]


def holds_any(span: Span, offsets: Sequence[int]) -> bool:
    """Whether one of these sorted offsets falls in the span."""
    return bisect_left(offsets, span.start) < bisect_left(offsets, span.end)


def _rows_as_clauses(table: Table) -> list[Clause]:
    """A first row with no figure in it heads the others."""
    clauses: list[Clause] = []
    headings, end = table.headings, 0
    for row in table.rows:
        spans = [cell.span for cell in row if cell.text and cell.span.start >= end]
        if spans:
            end = max(span.end for span in spans)
            clauses.append(Clause(Span(min(spans).start, end), headings=headings))
            if len(clauses) == 1 and not any(c.isdigit() for cell in row for c in cell.text):
                headings = (*headings, clauses[0].span)
    return clauses


class Passages:
    """The sentences of one document's clauses. Each clause is parsed once."""

    def __init__(self, document: DocumentText, dialect: Dialect) -> None:
        self.document = document
        self.dialect = dialect
        self._skipped = sorted(document.skipped)
        self._clauses = {clause.span: clause for clause in document.clauses}
        self._before = dict(zip(document.clauses[1:], document.clauses, strict=False))
        self._wholes: dict[Span, Sentence] = {}
        self._placed: dict[Span, list[Sentence]] = {}
        self._parts: dict[Span, list[Sentence]] = {}

    def tokens(self, span: Span) -> list[Token]:
        first = max(0, bisect_left(self._skipped, span) - 1)
        stop = bisect_left(self._skipped, Span(span.end, 0))
        return tokenize(self.document.text, span, self._skipped[first:stop])

    def whole(self, span: Span) -> Sentence:
        """A heading, or any other span, as a single sentence."""
        if span not in self._wholes:
            phrases = read_phrases(self.document.text, self.tokens(span), self.dialect)
            self._wholes[span] = Sentence(self.document.text, phrases, Clause(span))
        return self._wholes[span]

    def sentences(self, clause: Clause) -> list[Sentence]:
        if clause.span not in self._placed:
            self._placed[clause.span] = list(self._in_context(clause))
        return self._placed[clause.span]

    def _in_context(self, clause: Clause) -> Iterator[Sentence]:
        headings = tuple(self.whole(span) for span in reversed(clause.headings))
        caption: tuple[Sentence, ...] = ()
        lead_in = self._lead_in(clause)
        for position, bare in enumerate(self._split(clause)):
            if position == 0 and not lead_in and _is_caption(bare):
                yield Sentence(bare.text, bare.phrases, clause, 0, headings)
                caption = (bare,)
                continue
            before = lead_in if position == 0 or not bare.has_verb else ()
            phrases = [*before, *bare.phrases]
            yield Sentence(bare.text, phrases, clause, len(before), (*caption, *headings))
            if bare.word(len(bare) - 1) == ":":
                lead_in = bare.phrases[-_LONGEST_LEAD_IN:]
            elif bare.has_verb:
                lead_in = ()

    def _lead_in(self, clause: Clause) -> Sequence[Phrase]:
        """The unfinished sentence that this clause completes, if there is one."""
        for earlier in (self._clauses.get(clause.parent or clause.span), self._before.get(clause)):
            parts = self._split(earlier) if earlier and earlier is not clause else []
            ending = parts[-1].word(len(parts[-1]) - 1) if parts else "."
            is_parent = earlier and earlier.span == clause.parent
            if ending == ":" or (is_parent and ending in ("-", ",")):
                return parts[-1].phrases[-_LONGEST_LEAD_IN:]
        return ()

    def _split(self, clause: Clause) -> list[Sentence]:
        if clause.span not in self._parts:
            text = self.document.text
            start = clause.span.start if clause.is_heading else clause.number_end
            tokens = self.tokens(Span(max(start, clause.span.start), clause.span.end))
            parts = (_without_number(part) for part in split_sentences(text, tokens))
            read = (read_phrases(text, part, self.dialect) for part in parts)
            self._parts[clause.span] = [
                Sentence(text, phrases, clause) for phrases in read if _says_anything(phrases)
            ]
        return self._parts[clause.span]


def _without_number(tokens: Tokens) -> Tokens:
    """Drop a bullet, or the "4.2." that numbers a sentence inside a clause."""
    if tokens[0].text in ("-", "•", "●", "▪", "·", "."):
        return tokens[1:]
    closed = len(tokens) > 1 and tokens[1].text in (".", ")") and tokens[1].start == tokens[0].end
    short = len(tokens[0].text) <= 2 or (tokens[0].kind is Kind.DIGITS and "." in tokens[0].text)
    return tokens[2:] if closed and short else tokens


def _says_anything(phrases: Sequence[Phrase]) -> bool:
    return any(p.measure or (len(p.text) > 1 and "enumerator" not in p.concepts) for p in phrases)


def _is_caption(sentence: Sentence) -> bool:
    return len(sentence) <= _LONGEST_CAPTION and not (sentence.has_verb or sentence.has("measure"))

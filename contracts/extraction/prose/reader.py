"""Terms from a document's clauses, and from the rows of tables that have no known header."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from contracts.domain.terms import Profile, Term
from contracts.domain.text import Clause, DocumentText, Span
from contracts.domain.values import Field
from contracts.extraction.passages import Passages, passages_of
from contracts.extraction.phrases import Phrase
from contracts.extraction.prose.rivals import settle_rivals
from contracts.extraction.prose.scopes import Mention
from contracts.extraction.prose.statements import announced, read_clause
from contracts.extraction.prose.tiers import join_tiers
from contracts.extraction.sentences import Sentence
from contracts.extraction.vocabulary import concepts

_CAPTIONS: dict[Field | None, str] = {
    Field.MOQ: "moq",
    Field.ORDER_MULTIPLE: "multiple",
    Field.LEAD_TIME: "lead_time",
    Field.CAPACITY: "capacity",
    Field.ORDER_INTERVAL: "interval",
    Field.PRICE: "price",
    Field.COMMITMENT: "commitment",
}


def read_prose(
    document: DocumentText,
    profile: Profile,
    *,
    only: Iterable[Span] | None = None,
    rows: Sequence[Clause] = (),
    about: Field | None = None,
    passages: Passages | None = None,
) -> tuple[Term, ...]:
    """Read every clause and these `rows` of tables, or `only` the clauses that these spans touch.

    A span that touches no clause, such as a cell of a table, is read as a clause of its own.
    `about` stands in for a missing caption, when another clause points here for that field.
    """
    passages = passages or passages_of(document, profile)
    clauses = list(document.clauses) if only is None else _touched(document, list(only))
    clauses += rows
    terms: list[Term] = []
    carried: list[Mention] = []
    for clause in sorted(clauses, key=lambda clause: clause.span):
        sentences = [_under(sentence, about) for sentence in passages.sentences(clause)]
        carried = [] if clause.is_heading else announced(profile, sentences) or carried
        found = read_clause(document, profile, sentences, carried)
        terms += sorted(settle_rivals(list(join_tiers(found))), key=_position)
    return tuple(sorted(join_tiers(terms), key=_position))


def _under(sentence: Sentence, field: Field | None) -> Sentence:
    if field not in _CAPTIONS or sentence.captioned(" ".join(_CAPTIONS.values())):
        return sentence
    name = Phrase(*sentence.span, "", concepts(_CAPTIONS[field]))
    caption = Sentence(sentence.text, [name], sentence.clause)
    return replace(sentence, captions=(caption, *sentence.captions))


def _position(term: Term) -> int:
    return term.evidence[0].start


def _touched(document: DocumentText, spans: list[Span]) -> list[Clause]:
    clauses = [c for c in document.clauses if any(c.span.overlaps(span) for span in spans)]
    loose = [span for span in spans if not any(c.span.overlaps(span) for c in clauses)]
    return clauses + [Clause(span) for span in loose]

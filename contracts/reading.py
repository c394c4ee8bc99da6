"""From a file to its verified and gated terms: the readers, then the checks on one document."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from contracts.domain.errors import BadInputError
from contracts.domain.terms import Profile, Reading, Term
from contracts.domain.text import DocumentText, Evidence, Span
from contracts.domain.values import Field
from contracts.extraction.llm import LlmSettings, second_reading
from contracts.extraction.mending import mended
from contracts.extraction.passages import Passages, passages_of, unread_rows
from contracts.extraction.profile import date_notices, read_profile
from contracts.extraction.prose import read_prose
from contracts.extraction.report import Failure, extract_report
from contracts.extraction.schedules import read_schedules, with_schedules
from contracts.verification.comparison import compare
from contracts.verification.coverage import Cited, sweep
from contracts.verification.folding import fold
from contracts.verification.grounding import Grounding
from contracts.verification.schema import schema_fault

__all__ = [
    "Failure",
    "check_terms",
    "extract_report",
    "propose_terms",
    "read_document",
    "read_files",
    "reread",
]


def read_document(document: DocumentText, *, llm: LlmSettings | None = None) -> Reading:
    """The reading's document has the same text, with cut sentences and flat tables restored."""
    document = with_schedules(mended(document))
    profile = read_profile(document)
    passages, check = passages_of(document, profile), _checker(document)
    terms: Sequence[Term] = [check(term) for term in propose_terms(document, profile, passages)]
    notices = (*document.notices, *date_notices(document, profile))
    if llm:
        terms, about_the_model = second_reading(document, terms, llm, check)
        notices += about_the_model
    swept = [*terms, *sweep(document, terms, passages)]
    return Reading(document, profile, tuple(fold(document, swept)), notices)


def propose_terms(
    document: DocumentText, profile: Profile, passages: Passages | None = None
) -> tuple[Term, ...]:
    """What the default readers make of the tables and the prose, not yet checked."""
    tabled = read_schedules(document, profile)
    rows = unread_rows(document.tables, tabled)
    prose = read_prose(document, profile, rows=rows, passages=passages)
    # The table reader also reads the footnotes of its rows, and knows which parts they are for.
    taken = Cited([replace(term, evidence=term.evidence[:1]) for term in tabled] if prose else ())
    return (*tabled, *(term for term in prose if not taken.fields_in(term.evidence[0].span)))


def check_terms(
    document: DocumentText, profile: Profile, terms: Iterable[Term]
) -> tuple[Term, ...]:
    """Put any reader's proposals through schema, grounding and coverage.

    Coverage includes a reading of our own, so a dropped term comes back as a question.
    """
    passages, check = passages_of(document, profile), _checker(document)
    ours = [check(term) for term in propose_terms(document, profile, passages)]
    ours += sweep(document, ours, passages)
    return tuple(compare([check(term) for term in terms], fold(document, ours)))


def reread(
    document: DocumentText, profile: Profile, field: Field, spans: Sequence[Span]
) -> tuple[Term, ...]:
    """A focused second reading: one field's checked terms in the clauses and rows at `spans`."""

    def wanted(span: Span) -> bool:
        return any(map(span.overlaps, spans))

    tables = [table for table in document.tables if wanted(table.span)]
    tabled = read_schedules(document, profile) if tables else ()
    clauses = [clause.span for clause in document.clauses if wanted(clause.span)]
    rows = unread_rows(tables, tabled)
    found = (*tabled, *read_prose(document, profile, only=clauses, rows=rows, about=field))
    check = _checker(document)
    return tuple(
        check(term)
        for term in found
        if term.field is field and (term.reader != "table" or wanted(term.evidence[0].span))
    )


def _checker(document: DocumentText) -> Callable[[Term], Term]:
    """Schema, then grounding. Whatever fails them leaves with quotes that are true."""
    grounding = Grounding(document)

    def truthful(evidence: Evidence) -> Evidence:
        end = min(max(evidence.end, 1), len(document.text))
        return document.evidence(Span(max(0, min(evidence.start, end - 1)), end))

    def check(term: Term) -> Term:
        fault = (schema_fault(term) if term.verified else None) or grounding.fault(term)
        if fault is None:
            return term
        return replace(fault.on(term), evidence=tuple(map(truthful, term.evidence)))

    return check


def read_files(
    paths: Iterable[Path], *, llm: LlmSettings | None = None, isolated: bool = True
) -> list[list[Reading | Failure]]:
    """For each file, its reading or why it has none, and then the same for its attachments."""
    from contracts.ingest import IsolatedReader, ingest

    with IsolatedReader() as child:
        parse = child.ingest if isolated else ingest

        def read(name: str, data: bytes) -> Iterator[Reading | Failure]:
            try:
                ingested = parse(name, data, render=False)
            except BadInputError as error:
                yield Failure(name, str(error))
                return
            yield read_document(ingested.document, llm=llm)
            for attachment in ingested.attachments:
                yield from read(attachment.name, attachment.data)

        results: list[list[Reading | Failure]] = []
        for path in paths:
            try:
                data = path.read_bytes()
            except OSError as error:
                results.append([Failure(path.name, f"{path}: {error.strerror or error}")])
            else:
                results.append(list(read(path.name, data)))
        return results

"""From a file to its verified and gated terms: the readers, then the checks on one document."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from contracts.domain.errors import BadInputError
from contracts.domain.terms import Profile, Reading, Term
from contracts.domain.text import DocumentText, Evidence, Span
from contracts.domain.values import Field
from contracts.extraction.llm import LlmSettings
from contracts.extraction.passages import Passages, passages_of
from contracts.extraction.price_lists import read_tables
from contracts.extraction.profile import read_profile
from contracts.extraction.prose import read_prose
from contracts.extraction.report import Failure, extract_report
from contracts.verification.coverage import compare, sweep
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
    profile = read_profile(document)
    passages = passages_of(document, profile)
    check = _checker(document)
    terms: Sequence[Term] = [check(term) for term in propose_terms(document, profile, passages)]
    notices = document.notices
    if llm:
        from contracts.extraction.llm import second_reading

        terms, about_the_model = second_reading(document, terms, llm, check)
        notices += about_the_model
    swept = [*terms, *sweep(document, terms, passages)]
    return Reading(document, profile, tuple(fold(document, swept)), notices)


def propose_terms(
    document: DocumentText, profile: Profile, passages: Passages | None = None
) -> tuple[Term, ...]:
    """What the default readers make of the tables and the prose, not yet checked."""
    tabled = read_tables(document, profile)
    stated = {term.evidence[0].span for term in tabled}
    unread = [table for table in document.tables if not any(map(table.span.holds, stated))]
    prose = read_prose(document, profile, tables=unread, passages=passages)
    return (
        *tabled,
        *(term for term in prose if not any(map(term.evidence[0].span.overlaps, stated))),
    )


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
    """A focused second reading: the checked terms of only the clauses and rows at these spans."""
    tables = tuple(table for table in document.tables if any(map(table.span.overlaps, spans)))
    tabled = read_tables(document, profile) if tables else ()
    unread = [t for t in tables if not any(t.span.holds(term.evidence[0].span) for term in tabled)]
    in_prose = [clause.span for clause in document.clauses if any(map(clause.span.overlaps, spans))]
    rows = [
        term
        for term in tabled
        if any(e.span.overlaps(span) for e in term.evidence[:1] for span in spans)
    ]
    check = _checker(document)
    found = (*rows, *read_prose(document, profile, only=in_prose, tables=unread, about=field))
    return tuple(check(term) for term in found if term.field is field)


def _checker(document: DocumentText) -> Callable[[Term], Term]:
    grounding = Grounding(document)

    def truthful(evidence: Evidence) -> Evidence:
        end = min(max(evidence.end, 1), len(document.text))
        return document.evidence(Span(max(0, min(evidence.start, end - 1)), end))

    def check(term: Term) -> Term:
        invalid = schema_fault(term) if term.value is None or term.doubt is None else None
        fault = invalid or grounding.fault(term)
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
        reader = child.ingest if isolated else ingest

        def read(name: str, data: bytes) -> Iterator[Reading | Failure]:
            try:
                ingested = reader(name, data, render=False)
            except BadInputError as error:
                yield Failure(name, str(error))
                return
            yield read_document(ingested.document, llm=llm)
            for attachment in ingested.attachments:
                yield from read(attachment.name, attachment.data)

        results: list[list[Reading | Failure]] = []
        for path in paths:
            try:
                results.append(list(read(path.name, path.read_bytes())))
            except OSError as error:
                results.append([Failure(path.name, f"{path}: {error.strerror or error}")])
        return results

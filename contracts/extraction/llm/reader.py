"""Shows the model the passages likeliest to hold a term, one at a time."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from itertools import zip_longest
from typing import NamedTuple

from contracts.domain.terms import Term
from contracts.domain.text import Clause, DocumentText, Span, Table
from contracts.domain.values import Field
from contracts.domain.wording import counted
from contracts.extraction.llm.locating import Excerpt
from contracts.extraction.llm.reconciling import FAILED_CHECKS, reconcile
from contracts.extraction.llm.settings import LlmSettings
from contracts.retrieval import ClauseIndex

_HITS_A_FIELD = 5
_LONGEST_PASSAGE = 6_000  # characters
_MOST_UNUSABLE_IN_A_ROW = 5


class ModelReading(NamedTuple):
    terms: tuple[Term, ...]
    notices: tuple[str, ...]


def second_reading(
    document: DocumentText,
    terms: Sequence[Term],
    settings: LlmSettings,
    check: Callable[[Term], Term],
) -> ModelReading:
    """The default reader's checked `terms`, reconciled with the model's. It never fails.

    `check` puts a term through the schema and grounding checks.
    """
    read = [term.evidence[0].span for term in terms if term.evidence]
    proposed, notices = read_with_model(document, settings, also=read)
    checked = [check(term) for term in proposed]
    if failed := sum(term.doubt in FAILED_CHECKS for term in checked):
        notices += (f"The checks refused {counted(failed, 'value')} from the language model.",)
    return ModelReading(reconcile(document, terms, checked), notices)


def read_with_model(
    document: DocumentText, settings: LlmSettings, *, also: Iterable[Span] = ()
) -> ModelReading:
    """The model's proposals, not yet checked. Passages that touch `also` are shown first."""
    from contracts.extraction.llm.endpoint import Endpoint, EndpointError
    from contracts.extraction.llm.proposals import as_term

    passages, left_out = _passages(document, also, settings.most_passages)
    terms: list[Term] = []
    answered: list[bool] = []
    unfound, failure = 0, ""
    with closing(Endpoint(settings)) as endpoint:
        for passage in passages:
            excerpt = Excerpt(document, passage.span)
            try:
                reply = endpoint.ask(list(map(document.quote, passage.headings)), excerpt.text)
            except EndpointError as error:
                failure = str(error)
                break
            answered.append(reply is not None)
            if answered[-_MOST_UNUSABLE_IN_A_ROW:].count(False) == _MOST_UNUSABLE_IN_A_ROW:
                failure = "kept answering outside the schema"
                break
            section = passage.number if isinstance(passage, Clause) else ""
            for proposal in reply.terms if reply else ():
                if span := excerpt.find(proposal.quote):
                    terms.append(as_term(proposal, document.evidence(span), section))
                else:
                    unfound += 1
    notices = _notices(failure, answered.count(False), unfound, left_out)
    return ModelReading(tuple(dict.fromkeys(terms)), notices)


def _passages(
    document: DocumentText, also: Iterable[Span], most: int
) -> tuple[list[Clause | Table], int]:
    """Those to show, best first, and how many more were too long or too many."""
    index = ClauseIndex([document])
    ranked = zip_longest(*(index.search(field, limit=_HITS_A_FIELD) for field in Field))
    wanted = [*also, *(hit.span for rank in ranked for hit in rank if hit)]
    blocks: list[Clause | Table] = [*document.tables, *document.clauses]
    chosen: dict[Span, Clause | Table] = {}
    for span in wanted:
        if block := next((block for block in blocks if block.span.overlaps(span)), None):
            chosen[block.span] = block
    shown = [block for span, block in chosen.items() if span.end - span.start <= _LONGEST_PASSAGE]
    return shown[:most], len(chosen) - len(shown[:most])


def _notices(failure: str, unusable: int, unfound: int, left_out: int) -> tuple[str, ...]:
    notices = {
        f"{failure}, so the default reader carried on alone": failure,
        f"gave no usable reply for {counted(unusable, 'passage')}": unusable and not failure,
        f"gave {counted(unfound, 'quote')} that the document does not hold": unfound,
        f"was not shown {counted(left_out, 'passage')}, for length or number": left_out,
    }
    return tuple(f"The language model {text}." for text, applies in notices.items() if applies)

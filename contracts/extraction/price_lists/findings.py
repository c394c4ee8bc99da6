"""What some cells were found to say, before it is given a scope and becomes a term."""

from typing import NamedTuple

from contracts.domain.terms import Doubt
from contracts.domain.text import Cell, Span
from contracts.domain.values import Field, Value
from contracts.extraction.tokens import Kind, tokenize

_LONGEST_QUOTE = 60


class Finding(NamedTuple):
    field: Field
    value: Value | None
    spans: tuple[Span, ...]  # those that state the value come first
    doubt: Doubt | None = None
    reason: str = ""
    alternatives: tuple[Value, ...] = ()

    def doubted(self, reason: str) -> "Finding":
        """A tie may be merged to its safe side, so any other doubt outranks it."""
        if self.doubt in {None, Doubt.TIED}:
            return self._replace(doubt=Doubt.UNCLEAR, reason=reason)
        return self


def unreadable(field: Field, cell: Cell, spans: tuple[Span, ...]) -> Finding:
    if is_redacted(cell.text):
        return Finding(field, None, spans, Doubt.REDACTED, "The cell is redacted or not filled in.")
    reason = f"The cell says {quoted(cell.text)}, which gives no figure to plan with."
    return Finding(field, None, spans, Doubt.UNCLEAR, reason)


def ambiguous(finding: Finding, cell: Cell, other: Value) -> Finding:
    reason = f"Nothing in the list says whether {quoted(cell.text)} has decimals or thousands."
    return finding._replace(doubt=Doubt.TIED, reason=reason, alternatives=(other,))


def is_redacted(text: str) -> bool:
    return any(token.kind is Kind.BLANK for token in tokenize(text[:_LONGEST_QUOTE]))


def quoted(text: str) -> str:
    shown = " ".join(text.split())
    return f"“{shown[:_LONGEST_QUOTE]}…”" if len(shown) > _LONGEST_QUOTE else f"“{shown}”"

"""What some cells were found to say, before it is given a scope and becomes a term."""

from typing import NamedTuple

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Value

_LONGEST_QUOTE = 60


class Finding(NamedTuple):
    field: Field
    value: Value | None
    spans: tuple[Span, ...]  # those that state the value come first
    doubt: Doubt | None = None
    reason: str = ""
    alternatives: tuple[Value, ...] = ()

    def doubted(self, doubt: Doubt, reason: str) -> "Finding":
        return (
            self
            if self.doubt and self.doubt is not Doubt.TIED
            else self._replace(doubt=doubt, reason=reason)
        )


def quoted(text: str) -> str:
    shown = " ".join(text.split())
    return f"“{shown[:_LONGEST_QUOTE]}…”" if len(shown) > _LONGEST_QUOTE else f"“{shown}”"

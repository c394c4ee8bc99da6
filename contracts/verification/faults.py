"""What a check of one term finds wrong with it."""

from dataclasses import replace
from typing import NamedTuple

from contracts.domain.terms import Doubt, Term

_FAILED = 0.2


class Fault(NamedTuple):
    doubt: Doubt
    reason: str

    def on(self, term: Term) -> Term:
        return replace(
            term, doubt=self.doubt, reason=self.reason, confidence=min(term.confidence, _FAILED)
        )

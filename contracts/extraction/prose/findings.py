"""What a field's reader finds in one sentence, before its scope, dates and conditions are known."""

from dataclasses import dataclass, replace

from contracts.domain.terms import Doubt
from contracts.domain.text import Span
from contracts.domain.values import Field, Value
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.extraction.sentences import Sentence

# How sure each way of finding a value is. The gate asks below 0.6 unless it is set otherwise.
NAMED = 0.95  # the field is named beside its value: "the MOQ is 100"
FRAMED = 0.85  # who must do what says it: "shall deliver within 4 weeks of the order"
CAPTIONED = 0.75  # only the caption or a heading names the field
IMPLIED = 0.65  # the wording fits, and nothing else is likely
UNSURE = 0.4

Role = tuple[Field, float]  # the field that a measure is the value of, and how sure that is


@dataclass(frozen=True, slots=True)
class Finding:
    field: Field
    index: int  # of the phrase that states it
    value: Value | None
    confidence: float
    words: Span | None = None  # where more than that phrase states it
    doubt: Doubt | None = None
    reason: str = ""
    alternatives: tuple[Value, ...] = ()
    refers_to: str = ""
    on_supplier: bool = False
    uses: tuple[int, ...] = ()  # the other measures that its value rests on

    def doubted(self, doubt: Doubt, problem: str) -> "Finding":
        """The first doubt stands. `problem` completes "The lead time ..."."""
        if self.doubt:
            return self
        confidence = self.confidence if doubt is Doubt.TIED else min(self.confidence, UNSURE)
        return replace(
            self, doubt=doubt, reason=reason_for(self.field, problem), confidence=confidence
        )


def reason_for(field: Field, problem: str) -> str:
    return f"The {FIELD_NAMES[field]} {problem}."


def stated(
    field: Field, index: int, value: Value | None, rival: Value | None, confidence: float
) -> Finding:
    """A finding for a measure, which may be redacted, or differ between its words and digits."""
    finding = Finding(field, index, value, confidence)
    if value is None:
        return finding.doubted(Doubt.REDACTED, "is redacted or left blank")
    if rival is None:
        return finding
    problem = f"is {describe(rival)} in words but {describe(value)} in digits"
    return replace(finding, alternatives=(rival,)).doubted(Doubt.TIED, problem)


def excerpt(sentence: Sentence, first: int, stop: int, most: int = 12) -> str:
    """A few printed words in quotation marks, for a reason."""
    cut = min(stop, first + most, len(sentence))
    return '"' + sentence.printed(first, cut).rstrip(",;.") + ('..."' if cut < stop - 1 else '"')

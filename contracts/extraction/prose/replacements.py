"""An amendment that swaps one figure for another, and names no field."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Price, Tier, Value
from contracts.extraction.durations import as_duration
from contracts.extraction.prose.findings import UNSURE, Finding
from contracts.extraction.prose.frames import Frame
from contracts.extraction.prose.volumes import quantity_of
from contracts.extraction.sentences import Sentence

_NEW_FIGURE = "measure quote? ~6 amend|with|'by|to ~2"


def read_replacement(sentence: Sentence) -> Iterator[Finding]:
    """As in 'In Section 2, "100" is replaced by "175"'. Only Section 2 knows the field."""
    section = sentence.find("section")
    if section < 0 or not sentence.has("amend alter") or sentence.has("pay notice ending"):
        return
    for index in sentence.indices("count money duration", sentence.own):
        frame = Frame(sentence, index)
        if frame.led_by(_NEW_FIGURE):
            field, value = _likeliest(frame)
            finding = Finding(field, index, value, UNSURE)
            name = sentence.printed(section)
            problem = f"seems to be the figure that is replaced in {name}"
            yield replace(finding, refers_to=name).doubted(Doubt.UNCLEAR, problem)


def _likeliest(frame: Frame) -> tuple[Field, Value | None]:
    measure = frame.measure
    if frame.is_a("duration"):
        return Field.LEAD_TIME, as_duration(measure)
    if frame.is_a("money") and measure.amount:
        return Field.PRICE, Price((Tier(Decimal(0), measure.amount),), measure.unit)
    return Field.MOQ, quantity_of(measure, measure.amount)

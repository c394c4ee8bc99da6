"""Findings from lengths of time: lead times and order intervals."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, TimeUnit
from contracts.extraction.durations import TIME_WORDS, as_duration
from contracts.extraction.prose.findings import FRAMED, NAMED, UNSURE, Finding, Role, stated
from contracts.extraction.prose.frames import Frame
from contracts.extraction.prose.intervals import as_interval, read_one_order_a_window
from contracts.extraction.prose.lead_times import as_lead_time
from contracts.extraction.sentences import Sentence

_UNCLEAR = {
    Field.LEAD_TIME: "does not plainly run from the order to delivery",
    Field.ORDER_INTERVAL: "is not stated plainly enough to plan on",
}


def read_timing(sentence: Sentence, settled: Mapping[int, Role]) -> Iterator[Finding]:
    if total := _total_of_stages(sentence):
        yield _finding(total, Field.LEAD_TIME, FRAMED)
        return
    for index in sentence.indices("duration blank", sentence.own):
        frame = Frame(sentence, index)
        role = settled.get(index) or _role_of(frame)
        if role and role[0] in _UNCLEAR:
            yield _finding(frame, *role)
    yield from read_one_order_a_window(sentence)
    yield from _bare_numbers(sentence)


def _role_of(frame: Frame) -> Role | None:
    if frame.is_idle or (frame.is_a("blank") and not _blank_is_a_time(frame)):
        return None
    if sure := as_interval(frame):
        return Field.ORDER_INTERVAL, sure
    sure = 0 if _is_a_period(frame) else as_lead_time(frame)
    return (Field.LEAD_TIME, sure) if sure else None


def _total_of_stages(sentence: Sentence) -> Frame | None:
    """As in "Delivery: parts 8 days, build 4 days; 10 days overall". Stages may overlap."""
    lengths = [Frame(sentence, index) for index in sentence.indices("duration", sentence.own)]
    about = sentence.at(sentence.own, "delivery lead_time") or sentence.captioned(
        "delivery lead_time"
    )
    totals = (f for f in lengths if f.followed_by("total|cumulative") or f.led_by("total is|of?"))
    return next(totals, None) if about and len(lengths) > 2 else None


def _blank_is_a_time(frame: Frame) -> bool:
    """A redaction may hide the unit too: "at least [***] before delivery"."""
    if frame.followed_by(
        "of? before|lead_time|aro|notice|interval", "'after|'following", "'from ~5 order"
    ):
        return True
    named = frame.under("lead_time interval") and frame.led_by("is|of least|most|approximately*")
    return named or frame.led_by("within")


def _is_a_period(frame: Frame) -> bool:
    """As in "the first three months", or "within the one-year period before"."""
    if frame.led_by("'first|'last|'next|'initial|previous"):
        return True
    named = frame.under("lead_time")
    return (
        not named
        and frame.followed_by("'period|'term")
        and not frame.followed_by("~1 after ~4 order")
    )


def _finding(frame: Frame, field: Field, confidence: float) -> Finding:
    measure = replace(frame.measure, low=None) if frame.is_change else frame.measure
    rival = as_duration(replace(measure, amount=measure.rival))
    finding = stated(field, frame.index, as_duration(measure), rival, confidence)
    if frame.is_step:
        return replace(finding, value=None).doubted(Doubt.FORMULA, "is a change to another")
    if confidence <= UNSURE:
        return finding.doubted(Doubt.UNCLEAR, _UNCLEAR[field])
    if frame.conditional and frame.under("fail not late refuse"):
        return finding.doubted(Doubt.UNCLEAR, "appears only in a condition")
    return finding


def _bare_numbers(sentence: Sentence) -> Iterator[Finding]:
    """As in "Lead time (days): 28", and "Lead time: 28", which does not say of what."""
    for index in sentence.indices("count", sentence.own) if sentence.has("lead_time") else ():
        frame = Frame(sentence, index)
        named = frame.led_by("lead_time is", "lead_time open ~2 close is?", "lead_time in ~2 is")
        if named and frame.measure.unit is None and not sentence.has("duration", index):
            name = frame.before("lead_time")
            label = [sentence.word(place) for place in range(name, index)]
            unit = next((TIME_WORDS[word][0] for word in label if word in TIME_WORDS), None)
            if unit and {"working", "business"}.intersection(label):
                unit = TimeUnit.BUSINESS_DAY
            value = as_duration(replace(frame.measure, unit=unit))
            finding = Finding(
                Field.LEAD_TIME, index, value, NAMED, sentence.span_of(name, index + 1)
            )
            yield finding if value else finding.doubted(Doubt.UNCLEAR, "has no unit of time")

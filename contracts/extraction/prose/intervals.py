"""The least time between two orders."""

from collections.abc import Iterator
from decimal import Decimal

from contracts.domain.values import Duration, Field, TimeUnit, Window
from contracts.extraction.prose.findings import CAPTIONED, FRAMED, IMPLIED, NAMED, Finding
from contracts.extraction.prose.frames import WINDOWS, Frame, window_in
from contracts.extraction.sentences import Sentence

_ONE = "'one|'1|'one_(_1_)|'a_single|'single"
_SINCE_THE_LAST = (
    "after|is* after article|of* abstract? of? article? previous order|'one|'release",
    "after 'each_other|'one_another",
    "after article? ~2 order before ~3 previous",
    "before ~3 previous order",
)
_NO_LIMIT = (
    f"not ~4 'limited|'restricted|'limit|'limits|'restricts ~4 {_ONE}|once",
    f"place|order ~3 'at_least {_ONE}|once ~3 every|{'|'.join(WINDOWS.split())}",
)
_OTHER_SUBJECTS = "forecast pay document inspect price deliver"
_ONE_WINDOW = {
    Window.WEEK: Duration(Decimal(1), TimeUnit.WEEK),
    Window.MONTH: Duration(Decimal(1), TimeUnit.MONTH),
    Window.QUARTER: Duration(Decimal(3), TimeUnit.MONTH),
    Window.YEAR: Duration(Decimal(12), TimeUnit.MONTH),
}


def as_interval(frame: Frame) -> float:
    """How sure we are that this length of time is an order interval; 0 if it is none."""
    sentence = frame.sentence
    if not (sentence.has("order interval") or sentence.captioned("order interval")):
        return 0
    if _is_unlimited(sentence) or frame.before(_OTHER_SUBJECTS) > frame.before("order interval"):
        return 0
    if frame.followed_by("~4 interval") or sentence.at(
        frame.before("interval lead_time"), "interval"
    ):
        return NAMED
    if frame.followed_by(*_SINCE_THE_LAST):
        return FRAMED
    if frame.led_by(f"{_ONE}|once|often ~6 every|in|within article|rolling*"):
        return FRAMED
    if frame.led_by("order ~3 most|only every", "order ~3 'intervals_of least?"):
        return FRAMED
    other_duty = frame.under("deliver lead_time acknowledge notify cancel")
    untied = not frame.followed_by("before") and not other_duty
    return CAPTIONED if sentence.captioned("interval") and untied else 0


def _is_unlimited(sentence: Sentence) -> bool:
    """A limit that is denied, or a duty to order at least so often, keeps no orders apart."""
    if sentence.says(*_NO_LIMIT):
        return True
    return sentence.says(f"may ~3 above {_ONE}|once") and not sentence.has("not refuse without")


def read_one_order_a_window(sentence: Sentence) -> Iterator[Finding]:
    """As in "no more than one order a month", or "may order only once per week"."""
    if not (
        sentence.has("order") and sentence.has(WINDOWS) and sentence.has("most only above often")
    ):
        return
    if _is_unlimited(sentence):
        return
    for place in sentence.indices(WINDOWS, sentence.own):
        single = sentence.leads_to(
            place, f"{_ONE} ~1 order ~4", "order ~5 once|often in?", "order ~3 often 'than"
        )
        window = window_in(sentence, place, place + 1)
        if single and window and not sentence.has(f"{_OTHER_SUBJECTS} cancel alter", 0, place):
            words = sentence.span_of(max(sentence.own, place - 3), place + 1)
            yield Finding(Field.ORDER_INTERVAL, place, _ONE_WINDOW[window], IMPLIED, words)
            return

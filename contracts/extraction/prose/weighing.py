"""What the rules made of a sentence's figures, weighed against what the classifiers make of them.

Either may find a value alone. Where one finds it and the other denies it, a person is asked.
"""

from collections.abc import Sequence

from contracts.domain.values import Field
from contracts.extraction.learned import QUALIFIED, roles_of, topics_of
from contracts.extraction.prose.findings import IMPLIED, NAMED, UNSURE, Finding, Role
from contracts.extraction.prose.frames import Frame
from contracts.extraction.sentences import Sentence

SURE = 0.8
LIKELY = 0.5
DOUBTFUL = 0.35
UNLIKELY = 0.15
_CERTAIN = 0.97
_SURELY_QUALIFIED = 0.85
SHORT_SENTENCE = 14  # phrases. In so few the rules have little to trip over
_TIMES = (Field.LEAD_TIME, Field.ORDER_INTERVAL)
_VOLUMES = (Field.MOQ, Field.ORDER_MULTIPLE, Field.CAPACITY, Field.COMMITMENT)
_CANDIDATES = {
    "duration": _TIMES,
    "count": _VOLUMES,
    "percent": (Field.CAPACITY, Field.COMMITMENT),
    "money": (*_VOLUMES, Field.PRICE),
    "blank": (*_TIMES, *_VOLUMES),
}
# A bag of words cannot tell whose figure it is where a limb speaks of two things.
_OTHER_BUSINESS = """notify cancel ending remedy inspect stock shelf_life forecast insurance
    liability late penalty deposit consent alter fee other_price"""
_PLAIN_CHANGE = "move ~6 to"  # an amendment shares its verbs with a price formula
_OF_PAPERS = "document ~6"
_NEEDED = {
    Field.LEAD_TIME: "order",
    Field.ORDER_INTERVAL: "order|interval",
    Field.MOQ: "order|per_order|delivery",
}


def second_opinion(sentence: Sentence, found: Sequence[Finding]) -> dict[int, Role]:
    """The measures whose role, or our confidence in it, is not as the rules have it."""
    if not sentence.has_verb:
        return {}
    ruled = {finding.index: finding for finding in reversed(found)}
    used = {index for finding in found for index in finding.uses}
    given = [finding.field for finding in found]
    changed = {}
    for index in sentence.indices("measure", sentence.own):
        frame = Frame(sentence, index)
        if index in ruled:
            role = _reviewed(frame, ruled[index], given)
        elif index in used or frame.is_idle or (found and frame.conditional):
            continue
        else:
            role = _proposed(frame, given)
        if role:
            changed[index] = role
    return changed


def _reviewed(frame: Frame, finding: Finding, given: Sequence[Field]) -> Role | None:
    plainly_put = finding.confidence > IMPLIED and len(frame.sentence) <= SHORT_SENTENCE
    # "The MOQ" means one thing, unlike a tank's capacity or a plant's turnaround.
    plainly_put = plainly_put or (finding.field is Field.MOQ and finding.confidence >= NAMED)
    if plainly_put or finding.field not in _candidates(frame):
        return None
    likely = _support(frame)
    best, own = max(likely, key=likely.__getitem__), likely[finding.field]
    if finding.confidence <= UNSURE and _is_plain(frame, best, likely[best]):
        return best, IMPLIED
    if likely[best] >= SURE and own < LIKELY and best not in given:
        return best, UNSURE
    least = DOUBTFUL if finding.confidence <= IMPLIED else UNLIKELY
    denied = own < least and topics_of(frame.sentence)[finding.field] < LIKELY
    return (finding.field, UNSURE) if denied else None


def _proposed(frame: Frame, given: Sequence[Field]) -> Role | None:
    likely = _support(frame)
    best = max(likely, key=likely.__getitem__)
    if best in given or likely[best] < LIKELY:
        return None
    return best, IMPLIED if _is_plain(frame, best, likely[best]) else UNSURE


def _candidates(frame: Frame) -> Sequence[Field]:
    return next(fields for kind, fields in _CANDIDATES.items() if frame.is_a(kind))


def _support(frame: Frame) -> dict[Field, float]:
    """Both must agree: that the sentence sets the field, and that this figure is its value."""
    topics, fields = topics_of(frame.sentence), _candidates(frame)
    if all(topics[field] < UNLIKELY**2 for field in fields):  # most sentences
        return dict.fromkeys(fields, 0.0)
    roles = roles_of(frame.sentence, frame.index)
    return {field: (topics[field] * roles[field]) ** 0.5 for field in fields}


def _is_plain(frame: Frame, field: Field, support: float) -> bool:
    """Whether the classifiers' word is enough to plan on."""
    sentence = frame.sentence
    if support < SURE or frame.conditional or roles_of(sentence, frame.index)[QUALIFIED] >= LIKELY:
        return False
    distracted = frame.in_limb(_OTHER_BUSINESS) or frame.led_by(_OF_PAPERS)
    distracted = distracted and (field in _TIMES or support < _CERTAIN)
    return not distracted and sentence.says(
        _NEEDED.get(field, "goods|goods_unit|buy|deliver|order")
    )


def seems_qualified(sentence: Sentence, index: int) -> bool:
    """Whether the value reads like those that hold only on some condition."""
    if len(sentence) <= SHORT_SENTENCE or sentence.leads_to(index, _PLAIN_CHANGE):
        return False
    stated = sentence.has_verb and sentence.at(index, "measure")
    return stated and roles_of(sentence, index)[QUALIFIED] >= _SURELY_QUALIFIED


def is_seconded(sentence: Sentence, finding: Finding) -> bool:
    """Whether the classifiers agree. They have no say on a bare label and its value."""
    if not sentence.has_verb or len(sentence) <= SHORT_SENTENCE:
        return True
    if sentence.at(finding.index, "measure"):
        return _support(Frame(sentence, finding.index)).get(finding.field, 1) >= LIKELY
    return topics_of(sentence)[finding.field] >= LIKELY

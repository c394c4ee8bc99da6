"""Terms that a sentence sets without a value: left to an exhibit, a formula or later agreement."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.extraction.prose.findings import UNSURE, Finding, excerpt
from contracts.extraction.prose.frames import actor_of, window_in
from contracts.extraction.sentences import Sentence

PRICE_LIST = "price list"
_NAMES = {
    "moq": Field.MOQ,
    "multiple pack_size": Field.ORDER_MULTIPLE,
    "lead_time": Field.LEAD_TIME,
    "capacity": Field.CAPACITY,
    "commitment minimum_quantity": Field.COMMITMENT,
    "price price_list tier": Field.PRICE,
    "shipping_terms": Field.INCOTERM,
}
# Fields that are described, not named: the concept to stand on, and the words that lead to it.
_DESCRIBED = (
    (Field.CAPACITY, "quantity_word", ("most ~3", "not ~12 above ~4")),
    (Field.COMMITMENT, "quantity_word", ("must ~2 buy ~5",)),
    (Field.LEAD_TIME, "time_word", ("deliver ~8 within article?",)),
    (Field.PRICE, "cost formula", ("buy|'sold|'sell|'supplied|'supply ~6 at ~3",)),
    (Field.PRICE, "goods pack per_order", ("pay ~4 fee|quantity_word|cost for|per? article?",)),
    (Field.PRICE, "discount", ("earn ~2", "buy|deliver ~6 at ~2", "article|buyer")),
)
_POINTERS = "exhibit elsewhere price_list"
_POINTS_BACK = (
    "exhibit ~4 'sets|'lists|'states|'contains|'specifies|'shows|'gives|stated ~4",
    "stated exhibit for article?",
)
_LIFTABLE = {
    Field.CAPACITY: "capacity|'cap|'ceiling",
    Field.COMMITMENT: "commitment",
    Field.ORDER_MULTIPLE: "multiple",
    Field.ORDER_INTERVAL: "interval",
}
_REACH = 22
_WHOLE_PACKS = (
    "'in|for|to|is|'by article? whole ~1 pack|pack_size",
    "multiple article|plain|whole|least* pack|pack_size|moq",
)
_BUYS_A_SHARE = (
    "must|binding ~3 buy ~4 'all|'entire|'exclusively ~4 requirements",
    "must|binding ~3 buy ~4 requirements ~6 'exclusively",
    "must|binding ~3 buy ~4 quantity_word|goods ~4 forecast",
    "forecast ~8 must|is 'constitute|'considered|'deemed|is|article* binding",
)
_RATIONED = (
    "'allocate|'allocated|'ration ~14 formula|'among|'between|'fair|'equitable|'equitably",
)


def read_references(sentence: Sentence, found: Collection[Field]) -> Iterator[Finding]:
    """`found` are the fields that the sentence has already given."""
    if sentence.has("example") or not (
        sentence.has_verb or sentence.has("stated agreed_later exhibit")
    ):
        return
    given = set(found)
    if Field.PENALTY in given:  # a price that is cut for lateness is the penalty, not the price
        given.add(Field.PRICE)
    left_open = (_left_open(sentence, *subject) for subject in _subjects(sentence))
    for finding in (*filter(None, left_open), *_by_another_quantity(sentence), *_lifted(sentence)):
        if finding.field not in given:
            given.add(finding.field)
            yield replace(finding, words=sentence.span)


def _subjects(sentence: Sentence) -> Iterator[tuple[Field, int]]:
    for names, field in _NAMES.items():
        for index in sentence.indices(names, sentence.own):
            denied = sentence.leads_to(index, "not ~4") and not sentence.leads_to(
                index, "above|below ~2"
            )
            if not denied and not sentence.reads(index + 1, "of time_word"):
                yield _field_at(sentence, index, field), index
    for field, concept, leads in _DESCRIBED:
        for index in sentence.indices(concept, sentence.own):
            denied = field is not Field.CAPACITY and sentence.has("not", 0, index)
            if sentence.leads_to(index, *leads) and not denied:
                yield field, index
    if not sentence.has_verb and not sentence.has("measure"):
        yield from ((f, sentence.own) for names, f in _NAMES.items() if sentence.captioned(names))


def _field_at(sentence: Sentence, index: int, field: Field) -> Field:
    """An "MOQ" for a year is a commitment, and a "minimum quantity" for each order is an MOQ."""
    over_time = window_in(sentence, index - 3, index + 10) or sentence.has("per_term", index)
    if field is Field.MOQ and over_time:
        return Field.COMMITMENT
    per_order = field is Field.COMMITMENT and sentence.has("per_order") and not over_time
    return Field.MOQ if per_order else field


def _left_open(sentence: Sentence, field: Field, index: int) -> Finding | None:
    finding = Finding(field, index, None, UNSURE)
    if field is Field.PRICE and not _sets_the_price(sentence, index):
        return None
    if (pointer := _pointer(sentence, index)) >= 0:
        name = PRICE_LIST if sentence.at(pointer, "price_list") else sentence.printed(pointer)
        name = name.removeprefix("the ").removeprefix("applicable ")
        article = "" if sentence.at(pointer, "exhibit") else "the "
        return replace(finding, refers_to=name).doubted(
            Doubt.REFERENCE, f"is left to {article}{name}"
        )
    stop = min(index + _REACH, sentence.limb_at(index).stop)
    if (formula := _formula(sentence, field, index, stop)) >= 0:
        return finding.doubted(Doubt.FORMULA, f"is worked out: {excerpt(sentence, formula, stop)}")
    if sentence.reads(index + 1, "~6 is|must|at|article* stated|agreed_later ~3 blank"):
        return finding.doubted(Doubt.REDACTED, "is redacted or left blank")
    if _is_agreed_later(sentence, field, index):
        return finding.doubted(Doubt.REFERENCE, "is left to be agreed or notified")
    return None


def _sets_the_price(sentence: Sentence, index: int) -> bool:
    """Not a resale price, a refund, or the notice that a change of price needs."""
    if sentence.leads_to(index, "other_price|penalty|rebate|remedy|tax|liability|credit ~10"):
        return False
    if sentence.at(index, "discount") and sentence.has("late fail duration"):
        return False
    changed = sentence.has("move alter") and sentence.has("notice notify")
    return not changed or sentence.has("formula percent")


def _formula(sentence: Sentence, field: Field, index: int, stop: int) -> int:
    if field is not Field.PRICE:
        governs = sentence.reads(index + 1, "~10 is|must|may")
        return sentence.find("formula", index, stop) if governs else -1
    if sentence.at(index, "discount cost formula") and not sentence.at(index, "price"):
        return sentence.find("percent blank formula", index - 1, stop)
    governs = sentence.reads(index + 1, "~10 is|must|may|move", "~3 of|colon") or sentence.leads_to(
        index, "at|move ~3"
    )
    return sentence.find("formula percent discount", index + 1, stop) if governs else -1


def _pointer(sentence: Sentence, index: int) -> int:
    """The exhibit or other paper in which the thing named at `index` is stated."""
    if sentence.at(index, "price_list"):
        charged = sentence.leads_to(
            index, "price|buy|deliver|pay|cost ~9 stated|at|is|current|in|discount ~4"
        )
        return index if charged or sentence.reads(index + 1, "~3 stated ~2 exhibit") else -1
    pointer = sentence.find(_POINTERS, index + (not sentence.at(index, "stated")), index + _REACH)
    if pointer >= 0 and sentence.leads_to(pointer, "stated ~8", "in|colon"):
        duties = sentence.indices("must may semicolon", index, pointer)
        crossed = any(
            not (sentence.at(duty + 1, "is stated") or sentence.leads_to(duty, "relative ~2"))
            for duty in duties
        )
        return -1 if crossed else pointer
    return sentence.rfind("exhibit", 0, index) if sentence.leads_to(index, *_POINTS_BACK) else -1


def _is_agreed_later(sentence: Sentence, field: Field, index: int) -> bool:
    if field is Field.CAPACITY or sentence.reads(index + 1, "~3 agreed_later 'in ~1 currency"):
        return False
    if sentence.reads(index + 1, "~8 agreed_later") or sentence.leads_to(index, "current ~1"):
        return True
    if field is Field.PRICE or sentence.reads(index + 1, "~2 current"):
        return sentence.reads(index + 1, "~2 current")
    return (
        sentence.leads_to(index, "stated ~2 'standard|'normal|'usual|'customary")
        or sentence.leads_to(index, "agreed_later article?")
        or sentence.reads(index + 1, "is|must* ~2 stated ~3 order|acknowledge")
        or (field is Field.MOQ and sentence.leads_to(index, "'subject_to|'impose|'establish ~2"))
    )


def _lifted(sentence: Sentence) -> Iterator[Finding]:
    """No value says "no cap any more", so a person must strike the old one out."""
    for field, names in _LIFTABLE.items() if sentence.has("none") else ():
        if sentence.says(f"'no_longer ~3 {names}", f"{names} ~4 is? amend? none"):
            finding = Finding(field, sentence.find("none"), None, UNSURE)
            yield finding.doubted(Doubt.UNCLEAR, "seems to be lifted")


def _by_another_quantity(sentence: Sentence) -> Iterator[Finding]:
    if (
        sentence.has("whole multiple")
        and sentence.has("order buy deliver quantity_word")
        and sentence.says(*_WHOLE_PACKS)
    ):
        finding = Finding(Field.ORDER_MULTIPLE, sentence.find("whole multiple"), None, UNSURE)
        yield finding.doubted(Doubt.REFERENCE, "is a whole pack or batch, whose size is not given")
    verb = sentence.find("buy binding")
    if sentence.has("requirements forecast") and verb >= 0 and sentence.says(*_BUYS_A_SHARE):
        excused = sentence.has("not non_binding", sentence.limb_at(verb).first, verb)
        if not excused and actor_of(sentence, verb) != "supplier":
            finding = Finding(Field.COMMITMENT, verb, None, UNSURE)
            yield finding.doubted(Doubt.FORMULA, "follows the buyer's requirements or forecast")
    if sentence.has("capacity") and sentence.has("goods deliver") and sentence.says(*_RATIONED):
        finding = Finding(Field.CAPACITY, sentence.find("capacity"), None, UNSURE)
        yield finding.doubted(Doubt.FORMULA, "is a share of whatever the supplier has")

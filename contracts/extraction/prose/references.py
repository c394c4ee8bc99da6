"""Terms that a sentence sets without a value: left to an exhibit, a formula or later agreement."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Window
from contracts.extraction.prose.findings import UNSURE, Finding, excerpt
from contracts.extraction.prose.frames import actor_of, extent_at
from contracts.extraction.sentences import Sentence

PRICE_LIST = "price list"
_NAMES = {
    "moq": Field.MOQ,
    "multiple pack_size": Field.ORDER_MULTIPLE,
    "lead_time": Field.LEAD_TIME,
    "capacity": Field.CAPACITY,
    "commitment minimum_quantity": Field.COMMITMENT,
    "price price_list tier": Field.PRICE,
}
_POINTERS = "exhibit elsewhere price_list"
_REACH = 22


def read_references(sentence: Sentence, found: Collection[Field]) -> Iterator[Finding]:
    """`found` are the fields that the sentence has already given."""
    if sentence.has("example") or not (sentence.has_verb or sentence.has("stated agreed_later")):
        return
    given = set(found)
    for field, index in _subjects(sentence):
        if field not in given and (finding := _left_open(sentence, field, index)):
            given.add(field)
            yield replace(finding, words=sentence.span)
    for finding in _unnamed(sentence):
        if finding.field not in given:
            yield replace(finding, words=sentence.span)


def _subjects(sentence: Sentence) -> Iterator[tuple[Field, int]]:
    for names, field in _NAMES.items():
        for index in sentence.indices(names, sentence.own):
            if not sentence.has("not", max(sentence.limb_at(index).first, index - 5), index):
                yield _field_at(sentence, index, field), index
    yield from _described(sentence)


def _field_at(sentence: Sentence, index: int, field: Field) -> Field:
    near = range(max(0, index - 3), min(index + 10, len(sentence)))
    over_time = any(isinstance(extent_at(sentence, i), Window) for i in near) or sentence.has(
        "per_term", index
    )
    if field is Field.MOQ and over_time:
        return Field.COMMITMENT
    per_order = field is Field.COMMITMENT and sentence.has("per_order") and not over_time
    return Field.MOQ if per_order else field


def _described(sentence: Sentence) -> Iterator[tuple[Field, int]]:
    """Fields that are described, not named: "shall purchase the quantities set out in ..."."""
    for index in sentence.indices("goods", sentence.own):
        if sentence.word(index) not in ("quantity", "quantities", "volume", "volumes"):
            continue
        near = max(0, index - 6)
        if sentence.has("most", near, index) or (
            sentence.has("above", near, index) and sentence.has("not", 0, index)
        ):
            yield Field.CAPACITY, index
        elif (
            sentence.has("buy", near, index)
            and sentence.has("must", max(0, near - 3), index)
            and not sentence.has("not", 0, index)
        ):
            yield Field.COMMITMENT, index
    for index in sentence.indices("within", sentence.own):
        if sentence.has("deliver", max(0, index - 8), index) and sentence.word(
            sentence.skip(index + 1, "article")
        ) in ("time", "times", "period", "periods", "number"):
            yield Field.LEAD_TIME, index
    if not sentence.has_verb and not sentence.has("measure"):
        yield from (
            (field, sentence.own) for names, field in _NAMES.items() if sentence.captioned(names)
        )


def _left_open(sentence: Sentence, field: Field, index: int) -> Finding | None:
    finding = Finding(field, index, None, UNSURE)
    if field is Field.PRICE and not _sets_the_price(sentence, index):
        return None
    if (pointer := _pointer(sentence, index)) >= 0:
        name = PRICE_LIST if sentence.at(pointer, "price_list") else sentence.printed(pointer)
        name = name.removeprefix("the ").removeprefix("applicable ")
        return replace(finding, refers_to=name).doubted(
            Doubt.REFERENCE, f"is left to {'' if sentence.at(pointer, 'exhibit') else 'the '}{name}"
        )
    stop = min(index + _REACH, sentence.limb_at(index).stop)
    predicate = (
        sentence.find("is must may at", index + 1, index + 12)
        if not sentence.at(index - 1, "at")
        else index
    )
    if (
        predicate >= 0
        and (
            formula := sentence.find(
                "formula percent discount" if field is Field.PRICE else "formula", predicate, stop
            )
        )
        >= 0
    ):
        return finding.doubted(
            Doubt.FORMULA, f"is worked out by a formula: {excerpt(sentence, formula, stop)}"
        )
    if (
        predicate >= 0
        and sentence.at(sentence.skip(predicate, "is must at article"), "stated agreed_later")
        and sentence.has("blank", predicate, stop)
    ):
        return finding.doubted(Doubt.REDACTED, "is redacted or left blank")
    if _is_agreed_later(sentence, field, index, stop):
        return finding.doubted(Doubt.REFERENCE, "is left to be agreed or notified")
    return None


def _sets_the_price(sentence: Sentence, index: int) -> bool:
    """Not a resale price, a refund, or the notice that a change of price needs."""
    other = sentence.has("other_price penalty rebate remedy tax ending liability", 0, index)
    changes = (
        sentence.has("notice notify") and not sentence.has("formula") and sentence.has("move alter")
    )
    return not other and not changes and not sentence.at(index + 1, "move alter")


def _pointer(sentence: Sentence, index: int) -> int:
    """The exhibit or other paper in which the thing named at `index` is stated."""
    if sentence.at(index, "price_list"):
        charged = sentence.has("price buy deliver pay cost") and sentence.has(
            "stated at is current", max(0, index - 7), index
        )
        return index if charged else -1
    stop = min(index + _REACH, len(sentence))
    pointer = sentence.find(_POINTERS, index + (not sentence.at(index, "stated")), stop)
    verb = sentence.rfind("stated", index, pointer) if pointer >= 0 else -1
    if pointer >= 0 and (verb >= 0 or sentence.at(pointer - 1, "in colon")):
        crossed = [
            i
            for i in sentence.indices("must may", index, pointer)
            if not sentence.at(i + 1, "is stated")
        ]
        return -1 if crossed or sentence.has("semicolon", index, pointer) else pointer
    earlier = sentence.rfind("exhibit", max(0, index - 12), index)
    lists = earlier >= 0 and any(
        sentence.word(i) in ("sets", "lists", "states", "contains", "specifies", "shows", "gives")
        for i in range(earlier, index)
    )
    return earlier if lists else -1


def _is_agreed_later(sentence: Sentence, field: Field, index: int, stop: int) -> bool:
    if field is Field.CAPACITY:
        return False
    if sentence.has("agreed_later", index + 1, min(stop, index + 10)):
        return True
    if field is Field.PRICE:
        return sentence.has("current", index - 2, index + 4) and sentence.has("buy deliver is")
    imposed = field is Field.MOQ and sentence.word(
        sentence.skip(index - 1, "article supplier plain", -1)
    ) in ("subject to", "reasonable")
    in_order = (
        sentence.at(index + 1, "is must stated")
        and sentence.has("stated", index, index + 6)
        and sentence.has("order acknowledge", index, stop)
    )
    return (
        imposed
        or in_order
        or sentence.has("current", index - 2, index)
        or sentence.at(sentence.skip(index - 1, "article", -1), "agreed_later")
    )


def _unnamed(sentence: Sentence) -> Iterator[Finding]:
    for index in sentence.indices("whole multiple", sentence.own):
        pack = sentence.find("pack pack_size moq", index + 1, index + 4)
        if (
            pack >= 0
            and sentence.at(sentence.skip(index - 1, "whole article", -1), "in for to is")
            and sentence.has("order buy deliver")
        ):
            finding = Finding(Field.ORDER_MULTIPLE, index, None, UNSURE)
            yield finding.doubted(
                Doubt.REFERENCE,
                f"is {excerpt(sentence, index, pack + 1)}, of a size that is not given",
            )
            break
    for index in sentence.indices("buy", sentence.own):
        if _buys_a_share(sentence, index):
            finding = Finding(Field.COMMITMENT, index, None, UNSURE)
            yield finding.doubted(Doubt.FORMULA, "follows the buyer's requirements or forecast")
            break


def _buys_a_share(sentence: Sentence, verb: int) -> bool:
    """ "Shall purchase all of its requirements", "is obliged to buy the quantities forecast"."""
    bound = sentence.has("must binding", max(0, verb - 4), verb) and not sentence.word(
        verb
    ).endswith("s")
    if (
        not bound
        or sentence.has("not non_binding", 0, verb)
        or actor_of(sentence, verb) == "supplier"
    ):
        return False
    needs = sentence.find("requirements", verb, verb + 9)
    whole = needs >= 0 and any(
        sentence.word(i) in ("all", "exclusively", "entire") for i in range(verb, needs + 6)
    )
    return whole or (
        sentence.has("forecast", verb, verb + 9)
        and sentence.has("goods", verb, verb + 6)
        and sentence.at(verb, "buy")
        and not sentence.at(verb + 1, "makeup")
    )

"""Penalties and rebates. They are found, never valued: only a legal reviewer may cost them."""

from collections.abc import Iterator

from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.extraction.prose.findings import FRAMED, Finding
from contracts.extraction.prose.frames import actor_of
from contracts.extraction.sentences import Sentence

_FOR_LEGAL = "is left out of the cost until a legal reviewer sets it"


def read_charges(sentence: Sentence) -> Iterator[Finding]:
    if not (sentence.has_verb or sentence.has("measure")):
        return
    for field, index in ((Field.PENALTY, _penalty(sentence)), (Field.REBATE, _rebate(sentence))):
        if index >= 0:
            on_supplier = field is Field.PENALTY and _supplier_pays(sentence, index)
            finding = Finding(field, index, None, FRAMED, sentence.span, on_supplier=on_supplier)
            yield finding.doubted(Doubt.LEGAL, _FOR_LEGAL)
            return


def _penalty(sentence: Sentence) -> int:
    if sentence.has("interest") and not sentence.has("deliver delivery shortfall"):
        return -1
    for index in sentence.indices("penalty", sentence.own):
        if _is_imposed(sentence, index):
            return index
    if (
        sentence.captioned("penalty")
        and sentence.has("money percent blank")
        and sentence.has("compensate")
    ):
        return sentence.find("compensate")
    return _price_of_a_fault(sentence)


def _is_imposed(sentence: Sentence, index: int) -> bool:
    """Not one word in a list of losses, and not a penalty that the sentence rules out."""
    limb = sentence.limb_at(index)
    if sentence.word(index) in ("penalty", "penalties"):
        listed = sentence.has("liability tax", max(0, index - 6), index + 6) and (
            sentence.at(index - 1, "comma and") or sentence.at(index + 1, "comma and")
        )
        if listed or (sentence.has("tax liability") and not sentence.has("measure")):
            return False
    if sentence.has("money percent blank", limb.first, limb.stop):
        return True
    ruled_out = (
        any(
            not sentence.at(i + 1, "deliver buy order")
            for i in sentence.indices("not", limb.first, index)
        )
        or sentence.word(index - 1) == "without"
    )
    return (
        not ruled_out
        and sentence.has("compensate formula stated earn", limb.first, limb.stop)
        and sentence.word(index - 1) not in ("applicable", "associated", "incurred", "such")
    )


def _price_of_a_fault(sentence: Sentence) -> int:
    """Money that changes hands for a shortfall, a late delivery or a cancelled order."""
    short = sentence.has("shortfall fail below") and sentence.has(
        "buy order commitment moq minimum_quantity forecast"
    )
    late = sentence.has("late fail") and sentence.has("deliver delivery")
    cancelled = sentence.has("cancel") and sentence.has("order delivery")
    if not (short or late or cancelled) or (
        sentence.has("remedy") and not sentence.has("shortfall late cancel")
    ):
        return -1
    for index in sentence.indices("compensate", sentence.own):
        limb = sentence.limb_at(index)
        if sentence.at(limb.first, "if") or sentence.has(
            "not fail", max(limb.first, index - 4), index
        ):
            continue
        amount = sentence.has("money percent shortfall", limb.first, limb.stop) or sentence.has(
            "blank", index, index + 5
        )
        costs = (
            sentence.has("must", limb.first, index)
            and sentence.has("cost freight price", index, limb.stop)
            and sentence.has("if")
        )
        if amount or costs:
            return index
    return -1


def _supplier_pays(sentence: Sentence, index: int) -> bool:
    if sentence.has("cancel") or (
        sentence.at(sentence.find("buy order deliver", sentence.find("fail")), "buy order")
        and sentence.has("fail")
    ):
        return False
    verb = sentence.find("compensate")
    if (
        verb >= 0
        and sentence.word(verb) in ("pay", "pays", "credit", "reimburse", "refund", "owe")
        and (payer := actor_of(sentence, verb))
    ):
        return payer == "supplier"
    return (
        (sentence.has("deliver delivery") and sentence.has("late fail"))
        or "late" in sentence.word(index)
        or "delay" in sentence.word(index)
    )


def _rebate(sentence: Sentence) -> int:
    if sentence.has("deductions") and not sentence.has("percent"):
        return -1
    for index in sentence.indices("rebate", sentence.own):
        listed = (sentence.at(index - 1, "comma") and sentence.at(index + 1, "comma and")) or (
            sentence.at(index + 1, "comma")
            and sentence.has("discount credit remedy", index - 4, index + 5)
        )
        granted = (
            sentence.has("percent money blank exhibit")
            or sentence.at(index - 1, "must may")
            or sentence.has("earn pay formula", max(0, index - 8), index + 6)
        )
        if granted and not listed and not sentence.has("not", max(0, index - 5), index):
            return index
    if not sentence.has("percent money blank"):
        return -1
    if sentence.captioned("rebate"):
        return sentence.find("percent money blank")
    by_volume = (
        sentence.has("above reach least")
        and sentence.has("buy cumulative")
        and sentence.has("per_year per_quarter per_month cumulative")
    )
    return (
        sentence.find("credit")
        if by_volume and not sentence.has("remedy fail late interest")
        else -1
    )

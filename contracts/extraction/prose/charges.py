"""Penalties and rebates. They are found, never valued: only a legal reviewer may cost them."""

from collections.abc import Iterator

from contracts.domain.terms import Doubt
from contracts.domain.values import Field
from contracts.extraction.prose.findings import FRAMED, Finding
from contracts.extraction.prose.frames import WINDOWS, actor_of
from contracts.extraction.sentences import Mood, Sentence

_FOR_LEGAL = "is left out of the cost until a legal reviewer sets it"
_AMOUNTS = "money percent blank"
_VOLUME = "buy|order|commitment|moq|minimum_quantity|forecast|least"
_FALLING_SHORT = (
    f"fail|not to? ~3 {_VOLUME}",
    f"{_VOLUME} ~14 below|fail|shortfall",
    f"shortfall ~12 {_VOLUME}",
    "'shortfall|'deficiency|'deficit",
)
_DELIVERING_LATE = (
    "late ~8 deliver|delivery",
    "deliver|delivery ~12 late",
    "fail|not to? is? ~1 deliver",
    "'supply_failure|'failure_to_supply|'failure_to_deliver",
    "deliver|delivery ~6 duration? after ~3 delivery",
    "per_week|per_other|per_month|abstract|blank of? late",
)
_CANCELLING = ("cancel ~8 order|delivery|pack|'campaign", "order|delivery|pack ~6 cancel")
_RULED_OUT = "not|'without ~8"
_MERELY_MENTIONED = "'applicable|'associated|'incurred|'such|'third_party|'party"


def read_charges(sentence: Sentence) -> Iterator[Finding]:
    if not (sentence.has_verb or sentence.has("measure")):
        return
    for field, index in ((Field.REBATE, _rebate(sentence)), (Field.PENALTY, _penalty(sentence))):
        if index >= 0:
            on_supplier = field is Field.PENALTY and _supplier_pays(sentence, index)
            finding = Finding(field, index, None, FRAMED, sentence.span, on_supplier=on_supplier)
            yield finding.doubted(Doubt.LEGAL, _FOR_LEGAL)


def _penalty(sentence: Sentence) -> int:
    if sentence.has("interest") and not sentence.has("deliver delivery shortfall"):
        return -1
    named = (i for i in sentence.indices("penalty", sentence.own) if _is_imposed(sentence, i))
    if (index := next(named, -1)) >= 0:
        return index
    if sentence.captioned("penalty") and sentence.has(_AMOUNTS):
        return sentence.find(f"compensate {_AMOUNTS}", sentence.own)
    return _price_of_a_fault(sentence) if sentence.has("compensate discount") else -1


def _is_imposed(sentence: Sentence, index: int) -> bool:
    """Not one word in a list of losses, and not a penalty that the sentence rules out."""
    limb = sentence.limb_at(index)
    if sentence.word(index) in ("penalty", "penalties") and sentence.has("tax liability"):
        listed = sentence.at(index - 1, "comma and") or sentence.at(index + 1, "comma and")
        if listed or not sentence.has("measure"):
            return False
    if sentence.has(_AMOUNTS, limb.first, limb.stop):
        return True
    denied = sentence.leads_to(index, _RULED_OUT) and not sentence.leads_to(
        index, "not deliver|buy ~8"
    )
    if denied or sentence.leads_to(index, _MERELY_MENTIONED):
        return False
    return sentence.has(
        "compensate formula stated earn may if", limb.first, limb.stop
    ) or sentence.reads(index + 1, "must? 'apply|'applies")


def _price_of_a_fault(sentence: Sentence) -> int:
    """Money that changes hands for a shortfall, a late delivery or a cancelled order."""
    short, late = sentence.says(*_FALLING_SHORT), sentence.says(*_DELIVERING_LATE)
    cancelled = sentence.says(*_CANCELLING)
    if not (short or late or cancelled) or (
        sentence.has("remedy tamper") and not sentence.has("late shortfall cancel")
    ):
        return -1
    for index in sentence.indices("compensate discount", sentence.own):
        limb = sentence.limb_at(index)
        excused = limb.mood is not Mood.MAIN and sentence.word(limb.first) != "subject to"
        if excused or sentence.has("not fail", max(limb.first, index - 4), index):
            continue
        if sentence.has("money percent shortfall", limb.first, limb.stop) or sentence.reads(
            index, "~5 blank"
        ):
            return index
        owed = sentence.leads_to(index, "must ~3") and (
            sentence.limbs[0].mood is Mood.CONDITION or sentence.has("fail", index)
        )
        if owed and not sentence.has("ending", 0, index):
            return index
    return -1


def _supplier_pays(sentence: Sentence, index: int) -> bool:
    """When in doubt it is the buyer, whose penalties a plan must not ignore."""
    if sentence.has("cancel") or sentence.says("fail|not to? buy|order"):
        return False
    for verb in sentence.indices("compensate"):
        pays = sentence.word(verb) in ("pay", "pays", "credit", "reimburse", "refund", "owe")
        if pays and (payer := actor_of(sentence, verb)):
            return payer == "supplier"
    return sentence.says(*_DELIVERING_LATE) or sentence.word(index).startswith(("late", "delay"))


def _rebate(sentence: Sentence) -> int:
    if sentence.has("deductions") and not sentence.has("percent"):
        return -1
    for index in sentence.indices("rebate", sentence.own):
        listed = sentence.reads(index - 1, "comma ~1 comma|and") and not sentence.has(_AMOUNTS)
        listed = listed or sentence.reads(index + 1, "comma ~2 discount|credit|remedy")
        near = sentence.has("earn pay formula stated", index - 8, index + 6)
        granted = near or sentence.has(f"{_AMOUNTS} exhibit") or sentence.at(index - 1, "must may")
        if granted and not listed and not sentence.leads_to(index, "not ~5"):
            return index
    if not sentence.has(_AMOUNTS):
        return -1
    if sentence.captioned("rebate"):
        return sentence.find(_AMOUNTS)
    by_volume = sentence.has("above reach least") and sentence.has("buy cumulative")
    over_time = sentence.has(f"{WINDOWS} cumulative")
    fault = sentence.has("remedy fail late interest shortfall")
    return sentence.find("credit") if by_volume and over_time and not fault else -1

"""Incoterms, by code or by name, and the US "F.O.B." that only looks like one."""

import re
from collections.abc import Iterator

from contracts.domain.terms import Doubt
from contracts.domain.values import INCOTERM_CODES, Field, Incoterm
from contracts.extraction.learned import topics_of
from contracts.extraction.prose.findings import NAMED, Finding
from contracts.extraction.sentences import Mood, Sentence

DELIVERY_TERMS = " ".join(f"term_{code.lower()}" for code in INCOTERM_CODES)
_CONTEXT = "incoterms deliver delivery price freight order place_word money"
_STATES = f"{_CONTEXT} shipping_terms goods buy"
_PLACE = re.compile(
    r"[\s,]*(?:\([^()]{0,60}\)[\s,]*)?((?:[A-Z][\w'’.-]*,?[ ]?|destination|origin){1,5})"
)
_NAMES_A_THING = ("'date|'dates|'day|'time", "'location|'point stated|and")
_TO_THE_SUPPLIER = ("deliver|delivery 'to article? supplier", "buyer must deliver ~8")
_GOES_BACK = "must|may ~2 'repurchase|'buy_back|'return|'returned"
_ONE_OF_SEVERAL = ("'either|'whether ~6", "not|except is? deliver?")
_BY_CHOICE = "'if ~3 'elects|'chooses|'opts|'so ~8 " + DELIVERY_TERMS.replace(" ", "|")
_OR_ANOTHER = "~8 'or ~2 'other|'another 'term|'terms|'incoterm|'incoterms ~4 may 'choose|'elect"
_SHORT_LINE = 8
_LIKELY, _UNLIKELY = 0.3, 0.05  # low, since the code itself is most of the evidence
_ALSO_OTHER_THINGS = frozenset({"cfr", "fas", "cip", "cpt", "dap", "dat", "fca", "dpu"})
_ALSO_NAMES = frozenset({"daf", "des", "deq"})  # a truck, half of a town, a state agency


def read_delivery_terms(sentence: Sentence) -> Iterator[Finding]:
    mentions = [i for i in sentence.indices(DELIVERY_TERMS, sentence.own) if _is_meant(sentence, i)]
    if not mentions or (
        sentence.has("means", 0, mentions[0] + 4) and sentence.at(mentions[0] - 1, "quote")
    ):
        return
    codes = list(dict.fromkeys(_code(sentence, index) for index in mentions))
    finding = Finding(Field.INCOTERM, mentions[0], _incoterm(sentence, mentions), NAMED)
    if len(codes) > 1:
        yield finding.doubted(Doubt.UNCLEAR, f"is given as both {' and '.join(codes)}")
    elif sentence.has("remedy", 0, mentions[0]) and not sentence.has("order price"):
        return
    elif problem := _reservation(sentence, mentions[0]):
        yield finding.doubted(Doubt.UNCLEAR, problem)
    else:
        yield finding


def _reservation(sentence: Sentence, index: int) -> str:
    """Why the term may not simply be the one on which the goods are bought."""
    limb = sentence.limb_at(index)
    inbound = sentence.leads_to(index, *(f"{pattern} ~3" for pattern in _TO_THE_SUPPLIER))
    if inbound or sentence.leads_to(index, f"{_GOES_BACK} ~20"):
        return "seems to be for goods that are sent to the supplier"
    supposed = limb.mood is Mood.CONDITION and sentence.word(limb.first) in ("if", "in the event")
    if supposed or sentence.leads_to(index, *_ONE_OF_SEVERAL):
        return "is named as one case among others"
    if sentence.says(_BY_CHOICE) or sentence.reads(index + 1, _OR_ANOTHER):
        return "holds only if a party chooses it"
    if sentence.leads_to(index, "example ~3"):
        return "is given only as an example"
    if sentence.depths[index] and not sentence.has(_STATES):
        return "stands only in an aside"
    opens = index == sentence.own or not sentence.word(index - 1)[:1].isalpha()
    stated = opens or len(sentence) <= _SHORT_LINE or sentence.has(f"{_CONTEXT} goods buy")
    if _is_unlikely(sentence) or not (stated or _is_likely(sentence)):
        return "is mentioned, but not stated to hold"
    return ""


def _code(sentence: Sentence, index: int) -> str:
    return next(
        name[-3:].upper() for name in sentence.phrases[index].concepts if name.startswith("term_")
    )


def _is_meant(sentence: Sentence, index: int) -> bool:
    """Not "21 CFR 820", "FAS 123" or a "key fob", and not "the ex-works date"."""
    if sentence.reads(index + 1, *_NAMES_A_THING):
        return False
    if sentence.leads_to(index, "'mode and|'/*") and sentence.word(index + 1) == "point":
        return False
    word, printed = sentence.word(index), sentence.printed(index)
    if (
        len(word) == 3
        and printed.islower()
        and "." not in printed
        and not sentence.has("incoterms")
    ):
        return False
    if word in _ALSO_NAMES:
        return printed.isupper() and (sentence.has("incoterms") or _is_likely(sentence))
    if word not in _ALSO_OTHER_THINGS:
        return True
    cited = (
        sentence.word(index + 1)[:1].isdigit()
        or sentence.at(index + 1, "section part")
        or sentence.word(index + 1) in ("§", "part", "parts")
    )
    if word in ("cfr", "fas", "cpt") and (
        cited
        or sentence.at(index - 1, "count")
        or ("." in printed and not sentence.has("incoterms"))
    ):
        return False
    if word == "cfr":
        shipped = sentence.has("deliver delivery price freight", max(0, index - 6), index)
        return shipped or sentence.has("incoterms") or sentence.reads(index + 1, "~2 'basis")
    return sentence.has(_CONTEXT) or not sentence.has_verb or _is_likely(sentence)


def _is_likely(sentence: Sentence) -> bool:
    return topics_of(sentence)[Field.INCOTERM] >= _LIKELY


def _is_unlikely(sentence: Sentence) -> bool:
    """A price often names its delivery term in passing."""
    likely = topics_of(sentence)
    return len(sentence) > _SHORT_LINE and likely[Field.INCOTERM] + likely[Field.PRICE] < _UNLIKELY


def _incoterm(sentence: Sentence, mentions: list[int]) -> Incoterm:
    index, last = mentions[0], mentions[-1]
    last += sentence.at(last + 1, "close")
    end = sentence.phrases[last].end
    named = _PLACE.match(sentence.text, end, sentence.span.end)
    place = named.group(1).strip(" ,.") if named else ""
    place = "" if place.lower().startswith("incoterm") else place
    code = _code(sentence, index)
    american = "." in sentence.printed(index) or sentence.has("us_place", index, index + 8)
    return Incoterm(code, place, code != "FOB" or sentence.has("incoterms") or not american)

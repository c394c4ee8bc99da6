"""Whether other parts or materials may be used: "shall not change materials without consent"."""

from collections.abc import Iterator
from dataclasses import replace

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Substitution, SubstitutionRule
from contracts.extraction.prose.findings import FRAMED, IMPLIED, NAMED, UNSURE, Finding
from contracts.extraction.prose.frames import actor_of
from contracts.extraction.sentences import Sentence

_OTHER_OBJECTS = (
    "agreement price order delivery forecast document fee pay exhibit section lead_time"
)
_OBJECT_REACH = 9


def read_substitutions(sentence: Sentence) -> Iterator[Finding]:
    for index in sentence.indices("substitute alternate alter", sentence.own):
        confidence = _is_about_parts(sentence, index)
        if confidence and (finding := _ruled(sentence, index, confidence)):
            first = sentence.limb_at(index).first
            yield replace(finding, words=sentence.span_of(max(first, sentence.own), len(sentence)))
            return


def _is_about_parts(sentence: Sentence, index: int) -> float:
    if (sentence.has("tamper") and not sentence.has("consent")) or _is_boilerplate(sentence, index):
        return 0
    thing = sentence.find(
        f"makeup goods part code {_OTHER_OBJECTS}", index + 1, index + _OBJECT_REACH
    )
    passive = sentence.at(index - 1, "is") or (sentence.at(index - 1, "makeup goods") and thing < 0)
    if passive or thing < 0:
        earlier = sentence.rfind(
            f"makeup goods part code {_OTHER_OBJECTS}", max(0, index - 2 * _OBJECT_REACH), index
        )
        thing = earlier if earlier >= 0 else thing
    if sentence.at(index, "substitute"):
        bare = (
            sentence.word(index) in ("substitution", "substitutions", "substitutes")
            and not sentence.at(thing, _OTHER_OBJECTS)
            and not sentence.at(index + 1, "of")
        )
        return (
            NAMED
            if sentence.at(thing, "makeup goods part code")
            or bare
            or sentence.captioned("substitute")
            else 0
        )
    if sentence.at(index, "alternate"):
        used = any(
            sentence.word(i) in ("use", "used", "using") or sentence.at(i, "deliver")
            for i in range(max(0, index - 5), min(index + 8, len(sentence)))
        )
        part = sentence.at(thing, "makeup goods part code") or " " in sentence.word(index)
        return (
            FRAMED
            if sentence.captioned("substitute alternate")
            or (used and part and not sentence.has("remedy fail"))
            else 0
        )
    if actor_of(sentence, index) == "buyer":
        return 0
    if sentence.at(thing, "makeup"):
        return FRAMED
    return IMPLIED if sentence.at(thing, "goods part") and not sentence.has("tamper remedy") else 0


def _is_boilerplate(sentence: Sentence, index: int) -> bool:
    """Cover purchases, warranty exchanges and "the cost of substitute goods"."""
    if sentence.has("liability", 0, index) and not sentence.has("may consent"):
        return True
    remedy = any(not sentence.at(i, "alter alternate refuse") for i in sentence.indices("remedy"))
    adjective = sentence.word(index) == "substitute" and not sentence.at(
        index - 1, "must may not to and"
    )
    return (remedy and not sentence.has("consent")) or (
        adjective and sentence.has("buy cost", max(0, index - 5), index)
    )


def _ruled(sentence: Sentence, index: int, confidence: float) -> Finding | None:
    def finding(rule: SubstitutionRule | None) -> Finding:
        value = Substitution(rule, _alternate(sentence, index)) if rule else None
        return Finding(Field.SUBSTITUTION, index, value, confidence if rule else UNSURE)

    limb = sentence.limb_at(index)
    negated = sentence.has(
        "not", limb.first, index + 3 * sentence.at(index + 1, "is must may")
    ) or sentence.has("forbidden", index, limb.stop)
    consent = sentence.rfind("consent")
    if consent >= 0 and _needs_no_consent(sentence, consent, negated):
        return finding(SubstitutionRule.ALLOWED)
    if (
        consent >= 0
        and (
            negated
            or sentence.has("without only must")
            or sentence.at(sentence.skip(consent - 1, "before supplier buyer article", -1), "with")
        )
        and _consent_is_a_condition(sentence, consent, negated)
    ):
        return finding(SubstitutionRule.WITH_APPROVAL)
    if sentence.has("request", 0, index) or sentence.at(limb.first, "if"):
        return None
    if negated:
        if sentence.has("except without notice notify if", index):
            return finding(None).doubted(Doubt.REFERENCE, "is allowed only on conditions")
        plain = sentence.at(index, "substitute alternate") or sentence.has(
            "must may", limb.first, index + 3
        )
        return finding(SubstitutionRule.FORBIDDEN) if plain and confidence > IMPLIED else None
    if sentence.has("may", limb.first, index + 2) or sentence.has("allowed", index, limb.stop):
        verb = sentence.at(index, "substitute alternate") or not sentence.word(index).endswith("ed")
        return finding(SubstitutionRule.ALLOWED) if verb else None
    if confidence > IMPLIED and sentence.has("notify notice") and sentence.has("before"):
        return finding(None).doubted(
            Doubt.UNCLEAR, "needs notice, and it is not said whether it needs approval"
        )
    return None


def _needs_no_consent(sentence: Sentence, consent: int, negated: bool) -> bool:
    """ "Supplier may change materials without Buyer's consent"."""
    without = any(sentence.word(i) == "without" for i in range(max(0, consent - 7), consent))
    return (
        without
        and not negated
        and sentence.has("may", 0, consent)
        and not sentence.has("not except")
    )


def _consent_is_a_condition(sentence: Sentence, consent: int, negated: bool) -> bool:
    near = range(max(0, consent - 9), consent)
    return (
        negated
        or any(sentence.at(i, "without only with must") for i in near)
        or sentence.has("without", consent, consent + 4)
        or sentence.has("before", consent)
    )


def _alternate(sentence: Sentence, index: int) -> str | None:
    """The part that may stand in, where the sentence names two."""
    parts = list(sentence.indices("part code"))
    if len(parts) != 2:
        return None
    replaced_first = sentence.has("with by", parts[0], parts[1]) or sentence.at(parts[0] - 1, "for")
    phrase = sentence.phrases[parts[replaced_first]]
    span = phrase.names[0] if phrase.names else phrase.span
    return sentence.text[span.start : span.end]

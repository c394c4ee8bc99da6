"""Whether other parts or materials may be used: "shall not change materials without consent"."""

from collections.abc import Iterator

from contracts.domain.terms import Doubt
from contracts.domain.values import Field, Substitution, SubstitutionRule
from contracts.extraction.learned import topics_of
from contracts.extraction.prose.findings import FRAMED, IMPLIED, NAMED, UNSURE, Finding
from contracts.extraction.prose.frames import actor_of
from contracts.extraction.prose.weighing import DOUBTFUL, SHORT_SENTENCE, SURE, UNLIKELY
from contracts.extraction.sentences import Sentence

_CHANGES = "substitute alternate alter"
_PARTS = "makeup goods part code"
_OTHER_OBJECTS = """agreement price order delivery forecast document fee pay exhibit section
    lead_time quantity_word insurance"""
_OBJECT_REACH = 9
_BY_ANOTHER = ("~4 by|with article|plain* alternate|part|code", "article? alternate")
_USE_OF_AN_ALTERNATE = (
    "'use|'uses|'using|deliver|acknowledge|buy article? alternate",
    "'use of article? alternate",
    "alternate ~6 is 'used|deliver|allowed|acknowledge|forbidden",
)
_WHO_BEARS_A_LOSS = ("must 'indemnify|'defend", "ending|cancel ~30 must 'compensate|'reimburse")
_CONSENT_IS_NEEDED = (
    "without|only|with|must ~8 consent",
    "consent ~8 before",
    "consent ~4 is without",
)


def read_substitutions(sentence: Sentence) -> Iterator[Finding]:
    defines = sentence.at(sentence.own, "quote") and sentence.has("means")
    if sentence.has(_CHANGES, sentence.own) and not defines:
        yield from filter(None, [_weighed(sentence, _by_the_rules(sentence))])


def _weighed(sentence: Sentence, ruled: Finding | None) -> Finding | None:
    """The classifier may give the rule that the rules missed, or doubt the one that they gave."""
    if not sentence.has_verb:
        return ruled
    likely = topics_of(sentence)
    if ruled and isinstance(ruled.value, Substitution):
        if ruled.confidence > IMPLIED and len(sentence) <= SHORT_SENTENCE:
            return ruled
        least = DOUBTFUL if ruled.confidence <= IMPLIED else UNLIKELY
        agreed = likely[Field.SUBSTITUTION] >= least and likely[ruled.value.rule] >= DOUBTFUL
        return ruled if agreed else ruled.doubted(Doubt.UNCLEAR, "is not stated plainly")
    needs_consent = sentence.has("consent")
    rule = SubstitutionRule.WITH_APPROVAL if needs_consent else SubstitutionRule.FORBIDDEN
    outright = sentence.has("not forbidden") and not sentence.has("without if except notice")
    if likely[Field.SUBSTITUTION] * likely[rule] < SURE or not (needs_consent or outright):
        return ruled
    index, value = sentence.find(_CHANGES, sentence.own), Substitution(rule, _alternate(sentence))
    return Finding(Field.SUBSTITUTION, index, value, IMPLIED, sentence.span)


def _by_the_rules(sentence: Sentence) -> Finding | None:
    for index in sentence.indices(_CHANGES, sentence.own):
        confidence = 0 if _is_boilerplate(sentence, index) else _as_substitution(sentence, index)
        if confidence and (finding := _ruled(sentence, index, confidence)):
            return finding
    return None


def _object(sentence: Sentence, index: int) -> int:
    """What is changed: the first thing named after the verb, or the subject of a passive."""
    things = f"{_PARTS} {_OTHER_OBJECTS}"
    after = sentence.find(things, index + 1, index + _OBJECT_REACH)
    if after >= 0 and not sentence.at(index - 1, "is"):
        return after
    first = max(sentence.limb_at(index).first, index - _OBJECT_REACH)
    subject = sentence.find(things, first, index) if sentence.at(index - 1, "is") else -1
    nearest = index - 1 if sentence.at(index - 1, things) else -1
    if sentence.reads(index + 1, "from? 'it|'them|'therefrom"):
        nearest = sentence.rfind("makeup", 0, index)
    return next((thing for thing in (subject, after, nearest) if thing >= 0), -1)


def _as_substitution(sentence: Sentence, index: int) -> float:
    thing = index if sentence.at(index, "makeup") else _object(sentence, index)
    of_parts = sentence.at(thing, _PARTS) and not sentence.at(thing, "quantity_word")
    if sentence.at(index, "substitute"):
        bare = sentence.word(index) in ("substitution", "substitutions", "substitutes")
        bare = (
            bare and not sentence.reads(index + 1, "of") and not sentence.at(thing, _OTHER_OBJECTS)
        )
        return NAMED if of_parts or bare or sentence.captioned("substitute") else 0
    if sentence.at(index, "alternate"):
        is_a_part = sentence.reads(
            index + 1, "~2 makeup", "goods|part|code"
        ) or " " in sentence.word(index)
        is_a_part = is_a_part or sentence.word(index).endswith("s")
        used = is_a_part and sentence.says(*_USE_OF_AN_ALTERNATE) and not sentence.has("fail")
        return FRAMED if used or sentence.captioned("substitute") else 0
    if not of_parts or actor_of(sentence, index) == "buyer":
        return 0
    by_another = sentence.reads(index + 1, *_BY_ANOTHER)
    return FRAMED if sentence.at(thing, "makeup") or by_another else IMPLIED


def _is_boilerplate(sentence: Sentence, index: int) -> bool:
    """Cover purchases, warranty exchanges, tampering, and "the cost of substitute goods"."""
    if sentence.at(index, "amend") and sentence.has("section exhibit", 0, index):
        return True
    if sentence.says(*_WHO_BEARS_A_LOSS) and not sentence.leads_to(index, "must|may not? ~3"):
        return True
    if sentence.reads(index + 1, *_BY_ANOTHER):
        return False
    remedy = any(not sentence.at(i, "alter alternate refuse") for i in sentence.indices("remedy"))
    if remedy and not sentence.reads(index + 1, "~4 makeup"):
        return True
    if not sentence.has("consent") and (remedy or sentence.has("tamper")):
        return True
    if sentence.has("liability", 0, index) and not sentence.has("may consent"):
        return True
    return sentence.leads_to(index, "buy|cost ~3") and sentence.word(index) == "substitute"


def _ruled(sentence: Sentence, index: int, confidence: float) -> Finding | None:
    limb = sentence.limb_at(index)
    words = sentence.span_of(max(limb.first, sentence.own), len(sentence))
    rule = _rule(sentence, index, confidence)
    if rule:
        value = Substitution(rule, _alternate(sentence))
        finding = Finding(Field.SUBSTITUTION, index, value, confidence, words)
        problem = _reservation(sentence, index, rule)
        return finding.doubted(Doubt.UNCLEAR, problem) if problem else finding
    finding = Finding(Field.SUBSTITUTION, index, None, UNSURE, words)
    if confidence <= IMPLIED:
        return None
    if _is_negated(sentence, index):
        return finding.doubted(Doubt.REFERENCE, "is allowed only on conditions")
    if sentence.has("notify notice") and sentence.has("before") and not sentence.has("request"):
        return finding.doubted(Doubt.UNCLEAR, "needs notice, and may or may not need approval")
    return None


def _reservation(sentence: Sentence, index: int, rule: SubstitutionRule) -> str:
    """Why the words that gave the rule may be about something else."""
    if rule is SubstitutionRule.ALLOWED:
        narrowed = sentence.reads(index + 1, "~8 only to|for|if|with|stated|'as")
        return "is allowed only in some cases" if narrowed else ""
    if rule is SubstitutionRule.FORBIDDEN:
        return ""
    consents = [
        place
        for place in sentence.indices("consent")
        if not sentence.leads_to(place + 1, "'then|'previously '-? 'approved")
    ]
    if not consents:
        return "stands in a sentence whose approval may be for something else"
    if all(sentence.reads(place + 1, "'of|by article? supplier") for place in consents):
        return "needs the supplier's approval, so it may be about the buyer's changes"
    return ""


def _is_negated(sentence: Sentence, index: int) -> bool:
    limb = sentence.limb_at(index)
    if sentence.has("not", limb.first, index):
        return True
    return sentence.reads(index + 1, "~8 must|may not", "~8 forbidden")


def _rule(sentence: Sentence, index: int, confidence: float) -> SubstitutionRule | None:
    limb, negated = sentence.limb_at(index), _is_negated(sentence, index)
    permitted = sentence.has("may", limb.first, index + 3) or sentence.has(
        "allowed", index, limb.stop
    )
    if sentence.has("consent"):
        if permitted and sentence.says("'without ~6 consent") and not sentence.has("not except"):
            return SubstitutionRule.ALLOWED
        if negated or sentence.says(*_CONSENT_IS_NEEDED):
            return SubstitutionRule.WITH_APPROVAL
    if sentence.has("request", 0, index) or sentence.at(limb.first, "if"):
        return None
    if negated:
        outright = not sentence.has("except without notice notify if", index)
        plain = (
            sentence.at(index, "substitute alternate")
            or sentence.leads_to(index, "must|may not ~3", "not must ~4")
            or sentence.reads(index + 1, "~8 must|may is")
        )
        return SubstitutionRule.FORBIDDEN if outright and plain and confidence > IMPLIED else None
    active = sentence.at(index, "substitute alternate") or not sentence.word(index).endswith("ed")
    near = confidence > IMPLIED or sentence.leads_to(index, "may ~9")
    return SubstitutionRule.ALLOWED if permitted and active and near else None


def _alternate(sentence: Sentence) -> str | None:
    """The part that may stand in, where the sentence names two."""
    parts = list(sentence.indices("part code"))
    if len(parts) != 2 or sentence.reads(parts[0] + 1, "and|comma|open"):
        return None
    replaced_first = sentence.has("with by", *parts) or sentence.at(parts[0] - 1, "for")
    phrase = sentence.phrases[parts[replaced_first]]
    span = phrase.names[0] if phrase.names else phrase.span
    return sentence.text[span.start : span.end]

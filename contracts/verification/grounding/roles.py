"""Whether a number plays the part that a term gives it, judged by the words nearest to it."""

import re

from contracts.domain.values import Field, Incoterm, Substitution, SubstitutionRule
from contracts.extraction.tokens import tokenize
from contracts.extraction.vocabulary import wording_at


def _any_of(stems: str) -> re.Pattern[str]:
    return re.compile("|".join(stems.split()).replace("_", r"\s+"), re.I)


# Words of which a field's clause, or a heading above it, must have one.
_CUES = {
    Field.MOQ: _any_of(
        r"""mo[qv] min least less fewer small lower below under or_more any_(?:quantit|amount|size)
        exceed floor ≥ >= \+ mindest start need as_(?:few|low|little)"""
    ),
    Field.ORDER_MULTIPLE: _any_of(
        r"""multipl increment pack lots?\b batch divisible round step spq mpq full whole box carton
        case reel pallet drum tray bag block tube roll (?:quantities|units)_of load container crate
        bundle spool"""
    ),
    Field.LEAD_TIME: _any_of(
        r"""lead deliver ship d[ie]spatch \bar[op] order \bpos?\b availab ready turn \bl/?t\b suppl
        fill fulfil arriv liefer release call.?off produc manufactur"""
    ),
    Field.CAPACITY: _any_of(
        r"""capac allocat allot quota max most more exce limit \bcap ceiling up_to above over beyond
        output produc suppl deliver restrict ≤ less ship"""
    ),
    Field.ORDER_INTERVAL: _any_of(
        r"""apart between interval frequen every once often previous preceding prior last cadence
        spac separat gap one\b \b1\b single another next each_other"""
    ),
    Field.PRICE: _any_of(
        r"pric cost \bper\b each \bea\b apiece / [$€£¥] usd eur rate charge preis"
    ),
    Field.COMMITMENT: _any_of(
        """commit min moq purchas buy order take spend guarant least fund procur quota acquir lift
        call source"""
    ),
}
_RULE_WORDS = {
    SubstitutionRule.WITH_APPROVAL: _any_of(
        "consent approv permission authori[sz] agree sign.?s?_off confirm accept concur assent"
    ),
    SubstitutionRule.FORBIDDEN: _any_of(
        r"\bno[tr]?\b never neither cannot prohibit forbid barred disallow refrain n['’]t"
    ),
    SubstitutionRule.ALLOWED: _any_of(
        r"\bmay\b \bcan\b right entitled permi allow free discretion able\b option authori[sz]ed"
    ),
}
_CHANGE = _any_of(
    """substitut alter chang modif deviat replac equivalent switch swap other different revis vary
    redesign reformulat improve amend in_place second"""
)
# A duty that owns the number when nothing but "within", "of" or the like stands between them.
_OTHER_DUTY = re.compile(
    r"\b(?:payable|payment|invoices?(?: are| is)? due|net|acknowledge|confirm|shelf.life"
    r"|warrant(?:y|ed|s)(?: period)?|insurance|terminate|valid(?:ity)?)\b"
    r"(?: (?:each|the|all|any|an?|its|purchase|orders?|invoices?|in writing|it|them|is|due|of|for"
    r"|within|at least|not less than)\b){0,8}\W{0,3}$",
    re.I,
)
_SUPERSEDED = re.compile(
    r"(?:\b(?:increas|reduc|rais|lower|chang|decreas)\w*\b[^.;]{0,60}\bfrom"
    r"|instead of|rather than|previously|formerly)\W{0,3}$",
    re.I,
)
# Words that give the number after them to one of these fields.
_CLAIMS = {
    re.compile(rf"\b(?:{words})(?: is| of|:)? ?$", re.I): fields
    for words, fields in {
        "moq|minimum order(?: quantity)?": (Field.MOQ, Field.COMMITMENT, Field.ORDER_MULTIPLE),
        "multiples? of|increments? of": (Field.ORDER_MULTIPLE,),
        "lead.?time": (Field.LEAD_TIME,),
        "at most|up to": (Field.CAPACITY, Field.LEAD_TIME, Field.PRICE),
    }.items()
}
_NEAR = 160


def plays_role(field: Field, before: str, context: str) -> bool:
    """`before` runs from the start of the sentence to the value; `context` adds its headings."""
    if field in _CUES and not _CUES[field].search(context):
        return False
    tail = " ".join(before[-_NEAR:].split())
    if field not in (Field.PRICE, Field.INCOTERM) and _OTHER_DUTY.search(tail):
        return False
    return all(field in fields for words, fields in _CLAIMS.items() if words.search(tail))


def is_superseded(before: str, quote: str) -> bool:
    """The old value of "is increased from 100 to 500", unless the quote runs on to the new."""
    changed = _SUPERSEDED.search(" ".join(before[-_NEAR:].split()))
    runs_on = re.search(r"\bto\b|-", quote) is not None
    return changed is not None and not (runs_on and "from" in changed.group().lower())


def names_incoterm(value: Incoterm, quote: str) -> bool:
    tokens, concept = tokenize(quote), f"term_{value.code.lower()}"
    return any(concept in wording_at(tokens, index)[0] for index in range(len(tokens)))


def words_the_rule(value: Substitution, words: str) -> bool:
    return bool(_CHANGE.search(words) and _RULE_WORDS[value.rule].search(words))

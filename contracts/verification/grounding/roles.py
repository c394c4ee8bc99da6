"""Whether a number plays the part that a term gives it, judged by the words nearest to it."""

import re

from contracts.domain.values import Field

_CUES = {
    Field.MOQ: r"mo[qv]|min|least|less|fewer|small|lower|below|under|or more|any (?:quantit|amount)|floor|≥|>=|mindest|any size",
    Field.ORDER_MULTIPLE: r"multipl|increment|pack|lots?\b|batch|divisible|round|step|spq|mpq|full|whole|box|carton|case|reel|pallet|drum|tray|bag|block|tube|roll|quantities of|units of|load|container|crate|bundle|spool",
    Field.LEAD_TIME: r"lead|deliver|ship|d[ie]spatch|\bar[op]|order|\bpos?\b|availab|ready|turn|\bl/?t\b|suppl|fill|fulfil|arriv|liefer|release|call.?off|produc|manufactur",
    Field.CAPACITY: r"capac|allocat|allot|quota|max|most|more|exce|limit|\bcap|ceiling|up to|above|over|beyond|output|produc|suppl|deliver|restrict|≤|less",
    Field.ORDER_INTERVAL: r"apart|between|interval|frequen|every|once|often|previous|preceding|prior|last|cadence|spacing|one\b|\b1\b|single|another|next|each other",
    Field.PRICE: r"pric|cost|\bper\b|each|\bea\b|apiece|/|[$€£¥]|usd|eur|rate|charge|preis",
    Field.COMMITMENT: r"commit|min|purchas|buy|order|take|spend|guarant|least|fund|procur|quota|acquir|lift|call|source",
    Field.SUBSTITUTION: r"substitut|alter|chang|modif|deviat|replac|equivalent|switch|swap|other|different|revis|vary|redesign|reformulat|improve|amend|in place|second",
}
_PATTERNS = {field: re.compile(cues, re.I) for field, cues in _CUES.items()}
# A duty that owns the number when nothing but "within", "of" or the like stands between them.
_OTHER_DUTY = re.compile(
    r"\b(?:pay(?:able|ment)?|invoices?(?: are| is)? due|\bnet|acknowledge|confirm|shelf.life|warrant(?:y|ed|s)(?: period)?|insurance|terminate|valid(?:ity)?)\b"
    r"(?:\s+(?:each|the|all|any|an?|its|purchase|orders?|invoices?|in writing|it|them|is|of|for|within|at least|not less than)\b|\W){0,12}$",
    re.I,
)
_SUPERSEDED = re.compile(
    r"(?:\b(?:increas|reduc|rais|lower|chang|decreas)\w*\b[^.;]{0,60}\bfrom|instead of|rather than|previously|formerly)\W*$",
    re.I,
)
_HEADERS = {
    Field.MOQ: re.compile(r"\bmoq\b|\bmin(?:imum)?\b", re.I),
    Field.ORDER_MULTIPLE: re.compile(r"\bmult|increment|\bpack|\bspq\b", re.I),
    Field.LEAD_TIME: re.compile(r"lead.?time|delivery time", re.I),
    Field.CAPACITY: re.compile(r"\bmax|capacity", re.I),
    Field.PRICE: re.compile(r"price|\bcost", re.I),
}
_NAMES = {
    Field.MOQ: r"moq|minimum order(?: quantity)?",
    Field.ORDER_MULTIPLE: r"multiples? of|increments? of",
    Field.LEAD_TIME: r"lead.?time",
    Field.CAPACITY: r"more than|at most|up to",
}
_NAMED_JUST_BEFORE = {
    field: re.compile(rf"\b(?:{names})(?: is| of|:)?\s*$", re.I) for field, names in _NAMES.items()
}
_ALSO = {
    Field.MOQ: (Field.COMMITMENT, Field.ORDER_MULTIPLE),
    Field.CAPACITY: (Field.LEAD_TIME, Field.ORDER_INTERVAL, Field.PRICE),
}


def plays_role(field: Field, before: str, context: str) -> bool:
    """`before` runs from the start of the sentence to the value; `context` adds its headings."""
    if field in _PATTERNS and not _PATTERNS[field].search(context):
        return False
    tail = " ".join(before[-160:].split())
    if field is not Field.PRICE and _OTHER_DUTY.search(tail):
        return False
    named = [other for other, pattern in _NAMED_JUST_BEFORE.items() if pattern.search(tail)]
    return all(field is other or field in _ALSO.get(other, ()) for other in named)


def is_superseded(before: str, rest: str) -> bool:
    """The old value of "is increased from 100 to 500". `rest` begins with the value."""
    changed = _SUPERSEDED.search(before[-100:])
    return changed is not None and (
        "from" not in changed.group().lower() or not re.search(r"\bto\b|-", rest)
    )


def fits_column(field: Field, header: str) -> bool:
    """A column is refused only when its header names another field and not this one."""
    named = {other for other, pattern in _HEADERS.items() if pattern.search(header)}
    if not named or field in named or field not in _HEADERS:
        return True
    return field is Field.ORDER_MULTIPLE and Field.MOQ in named  # "bag of 200"

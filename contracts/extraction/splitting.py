"""Where sentences end: at a full stop, at the end of a list line, or before a new "Label:"."""

from collections.abc import Iterator

from contracts.extraction.tokens import Kind, Tokens, text_at, touches, words

_ABBREVIATIONS = words(
    """no nos nr inc ltd co corp approx ca sec art para mr mrs ms dr st vs cf ref incl excl min max
    qty jan feb mar apr jun jul aug sep sept oct nov dec rev fig rs pty bros dept mfg std"""
)
VERBS = words("shall will must may is are be agrees agree has have means can should costs")
OPEN_ENDED = words(
    """, of to the a an and or for in on at by with from than within per any each least - ( its
    such that as"""
)
_BULLETS = words("- • ● ▪ ◦ * ·")
_CLOSERS = words("\" ) ' 's")
_IN_A_LABEL = words(". / # ( ) -")
_LONGEST_LABEL = 6
_WIDE_GAP = 3
_VERB_REACH = 30
_LONGEST_SENTENCE = 600


def split_sentences(text: str, tokens: Tokens) -> Iterator[Tokens]:
    start, has_verb = 0, False
    for index in range(1, len(tokens)):
        has_verb = has_verb or tokens[index - 1].text in VERBS
        gap = text[tokens[index - 1].end : tokens[index].start]
        if (
            index - start >= _LONGEST_SENTENCE
            or (gap and _follows_full_stop(text, tokens, index))
            or (len(gap) >= _WIDE_GAP and _opens_label(text, tokens, index))
            or ("\n" in gap and _opens_line(text, tokens, index, has_verb))
        ):
            yield tokens[start:index]
            start, has_verb = index, False
    if start < len(tokens):
        yield tokens[start:]


def _follows_full_stop(text: str, tokens: Tokens, index: int) -> bool:
    stop = index - 1
    if tokens[stop].text in _CLOSERS and touches(tokens, stop):
        stop -= 1
    if tokens[stop].text not in (".", "?", "!") or text[tokens[index].start].islower():
        return False
    before = text_at(tokens, stop - 1)
    if before in ("min", "max") and text_at(tokens, stop - 3)[:1].isdigit():
        return True  # "100 pcs min. Lead time ..."
    return before not in _ABBREVIATIONS and tokens[index].text not in ("+", "±", "/", ",")


def _opens_line(text: str, tokens: Tokens, index: int, has_verb: bool) -> bool:
    """A line of a list stands alone. A line that the margin broke does not."""
    previous, token = tokens[index - 1].text, tokens[index]
    if previous in OPEN_ENDED:
        return False
    if token.text in _BULLETS or _is_label(text, tokens, index):
        return True
    if previous == ":":
        return has_verb
    return not (has_verb or text[token.start].islower() or _verb_ahead(text, tokens, index))


def _opens_label(text: str, tokens: Tokens, index: int) -> bool:
    previous = tokens[index - 1].text
    return previous not in OPEN_ENDED and previous != ":" and _is_label(text, tokens, index)


def _verb_ahead(text: str, tokens: Tokens, index: int) -> bool:
    for position in range(index, min(index + _VERB_REACH, len(tokens))):
        if tokens[position].text in VERBS:
            return True
        if tokens[position].text == "." or _is_label(text, tokens, position):
            return False
    return False


def _is_label(text: str, tokens: Tokens, index: int) -> bool:
    if not text[tokens[index].start].isupper():
        return False
    for position in range(index + 1, min(index + _LONGEST_LABEL + 1, len(tokens))):
        token = tokens[position]
        if token.text == ":":
            return True
        worded = token.text not in VERBS and (token.kind is Kind.WORD or token.text in _IN_A_LABEL)
        if not worded or text[tokens[position - 1].end : token.start] not in ("", " "):
            return False
    return False

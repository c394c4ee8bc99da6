"""Where sentences end: at a full stop, at the end of a list line, or before a new "Label:"."""

from collections.abc import Iterator

from contracts.extraction.tokens import Kind, Tokens, text_at, touches, words

_ABBREVIATIONS = words(
    """no nos nr inc ltd co corp approx ca sec art para mr mrs ms dr st vs cf ref incl excl min max
    qty jan feb mar apr jun jul aug sep sept oct nov dec rev fig rs pty bros dept mfg std"""
)
_VERBS = words("shall will must may is are be agrees agree has have means can should")
_OPEN_ENDED = words(
    """, of to the a an and or for in on at by with from than within per any each least - ( its
    such that as"""
)
_BULLETS = words("- • ● ▪ ◦ * – ·")
_CLOSERS = words("\" ) ' 's")
_LONGEST_LABEL = 6
_WIDE_GAP = 3
_LONGEST_SENTENCE = 600


def split_sentences(text: str, tokens: Tokens) -> Iterator[Tokens]:
    start, has_verb = 0, False
    for index in range(1, len(tokens)):
        has_verb = has_verb or tokens[index - 1].text in _VERBS
        gap = text[tokens[index - 1].end : tokens[index].start]
        if index - start >= _LONGEST_SENTENCE or (
            gap
            and (
                _follows_full_stop(text, tokens, index)
                or (gap != " " and _opens_line(text, tokens, index, gap, has_verb))
            )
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


def _opens_line(text: str, tokens: Tokens, index: int, gap: str, has_verb: bool) -> bool:
    new_line = "\n" in gap
    if tokens[index - 1].text in _OPEN_ENDED:
        return False
    if (new_line or "\t" in gap or len(gap) >= _WIDE_GAP) and _is_label(text, tokens, index):
        return tokens[index - 1].text != ":" or new_line
    if not new_line:
        return False
    token = tokens[index]
    if token.text in _BULLETS or _is_list_number(tokens, index):
        return not has_verb or token.text in _BULLETS or tokens[index - 1].text == ":"
    if tokens[index - 1].text == ":":
        return has_verb
    return not has_verb and not text[token.start].islower() and not _continues(text, tokens, index)


def _is_list_number(tokens: Tokens, index: int) -> bool:
    return tokens[index].text == "(" and text_at(tokens, index + 2) == ")"


def _continues(text: str, tokens: Tokens, index: int) -> bool:
    """Whether a verbless line is only the start of a sentence that the page's margin broke."""
    line_start = (
        text.rfind("\n", max(0, tokens[index - 1].start - 200), tokens[index - 1].start) + 1
    )
    line = (
        text[line_start : tokens[index - 1].end].split()
        if line_start
        else text[: tokens[index - 1].end][-200:].split()
    )
    return (
        len(line) > _LONGEST_LABEL
        and line[-1][0].isalpha()
        and any(word.islower() for word in line)
        and _verb_ahead(text, tokens, index)
    )


def _verb_ahead(text: str, tokens: Tokens, index: int) -> bool:
    for position in range(index, min(index + 30, len(tokens))):
        if tokens[position].text in _VERBS:
            return True
        if tokens[position].text == "." or _is_label(text, tokens, position):
            return False
    return False


def _is_label(text: str, tokens: Tokens, index: int) -> bool:
    if not text[tokens[index].start].isupper():
        return False
    for position in range(index + 1, min(index + _LONGEST_LABEL + 1, len(tokens))):
        token = tokens[position]
        gap = text[tokens[position - 1].end : token.start]
        if token.text == ":":
            return True
        if (
            (token.kind is not Kind.WORD and token.text not in "./#()-")
            or token.text in _VERBS
            or len(gap) > 1
            or gap == "\n"
        ):
            return False
    return False

"""Things that a contract points at by label: "Exhibit B", "Section 4.2(b)", "Part #88321"."""

import re
from typing import NamedTuple

from contracts.domain.text import Span
from contracts.extraction.durations import time_unit_at
from contracts.extraction.money import CURRENCY_WORDS
from contracts.extraction.tokens import Kind, Tokens, span_of, text_at, touches, words
from contracts.extraction.units import unit_at

LABEL_OPENERS = {
    word: concept
    for concept, listing in {
        "exhibit": "exhibit exhibits schedule schedules appendix annex attachment annexure table",
        "section": "section sections art article articles clause clauses paragraph paragraphs "
        "subsection § sec",
        "part": "part parts item items sku skus model models pn mpn p product material catalog",
        "site": "site sites plant plants location locations facility warehouse dc",
    }.items()
    for word in listing.split()
}
_NUMBER_SIGNS = words("# no nos nr number numbers code id ref : . §")
_OF_A_PART = words("no nr number #")
_NEEDS_A_SIGN = words("product material catalog")
_JOINERS = words("- . / _")
_LIST_JOINTS = words(", and or & /")
_LETTERING = re.compile(r"[A-Z]{1,2}|[IVXL]{1,6}")
_SHORTEST_PART_NUMBER = 3
_LONGEST_RUN = 20


class Label(NamedTuple):
    concept: str  # exhibit, section, part or site
    names: tuple[Span, ...]  # each label as printed, without the word before it
    stop: int


def label_at(text: str, tokens: Tokens, index: int) -> Label | None:
    opener = tokens[index].text
    concept = LABEL_OPENERS.get(opener)
    start = _after_opener(tokens, index) if concept else None
    if concept is None or start is None:
        return None
    if opener.startswith("art") and any(t.text in _OF_A_PART for t in tokens[index:start]):
        concept = "part"
    names: list[Span] = []
    stop = start
    while (end := _name_end(text, tokens, start, concept)) is not None:
        names.append(span_of(tokens, start, end))
        stop = start = _past_alias(tokens, end) if concept in ("part", "site") else end
        while text_at(tokens, start) in _LIST_JOINTS or text_at(tokens, start) == "#":
            start += 1
        if start == stop or not (opener.endswith("s") or _alike(text, names[0], tokens, start)):
            break
    return Label(concept, tuple(names), stop) if names else None


def _after_opener(tokens: Tokens, index: int) -> int | None:
    opener, start = tokens[index].text, index + 1
    start += opener == "art" and text_at(tokens, start) == "."
    if opener == "p":
        if (text_at(tokens, start), text_at(tokens, start + 1)) != ("/", "n"):
            return None
        start += 2
    counted = LABEL_OPENERS[opener] != "exhibit" and text_at(tokens, index - 1) in (
        "cfr",
        "per",
        "each",
    )
    if counted or text_at(tokens, start) == ".":
        return None
    first = start
    while text_at(tokens, start) in _NUMBER_SIGNS:
        start += 1
    if start >= len(tokens):
        return None
    unsigned = opener in _NEEDS_A_SIGN and start == first and tokens[start].kind is not Kind.CODE
    return None if unsigned and len(tokens[start].text) < 5 else start


def _alike(text: str, first: Span, tokens: Tokens, index: int) -> bool:
    """After a singular "Part", only a code of the same shape continues the list."""
    if index >= len(tokens):
        return False
    one, other = text[first.start : first.end], tokens[index].text
    return len(one) == len(other) > _SHORTEST_PART_NUMBER and one.isdigit() == other.isdigit()


def run_end(tokens: Tokens, index: int) -> int:
    """The end of a code that is written without spaces: "44-101/B"."""
    stop = index + 1
    while touches(tokens, stop) and stop < index + _LONGEST_RUN:
        if tokens[stop].kind is not Kind.MARK:
            stop += 1
        elif tokens[stop].text in _JOINERS and touches(tokens, stop + 1):
            if tokens[stop + 1].kind is Kind.MARK:
                break
            stop += 2
        else:
            break
    return stop


def _name_end(text: str, tokens: Tokens, index: int, concept: str) -> int | None:
    if index >= len(tokens) or tokens[index].kind in (Kind.MARK, Kind.BLANK):
        return None
    stop = run_end(tokens, index)
    printed = text[tokens[index].start : tokens[stop - 1].end]
    numbered = any(character.isdigit() for character in printed)
    if concept in ("exhibit", "section"):
        if not (numbered or _LETTERING.fullmatch(printed)) or printed in ("TO", "OF", "IS", "IN"):
            return None
        while (
            touches(tokens, stop) and tokens[stop].text == "(" and text_at(tokens, stop + 2) == ")"
        ):
            stop += 3
        return stop
    measured = (
        unit_at(tokens, stop)
        or time_unit_at(tokens, stop)
        or text_at(tokens, stop) in CURRENCY_WORDS
    )
    if printed[0].isdigit() and ("," in printed or (measured and not _is_sum(tokens, stop))):
        return None
    long_enough = len(printed) >= _SHORTEST_PART_NUMBER or not printed.isdigit()
    return stop if numbered and long_enough else None


def _is_sum(tokens: Tokens, index: int) -> bool:
    return text_at(tokens, index) in CURRENCY_WORDS and text_at(tokens, index + 1)[:1].isdigit()


def _past_alias(tokens: Tokens, index: int) -> int:
    """Step over the second name in `Part 88321 ("MCU-17")`."""
    if text_at(tokens, index) != "(":
        return index
    inner = [token for token in tokens[index + 1 : index + 5] if token.text != '"']
    if len(inner) > 1 and inner[0].kind is Kind.CODE and inner[1].text == ")":
        return tokens.index(inner[1], index) + 1
    return index

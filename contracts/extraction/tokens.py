"""The first layer: text as tokens that keep their offsets."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import NamedTuple

from contracts.domain.text import Span


class Kind(StrEnum):
    WORD = "word"
    DIGITS = "digits"
    DATE = "date"  # in digits only: 2026-05-01
    CODE = "code"  # letters, then digits: MX-01
    BLANK = "blank"  # a redaction mark, or a gap that was never filled in
    MARK = "mark"


class Token(NamedTuple):
    kind: Kind
    text: str  # lower case, with ligatures, hyphenation and the dots of "F.O.B." undone
    start: int
    end: int


Tokens = Sequence[Token]

_LETTERS = r"[^\W\d_]"
_TOKEN = re.compile(
    rf"""
    (?P<blank>
        [\[{{<][\s.…]{{0,6}}+[*_•●†‡\#][\s.…*_•●†‡\#]{{0,60}}+[\]}}>]
      | \[(?:[\s.…]{{1,20}}+|[xX]{{1,12}}+)\]
      | [\[<]\W{{0,4}}(?i:redacted|omitted|confidential|tb[acd]|insert)[^\]>]{{0,160}}+[\]>]
      | \(\*{{3,9}}+\)
      | \*(?>(?:[ ]?\*){{2,}}) | _{{3,}}+ | [█■]{{2,}}+ | \b(?:X{{4,}}+|x{{3,}}+|TB[ACD])\b
    )
    | (?P<date>
        (?:\d{{4}}[-/]\d\d?[-/]\d\d? | \d\d?/\d\d?/\d\d(?:\d\d)? | \d\d?[.-]\d\d?[.-]\d{{4}})(?!\d)
    )
    | (?P<digits>(?:\d++|(?<![\w.)])\.\d++)
        (?>(?:[.,'’]\d++|[\u00a0\u2009\u202f]\d{{3}}(?!\d))*))
    | (?P<dotted>(?>(?:[A-Za-z]\.){{2,6}})(?:[A-Z]\b)?)
    | (?P<prefix>(?:USD|EUR|GBP|CHF|CNY|RMB|JPY|MXN|CAD|AUD|INR|Rs|MOQ)(?=\d))
    | (?P<code>{_LETTERS}{{1,12}}+(?>(?:-[A-Z]{{1,8}}+){{0,3}})-?\d[^\W_]*+
        (?>(?:[-_./][A-Z\d][^\W_]*+)*))
    | (?P<word>{_LETTERS}++
        (?>(?:(?:\u00ad\s{{0,9}}+|-[ ]?\r?\n\s{{0,40}}+(?=[a-z])){_LETTERS}++)*))
    | (?P<possessive>(?<=\w)['’][sS]?(?!\w))
    | (?P<mark>[^\s\u00ad\u200b\ufeff])
    """,
    re.VERBOSE,
)
_KINDS = {kind.value: kind for kind in Kind} | {
    "dotted": Kind.WORD,
    "prefix": Kind.WORD,
    "possessive": Kind.MARK,
}
_MARKS = {"–": "-", "—": "-", "‑": "-", "‐": "-", "−": "-", "“": '"', "”": '"', "‘": "'", "’": "'"}
_LINE_BREAK = re.compile(r"[-\u00ad]\s*")
# At the end of a line these keep their hyphen: "twenty-/five" is two words, "deliv-/ery" is one.
_WHOLE_BEFORE_HYPHEN = frozenset(
    "non lead take one two three four five six seven eight nine ten twelve twenty thirty forty "  # noqa: SIM905
    "fifty sixty seventy eighty ninety ex third then".split()
)


def tokenize(text: str, span: Span | None = None, skipped: Iterable[Span] = ()) -> list[Token]:
    """Split `span` of the text, or all of it, reading past the `skipped` spans."""
    start, end = span or (0, len(text))
    tokens: list[Token] = []
    for gap in skipped:
        if gap.end > start and gap.start < end:
            tokens += _scan(text, start, max(start, gap.start))
            start = min(gap.end, end)
    tokens += _scan(text, start, end)
    return tokens


def _scan(text: str, start: int, end: int) -> Iterator[Token]:
    for match in _TOKEN.finditer(text, start, end):
        group, written = match.lastgroup or "", match.group()
        if group == "word" and not (written.isascii() and written.isalpha()):
            yield from _repaired(written, match.start())
            continue
        if group == "dotted":
            written = written.replace(".", "")
        elif group == "possessive":
            written = "'s"
        elif group == "mark":
            written = _MARKS.get(written, written)
        yield Token(_KINDS[group], written.lower(), *match.span())


def _repaired(written: str, start: int) -> Iterator[Token]:
    cut = _LINE_BREAK.search(written)
    if cut and cut.group()[0] == "-" and written[: cut.start()].lower() in _WHOLE_BEFORE_HYPHEN:
        yield Token(Kind.WORD, written[: cut.start()].lower(), start, start + cut.start())
        yield Token(Kind.MARK, "-", start + cut.start(), start + cut.start() + 1)
        yield from _repaired(written[cut.end() :], start + cut.end())
    else:
        whole = unicodedata.normalize("NFKC", _LINE_BREAK.sub("", written))
        yield Token(Kind.WORD, whole.lower(), start, start + len(written))


def text_at(tokens: Tokens, index: int) -> str:
    """The token's text, or "" beyond either end."""
    return tokens[index].text if 0 <= index < len(tokens) else ""


def touches(tokens: Tokens, index: int) -> bool:
    """Whether the token follows the one before it with no space between."""
    return 0 < index < len(tokens) and tokens[index - 1].end == tokens[index].start


def span_of(tokens: Tokens, first: int, stop: int) -> Span:
    return Span(tokens[first].start, tokens[stop - 1].end)


def words(listing: str) -> frozenset[str]:
    """A set of vocabulary, written as one string."""
    return frozenset(listing.split())

"""What stands on a page: words and ruled lines.

Places are in points, on the page turned so that its text is upright. Only `Token.box` is on the
page as it is shown.
"""

from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

Fractions = tuple[float, float, float, float]

_WIDE_SPACE = 0.65  # of the size of the type
_WIDE_IN_LETTERS = 1.25


class Unread(StrEnum):
    STRUCK = "Words that are struck out"
    INVISIBLE = "Invisible words"
    COVERED = "Words that are blacked out"
    ILLEGIBLE = "Lines that are too faint or blurred"
    COMMENTS = "Comments"


class Token(NamedTuple):
    text: str
    left: float
    top: float
    right: float
    bottom: float
    page: int
    box: Fractions
    size: float
    bold: bool = False
    confidence: float = 1.0
    joins: bool = False  # the second half of a hyphenated word: no space comes before it

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2


Phrase = list[Token]  # left to right, with no wide space inside


class Rule(NamedTuple):
    at: float  # its y if it runs across the page, its x if it runs down
    start: float
    end: float


@dataclass(slots=True)
class Marks:
    width: float
    height: float
    turn: int  # clockwise, from the page before its own rotation
    phrases: list[Phrase] = field(default_factory=list)
    asides: list[Phrase] = field(default_factory=list)  # set at an angle: stamps and watermarks
    across: list[Rule] = field(default_factory=list)
    down: list[Rule] = field(default_factory=list)
    curves: int = 0  # many, where text was turned into outlines
    left_out: set[Unread] = field(default_factory=set)
    is_ocr_layer: bool = False  # the words lie unseen over a picture of them
    is_poor_scan: bool = False

    @property
    def words(self) -> int:
        return sum(map(len, (*self.phrases, *self.asides)))


def is_wide(before: Token, after: Token) -> bool:
    """Letters count as well as size, since a typewriter's space is as wide as they are."""
    gap = after.left - before.right
    if gap <= _WIDE_SPACE * before.size or gap <= _WIDE_SPACE * after.size:
        return False
    letter = min((token.right - token.left) / len(token.text) for token in (before, after))
    return gap > _WIDE_IN_LETTERS * letter


def phrases_of(tokens: list[Token]) -> list[Phrase]:
    phrases: list[Phrase] = []
    for token in tokens:
        if phrases and not is_wide(phrases[-1][-1], token):
            phrases[-1].append(token)
        else:
            phrases.append([token])
    return phrases


def rows_of(phrases: list[Phrase]) -> list[list[Token]]:
    """The words of each printed line, top to bottom and left to right."""
    rows: list[list[Token]] = []
    anchor: Token | None = None
    for phrase in sorted(phrases, key=lambda phrase: phrase[0].middle):
        first = phrase[0]
        if anchor and first.middle - anchor.middle < 0.5 * max(first.size, min(anchor.size, 12)):
            rows[-1] += phrase
        else:
            rows.append(list(phrase))
            anchor = first
    return [_without_overprint(sorted(row, key=lambda token: token.left)) for row in rows]


def _without_overprint(row: list[Token]) -> list[Token]:
    """Some programs make bold type by printing a word twice."""
    return [
        token
        for before, token in zip([None, *row], row, strict=False)
        if not (before and before.text == token.text and token.left - before.left < 1)
    ]

"""One spelling for what prints alike, so that typography cannot hide a word from the readers."""

import re
import unicodedata
from collections.abc import Iterable


def vocabulary(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LIGATURES = "ﬀﬁﬂﬃﬄﬅﬆ"
_FULL_WIDTH = range(0xFF01, 0xFF5F)
_INVISIBLE = (
    *range(0x09),
    *range(0x0E, 0x20),
    *range(0x7F, 0xA0),
    0x200B,
    0x200E,
    0x200F,
    *range(0x202A, 0x202F),
    *range(0x2060, 0x206A),
    *range(0xD800, 0xE000),
    0xFEFF,
)
_REPLACEMENTS: dict[int, str] = {
    **dict.fromkeys(_INVISIBLE, ""),
    **{code: unicodedata.normalize("NFKC", chr(code)) for code in _FULL_WIDTH},
    **{ord(ligature): unicodedata.normalize("NFKC", ligature) for ligature in _LIGATURES},
    **dict.fromkeys(map(ord, "\r\x0b\x85\u2028\u2029"), "\n"),
    **dict.fromkeys(map(ord, "\u2010\u2011"), "-"),
    **dict.fromkeys(map(ord, "\uf0a7\uf0b7\uf0d8"), "•"),  # bullets of the Symbol fonts
}
_SPACES = "\xa0\u2000-\u200a\u202f\u205f\u3000"
# A fixed space between digits groups thousands, which a plain one does not tell.
_ODD_SPACE = re.compile(rf"(?<!\d)[{_SPACES}]|[{_SPACES}](?!\d{{3}})")
_IDLE_JOINER = re.compile(r"(?<=[\x00-\x7f])[\u200c\u200d]{1,99}")  # other scripts need theirs
_UNUSUAL = re.compile(r"[^\t\n\x20-\x7e]")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)?")
_KEEP_THEIR_HYPHEN = vocabulary(
    "twenty thirty forty fifty sixty seventy eighty ninety non self third half take or"
)
SOFT_HYPHEN = "\xad"


def clean(text: str) -> str:
    """Expand ligatures, drop what is invisible, and make every line end a line feed."""
    if not _UNUSUAL.search(text):
        return text
    text = _IDLE_JOINER.sub("", text.replace("\r\n", "\n").translate(_REPLACEMENTS))
    text = re.sub(rf"{SOFT_HYPHEN}(?![ \t]{{0,9}}\n)", "", text).replace(SOFT_HYPHEN, "-")
    return unicodedata.normalize("NFC", _ODD_SPACE.sub(" ", text))


def raised(text: str) -> str:
    """Keep a footnote's mark from reading as one more digit of the number before it."""
    return text.translate(_SUPERSCRIPTS)


class Hyphenation:
    """Tells a word broken at a line's end from a compound, by how the document spells both."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._texts = texts
        self._words: set[str] | None = None

    def keeps_hyphen(self, before: str, after: str) -> bool:
        """`before` ends a line, without its hyphen; `after` starts the next."""
        head = re.split(r"[\W\d_]", before)[-1].lower()
        tail = re.split(r"[\W\d_]", after)[0]
        if not head or not tail or (tail[0].isupper() and not before.isupper()):
            return True
        tail = tail.lower()
        if self._words is None:
            self._words = set(_WORD.findall(" ".join(set(self._texts)).lower()))
        if head + tail in self._words:
            return False
        return f"{head}-{tail}" in self._words or head in _KEEP_THEIR_HYPHEN

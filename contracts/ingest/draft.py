"""What every format is turned into: one text, and the blocks that it falls into."""

from dataclasses import dataclass, field
from typing import NamedTuple

from contracts.domain.text import MailHeader, Page, Span, Table, Word
from contracts.ingest.characters import clean
from contracts.ingest.limits import MOST_CHARACTERS, hold_to

_LONGEST_NAME = 200


class Attachment(NamedTuple):
    name: str
    data: bytes

    @classmethod
    def named(cls, given: str, fallback: str, data: bytes) -> "Attachment":
        """The sender chose the name, so only its last part is kept, on one line."""
        last = clean(given).replace("\\", "/").rpartition("/")[2]
        return cls(" ".join(last.split())[-_LONGEST_NAME:].lstrip(".") or fallback, data)


class Printed(NamedTuple):
    """The text as it stands on pages: a PDF's own, or those that we set."""

    pages: tuple[Page, ...]
    rendition: bytes = b""
    words: tuple[Word, ...] = ()
    doubtful: tuple[Span, ...] = ()


@dataclass(frozen=True, slots=True)
class Paragraph:
    span: Span
    level: int | None = None  # of a heading, where the format declares it
    bold: bool = False
    quoted: bool = False
    aside: bool = False  # stands outside the outline, as a footer does
    caption_end: int = 0  # where its caption ends, if that stood in a cell of its own


Block = Paragraph | Table


@dataclass(slots=True)
class Draft:
    blocks: list[Block] = field(default_factory=list)
    skipped: list[Span] = field(default_factory=list)
    typed: list[Span] = field(default_factory=list)  # plain text, shown with its own line breaks
    page_breaks: list[int] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)
    mail: MailHeader | None = None
    length: int = 0
    _pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        self._pieces = ["".join(self._pieces)]
        return self._pieces[0]

    def write(self, text: str) -> Span:
        start = self.length
        self.length += len(text)
        hold_to(MOST_CHARACTERS, self.length, "characters or more")
        self._pieces.append(text)
        return Span(start, self.length)

    def notice(self, sentence: str) -> None:
        if sentence not in self.notices:
            self.notices.append(sentence)

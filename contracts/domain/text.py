"""A document as one text layer. Everything else points into it by character offset."""

from bisect import bisect_right
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple


class Span(NamedTuple):
    start: int
    end: int

    def overlaps(self, other: "Span") -> bool:
        return self.start < other.end and other.start < self.end

    def holds(self, other: "Span") -> bool:
        return self.start <= other.start and other.end <= self.end


class Word(NamedTuple):
    """A word and its box, in fractions of the page as it is shown: rotated and cropped."""

    start: int
    end: int
    page: int
    left: float
    top: float
    right: float
    bottom: float
    confidence: float = 1.0


@dataclass(frozen=True, slots=True)
class Page:
    number: int  # from 1
    span: Span
    width: float  # in points, as shown
    height: float
    scanned: bool = False


@dataclass(frozen=True, slots=True)
class Clause:
    """A paragraph or numbered provision. It may run across pages."""

    span: Span
    number: str = ""  # as printed, with its parents: "4.2(b)"
    title: str = ""  # its run-in caption: "Minimum Order"
    headings: tuple[Span, ...] = ()  # outermost first
    is_heading: bool = False
    quoted: bool = False  # part of an earlier message that an email quotes
    number_end: int = 0  # the offset at which its printed number ends; 0 without one
    parent: Span | None = None  # the clause that it is an item of: "Buyer shall:"


@dataclass(frozen=True, slots=True)
class Cell:
    span: Span  # empty for a blank cell; a merged cell repeats its span in each position
    text: str
    formula: str = ""
    number_format: str = ""
    is_number: bool = False  # stored as a number, so its point is a decimal point


@dataclass(frozen=True, slots=True)
class Table:
    """A rectangular grid, joined across pages. Which rows are headers is the reader's business."""

    span: Span
    rows: tuple[tuple[Cell, ...], ...]
    name: str = ""  # the sheet's name, if any
    headings: tuple[Span, ...] = ()
    quoted: bool = False  # part of an earlier message that an email quotes


@dataclass(frozen=True, slots=True)
class MailHeader:
    sender: str
    recipients: str
    subject: str
    sent: date | None


@dataclass(frozen=True, slots=True)
class Evidence:
    document: str  # the file's name
    sha256: str  # of the original, which is the document's identity
    version: int
    page: int
    start: int
    end: int
    quote: str

    @property
    def span(self) -> Span:
        return Span(self.start, self.end)


@dataclass(frozen=True, slots=True)
class DocumentText:
    name: str
    sha256: str
    format: str  # told by content: pdf, image, docx, eml, xlsx, xls, ods, csv, html, txt
    text: str
    pages: tuple[Page, ...]
    clauses: tuple[Clause, ...]  # in reading order; they never overlap a table
    tables: tuple[Table, ...] = ()
    skipped: tuple[Span, ...] = ()  # running headers, footers and struck text: read past them
    doubtful: tuple[Span, ...] = ()  # scanned words that may be misread
    mail: MailHeader | None = None
    version: int = 1
    notices: tuple[str, ...] = ()  # what was assumed or left out, each as a sentence

    def quote(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def page_at(self, offset: int) -> int:
        return max(1, bisect_right(self.pages, offset, key=lambda page: page.span.start))

    def evidence(self, span: Span) -> Evidence:
        page = self.page_at(span.start)
        return Evidence(self.name, self.sha256, self.version, page, *span, self.quote(span))

"""A PDF, page by page: from its text where it has some, and by OCR where it has not."""

from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import mean

import pymupdf

from contracts.domain.text import Page, Span, Word
from contracts.domain.wording import listed
from contracts.ingest.draft import Attachment, Draft, Printed
from contracts.ingest.limits import (
    MEGABYTE,
    MOST_ATTACHMENTS,
    MOST_EXPANDED_BYTES,
    MOST_PAGES,
    MOST_SCANNED_PAGES,
    hold_to,
)
from contracts.ingest.pdf.assembly import Assembly, mend_hyphens
from contracts.ingest.pdf.engine import LOCK, open_pdf
from contracts.ingest.pdf.layout import Item, lay_out
from contracts.ingest.pdf.marks import Fractions, Marks, Unread
from contracts.ingest.pdf.text_layer import read_marks
from contracts.ingest.pdf.triage import Triage
from contracts.ingest.pdf.unruled import join_wrapped_cells

_LEGIBLE = 0.8  # the mean confidence of a page's words


@dataclass(slots=True)
class _Leaf:
    width: float
    height: float
    left_out: set[Unread]
    scanned: bool = False
    illegible: bool = False
    items: list[Item] = field(default_factory=list)


def write_pdf(draft: Draft, data: bytes, on_page: Callable[[int, int], None]) -> Printed:
    with LOCK, open_pdf(data) as pdf:
        hold_to(MOST_PAGES, pdf.page_count, "pages")
        leaves = _read_pages(pdf, on_page)
        draft.attachments += _embedded_files(pdf)
    for kind in Unread:
        if on := [str(number) for number, leaf in enumerate(leaves, 1) if kind in leaf.left_out]:
            draft.notice(f"{kind} on page {listed(on)} were not read.")
    if illegible := [str(number) for number, leaf in enumerate(leaves, 1) if leaf.illegible]:
        draft.notice(f"The scan of page {listed(illegible)} is hard to read: check it by eye.")
    join_wrapped_cells([leaf.items for leaf in leaves])
    mend_hyphens([leaf.items for leaf in leaves])
    assembly = Assembly(draft)
    pages = tuple(
        Page(number, assembly.add_page(leaf.items), leaf.width, leaf.height, leaf.scanned)
        for number, leaf in enumerate(leaves, 1)
    )
    assembly.finish()
    scanned = [word for word in assembly.words if leaves[word.page - 1].scanned]
    return Printed(pages, data, tuple(assembly.words), _doubtful(draft.text, scanned))


def _read_pages(pdf: pymupdf.Document, on_page: Callable[[int, int], None]) -> list[_Leaf]:
    """Text pages come first, so that too many scans are refused before the first is read."""
    triage = Triage()
    leaves: list[_Leaf] = []
    scans: list[tuple[int, Marks, Fractions | None]] = []
    for index in range(pdf.page_count):
        page = pdf[index]
        marks = read_marks(page)
        leaves.append(_Leaf(page.rect.width, page.rect.height, marks.left_out))
        region = None if marks.is_ocr_layer else triage.unread_region(page, marks)
        if region or marks.is_ocr_layer:
            scans.append((index, marks, region))
        else:
            leaves[-1].items = lay_out(marks)
            on_page(len(leaves) - len(scans), pdf.page_count)
    hold_to(MOST_SCANNED_PAGES, sum(bool(region) for *_, region in scans), "scanned pages")
    for done, (index, marks, region) in enumerate(scans, len(leaves) - len(scans) + 1):
        _read_scan(pdf[index], marks, region, leaves[index])
        on_page(done, pdf.page_count)
    return leaves


def _read_scan(page: pymupdf.Page, marks: Marks, region: Fractions | None, leaf: _Leaf) -> None:
    from contracts.ingest.pdf.scans import check_figures, read_picture

    before = marks.words
    if region:
        read_picture(page, marks, region)
    else:
        check_figures(page, marks)
    confidences = [token.confidence for phrase in marks.phrases for token in phrase]
    leaf.scanned = marks.is_ocr_layer or marks.words > before
    leaf.illegible = marks.is_poor_scan or mean(confidences or [1]) < _LEGIBLE
    leaf.items = lay_out(marks)


def _doubtful(text: str, scanned: list[Word]) -> tuple[Span, ...]:
    if not scanned:
        return ()
    from contracts.ingest.pdf.scans import is_doubtful

    return tuple(
        Span(word.start, word.end)
        for word in scanned
        if is_doubtful(text[word.start : word.end], word.confidence)
    )


def attachments_of_pdf(data: bytes) -> list[Attachment]:
    with LOCK, open_pdf(data) as pdf:
        return _embedded_files(pdf)


def _embedded_files(pdf: pymupdf.Document) -> list[Attachment]:
    hold_to(MOST_ATTACHMENTS, pdf.embfile_count(), "attachments")
    files, size = [], 0
    for index in range(pdf.embfile_count()):
        data = pdf.embfile_get(index)
        size += len(data)
        hold_to(MOST_EXPANDED_BYTES // MEGABYTE, size // MEGABYTE, "MB of attachments or more")
        files.append(
            Attachment.named(pdf.embfile_info(index)["filename"], f"file-{index + 1}", data)
        )
    return files

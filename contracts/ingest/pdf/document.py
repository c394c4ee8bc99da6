"""A PDF, page by page: from its text where it has some, and by OCR where it has not."""

from collections.abc import Callable

from contracts.domain.text import Page
from contracts.domain.wording import listed
from contracts.ingest.draft import Draft, Printed
from contracts.ingest.limits import MOST_PAGES, hold_to
from contracts.ingest.pdf.assembly import Assembly, mend_hyphens
from contracts.ingest.pdf.engine import LOCK, open_pdf
from contracts.ingest.pdf.layout import lay_out
from contracts.ingest.pdf.text_layer import read_marks


def write_pdf(draft: Draft, data: bytes, on_page: Callable[[int, int], None]) -> Printed:
    laid_out, sizes, struck_on = [], [], []
    with LOCK, open_pdf(data) as pdf:
        hold_to(MOST_PAGES, pdf.page_count, "pages")
        for number, page in enumerate(pdf, 1):
            marks, _, struck = read_marks(page)
            struck_on += [str(number)] if struck else []
            laid_out.append(lay_out(marks))
            sizes.append((page.rect.width, page.rect.height, False))
            on_page(number, pdf.page_count)
    if struck_on:
        draft.notice(f"Words that are struck out on page {listed(struck_on)} were not read.")
    mend_hyphens(laid_out)
    assembly = Assembly(draft)
    pages = tuple(
        Page(number, assembly.add_page(items), *size)
        for number, (items, size) in enumerate(zip(laid_out, sizes, strict=True), 1)
    )
    assembly.finish()
    return Printed(pages, data, tuple(assembly.words))

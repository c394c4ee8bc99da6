"""Opens a PDF with PyMuPDF, or says why it cannot be opened."""

import threading

import pymupdf

from contracts.domain.errors import BadInputError

LOCK = threading.RLock()  # MuPDF has one context for the whole process

# It would print to standard output, which may be carrying JSON.
pymupdf.TOOLS.mupdf_display_errors(False)
pymupdf.TOOLS.mupdf_display_warnings(False)


def open_pdf(data: bytes) -> pymupdf.Document:
    try:
        pdf = pymupdf.open(stream=data, filetype="pdf")
    except RuntimeError as error:
        raise BadInputError("the PDF is cut short or damaged") from error
    if pdf.needs_pass:
        raise BadInputError("the PDF is encrypted; save a copy without the password")
    # MuPDF mends what it can of a file that is cut short, and loses the rest in silence.
    if not pdf.page_count or (pdf.is_repaired and b"%%EOF" not in data.rstrip(b"\0")[-2048:]):
        raise BadInputError("the PDF is cut short or damaged")
    return pdf

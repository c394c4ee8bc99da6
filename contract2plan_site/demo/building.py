"""Turns the text sources into the files that a purchasing team would really hold."""

import csv
import io
import re
import shutil
from pathlib import Path

import pymupdf
from openpyxl import Workbook
from openpyxl.styles import Font
from PIL import Image, ImageFilter

TABLES = Path(__file__).parent / "tables"
DOCUMENTS = Path(__file__).parent / "documents"
SIGNED = (
    "brightwick-distribution-agreement",
    "corvane-addendum-1",
    "corvane-master-supply-agreement",
    "ostravel-supply-agreement",
    "pinemoor-amendment-1",
    "pinemoor-supply-agreement",
    "taldera-framework-agreement",
)
SCANNED = "keswold-packaging-agreement"
EMAIL = "taldera-lead-time.eml"
ERP_EXPORT = "erp-vendor-price-list"
ERP_NUMBERS = {"E": "0", "F": "0.00", "H": "0"}  # the columns that hold numbers, with formats
UPLOAD = "pinemoor-amendment-2"

LETTER = pymupdf.Rect(0, 0, 612, 792)
MARGIN = 72
SCAN_DPI = 150


def build_case(folder: Path, *, scan: bool = True) -> Path:
    """Write the case folder. Without `scan`, no document needs the slow OCR."""
    shutil.copytree(TABLES, folder, dirs_exist_ok=True, copy_function=shutil.copyfile)
    documents = folder / "documents"
    documents.mkdir(exist_ok=True)
    for name in SIGNED:
        (documents / f"{name}.pdf").write_bytes(_typeset(name))
    paper = _typeset(SCANNED)
    (documents / f"{SCANNED}.pdf").write_bytes(_scanned(paper) if scan else paper)
    shutil.copyfile(DOCUMENTS / EMAIL, documents / EMAIL)
    _erp_export().save(documents / f"{ERP_EXPORT}.xlsx")
    return folder


def build_upload(folder: Path) -> Path:
    """Write one more amendment, which is not in the case, for somebody to upload."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f"{UPLOAD}.pdf"
    path.write_bytes(_typeset(UPLOAD))
    return path


def _source(name: str) -> str:
    return (DOCUMENTS / name).read_text(encoding="utf-8")


def _typeset(name: str) -> bytes:
    html = _source(f"{name}.html").replace("<!-- general terms -->", _source("general-terms.html"))
    story = pymupdf.Story(html, user_css=_source("paper.css"))
    text_area = LETTER + (MARGIN, MARGIN, -MARGIN, -MARGIN)  # noqa: RUF005
    buffer = io.BytesIO()
    writer = pymupdf.DocumentWriter(buffer)
    story.write(writer, lambda number, filled: (LETTER, text_area, None))
    writer.close()
    title = re.findall("<h1>(.*)</h1>", html)[0].title().replace(" To ", " to ")
    with pymupdf.open(stream=buffer) as pdf:
        for number, page in enumerate(pdf.pages(), 1):
            if number > 1:
                _small_print(page, MARGIN, 48, title)
            _small_print(page, MARGIN, 752, "Confidential")
            _small_print(page, 498, 752, f"Page {number} of {pdf.page_count}")
        pdf.subset_fonts()
        return bytes(pdf.tobytes(garbage=3, deflate=True, no_new_id=True))


def _small_print(page: pymupdf.Page, left: float, baseline: float, text: str) -> None:
    page.insert_text((left, baseline), text, fontname="helv", fontsize=8, color=(0.4, 0.4, 0.4))


def _scanned(paper: bytes) -> bytes:
    """Pictures of the pages and no text: grey, soft and a little crooked."""
    with pymupdf.open(stream=paper) as pdf, pymupdf.open() as scan:
        for page in pdf.pages():
            pixels = page.get_pixmap(dpi=SCAN_DPI, colorspace=pymupdf.csGRAY)
            sheet = Image.frombytes("L", (pixels.width, pixels.height), pixels.samples)
            sheet = sheet.rotate(0.4, Image.Resampling.BICUBIC, fillcolor=255)
            sheet = sheet.filter(ImageFilter.GaussianBlur(0.4)).point(lambda grey: 20 + grey * 0.88)
            picture = io.BytesIO()
            sheet.save(picture, "JPEG", quality=70)
            scan.new_page(width=LETTER.width, height=LETTER.height).insert_image(
                LETTER, stream=picture.getvalue()
            )
        return bytes(scan.tobytes(no_new_id=True))


def _erp_export() -> Workbook:
    workbook = Workbook()
    sheet = workbook.worksheets[0]
    sheet.title = "Vendor price list"
    for row in csv.reader(_source(f"{ERP_EXPORT}.csv").splitlines()):
        sheet.append(row)
    for heading, *cells in sheet.columns:
        letter = heading.coordinate[0]
        heading.font = Font(bold=True)
        sheet.column_dimensions[letter].width = 2 + max(
            len(str(c.value)) for c in (heading, *cells)
        )
        for cell in cells if letter in ERP_NUMBERS else ():
            cell.value = float(str(cell.value))
            cell.number_format = ERP_NUMBERS[letter]
    return workbook

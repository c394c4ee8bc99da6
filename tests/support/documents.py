"""Builders of the files that users send: PDFs, scans, Word documents, emails and workbooks."""

import io
from email.message import EmailMessage
from html import escape

import pymupdf

A4 = pymupdf.paper_rect("a4")
_TABLE_STYLE = "table {border-collapse: collapse} td {border: 0.5pt solid black; padding: 4pt}"


def html_table(rows):
    cells = ("".join(f"<td>{escape(str(text))}</td>" for text in row) for row in rows)
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>"


def pdf_from_html(html, *, header="", footer=""):
    """Flows over as many pages as it takes. "{page}" in a header or footer is the page's number."""
    buffer = io.BytesIO()
    story = pymupdf.Story(html, user_css=f"body {{font-size: 11pt}} {_TABLE_STYLE}")
    writer = pymupdf.DocumentWriter(buffer)
    more = True
    while more:
        device = writer.begin_page(A4)
        more, _ = story.place(pymupdf.Rect(60, 80, A4.width - 60, A4.height - 80))
        story.draw(device)
        writer.end_page()
    writer.close()
    with pymupdf.open(stream=buffer.getvalue()) as pdf:
        for number, page in enumerate(pdf, 1):
            page.insert_text((60, 40), header.format(page=number), fontsize=8)
            page.insert_text((60, A4.height - 35), footer.format(page=number), fontsize=8)
        return pdf.tobytes(garbage=3, deflate=True)


def text_pdf(*paragraphs, header="", footer=""):
    html = "".join(f"<p>{escape(paragraph)}</p>" for paragraph in paragraphs)
    return pdf_from_html(html, header=header, footer=footer)


def placed_pdf(*pages, size=(A4.width, A4.height)):
    """Each page is a list of `(x, y, text)` and of rules, `(x0, y0, x1, y1)`, in points."""
    with pymupdf.open() as pdf:
        for marks in pages:
            page = pdf.new_page(width=size[0], height=size[1])
            for mark in marks:
                if len(mark) == 3:
                    page.insert_text(mark[:2], mark[2], fontsize=10)
                else:
                    page.draw_line(mark[:2], mark[2:], width=0.5)
        return pdf.tobytes()


def placed_lines(lines, *, left=60, top=100):
    return [(left, top + 13 * index, line) for index, line in enumerate(lines)]


def placed_table(rows, *, top=100, width=110, ruled=False):
    """Marks for `placed_pdf`. A cell may hold two lines if the table is ruled."""
    pitch = 30 if ruled else 14
    xs = [60 + width * column for column in range(len(rows[0]) + 1)]
    ys = [top + pitch * row for row in range(len(rows) + 1)]
    marks = [
        (x + 4, y + 12, text)
        for y, row in zip(ys, rows, strict=False)
        for x, text in zip(xs, row, strict=False)
    ]
    rules = [(xs[0], y, xs[-1], y) for y in ys] + [(x, ys[0], x, ys[-1]) for x in xs]
    return marks + rules if ruled else marks


def picture_of(pdf, *, page=1, dpi=150, turn=0, kind="PNG"):
    """A page as a scanner sees it, turned `turn` degrees clockwise."""
    from PIL import Image

    with pymupdf.open(stream=pdf) as source:
        pixels = source[page - 1].get_pixmap(dpi=dpi, colorspace=pymupdf.csGRAY)
    picture = Image.frombytes("L", (pixels.width, pixels.height), pixels.samples)
    picture = picture.rotate(-turn, Image.Resampling.BICUBIC, expand=True, fillcolor="white")
    buffer = io.BytesIO()
    picture.save(buffer, kind)
    return buffer.getvalue()


def scanned_pdf(pdf, *, pages=None, dpi=150, turn=0):
    """The same PDF with these pages, or all of them, replaced by pictures."""
    with pymupdf.open(stream=pdf) as source, pymupdf.open() as scan:
        for number, page in enumerate(source, 1):
            if pages and number not in pages:
                scan.insert_pdf(source, from_page=number - 1, to_page=number - 1)
                continue
            width, height = page.rect[2:][:: -1 if round(turn / 90) % 2 else 1]
            sheet = scan.new_page(width=width, height=height)
            sheet.insert_image(sheet.rect, stream=picture_of(pdf, page=number, dpi=dpi, turn=turn))
        return scan.tobytes(deflate=True)


def encrypted_pdf(pdf, password="secret"):
    with pymupdf.open(stream=pdf) as source:
        method = pymupdf.PDF_ENCRYPT_AES_256
        return source.tobytes(encryption=method, user_pw=password, owner_pw="owner")


def word_document(*blocks, numbering=""):
    """A block is a paragraph's text, a table's rows, or WordprocessingML if it starts with "<"."""
    import docx
    from docx.oxml import parse_xml
    from docx.oxml.ns import nsdecls

    def parsed(xml):
        return list(parse_xml(f"<w:body {nsdecls('w')}>{xml}</w:body>"))

    document = docx.Document()
    document.part.numbering_part.element.extend(parsed(numbering))
    for block in blocks:
        if not isinstance(block, str):
            table = document.add_table(len(block), len(block[0]))
            for row, texts in zip(table.rows, block, strict=True):
                for cell, text in zip(row.cells, texts, strict=True):
                    cell.text = text
        elif block.startswith("<"):
            for element in parsed(block):
                document.element.body.sectPr.addprevious(element)
        else:
            document.add_paragraph(block)
    buffer = io.BytesIO()
    document.save(buffer)
    return buffer.getvalue()


def email(body, *, html=None, attachments=(), subject="Our terms", sender="Ada <ada@kiln.example>"):
    """`attachments` are pairs of a name and bytes."""
    message = EmailMessage()
    message["From"], message["To"] = sender, "buying@buyer.example"
    message["Date"], message["Subject"] = "Tue, 01 Sep 2026 09:00:00 +0000", subject
    message.set_content(body)
    if html:
        message.add_alternative(html, subtype="html")
    for name, data in attachments:
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message.as_bytes()


def workbook(**sheets):
    """An XLSX file with a sheet of rows for each keyword."""
    import openpyxl

    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def read(data, name="file.txt", **options):
    """The text layer of a file, given as bytes or as plain text."""
    from contracts.ingest import ingest

    data = data.encode() if isinstance(data, str) else data
    return ingest(name, data, render=False, **options).document


def legible(document, span):
    """A span as a reader takes it: past headers and footers, and with single spaces."""
    kept = (
        " " if any(gap.start <= at < gap.end for gap in document.skipped) else document.text[at]
        for at in range(*span)
    )
    return " ".join("".join(kept).split())


def clauses_of(document):
    return [legible(document, clause.span) for clause in document.clauses]


def clause_with(document, words):
    (clause,) = [one for one in document.clauses if words in legible(document, one.span)]
    return clause


def headings_of(document, block):
    return [legible(document, heading) for heading in block.headings]


def tables_of(document):
    return [[[cell.text for cell in row] for row in table.rows] for table in document.tables]

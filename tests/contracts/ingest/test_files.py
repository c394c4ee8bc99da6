import io
import random
import zipfile

import pytest
from PIL import Image

from contracts.ingest import UnreadableFile, files, formats, ingest
from contracts.ingest.pdf import document as pdf_document
from contracts.ingest.pdf import pictures
from tests.support.documents import (
    clauses_of,
    email,
    encrypted_pdf,
    picture_of,
    placed_lines,
    placed_pdf,
    read,
    scanned_pdf,
    tables_of,
    text_pdf,
    word_document,
    workbook,
)

SENTENCE = "The minimum order is 1,500 units, and the lead time, as agreed, is six weeks."
ROWS = [["Part", "Price"], ["K-1", "4.00"]]
FILES = {
    "pdf": text_pdf(SENTENCE),
    "docx": word_document(SENTENCE),
    "xlsx": workbook(Prices=ROWS),
    "eml": email(SENTENCE),
    "html": f"<!DOCTYPE html><p>{SENTENCE}".encode(),
    "csv": b"Part,Price\nK-1,4.00\n",
    "txt": f"{SENTENCE}\n{SENTENCE}\n".encode(),
}


def archive(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, data in members.items():
            zipped.writestr(name, data)
    return buffer.getvalue()


def compound_file(stream):
    return b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600) + stream.encode("utf-16-le")


@pytest.mark.parametrize("kind", FILES)
@pytest.mark.parametrize("name", ["upload", "a.pdf", "a.csv", "a.docx"])
def test_the_content_tells_the_format(kind, name):
    assert read(FILES[kind], name).format == kind


def test_a_price_list_may_end_in_a_sentence():
    assert read(FILES["csv"] + SENTENCE.encode(), "a.csv").format == "csv"


def test_a_price_list_may_have_a_space_after_each_comma():
    typed = (
        "Supplier, Part, MOQ, Lead time (days), Quantity from, Unit price\nKiln, K-1, 5, 7, 1, 2.00"
    )
    assert read(typed, "a.csv").format == "csv"


def test_a_very_wide_sheet_is_read():
    assert len(read("a,b," * 5_000 + "\nc,d", "a.csv").tables[0].rows[0]) == 10_000


def test_a_letter_that_opens_like_an_email_is_text():
    assert read("From: Kiln Ltd\nTo: The buyer\n\nHello.").format == "txt"


@pytest.mark.parametrize("kind", ["txt", "eml", "html"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_text_reads_the_same_as_windows_saves_it(kind, encoding):
    saved = FILES[kind].decode().replace("\n", "\r\n").encode(encoding)
    assert clauses_of(read(saved)) == clauses_of(read(FILES[kind]))


def test_each_sheet_is_a_table_on_its_own_page():
    document = read(workbook(Prices=[*ROWS, [], ["Note"]], Sizes=[["K-1", 40]]))
    assert tables_of(document) == [[*ROWS, ["Note", ""]], [["K-1", "40"]]]
    assert [(one.name, document.page_at(one.span.start)) for one in document.tables] == [
        ("Prices", 1),
        ("Sizes", 2),
    ]
    assert document.tables[1].rows[0][1].is_number


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        pytest.param(data, cause, id=cause)
        for data, cause in [
            (b"", "the file is empty"),
            (b"\xef\xbb\xbf \n", "no text was found"),
            (placed_pdf([]), "no text was found"),
            (encrypted_pdf(FILES["pdf"]), "the PDF is encrypted"),
            (FILES["pdf"][:-200], "the PDF is cut short"),
            (FILES["docx"][:-200], "cut short or damaged"),
            (picture_of(FILES["pdf"], dpi=30)[:-200], "the picture is cut short"),
            (archive(**{"word/document.xml": "<w:document"}), "Word document is damaged"),
            (archive(notes="hello"), "a ZIP archive"),
            (compound_file("EncryptedPackage"), "it is encrypted"),
            (compound_file("WordDocument"), "old .doc format"),
            (b"{\\rtf1 Hello}", "Rich Text Format"),
            (b"\x1f\x8b\x08" + bytes(range(256)), "of the type GZ"),
            (bytes(range(1, 256)) * 4, "binary data"),
        ]
    ],
)
def test_a_bad_file_fails_with_its_name_and_cause(data, cause):
    with pytest.raises(UnreadableFile, match=rf"^quote\.pdf: .*{cause}"):
        ingest("quote.pdf", data)


def test_a_pdf_that_only_forbids_copying_is_read():
    assert clauses_of(read(encrypted_pdf(FILES["pdf"], password=""))) == [SENTENCE]


def blank_picture():
    Image.new("1", (400, 300)).save(buffer := io.BytesIO(), "PNG")
    return buffer.getvalue()


THREE_PAGES = placed_pdf(*[placed_lines([SENTENCE])] * 3)


@pytest.mark.parametrize(
    ("module", "limit", "data", "cause"),
    [
        pytest.param(files, "MOST_BYTES", FILES["txt"], "larger than the limit", id="size"),
        pytest.param(formats, "MOST_EXPANDED_BYTES", FILES["docx"], "expands", id="expansion"),
        pytest.param(pdf_document, "MOST_PAGES", THREE_PAGES, "3 pages", id="pages"),
        pytest.param(
            pdf_document,
            "MOST_SCANNED_PAGES",
            scanned_pdf(THREE_PAGES, dpi=20),
            "3 scanned",
            id="scans",
        ),
        pytest.param(pictures, "MOST_PIXELS", blank_picture(), "120,000 pixels", id="pixels"),
    ],
)
def test_a_file_beyond_a_limit_is_refused(monkeypatch, module, limit, data, cause):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(UnreadableFile, match=cause):
        read(data)


def test_what_the_progress_callback_raises_is_not_blamed_on_the_file():
    def cancel(done, total):
        raise InterruptedError

    with pytest.raises(InterruptedError):
        read(FILES["pdf"], on_page=cancel)


@pytest.mark.parametrize("kind", ["docx", "xlsx", "eml", "html", "csv"])
def test_damage_never_escapes_as_another_error(kind):
    chance = random.Random(1)
    outcomes = []
    for _ in range(15):
        data = bytearray(FILES[kind])
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        try:
            outcomes.append(read(bytes(data)).text.encode())
        except UnreadableFile as refusal:
            outcomes.append(refusal.cause.encode())
    assert all(outcome and b"\x00" not in outcome for outcome in outcomes)

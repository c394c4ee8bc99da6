import io
import zipfile

import docx

from contracts.ingest import ingest
from tests.support.documents import (
    clause_with,
    clauses_of,
    headings_of,
    picture_of,
    read,
    tables_of,
    text_pdf,
    word_document,
)

LEVELS = [("upperRoman", "Article %1"), ("decimal", "%1.%2"), ("lowerLetter", "(%3)")]
NUMBERING = (
    '<w:abstractNum w:abstractNumId="90">'
    + "".join(
        f'<w:lvl w:ilvl="{depth}"><w:start w:val="1"/><w:numFmt w:val="{kind}"/>'
        f'{"<w:isLgl/>" * (depth == 1)}<w:lvlText w:val="{pattern}"/></w:lvl>'
        for depth, (kind, pattern) in enumerate(LEVELS)
    )
    + '</w:abstractNum><w:num w:numId="90"><w:abstractNumId w:val="90"/></w:num>'
    '<w:num w:numId="91"><w:abstractNumId w:val="90"/>'
    '<w:lvlOverride w:ilvl="0"><w:startOverride w:val="9"/></w:lvlOverride></w:num>'
)


def run(text, properties=""):
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def numbered(depth, text, list_id=90):
    place = f'<w:numPr><w:ilvl w:val="{depth}"/><w:numId w:val="{list_id}"/></w:numPr>'
    return f"<w:p><w:pPr>{place}</w:pPr>{run(text)}</w:p>"


def edited(change, *blocks):
    document = docx.Document(io.BytesIO(word_document(*blocks)))
    change(document)
    document.save(buffer := io.BytesIO())
    return buffer.getvalue()


def test_automatic_numbers_are_counted():
    depths = [0, 1, 2, 2, 1, 2, 0, 1]
    blocks = [*(numbered(depth, "It is so.") for depth in depths), numbered(0, "It is so.", 91)]
    numbers = [one.number for one in read(word_document(*blocks, numbering=NUMBERING)).clauses]
    assert numbers == ["I", "1.1", "1.1(a)", "1.1(b)", "1.2", "1.2(a)", "II", "2.1", "IX"]


def test_a_style_may_carry_the_numbering_or_make_a_heading():
    def write(document):
        for part in ("blue valves", "red valves"):
            document.add_heading(part, 1)
            document.add_paragraph(f"Order {part} by the box.", "List Number")

    document = read(edited(write))
    clause = clause_with(document, "Order red")
    assert (clause.number, headings_of(document, clause)) == ("2", ["red valves"])


def test_tracked_changes_are_read_as_accepted_even_inside_a_number():
    change = f"<w:del><w:r><w:delText>0</w:delText></w:r></w:del><w:ins>{run('5')}</w:ins>"
    document = read(word_document(f"<w:p>{run('Order 1')}{change}{run('0 units.')}</w:p>"))
    assert clauses_of(document) == ["Order 150 units."]
    assert [document.quote(span) for span in document.skipped] == ["[Struck out: 0]"]
    assert any("tracked changes" in notice for notice in document.notices)


def test_a_deleted_paragraph_takes_no_number():
    deleted = numbered(0, "").replace("</w:pPr>", "<w:rPr><w:del/></w:rPr></w:pPr>")
    document = read(word_document(deleted, numbered(0, "It is so."), numbering=NUMBERING))
    assert clauses_of(document) == ["Article I It is so."]


def test_struck_and_hidden_runs_are_not_read():
    runs = run("Order ") + run("90 ", "<w:strike/>") + run("1 ", "<w:vanish/>") + run("40 units.")
    assert clauses_of(read(word_document(f"<w:p>{runs}</w:p>"))) == ["Order 40 units."]


def test_merged_cells_stand_in_all_their_positions():
    def merge(document):
        table = document.tables[0]
        table.cell(1, 0).merge(table.cell(2, 0))
        table.cell(0, 1).merge(table.cell(0, 2))

    rows = [["Part", "Tier", ""], ["K-1", "10", "2.00"], ["", "100", "1.80"]]
    (table,) = tables_of(read(edited(merge, rows)))
    assert table == [["Part", "Tier", "Tier"], rows[1], ["K-1", "100", "1.80"]]


def test_a_table_of_prose_gives_clauses():
    prose = "The Supplier shall deliver each order within six weeks of its date."
    document = read(word_document([["Lead time", prose], ["Price", "$4.00 each"]]))
    assert [clause.title for clause in document.clauses] == ["Lead time", "Price"]
    assert not document.tables


def test_rows_set_with_tabs_are_a_table():
    document = read(word_document("Part\tPrice", "K-1\t4.00"))
    assert tables_of(document) == [[["Part", "Price"], ["K-1", "4.00"]]]


def test_a_footnote_follows_the_paragraph_that_cites_it():
    cites = f'<w:p>{run("Price 4")}<w:r><w:footnoteReference w:id="2"/></w:r></w:p>'
    buffer = io.BytesIO(word_document(cites, "The end."))
    note = f'<w:footnote w:id="2"><w:p>{run(" MOQ is 40.")}</w:p></w:footnote>'
    with zipfile.ZipFile(buffer, "a") as archive:
        archive.writestr("word/footnotes.xml", f'<w:footnotes xmlns:w="w">{note}</w:footnotes>')
    assert clauses_of(read(buffer.getvalue())) == ["Price 4¹", "¹ MOQ is 40.", "The end."]


def test_a_footer_is_read_once():
    def add_footer(document):
        document.sections[0].footer.paragraphs[0].text = "All prices FOB Leeds."

    assert clauses_of(read(edited(add_footer, "Hello."))) == ["Hello.", "All prices FOB Leeds."]


def test_a_large_picture_is_an_attachment():
    picture = picture_of(text_pdf("Prices"), dpi=30)
    data = edited(lambda document: document.add_picture(io.BytesIO(picture), 5_000_000), "See:")
    assert [attachment.data for attachment in ingest("a.docx", data).attachments] == [picture]

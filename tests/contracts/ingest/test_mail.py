from datetime import date
from email import message_from_bytes, policy

import pytest

from contracts.ingest import UnreadableFile, ingest
from contracts.ingest.limits import MOST_ATTACHMENT_DEPTH
from tests.support.documents import clause_with, clauses_of, email, html_table, read, tables_of


def forwarded(data):
    outer = message_from_bytes(email("See below."), policy=policy.default)
    outer.add_attachment(message_from_bytes(data, policy=policy.default))
    return outer.as_bytes()


def test_the_header_is_read_and_shown():
    document = read(email("Hello.", subject="Preise für Mai", sender="Zoë <zoe@kiln.example>"))
    assert (document.mail.sender, document.mail.sent) == (
        "Zoë <zoe@kiln.example>",
        date(2026, 9, 1),
    )
    assert "Subject: Preise für Mai" in clauses_of(document)


@pytest.mark.parametrize(
    "earlier",
    [
        "On Mon, 3 Aug 2026, Bo wrote:\n> It was 4 weeks.",
        "On Mon, 3 Aug 2026 at 09:00, Bo\n<bo@buyer.example> wrote:\n\n> It was 4 weeks.",
        "-----Original Message-----\nIt was 4 weeks.",
        "From: Bo\nSent: Monday\nTo: Ada\n\nIt was 4 weeks.",
    ],
)
def test_an_earlier_message_is_marked_as_quoted(earlier):
    document = read(email(f"It is now 6 weeks.\n\n{earlier}"))
    assert not clause_with(document, "6 weeks").quoted
    assert clause_with(document, "It was 4 weeks.").quoted


@pytest.mark.parametrize(
    "earlier",
    [
        "<blockquote>It was 4 weeks.</blockquote>",
        "<div><b>From:</b> Bo<br><b>Sent:</b> Monday</div><p>It was 4 weeks.</p>",
    ],
)
def test_so_it_is_in_html(earlier):
    document = read(email("", html=f"<p>It is now 6 weeks.</p>{earlier}"))
    assert not clause_with(document, "6 weeks").quoted
    assert clause_with(document, "4 weeks").quoted


def test_a_reply_between_quotations_is_not_quoted():
    document = read(email("> Is it 4 weeks?\nIt is 6 weeks.\n> And the price?"))
    assert [clause.quoted for clause in document.clauses[-3:]] == [True, False, True]


def test_a_quoted_table_is_marked_too():
    table = "Part   Price\nK-1    {}"
    document = read(email(f"{table.format(5)}\n\n-----Original Message-----\n{table.format(4)}"))
    assert [one.quoted for one in document.tables] == [False, True]


def test_a_price_band_is_not_a_quotation():
    document = read(email("Prices:\n< 500 units   $2.00\n> 500 units   $1.80"))
    assert tables_of(document)[0][1] == ["> 500 units", "$1.80"]


def test_the_html_form_keeps_a_tables_cells():
    rows = [["Part", "Price"], ["K-1", "4.00"]]
    assert tables_of(read(email("Part Price K-1 4.00", html=html_table(rows)))) == [rows]


def test_flowed_text_is_joined():
    head = "From: a@kiln.example\nContent-Type: text/plain; format=flowed\n\n"
    assert clauses_of(read(head + "Order Ten \nUnits Now.\n"))[-1] == "Order Ten Units Now."


def test_a_wrongly_declared_charset_is_read_as_it_is():
    head = "From: a@kiln.example\nContent-Type: text/plain; charset=us-ascii\n\n"
    assert clauses_of(read(head + "It is 4 € each."))[-1] == "It is 4 € each."


def test_attachments_keep_only_the_last_part_of_their_names():
    data = email("Attached.", attachments=[("../lists/may.csv", b"a,b"), ("..", b"c")])
    assert ingest("a.eml", data).attachments == (("may.csv", b"a,b"), ("attachment-2.bin", b"c"))


def test_an_attached_email_is_a_document_of_its_own():
    ingested = ingest("a.eml", forwarded(email("It is 6 weeks.")))
    assert "6 weeks" not in ingested.document.text
    assert "6 weeks" in read(ingested.attachments[0].data).text


@pytest.mark.parametrize("wrap", [forwarded, lambda data: email("", attachments=[("a", data)])])
def test_emails_nested_too_deeply_are_refused(wrap):
    data = email("Hello.")
    for _ in range(MOST_ATTACHMENT_DEPTH):
        data = wrap(data)
    assert read(data).format == "eml"
    with pytest.raises(UnreadableFile, match="one inside another"):
        read(wrap(data))


def test_an_email_that_is_cut_short_is_refused():
    with pytest.raises(UnreadableFile, match="cut short"):
        read(email("Attached.", attachments=[("a.csv", b"a,b\n" * 200)])[:-300])


@pytest.mark.parametrize("line_end", [b" \n", b"\r"])
def test_a_soft_line_break_may_fall_inside_a_figure(line_end):
    head = b"From: a@k.example\nTo: b@b.example\nContent-Transfer-Encoding: quoted-printable\n\n"
    data = head + b"The MOQ is 1=" + line_end + b"50 units."
    saved = data.replace(b"\n", b"\r") if line_end == b"\r" else data
    assert "The MOQ is 150 units." in read(saved, "a.eml").text

"""Any file, as one text layer with its pages, clauses, tables, word boxes and rendition."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass

from contracts.domain.errors import BadInputError
from contracts.domain.text import DocumentText, Word
from contracts.ingest.decoding import decode
from contracts.ingest.draft import Attachment, Draft, Printed
from contracts.ingest.formats import tell_format
from contracts.ingest.limits import MEGABYTE, MOST_BYTES, UnreadableFile
from contracts.ingest.nesting import check_nesting
from contracts.ingest.plain import write_plain
from contracts.ingest.sheets import write_sheets
from contracts.ingest.structure.outline import outline
from contracts.ingest.typeset import SetPage, paginate

OnPage = Callable[[int, int], None]


@dataclass(frozen=True, slots=True)
class Ingested:
    document: DocumentText
    words: tuple[Word, ...] = ()  # in the order of the text; none without `render`
    rendition: bytes = b""  # a PDF; empty without `render`
    attachments: tuple[Attachment, ...] = ()


class _StoppedError(Exception):
    """Carries what the caller's `on_page` raised past the handler for damaged files."""


def ingest(
    name: str, data: bytes, *, render: bool = True, on_page: OnPage | None = None
) -> Ingested:
    """Read one file. `on_page` is given the pages done and the pages in all."""

    def report(done: int, total: int) -> None:
        try:
            if on_page:
                on_page(done, total)
        except Exception as error:
            raise _StoppedError from error

    try:
        return _ingest(name, data, render, report)
    except _StoppedError as stopped:
        raise stopped.__cause__ or stopped from None
    except BadInputError as error:
        raise UnreadableFile(name, str(error)) from error
    except MemoryError as error:
        raise UnreadableFile(name, "reading it takes more memory than is allowed") from error
    except Exception as error:  # the parsers of ten formats fail in ways that none of them lists
        cause = (
            f"the file is damaged, or built in a way that we cannot read ({type(error).__name__})"
        )
        raise UnreadableFile(name, cause) from error


def _ingest(name: str, data: bytes, render: bool, on_page: OnPage) -> Ingested:
    if len(data) > MOST_BYTES:
        raise BadInputError(f"it is larger than the limit of {MOST_BYTES // MEGABYTE} MB")
    kind = tell_format(name, data)
    draft = Draft()
    printed = _write(draft, kind, name, data, on_page)
    if not draft.blocks:
        pictured = draft.attachments and kind == "docx"
        raise BadInputError("no text was found in it" + ("; save it as PDF" if pictured else ""))
    check_nesting(draft.attachments)
    clauses, tables = outline(draft.text, draft.blocks)
    if printed is None:
        printed = _print(draft.text, paginate(draft, clauses, tables), render, on_page)
    document = DocumentText(
        name=name,
        sha256=hashlib.sha256(data).hexdigest(),
        format=kind,
        text=draft.text,
        pages=printed.pages,
        clauses=clauses,
        tables=tables,
        skipped=tuple(sorted(draft.skipped)),
        doubtful=printed.doubtful,
        mail=draft.mail,
        notices=tuple(draft.notices),
    )
    shown = (printed.words, printed.rendition) if render else ((), b"")
    return Ingested(document, *shown, tuple(draft.attachments))


def _write(draft: Draft, kind: str, name: str, data: bytes, on_page: OnPage) -> Printed | None:
    """Each parser is imported when its format first turns up, as some take a second to load."""
    match kind:
        case "pdf" | "image":
            from contracts.ingest.pdf.document import write_pdf
            from contracts.ingest.pdf.pictures import picture_as_pdf

            return write_pdf(draft, data if kind == "pdf" else picture_as_pdf(data), on_page)
        case "docx":
            from contracts.ingest.word.body import write_docx

            write_docx(draft, data)
        case "eml":
            from contracts.ingest.mail import write_mail

            write_mail(draft, data)
        case "html":
            from contracts.ingest.webpage import decode_html, write_html

            write_html(draft, decode_html(data))
        case "txt":
            decoded = decode(data)
            if decoded.guessed:
                draft.notice(f"Its encoding is not marked, and was taken to be {decoded.encoding}.")
            write_plain(draft, decoded.text)
        case _:
            write_sheets(draft, name, data)
    return None


def _print(text: str, pages: list[SetPage], render: bool, on_page: OnPage) -> Printed:
    numbered = tuple(page.page for page in pages)
    if not render:
        on_page(len(pages), len(pages))
        return Printed(numbered)
    from contracts.ingest.pdf.engine import LOCK
    from contracts.ingest.rendition import draw

    with LOCK:
        return Printed(numbered, *draw(text, pages, on_page))

"""An email: its header, its body with earlier messages marked, and its attachments."""

import mimetypes
import re
from collections.abc import Iterator
from datetime import date
from email import policy
from email.message import EmailMessage, Message
from email.parser import BytesParser
from email.utils import parsedate_to_datetime
from itertools import groupby

from contracts.domain.errors import BadInputError
from contracts.domain.text import MailHeader
from contracts.ingest.characters import clean
from contracts.ingest.decoding import decode_text
from contracts.ingest.draft import Attachment, Draft
from contracts.ingest.plain import write_plain
from contracts.ingest.replies import opens_earlier_message, says_who_wrote
from contracts.ingest.writing import write_paragraph

_SHOWN_HEADERS = ("From", "To", "Cc", "Date", "Subject")
_LONGEST_HEADER = 4_000
_QUOTE_MARKS = re.compile(r" {0,3}(?:> ?){1,40}")
_NOT_DOCUMENTS = re.compile(r"pkcs7-signature|pgp-signature|x?-?vcard|calendar|delivery-status")
_ENCRYPTED = re.compile(r"pkcs7-mime|multipart/encrypted")
_LARGEST_LOGO = 20_000  # bytes


def write_mail(draft: Draft, data: bytes) -> None:
    message = _parse(data)
    if _ENCRYPTED.search(message.get_content_type()):
        raise BadInputError("the email is encrypted; save it from your mail program once opened")
    headers = {name: _header(message, name) for name in _SHOWN_HEADERS}
    draft.mail = MailHeader(
        headers["From"], headers["To"], headers["Subject"], _day(headers["Date"])
    )
    for name, value in headers.items():
        if value:
            write_paragraph(draft, f"{name}: {value}")
    for part in _leaves(message):
        if _is_body(part):
            _write_body(draft, part)
    draft.attachments += _attachments(message, draft)


def attachments_of_mail(data: bytes) -> list[Attachment]:
    return _attachments(_parse(data), Draft())


def _attachments(message: Message, draft: Draft) -> list[Attachment]:
    parts = [part for part in _leaves(message) if not _is_body(part)]
    found = (_attachment(part, number, draft) for number, part in enumerate(parts, 1))
    return [attachment for attachment in found if attachment]


def _parse(data: bytes) -> Message:
    """An editor may have saved the message again, with a byte-order mark or as UTF-16."""
    if not data[:1].isalpha() or b"\x00" in data[:200]:
        data = decode_text(data).lstrip().encode()
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    message = BytesParser(EmailMessage, policy=policy.default).parsebytes(data)
    for part in message.walk():
        if any("Boundary" in type(defect).__name__ for defect in part.defects):
            raise BadInputError("the email is cut short, so a part of it is missing")
        if str(part.get("Content-Transfer-Encoding", "")).strip().lower() == "quoted-printable":
            _strip_padding(part)
    return message


def _strip_padding(part: Message) -> None:
    """A relay may add spaces after a soft line break (RFC 2045), which Python then keeps."""
    payload = part.get_payload()
    if isinstance(payload, str) and payload.isascii():
        part.set_payload(re.sub(r"=[ \t]{1,80}(?=\r?\n)", "=", payload))


def _header(message: Message, name: str) -> str:
    """Read as plain text: an address that breaks the rules is still worth showing."""
    raw = next((value for key, value in message.raw_items() if key.lower() == name.lower()), "")
    unfolded = " ".join(str(raw)[:_LONGEST_HEADER].split())
    if not unfolded.isascii():
        unfolded = decode_text(unfolded.encode("utf-8", "surrogateescape"))
    return " ".join(clean(str(policy.default.header_factory("Subject", unfolded))).split())


def _day(text: str) -> date | None:
    try:
        return parsedate_to_datetime(text).date()
    except (ValueError, OverflowError):
        found = re.match(r"\d{4}-\d\d-\d\d", text)
    try:
        return date.fromisoformat(found[0]) if found else None
    except ValueError:
        return None


def _leaves(part: Message) -> Iterator[Message]:
    if part.get_content_maintype() != "multipart":
        yield part
        return
    children = [child for child in part.get_payload() if isinstance(child, Message)]
    if part.get_content_subtype() != "alternative":
        for child in children:
            yield from _leaves(child)
        return
    # The HTML form keeps the cells of a table, which the plain one runs together.
    forms = [leaves for child in children if (leaves := list(_leaves(child)))]
    yield from max(forms, key=_richness, default=[])


def _richness(parts: list[Message]) -> tuple[bool, bool]:
    has_text = any(_is_body(part) and _payload(part).strip() for part in parts)
    return has_text, any(part.get_content_subtype() == "html" for part in parts)


def _is_body(part: Message) -> bool:
    is_text = part.get_content_type() in ("text/plain", "text/html")
    return is_text and not part.get_filename() and part.get_content_disposition() != "attachment"


def _payload(part: Message) -> bytes:
    payload = part.get_payload(decode=True)
    return payload if isinstance(payload, bytes) else b""


def _write_body(draft: Draft, part: Message) -> None:
    text = _decoded(_payload(part), part.get_content_charset())
    if part.get_content_subtype() == "html":
        from contracts.ingest.webpage import write_html

        write_html(draft, text, is_mail=True)
        return
    if str(part.get_param("format", "")).lower() == "flowed":
        text = _unflowed(clean(text), str(part.get_param("delsp", "")).lower() == "yes")
    for quoted, lines in groupby(_marked_lines(clean(text)), key=lambda line: line[0]):
        if passage := "\n".join(line for _, line in lines).strip("\n"):
            write_plain(draft, passage + "\n\n", quoted=quoted)


def _decoded(payload: bytes, charset: str | None) -> str:
    """Mail programs often declare ASCII or Latin-1, and send UTF-8 or Windows' code page."""
    if charset not in (None, "us-ascii", "iso-8859-1"):
        try:
            return payload.decode(charset or "")
        except (LookupError, ValueError):
            return decode_text(payload)
    return decode_text(payload)


def _unflowed(text: str, deletes_space: bool) -> str:
    """In flowed text (RFC 3676) a line that ends in a space goes on in the next."""
    pieces: list[str] = []
    goes_on = False
    for line in text.split("\n"):
        marks = _QUOTE_MARKS.match(line)
        if goes_on and marks:
            line = line[marks.end() :]
        goes_on = line.endswith(" ") and line != "-- " and bool(line.strip("> "))
        pieces.append((line[:-1] if deletes_space else line) if goes_on else line + "\n")
    return "".join(pieces)


def _marked_lines(text: str) -> Iterator[tuple[bool, str]]:
    """Each line without its quotation marks, and whether an earlier message said it."""
    lines = text.split("\n")
    below_header = False
    for index, line in enumerate(lines):
        following = [other for other in lines[index + 1 : index + 5] if other.strip()]
        has_marks_below = any(other.lstrip().startswith(">") for other in following[:2])
        attributes = says_who_wrote(line, following)
        below_header |= opens_earlier_message(line, following)
        below_header |= attributes and not has_marks_below and not line.lstrip().startswith(">")
        marks = (
            None
            if re.match(r" {0,3}>=? ?[\d$€£]", line) and not _in_quote(lines, index)
            else (_QUOTE_MARKS.match(line))
        )
        yield below_header or attributes or bool(marks), line[marks.end() :] if marks else line


def _in_quote(lines: list[str], index: int) -> bool:
    """ "> 500 units" is a price band, unless the lines beside it are quoted too."""
    beside = [*lines[max(0, index - 2) : index], *lines[index + 1 : index + 2]]
    return any(
        re.match(r" {0,3}>(?!=? ?[\d$€£])", line) or says_who_wrote(line, []) for line in beside
    )


def _attachment(part: Message, number: int, draft: Draft) -> Attachment | None:
    kind = part.get_content_type()
    inner = part.get_payload(0) if kind == "message/rfc822" and part.is_multipart() else None
    data = inner.as_bytes() if isinstance(inner, Message) else _payload(part)
    suffix = ".eml" if inner is not None else mimetypes.guess_extension(kind) or ""
    attachment = Attachment.named(part.get_filename() or "", f"attachment-{number}{suffix}", data)
    if _NOT_DOCUMENTS.search(kind):
        return None
    is_inline = part.get_content_disposition() != "attachment"
    if kind.startswith("image/") and is_inline and len(data) < _LARGEST_LOGO:
        draft.notice(f"The small inline picture {attachment.name} was taken for a logo.")
        return None
    return attachment

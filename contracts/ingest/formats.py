"""Tells a file's format by its content. Its name only settles what the content leaves open."""

import csv
import io
import re
import zipfile
from collections import Counter
from pathlib import PurePath

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import decode_text
from contracts.ingest.grids import workbook_format
from contracts.ingest.limits import MEGABYTE, MOST_EXPANDED_BYTES

_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|II\*\x00|MM\x00\*|GIF8[79]a|RIFF.{4}WEBP|BM.{4}\x00{4}", re.S
)
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_COMPOUND_CAUSES = {
    "EncryptedPackage": "it is encrypted; save a copy without the password",
    "WordDocument": "it is in Word's old .doc format; save it as DOCX or PDF",
    "__substg1.0_": "it is an Outlook .msg file; save it as EML or PDF",
}
_ARCHIVE_CAUSES = {
    "ppt/presentation.xml": "it is a PowerPoint presentation; save it as PDF",
    "xl/workbook.bin": "it is a binary Excel workbook; save it as XLSX",
    "content.xml": "it is an OpenDocument file that is no spreadsheet; save it as DOCX or PDF",
}
_MARKUP = re.compile(
    r"\s*(?:<\?xml[^>]{0,200}>\s*)?<(?:!doctype html|!--|html|head|body|meta|div|p|table|h[1-6]"
    r"|span|font|section|style|title|document)[\s>]",
    re.I,
)
_HEADER = re.compile(r"([A-Za-z][\w-]{0,60}):|[ \t]|From ")
_TRANSPORT_HEADERS = frozenset({"mime-version", "message-id", "received", "content-type"})
_DELIMITED_SUFFIXES = (".csv", ".tsv")
_FEW_WORDS = 8
_SAMPLE = 65_536


def tell_format(name: str, data: bytes) -> str:
    if not data.strip():
        raise BadInputError("the file is empty")
    if re.match(rb"[^A-Za-z]{0,1024}%PDF-", data[:1030]) or (
        b"%PDF-1" in data[:1024] and b"%%EOF" in data[-1024:] and b"MIME-" not in data[:1024]
    ):
        return "pdf"
    if _IMAGE.match(data):
        return "image"
    if data.startswith(b"PK\x03\x04"):
        return _archive_format(data)
    if data.startswith(_COMPOUND_FILE):
        return _compound_format(data)
    return _text_format(PurePath(name).suffix.lower(), _as_text(data))


def _archive_format(data: bytes) -> str:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise BadInputError("the file is cut short or damaged") from error
    if sum(member.file_size for member in members) > MOST_EXPANDED_BYTES:
        raise BadInputError(f"it expands beyond the limit of {MOST_EXPANDED_BYTES // MEGABYTE} MB")
    if any(member.flag_bits & 1 for member in members):
        raise BadInputError(_COMPOUND_CAUSES["EncryptedPackage"])
    names = {member.filename for member in members}
    if any(re.fullmatch(r"word/document\d?\.xml", name) for name in names):
        return "docx"
    if workbook := workbook_format(data):
        return workbook
    cause = next((cause for member, cause in _ARCHIVE_CAUSES.items() if member in names), None)
    raise BadInputError(cause or "it is a ZIP archive; unpack it and add its files one by one")


def _compound_format(data: bytes) -> str:
    for stream, cause in _COMPOUND_CAUSES.items():
        if stream.encode("utf-16-le") in data:
            raise BadInputError(cause)
    return "xls"


def _as_text(data: bytes) -> str:
    import filetype

    try:
        text = decode_text(data)[:_SAMPLE]
    except BadInputError as error:
        if kind := filetype.guess(data):
            cause = f"its content is of the type {kind.extension.upper()}, which is not read"
            raise BadInputError(cause) from error
        raise
    if text.startswith("{\\rtf"):
        raise BadInputError("it is in Rich Text Format; save it as DOCX or PDF")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _text_format(suffix: str, text: str) -> str:
    if _is_mail(text, suffix):
        return "eml"
    if _MARKUP.match(text) or (suffix in (".html", ".htm") and re.search(r"</\w|<br", text)):
        return "html"
    return "csv" if _is_delimited(text, suffix) else "txt"


def _is_mail(text: str, suffix: str) -> bool:
    """A letter may open with "From:" and "To:" too, so a mail needs an address or its name."""
    lines = text.lstrip().partition("\n\n")[0].split("\n")
    headers = set()
    for line in lines:
        if not (found := _HEADER.match(line)):
            break
        headers.add((found[1] or "").lower())
    if headers & _TRANSPORT_HEADERS:
        return True
    addressed = "from" in headers and bool(headers & {"to", "subject", "date"})
    return addressed and (suffix == ".eml" or ("subject" in headers and "@" in "".join(lines)))


def _is_delimited(text: str, suffix: str) -> bool:
    """Most lines have the same number of fields, and the fields are no sentences."""
    lines = [line for line in text.split("\n")[:200] if line.strip()]
    if suffix in _DELIMITED_SUFFIXES:
        return sum(map(_has_fields, lines)) > 1 or not any(map(_is_prose, lines))
    for delimiter in "\t;,":
        try:
            rows = list(csv.reader(lines, delimiter=delimiter))
        except csv.Error:
            continue
        width, count = Counter(map(len, rows)).most_common(1)[0] if rows else (0, 0)
        is_regular = width > 1 and count > 1 and count >= 0.75 * len(rows)
        is_headed = is_regular and len(rows[0]) == width and not re.search(r"\d,\d{3}", lines[0])
        if is_headed and not any(_is_prose(line) or ", " in line for line in lines[:2]):
            return True
    return False


def _has_fields(line: str) -> bool:
    """Prose puts a space after its commas, but for those that group thousands."""
    fields = 1 + line.count(",") + line.count(";")
    is_terse = fields > 1 and len(line.split()) <= 4 * fields and not line.rstrip().endswith(".")
    return is_terse or bool(re.search(r"[;,]\S|\t|\|", re.sub(r"(?<=\d),(?=\d{3})", "", line)))


def _is_prose(line: str) -> bool:
    return len(line.split()) > _FEW_WORDS and not _has_fields(line)

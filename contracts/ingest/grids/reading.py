"""Tell a spreadsheet's format by its content, and read it."""

import io
import zipfile

from contracts.domain.errors import BadInputError
from contracts.ingest.decoding import decode
from contracts.ingest.grids.delimited import read_delimited
from contracts.ingest.grids.markup import is_markup, read_markup
from contracts.ingest.grids.model import MOST_EXPANDED_BYTES, Grid

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def workbook_format(data: bytes) -> str | None:
    """One of "xlsx", "xls" and "ods", or None for anything else."""
    if data.startswith(_COMPOUND_FILE):
        streams = (name.encode("utf-16-le") for name in ("Workbook\0", "Book\0"))
        return "xls" if any(stream in data for stream in streams) else None
    if not data.startswith(_ZIP):
        return None
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = archive.namelist()
            if "xl/workbook.xml" in names:
                return "xlsx"
            with archive.open("mimetype") as declared:
                return "ods" if b"opendocument.spreadsheet" in declared.read(100) else None
    except Exception:  # a damaged archive fails in many ways
        return None


def read_grids(name: str, data: bytes) -> tuple[Grid, ...]:
    """Every sheet of a workbook, hidden ones too, or the one grid of a delimited text."""
    try:
        return _read(data)
    except BadInputError as error:
        raise BadInputError(f"{name}: {error}") from error


def _read(data: bytes) -> tuple[Grid, ...]:
    if not data:
        raise BadInputError("the file is empty")
    if kind := workbook_format(data):
        return _read_workbook(kind, data)
    if data.startswith(_COMPOUND_FILE) and "EncryptedPackage".encode("utf-16-le") in data:
        raise BadInputError("it is protected by a password")
    if data.startswith((_ZIP, _COMPOUND_FILE)):
        raise BadInputError("it is damaged, or is not an XLSX, XLS or ODS workbook")
    if data.startswith(b"%PDF"):
        raise BadInputError("it is a PDF, not a spreadsheet")
    decoded = decode(data)
    return read_markup(decoded.text) if is_markup(decoded.text) else (read_delimited(decoded),)


def _read_workbook(kind: str, data: bytes) -> tuple[Grid, ...]:
    from contracts.ingest.grids.excel import read_xls, read_xlsx
    from contracts.ingest.grids.opendocument import read_ods

    if kind != "xls":
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_EXPANDED_BYTES:
                raise BadInputError(f"it expands to more than {MOST_EXPANDED_BYTES:,} bytes")
    try:
        return {"xlsx": read_xlsx, "xls": read_xls, "ods": read_ods}[kind](data)
    except (BadInputError, MemoryError):
        raise
    except Exception as error:  # the parsers raise whatever a damaged file leads them to
        cause = "is protected by a password" if "encrypted" in str(error) else "is damaged"
        raise BadInputError(f"the {kind.upper()} workbook {cause}") from error

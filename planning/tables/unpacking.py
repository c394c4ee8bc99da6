"""A case that arrives as a ZIP file."""

import shutil
import stat
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from contracts.domain.errors import BadInputError
from contracts.ingest.limits import MEGABYTE, MOST_EXPANDED_BYTES, hold_to
from planning.tables.case import entries_of

MOST_MEMBERS = 500_000
_MOST_GROWTH = 20  # times its own size, once it is past what any one file may expand to
_ENCRYPTED, _NAMED_IN_UTF8 = 0x1, 0x800


@contextmanager
def unpacked(case: Path) -> Iterator[Path]:
    """The case's folder. That of a ZIP file is a temporary one."""
    if not case.exists():
        raise BadInputError(f"{case} does not exist")
    if case.is_dir():
        yield case
        return
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, case.name)
        folder.mkdir()
        try:
            _unpack(case, folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError):
            raise BadInputError(
                f"{case} is not a folder or a whole ZIP file. A case is one that holds plan.toml."
            ) from None
        except BadInputError as error:
            raise BadInputError(f"{case}: {error}") from None
        except OSError as error:
            raise BadInputError(f"{case} cannot be unpacked: {error.strerror}") from error
        inside = entries_of(folder)  # a file manager zips the folder, and not its content
        yield inside[0] if len(inside) == 1 and inside[0].is_dir() else folder


def _unpack(case: Path, folder: Path) -> None:
    with zipfile.ZipFile(case) as archive:
        members = archive.infolist()
        hold_to(MOST_MEMBERS, len(members), "files")
        # zipfile yields no more than the size that a member declares.
        most = max(MOST_EXPANDED_BYTES, _MOST_GROWTH * case.stat().st_size)
        size = sum(member.file_size for member in members)
        hold_to(most // MEGABYTE, size // MEGABYTE, "MB once unpacked")
        for member in members:
            name = _name_of(member)
            if cause := _why_refused(member, name):
                raise BadInputError(f"{name!r} {cause}")
            if not name.endswith("/"):
                _extract(archive, member, folder, name)


def _name_of(member: zipfile.ZipInfo) -> str:
    name = member.filename
    if not member.flag_bits & _NAMED_IN_UTF8:
        with suppress(UnicodeError):  # macOS writes UTF-8 without saying so
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _why_refused(member: zipfile.ZipInfo, name: str) -> str:
    path = PureWindowsPath(name)
    if path.anchor or ".." in path.parts:
        return "leads out of the case"
    if stat.S_ISLNK(member.external_attr >> 16):
        return "is a link; put the file itself in its place"
    if member.flag_bits & _ENCRYPTED:
        return "needs a password; unpack the ZIP file yourself"
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return "is packed in an unusual way; unpack the ZIP file yourself"  # and without a bound
    return ""


def _extract(archive: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path, name: str) -> None:
    target = folder / name
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with archive.open(member) as source, target.open("xb") as file:
            shutil.copyfileobj(source, file)
    except FileExistsError:
        raise BadInputError(f"{name!r} is in it twice") from None

"""How values and files are kept."""

import logging
import zlib
from collections.abc import Iterator
from typing import TypeVar

from django.core.files.base import ContentFile
from django.core.files.storage import default_storage

from contracts.domain.codec import from_json, to_json
from contracts.domain.errors import BadInputError

T = TypeVar("T")

STAGED = "imports"  # the one folder whose files are ever deleted
_FORMAT = 1
logger = logging.getLogger(__name__)


class StoreFailedError(BadInputError):
    pass


def pack(value: object) -> bytes:
    return bytes([_FORMAT]) + zlib.compress(to_json(value), level=1)


def unpack(shape: type[T], packed: bytes | memoryview) -> T:
    if packed[0] != _FORMAT:
        raise BadInputError("This was stored by a newer version of Contract2Plan. Please upgrade.")
    return from_json(shape, zlib.decompress(packed[1:]))


def store_file(folder: str, sha256: str, data: bytes) -> str:
    """Keep a file and return its name. Call it before writing the row that points at it."""
    try:
        return default_storage.save(f"{folder}/{sha256[:2]}/{sha256}", ContentFile(data))
    except OSError as error:
        logger.error("The file store refused a file: %s", error)
        cause = error.strerror or str(error)
        raise StoreFailedError(f"The file store could not keep the file: {cause}.") from error


def stored_bytes(name: str) -> bytes:
    with default_storage.open(name) as file:
        return bytes(file.read())


def stored_names(folder: str) -> Iterator[str]:
    """The whole files under a folder, which is blank or ends in a slash."""
    try:
        folders, files = default_storage.listdir(folder)
    except FileNotFoundError:
        if not folder:
            raise
        return
    yield from (folder + name for name in files if not name.startswith("."))
    for name in folders:
        yield from stored_names(f"{folder}{name}/")

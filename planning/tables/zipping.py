"""ZIP files that are sent while they are being written."""

import io
import zipfile
from collections.abc import Iterable, Iterator


class _Outlet(io.RawIOBase):
    """It cannot seek, so `zipfile` never goes back to what has left."""

    def __init__(self) -> None:
        self._waiting = bytearray()

    def write(self, data: bytes, /) -> int:  # type: ignore[override]
        self._waiting += data
        return len(data)

    def drained(self) -> Iterator[bytes]:
        if self._waiting:
            yield bytes(self._waiting)
            self._waiting.clear()


def stream_zip(members: Iterable[tuple[str, Iterable[bytes]]]) -> Iterator[bytes]:
    """Each member is a path and its content in chunks, of less than 2 GB in all."""
    outlet = _Outlet()
    with zipfile.ZipFile(outlet, "w") as archive:
        for path, chunks in members:
            entry = zipfile.ZipInfo(path)  # undated, so that the same content gives the same bytes
            entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(entry, "w") as member:
                for chunk in chunks:
                    member.write(chunk)
                    yield from outlet.drained()
    yield from outlet.drained()

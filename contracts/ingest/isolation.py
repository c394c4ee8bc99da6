"""Reads files in a child process, so that no file can hang or exhaust the process that asked.

The child is a new interpreter, never a fork: a fork would copy the locks of other threads and the
connections of a worker.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from pathlib import Path
from types import TracebackType
from typing import Self

import psutil

from contracts.ingest.files import Ingested, OnPage
from contracts.ingest.limits import MEGABYTE, UnreadableFile

_WATCH_SECONDS = 0.1
_INHERITED = ("PATH", "LANG", "LC_ALL", "TMPDIR", "LD_LIBRARY_PATH", "PYTHONPATH", "PYTHONHOME")
_INHERITED_PREFIXES = ("OPENBLAS_", "OMP_", "COVERAGE_")


@dataclass(frozen=True, slots=True)
class Caps:
    seconds: float = 3_600  # for one file, which may be hundreds of scanned pages
    seconds_a_page: float = 240  # with no page finished
    megabytes: int = 3_072  # resident


_USUAL_CAPS = Caps()


class IsolatedReader:
    """One child for any number of files. It starts on first use, and again after it is killed."""

    def __init__(self, caps: Caps = _USUAL_CAPS) -> None:
        self._caps = caps
        self._lock = threading.Lock()
        self._child: tuple[subprocess.Popen[bytes], Connection] | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.close()

    def ingest(
        self, name: str, data: bytes, *, render: bool = True, on_page: OnPage | None = None
    ) -> Ingested:
        with self._lock:
            try:
                result = self._ask(name, data, render, on_page)
            except BaseException:
                self.close()
                raise
        if isinstance(result, UnreadableFile):
            raise result
        return result

    def close(self) -> None:
        if self._child:
            (process, connection), self._child = self._child, None
            connection.close()
            process.kill()
            process.wait()

    def _ask(
        self, name: str, data: bytes, render: bool, on_page: OnPage | None
    ) -> Ingested | UnreadableFile:
        if self._child is None or self._child[0].poll() is not None:
            self.close()
            self._child = _start()
        process, connection = self._child
        started = heard = time.monotonic()
        with suppress(ConnectionError):  # a child that has died is noticed below
            connection.send((name, data, render))
        while True:
            if cause := self._breach(process, started, heard):
                raise UnreadableFile(name, cause)
            if not connection.poll(_WATCH_SECONDS):
                continue
            try:
                message = connection.recv()
            except (EOFError, OSError) as error:
                raise UnreadableFile(name, "the process that was reading it crashed") from error
            if isinstance(message, Ingested | UnreadableFile):
                return message
            if on_page:
                on_page(*message)
            heard = time.monotonic()

    def _breach(self, process: subprocess.Popen[bytes], started: float, heard: float) -> str | None:
        """Memory is watched from outside: a limit on address space would starve the OCR threads."""
        caps, now = self._caps, time.monotonic()
        if now - started > caps.seconds:
            return f"reading it takes longer than the limit of {caps.seconds:g} seconds"
        if now - heard > caps.seconds_a_page:
            return f"one page of it takes longer than the limit of {caps.seconds_a_page:g} seconds"
        with suppress(psutil.Error):
            if psutil.Process(process.pid).memory_info().rss > caps.megabytes * MEGABYTE:
                return f"reading it takes more memory than the limit of {caps.megabytes:,} MB"
        return None


def _start() -> tuple[subprocess.Popen[bytes], Connection]:
    ours, theirs = Pipe()
    environment = {
        name: value
        for name, value in os.environ.items()
        if name in _INHERITED or name.startswith(_INHERITED_PREFIXES)
    }
    root = str(Path(__file__).parents[2])
    program = (
        f"import sys; sys.path.append({root!r}); import contracts.ingest.child as c; c.serve()"
    )
    with theirs:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", program, str(theirs.fileno()), str(os.getpid())],
            pass_fds=[theirs.fileno()],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
        )
    return process, ours


def ingest_isolated(
    name: str,
    data: bytes,
    *,
    render: bool = True,
    on_page: OnPage | None = None,
    caps: Caps = _USUAL_CAPS,
) -> Ingested:
    """`ingest` in a child of its own. For many files, keep one `IsolatedReader`."""
    with IsolatedReader(caps) as reader:
        return reader.ingest(name, data, render=render, on_page=on_page)

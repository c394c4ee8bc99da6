"""Child processes that never outlive their parent."""

import ctypes
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

PR_SET_PDEATHSIG = 1
_prctl = ctypes.CDLL(None).prctl if sys.platform == "linux" else None


def end_with_parent(ending: signal.Signals) -> None:
    """Have Linux send this signal when the parent goes, even by `kill -9`."""
    if _prctl:
        _prctl(PR_SET_PDEATHSIG, int(ending))


class Child:
    """A program in a session of its own, so that Ctrl-C reaches only us and we stop it in order.

    If we die first, it gets the last of its stop signals.
    """

    def __init__(
        self,
        name: str,
        command: Sequence[str | Path],
        *,
        stop_signals: Sequence[signal.Signals] = (signal.SIGTERM, signal.SIGKILL),
        log: Path | None = None,
        **options: Any,
    ) -> None:
        self.name = name
        self.log = log
        self._command = command
        self._stop_signals = stop_signals
        self._options = options
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def running(self) -> bool:
        return self._process is not None and self.status is None

    @property
    def status(self) -> int | None:
        return self._process.poll() if self._process else None

    @property
    def pid(self) -> int:
        assert self._process is not None
        return self._process.pid

    def start(self) -> None:
        output = self.log.open("ab") if self.log else None
        try:
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
                preexec_fn=lambda: end_with_parent(self._stop_signals[-1]),
                **self._options,
            )
        finally:
            if output:
                output.close()

    def stop(self, patience: float = 5) -> None:
        """Ask with each stop signal in turn, then kill it and whatever it started."""
        if self._process is None or not self.running:
            return
        family = family_of(self._process.pid)
        for ending in self._stop_signals:
            self._process.send_signal(ending)
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(patience)
                break
        kill_all(family)
        self._process.wait()

    def last_words(self) -> str:
        lines = self.log.read_text(errors="replace").splitlines() if self.log else []
        return "\n".join(lines[-5:])


def family_of(pid: int) -> list[psutil.Process]:
    try:
        process = psutil.Process(pid)
        return [process, *process.children(recursive=True)]
    except psutil.NoSuchProcess:
        return []


def kill_all(processes: Sequence[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def is_root() -> bool:
    return os.geteuid() == 0

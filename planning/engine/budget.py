"""The time or work that a search may spend, and its line to whoever waits for it."""

import itertools
import math
import os
import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from planning.domain.problem import Monitor, SolveOptions

T = TypeVar("T")
R = TypeVar("R")

_POLL_SECONDS = 0.1


class Budget:
    """With a work limit no decision depends on the clock, which makes the search repeatable."""

    def __init__(self, options: SolveOptions) -> None:
        self.seed = options.seed
        self.workers = max(1, options.workers or _cores())
        self.repeatable = options.work_limit is not None
        self.cancelled = False
        self._work_limit, self._left_for_starting = options.work_limit, options.time_limit / 2
        self._began, self._time_limit = time.monotonic(), options.time_limit
        self._messages: queue.SimpleQueue[tuple[str, str]] = queue.SimpleQueue()
        self._interrupts: list[Callable[[], object]] = []
        self._lock = threading.Lock()

    @property
    def seconds_left(self) -> float:
        if self.cancelled:
            return 0.0
        if self.repeatable:
            return math.inf
        return max(0.0, self._began + self._time_limit - time.monotonic())

    @property
    def work_left(self) -> float:
        """For a last attempt by CP-SAT, in its deterministic seconds."""
        return math.inf if self._work_limit is None else float(self._work_limit)

    def rounds(self) -> Iterator[int]:
        """Counts a loop's rounds for as long as it may go on."""
        for done in itertools.count() if self._work_limit is None else range(self._work_limit):
            if not self.seconds_left:
                return
            yield done

    @contextmanager
    def starting_up(self) -> Iterator[None]:
        """Loading and compiling count against the limit, but never take more than half of it."""
        began = time.monotonic()
        yield
        taken = time.monotonic() - began
        self._began += max(0.0, taken - self._left_for_starting)
        self._left_for_starting = max(0.0, self._left_for_starting - taken)

    def keep_back(self, seconds: float) -> None:
        """Ends the search early enough to write out its plan."""
        self._time_limit -= min(seconds, self._time_limit / 4)

    def report(self, detail: str) -> None:
        self._messages.put(("solve", detail))

    def map(self, function: Callable[[T], R], jobs: Iterable[T]) -> list[R]:
        """On all cores. Threads suffice, since the solvers and kernels release the interpreter."""
        if self.workers == 1:
            return [function(job) for job in jobs]
        with ThreadPoolExecutor(self.workers) as pool:
            return list(pool.map(function, jobs))

    @contextmanager
    def interruptible(self, interrupt: Callable[[], object]) -> Iterator[None]:
        with self._lock:
            self._interrupts.append(interrupt)
        try:
            yield
        finally:
            with self._lock:
                self._interrupts.remove(interrupt)

    def supervise(self, search: Callable[[], R], monitor: Monitor) -> R:
        """Runs the search aside. The monitor may use a database, so it stays on this thread."""
        self.cancelled = monitor.cancelled()
        with ThreadPoolExecutor(1) as pool:
            future = pool.submit(search)
            try:
                while not wait([future], _POLL_SECONDS).done:
                    self._pass_on(monitor)
                    if self.cancelled or monitor.cancelled():
                        self._cancel()
            finally:
                while not future.done():
                    self._cancel()
                    wait([future], _POLL_SECONDS)
        self._pass_on(monitor)
        return future.result()

    def _pass_on(self, monitor: Monitor) -> None:
        while not self._messages.empty():
            monitor.report(*self._messages.get())

    def _cancel(self) -> None:
        self.cancelled = True
        with self._lock:
            for interrupt in self._interrupts:
                interrupt()


def _cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1

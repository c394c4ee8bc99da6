"""Results go to standard output and all else to standard error."""

import json
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, TextIO

# A document must not be able to move the cursor or recolour the terminal.
CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
NUMBER = re.compile(r"-?[\d,.]+")
QUOTE_LENGTH = 240


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    BAD_INPUT = 2
    NEEDS_REVIEW = 3
    INFEASIBLE = 4
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def show(*lines: str) -> None:
    _write(sys.stdout, lines)


def say(*lines: str) -> None:
    _write(sys.stderr, lines)


def show_json(document: object) -> None:
    print(json.dumps(document, allow_nan=False), flush=True)


def _write(stream: TextIO, lines: Iterable[str]) -> None:
    text = "".join(CONTROL.sub(" ", line) + "\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    stream.write(text.encode(encoding, errors="replace").decode(encoding))
    stream.flush()


@contextmanager
def results_only() -> Iterator[None]:
    """Meanwhile, whatever a library prints goes to standard error, even from C."""
    sys.stdout.flush()
    results = os.dup(1)
    os.dup2(2, 1)
    try:
        yield
    finally:
        sys.stdout.flush()
        os.dup2(results, 1)
        os.close(results)


class Progress:
    """A line for each new stage, and at most one a second within a stage."""

    def __init__(self) -> None:
        self._last = ("", "")
        self._quiet_until = 0.0

    def __call__(self, stage: str, detail: str) -> None:
        due = time.monotonic() >= self._quiet_until and detail != self._last[1]
        if stage != self._last[0] or due:
            self._last = (stage, detail)
            self._quiet_until = time.monotonic() + 1
            say(f"{stage}: {detail}" if detail else stage)


def table(rows: Sequence[Sequence[str]], indent: str = "  ") -> list[str]:
    """The first row is the header. Columns of numbers are set to the right."""
    columns = list(zip(*rows, strict=True))
    widths = [max(map(len, column)) for column in columns]
    sides = [">" if all(map(NUMBER.fullmatch, column[1:])) else "<" for column in columns]
    return [indent + "  ".join(map("{:{}{}}".format, row, sides, widths)).rstrip() for row in rows]


def citation(evidence: Mapping[str, Any]) -> str:
    quote = " ".join(evidence["quote"].split())
    if len(quote) > QUOTE_LENGTH:
        quote = quote[:QUOTE_LENGTH] + "..."
    return f'{evidence["document"]}, page {evidence["page"]}: "{quote}"'

"""A case folder or its ZIP file, with its tables checked and its documents read."""

import hashlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from time import perf_counter

from contracts.domain.errors import BadInputError
from contracts.domain.terms import Reading
from contracts.extraction.llm import LlmSettings
from planning.domain.outcome import Case, UnreadDocument
from planning.domain.problem import Monitor
from planning.pipeline.defaults import UNWATCHED
from planning.pipeline.running import stop_if_cancelled
from planning.tables import read_case, unpacked

_File = tuple[str, bytes]
_Results = list[Reading | UnreadDocument | str]  # or a notice

_WORTH_A_POOL = 400_000  # bytes: less is read before another interpreter could start
_MOST_PROCESSES = 4  # reading a scan takes more than a gigabyte


def load_case(
    folder: Path, monitor: Monitor = UNWATCHED, *, llm: LlmSettings | None = None
) -> Case:
    """Unless `llm` is given, the environment says whether a language model reads as well."""
    began, llm = perf_counter(), llm or LlmSettings.from_environment()
    monitor.report("read", "Reading the tables")
    with unpacked(folder) as opened:
        tables = read_case(opened)
        files = [*map(_opened, tables.documents), *((one.name, one.data) for one in tables.derived)]
    read = _read_all(files, partial(_read, llm=llm, withdrawn=tables.withdrawn))
    results: _Results = []
    for count, (file, own) in enumerate(zip(files, read, strict=True), 1):
        monitor.report("read", f"Read {file[0]} ({count} of {len(files)})")
        stop_if_cancelled(monitor)
        results += own
    return Case(
        master=tables.master,
        readings=tuple(one for one in results if isinstance(one, Reading)),
        answers=tables.answers,
        unread=tuple(one for one in results if isinstance(one, UnreadDocument)),
        notices=(*tables.notices, *(one for one in results if isinstance(one, str))),
        read_seconds=perf_counter() - began,
    )


def _opened(path: Path) -> _File:
    try:
        return path.name, path.read_bytes()
    except OSError as error:
        raise BadInputError(f"{path}: {error.strerror or error}") from error


def _read_all(files: Sequence[_File], read: Callable[[_File], _Results]) -> Iterator[_Results]:
    processes = min(os.cpu_count() or 1, _MOST_PROCESSES, len(files))
    done = 0
    if processes > 1 and sum(len(data) for _, data in files) > _WORTH_A_POOL:
        pool = ProcessPoolExecutor(processes, mp_context=get_context("spawn"))
        try:
            for results in pool.map(read, files):
                done += 1
                yield results
        except BrokenProcessPool:
            pass  # the rest are read here, where a file that kills its reader fails alone
        finally:
            pool.shutdown(cancel_futures=True)
    yield from map(read, files[done:])


def _read(file: _File, llm: LlmSettings | None, withdrawn: frozenset[str]) -> _Results:
    """The file and its attachments. Anything but plain text is opened in a child process."""
    from contracts.ingest import ingest, ingest_isolated
    from contracts.reading import read_document

    name, data = file
    try:
        ingested = (ingest if _is_plain(file) else ingest_isolated)(name, data, render=False)
    except BadInputError as error:
        return [UnreadDocument(name, hashlib.sha256(data).hexdigest(), str(error))]
    results: _Results = [read_document(ingested.document, llm=llm)]
    for one in ingested.attachments:
        if hashlib.sha256(one.data).hexdigest() in withdrawn:
            results.append(f"{one.name}, attached to {name}: not read, since it was withdrawn")
        else:
            results += _read((one.name, one.data), llm, withdrawn)
    return results


def _is_plain(file: _File) -> bool:
    name, data = file
    opening = data[:1024]
    is_text = b"\0" not in opening and b"%PDF" not in opening
    return is_text and name.lower().endswith((".txt", ".csv", ".tsv", ".eml"))

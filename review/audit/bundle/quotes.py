"""Finds every quote in its document: in the bundled text, and in the original, read afresh."""

import hashlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any
from zipfile import ZipFile

from contracts.domain.text import Evidence
from contracts.ingest import IsolatedReader, UnreadableFile
from review.audit.bundle.contents import BundledDocument


def quotes_in(*data: Any) -> set[Evidence]:
    found, waiting = set(), list(data)
    while waiting:
        value = waiting.pop()
        if isinstance(value, list):
            waiting += value
        elif isinstance(value, dict) and "quote" in value:
            found.add(Evidence(**value))
        elif isinstance(value, dict):
            waiting += value.values()
    return found


def quote_faults(
    bundle: ZipFile, documents: Sequence[BundledDocument], quotes: set[Evidence], notes: list[str]
) -> Iterator[str]:
    cited: dict[str, list[Evidence]] = defaultdict(list)
    for quote in sorted(quotes, key=lambda quote: quote.span):
        cited[quote.sha256].append(quote)
    with IsolatedReader() as reader:
        for document in documents:
            original = bundle.read(document.original_path)
            own = cited.pop(document.sha256, [])
            if hashlib.sha256(original).hexdigest() != document.sha256:
                yield f"{document.name} is not the file that was read."
                continue
            text = bundle.read(document.text_path).decode()
            yield from (_missing(q) for q in own if text[q.start : q.end] != q.quote)
            lost = _not_in_original(reader, document.name, original, own)
            if lost and document.scanned:
                notes.append(
                    f"{document.name} is a scan, and OCR now reads {len(lost)} of its quotes "
                    "otherwise. Compare them by eye."
                )
            else:
                yield from map(_missing, lost)
    for own in cited.values():
        yield f"{own[0].document} is quoted, but is not in the bundle."


def _not_in_original(
    reader: IsolatedReader, name: str, original: bytes, quotes: list[Evidence]
) -> list[Evidence]:
    if not quotes:
        return []
    try:
        text = reader.ingest(name, original, render=False).document.text
    except UnreadableFile:
        return quotes
    # A later version may space the same words otherwise.
    unspaced = _unspaced(text)
    moved = (quote for quote in quotes if text[quote.start : quote.end] != quote.quote)
    return [quote for quote in moved if _unspaced(quote.quote) not in unspaced]


def _unspaced(text: str) -> str:
    return "".join(text.split())


def _missing(quote: Evidence) -> str:
    return f"{quote.document}, page {quote.page}, does not say “{quote.quote}”."

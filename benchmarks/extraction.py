"""Whole agreements, from PDF to terms: speed, questions raised, and agreement with CUAD's labels.

usage: python -m benchmarks.extraction DOCUMENTS_FOLDER [--cuad LABELS.jsonl] [--pages 500]

A label line holds "document", "category", "answer" and "spans". Labels whose document is not in
the folder are passed over. --pages also reads one file of that many pages, and a fifth of it.
"""

import argparse
import json
import re
import resource
import statistics
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any, NamedTuple

import pymupdf

from contract2plan_site.garbage import collect_garbage_seldom
from contracts.domain.terms import Reading
from contracts.domain.values import Field
from contracts.ingest import ingest
from contracts.reading import propose_terms, read_document
from contracts.retrieval import preload

Label = dict[str, Any]
ANCHOR = 60  # letters and digits by which a labelled span is found again


class Run(NamedTuple):
    reading: Reading
    ingest_seconds: float
    seconds: float

    @property
    def pages(self) -> int:
        return len(self.reading.document.pages)

    @property
    def scanned(self) -> bool:
        return any(page.scanned for page in self.reading.document.pages)


def run(name: str, data: bytes) -> Run:
    started = time.process_time()
    document = ingest(name, data, render=False).document
    ingested = time.process_time()
    reading = read_document(document)
    return Run(reading, ingested - started, time.process_time() - started)


def report_speed(runs: Sequence[Run]) -> None:
    pages = sum(each.pages for each in runs)
    alone, whole = sum(each.ingest_seconds for each in runs), sum(each.seconds for each in runs)
    print(f"{len(runs)} files without scans, {pages} pages, in CPU time:")
    print(f"  ingest alone (baseline)  {pages / alone:5.0f} pages a second")
    print(f"  file to verified terms   {pages / whole:5.0f} pages a second")


def report_questions(readings: Sequence[Reading]) -> None:
    unfolded = [
        sum(not term.verified for term in propose_terms(each.document, each.profile))
        for each in readings
    ]
    folded = [sum(not term.verified for term in each.terms) for each in readings]
    print(f"Gated terms in each of {len(readings)} documents:")
    for name, counts in (("as proposed (baseline)", unfolded), ("swept and folded", folded)):
        print(f"  {name:24} median {statistics.median(counts):g}, most {max(counts)}")


def labelled_day(label: Label) -> date | None:
    try:
        return datetime.strptime(label["answer"], "%m/%d/%y").date()
    except ValueError:
        return None


def date_outcomes(readings: dict[str, Reading], labels: Sequence[Label]) -> Iterator[str]:
    for label in labels:
        if label["category"] == "Effective Date" and (day := labelled_day(label)):
            starts = readings[Path(label["document"]).stem].profile.starts
            yield "none read" if starts is None else "same" if starts.value == day else "differs"


def letters(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", text.lower())


def commitment_outcomes(readings: dict[str, Reading], labels: Sequence[Label]) -> Iterator[str]:
    for label in (label for label in labels if label["category"] == "Minimum Commitment"):
        terms = readings[Path(label["document"]).stem].terms
        cited = [letters(e.quote) for t in terms if t.field is Field.COMMITMENT for e in t.evidence]
        if not label["spans"]:
            yield "only we find one" if cited else "neither finds one"
            continue
        spans = [letters(s["text"] if isinstance(s, dict) else s) for s in label["spans"]]
        same = any(
            span[:ANCHOR] in quote or (len(quote) > ANCHOR and quote[:ANCHOR] in span)
            for span in spans
            for quote in cited
        )
        yield "same clause" if same else "another clause" if cited else "only CUAD finds one"


def repeated(path: Path, pages: int) -> bytes:
    """The same short run of pages over and over, so that two sizes differ only in size."""
    with pymupdf.open() as whole, pymupdf.open(path) as part:
        while len(whole) < pages:
            whole.insert_pdf(part, to_page=min(len(part), pages - len(whole)) - 1)
        return bytes(whole.tobytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("documents", type=Path)
    parser.add_argument("--cuad", type=Path)
    parser.add_argument("--pages", type=int)
    arguments = parser.parse_args()
    paths = sorted(arguments.documents.glob("*.pdf"))
    collect_garbage_seldom()  # as the worker and the command do
    preload()
    run(paths[0].name, paths[0].read_bytes())  # loads the rest
    for pages in (arguments.pages // 5, arguments.pages) if arguments.pages else ():
        seconds = run("long.pdf", repeated(paths[0], pages)).seconds
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"One file of {pages} pages: {seconds:.1f} s, peak memory {peak:.0f} MB")
    runs = {path.stem: run(path.name, path.read_bytes()) for path in paths}
    readings = {name: each.reading for name, each in runs.items()}
    report_speed([each for each in runs.values() if not each.scanned])
    report_questions(list(readings.values()))
    if arguments.cuad:
        lines = arguments.cuad.read_text(encoding="utf-8").splitlines()
        labels = [x for x in map(json.loads, lines) if Path(x["document"]).stem in readings]
        print("Effective dates:", dict(Counter(date_outcomes(readings, labels))))
        print("Minimum commitments:", dict(Counter(commitment_outcomes(readings, labels))))


if __name__ == "__main__":
    main()

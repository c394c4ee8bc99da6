"""Reading speed and memory, beside PyMuPDF alone; with --ocr, also how scans are read.

usage: python -m benchmarks.ingest_speed FOLDER_OF_PDFS [--ocr]
"""

import argparse
import re
import resource
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pymupdf

from contracts.ingest import IsolatedReader, ingest
from contracts.ingest.pdf.recognition import digits_of
from contracts.reading import read_document

LENGTHS = (125, 250, 500)
RESOLUTIONS = (200, 100, 72)
SCANNED_PAGES = 2
PRICE_LISTS = 300


def words_alone(data: bytes) -> object:
    with pymupdf.open(stream=data) as pdf:
        return [len(page.get_text("words")) for page in pdf.pages()]


def text_layer(data: bytes) -> object:
    return ingest("a.pdf", data)


def verified_terms(data: bytes) -> object:
    return read_document(ingest("a.pdf", data).document)


STAGES: dict[str, Callable[[bytes], object]] = {
    "PyMuPDF's words alone": words_alone,
    "ingest": text_layer,
    "file to verified terms": verified_terms,
}


def text_pdfs(folder: Path) -> Iterator[tuple[bytes, int]]:
    """Each file without its pages that hold pictures, which might need OCR."""
    for path in sorted(folder.glob("*.pdf")):
        with pymupdf.open(path) as pdf:
            if kept := [page.number for page in pdf.pages() if not page.get_images()]:
                pdf.select(kept)
                yield pdf.tobytes(), len(kept)


def cpu_seconds(stage: Callable[[bytes], object], data: bytes) -> float:
    started = time.process_time()
    stage(data)
    return time.process_time() - started


def joined(files: list[tuple[bytes, int]], pages: int) -> bytes:
    with pymupdf.open() as whole:
        while whole.page_count < pages:
            for data, _ in files:
                whole.insert_pdf(pymupdf.open(stream=data))
        whole.select(range(pages))
        return bytes(whole.tobytes(garbage=1))


def cost(data: bytes) -> tuple[float, float]:
    """CPU seconds and peak megabytes, in a process that has done nothing else."""
    seconds = cpu_seconds(verified_terms, data)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def report_lengths(files: list[tuple[bytes, int]]) -> None:
    for pages in LENGTHS:
        with ProcessPoolExecutor(1, get_context("forkserver")) as fresh:
            seconds, megabytes = fresh.submit(cost, joined(files, pages)).result()
        print(f"one file of {pages} pages: {seconds:.1f} s of CPU, {megabytes:.0f} MB at the peak")


def report_small_files() -> None:
    data = b"Part,MOQ,Price\n" + b"".join(b"K%d,100,4.25\n" % row for row in range(20))
    with IsolatedReader() as child:
        for place, read in (("in this process", ingest), ("in one child", child.ingest)):
            started = time.perf_counter()
            for _ in range(PRICE_LISTS):
                read("a.csv", data, render=False)
            print(f"{PRICE_LISTS} small price lists {place}: {time.perf_counter() - started:.2f} s")


def figures(text: str) -> list[str]:
    return [digits for word in text.split() if (digits := digits_of(word))]


def report_scans(files: list[tuple[bytes, int]]) -> None:
    """The first pages with the most figures are scanned, and judged by their own text."""
    pages = [pymupdf.open(stream=data)[0] for data, _ in files]
    pages.sort(key=lambda page: -len(figures(page.get_text())))
    for dpi in RESOLUTIONS:
        started = time.process_time()
        outcomes = []
        printed: Counter[str] = Counter()
        seen: Counter[str] = Counter()
        for page in pages[:SCANNED_PAGES]:
            truth = set(figures(page.get_text()))
            scan = ingest("a.jpg", page.get_pixmap(dpi=dpi).tobytes("jpg", jpg_quality=50))
            printed.update(re.findall(r"[a-z]+", page.get_text()))
            seen.update(re.findall(r"[a-z]+", scan.document.text))
            doubted = {span.start for span in scan.document.doubtful}
            for word in scan.words:
                if digits := digits_of(scan.document.text[word.start : word.end]):
                    outcomes.append((digits in truth, word.start in doubted))
        print(
            f"scans at {dpi} dpi: {(time.process_time() - started) / SCANNED_PAGES:.0f} s of CPU "
            f"a page; {(printed & seen).total() / printed.total():.1%} of words read; "
            f"of {len(outcomes)} figures, "
            f"{outcomes.count((True, True))} right but doubted, "
            f"{outcomes.count((False, True))} wrong and doubted, "
            f"{outcomes.count((False, False))} wrong and not doubted"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("documents", type=Path)
    parser.add_argument("--ocr", action="store_true")
    arguments = parser.parse_args()
    pymupdf.TOOLS.mupdf_display_errors(False)
    files = list(text_pdfs(arguments.documents))
    pages = sum(count for _, count in files)
    print(f"{len(files)} files, {pages} text pages")
    verified_terms(files[0][0])
    for name, stage in STAGES.items():
        seconds = sum(cpu_seconds(stage, data) for data, _ in files)
        print(f"{name}: {pages / seconds:.0f} pages a second of CPU")
    report_lengths(files)
    report_small_files()
    if arguments.ocr:
        report_scans(files)


if __name__ == "__main__":
    main()

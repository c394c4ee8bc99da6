"""Times reading a case whose demand table is large, as CSV and as XLSX.

    python -m benchmarks.table_import [--rows N ...] [--formats csv xlsx] [--price-rows N ...]

Each figure comes from a fresh process, and runs from the files to checked master data. The
baseline only splits the same file into cells, with the csv module or openpyxl. The last two
columns load the case into the app, with its rows and audit events in PostgreSQL.
Then a price list is read to checked terms, beside the time that it takes to ingest.
"""

import argparse
import csv
import datetime as dt
import multiprocessing
import random
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import TypeVar

from planning.tables import read_case
from planning.tables.writer import CellValue, Sheet, write_csv, write_xlsx

T = TypeVar("T")
_START = dt.date(2027, 1, 4)
_WEEKS, _SITES, _TIERS = 50, 20, 3
_ROW = "{:<8}" + "{:>12}" * 7


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.table_import", description=__doc__)
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--formats", nargs="+", choices=["csv", "xlsx"], default=["csv", "xlsx"])
    parser.add_argument("--price-rows", type=int, nargs="*", default=[3_000, 30_000])
    arguments = parser.parse_args()
    print(
        _ROW.format("format", "rows", "CPU s", "wall s", "MB", "baseline", "app wall s", "app MB")
    )
    for kind in arguments.formats:
        for rows in arguments.rows:
            with tempfile.TemporaryDirectory() as scratch:
                demand = _apart(_write_case, Path(scratch), kind, rows)
                cpu, wall, peak = _apart(_measure, _import, demand, rows)
                baseline = _apart(_measure, _split, demand, rows)[0]
                figures = (cpu, wall, peak, baseline, *_apart(_load_into_app, demand, rows))
            print(_ROW.format(kind, f"{rows:,}", *(f"{each:.1f}" for each in figures)), flush=True)
    for rows in arguments.price_rows:
        print(_apart(_read_price_list, rows), flush=True)


def _read_price_list(rows: int) -> str:
    from contracts.ingest import ingest
    from contracts.reading import read_document

    headings = ("Part", "MOQ", "Lead time (days)", "Quantity from", "Unit price (USD)")
    lines: Iterator[list[CellValue]] = (
        [f"P-{part}", 100 + part % 9, 7 + part % 50, 200 * 5**tier, f"{9 - tier}.{part:05}"]
        for part in range(rows // _TIERS)
        for tier in range(_TIERS)
    )
    data = write_csv(Sheet("", headings, lines))
    start = time.process_time()
    document = ingest("prices.csv", data, render=False).document
    ingested = time.process_time()
    verified = sum(term.verified for term in read_document(document).terms)
    return (
        f"price list of {rows:,} rows: {verified:,} verified terms in "
        f"{time.process_time() - ingested:.1f} CPU s, after {ingested - start:.1f} s to ingest"
    )


def _apart(work: Callable[..., T], *arguments: object) -> T:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def _write_case(folder: Path, kind: str, rows: int) -> Path:
    items = [f"{number:06}" for number in range(rows // (_WEEKS * _SITES) + 1)]
    files = {
        "plan.toml": f"start = {_START}\nperiod = 'week'\nperiods = {_WEEKS}\ncurrency = 'USD'",
        "sites.csv": "\n".join(["site", *(f"DC-{number}" for number in range(_SITES))]),
        "items.csv": "\n".join(["item", *items]),
        "suppliers.csv": "supplier",
        "sources.csv": "supplier,item",
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    sheet = Sheet("demand", ("Plant", "SKU", "Due date", "Qty"), _demand(items, rows))
    path = folder / f"demand.{kind}"
    path.write_bytes(write_csv(sheet) if kind == "csv" else write_xlsx([sheet]))
    return path


def _demand(items: list[str], rows: int) -> Iterator[list[CellValue]]:
    draw = random.Random(7)
    for number in range(rows):
        line, week = divmod(number, _WEEKS)
        item, site = divmod(line, _SITES)
        yield [f"DC-{site}", items[item], _START + dt.timedelta(weeks=week), draw.randrange(20_000)]


def _measure(work: Callable[[Path], int], demand: Path, rows: int) -> tuple[float, float, float]:
    cpu, wall = time.process_time(), time.perf_counter()
    if (found := work(demand)) != rows:
        raise SystemExit(f"{found:,} rows were read, not {rows:,}")
    return time.process_time() - cpu, time.perf_counter() - wall, _peak_megabytes()


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e3)


def _import(demand: Path) -> int:
    return len(read_case(demand.parent).master.demand)


def _load_into_app(demand: Path, rows: int) -> tuple[float, float]:
    from contract2plan_site.installation import configure, connected, migrate

    with tempfile.TemporaryDirectory() as data, connected(configure(Path(data))):
        from planning.models import TableRow
        from review.services import import_case

        def load(demand: Path) -> int:
            import_case(folder=demand.parent, actor=None)
            return TableRow.objects.filter(table="demand").count()

        migrate()
        return _measure(load, demand, rows)[1:]


def _split(demand: Path) -> int:
    if demand.suffix == ".csv":
        with demand.open(encoding="utf-8-sig", newline="") as lines:
            return len(list(csv.reader(lines))) - 1
    import openpyxl

    return len(list(openpyxl.load_workbook(demand, read_only=True).worksheets[0].values)) - 1


if __name__ == "__main__":
    main()

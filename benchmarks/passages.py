"""Labelled passages, each read alone: what is right, asked about, missed or wrong.

usage: python -m benchmarks.passages [LABELS.jsonl ...]

A line holds "text" and "terms". A term has "field", and "expect": "gate" if a person must be asked
or "value" with "value", "unit" and "per" as `extract --json` gives them. "gate_ok" says that asking
is fair too. The passages beside this file are invented, and are kept out of all training.
"""

import argparse
import json
import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from contracts.domain.terms import Reading
from contracts.extraction.money import CODES
from contracts.ingest import ingest
from contracts.reading import extract_report, propose_terms, read_document

Entry = dict[str, Any]
HELD_OUT = Path(__file__).with_suffix(".jsonl")
SHARES = {
    "verified terms that are right": ("true", "false"),
    "labelled terms right or asked about": ("covered", "missed"),
    "stated values read with no question": ("unasked", "not unasked"),
    "passages with no term that raise anything": ("noisy", "quiet"),
}


def figures(term: Entry) -> list[Any]:
    """What must be equal for two values to plan alike."""
    value, unit = term["value"], term.get("unit") or ""
    currency = unit if unit.lower() in CODES else ""
    if term["field"] in ("substitution", "incoterm"):
        return [value]
    if term["field"] in ("lead_time", "order_interval"):
        longest = value[-1] if isinstance(value, list) else value
        return ["day", 7 * longest] if unit == "week" else [unit, longest]
    if term["field"] != "price":
        return [currency, value]
    edges = [max(edge, 1) for edge, _ in value] if len(value) > 1 else []
    return [currency, *edges, *(price for _, price in value)]


def agrees(label: Entry, term: Entry) -> bool:
    if label["expect"] != "value" or label["field"] != term["field"]:
        return False
    if label["field"] in ("capacity", "commitment") and label.get("per") not in (None, term["per"]):
        return False
    read = figures(term)
    for value in (label["value"], *label.get("also_accept", ())):
        wanted = figures(label | {"value": value})
        if len(wanted) == len(read) and all(map(_same, wanted, read)):
            return True
    return False


def _same(one: Any, other: Any) -> bool:
    return bool(one == other) if isinstance(one, str) else math.isclose(one, other, rel_tol=1e-6)


def outcomes(labels: Sequence[Entry], reading: Reading) -> Iterator[str]:
    terms = extract_report([[reading]])["documents"][0]["terms"]
    verified = [term for term in terms if term["status"] == "verified"]
    asked = {term["field"] for term in terms if term["status"] == "gated"}
    for label in labels:
        right = any(agrees(label, term) for term in verified)
        yield "covered" if right or label["field"] in asked else "missed"
        if label["expect"] == "value" and not label.get("gate_ok"):
            yield "unasked" if right else "not unasked"
    for term in verified:
        verdict = "true" if any(agrees(label, term) for label in labels) else "false"
        yield from (verdict, f"{verdict} {'sure' if term['confidence'] >= 0.8 else 'less sure'}")
    if not labels:
        yield "noisy" if terms else "quiet"


def share(counts: Counter[str], part: str, rest: str) -> str:
    whole = counts[part] + counts[rest]
    return f"{100 * counts[part] / max(whole, 1):5.1f}% of {whole:<4}"


def report(entries: Iterable[Entry]) -> None:
    proposed, checked = Counter[str](), Counter[str]()
    for entry in entries:
        reading = read_document(
            ingest("passage.txt", entry["text"].encode(), render=False).document
        )
        unchecked = replace(reading, terms=propose_terms(reading.document, reading.profile))
        proposed.update(outcomes(entry["terms"], unchecked))
        checked.update(outcomes(entry["terms"], reading))
    print(f"{'':44}as proposed (baseline)  checked and swept")
    for name, kinds in SHARES.items():
        print(f"{name:44}{share(proposed, *kinds):24}{share(checked, *kinds)}")
    for name, level in (("at confidence 0.8 or more", "sure"), ("below 0.8", "less sure")):
        print(f"{'right ' + name:68}{share(checked, f'true {level}', f'false {level}')}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("labels", type=Path, nargs="*", default=[HELD_OUT])
    texts = (path.read_text(encoding="utf-8") for path in parser.parse_args().labels)
    report(json.loads(line) for text in texts for line in text.split("\n") if line)


if __name__ == "__main__":
    main()

"""Recall of labelled passages inside their whole documents: BM25 alone against the full pipeline.

usage: python -m benchmarks.retrieval_recall LABELS.jsonl DOCUMENTS_FOLDER [--format pdf]

A label line holds "document" (a text file), "start", "end" and "terms", each with its "field".
Labels whose document is not in the folder are passed over.
"""

import argparse
import json
import re
import time
from collections import defaultdict
from pathlib import Path

from contracts.domain.text import DocumentText, Span
from contracts.domain.values import Field
from contracts.ingest import ingest
from contracts.retrieval import ClauseIndex, preload

DEPTHS = (1, 3, 5, 10, 20)
SETUPS = {"BM25 alone": False, "full pipeline": True}
ANCHOR = 60  # letters and digits


class Locator:
    """Finds a passage by its letters and digits, which is all that two text layers share."""

    def __init__(self, document: DocumentText) -> None:
        found = list(re.finditer(r"[A-Za-z0-9]", document.text))
        self._letters = "".join(letter[0] for letter in found).lower()
        self._offsets = [letter.start() for letter in found]

    def find(self, passage: str, share: float) -> Span | None:
        """`share` is how far into the document it stands, which tells repeated wording apart."""
        letters = re.sub(r"[^a-z0-9]", "", passage.lower())
        for skip in range(0, max(1, len(letters) - ANCHOR), ANCHOR):
            places = [hit.start() for hit in re.finditer(letters[skip:][:ANCHOR], self._letters)]
            if places:
                place = min(places, key=lambda at: abs(at / len(self._letters) - share))
                first = max(0, place - skip)
                last = min(first + len(letters), len(self._offsets)) - 1
                return Span(self._offsets[first], self._offsets[last] + 1)
        return None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("labels", type=Path)
    parser.add_argument("documents", type=Path)
    parser.add_argument("--format", choices=["txt", "pdf"], default="pdf")
    arguments = parser.parse_args()
    labels = defaultdict(list)
    for line in arguments.labels.read_text(encoding="utf-8").splitlines():
        label = json.loads(line)
        if label["terms"] and (arguments.documents / label["document"]).is_file():
            labels[label["document"]].append(label)
    preload()
    ranks: dict[str, list[int]] = defaultdict(list)
    seconds: dict[str, float] = defaultdict(float)
    pages = 0
    for name, own in labels.items():
        source = (arguments.documents / name).read_text(encoding="utf-8")
        path = (arguments.documents / name).with_suffix(f".{arguments.format}")
        document = ingest(path.name, path.read_bytes(), render=False).document
        pages += len(document.pages)
        locator = Locator(document)
        wanted = [
            (
                Field(field),
                locator.find(source[one["start"] : one["end"]], one["start"] / len(source)),
            )
            for one in own
            for field in {term["field"] for term in one["terms"]}
        ]
        for setup, dense in SETUPS.items():
            started = time.process_time()
            index = ClauseIndex([document], dense=dense)
            hits = {field: index.search(field, limit=DEPTHS[-1]) for field in Field}
            seconds[setup] += time.process_time() - started
            for field, span in wanted:
                found = (
                    at for at, hit in enumerate(hits[field], 1) if span and span.overlaps(hit.span)
                )
                ranks[setup].append(next(found, DEPTHS[-1] + 1))
    print(f"{len(ranks['BM25 alone'])} labelled terms in {len(labels)} documents of {pages} pages")
    print(
        f"{'recall in the top':<18}" + "".join(f"{depth:>7}" for depth in DEPTHS) + "  CPU a page"
    )
    for setup, own_ranks in ranks.items():
        shares = [sum(rank <= depth for rank in own_ranks) / len(own_ranks) for depth in DEPTHS]
        cost = f"{1000 * seconds[setup] / pages:9.1f} ms"
        print(f"{setup:<18}" + "".join(f"{share:>7.0%}" for share in shares) + cost)


if __name__ == "__main__":
    main()

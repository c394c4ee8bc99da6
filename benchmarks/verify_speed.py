"""Times verification beside the reading that comes before it, for any case folders.

python -m benchmarks.verify_speed CASE...
"""

import argparse
import time
from pathlib import Path

from planning.pipeline import load_case, verify

_RUNS = 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="+", type=Path)
    print("| Case | Bought parts | Documents | Terms | Reading | Verifying |\n" + "|---" * 6 + "|")
    for folder in parser.parse_args().cases:
        case, seconds = load_case(folder), []
        for _ in range(_RUNS):
            began = time.process_time()
            verdict = verify(case)
            seconds.append(time.process_time() - began)
        sizes = len({s.item for s in case.master.sources}), len(case.readings), len(verdict.terms)
        counts = " | ".join(f"{size:,}" for size in sizes)
        print(f"| {folder.name} | {counts} | {case.read_seconds:.1f} s | {min(seconds):.2f} s |")


if __name__ == "__main__":
    main()

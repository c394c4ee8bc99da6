import re
from pathlib import Path

PACKAGES = ("contract2plan_site", "contracts", "planning", "review")
POSSESSIVE_GROUP = re.compile(r"(?<!\\)\)(?:[*+?]|\{+[\d,]+\}+)\+")


def test_no_pattern_repeats_a_group_possessively():
    """Debian 12's Python 3.11.2 keeps what a failed repeat consumed. Atomic groups are sound."""
    root = Path(__file__).parents[1]
    sources = (path for package in PACKAGES for path in (root / package).rglob("*.py"))
    assert [path for path in sources if POSSESSIVE_GROUP.search(path.read_text("utf-8"))] == []

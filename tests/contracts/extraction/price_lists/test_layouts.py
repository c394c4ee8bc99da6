import re
import tomllib
from pathlib import Path

import pytest

from tests.support.price_lists import FORMATS, read

LAYOUTS = tomllib.loads(Path(__file__).with_name("layouts.toml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("name", "kind"),
    [(name, kind) for name, layout in LAYOUTS.items() for kind in layout.get("only", FORMATS)],
)
def test_a_layout_is_read_right_or_asked_about(name, kind):
    layout = LAYOUTS[name]
    expected = sorted(filter(None, map(str.strip, re.split(r"[;\n]", layout["reads"]))))
    assert read(layout["list"], kind) == expected

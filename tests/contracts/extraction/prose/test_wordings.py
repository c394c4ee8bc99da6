"""Each line under wordings/ is "what must be read | a sentence". A "?" is a gated term."""

from pathlib import Path

import pytest

from tests.support.reading import summaries, wordings

CASES = [
    pytest.param(text, expected, id=f"{path.stem}-{number}")
    for path in sorted(Path(__file__).with_name("wordings").glob("*.txt"))
    for number, (text, expected) in enumerate(wordings(path), start=1)
]


@pytest.mark.parametrize(("text", "expected"), CASES)
def test_a_sentence_gives_exactly_its_terms(text, expected):
    assert summaries(text) == expected

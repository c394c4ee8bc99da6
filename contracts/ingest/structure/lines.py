"""A printed line, whether it came from a PDF, a scan or plain text."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from contracts.domain.text import Span
from contracts.ingest.characters import vocabulary

_RULE = re.compile(r"[-=_*+|:~.─━═ \t]+")
_RULE_STROKE = re.compile(r"[-=_─━═]{3}")
_SENTENCE_END = re.compile(r"[.;:!?][\"'”’)\]]{0,3}$")
_CONNECTIVES = vocabulary(
    "a an and are as at be been between by each exceed for from in into is least less more most "
    "must no not of on or per shall than that the to under until upon which will with within "
    "section sections article clause paragraph paragraphs exhibit schedule"
)


class Run(NamedTuple):
    """Words with no wide space between them. Offsets count from the start of the line."""

    start: int
    end: int
    left: float  # in character widths
    right: float


@dataclass(slots=True)
class Line:
    text: str
    runs: tuple[Run, ...]
    start: int = 0
    gap: bool = False  # space lies above it
    full: bool = False  # the next line's first word would not have fitted on it
    bold: bool = False
    in_margin: bool = False
    opens_page: bool = False
    quoted: bool = False
    aside: bool = False  # the one copy of a running header or footer that is read
    lead: str = "\n"  # the white space between the line above and this one

    @property
    def span(self) -> Span:
        return Span(self.start, self.start + len(self.text))

    def text_of(self, run: Run) -> str:
        return self.text[run.start : run.end]


def is_rule(text: str) -> bool:
    """A line drawn with dashes. A row of asterisks is a redaction, and stays."""
    return bool(_RULE_STROKE.search(text[:40]) and _RULE.fullmatch(text))


def ends_sentence(text: str) -> bool:
    return bool(_SENTENCE_END.search(text[-4:]))


def breaks_off(text: str) -> bool:
    """No sentence, heading or fact can end so."""
    last = text[-20:].split()[-1]
    return last.endswith((",", "-", "(", "$")) or (last != "A" and last.lower() in _CONNECTIVES)

"""Joins the halves of a sentence that a narrow column or a page break left in two clauses.

Layout alone cannot tell a short line from the end of a paragraph. The words can: a line with a
verb and no full stop goes on.
"""

import re
from dataclasses import replace

from contracts.domain.text import Clause, DocumentText, Span
from contracts.extraction.numbers import NUMBER_WORDS, SCALES
from contracts.extraction.splitting import OPEN_ENDED, VERBS
from contracts.extraction.tokens import words

_OPENS_A_SENTENCE = words(
    """the for each all any no if we please this these supplier buyer orders moq lead price prices
    part minimum delivery payment best kind regards thanks thank sincerely signed"""
)
_SUBORDINATE = words("if when where should unless provided")
# What is left of a page's foot in text that was taken from a filing: its number and its source.
_PAGE_FOOT = re.compile(
    r"(?<=\n\n)(?:\d{1,3}\s{2,9}+)?Source: [^\n]{5,120}\d{4}$|(?<=\n\n)\d{1,3}(?=\n{4})", re.M
)
# A page's number, and the running head after it, where they fall inside a sentence.
_PAGE_TURN = re.compile(
    r"(?<=[\w,)])[ ]{0,9}+\n\s{0,200}+"
    r"((?:- ?\d{1,3} ?-|(?i:page )?\d{1,3}(?i: of \d{1,3})?)[ ]{0,9}+\n"
    r"(?:\s{0,200}+[A-Z\[*][^\n]{5,300}+\n(?=\s{0,9}\n)){1,3})\s{0,200}+(?=[a-z]{2}|\(\d{2})"
)
_WORD = re.compile(r"[\w$€£%]+|[,\]]")
_FINISHED = (".", ":", ";", "?", "!", '"', "”")
_BULLETS = "-•●▪*"
_LOOK_BACK = 400
_LONGEST_LABEL = 40


def mended(document: DocumentText) -> DocumentText:
    feet, text = _without_feet(document.text)
    clauses: list[Clause] = []
    joined: dict[Span, int] = {}  # each clause that is now part of another, and where that stands
    for clause in document.clauses:
        if not text[clause.span.start : clause.span.end].strip():
            continue
        if clauses and _is_cut(text, clauses[-1], clause):
            joined |= dict.fromkeys((clauses[-1].span, clause.span), len(clauses) - 1)
            span = Span(clauses[-1].span.start, clause.span.end)
            clauses[-1] = replace(clauses[-1], span=span, is_heading=False)
        else:
            clauses.append(clause)
    if not (joined or feet):
        return document

    def placed(clause: Clause) -> Clause:
        headings = tuple(span for span in clause.headings if span not in joined)
        moved = clause.parent and clause.parent in joined and clauses[joined[clause.parent]].span
        return replace(clause, headings=headings, parent=moved or clause.parent)

    skipped = tuple(sorted({*document.skipped, *feet}))
    return replace(document, clauses=tuple(map(placed, clauses)), skipped=skipped)


def _without_feet(text: str) -> tuple[list[Span], str]:
    """Where the page furniture stands, and the text with form feeds in its place."""
    feet = [Span(*foot.span()) for foot in _PAGE_FOOT.finditer(text)]
    text = _PAGE_FOOT.sub(lambda foot: "\f" * len(foot[0]), text)
    feet += (Span(*turn.span(1)) for turn in _PAGE_TURN.finditer(text))
    return feet, _PAGE_TURN.sub(lambda turn: turn[0].replace(turn[1], "\f" * len(turn[1])), text)


def _is_cut(text: str, first: Clause, second: Clause) -> bool:
    """`text` has a form feed for each character of a page's foot."""
    ending = text[max(first.span.start, first.span.end - _LOOK_BACK) : first.span.end]
    opening = text[second.span.start : second.span.start + _LOOK_BACK]
    gap = text[first.span.end : second.span.start]
    over_a_page = "\f" in ending[-1:] + gap + opening[:1]
    if gap.strip() or not (over_a_page or gap.count("\n") == 1) or first.quoted != second.quoted:
        return False
    said = _WORD.findall(ending.rpartition(". ")[2].lower())
    if not said or ending.rstrip().endswith(_FINISHED):
        return False
    opening = opening.lstrip()
    if second.number_end:  # "one hundred twenty" / "(120) days" is no numbered item
        return opening.startswith("(") and (said[-1] in NUMBER_WORDS or said[-1] in SCALES)
    if said[-1] in OPEN_ENDED or said[-1] in VERBS or opening[0].islower():
        return opening[0] not in _BULLETS
    if first.is_heading and second.is_heading:
        return False
    has_verb = not (VERBS | _SUBORDINATE).isdisjoint(said)
    return (has_verb or (over_a_page and not first.is_heading)) and _carries_on(opening)


def _carries_on(opening: str) -> bool:
    line = opening.partition("\n")[0]
    labelled = ":" in line[:_LONGEST_LABEL] or line[0] in _BULLETS
    return not labelled and line.split()[0].lower().strip(",") not in _OPENS_A_SENTENCE

"""The words and ruled lines that a PDF page holds as text and drawings."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

import pymupdf

from contracts.ingest.characters import SOFT_HYPHEN, clean, raised
from contracts.ingest.pdf.marks import Fractions, Marks, Rule, Token, Unread, phrases_of
from contracts.ingest.pdf.visibility import Seen, Visibility

Rectangle = tuple[float, float, float, float]

_FLAGS = pymupdf.TEXT_PRESERVE_WHITESPACE | pymupdf.TEXT_MEDIABOX_CLIP
_TURNS = {(1, 0): 0, (0, -1): 90, (-1, 0): 180, (0, 1): 270}  # clockwise, by writing direction
_ASKEW = 0.97  # the cosine of about 14 degrees
_MIDDLE_BAND = (0.4, 0.68)  # of a word's height, from its top
_COMMENTS = (pymupdf.PDF_ANNOT_TEXT, pymupdf.PDF_ANNOT_HIGHLIGHT, pymupdf.PDF_ANNOT_CARET)
_THIN = 2.5  # points
_SHORTEST_RULE = 3.0
_REDACTION = "███"


class Frame:
    """Turns PyMuPDF's places, which ignore rotation, into upright ones and shown ones."""

    def __init__(self, page: pymupdf.Page, turn: int) -> None:
        shown = page.rect
        sideways = page.rotation % 180
        self._size = (shown.height, shown.width) if sideways else (shown.width, shown.height)
        self._shown = shown.width, shown.height, page.rotation
        self._turn = turn
        self.width, self.height = self._size[::-1] if turn % 180 else self._size

    def upright(self, rectangle: Rectangle) -> Rectangle:
        return turned(rectangle, self._turn, *self._size) if self._turn else rectangle

    def shown(self, rectangle: Rectangle) -> Fractions:
        width, height, rotation = self._shown
        left, top, right, bottom = (
            turned(rectangle, rotation, *self._size) if rotation else rectangle
        )
        return (
            left / width if left > 0 else 0.0,
            top / height if top > 0 else 0.0,
            right / width if right < width else 1.0,
            bottom / height if bottom < height else 1.0,
        )


def turned(rectangle: Rectangle, turn: int, width: float, height: float) -> Rectangle:
    """Where a rectangle goes when its page, of this size, is turned clockwise."""
    left, top, right, bottom = rectangle
    if turn == 90:
        return height - bottom, left, height - top, right
    if turn == 180:
        return width - right, height - bottom, width - left, height - top
    if turn == 270:
        return top, width - right, bottom, width - left
    return rectangle


def read_marks(page: pymupdf.Page) -> Marks:
    layer = page.get_textpage(flags=_FLAGS)
    lines = {
        (block["number"], index): line
        for block in layer.extractDICT()["blocks"]
        for index, line in enumerate(block.get("lines", ()))
    }
    words: dict[tuple[int, int], list[Any]] = defaultdict(list)
    for word in layer.extractWORDS():
        words[word[5], word[6]].append(word)
    turns: Counter[int | None] = Counter()
    for key, members in words.items():
        turns[_turn(lines[key])] += len(members)
    turn = next((turn for turn, _ in turns.most_common() if turn is not None), page.rotation)
    frame = Frame(page, turn)
    marks = Marks(frame.width, frame.height, turn)
    unseen = sum(len(members) for key, members in words.items() if _is_unseen(lines[key]))
    drawings = page.get_cdrawings()
    visibility = Visibility(page, drawings)
    marks.is_ocr_layer = bool(words and page.get_images()) and (
        unseen * 2 > turns.total() or visibility.lies_under_a_picture()
    )
    if page.first_annot and any(note.info["content"] for note in page.annots(_COMMENTS)):
        marks.left_out.add(Unread.COMMENTS)
    _add_rules(marks, drawings, frame)
    strikes = _Strikes(marks.across)
    for key, members in words.items():
        if unseen and not marks.is_ocr_layer and _is_unseen(lines[key]):
            marks.left_out.add(Unread.INVISIBLE)
            continue
        is_suspect = not marks.is_ocr_layer and visibility.suspects(lines[key])
        shown = list(_visible(members, visibility, marks)) if is_suspect else members
        tokens = list(_tokens(shown, lines[key], frame, page.number + 1))
        if _turn(lines[key]) != turn:
            marks.asides += [tokens] if tokens else []
            continue
        kept = strikes.spared(tokens)
        if len(kept) < len(tokens):
            marks.left_out.add(Unread.STRUCK)
        marks.phrases += phrases_of(sorted(kept, key=lambda token: token.left))
    return marks


def _visible(words: list[Any], visibility: Visibility, marks: Marks) -> Iterator[Any]:
    """A word under a black box reads as the redaction that a person sees."""
    for word in words:
        is_worded = any(map(str.isalnum, word[4]))
        seen = visibility.of_word(word[:4], word[4]) if is_worded else Seen.PLAINLY
        if seen is Seen.PLAINLY:
            yield word
        elif seen is Seen.BLACKED_OUT:
            marks.left_out.add(Unread.COVERED)
            yield (*word[:4], _REDACTION)
        else:
            marks.left_out.add(Unread.INVISIBLE)


def _is_unseen(line: dict[str, Any]) -> bool:
    return all(not span["alpha"] for span in line["spans"])


def _turn(line: dict[str, Any]) -> int | None:
    x, y = line["dir"]
    return _TURNS.get((round(x), round(y))) if max(abs(x), abs(y)) > _ASKEW else None


def _tokens(words: list[Any], line: dict[str, Any], frame: Frame, page: int) -> Iterator[Token]:
    spans = [span for span in line["spans"] if span["text"].strip()] or line["spans"]
    size = max(1.0, *(span["size"] for span in spans))
    bold = all(span["flags"] & pymupdf.TEXT_FONT_BOLD for span in spans)
    notes = [
        span
        for span in spans
        if span["flags"] & pymupdf.TEXT_FONT_SUPERSCRIPT and span["size"] < 0.9 * size
    ]
    for word in words:
        box, text = word[:4], word[4]
        for note in notes:
            text = _with_note_raised(text, box, note)
        if not (text.isascii() and text.isprintable()):
            hyphen = "-" if text.endswith(SOFT_HYPHEN) else ""
            text = "".join(clean(text).split()) + hyphen
        if text:
            yield Token(text, *frame.upright(box), page, frame.shown(box), size, bold)


def _with_note_raised(text: str, box: Rectangle, note: dict[str, Any]) -> str:
    mark = note["text"].strip()
    if not pymupdf.Rect(box).intersects(note["bbox"]):
        return text
    before, found, after = text.rpartition(mark)
    return before + raised(found) + after


def _add_rules(marks: Marks, drawings: list[dict[str, Any]], frame: Frame) -> None:
    for drawing in drawings:
        marks.curves += sum(item[0] == "c" for item in drawing["items"])
        for rectangle in _strokes(drawing):
            left, top, right, bottom = frame.upright(rectangle)
            if bottom - top <= _THIN and right - left >= _SHORTEST_RULE:
                marks.across.append(Rule((top + bottom) / 2, left, right))
            elif right - left <= _THIN and bottom - top >= _SHORTEST_RULE:
                marks.down.append(Rule((left + right) / 2, top, bottom))


def _strokes(drawing: dict[str, Any]) -> Iterator[Rectangle]:
    """A rule is drawn as a line, as the edge of a box, or as a thin filled box."""
    is_stroked = "s" in drawing["type"]
    if not is_stroked and len(drawing["items"]) in (3, 4) and drawing["items"][0][0] == "l":
        yield drawing["rect"]
        return
    for kind, *shape in drawing["items"]:
        if kind == "c":
            continue
        points = (
            shape if kind == "l" else shape[0] if kind == "qu" else [shape[0][:2], shape[0][2:]]
        )
        xs, ys = zip(*points, strict=True)
        left, top, right, bottom = min(xs), min(ys), max(xs), max(ys)
        if kind != "l" and is_stroked:
            yield from ((left, y, right, y) for y in (top, bottom))
            yield from ((x, top, x, bottom) for x in (left, right))
        elif kind != "l" or is_stroked:
            yield left, top, right, bottom


class _Strikes:
    """A redline's deletions: a rule through the middle of a word, from end to end."""

    def __init__(self, rules: list[Rule]) -> None:
        self._rules = sorted(rules)

    def spared(self, line: list[Token]) -> list[Token]:
        if not line:
            return line
        top, height = line[0].top, line[0].bottom - line[0].top
        first, last = (
            bisect_left(self._rules, top + share * height, key=lambda rule: rule.at)
            for share in _MIDDLE_BAND
        )
        for rule in self._rules[first:last]:
            line = [token for token in line if not _spans(rule, token)]
        return line


def _spans(rule: Rule, token: Token) -> bool:
    slack = min(0.35 * token.size, (token.right - token.left) / 3)
    return rule.start <= token.left + slack and rule.end >= token.right - slack

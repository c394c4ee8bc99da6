"""Decides which part of a page needs OCR, and adds what is read there to its marks."""

import math
import re
from collections.abc import Iterator
from statistics import median

import numpy as np
import pymupdf
from PIL import Image, ImageDraw

from contracts.ingest.characters import clean
from contracts.ingest.pdf.ink import Quad
from contracts.ingest.pdf.marks import Fractions, Marks, Token, Unread, phrases_of
from contracts.ingest.pdf.recognition import DISPUTED, Sight, digits_of, look_at, read_boxes
from contracts.ingest.pdf.text_layer import turned

_LONGER_SIDE = 2_400  # pixels: about 200 to the inch
_MARGIN = 0.01
_TYPE_SIZE = 0.78  # of the height of a detected line
_SURE_OF_FIGURE = 0.9
# A blurred comma reads as a point, with high confidence, and the figure is a thousand times out.
_THOUSANDS_OR_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}\.\d{3}(?![.,]?\d)")
_SURE_OF_SEPARATOR = 0.998
_SURE_OF_WORD = 0.5
_LOOKALIKE = re.compile(r"\W{0,3}(?=[^\d]{0,9}\d)(?=[\d.,]{0,20}[OolIS|])[\dOolIS|.,]{2,20}\W{0,3}")


def is_doubtful(text: str, confidence: float) -> bool:
    """For a word of a scan. "1O0" is doubtful however sure the OCR is."""
    has_digit = any(map(str.isdigit, text))
    sure = _SURE_OF_FIGURE if has_digit else _SURE_OF_WORD
    if _THOUSANDS_OR_DECIMALS.search(text):
        sure = _SURE_OF_SEPARATOR
    return confidence < sure or (has_digit and bool(_LOOKALIKE.fullmatch(text)))


def read_picture(page: pymupdf.Page, marks: Marks, region: Fractions) -> None:
    """Words that the page already has as text are painted out first."""
    picture = _photograph(page)
    known = [token for phrase in (*marks.phrases, *marks.asides) for token in phrase]
    painter = ImageDraw.Draw(picture)
    for token in known:
        if token.box[3] - token.box[1] < 0.04:  # a watermark's box would cover the text below it
            painter.rectangle(_pixels(token.box, picture), fill="white")
    left, top, right, bottom = region
    wider = max(0, left - _MARGIN), max(0, top - _MARGIN), right + _MARGIN, bottom + _MARGIN
    window = _pixels(wider, picture)
    part = picture.crop(
        (*window[:2], min(window[2], picture.width), min(window[3], picture.height))
    )
    darkest, lightest = np.asarray(part).min(), np.asarray(part).max()
    if lightest - darkest < 40:
        return
    sight = look_at(part)
    marks.is_poor_scan = sight.is_poor
    if sight.lost_a_line:
        marks.left_out.add(Unread.ILLEGIBLE)
    if sight.turn != (marks.turn - page.rotation) % 360 and sum(map(len, sight.lines)) > len(known):
        marks.asides += marks.phrases
        marks.phrases, marks.across, marks.down = [], [], []
        marks.width, marks.height = (page.rect.width, page.rect.height)[
            :: -1 if sight.turn % 180 else 1
        ]
    for line in _tokens(sight, page, part.size, window[:2], picture.size):
        marks.phrases += phrases_of(line)


def check_figures(page: pymupdf.Page, marks: Marks) -> None:
    """Another program's OCR comes with no confidence, so its figures are read once more."""
    places = [
        (phrase, index)
        for phrase in marks.phrases
        for index, token in enumerate(phrase)
        if digits_of(token.text)
    ]
    if not places:
        return
    picture = _photograph(page)
    turn = (marks.turn - page.rotation) % 360
    quads = [_padded(_pixels(phrase[at].box, picture), turn) for phrase, at in places]
    for (phrase, index), text in zip(places, read_boxes(picture, quads), strict=True):
        if digits_of(text) != digits_of(phrase[index].text):
            phrase[index] = phrase[index]._replace(confidence=DISPUTED)


def _photograph(page: pymupdf.Page) -> Image.Image:
    zoom = _LONGER_SIDE / max(page.rect.width, page.rect.height)
    pixels = page.get_pixmap(matrix=(zoom, 0, 0, zoom, 0, 0), colorspace=pymupdf.csGRAY)
    return Image.frombytes("L", (pixels.width, pixels.height), pixels.samples)


def _pixels(box: Fractions, picture: Image.Image) -> tuple[int, int, int, int]:
    left, right = sorted(round(x * picture.width) for x in box[::2])
    top, bottom = sorted(round(y * picture.height) for y in box[1::2])
    return left, top, right, bottom


def _padded(box: tuple[int, int, int, int], turn: int) -> Quad:
    left, top, right, bottom = box[0] - 4, box[1] - 4, box[2] + 4, box[3] + 4
    corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)], dtype=float)
    return np.roll(corners, turn // 90, axis=0)


def _bounds(quad: Quad) -> Fractions:
    (left, top), (right, bottom) = quad.min(axis=0).tolist(), quad.max(axis=0).tolist()
    return left, top, right, bottom


def _tokens(
    sight: Sight,
    page: pymupdf.Page,
    part: tuple[int, int],
    origin: tuple[int, int],
    whole: tuple[int, int],
) -> Iterator[list[Token]]:
    """Detected lines vary in height with their letters, so all are given the usual size."""
    points = page.rect.width / whole[0]
    upright_part = part[::-1] if sight.turn % 180 else part
    corner = turned((*origin, origin[0] + part[0], origin[1] + part[1]), sight.turn, *whole)[:2]
    cos, sin = math.cos(sight.skew), math.sin(sight.skew)
    levelling, centre = np.array([[cos, -sin], [sin, cos]]), np.array(upright_part) / 2
    heights = [math.dist(line[0].quad[3], line[0].quad[0]) for line in sight.lines]
    size = _TYPE_SIZE * median(heights or [0.0]) * points
    for line in sight.lines:
        tokens = []
        for word in line:
            level = ((word.quad - centre) @ levelling + centre + corner) * points
            left, top, right, bottom = _bounds(level)
            middle = (top + bottom) / 2
            shown = turned(_bounds(word.quad), -sight.turn % 360, *upright_part)
            x0, x1 = (min(1, max(0, (x + origin[0]) / whole[0])) for x in shown[::2])
            y0, y1 = (min(1, max(0, (y + origin[1]) / whole[1])) for y in shown[1::2])
            place = left, middle - 0.6 * size, right, middle + 0.6 * size
            if text := clean(word.text):
                token = Token(text, *place, page.number + 1, (x0, y0, x1, y1), size)
                tokens.append(token._replace(confidence=word.confidence))
        yield tokens

"""Words in a picture, by RapidOCR, each with its corners and a confidence."""

import math
import os
import re
from collections.abc import Iterator, Sequence
from functools import cache
from importlib.util import find_spec
from itertools import islice
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from contracts.domain.errors import BadInputError
from contracts.ingest.pdf.ink import Quad, overlooked, skew_of

DISPUTED = 0.5  # the confidence of a word that two readings give differently

_MODELS = {"Det": "*_det_*.onnx", "Rec": "*_rec_*.onnx", "Cls": "*_cls_*.onnx"}
_DETECTION_SIDE = 1_600  # pixels
_SURE = 0.95
_LONG_LINE = 6  # times its height
_PADDING = 0.2
_NOISE = 0.4
_WIDEST_STEP = 7  # of the recogniser's columns, between two letters of one word
_SECOND_STRETCH = 1.25
_MOST_UNSURE = 0.1  # of a good scan's words
_SURE_ON_A_POOR_SCAN = 0.998
_MOST_LONE_FIGURES = 100


class Seen(NamedTuple):
    text: str
    quad: Quad
    confidence: float  # of its least certain character


class Sight(NamedTuple):
    lines: list[list[Seen]]
    turn: int  # clockwise, to make the picture upright; the corners are on the picture so turned
    skew: float  # radians
    lost_a_line: bool
    is_poor: bool


@cache
def _engine() -> Any:
    """The models' paths are given, or it would try to download them."""
    package = find_spec("rapidocr")
    if package is None or package.origin is None:
        raise BadInputError("it is a scan, and the OCR package is not installed on this machine")
    os.environ["ORT_DISABLE_TELEMETRY"] = "1"
    from rapidocr import RapidOCR

    folder = Path(package.origin).parent / "models"
    paths = {f"{step}.model_path": str(max(folder.glob(name))) for step, name in _MODELS.items()}
    settings = {"Global.log_level": "critical", "Global.return_word_box": True}
    sizes = {"Det.limit_type": "max", "Rec.rec_batch_num": 1}
    # Its threads spin while they wait for one another, so it must not take every core.
    threads = {"EngineConfig.onnxruntime.intra_op_num_threads": max(1, (os.cpu_count() or 1) // 2)}
    return RapidOCR(params={**paths, **settings, **sizes, **threads})


def look_at(picture: Image.Image) -> Sight:
    quads = _detect(picture)
    turn = _turn(picture, quads) if quads else 0
    if turn:
        picture = picture.rotate(-turn, expand=True)
        quads = _detect(picture)
    quads = [_tightened(picture, quad) for quad in quads]
    lines = _read(picture, quads)
    doubled = [at for at, line in enumerate(lines) if _figures(line) or _certainty(line) < _SURE]
    again = _read(picture, [quads[index] for index in doubled], _SECOND_STRETCH)
    for index, second in zip(doubled, again, strict=True):
        lines[index] = _compared(*sorted([lines[index], second], key=_substance, reverse=True))
    lost = any(
        _is_long(quad) and _substance(line) < _length(quad) / _height(quad) / 2
        for quad, line in zip(quads, lines, strict=True)
    )
    legible = [line for line in lines if line and max(word.confidence for word in line) > _NOISE]
    is_poor = _is_poor(legible)
    legible = [*(map(_wary, legible) if is_poor else legible), *_lone_figures(picture, quads)]
    longest = sorted(quads, key=_length, reverse=True)[: max(3, len(quads) // 3)]
    slopes = [math.atan2(*(quad[1] - quad[0])[::-1]) for quad in longest]
    return Sight(legible, turn, skew_of(picture, median(slopes or [0.0])), lost, is_poor)


def _is_poor(lines: Sequence[Sequence[Seen]]) -> bool:
    words = [word for line in lines for word in line if len(word.text) > 1]
    return sum(word.confidence < _SURE for word in words) > max(2, _MOST_UNSURE * len(words))


def _wary(line: list[Seen]) -> list[Seen]:
    """On a blotted page an 8 reads as a 0, twice over and with a confidence that is high."""
    return [
        word._replace(confidence=min(word.confidence, DISPUTED))
        if digits_of(word.text) and word.confidence < _SURE_ON_A_POOR_SCAN
        else word
        for word in line
    ]


def _lone_figures(picture: Image.Image, quads: Sequence[Quad]) -> list[list[Seen]]:
    """A speck or a piece of a rule may read as a digit too, so each is left in doubt."""
    marks = list(islice(overlooked(picture, quads), _MOST_LONE_FIGURES)) if quads else []
    found = (word for line in _read(picture, marks) for word in _figures(line))
    return [[word._replace(confidence=DISPUTED)] for word in found if word.confidence > DISPUTED]


def read_boxes(picture: Image.Image, quads: Sequence[Quad]) -> list[str]:
    return ["".join(word.text for word in line) for line in _read(picture, quads)]


def digits_of(text: str) -> str:
    """What must not be misread: the digits, and the points and commas between them."""
    return "".join(re.findall(r"\d|(?<=\d)[.,](?=\d)", text))


def _figures(line: Sequence[Seen]) -> list[Seen]:
    return [word for word in line if digits_of(word.text)]


def _certainty(line: Sequence[Seen]) -> float:
    return mean([word.confidence for word in line] or [0])


def _substance(line: Sequence[Seen]) -> float:
    """About how many characters were read right."""
    return sum(len(word.text) * word.confidence for word in line)


def _compared(first: list[Seen], second: list[Seen]) -> list[Seen]:
    """A lost digit or point lowers no confidence, but seldom goes missing at two widths."""
    if digits_of(" ".join(w.text for w in first)) == digits_of(" ".join(w.text for w in second)):
        return first
    confirmed = {digits_of(word.text) for word in second}
    disputed = [word for word in _figures(first) if digits_of(word.text) not in confirmed]
    doubted = {id(word) for word in disputed or _figures(first)}
    return [
        word._replace(confidence=min(word.confidence, DISPUTED)) if id(word) in doubted else word
        for word in first
    ]


def _detect(picture: Image.Image) -> list[Quad]:
    small = picture.convert("RGB")
    small.thumbnail((_DETECTION_SIDE, _DETECTION_SIDE))
    found = _engine()(np.asarray(small), use_det=True, use_cls=False, use_rec=False)
    boxes = getattr(found, "boxes", None)
    scale = picture.width / small.width
    return [] if boxes is None else [np.asarray(box, dtype=float) * scale for box in boxes]


def _length(quad: Quad) -> float:
    return float(np.linalg.norm(quad[1] - quad[0]))


def _height(quad: Quad) -> float:
    return float(np.linalg.norm(quad[3] - quad[0]))


def _is_long(quad: Quad) -> bool:
    return _length(quad) > _LONG_LINE * _height(quad)


def _tightened(picture: Image.Image, quad: Quad) -> Quad:
    """In close type a detected box takes in half of the next line, and then reads as nonsense."""
    if not _is_long(quad):
        return quad
    shades = _cropped(picture, quad, 1)[:, :, 0].astype(float)
    ink = (np.abs(shades - np.median(shades)) > np.ptp(shades) / 3).sum(axis=1)
    blank = np.flatnonzero(ink <= 0.03 * ink.max())
    middle = len(ink) // 2
    top = max(blank[blank < middle], default=0)
    bottom = min(blank[blank > middle], default=len(ink))
    if bottom - top < len(ink) / 3:
        return quad
    pad = _PADDING * (bottom - top)
    upper, lower = max(0, (top - pad) / len(ink)), min(1, (bottom + pad) / len(ink))
    left, right = quad[3] - quad[0], quad[2] - quad[1]
    corners = [quad[0] + upper * left, quad[1] + upper * right]
    return np.array([*corners, quad[1] + lower * right, quad[0] + lower * left])


def _turn(picture: Image.Image, quads: list[Quad]) -> int:
    """The lines' shape leaves two ways up. The one that reads better is right."""
    is_sideways = sum(map(_height, quads)) > sum(map(_length, quads))
    ordered = sorted(quads, key=_height if is_sideways else _length)
    sample = ordered[len(ordered) // 2 :][:4]
    scores = {}
    for turn in (90, 270) if is_sideways else (0, 180):
        lines = _read(picture, [np.roll(quad, turn // 90, axis=0) for quad in sample])
        scores[turn] = mean(map(_certainty, lines))
        if scores[turn] > _SURE:
            break
    return max(scores, key=scores.__getitem__)


def _read(picture: Image.Image, quads: Sequence[Quad], stretch: float = 1) -> list[list[Seen]]:
    if not quads:
        return []
    read = _engine().recognize_txt([_cropped(picture, quad, stretch) for quad in quads])
    return [
        list(_words(text, letters, quad))
        for text, letters, quad in zip(read.txts, read.word_results, quads, strict=True)
    ]


def _cropped(picture: Image.Image, quad: Quad, stretch: float) -> NDArray[np.uint8]:
    """RapidOCR's own crop turns every tall box on its side, and so misreads a lone digit."""
    size = max(1, round(_length(quad) * stretch)), max(1, round(_height(quad)))
    corners = quad[[0, 3, 2, 1]].flatten().tolist()
    line = picture.transform(
        size, Image.Transform.QUAD, corners, Image.Resampling.BICUBIC, fillcolor="white"
    )
    return np.asarray(line.convert("RGB"))


def _words(text: str, letters: Any, quad: Quad) -> Iterator[Seen]:
    offsets = [at for at, letter in enumerate(text) if not letter.isspace()]
    columns = [column for word in letters.word_cols for column in word]
    groups: list[list[int]] = []
    for index, at in enumerate(offsets):
        if (
            not index
            or at > offsets[index - 1] + 1
            or columns[index] > columns[index - 1] + _WIDEST_STEP
        ):
            groups.append([])
        groups[-1].append(index)
    for group in groups:
        word = text[offsets[group[0]] : offsets[group[-1]] + 1]
        edges = columns[group[0]] - 0.7, columns[group[-1]] + 1.7
        start, end = (min(1.0, max(0.0, edge / letters.line_txt_len)) for edge in edges)
        upper, lower = quad[1] - quad[0], quad[2] - quad[3]
        corners = [quad[0] + start * upper, quad[0] + end * upper]
        corners += [quad[3] + end * lower, quad[3] + start * lower]
        if word != "|":
            yield Seen(word, np.array(corners), min(letters.confs[offsets[at]] for at in group))

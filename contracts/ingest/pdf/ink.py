"""What the ink of a scan shows apart from its words: its tilt, and figures that were overlooked."""

import math
from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter
from scipy import ndimage

Quad = NDArray[np.float64]  # four corners, clockwise from the text's top left

_SIDE = 1_200  # pixels
_REACH, _STEPS = math.radians(3), 121
_MOST_POINTS = 60_000
_LETTER_SPACE = 5  # pixels
_MOST_MARKS = 20_000
_INK = 30  # shades darker than the paper around it


def _ink(picture: Image.Image) -> NDArray[np.bool_]:
    small = picture.convert("L")
    small.thumbnail((_SIDE, _SIDE))
    paper = np.asarray(small.filter(ImageFilter.BoxBlur(12)), dtype=int)
    return np.asarray(paper - np.asarray(small) > _INK)


def skew_of(picture: Image.Image, guess: float) -> float:
    """The angle near `guess`, in radians, at which the ink gathers most tightly into lines.

    One degree is enough to put a price beside the next row's part.
    """
    ys, xs = np.nonzero(_ink(picture))
    if not len(ys):
        return guess
    step = len(ys) // _MOST_POINTS + 1
    ys, xs = ys[::step], xs[::step]

    def tightness(angle: float) -> float:
        heights = ys * math.cos(angle) - xs * math.sin(angle)
        counts = np.bincount(((heights - heights.min()) / 2).astype(int))
        return float(counts @ counts)

    return float(max(guess + np.linspace(-_REACH, _REACH, _STEPS), key=tightness))


def overlooked(picture: Image.Image, quads: Sequence[Quad]) -> Iterator[Quad]:
    """Marks of a letter's size, level with a detected line. The detector misses lone digits."""
    ink = _ink(picture)
    scale = picture.width / ink.shape[1]
    height = median(math.dist(quad[0], quad[3]) for quad in quads) / scale
    middles = np.array([quad[:, 1].mean() for quad in quads]) / scale
    unread = Image.new("1", ink.shape[::-1], 1)
    for quad in quads:
        ImageDraw.Draw(unread).polygon((quad / scale).flatten().tolist(), fill=0, outline=0)
    words = ndimage.binary_dilation(ink & np.asarray(unread), np.ones((1, _LETTER_SPACE)))
    for down, across in ndimage.find_objects(ndimage.label(words)[0])[:_MOST_MARKS]:
        tall, wide = down.stop - down.start, across.stop - across.start - _LETTER_SPACE
        level = np.abs(middles - (down.start + down.stop) / 2).min() < height / 2
        if level and 0.35 * height < tall < height and 0.25 * tall < wide < 3 * height:
            left, right = across.start - tall / 4, across.stop + tall / 4
            top, bottom = down.start - tall / 3, down.stop + tall / 3
            yield np.array([(left, top), (right, top), (right, bottom), (left, bottom)]) * scale

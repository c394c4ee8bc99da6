"""Judges word boxes by the rendered page alone."""

import io

import numpy as np
from PIL import Image

from contracts.ingest import render_page

_DARK = 150


def _ink_and_boxes(ingested, page):
    picture = Image.open(io.BytesIO(render_page(ingested.rendition, page, 1000))).convert("L")
    ink = np.asarray(picture) < _DARK
    height, width = ink.shape
    windows = [
        np.s_[
            int(word.top * height) : int(word.bottom * height) + 2,
            max(0, int(word.left * width) - 1) : int(word.right * width) + 2,
        ]
        for word in ingested.words
        if word.page == page
    ]
    return ink, windows


def uncovered_ink(ingested, page=1):
    """The share of a page's ink that lies in no word's box."""
    ink, windows = _ink_and_boxes(ingested, page)
    total = ink.sum()
    for window in windows:
        ink[window] = False
    return ink.sum() / total


def empty_boxes(ingested, page=1):
    ink, windows = _ink_and_boxes(ingested, page)
    return sum(not ink[window].any() for window in windows)

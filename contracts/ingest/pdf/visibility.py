"""Tells the words of a page that nobody can see: white on white, minute, or painted over."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import cached_property
from typing import Any

import pymupdf

from contracts.ingest.colours import ALIKE, SMALLEST_TYPE, WHITE, Colour, look_alike

_ZOOM = 1.5
_DARK = 100  # of 255
_SMALLEST_COVER = 4.0  # points
_MOST_FILLS = 400  # more than that is a drawing
_WHOLE_PAGE = 0.8


class Seen(Enum):
    PLAINLY = auto()
    NOT_AT_ALL = auto()
    BLACKED_OUT = auto()


class Visibility:
    """Colours and the order of painting name the suspects. A picture of the page decides."""

    def __init__(self, page: pymupdf.Page, drawings: Sequence[dict[str, Any]]) -> None:
        self._page = page
        self._hiding: dict[Colour, list[Sequence[float]]] = {}  # the fills that may hide each ink
        self._fills = [
            (drawing["rect"], _as_colour(drawing["fill"]), drawing["seqno"])
            for drawing in drawings
            if drawing.get("fill") and _is_roomy(drawing["rect"])
        ][:_MOST_FILLS]

    def suspects(self, line: dict[str, Any]) -> bool:
        for span in line["spans"]:
            ink = pymupdf.sRGB_to_rgb(span["color"]) if span["color"] else (0, 0, 0)
            faint = span["alpha"] < ALIKE or span["size"] < SMALLEST_TYPE
            if faint or (span["color"] and look_alike(ink, WHITE)):
                return True
            if ink not in self._hiding:
                self._hiding[ink] = [
                    box
                    for box, fill, order in self._fills
                    if look_alike(ink, fill) or self._covers(box, order)
                ]
            if any(_meet(box, span["bbox"]) for box in self._hiding[ink]):
                return True
        return False

    def of_word(self, box: Sequence[float], text: str) -> Seen:
        left, top, right, bottom = box
        if max(bottom - top, (right - left) / len(text)) < 1.4 * SMALLEST_TYPE:
            return Seen.NOT_AT_ALL
        # A box that hides a word seldom reaches its very edges.
        across, down = min(1, (right - left) / 5), (bottom - top) / 4
        core = pymupdf.Rect(left + across, top + down, right - across, bottom - 0.8 * down)
        if self._is_typed_over(core, text):
            return Seen.NOT_AT_ALL
        shades = self._shades(core)
        if not shades or any(max(each) - min(each) > ALIKE for each in shades):
            return Seen.PLAINLY
        return Seen.BLACKED_OUT if max(map(max, shades)) < _DARK else Seen.NOT_AT_ALL

    def lies_under_a_picture(self) -> bool:
        """Some scanners paint the words that they recognised first, and the scan over them."""
        least = _WHOLE_PAGE * abs(self._page.rect)
        if not any(abs(pymupdf.Rect(each["bbox"])) > least for each in self._page.get_image_info()):
            return False
        painted = [
            kind
            for kind, box in self._painted
            if kind == "fill-text" or (kind == "fill-image" and abs(pymupdf.Rect(box)) > least)
        ]
        is_opaque = not any(image[1] for image in self._page.get_images())
        return is_opaque and "fill-text" in painted and painted[-1] == "fill-image"

    def _is_typed_over(self, core: pymupdf.Rect, text: str) -> bool:
        """A PDF is often corrected with a white box, and new words on top of it."""
        covers = [order for box, _, order in self._fills if order and core in pymupdf.Rect(box)]
        if not covers:
            return False
        before, after = "", ""
        edges = core.x0, core.y0, core.x1, core.y1
        for span in (span for span in self._trace if core.intersects(span["bbox"])):
            letters = "".join(chr(code) for code, *_, box in span["chars"] if _meet(edges, box))
            if span["seqno"] < covers[-1]:
                before += letters
            else:
                after += letters
        return text in before and bool(after.strip()) and text not in after

    @cached_property
    def _trace(self) -> list[dict[str, Any]]:
        return list(self._page.get_texttrace())

    def _covers(self, box: Sequence[float], order: int) -> bool:
        earlier = self._painted[:order] if order else ()
        return any(kind == "fill-text" and _meet(box, text) for kind, text in earlier)

    @cached_property
    def _painted(self) -> list[tuple[str, Sequence[float]]]:
        return list(self._page.get_bboxlog())

    @cached_property
    def _picture(self) -> tuple[pymupdf.Pixmap, pymupdf.Matrix]:
        zoom = min(_ZOOM, 2_400 / max(self._page.rect.width, self._page.rect.height))
        scale = pymupdf.Matrix(zoom, zoom)
        return self._page.get_pixmap(matrix=scale), self._page.rotation_matrix * scale

    def _shades(self, box: pymupdf.Rect) -> list[bytes]:
        """The red, the green and the blue of each pixel."""
        picture, to_pixels = self._picture
        left, top, right, bottom = (box * to_pixels).irect & picture.irect
        starts = (y * picture.stride for y in range(top, bottom))
        pixels = b"".join(picture.samples_mv[at + 3 * left : at + 3 * right] for at in starts)
        return [pixels[channel::3] for channel in range(3)] if pixels else []


def _as_colour(levels: Sequence[float]) -> Colour:
    red, green, blue = (round(255 * level) for level in (*levels, *levels, *levels)[:3])
    return red, green, blue


def _is_roomy(box: Sequence[float]) -> bool:
    return min(box[2] - box[0], box[3] - box[1]) > _SMALLEST_COVER


def _meet(first: Sequence[float], second: Sequence[float]) -> bool:
    middle = (second[1] + second[3]) / 2
    across = first[0] < second[2] and second[0] < first[2]
    return across and (first[1] < middle < first[3] or second[1] < first[1] < first[3] < second[3])

"""Tells which pages need OCR, which takes a thousand times as long as reading their text."""

import re

import pymupdf

from contracts.ingest.pdf.marks import Fractions, Marks, Phrase
from contracts.ingest.pdf.text_layer import Frame

_WHOLE_PAGE = (0.0, 0.0, 1.0, 1.0)
_SMALLEST_PICTURE = 0.035  # of the page: more than a logo or a signature
_UNKNOWN_LETTER = re.compile("[\ufffd\ue000-\uf8ff]")
_FEW_WORDS = 20
_FEWEST_OUTLINES = 200  # curves


class Triage:
    def __init__(self) -> None:
        self._seen: set[bytes] = set()

    def unread_region(self, page: pymupdf.Page, marks: Marks) -> Fractions | None:
        """The part of the page that may show words which its text does not hold.

        Text in a font that names none of its letters is taken out of `marks`.
        """
        legible = [phrase for phrase in marks.phrases if not _is_garbled(phrase)]
        if len(legible) < len(marks.phrases) or marks.curves >= _FEWEST_OUTLINES > 10 * marks.words:
            marks.phrases = legible
            return _WHOLE_PAGE
        if marks.words >= _FEW_WORDS and not page.get_images():
            return None
        frame = Frame(page, 0)
        boxes = []
        for picture in page.get_image_info(hashes=marks.words >= _FEW_WORDS):
            digest = picture.get("digest")
            if digest not in self._seen:  # a letterhead is read once
                boxes.append(frame.shown(picture["bbox"]))
            self._seen |= {digest} if digest else set()
        boxes = [box for box in boxes if box[0] < box[2] and box[1] < box[3]]
        if sum((right - left) * (bottom - top) for left, top, right, bottom in boxes) < (
            _SMALLEST_PICTURE
        ):
            return None
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return min(lefts), min(tops), max(rights), max(bottoms)


def _is_garbled(phrase: Phrase) -> bool:
    text = "".join([token.text for token in phrase])
    return len(text) > 2 and len(_UNKNOWN_LETTER.findall(text)) * 3 > len(text)

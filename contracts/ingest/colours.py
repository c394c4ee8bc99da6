"""When type is too like its background, or too small, for anyone to read it."""

import re

Colour = tuple[int, int, int]

WHITE = (255, 255, 255)
BLACK = (0, 0, 0)
ALIKE = 12  # of 255, in each of red, green and blue
SMALLEST_TYPE = 1.5  # points

_HEX = re.compile(r"#?([0-9a-f]{6}|[0-9a-f]{3})")
_RGB = re.compile(r"rgba?\( ?(\d{1,3})[, ]+(\d{1,3})[, ]+(\d{1,3})(?:[, /]+1(?:\.0+)?)? ?\)")
_NAMED = {"white": WHITE, "black": BLACK}


def look_alike(first: Colour, second: Colour) -> bool:
    return all(abs(one - other) <= ALIKE for one, other in zip(first, second, strict=True))


def read_colour(text: str) -> Colour | None:
    """As CSS and Word write an opaque one. None for any other."""
    text = text.strip().lower()
    if found := _HEX.fullmatch(text):
        digits = found[1] if len(found[1]) == 6 else "".join(digit * 2 for digit in found[1])
        red, green, blue = bytes.fromhex(digits)
        return red, green, blue
    if found := _RGB.fullmatch(text):
        return int(found[1]), int(found[2]), int(found[3])
    return _NAMED.get(text)

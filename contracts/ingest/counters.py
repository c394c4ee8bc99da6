"""The numerals that lists are counted in."""

_ROMAN = (
    *((1000, "m"), (900, "cm"), (500, "d"), (400, "cd"), (100, "c"), (90, "xc"), (50, "l")),
    *((40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i")),
)
_LARGEST = 3_999


def numeral(count: int, kind: str) -> str:
    """`kind` is the first numeral of its list: "1", "01", "a", "A", "i" or "I"."""
    if kind.isdigit() or not 0 < count <= _LARGEST:
        return str(count).zfill(len(kind))
    if kind in "aA":
        rounds, letter = divmod(count - 1, 26)
        return chr(ord(kind) + letter) * (rounds + 1)
    letters = ""
    for value, symbol in _ROMAN:
        times, count = divmod(count, value)
        letters += symbol * times
    return letters.upper() if kind == "I" else letters

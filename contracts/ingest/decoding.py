"""Bytes to text, however the file was saved."""

import codecs
import re
import unicodedata
from typing import NamedTuple

from contracts.domain.errors import BadInputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = "cp1252"
_OTHER_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950", "cp850", "mac_roman"),
)
_SAMPLE = 65_536
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_WORD_MARKS = frozenset("’‘“”„«»–—…°²³·´®™©×ºª€£¥§\xa0\xad")


class Decoded(NamedTuple):
    text: str
    encoding: str
    guessed: bool = False  # nothing in the file names its code page


def decode_text(data: bytes) -> str:
    return decode(data).text


def decode(data: bytes) -> Decoded:
    """Line ends are left as they are. Raises BadInputError if the bytes are not text."""
    decoded = _decode(data)
    text = decoded.text.lstrip("\ufeff").rstrip("\x00\x1a")
    sample = text[:_SAMPLE]
    if len(_CONTROLS.findall(sample)) * 50 > len(sample):
        raise BadInputError("it holds binary data, not text")
    return decoded._replace(text=text.replace("\x00", ""))


def _decode(data: bytes) -> Decoded:
    declared = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = declared or _unmarked_utf16(data[:_SAMPLE])
    try:
        return Decoded(data.decode(encoding or "utf-8"), encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            cause = f"its {encoding.removesuffix('-sig').upper()} text is damaged or cut short"
            raise BadInputError(f"{cause} at byte {error.start}") from error
    if (mended := _mended_utf8(data)) is not None:
        return Decoded(mended, "utf-8", guessed=True)
    code_page = _code_page(data)
    return Decoded(data.decode(code_page, errors="replace"), code_page, guessed=True)


def _unmarked_utf16(sample: bytes) -> str | None:
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 8 < len(sample) or min(even, odd) * 4 >= max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _mended_utf8(data: bytes) -> str | None:
    """UTF-8 into which a few bytes were pasted from a Western code page."""
    text = data.decode("utf-8", errors="surrogateescape")
    stray = len(_STRAY_BYTE.findall(text))
    if len(text) - len(text.encode("ascii", errors="ignore")) < 3 * stray:
        return None
    return _STRAY_BYTE.sub(
        lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(_WESTERN, "replace"), text
    )


def _code_page(data: bytes) -> str:
    """Statistics mislead on a few accented letters, so Western text is ruled out first."""
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_SAMPLE]
    if _reads_as_western(sample.decode(_WESTERN, errors="replace")):
        return _WESTERN
    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(_OTHER_CODE_PAGES)).best()
    return best.encoding if best else _WESTERN


def _reads_as_western(text: str) -> bool:
    """Other scripts show as long runs of accented letters, or as symbols inside words."""
    runs = list(_NON_ASCII_RUN.finditer(text))
    odd = sum(_is_odd(run) for run in runs)
    return "\ufffd" not in text and odd * 10 <= len(runs)


def _is_odd(run: re.Match[str]) -> bool:
    letters = sum(character.isalpha() for character in run[0])
    around = run.string[run.start() - 1 : run.start()] + run.string[run.end() : run.end() + 1]
    inside_word = len(around) == 2 and around.isalpha()
    symbols = [
        character
        for character in run[0]
        if not unicodedata.category(character).startswith("L")
        and (character not in _WORD_MARKS or character in "²³")
    ]
    return letters > 2 or (inside_word and bool(symbols))

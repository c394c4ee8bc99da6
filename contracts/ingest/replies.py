"""How mail programs introduce the earlier message that a reply quotes."""

import re
from collections.abc import Sequence

_OPENS = re.compile(r"(?:On|Am|Le|El|Il|Op) .{0,200}\d")
_WROTE = re.compile(r"(?:wrote|a écrit|escribió|ha scritto|(?:schrieb|schreef) .{0,150}) ?:$")
_BANNER = re.compile(
    r"-{2,20} ?(?:original message|forwarded message|ursprüngliche nachricht|message d'origine"
    r"|mensaje original) ?-{2,20}|begin forwarded message:",
    re.I,
)
_FROM = re.compile(r"\*?(?:From|Von|De) ?:")
_SENT = re.compile(r"\*?(?:Sent|Date|Gesendet|Envoyé|Enviado(?: el)?) ?:")


def says_who_wrote(line: str, following: Sequence[str]) -> bool:
    """ "On 3 May 2026, Ana wrote:", which a long address may wrap onto a second line."""
    line = line.strip()
    if not _OPENS.match(line):
        return False
    return any(_WROTE.search(text.strip()[-200:]) for text in (line, *following[:1]))


def opens_earlier_message(line: str, following: Sequence[str]) -> bool:
    """A banner or a copied header, below which all is quoted."""
    line = line.strip()
    if _FROM.match(line):
        return any(_SENT.match(other.strip()) for other in following[:3])
    return bool(_BANNER.fullmatch(line))

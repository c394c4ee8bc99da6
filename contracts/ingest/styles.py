"""As much of a page's CSS as tells whether a person can see an element's text.

Where the styles leave that open, the text counts as seen.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from lxml import etree

from contracts.ingest.colours import BLACK, SMALLEST_TYPE, WHITE, Colour, look_alike, read_colour

Element = etree._Element

_COMMENT = re.compile(r"/\*[^*]{0,2000}\*/|<!--|-->|@(?:import|charset)[^;]{0,500};")
_SIMPLE = re.compile(r"[a-z0-9]{0,20}(?:[.#][\w-]{1,80}){0,5}")
_NAMES = re.compile(r"[.#]?[\w-]+")
_LENGTH = re.compile(r"(-?\d{0,9}\.?\d{1,9})([a-z%]{0,4})")
_OFF_SCREEN = -999
_SHOWING = frozenset({"display", "visibility", "opacity", "height", "max-height", "font-size"})
_OPEN = "unknown"


class Ink(NamedTuple):
    """What an element hands down to those inside it. None is a colour that we cannot tell."""

    colour: Colour | None = BLACK
    paper: Colour | None = WHITE
    minute: bool = False

    @property
    def is_unseen(self) -> bool:
        return self.minute or bool(
            self.colour and self.paper and look_alike(self.colour, self.paper)
        )


class _Rule(NamedTuple):
    weight: tuple[int, int, int]
    names: frozenset[str]
    declarations: dict[str, str]


class Styles:
    def __init__(self, root: Element) -> None:
        self._rules: dict[str, list[_Rule]] = defaultdict(list)
        self._declared: dict[tuple[object, ...], dict[str, str]] = {}
        sheets = " ".join(sheet.text or "" for sheet in root.iter("style"))
        for order, (selector, block) in enumerate(_rules_in(sheets)):
            self._add(order, selector, _declarations(block))
        linked = any("stylesheet" in link.get("rel", "") for link in root.iter("link"))
        self._inks: dict[Element | None, Ink] = {None: Ink(None, None) if linked else Ink()}

    def hides(self, element: Element) -> bool:
        """With all that is inside it."""
        own = self._of(element)
        if element.get("hidden") is not None or own.get("display") == "none":
            return True
        if not own:
            return False
        flat = 0 in (_length(own.get("height", "")), _length(own.get("max-height", "")))
        away = any(
            _length(own.get(side, "")) < _OFF_SCREEN for side in ("left", "top", "text-indent")
        )
        return (
            own.get("visibility") == "hidden"
            or (_length(own.get("opacity", "")) == 0 and "animation" not in own)
            or (flat and own.get("overflow") == "hidden")
            or away
        )

    def ink_around(self, element: Element) -> Ink:
        new = list(takewhile(lambda one: one not in self._inks, element.iterancestors()))
        for ancestor in reversed(new):
            self._inks[ancestor] = self.ink(ancestor, self._inks[ancestor.getparent()])
        return self._inks[element.getparent()]

    def ink(self, element: Element, outer: Ink) -> Ink:
        own = self._of(element)
        if not (own or element.attrib):
            return outer
        colour = own.get("color") or element.get("color") or element.get("text")
        paper = own.get("background-color") or own.get("background") or element.get("bgcolor")
        if own.get("background-image", "none") != "none" or element.get("background"):
            paper = _OPEN
        size = own.get("font-size", "")
        if colour and colour != "inherit":
            outer = outer._replace(colour=read_colour(colour), minute=colour == "transparent")
        elif element.tag == "a":
            outer = outer._replace(colour=None)
        if paper and paper not in ("transparent", "none", "inherit"):
            outer = outer._replace(paper=read_colour(paper))
        if size or "font" in own or (element.tag == "font" and element.get("size")):
            least = SMALLEST_TYPE if size.endswith(("px", "pt")) else 0.1
            outer = outer._replace(minute=_length(size) < least or colour == "transparent")
        return outer

    def _add(self, order: int, selector: str, declarations: dict[str, str]) -> None:
        """A rule that depends on more than its element may show text, but never hides it."""
        last = re.split(r"[ >+~]", selector)[-1]
        names = frozenset(_NAMES.findall(re.split(r"[:\[]", last)[0]))
        weight = selector.count("#"), selector.count("."), order
        if not _SIMPLE.fullmatch(selector):
            declarations = {
                name: _OPEN
                for name, value in declarations.items()
                if (name in _SHOWING and value != "none") or name.startswith(("color", "backgr"))
            }
        self._rules[min(names, default="")].append(_Rule(weight, names, declarations))

    def _of(self, element: Element) -> dict[str, str]:
        classes, own_id, style = (element.get(name, "") for name in ("class", "id", "style"))
        key = element.tag, classes, own_id, style
        if key not in self._declared:
            names = {"", str(element.tag), f"#{own_id}", *(f".{one}" for one in classes.split())}
            rules = [
                rule for one in names for rule in self._rules.get(one, ()) if rule.names <= names
            ]
            found: dict[str, str] = {}
            for rule in sorted(rules, key=lambda rule: rule.weight):
                found |= rule.declarations
            self._declared[key] = found | _declarations(style)
        return self._declared[key]


def _rules_in(sheet: str) -> Iterator[tuple[str, str]]:
    """Each selector with its block. One inside `@media` keeps that in front of it."""
    opened: list[str] = []
    text = ""
    for piece in re.split(r"([{}])", _COMMENT.sub(" ", sheet)):
        if piece == "{":
            opened.append(text)
        elif piece == "}" and opened:
            selectors = opened.pop().split(",")
            for selector in selectors if text.strip() else ():
                yield "@ " * bool(opened) + " ".join(selector.split()), text
        text = "" if piece in "{}" else piece


def _declarations(block: str) -> dict[str, str]:
    pairs = (each.partition(":") for each in block.lower().replace("!important", "").split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if value}


def _length(text: str) -> float:
    found = _LENGTH.fullmatch(text)
    return float(found[1]) if found else float("inf")

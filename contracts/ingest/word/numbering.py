"""Word stores no clause numbers: it counts them as it draws the page, and so must we."""

import re
from collections import defaultdict

from contracts.ingest.counters import numeral
from contracts.ingest.word.package import Element, Package, value_of, whole

_FIRST_NUMERALS = {
    "lowerLetter": "a",
    "upperLetter": "A",
    "lowerRoman": "i",
    "upperRoman": "I",
    "decimalZero": "01",
}


class Numbering:
    def __init__(self, package: Package) -> None:
        self._package = package
        root = package.part("word/numbering.xml")
        self._lists = {one.get("numId"): one for one in root.iter("num")}
        self._schemes = {one.get("abstractNumId"): one for one in root.iter("abstractNum")}
        self._counts: dict[Element, dict[int, int]] = defaultdict(dict)
        self._begun: set[tuple[Element, int]] = set()

    def next_label(self, paragraph: Element) -> str:
        style = value_of(paragraph, "pPr/pStyle")
        numbered = self._lists.get(self._package.setting(paragraph, "pPr/numPr/numId", style))
        scheme = None if numbered is None else self._scheme(numbered)
        if numbered is None or scheme is None:
            return ""
        levels = {
            whole(one.get("ilvl")): one for one in (*scheme.iter("lvl"), *numbered.iter("lvl"))
        }
        linked = [at for at, one in levels.items() if style and value_of(one, "pStyle") == style]
        depth = whole(self._package.setting(paragraph, "pPr/numPr/ilvl", style), *linked[:1])
        if depth not in levels:
            return ""
        counts = self._advance(numbered, scheme, levels[depth], depth)
        if value_of(levels[depth], "numFmt") == "bullet":
            return "•"
        is_legal = value_of(levels[depth], "isLgl") in ("1", "true")

        def counted(place: re.Match[str]) -> str:
            at = int(place[1]) - 1
            level = levels.get(at, levels[depth])
            kind = _FIRST_NUMERALS.get(value_of(level, "numFmt") or "", "1")
            count = counts.setdefault(at, whole(value_of(level, "start"), 1))
            return numeral(count, "1" if is_legal and kind != "01" else kind)

        return re.sub(r"%([1-9])", counted, value_of(levels[depth], "lvlText") or "")

    def _scheme(self, numbered: Element) -> Element | None:
        scheme = self._schemes.get(value_of(numbered, "abstractNumId"))
        link = None if scheme is None else value_of(scheme, "numStyleLink")
        linked = (one for one in self._schemes.values() if value_of(one, "styleLink") == link)
        return next(linked, scheme) if link else scheme

    def _advance(
        self, numbered: Element, scheme: Element, level: Element, depth: int
    ) -> dict[int, int]:
        """Lists that share a scheme count on together, unless one asks to start again."""
        counts = self._counts[scheme]
        restart = value_of(numbered, f"lvlOverride[@ilvl='{depth}']/startOverride")
        if restart and (numbered, depth) not in self._begun:
            counts[depth] = whole(restart)
        else:
            counts[depth] = counts.get(depth, whole(value_of(level, "start"), 1) - 1) + 1
        self._begun.add((numbered, depth))
        for deeper in [at for at in counts if at > depth]:
            del counts[deeper]
        return counts

"""A Word document's paragraphs and tables, as they read with every tracked change accepted."""

import re
from collections.abc import Iterator

from contracts.ingest.characters import raised
from contracts.ingest.draft import Attachment, Draft
from contracts.ingest.flow import Flow, Inline
from contracts.ingest.grids import Merge
from contracts.ingest.limits import MOST_ATTACHMENTS, hold_to
from contracts.ingest.word.numbering import Numbering
from contracts.ingest.word.package import Element, Package, value_of, whole
from contracts.ingest.word.visibility import is_unseen

_CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}
_SYMBOLS = {"F0B3": "≥", "F0A3": "≤", "F0B1": "±", "F0B4": "×", "F02D": "-"}
_DELETIONS = ("del", "moveFrom")
_NOTES = {"footnoteReference": "footnote", "endnoteReference": "endnote"}
_WRAPPERS = ("sdt", "sdtContent", "customXml", "ins", "moveTo")
_ON = ("1", "true", "on")
_BODY_TEXT = 9  # the outline level of what is no heading
_WIDEST_SPAN = 63
_LARGE_PICTURE = 9 * 914_400**2  # square inches, in Word's units


def write_docx(draft: Draft, data: bytes) -> None:
    package = Package(data)
    main = package.part(package.main)
    body = _Body(package, Flow(draft))
    body.write_margins("header")
    for content in main.iterfind("body"):
        body.write(content)
    body.write_margins("footer")
    body.flow.flush()
    if next(main.iter("ins", "moveTo", *_DELETIONS), None) is not None:
        draft.notice("It has tracked changes, and was read as if they were all accepted.")
    if next(main.iter("commentReference"), None) is not None:
        draft.notice("Its comments were not read.")
    draft.attachments += _enclosures(package, main)


def attachments_of_docx(data: bytes) -> list[Attachment]:
    package = Package(data)
    return _enclosures(package, package.part(package.main))


def _enclosures(package: Package, main: Element) -> list[Attachment]:
    """A pasted picture or workbook may hold a price list, so it is read as a file of its own."""
    links = [one.get("id") for one in main.iter("altChunk", "OLEObject")]
    for drawing in main.iter("drawing"):
        sizes = [whole(one.get("cx")) * whole(one.get("cy")) for one in drawing.iter("extent")]
        if max(sizes, default=0) >= _LARGE_PICTURE:
            links += [picture.get("embed") for picture in drawing.iter("blip")]
    names = sorted({package.targets.get(link, "") for link in links} & set(package.names))
    hold_to(MOST_ATTACHMENTS, len(names), "pictures and embedded files")
    return [Attachment.named(name, "enclosure", package.read(name)) for name in names]


def _children(element: Element, *tags: str) -> Iterator[Element]:
    for child in element:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from _children(child, *tags)


def _runs(element: Element, deleted: bool = False) -> Iterator[tuple[Element, bool]]:
    for child in element:
        if child.tag == "r":
            yield child, deleted
        elif child.find("sdtPr/showingPlcHdr") is None:
            yield from _runs(child, deleted or child.tag in _DELETIONS)


class _Body:
    def __init__(self, package: Package, flow: Flow) -> None:
        self.flow = flow
        self._package = package
        self._numbering = Numbering(package)
        self._notes = {
            (kind, note.get("id")): note
            for kind in _NOTES.values()
            for note in package.part(f"word/{kind}s.xml")
        }
        self._notes_cited = 0
        self._waiting: list[tuple[str, Element]] = []  # notes and text boxes, with their marks

    def write_margins(self, kind: str) -> None:
        """Each header or footer once, since it may name the supplier or state a term."""
        seen = set()
        for name in self._package.names:
            if re.fullmatch(rf"word/{kind}\d*\.xml", name):
                part = self._package.part(name)
                text = "".join(one.text or "" for one in part.iter("t"))
                if text not in seen and not re.fullmatch(r"(?i)(?:page|of|[\d /-]){0,30}", text):
                    self.write(part)
                seen.add(text)

    def write(self, container: Element, mark: str = "") -> None:
        inline = Inline([mark] if mark else [])
        for block in _children(container, "p", "tbl"):
            if block.tag == "tbl":
                self.flow.paragraph(inline)
                self._write_table(block)
            else:
                self._gather(block, inline)
                if _runs_on(block):
                    continue
                self.flow.paragraph(inline, level=self._level(block))
            inline = Inline()
            waiting, self._waiting = self._waiting, []
            for own_mark, aside in waiting:
                self.write(aside, own_mark)
        if inline.pieces or inline.struck:
            self.flow.paragraph(inline)

    def _level(self, paragraph: Element) -> int | None:
        """Contracts often set whole clauses in a heading style, for its numbering."""
        style = value_of(paragraph, "pPr/pStyle")
        level = whole(self._package.setting(paragraph, "pPr/outlineLvl", style), _BODY_TEXT)
        text = "".join(one.text or "" for one in paragraph.iter("t")).strip()
        is_clause = len(text.split()) > 16 or (text.endswith((".", ";")) and len(text.split()) > 4)
        return None if level >= _BODY_TEXT or is_clause else level + 1

    def _gather(self, paragraph: Element, inline: Inline) -> None:
        if not _runs_on(paragraph) and (label := self._numbering.next_label(paragraph)):
            inline.pieces.insert(0, f"{label} ")
        outer = value_of(paragraph, "pPr/pStyle")
        for run, deleted in _runs(paragraph):
            styles = value_of(run, "rPr/rStyle"), outer
            bold, hidden, *strikes = (
                self._package.setting(run, f"rPr/{switch}", *styles) in _ON
                for switch in ("b", "vanish", "strike", "dstrike")
            )
            hidden = hidden or is_unseen(self._package, run, *styles)
            struck = deleted or any(strikes)
            text = "".join(self._characters(child, struck or hidden) for child in run)
            if self._package.setting(run, "rPr/vertAlign", *styles) == "superscript":
                text = raised(text)
            if not hidden:
                inline.add(text, bold=bold, struck=struck)
            elif text.strip():
                self.flow.draft.notice("Its hidden text was not read.")

    def _characters(self, child: Element, unread: bool) -> str:
        if child.tag in ("t", "delText"):
            return child.text or ""
        if child.tag == "sym":
            return _SYMBOLS.get(child.get("char", "").upper(), " ")
        if unread:
            return _CHARACTERS.get(child.tag, "")
        if (
            note := self._notes.pop((_NOTES.get(child.tag, ""), child.get("id")), None)
        ) is not None:
            self._notes_cited += 1
            mark = raised(str(self._notes_cited))
            self._waiting.append((mark, note))
            return mark
        self._waiting += [("", box) for box in child.iter("txbxContent")]
        return _CHARACTERS.get(child.tag, "")

    def _write_table(self, table: Element) -> None:
        rows = [row for row in _children(table, "tr") if row.find("trPr/del") is None]
        cells = [list(_children(row, "tc")) for row in rows]
        if table.find(".//tbl") is not None or max(map(len, cells), default=0) < 2:
            for cell in (cell for row in cells for cell in row):
                self.write(cell)
            return
        deleted = [row for row in _children(table, "tr") if row.find("trPr/del") is not None]
        struck = [one.text or "" for row in deleted for one in row.iter("delText")]
        texts: list[list[str]] = []
        merges: dict[tuple[int, int], Merge] = {}
        tops: dict[int, int] = {}
        for index, (row, own) in enumerate(zip(rows, cells, strict=True)):
            line = [""] * min(whole(value_of(row, "trPr/gridBefore")), _WIDEST_SPAN)
            for cell in own:
                left = len(line)
                span = min(max(1, whole(value_of(cell, "tcPr/gridSpan"))), _WIDEST_SPAN)
                if value_of(cell, "tcPr/vMerge") not in ("1", "continue") or left not in tops:
                    tops[left] = index
                merges[tops[left], left] = Merge(tops[left], left, index, left + span - 1)
                line += [self._cell_text(cell, struck), *[""] * (span - 1)]
            texts.append(line)
        self.flow.table(texts, [one for one in merges.values() if one[:2] != one[2:]])
        self.flow.struck_out(struck)

    def _cell_text(self, cell: Element, struck: list[str]) -> str:
        lines = []
        for paragraph in _children(cell, "p"):
            self._gather(paragraph, inline := Inline())
            lines.append(inline.text.strip())
            struck += inline.struck
        return "\n".join(filter(None, lines))


def _runs_on(paragraph: Element) -> bool:
    """Its paragraph mark is deleted, so what is left of it joins the next."""
    return any(paragraph.find(f"pPr/rPr/{tag}") is not None for tag in _DELETIONS)

"""HTML, as a file or as an email's body. Nothing in it is fetched, and nothing is run."""

import re
from contextlib import suppress
from dataclasses import dataclass, field, replace

from lxml import etree

from contracts.domain.errors import BadInputError
from contracts.ingest.characters import raised, vocabulary
from contracts.ingest.counters import numeral
from contracts.ingest.decoding import decode
from contracts.ingest.draft import Draft
from contracts.ingest.flow import Flow, Inline
from contracts.ingest.grids import Merge
from contracts.ingest.limits import MOST_CELLS, hold_to
from contracts.ingest.plain import write_plain
from contracts.ingest.replies import opens_earlier_message, says_who_wrote
from contracts.ingest.styles import Ink, Styles

Element = etree._Element

_UNREAD = vocabulary("title script style template noscript svg select object iframe")
_BLOCKS = vocabulary(
    "address article aside blockquote body caption center dd details div dl dt fieldset "
    "figcaption figure footer form h1 h2 h3 h4 h5 h6 header hr li main nav ol p pre section "
    "summary table td th tr ul"
)
_CHARSET = re.compile(rb"<meta[^>]{0,200}charset=[\"']?([\w-]{1,40})", re.I)
_BOLD = re.compile(r"font-weight: ?(?:bold|[6-9]00)")
_SPACE = re.compile(r"[ \t\r\n\f]+")
_WIDEST_SPAN = 100
_HIDDEN = "Text that the page hides was not read."


@dataclass(frozen=True, slots=True)
class _Look:
    bold: bool = False
    struck: bool = False
    raised: bool = False
    quoted: bool = False
    level: int | None = None
    ink: Ink = field(default_factory=Ink)


def decode_html(data: bytes) -> str:
    """The declared code page counts only if the bytes are not Unicode, as a re-saved file's are."""
    decoded = decode(data)
    declared = _CHARSET.search(data[:4096])
    if decoded.guessed and declared and declared[1].lower() != b"iso-8859-1":
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    return decoded.text


def write_html(draft: Draft, text: str, *, is_mail: bool = False) -> None:
    parser = etree.HTMLParser(
        encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True, huge_tree=True
    )
    # The parser would drop whatever follows a closing tag of the page.
    source = re.sub(r"(?i)</(?:html|body) ?>", "", text).encode(errors="replace")
    root = etree.fromstring(source, parser) if source.strip() else None
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise BadInputError("its HTML is nested too deeply, or is damaged")
    if root is not None:
        page = _Page(Flow(draft), Styles(root), is_mail)
        page.walk(root)
        page.end_block(_Look())
        page.flow.flush()


class _Walker:
    """Gathers the text that a browser would show. As it stands, it keeps it all in one piece."""

    def __init__(self, flow: Flow, styles: Styles, is_mail: bool) -> None:
        self._styles = styles
        self.flow = flow
        self.inline = Inline()
        self._is_mail = is_mail
        self._counts: list[int] = []
        self._label = ""

    def walk(self, root: Element) -> None:
        looks = [_Look(ink=self._styles.ink_around(root))]
        events = etree.iterwalk(root, events=("start", "end"))
        for event, element in events:
            if element.tag in _BLOCKS:
                self.end_block(looks[-1])
            if event == "end":
                looks.pop()
                if element.tag == "ol":
                    self._counts.pop()
                self._add(element.tail if element is not root else None, looks[-1])
                continue
            looks.append(self._look(element, looks[-1]))
            self._count(element)
            if self._is_unseen(element) or self.takes_whole(element, looks[-1]):
                events.skip_subtree()
            elif element.tag == "br":
                self.inline.add("\n")
            else:
                self._add(element.text, looks[-1])

    def end_block(self, look: _Look) -> None:
        if self.inline.pieces and not self.inline.pieces[-1].endswith("\n"):
            self.inline.add("\n")

    def takes_whole(self, element: Element, look: _Look) -> bool:
        return False

    def tidied(self) -> str:
        lines = (re.sub(" +", " ", line).strip(" ") for line in self.inline.text.split("\n"))
        return "\n".join(lines).strip()

    def _add(self, text: str | None, look: _Look) -> None:
        text = _SPACE.sub(" ", text or "")
        if text.strip() and look.ink.is_unseen:
            self.flow.draft.notice(_HIDDEN)
            return
        if text.strip() and self._label:
            text, self._label = f"{self._label} {text}", ""
        if text.strip(" ") or (text and self.inline.pieces):
            self.inline.add(
                raised(text) if look.raised else text, bold=look.bold, struck=look.struck
            )

    def _count(self, element: Element) -> None:
        holder = element.getparent()
        if element.tag == "ol":
            self._counts.append(_number(element, "start", 1) - 1)
        elif element.tag == "li" and holder is not None and holder.tag == "ol" and self._counts:
            self._counts[-1] = _number(element, "value", self._counts[-1] + 1)
            kind = holder.get("type", "")
            depth = min(len(self._counts), 3)
            label = numeral(self._counts[-1], kind if kind in list("aAiI1") else " 1ai"[depth])
            self._label = f"{label}." if depth == 1 else f"({label})"
        elif element.tag == "li":
            self._label = "•"

    def _is_unseen(self, element: Element) -> bool:
        if element.tag in _UNREAD:
            return True
        hidden = self._styles.hides(element)
        if hidden and any(text.strip() for text in element.itertext()):
            self.flow.draft.notice(_HIDDEN)
        return hidden

    def _look(self, element: Element, outer: _Look) -> _Look:
        tag, style = element.tag, element.get("style", "").lower()
        is_quotation = tag == "blockquote" or "gmail_quote" in element.get("class", "")
        return _Look(
            bold=outer.bold or tag in ("b", "strong") or bool(_BOLD.search(style)),
            struck=outer.struck or tag in ("s", "strike", "del") or "line-through" in style,
            raised=outer.raised or tag == "sup",
            quoted=outer.quoted or (self._is_mail and is_quotation),
            level=int(tag[1]) if re.fullmatch("h[1-6]", tag) else outer.level,
            ink=self._styles.ink(element, outer.ink),
        )


class _Page(_Walker):
    """Writes each block as it ends."""

    _below_header = False

    def end_block(self, look: _Look) -> None:
        text = self.tidied()
        inline, self.inline = replace(self.inline, pieces=[text]), Inline()
        lines = [line.strip() for line in text.split("\n")]
        for index, line in enumerate(lines if self._is_mail and not self._below_header else ()):
            if opens_earlier_message(line, lines[index + 1 : index + 4]):
                self.flow.paragraph(Inline(["\n".join(lines[:index])], has_light_type=True))
                inline.pieces, self._below_header = ["\n".join(lines[index:])], True
                break
        attributes = self._is_mail and says_who_wrote(text, [])
        if text or inline.struck:
            quoted = look.quoted or self._below_header or attributes
            self.flow.paragraph(inline, level=look.level, quoted=quoted)

    def takes_whole(self, element: Element, look: _Look) -> bool:
        quoted = look.quoted or self._below_header
        if element.tag == "pre" and not any(map(self._is_out_of_sight, element.iter())):
            self.flow.flush()
            for line_break in element.iter("br"):
                line_break.text = "\n"
            text = "".join(map(str, element.itertext()))
            write_plain(self.flow.draft, text + "\n\n", quoted=quoted)
            return True
        if element.tag != "table" or element.find(".//table") is not None:
            return False
        shown = (row for row in element.iter("tr") if not self._is_hidden_row(row))
        rows = [list(row.iter("td", "th")) for row in shown]
        if max(map(len, rows), default=0) < 2:
            return False
        for caption in element.iter("caption"):
            self.flow.paragraph(Inline([self._text_of(caption, [])]))
        struck: list[str] = []
        self.flow.table(*self._grid(rows, struck), quoted=quoted)
        self.flow.struck_out(struck)
        return True

    def _is_out_of_sight(self, element: Element) -> bool:
        ink = self._styles.ink(element, self._styles.ink_around(element))
        return ink.is_unseen or self._styles.hides(element)

    def _is_hidden_row(self, row: Element) -> bool:
        return any(map(self._is_unseen, (row, *row.iterancestors("tbody", "thead", "tfoot"))))

    def _text_of(self, element: Element, struck: list[str]) -> str:
        walker = _Walker(self.flow, self._styles, self._is_mail)
        walker.walk(element)
        struck += walker.inline.struck
        return walker.tidied()

    def _grid(
        self, rows: list[list[Element]], struck: list[str]
    ) -> tuple[list[list[str]], list[Merge]]:
        texts: dict[tuple[int, int], str] = {}
        merges = []
        for top, row in enumerate(rows):
            left = 0
            for cell in row:
                while (top, left) in texts:
                    left += 1
                bottom = min(top + max(1, _number(cell, "rowspan", 1)), len(rows)) - 1
                right = left + min(max(1, _number(cell, "colspan", 1)), _WIDEST_SPAN) - 1
                for down in range(top, bottom + 1):
                    texts.update(((down, across), "") for across in range(left, right + 1))
                hold_to(MOST_CELLS, len(texts), "cells or more in one table")
                texts[top, left] = self._text_of(cell, struck)
                merges += [Merge(top, left, bottom, right)] if (bottom, right) > (top, left) else []
        width = 1 + max(column for _, column in texts)
        hold_to(MOST_CELLS, width * len(rows), "cells in one table")
        return [[texts.get((r, c), "") for c in range(width)] for r in range(len(rows))], merges


def _number(element: Element, attribute: str, default: int) -> int:
    text = element.get(attribute, "").strip()
    return int(text) if text.isdecimal() and len(text) < 7 else default

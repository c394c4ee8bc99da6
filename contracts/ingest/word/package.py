"""The parts of a DOCX file, and the styles that its paragraphs and runs inherit."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property

from lxml import etree

from contracts.domain.errors import BadInputError

Element = etree._Element

_LONGEST_INHERITANCE = 20
_BACKDROP = re.compile(
    rb'behindDoc="(?:1|true)"|z-index:-|:background\b[^>]{0,200}color="(?!FFFFFF)'
)


class Package:
    """Tags and attributes lose their namespaces, so the strict and the usual dialect read alike."""

    def __init__(self, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        self.names = sorted(self._archive.namelist())
        self.main = next(name for name in self.names if name.startswith("word/document"))
        self._styles = {
            style.get("styleId"): style for style in self.part("word/styles.xml").iter("style")
        }
        links = self.part(f"word/_rels/{posixpath.basename(self.main)}.rels")
        self.targets = {
            link.get("Id"): posixpath.normpath(posixpath.join("/word", link.get("Target", "")))[1:]
            for link in links
            if link.get("TargetMode") != "External"
        }

    @cached_property
    def has_backdrop(self) -> bool:
        """A page colour, or a picture or shape that lies behind the text."""
        parts = (name for name in self.names if re.match(r"word/(?:document|header|footer)", name))
        return any(_BACKDROP.search(self.read(name)) for name in parts)

    def read(self, name: str) -> bytes:
        return self._archive.read(name)

    def part(self, name: str) -> Element:
        if name not in self.names:
            return etree.Element("missing")
        parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True)
        try:
            root = etree.fromstring(self.read(name), parser)
        except (etree.XMLSyntaxError, zipfile.BadZipFile) as error:
            raise BadInputError("the Word document is damaged") from error
        for element in root.iter(etree.Element):
            element.tag = element.tag.rpartition("}")[2]
            for key, value in element.items():
                element.set(str(key).rpartition("}")[2], value)
        etree.strip_elements(root, "Fallback", "pPrChange", "rPrChange", with_tail=False)
        return root

    def lineage(self, style_id: str | None) -> Iterator[Element]:
        for _ in range(_LONGEST_INHERITANCE):
            if (style := self._styles.get(style_id)) is None:
                return
            yield style
            style_id = value_of(style, "basedOn")

    def setting(self, element: Element, path: str, *style_ids: str | None) -> str | None:
        """The element's own value, or else that of the nearest style to have one."""
        styles = (style for style_id in style_ids for style in self.lineage(style_id))
        values = (value_of(holder, path) for holder in (element, *styles))
        return next((value for value in values if value is not None), None)


def value_of(element: Element, path: str) -> str | None:
    """A switch that is present with no value is on."""
    found = element.find(path)
    return None if found is None else found.get("val", "1")


def whole(text: str | None, default: int = 0) -> int:
    return int(text) if text and text.isdecimal() and len(text) < 10 else default

"""Looks printed names up in master data."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from contracts.domain.catalog import Catalog
from contracts.domain.text import Span
from contracts.extraction.units import singular

_WORD = re.compile(r"[^\W_]+")
_NAME_PARTS = re.compile(r"[()<>\[\]\"“”;|]|,| - | – ")
_MAIL_DOMAIN = re.compile(r"@([\w.-]+)")
_LONGEST_NAME = 8  # words
_NEAR = 0.8
_MOST_OPTIONS = 5


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


_LEGAL_FORMS = _set(
    """the and inc incorporated corp corporation co company ltd limited llc llp lp plc gmbh ag kg
    sa sas sarl srl spa bv nv oy ab as aps ou sia uab pty pte kk de cv rl sp zoo"""
)
_DESKS = _set("sales team orders order desk customer service support accounts billing info dept")
_PART_LABELS = _set("part parts no number numbers nr pn item items sku skus model product products")
_GROUP_LABELS = _set(
    "the all any each every of in family families series line range group category"
)
_EVERYTHING = _set(
    """goods material materials component components unit units other deliverables supplies
    merchandise equipment such these this buyer s supplier covered contract"""
)
_PLACE_LABELS = _set(
    """the all any our buyer buyers s in site sites plant plants facility facilities factory
    location locations warehouse warehouses region regions only"""
)


class Match(NamedTuple):
    """The codes that printed words stand for. If it is not sure, they are only options."""

    codes: tuple[str, ...] = ()
    sure: bool = False
    narrowness: int = 2


class Mention(NamedTuple):
    span: Span
    key: str


EVERYTHING = Match((), sure=True, narrowness=0)


@lru_cache(maxsize=65536)
def words_of(text: str) -> tuple[str, ...]:
    plain = unicodedata.normalize("NFKD", text.casefold())
    return tuple(_WORD.findall("".join(c for c in plain if not unicodedata.combining(c))))


def squashed(text: str) -> str:
    """A name without its case, accents, spaces and punctuation. Leading zeros stay."""
    return "".join(words_of(text))


def company_words(name: str) -> tuple[str, ...]:
    undotted = re.sub(r"\b(\w)\.", r"\1", name)
    return tuple(word for word in words_of(undotted) if word not in _LEGAL_FORMS)


def mentions(text: str, known: Container[str]) -> Iterator[Mention]:
    """The longest known names that stand in the text as whole words, from left to right."""
    found = list(_WORD.finditer(text))
    keys = [squashed(word[0]) for word in found]
    first = 0
    while first < len(found):
        step = 1
        for stop in range(min(len(found), first + _LONGEST_NAME), first, -1):
            name = "".join(keys[first:stop])
            key = singular(name) if name[-1:] == "s" and name not in known else name
            if key not in known:
                continue
            span = Span(found[first].start(), found[stop - 1].end())
            if _stands_alone(text, span):
                yield Mention(span, key)
                step = stop - first
                break
        first += step


def _stands_alone(text: str, span: Span) -> bool:
    """MCU-17 is not mentioned by MCU-17-B, nor 1200 by 1,200.50."""
    before, after = text[max(0, span.start - 2) : span.start], text[span.end : span.end + 2]
    glued = re.fullmatch(r"\w-|\d[.,]", before) or re.fullmatch(r"-\w|[.,]\d", after)
    return not glued and not re.search(r"\d[.,]\d{3}\b", text[span.start : span.end])


def _index(pairs: Iterable[tuple[str, str]]) -> dict[str, tuple[str, ...]]:
    found: dict[str, set[str]] = defaultdict(set)
    for name, code in pairs:
        if key := squashed(name):
            found[key].add(code)
    return {key: tuple(sorted(codes)) for key, codes in found.items()}


def _only(codes: Iterable[str]) -> Match:
    options = tuple(sorted(set(codes)))
    return Match(options, sure=len(options) == 1)


def _resemble(printed: str, name: str) -> bool:
    if min(len(printed), len(name)) >= len("MCU") and (printed in name or name in printed):
        return True
    return SequenceMatcher(None, printed, name).ratio() >= _NEAR


class Directory:
    def __init__(self, catalog: Catalog) -> None:
        self.suppliers = {row.supplier: row for row in catalog.suppliers}
        self.items = {row.item: row for row in catalog.items}
        self.sites = {row.site: row for row in catalog.sites}
        self.sold_by: dict[str, set[str]] = defaultdict(set)
        numbers: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for source in catalog.sources:
            self.sold_by[source.supplier].add(source.item)
            numbers[source.supplier].append((source.supplier_part, source.item))
        self._supplier_parts = {supplier: _index(pairs) for supplier, pairs in numbers.items()}
        self._supplier_codes = _index((code, code) for code in self.suppliers)
        self._companies = [
            (words, row.supplier)
            for row in catalog.suppliers
            for name in (row.name, *row.aliases)
            if (words := company_words(name))
        ]
        self._company_keys = _index(("".join(words), code) for words, code in self._companies)
        self._item_codes = _index((code, code) for code in self.items)
        self._item_names = _index(
            (name, row.item) for row in catalog.items for name in (row.name, *row.aliases)
        )
        self._families = _index(
            (name, row.item)
            for row in catalog.items
            for name in (row.family, singular(row.family.casefold()))
        )
        self._site_names = _index(
            (name, row.site) for row in catalog.sites for name in (row.site, row.name)
        )
        self._regions = _index((row.region, row.site) for row in catalog.sites)
        self.place_keys = self._site_names.keys() | self._regions.keys()
        names = {*self._item_codes, *self._item_names, *self._families}
        self._our_keys = names - _EVERYTHING - _PART_LABELS
        self._part_keys: dict[str, set[str]] = {}
        self._known_suppliers: dict[str, Match] = {}

    def supplier_name(self, code: str) -> str:
        row = self.suppliers.get(code)
        return row.name if row and row.name else code

    def label(self, table: str, code: str) -> str:
        rows = self.items if table == "item" else self.sites if table == "site" else self.suppliers
        name = rows[code].name
        return f"{name} ({code})" if name else code

    def supplier(self, printed: str) -> Match:
        if printed not in self._known_suppliers:
            self._known_suppliers[printed] = self._find_supplier(printed)
        return self._known_suppliers[printed]

    def _find_supplier(self, printed: str) -> Match:
        if printed.strip() in self.suppliers:
            return _only([printed.strip()])
        pieces = [printed, *_NAME_PARTS.split(re.sub(r"\S*@\S*", "", printed))]
        names = [n for p in pieces if (n := tuple(w for w in company_words(p) if w not in _DESKS))]
        coded = {
            c for m in mentions(printed, self._supplier_codes) for c in self._supplier_codes[m.key]
        }
        keys = {"".join(name) for name in (*names, *map(company_words, pieces))}
        named = {code for key in keys for code in self._company_keys.get(key, ())}
        if coded or named:
            return _only(coded & named or coded | named)
        for host in _MAIL_DOMAIN.findall(printed):
            if hosted := self._supplier_at(host):
                return _only(hosted)
        short = {code for words, code in self._companies for n in names if words[: len(n)] == n}
        return _only(short) if short else Match(self._suppliers_like(names))

    def _supplier_at(self, host: str) -> set[str]:
        labels = {squashed(label) for label in host.split(".")[:-1]}
        whole = {code for label in labels for code in self._company_keys.get(label, ())}
        return whole or {code for words, code in self._companies if words[0] in labels}

    def _suppliers_like(self, names: list[tuple[str, ...]]) -> tuple[str, ...]:
        like = {
            code
            for words, code in self._companies
            for name in names
            if words[0] in name or _resemble("".join(name), "".join(words))
        }
        return tuple(sorted(like))

    def suppliers_in(self, text: str) -> set[str]:
        """Suppliers whose whole name or code stands in running text."""
        codes = {key: found for key, found in self._supplier_codes.items() if not key.isdigit()}
        known = codes | self._company_keys
        return {code for mention in mentions(text, known) for code in known[mention.key]}

    def owners_of(self, keys: set[str]) -> set[str]:
        """Suppliers whose own part numbers, unlike any code of ours, are among these."""
        theirs = keys - self._item_codes.keys()
        return {code for code, parts in self._supplier_parts.items() if parts.keys() & theirs}

    def part(self, printed: str, supplier: str) -> Match:
        """An item or a family, by code, supplier part number, name or alias."""
        if found := self.part_by_key(squashed(printed), supplier, printed.strip()):
            return found
        bare = [w for w in words_of(printed) if w not in _PART_LABELS and w not in _GROUP_LABELS]
        if _EVERYTHING.issuperset(bare):
            return EVERYTHING
        for key in ("".join(bare), singular("".join(bare))):
            if found := self.part_by_key(key, supplier):
                return found
        return Match()

    def part_by_key(self, key: str, supplier: str, exact: str = "") -> Match | None:
        sold = self.sold_by.get(supplier, set())
        theirs = self._supplier_parts.get(supplier, {}).get(key, ())
        ours = (exact,) if exact in self.items else self._item_codes.get(key, ())
        if theirs and sold.isdisjoint(ours):
            return Match(theirs, sure=True)  # one part of theirs may be several items of ours
        if codes := (*ours, *theirs):
            return _only(sold.intersection(codes) or codes)
        if key in self._families:
            return Match(self._families[key], sure=True, narrowness=1)
        if codes := self._item_names.get(key, ()):
            mine = sold.intersection(codes)
            return _only(mine) if mine else Match(codes, sure=True)
        return None

    def part_keys(self, supplier: str) -> set[str]:
        """Names to look for in running text."""
        theirs = self._supplier_parts.get(supplier)
        if theirs and supplier not in self._part_keys:
            self._part_keys[supplier] = self._our_keys | theirs.keys()
        return self._part_keys.get(supplier, self._our_keys)

    def parts_like(self, printed: str, items: Iterable[str]) -> tuple[str, ...]:
        key = "".join(word for word in words_of(printed) if word not in _PART_LABELS)
        like = []
        for code in sorted(items):
            row = self.items[code]
            names = filter(None, map(squashed, (code, row.name, *row.aliases)))
            if any(_resemble(key, name) or sorted(key) == sorted(name) for name in names):
                like.append(code)
        return tuple(like)

    def place(self, printed: str) -> Match:
        """A site or a region, by code or name."""
        bare = [word for word in words_of(printed) if word not in _PLACE_LABELS]
        for key in (squashed(printed), "".join(bare)):
            if found := self.place_by_key(key):
                return found
        if not bare:
            return EVERYTHING
        inside = [m for x in mentions(printed, self.place_keys) if (m := self.place_by_key(x.key))]
        if inside:
            narrowest = max(match.narrowness for match in inside)
            codes = {code for m in inside if m.narrowness == narrowest for code in m.codes}
            return Match(tuple(sorted(codes)), all(m.sure for m in inside), narrowest)
        named = [code for code, row in self.sites.items() if set(bare) <= set(words_of(row.name))]
        return _only(named[:_MOST_OPTIONS])

    def place_by_key(self, key: str) -> Match | None:
        if key in self._site_names:
            return _only(self._site_names[key])
        return Match(self._regions[key], sure=True, narrowness=1) if key in self._regions else None

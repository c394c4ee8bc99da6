"""The words of supply contracts, each mapped to the concepts that it can stand for.

Each TOML file beside this one maps a concept to its wordings, separated by commas. In a wording,
`a|b` is either word, `a?` may be absent, and `a*` takes the endings -s, -ed and -ing. Hyphens do
not count, nor does a plural after the first word. The longest wording wins, so "in order to" never
reads as an order.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from itertools import product

from contracts.extraction.tokens import Tokens, text_at, touches

# Concepts that come from the lower layers, not from a wording.
_BUILT_IN = """measure count money percent duration blank date code goods_unit currency enumerator
    exhibit section part site comma"""
_SIBILANTS = ("s", "x", "ch", "sh")


@dataclass(slots=True)
class _Node:
    concepts: frozenset[str] = frozenset()
    following: dict[str, "_Node"] = field(default_factory=dict)


def _inflected(stem: str) -> list[str]:
    if stem.endswith("y") and stem[-2] not in "aeou":
        return [stem, stem[:-1] + "ies", stem[:-1] + "ied", stem + "ing"]
    bare = stem.removesuffix("e")
    plural = stem + ("es" if stem.endswith(_SIBILANTS) else "s")
    doubled = stem + stem[-1]
    return [stem, plural, bare + "ed", bare + "ing", stem + "ing", doubled + "ed", doubled + "ing"]


def _spellings(wording: str) -> Iterator[list[str]]:
    slots = []
    for slot in wording.split():
        optional = len(slot) > 1 and slot.endswith("?")
        choices = slot.removesuffix("?").split("|") if len(slot) > 1 else [slot]
        forms = [
            form
            for word in choices
            for form in (_inflected(word[:-1]) if word.endswith("*") else [word])
        ]
        slots.append([*dict.fromkeys(forms), ""] if optional else [*dict.fromkeys(forms)])
    return ([word for word in spelling if word] for spelling in product(*slots))


@cache
def _listings() -> dict[str, str]:
    listings: dict[str, str] = {}
    for resource in files(__name__).iterdir():
        if resource.name.endswith(".toml"):
            listings |= tomllib.loads(resource.read_text(encoding="utf-8"))
    return listings


@cache
def _root() -> _Node:
    root = _Node()
    for concept, listing in _listings().items():
        for wording in listing.split(","):
            for spelling in filter(None, _spellings(wording)):
                node = root
                for word in spelling:
                    node = node.following.get(word) or node.following.setdefault(word, _Node())
                node.concepts |= {concept}
    return root


@cache
def concepts(names: str) -> frozenset[str]:
    """The concepts named in one string. A name that is not in the vocabulary is an error."""
    wanted = frozenset(names.split())
    if unknown := wanted - _listings().keys() - set(_BUILT_IN.split()):
        raise KeyError(f"no such concept: {', '.join(sorted(unknown))}")
    return wanted


def wording_at(tokens: Tokens, index: int) -> tuple[frozenset[str], int]:
    """The concepts of the longest wording at `index`, and the index after it."""
    node: _Node | None = _root().following.get(tokens[index].text)
    best: tuple[frozenset[str], int] = frozenset(), index + 1
    while node is not None:
        index += 1
        if node.concepts:
            best = node.concepts, index
        if index + 1 < len(tokens) and tokens[index].text == "-" and touches(tokens, index):
            index += 1
        word = text_at(tokens, index)
        node = node.following.get(word) or node.following.get(word.removesuffix("s"))
    return best

"""The number and the caption that open a clause, and what makes a heading."""

import re
from enum import StrEnum
from typing import NamedTuple

from contracts.ingest.characters import vocabulary


class Style(StrEnum):
    TITLE = "title"
    EXHIBIT = "exhibit"
    ARTICLE = "article"
    DECIMAL = "decimal"
    HEADING = "heading"  # with no number
    LEAD_IN = "lead_in"  # "For Part 7:"
    LETTER = "letter"
    ROMAN = "roman"
    DIGIT = "digit"
    BULLET = "bullet"


class Marker(NamedTuple):
    style: Style
    label: str  # "4.2", "b", "Exhibit B"
    printed: str  # "4.2.", "(b)"

    @property
    def end(self) -> int:
        return len(self.printed)


_ROMAN = r"(?=[ivx])x{0,3}(?:ix|iv|v?i{0,3})"
_ORDINAL = r"(?:\d{1,3}(?:\.\d{1,3}){0,4}|[IVXL]{1,6})"
_THEN_A_CAPTION = r"(?=\s{0,20}$|\s{0,20}[-–—:]|\s{1,40}[A-Z\"“(\[])"
_EXHIBIT = re.compile(
    r"(?P<label>(?i:exhibit|schedule|annex|annexure|appendix|attachment)\s{1,3}"
    rf"(?:No\.\s?)?(?:{_ORDINAL}|([A-Z])\2?)(?:[-.]?\d{{1,2}}|[A-Z])?)\b[.:]?"
    rf"(?:{_THEN_A_CAPTION}|(?= to\b))"
)
_FILING_LABEL = re.compile(r"(?i)exhibit\s{1,3}(?:10|99)\.\d")  # as the SEC numbers contracts
_ARTICLE = re.compile(
    rf"(?:ARTICLE|Article|SECTION|Section|CLAUSE|Clause|§)\s{{0,3}}(?P<label>{_ORDINAL})\b[.:]?"
    + _THEN_A_CAPTION
)
_NO_CURRENCY = r"(?!\s{1,40}(?:USD|EUR|GBP|CHF|JPY|CNY|RMB|CAD|AUD|MXN|INR|SEK|PLN|RUB)\b)"
_DOTTED = re.compile(
    rf"(?P<label>[1-9]\d?(?:\.\d{{1,2}}){{1,5}})(?:\.(?=\s|$|[A-Z])|(?=$|[A-Z][a-z])|{_NO_CURRENCY}"
    r"(?=\s{1,40}(?:[A-ZÀ-ÞА-Я\"“‘'\[]|\([a-z]{1,4}\))))"
)
_WHOLE = re.compile(r"(?P<label>[1-9]\d{0,2})\.(?=\s|$|[A-Z][A-Za-z])")
_BARE = re.compile(r"(?P<label>[1-9]\d?)(?=\s{1,40}[A-Z][A-Za-z])")
_ITEM = re.compile(
    rf"(?:\((?P<enclosed>\d{{1,2}}|[A-Za-z]|([a-z])\2|(?i:{_ROMAN}))\)(?=\s|$|[A-Z])"
    rf"|(?P<open>\d{{1,2}}(?=\))|([a-z])\4(?=\))|[A-Za-z]|(?i:{_ROMAN}))[.)](?=\s|$))"
)
_BULLET = re.compile(r"[•◦▪■●○·‣]|[-–*](?=\s{1,9}[^\s*])|o(?=\s{1,20}[A-Z])")
_CAPTION = re.compile(
    r"\s{0,60}(?:[-–—]\s{0,9})?([^\W\d_][^.:;]{1,90}?)\s?(?:[.:](?=\s|$)|\s[-–—]\s)"
)
_FACT = re.compile(r"[^\W\d_][\w /&#.()'’-]{0,40}:(?:\s|$)")
_SMALL_WORDS = vocabulary(
    "a an and as at by etc for from in no not of on or per the to under upon with"
)
_VERBS = vocabulary(
    "agree agrees applies apply are be can cannot cost costs does has have is may means must "
    "shall was were will"
)
_ABBREVIATIONS = vocabulary("no nos inc ltd co corp mr mrs ms dr st art sec min max approx")
_NAMES_A_NUMBER = vocabulary(
    "part parts no item sku model number p/n amendment addendum phase lot plant site"
)
_MEASURES = vocabulary(
    "unit units pcs piece pieces day days week weeks month months year years kg each"
)
_FIGURE = re.compile(r"[$€£]?\d[\d,.]{0,20}(?:[-–]\d[\d,.]{0,20})?(?:[+%Kk]|(?i:pcs|kg))?")
_YEAR = re.compile(r"(?:19|20)\d\d")
_LONGEST_CAPTION = 10
_LONGEST_PLAIN_CAPTION = 4
_LONGEST_HEADING = 16


def read_marker(text: str) -> Marker | None:
    if (found := _EXHIBIT.match(text)) and not _FILING_LABEL.match(text):
        return Marker(Style.EXHIBIT, " ".join(found["label"].split()), found[0])
    if found := _ARTICLE.match(text):
        style = Style.DECIMAL if "." in found["label"] else Style.ARTICLE
        return Marker(style, found["label"], found[0])
    if found := _DOTTED.match(text) or _WHOLE.match(text) or _bare_number(text):
        return Marker(Style.DECIMAL, found["label"], found[0])
    if found := _ITEM.match(text):
        label = found["enclosed"] or found["open"]
        return Marker(_item_style(label), label, found[0])
    if found := _BULLET.match(text):
        return Marker(Style.BULLET, "", found[0])
    return None


def _bare_number(text: str) -> re.Match[str] | None:
    """ "4 Lead Time." is numbered; "4 Weeks." and "30 Business Days." are not."""
    found = _BARE.match(text)
    if not found:
        return None
    rest = text[found.end() : 200]
    caption = read_caption(rest)
    words = (rest[slice(*caption)] if caption else rest).split()
    if any(word.lower().strip(".,:") in _MEASURES for word in words[:2]):
        return None
    is_titled = _is_title_case(words) and len(words) <= _LONGEST_CAPTION
    return found if is_titled and not any(map(str.isdigit, "".join(words))) else None


def _item_style(label: str) -> Style:
    if label.isdigit():
        return Style.DIGIT
    return Style.ROMAN if re.fullmatch(_ROMAN, label.lower()) else Style.LETTER


def read_caption(text: str) -> tuple[int, int] | None:
    """Where the run-in caption stands in the text that follows a clause's number."""
    found = _CAPTION.match(text)
    if not found:
        return None
    words = found[1].split()
    if len(words) > _LONGEST_CAPTION or _has_verb(words) or _states_figure(words):
        return None
    if found[0].endswith(".") and (words[-1].lower() in _ABBREVIATIONS or len(words[-1]) == 1):
        return None
    is_brief = len(words) <= _LONGEST_PLAIN_CAPTION and text[found.end() :].strip()
    return found.span(1) if words[0][0].isupper() and (_is_title_case(words) or is_brief) else None


def is_fact(text: str) -> bool:
    """A label and its value: "Effective Date: May 1"."""
    found = _FACT.match(text)
    if not found or not text[0].isupper():
        return False
    words = found[0].split()
    return len(words) <= _LONGEST_PLAIN_CAPTION + 1 and not _has_verb(words)


def is_heading(text: str, marker: Marker | None, *, bold: bool = False) -> bool:
    """Whether a whole paragraph only names what follows it."""
    rest = text[marker.end if marker else 0 :].strip(" \t\n-–—:")
    words = rest.split(maxsplit=_LONGEST_HEADING)
    is_division = marker is not None and marker.style in (Style.EXHIBIT, Style.ARTICLE)
    if not words:
        return marker is not None and marker.style is not Style.BULLET
    if len(words) > _LONGEST_HEADING or _has_verb(words) or _states_figure(words):
        return False
    if is_division:
        return True
    if (marker and marker.style is Style.BULLET) or re.search(r"[.:;]\s", _unabbreviated(words)):
        return False
    if rest.endswith((",", ";")) or not rest[0].isalpha() or "/s/" in rest:
        return False
    is_numbered = marker is not None and marker.style is Style.DECIMAL
    is_brief = len(words) <= _LONGEST_CAPTION // 2 and rest[0].isupper()
    unpunctuated = not rest.endswith(".")
    if _is_title_case(words) or (words[0].isupper() and _is_title_case(words[1:])):
        return unpunctuated or marker is not None or bold
    return unpunctuated and (bold or (is_brief and (is_numbered or _names_a_part(words))))


def is_lead_in(text: str) -> bool:
    """A few words and a colon, which govern the lines below: "For Part 7:"."""
    return text.endswith(":") and len(text.split(maxsplit=_LONGEST_HEADING)) <= _LONGEST_HEADING


def _unabbreviated(words: list[str]) -> str:
    return " ".join(
        word.rstrip(".") if word.lower().rstrip(".") in _ABBREVIATIONS else word for word in words
    )


def _names_a_part(words: list[str]) -> bool:
    return any(word.lower() in _NAMES_A_NUMBER for word in words[:-1])


def _has_verb(words: list[str]) -> bool:
    return any(word.lower() in _VERBS and word != "May" for word in words)


def _is_title_case(words: list[str]) -> bool:
    return all(not word[0].islower() or word.strip(",.") in _SMALL_WORDS for word in words)


def _states_figure(words: list[str]) -> bool:
    """A quantity or an amount, as against the number of a part, a day or a year."""
    bare = [word.strip("(),.:;").lower() for word in words]
    for before, word, after in zip(["", *bare], bare, [*bare[1:], ""], strict=False):
        if "*" in word:
            return True
        if _FIGURE.fullmatch(word):
            is_name = before in _NAMES_A_NUMBER or _YEAR.fullmatch(word) or _YEAR.fullmatch(after)
            if not is_name or after in _MEASURES:
                return True
    return False

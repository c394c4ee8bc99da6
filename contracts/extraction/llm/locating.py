"""Finds the model's quotes in the text. The model's own word for where they stand is never used."""

import re

from contracts.domain.text import DocumentText, Span

_PLAIN_MARKS = str.maketrans("“”„‘’–—", '"""\'\'--')
_SHORTEST_QUOTE = 3


class Excerpt:
    """A passage as the model is shown it: without the headers and footers that interrupt it."""

    def __init__(self, document: DocumentText, span: Span) -> None:
        self.span = span
        characters = list(document.quote(span))
        for gap in filter(span.overlaps, document.skipped):
            for offset in range(max(gap.start, span.start), min(gap.end, span.end)):
                characters[offset - span.start] = " "
        self._text = "".join(characters)
        self._offsets = [at for at, character in enumerate(self._text) if not character.isspace()]
        self._squeezed = _squeezed(self._text)

    @property
    def text(self) -> str:
        return re.sub(r" {3,}", "  ", self._text)

    def find(self, quote: str) -> Span | None:
        """Spaces, case and the style of quotation marks may differ. Nothing else may."""
        wanted = _squeezed(quote).strip("\"'")
        at = self._squeezed.find(wanted) if len(wanted) >= _SHORTEST_QUOTE else -1
        while at >= 0:
            start, end = self._offsets[at], self._offsets[at + len(wanted) - 1] + 1
            if not (self._splits_word(start) or self._splits_word(end)):
                return Span(self.span.start + start, self.span.start + end)
            at = self._squeezed.find(wanted, at + 1)
        return None

    def _splits_word(self, at: int) -> bool:
        """ "500 units" is not a quote of "1,500 units"."""
        before, after = self._text[max(0, at - 2) : at], self._text[at : at + 2]
        if before[-1:].isalnum() and after[:1].isalnum():
            return True
        return bool(re.search(r"\d[.,]\|\d|\d\|[.,]\d", f"{before}|{after}"))


def _squeezed(text: str) -> str:
    """One character for each that is not a space."""
    return "".join(letter.lower()[0] for letter in "".join(text.split())).translate(_PLAIN_MARKS)

"""What the viewer fetches as pages scroll into sight."""

import re
from collections.abc import Iterable

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils.html import format_html_join

from contracts.access import Ability
from contracts.domain.text import Span
from contracts.ingest import render_page
from contracts.models import Document, DocumentPage, DocumentReading
from contracts.storage import stored_bytes
from contracts.viewing import MOST_MATCHES, highlights, matches, term_highlights, words_on
from contracts.views.guards import requires

_SPAN = re.compile(r"([0-9]{1,9})-([0-9]{1,9})")
_WIDTHS = {str(width): width for width in (800, 1200, 1600, 2400, 3200)}
_LONGEST_SEARCH = 200
_ASCENT, _TYPE_SIZE = 0.8, 0.88  # of a word's box, so that a selection fills it


@requires(Ability.READ)
def sheet(request: HttpRequest, sha256: str, number: int) -> HttpResponse:
    """The layer over one page: its highlights, and its words to select."""
    pages = DocumentPage.objects.select_related("document")
    page = get_object_or_404(pages, document__sha256=sha256, number=number)
    terms, labels = term_highlights(page, request.GET.getlist("field"))
    marked = [
        *(("mark", span) for span in _spans(request.GET.getlist("mark"))),
        *(("picked", span) for span in _spans(request.GET.getlist("picked"))),
        *(("match", match.span) for match in matches([page], _sought(request))),
    ]
    words = format_html_join(
        "",
        '<text data-span="{}-{}" x="{}" y="{}" font-size="{}" textLength="{}" '
        'lengthAdjust="spacingAndGlyphs">{}</text>',
        (
            (*span, x, round(y + _ASCENT * high, 2), round(_TYPE_SIZE * high, 2), wide, text)
            for span, text, (x, y, wide, high) in words_on(page)
        ),
    )
    layers = {"highlights": terms + highlights(page, marked), "labels": labels, "words": words}
    return render(request, "contracts/sheet.html", {"page": page, **layers})


@requires(Ability.READ)
def picture(request: HttpRequest, sha256: str, number: int) -> HttpResponse:
    reading = get_object_or_404(DocumentReading, document__sha256=sha256)
    width = _WIDTHS.get(request.GET.get("width", ""), 1200)
    png = render_page(stored_bytes(reading.rendition), number, width)
    kept = {"Cache-Control": "private, max-age=3600, immutable"}
    return HttpResponse(png, content_type="image/png", headers=kept)


@requires(Ability.READ)
def find(request: HttpRequest, sha256: str) -> JsonResponse:
    document = get_object_or_404(Document, sha256=sha256)
    found = matches(document.pages.defer("words_data").iterator(100), _sought(request))
    places = [{"page": page, "span": f"{span.start}-{span.end}"} for page, span in found]
    return JsonResponse({"matches": places, "more": len(found) == MOST_MATCHES})


def _sought(request: HttpRequest) -> str:
    return request.GET.get("find", "")[:_LONGEST_SEARCH]


def _spans(given: Iterable[str]) -> list[Span]:
    return [Span(int(span[1]), int(span[2])) for span in map(_SPAN.fullmatch, given) if span]

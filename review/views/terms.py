from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from django.contrib import messages
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone

from contracts.access import Ability
from contracts.domain.values import Field
from contracts.viewing import surroundings
from contracts.views.guards import FORM, errors_on, requires
from contracts.views.paging import page_of
from planning.exports import disagreements
from planning.models import TermInForce
from planning.selectors import (
    current_settings,
    items_matching,
    latest_verdict,
    latest_verification,
    naming_master,
    terms_in_force,
)
from review.forms.terms import ChallengeForm, TermFilter
from review.services import challenge_term
from review.services.exports import export_corrections
from review.views.downloads import attachment
from review.views.plans.frame import names_for
from review.views.signed_in import Request

_COLUMNS = (Field.PRICE, Field.MOQ, Field.ORDER_MULTIPLE, Field.LEAD_TIME, Field.CAPACITY)
_PARTS_A_PAGE = 30


@dataclass(frozen=True, slots=True)
class GridRow:
    """The sites at which one part from one supplier has the same terms."""

    supplier: str
    item: str
    sites: list[str]
    cells: list[list[TermInForce]]
    others: list[TermInForce]


@requires(Ability.READ)
def grid(request: Request) -> HttpResponse:
    settings, today = current_settings(), timezone.localdate()
    usual = max(today, settings.start) if settings else today
    filters = TermFilter({"on": usual.isoformat(), **request.GET.dict()})
    chosen = filters.chosen()
    terms = terms_in_force(supplier=chosen.get("supplier", ""))
    if "part" in chosen:
        terms = terms.filter(item__in=items_matching(chosen["part"]))
    pairs = terms.order_by("supplier", "item").values_list("supplier", "item").distinct()
    page = page_of(request, pairs, _PARTS_A_PAGE)
    items = {item for _, item in page}
    shown = [term for term in terms.filter(item__in=items) if (term.supplier, term.item) in page]
    context = {
        "filters": filters,
        "page": page,
        "columns": _COLUMNS,
        "rows": list(_grid_rows(shown, chosen.get("on", usual), chosen.get("site", ""))),
    }
    return render(request, "planning/terms/grid.html", context | names_for(items))


@requires(Ability.READ, FORM)
def detail(request: Request, fingerprint: str) -> HttpResponse:
    term = get_object_or_404(TermInForce, fingerprint=fingerprint)
    form = ChallengeForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            task = challenge_term(term=term, reason=form.cleaned_data["reason"], actor=request.user)
            messages.success(request, "The term is challenged. No plan is released meanwhile.")
            return redirect("task", task.pk)
    cited = [term.standing.origin.evidence, *(old.evidence for old in term.standing.superseded)]
    related = terms_in_force(supplier=term.supplier, item=term.item, field=term.field)
    context = {
        "term": term,
        "standing": term.standing,
        "timeline": sorted(related, key=lambda other: other.standing.dates),
        "form": form,
        "surroundings": surroundings(quote for each in cited for quote in each[:1]),
    }
    return render(request, "planning/terms/detail.html", context | names_for([term.item]))


@requires(Ability.READ)
def erp_disagreements(request: Request) -> HttpResponse:
    verdict = latest_verdict()
    page = page_of(request, disagreements(verdict, naming_master()) if verdict else ())
    names = names_for(found.item for found in page)
    context = {"page": page, "is_checked": verdict is not None, **names}
    return render(request, "planning/terms/erp.html", context)


@requires(Ability.READ)
def erp_corrections(request: Request) -> StreamingHttpResponse:
    return attachment(*export_corrections(actor=request.user))


@requires(Ability.READ)
def open_orders(request: Request) -> HttpResponse:
    verification = latest_verification()
    page = page_of(request, verification.open_order_flags if verification else ())
    names = names_for(flag.order.item for flag in page)
    quoted = surroundings(quote for flag in page for quote in flag.origin.evidence[:1])
    context = {"page": page, "surroundings": quoted, "is_checked": bool(verification), **names}
    return render(request, "planning/terms/open_orders.html", context)


def _grid_rows(terms: Iterable[TermInForce], on: date, site: str) -> Iterator[GridRow]:
    by_line: dict[tuple[str, str, str], list[TermInForce]] = defaultdict(list)
    for term in terms:
        for line in term.standing.lines:
            if site in ("", line.site):
                by_line[line] += [term] if term.holds_on(on) else []
    alike: dict[tuple[str, str, tuple[TermInForce, ...]], list[str]] = defaultdict(list)
    for (supplier, item, at), holding in sorted(by_line.items()):
        alike[supplier, item, tuple(holding)].append(at)
    for (supplier, item, held), sites in alike.items():
        cells = [[term for term in held if term.field == field] for field in _COLUMNS]
        yield GridRow(supplier, item, sites, cells, [t for t in held if t.field not in _COLUMNS])

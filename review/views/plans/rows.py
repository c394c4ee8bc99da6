from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from contracts.access import Ability
from contracts.viewing import surroundings
from contracts.views.guards import POST, requires
from contracts.views.paging import page_of
from planning.models import PlanRow, Sensitivity
from planning.services import request_sensitivity
from review.forms.plans import RowFilter
from review.views.plans.frame import find_plan, names_for, render_plan
from review.views.signed_in import Request

_QUANTITIES = {"table": "planning/plans/tables/quantities.html"}
_TABLES: dict[str, dict[str, Any]] = {
    PlanRow.Section.ORDERS: {"table": "planning/plans/tables/orders.html"},
    PlanRow.Section.PRODUCTION: _QUANTITIES | {"when": "Start on"},
    PlanRow.Section.SHIPMENTS: _QUANTITIES | {"when": "Ship on"},
    PlanRow.Section.EMERGENCY: {**_QUANTITIES, "when": "Buy on", "with_cards": True},
    PlanRow.Section.SUBSTITUTIONS: {**_QUANTITIES, "when": "Used on", "with_cards": True},
    PlanRow.Section.SHORTFALLS: _QUANTITIES | {"when": "Period of", "how_much": "Short by"},
    PlanRow.Section.WINDOWS: {"table": "planning/plans/tables/windows.html"},
}


@requires(Ability.READ)
def section_rows(request: Request, pk: int, section: str) -> HttpResponse:
    if section not in _TABLES:
        raise Http404
    plan, filters = find_plan(pk), RowFilter(request.GET, section=section)
    rows = filters.narrowed(plan.rows.filter(section=section))
    by_part = ("supplier", "item") if section == PlanRow.Section.WINDOWS else ()
    page = page_of(request, rows.order_by(*by_part, "date", "position"))
    return render_plan(
        request,
        plan,
        "rows",
        section=PlanRow.Section(section),
        **_TABLES[section],
        filters=filters,
        page=page,
        rows=page,
        **names_for(row.item for row in page),
    )


@requires(Ability.READ)
def card(request: Request, pk: int, section: str, position: int) -> HttpResponse:
    plan, row = find_plan(pk), _row(pk, section, position)
    assert row.card is not None
    return render_plan(
        request,
        plan,
        "card",
        section=PlanRow.Section(section),
        row=row,
        card=row.card,
        surroundings=surroundings(e for term in row.card.binding for e in term.origin.evidence[:1]),
        weighing=Sensitivity.objects.filter(row=row).select_related("job").first(),
        **names_for([row.item, *(demand.item for demand in row.card.serves)]),
    )


@requires(Ability.DISCUSS, POST)
def weigh(request: Request, pk: int, section: str, position: int) -> HttpResponse:
    request_sensitivity(row=_row(pk, section, position), actor=request.user)
    return redirect("card", pk, section, position)


def _row(pk: int, section: str, position: int) -> PlanRow:
    with_cards = PlanRow.objects.filter(card_data__isnull=False)
    return get_object_or_404(with_cards, plan_id=pk, section=section, position=position)

"""What every page of one plan shows above its own content."""

from collections.abc import Iterable
from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from planning.models import Plan, PlanRow
from planning.selectors import latest_plan, latest_verification, why_stale
from review.selectors.names import names_of
from review.views.signed_in import Request

_ALWAYS_SHOWN = (PlanRow.Section.ORDERS, PlanRow.Section.PRODUCTION, PlanRow.Section.SHIPMENTS)


def find_plan(pk: int) -> Plan:
    return get_object_or_404(Plan.objects.select_related("run"), pk=pk)


def render_plan(request: Request, plan: Plan, tab: str, **context: Any) -> HttpResponse:
    counts = dict(plan.rows.values_list("section").annotate(Count("position")).order_by())
    newest, verification = latest_plan(), latest_verification()
    frame: dict[str, Any] = {
        "plan": plan,
        "tab": tab,
        "currency": plan.settings.currency,
        "sections_of_plan": [
            (section, counts.get(section, 0))
            for section in PlanRow.Section
            if section in counts or section in _ALWAYS_SHOWN
        ],
        "sign_offs": {step.step: step for step in plan.sign_offs.select_related("by")},
        "stale": why_stale(plan, verification),
        "verification": verification,
        "newer": newest if newest and newest.pk > plan.pk else None,
    }
    if plan.run.is_what_if:
        frame["supplier_names"] = names_of("suppliers")
    return render(request, f"planning/plans/{tab}.html", frame | context)


def names_for(items: Iterable[str]) -> dict[str, dict[str, str]]:
    return {
        "item_names": names_of("items", set(items)),
        "supplier_names": names_of("suppliers"),
        "site_names": names_of("sites"),
    }

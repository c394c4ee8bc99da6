from dataclasses import fields
from decimal import Decimal

from django.contrib import messages
from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.shortcuts import redirect
from django.utils import timezone

from contracts.access import Ability
from contracts.views.guards import POST, requires
from contracts.views.paging import page_of
from planning.domain.comparison import order_differences
from planning.domain.plan import Cost
from planning.models import Plan
from planning.selectors import next_orders, orders_of
from review.forms.plans import CompareForm
from review.models import SignOff
from review.selectors import obstacles, why_not_to_order
from review.services import approve_plan, release_plan
from review.services.exports import PLAN_EXPORTS, export_plan
from review.views.downloads import attachment
from review.views.plans.frame import find_plan, names_for, render_plan
from review.views.signed_in import Request

_MOST_ORDERS = 15
_COST_LABELS = {
    "purchase": "Purchases",
    "ordering": "Order costs",
    "setup": "Setups",
    "holding": "Holding stock",
    "emergency": "Emergency buys",
    "backlog": "Late deliveries",
    "adjustments": "Penalties less rebates",
}


@requires(Ability.READ)
def overview(request: Request, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    due = next_orders(plan, timezone.localdate())
    rows = list(due.defer("card_data")[:_MOST_ORDERS])
    done = set(plan.sign_offs.values_list("step", flat=True))
    step = next((step for step in SignOff.Step if step not in done), None)
    parts = [(label, amount) for label, amount in _cost_parts(plan.cost) if amount]
    largest = max((abs(amount) for _, amount in parts), default=1)
    return render_plan(
        request,
        plan,
        "overview",
        rows=rows,
        due_count=due.count(),
        costs=[(label, amount, f"{100 * abs(amount) / largest:.1f}") for label, amount in parts],
        exports=PLAN_EXPORTS,
        not_to_order=why_not_to_order(plan),
        step=step,
        obstacles=obstacles(plan, step) if step else [],
        **names_for(row.item for row in rows),
    )


@requires(Ability.RELEASE, POST)
def approve(request: Request, pk: int) -> HttpResponse:
    approve_plan(plan=find_plan(pk), actor=request.user, note=request.POST.get("note", ""))
    messages.success(request, f"Plan {pk} is approved. Release it to download its orders.")
    return redirect("plan", pk)


@requires(Ability.RELEASE, POST)
def release(request: Request, pk: int) -> HttpResponse:
    release_plan(plan=find_plan(pk), actor=request.user, note=request.POST.get("note", ""))
    messages.success(request, f"Plan {pk} is released.")
    return redirect("plan", pk)


@requires(Ability.READ)
def download(request: Request, pk: int, name: str) -> StreamingHttpResponse:
    if name not in PLAN_EXPORTS:
        raise Http404
    return attachment(*export_plan(plan=find_plan(pk), name=name, actor=request.user))


@requires(Ability.READ)
def compare(request: Request, pk: int) -> HttpResponse:
    plan = find_plan(pk)
    form = CompareForm(request.GET or None, plan=plan)
    other: Plan | None = form.other()
    if other is None:
        return render_plan(request, plan, "compare", form=form)
    page = page_of(request, order_differences(orders_of(other), orders_of(plan)))
    totals = ("Total", other.cost.total), ("Total", plan.cost.total)
    pairs = [*zip(_cost_parts(other.cost), _cost_parts(plan.cost), strict=True), totals]
    return render_plan(
        request,
        plan,
        "compare",
        form=form,
        other=other,
        costs=[(label, old, new, new - old) for (label, old), (_, new) in pairs if old or new],
        page=page,
        **names_for(difference.order.item for difference in page),
    )


def _cost_parts(cost: Cost) -> list[tuple[str, Decimal]]:
    names = (part.name for part in fields(cost))
    return [(_COST_LABELS.get(name, name.capitalize()), getattr(cost, name)) for name in names]

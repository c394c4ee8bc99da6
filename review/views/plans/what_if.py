import uuid
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from contracts.access import Ability
from contracts.domain.values import Field
from contracts.domain.wording import FIELD_NAMES
from contracts.forms.values import value_form
from contracts.views.guards import FORM, errors_on, requires
from planning.domain.what_if import WhatIf
from planning.models import Plan
from review.forms.plans import DemandChangeForm, TermChangeForm
from review.services import start_what_if
from review.views.plans.frame import find_plan, render_plan
from review.views.signed_in import Request

_TERMS = (
    Field.MOQ,
    Field.ORDER_MULTIPLE,
    Field.LEAD_TIME,
    Field.PRICE,
    Field.CAPACITY,
    Field.ORDER_INTERVAL,
    Field.COMMITMENT,
)


@requires(Ability.RUN, FORM)
def what_if(request: Request, pk: int) -> HttpResponse:
    plan, change = find_plan(pk), request.GET.get("change")
    if change in _TERMS:
        return _change_term(request, plan, Field(change))
    form = DemandChangeForm(request.POST or None, initial=_initial(request))
    if form.is_valid():
        with errors_on(form):
            return _start(request, plan, WhatIf(demand=(form.change(),)))
    return _page(request, plan, change="demand", form=form)


def _change_term(request: Request, plan: Plan, field: Field) -> HttpResponse:
    form = TermChangeForm(request.POST or None, initial=_initial(request))
    value = value_form(field, request.POST or None, currency=plan.settings.currency)
    if form.is_valid() & value.is_valid():
        with errors_on(form, value):
            return _start(request, plan, WhatIf(terms=(form.change(field, value.value()),)))
    return _page(request, plan, change=field, form=form, value=value)


def _initial(request: Request) -> dict[str, Any]:
    return {**request.GET.dict(), "request_key": uuid.uuid4()}


def _start(request: Request, plan: Plan, wanted: WhatIf) -> HttpResponse:
    key = request.POST["request_key"]
    run = start_what_if(plan=plan, what_if=wanted, actor=request.user, request_key=key)
    return redirect("run", run.pk)


def _page(request: Request, plan: Plan, **context: Any) -> HttpResponse:
    changes = [(str(name), FIELD_NAMES[name]) for name in ("demand", *_TERMS)]
    return render_plan(request, plan, "what_if", changes=changes, **context)

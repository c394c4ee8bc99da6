from django.http import HttpResponse
from django.shortcuts import render
from django.utils import timezone

from contracts.access import Ability
from contracts.models import Document
from contracts.views.guards import requires
from planning.selectors import missing_data
from review.selectors.documents import SOON, expiring, facts_of, with_facts
from review.selectors.names import names_of, plan_currency
from review.selectors.progress import progress
from review.selectors.queue import QueueFilter, blocked_by_others, for_listing, queue, workload
from review.views.signed_in import Request

_LISTED = 6


@requires(Ability.READ)
def home(request: Request) -> HttpResponse:
    user = request.user
    context = {
        "progress": progress(),
        "missing_data": missing_data(),
        "has_documents": Document.objects.current().exists(),
        "workload": workload(user),
        "for_me": for_listing(queue(QueueFilter(who="for_me"), user))[:_LISTED],
        "blocking": for_listing(blocked_by_others(user))[:_LISTED],
        "expiring": facts_of(with_facts(expiring())[:_LISTED]),
        "more_expiring": max(0, expiring().count() - _LISTED),
        "days_ahead": SOON.days,
        "today": timezone.localdate(),
        "suppliers": names_of("suppliers"),
        "currency": plan_currency(),
    }
    return render(request, "review/home.html", context)

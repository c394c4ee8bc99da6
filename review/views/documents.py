"""Documents: the list, one in the viewer, and what people correct or add."""

from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django_htmx.http import HttpResponseClientRefresh

from contracts.access import Ability, require
from contracts.domain.text import Span
from contracts.domain.values import Field
from contracts.models import Document
from contracts.viewing import surroundings, viewer_of
from contracts.views.guards import FORM, errors_on, requires
from contracts.views.paging import page_of
from review.forms.documents import CorrectionForm, DocumentFilterForm, SearchForm
from review.forms.queue import ReasonForm
from review.forms.stated_terms import Subject, TermForm, cited
from review.selectors import documents as selectors
from review.selectors.clauses import hits_of, matching_clauses
from review.selectors.documents import DocumentFilter, Facts, facts_of, with_facts
from review.selectors.names import names_of, plan_currency
from review.selectors.queue import QueueFilter, for_listing, queue
from review.services import correct
from review.services.answers import ABILITY_OF
from review.views.signed_in import Request

_HITS_A_PAGE = 25
_MOST_LISTED = 10
_LONGEST_TEXT = 10**9


@requires(Ability.READ)
def documents(request: Request) -> HttpResponse:
    filters = DocumentFilterForm(request.GET)
    is_busy = selectors.is_work_under_way()
    page = page_of(request, selectors.documents(DocumentFilter(**filters.chosen())))
    context = {"filters": filters, "page": page, "rows": facts_of(page), "is_busy": is_busy}
    return render(request, "review/documents/list.html", context | {"suppliers": filters.suppliers})


@requires(Ability.READ)
def search(request: Request) -> HttpResponse:
    form = SearchForm(request.GET)
    wanted = form.chosen()
    context: dict[str, Any] = {"filters": form}
    if words := wanted.get("q"):
        page = page_of(request, matching_clauses(words, wanted.get("supplier", "")), _HITS_A_PAGE)
        context |= {"words": words, "page": page, "hits": hits_of(page, words)}
    return render(request, "review/documents/search.html", context)


@requires(Ability.READ)
def document(request: Request, sha256: str, start: int = 0, end: int = 0) -> HttpResponse:
    facts = _facts(sha256)
    document = facts.document
    if facts.reading is None:
        return render(request, "review/documents/unread.html", {"facts": facts})
    if request.headers.get("HX-Request"):
        return HttpResponseClientRefresh()  # the page that waited for this reading
    counts = dict(document.terms.order_by().values_list("field").annotate(Count("pk")))
    marks = [Span(start, end)] if start < end < _LONGEST_TEXT else []
    context = {
        "facts": facts,
        "viewer": viewer_of(document, marks),
        "fields": [(field, counts[field]) for field in Field if field in counts],
        "page": page_of(request, document.terms.all()),
        "answers": selectors.answers_about(document).order_by("-pk")[:_MOST_LISTED],
        "parent": Document.objects.filter(pk=facts.parent or 0).first(),
        "surroundings": surroundings(quote for _, quote in facts.quotes()),
        "attachments": document.attachments.all(),
        "suppliers": names_of("suppliers", facts.suppliers),
    }
    return render(request, "review/documents/document.html", context)


@requires(Ability.DISCUSS, FORM)
def correct_document(request: Request, sha256: str) -> HttpResponse:
    facts = _correctable(request, sha256)
    form = CorrectionForm(facts, request.POST or None)
    if form.is_valid():
        with errors_on(form):
            correct(ruling=form.ruling(), reason=form.cleaned_data["reason"], actor=request.user)
            messages.success(request, "The correction is recorded. The terms are verified again.")
            return redirect("document", sha256)
    context = {"facts": facts, "form": form, "viewer": viewer_of(facts.document)}
    return render(request, "review/documents/correct.html", context)


@requires(Ability.DISCUSS, FORM)
def add_term(request: Request, sha256: str) -> HttpResponse:
    facts = _correctable(request, sha256)
    quotes = tuple(map(cited, request.GET.getlist("evidence")[:1]))
    supplier = facts.suppliers[0] if len(facts.suppliers) == 1 else ""
    subject = Subject(supplier=supplier, starts=facts.starts, ends=facts.ends, evidence=quotes)
    term, why = TermForm(subject, request.POST or None), ReasonForm(request.POST or None)
    term.fields["evidence"].required, why.fields["reason"].required = True, False
    if term.is_valid() and why.is_valid():
        with errors_on(why, term, term.value_form):
            reason = why.cleaned_data["reason"]
            added = correct(ruling=term.ruling(), reason=reason, actor=request.user)
            messages.success(request, f"Recorded: {added}.")
            return redirect("document", sha256)
    viewer = viewer_of(facts.document, [quote.span for quote in quotes])
    context = {"facts": facts, "term": term, "why": why, "viewer": viewer}
    return render(request, "review/documents/add_term.html", context)


@requires(Ability.READ)
def impact(request: Request, sha256: str) -> HttpResponse:
    facts = _facts(sha256)
    record = facts.document.impacts.order_by("pk").last()
    if record is None:
        raise Http404
    context = {
        "facts": facts,
        "record": record,
        "impact": record.impact,
        "page": page_of(request, record.impact.changes),
        "others": record.documents.exclude(sha256=sha256).values_list("name", flat=True),
        "suppliers": names_of("suppliers"),
    }
    return render(request, "review/documents/impact.html", context)


@requires(Ability.READ)
def supplier(request: Request, code: str) -> HttpResponse:
    names = names_of("suppliers", [code])
    timeline = selectors.timeline(code)
    tasks = for_listing(queue(QueueFilter(supplier=code), request.user))[:_MOST_LISTED]
    if not (names or timeline or tasks):
        raise Http404
    context = {
        "code": code,
        "name": names.get(code, code),
        "timeline": timeline,
        "tasks": tasks,
        "currency": plan_currency(),
    }
    return render(request, "review/documents/supplier.html", context)


def _facts(sha256: str) -> Facts:
    return facts_of([get_object_or_404(with_facts(Document.objects.all()), sha256=sha256)])[0]


def _correctable(request: Request, sha256: str) -> Facts:
    require(request.user, ABILITY_OF.get(request.user.role, Ability.ANSWER))
    facts = _facts(sha256)
    if facts.reading is None:
        raise Http404
    return facts

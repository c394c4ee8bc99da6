"""Users, the gate policy and failed background work."""

from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from contracts.access import Ability
from contracts.models import Job
from contracts.views.guards import FORM, errors_on, requires
from contracts.views.paging import page_of
from review.forms.admin import NewUserForm, PolicyForm, UserForm
from review.models import PolicyRevision, User, UserRole
from review.models.people import ABILITIES
from review.selectors import current_policy
from review.selectors.progress import failed_work
from review.services import change_user, create_user, set_policy
from review.views.signed_in import Request

_MOST_UNDER_WAY = 20


@requires(Ability.ADMINISTER)
def users(request: Request) -> HttpResponse:
    people = User.objects.order_by("-is_active", Lower("name"), "pk")
    abilities = [
        (ability, [ability in ABILITIES[role] for role in UserRole]) for ability in Ability
    ]
    context = {"page": page_of(request, people), "roles": UserRole.labels, "abilities": abilities}
    return render(request, "review/admin/users.html", context)


@requires(Ability.ADMINISTER, FORM)
def add_user(request: Request) -> HttpResponse:
    form = NewUserForm(request.POST or None)
    if form.is_valid():
        with errors_on(form):
            added = create_user(actor=request.user, **form.cleaned_data)
            messages.success(request, f"{added} is added as {added.get_role_display().lower()}.")
            return redirect("users")
    return render(request, "review/admin/user.html", {"form": form})


@requires(Ability.ADMINISTER, FORM)
def edit_user(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk)
    initial = {name: getattr(person, name) for name in UserForm.base_fields}
    form = UserForm(request.POST or None, initial=initial)
    if form.is_valid():
        with errors_on(form):
            change_user(user=person, actor=request.user, **form.cleaned_data)
            messages.success(request, f"The account of {person} is saved.")
            stepped_down = person == request.user and not person.has_perm(Ability.ADMINISTER)
            return redirect("home" if stepped_down else "users")
    return render(request, "review/admin/user.html", {"form": form, "person": person})


@requires(Ability.ADMINISTER, FORM)
def policy(request: Request) -> HttpResponse:
    form = PolicyForm(current_policy(), request.POST or None)
    if form.is_valid():
        set_policy(policy=form.policy(), reason=form.cleaned_data["reason"], actor=request.user)
        messages.success(request, "The gate policy is saved. Every term is verified under it.")
        return redirect("policy")
    last = PolicyRevision.objects.select_related("set_by").order_by("pk").last()
    return render(request, "review/admin/policy.html", {"form": form, "last": last})


@requires(Ability.ADMINISTER)
def work(request: Request) -> HttpResponse:
    unfinished = Job.objects.filter(state__in=Job.UNFINISHED).order_by("pk")
    context = {
        "under_way": list(unfinished[:_MOST_UNDER_WAY]),
        "unfinished": unfinished.count(),
        "page": page_of(request, failed_work()),
    }
    return render(request, "review/admin/work.html", context)

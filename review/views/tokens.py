from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache

from contracts.access import Ability
from contracts.views.guards import FORM, POST, errors_on, requires
from review.forms.audit import TokenForm
from review.models import ApiToken
from review.services import create_token, revoke_token
from review.views.signed_in import Request


@requires(Ability.READ, FORM)
@never_cache
def tokens(request: Request) -> HttpResponse:
    form, secret = TokenForm(request.POST or None), ""
    if form.is_valid():
        with errors_on(form):
            secret = create_token(name=form.cleaned_data["name"], actor=request.user)
            form = TokenForm()
    live = ApiToken.objects.filter(revoked_at=None).select_related("user").order_by("pk")
    shown = live if request.user.has_perm(Ability.ADMINISTER) else live.filter(user=request.user)
    return render(request, "audit/tokens.html", {"form": form, "secret": secret, "tokens": shown})


@requires(Ability.READ, POST)
def revoke(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(ApiToken, pk=pk)
    revoke_token(token=token, actor=request.user)
    messages.success(request, f"The token {token} no longer works.")
    return redirect("api_tokens")

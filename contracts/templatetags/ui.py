"""The design system's filters and tags: `{% load ui %}`."""

import datetime as dt
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any

from django import template
from django.core.paginator import Page
from django.forms import BaseForm, BoundField, CheckboxInput
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from contracts.domain import wording
from contracts.domain.text import Evidence
from contracts.domain.values import Value

register = template.Library()

Amount = Decimal | int | float | None
_NOTHING = "–"
_ROUNDING = Context(prec=60, rounding=ROUND_HALF_UP)


def _rounded(amount: Decimal | int | float, places: int) -> Decimal:
    return _ROUNDING.quantize(Decimal(str(amount)), Decimal(10) ** -places) + 0  # no "-0"


@register.filter
def number(amount: Amount, places: int = 3) -> str:
    return _NOTHING if amount is None else wording.number(_rounded(amount, places))


@register.filter
def money(amount: Amount, currency: str = "") -> str:
    """A total, to the cent."""
    return _NOTHING if amount is None else wording.money(_rounded(amount, 2), currency)


@register.filter
def round_money(amount: Amount, currency: str = "") -> str:
    return _NOTHING if amount is None else f"{currency} {number(amount, 0)}".strip()


@register.filter
def unit_price(amount: Amount, currency: str = "") -> str:
    return _NOTHING if amount is None else wording.money(_rounded(amount, 6), currency)


@register.filter
def day(date: dt.date | None) -> str:
    return wording.day(date) if date else _NOTHING


@register.filter
def moment(at: dt.datetime | None) -> str:
    return f"{day(at)}, {at:%H:%M} UTC" if at else _NOTHING


@register.filter
def field_name(field: str) -> str:
    return wording.FIELD_NAMES.get(field, field.replace("_", " "))


@register.filter
def describe(value: Value | None) -> str:
    return _NOTHING if value is None else wording.describe(value)


@register.filter
def evidence_url(evidence: Evidence) -> str:
    return reverse("evidence", args=[evidence.sha256, evidence.start, evidence.end])


@register.filter
def named(code: str, names: dict[str, str]) -> str:
    return names.get(code) or code


register.filter("counted", wording.counted)
register.filter("listed", wording.listed)


@register.simple_tag
def badge(text: object, tone: str = "plain") -> SafeString:
    """The tones are plain, good, warn, bad and info. Each has a shape as well as a colour."""
    return format_html('<span class="badge {}">{}</span>', tone, text)


@register.inclusion_tag("components/evidence.html", takes_context=True)
def evidence(context: template.Context, evidence: Evidence, citation: str = "") -> dict[str, Any]:
    """It stands among its neighbouring words if the page's `surroundings` has them."""
    before, after = (context.get("surroundings") or {}).get(evidence, ("", ""))
    return {"evidence": evidence, "citation": citation, "before": before, "after": after}


@register.inclusion_tag("components/field.html")
def field(field: BoundField) -> dict[str, Any]:
    return {"field": field, "is_checkbox": isinstance(field.field.widget, CheckboxInput)}


@register.inclusion_tag("components/fields.html")
def fields(form: BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("components/form_errors.html")
def form_errors(form: BaseForm) -> dict[str, Any]:
    return {"form": form}


@register.inclusion_tag("components/pagination.html", takes_context=True)
def pagination(context: template.RequestContext, page: Page[Any]) -> dict[str, Any]:
    return {"page": page, "query": context.request.GET}


@register.simple_block_tag
def page_header(content: str, title: object, subtitle: object = "") -> SafeString:
    """The block holds the page's actions."""
    parts = {"title": title, "subtitle": subtitle, "actions": content}
    return render_to_string("components/page_header.html", parts)


@register.simple_block_tag
def empty_state(content: str, title: str) -> SafeString:
    return format_html('<div class="empty"><p class="title">{}</p>{}</div>', title, content)


@register.simple_tag(takes_context=True)
def live(context: template.RequestContext, is_busy: object) -> str:
    """Attributes that keep a region fresh while work goes on: `<div {% live busy %}>`."""
    if not is_busy:
        return format_html('id="{}"', "live")
    return format_html(
        'id="live" hx-get="{}" hx-trigger="every 1500ms" hx-select="#live" hx-swap="outerHTML" '
        'hx-select-oob="#sections" hx-disinherit="*" hx-sync="this:drop"',
        context.request.get_full_path(),
    )

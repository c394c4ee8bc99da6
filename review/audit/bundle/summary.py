"""The bundle's page for people: one HTML file that needs nothing else."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from html import escape
from typing import Any

from contracts.domain.standing import Standing
from contracts.domain.wording import FIELD_NAMES, describe, money, number
from planning.domain.master import supplier_names
from review.audit.bundle.contents import Contents
from review.rulings import in_words

_STYLE = (
    "body{font:14px/1.45 system-ui,sans-serif;margin:2rem;color:#1c2430}"
    "table{border-collapse:collapse}"
    "th,td{border-bottom:1px solid #ccd;padding:.3rem .7rem;text-align:left;vertical-align:top}"
)


def summary(contents: Contents, events: Sequence[Any]) -> str:
    heading, cost, currency = contents.heading, contents.cost, contents.tables.settings.currency
    title = f"Audit bundle for {'what-if' if heading.what_if else 'plan'} {heading.plan}"
    facts = [
        f"Made on {heading.made_at:%Y-%m-%d %H:%M %Z}.",
        f"Exported by {heading.exported_by} on {heading.exported_at:%Y-%m-%d %H:%M %Z}.",
        *(heading.sign_offs or ["Not approved."]),
        "Check it with: contract2plan verify-audit BUNDLE --public-key KEY",
    ]
    costs = [(part.name.capitalize(), getattr(cost, part.name)) for part in fields(cost)]
    names = supplier_names(contents.tables.suppliers)
    sections = [
        _table(
            "Cost",
            ("Part", "Amount"),
            (
                (name, money(round(sum_, 2), currency))
                for name, sum_ in [*costs, ("Total", cost.total)]
            ),
        ),
        _table(
            "Documents",
            ("Name", "Version", "In this bundle"),
            ((d.name, d.version, d.original_path) for d in contents.documents),
        ),
        _table(
            "Answers and approvals",
            ("When", "Who", "Role", "Answer", "Why"),
            (
                (f"{a.at:%Y-%m-%d %H:%M}", a.by, a.role, in_words(a.ruling, names), a.reason)
                for a in contents.answers
            ),
        ),
        _table(
            "Questions that were still open",
            ("Question", "What the plan assumed"),
            ((question.text, question.assumption) for question in contents.open_questions),
        ),
        _table(
            "Terms",
            ("Supplier", "Part", "Term", "Value", "Source", "Resolved by", "Quote"),
            map(_term_row, contents.terms),
        ),
        _table(
            "Orders",
            ("Order on", "Supplier", "Part", "Site", "Quantity", "Unit price", "Due"),
            (
                (o.order_date, *o.line, number(o.quantity), money(o.unit_price), o.due_date)
                for o in contents.plan.orders
            ),
        ),
        _table(
            "Events",
            ("When", "Who", "Action", "Subject", "Why"),
            ((e["at"][:19], e["actor"], e["action"], e["subject"], e["reason"]) for e in events),
        ),
    ]
    return (
        f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
        f"<style>{_STYLE}</style><h1>{title}</h1>"
        f"<p>{'<br>'.join(map(escape, facts))}</p>{''.join(sections)}</html>"
    )


def _term_row(term: Standing) -> tuple[object, ...]:
    line, origin = term.lines[0], term.origin
    quote = origin.evidence[0].quote if origin.evidence else f"The word of {origin.answered_by}"
    value = (FIELD_NAMES[term.field], describe(term.value))
    return (line.supplier, line.item, *value, origin.citation, origin.resolved_by, quote)


def _table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    body = "".join(_row("td", row) for row in rows)
    table = f"<table>{_row('th', header)}{body}</table>" if body else "<p>None.</p>"
    return f"<h2>{title}</h2>{table}"


def _row(tag: str, cells: Sequence[object]) -> str:
    return f"<tr>{''.join(f'<{tag}>{escape(str(cell))}</{tag}>' for cell in cells)}</tr>\n"

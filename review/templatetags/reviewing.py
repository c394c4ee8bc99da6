from django import template

from contracts.domain.questions import Ruling
from contracts.domain.text import Evidence
from planning.domain.what_if import WhatIf
from review import labels, rulings

register = template.Library()


@register.filter
def question_kind(kind: str) -> str:
    return labels.QUESTION_KINDS[kind]


@register.filter
def document_kind(kind: str) -> str:
    return labels.DOCUMENT_KINDS[kind]


@register.filter
def reviewer(role: str) -> str:
    return labels.REVIEWERS[role]


@register.filter
def cited_by(ruling: Ruling) -> tuple[Evidence, ...]:
    return rulings.evidence_of(ruling)


@register.filter
def is_own_word(ruling: Ruling) -> bool:
    return ruling.kind == "set_term" and not rulings.evidence_of(ruling)


@register.filter
def supposed(what_if: WhatIf | None, suppliers: dict[str, str]) -> list[str]:
    return what_if.sentences(suppliers) if what_if else []


register.filter("in_words", rulings.in_words)

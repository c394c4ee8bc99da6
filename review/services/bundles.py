from collections.abc import Iterator
from typing import IO, Any

from django.conf import settings
from django.utils import timezone

from contracts.access import Ability, require
from contracts.events import Change, announce, register_action
from contracts.models import Document
from contracts.storage import stored_bytes
from planning.models import Plan
from planning.selectors import pinned_case, pinned_outcome
from review.audit.bundle import BundledDocument, Contents, Heading, write_bundle
from review.models import Event, User

BUNDLE_EXPORTED = register_action("export.bundle", "Audit bundle exported")

_PLAN_INPUTS = ("table.", "settings.", "policy.", "answer.", "substitution.", "question.", "terms.")


def export_bundle(*, plan: Plan, target: IO[bytes], actor: User) -> None:
    require(actor, Ability.AUDIT)
    announce(Change(action=BUNDLE_EXPORTED, actor=actor, subject=str(plan), plan=plan.pk))
    case, outcome = pinned_case(plan), pinned_outcome(plan)
    assert outcome.plan is not None
    texts = {reading.document.sha256: reading.document for reading in case.readings}
    stored = dict(Document.objects.filter(sha256__in=texts).values_list("sha256", "original"))
    contents = Contents(
        heading=_heading(plan, actor),
        documents=tuple(
            BundledDocument(t.name, t.sha256, t.version, any(page.scanned for page in t.pages))
            for t in texts.values()
        ),
        tables=case.master,
        terms=outcome.verdict.terms,
        repairs=outcome.verdict.repairs,
        open_questions=outcome.verdict.questions,
        answers=case.answers,
        rules=outcome.verdict.rules,
        alternates=outcome.verdict.alternates,
        plan=outcome.plan,
        cost=plan.cost,
        cards=outcome.explanation.cards,
        checklist=plan.archive.checklist,
    )
    write_bundle(
        target,
        contents,
        files_of=lambda d: (stored_bytes(stored[d.sha256]), texts[d.sha256].text),
        links=_links(plan, frozenset(texts)),
        private_key_pem=settings.SIGNING_KEY_FILE.read_bytes(),
    )


def _heading(plan: Plan, actor: User) -> Heading:
    sign_offs = plan.sign_offs.select_related("by")
    return Heading(
        plan=plan.pk,
        made_at=plan.made_at,
        exported_by=str(actor),
        exported_at=timezone.now(),
        what_if=plan.run.is_what_if,
        sign_offs=tuple(f"{step} on {step.at:%Y-%m-%d %H:%M %Z}." for step in sign_offs),
    )


def _links(plan: Plan, documents: frozenset[str]) -> Iterator[dict[str, Any]]:
    """The whole chain, disclosing only the events that bear on this plan."""
    for event in Event.objects.iterator(500):
        link = {"sequence": event.sequence, "digest": event.digest, "hash": event.hash}
        shaped_it = event.at <= plan.made_at and event.action.startswith(_PLAN_INPUTS)
        if shaped_it or event.plan == plan.pk or not documents.isdisjoint(event.documents):
            link["content"] = event.content
        yield link

from collections import defaultdict

from contracts.domain.codec import fingerprint, to_data
from contracts.domain.standing import Standing
from contracts.domain.wording import FIELD_NAMES, describe
from contracts.events import Change, announce, changing, register_action
from contracts.services import link_documents
from contracts.storage import pack
from planning.basis import data_basis, terms_basis
from planning.domain.master import MasterData
from planning.domain.outcome import Verdict
from planning.models import TermInForce, Verification

TERMS_RESOLVED = register_action("terms.resolved", "Terms verified")


def record_verdict(*, verdict: Verdict, master: MasterData, revision: int) -> bool:
    """Make this the latest verification, unless one of newer input got there first."""
    fields = {
        "revision": revision,
        "data_basis": data_basis(master),
        "terms_basis": terms_basis(verdict),
        "blocked": verdict.blocked,
        "open_order_flags_data": [to_data(flag) for flag in verdict.open_order_flags],
        "packed_verdict": pack(verdict),
    }
    with changing():
        if Verification.objects.filter(revision__gt=revision).exists():
            return False
        Verification.objects.update_or_create(pk=1, defaults=fields)
        _replace_terms(verdict.terms)
        link_documents(suppliers=verdict.suppliers_of, standings=verdict.documents)
    return True


def _replace_terms(standings: tuple[Standing, ...]) -> None:
    """Most verifications change few terms, so rows are made only for those."""
    wanted = {fingerprint(to_data(standing)): standing for standing in standings}
    stored = set(TermInForce.objects.values_list("fingerprint", flat=True))
    gone = list(TermInForce.objects.filter(fingerprint__in=stored - wanted.keys()))
    new = [_row(name, standing) for name, standing in wanted.items() if name not in stored]
    TermInForce.objects.filter(pk__in=[row.pk for row in gone]).delete()
    TermInForce.objects.bulk_create(new, 1000)
    before, after = _by_supplier(gone), _by_supplier(new)
    suppliers = sorted(before.keys() | after.keys())
    announce(*(_decision(supplier, before[supplier], after[supplier]) for supplier in suppliers))


def _row(name: str, standing: Standing) -> TermInForce:
    line = standing.lines[0]
    row = TermInForce(
        fingerprint=name,
        supplier=line.supplier,
        item=line.item,
        field=standing.field,
        data=to_data(standing),
    )
    row.standing = standing
    return row


def _by_supplier(rows: list[TermInForce]) -> dict[str, list[Standing]]:
    standings = defaultdict(list)
    for row in rows:
        standings[row.supplier].append(row.standing)
    return standings


def _decision(supplier: str, before: list[Standing], after: list[Standing]) -> Change:
    cited = {e.sha256 for standing in (*before, *after) for e in standing.origin.evidence}
    return Change(
        action=TERMS_RESOLVED,
        actor=None,
        subject=f"Terms of {supplier}",
        supplier=supplier,
        documents=tuple(sorted(cited)),
        before=[_sentence(standing) for standing in before],
        after=[_sentence(standing) for standing in after],
    )


def _sentence(standing: Standing) -> str:
    origin = standing.origin
    return (
        f"{standing.lines[0].item}: {FIELD_NAMES[standing.field]} {describe(standing.value)} "
        f"({origin.citation}; {origin.resolved_by})"
    )

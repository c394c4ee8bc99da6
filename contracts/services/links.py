"""What verification found out about each document. A superseded document keeps its last rows."""

from collections.abc import Iterable
from datetime import date

from contracts.domain.standing import DocumentStanding
from contracts.models import Document, Lineage, SupplierLink


def link_documents(
    *, suppliers: Iterable[tuple[str, str]], standings: Iterable[DocumentStanding]
) -> None:
    """`suppliers` pairs a document's SHA-256 with a supplier's code."""
    ids = dict(Document.objects.values_list("sha256", "pk"))
    wanted = {(ids[sha256], supplier) for sha256, supplier in suppliers}
    current = SupplierLink.objects.filter(document__in=Document.objects.current())
    stored = {(link.document_id, link.supplier): link.pk for link in current}
    SupplierLink.objects.filter(pk__in=[stored[pair] for pair in stored.keys() - wanted]).delete()
    SupplierLink.objects.bulk_create(
        SupplierLink(document_id=document_id, supplier=supplier)
        for document_id, supplier in wanted - stored.keys()
    )
    Lineage.objects.bulk_create(
        (_lineage(standing, ids) for standing in standings),
        update_conflicts=True,
        unique_fields=["document"],
        update_fields=["parent", "signed", "starts", "ends"],
    )


def _lineage(standing: DocumentStanding, ids: dict[str, int]) -> Lineage:
    first, last = standing.dates
    return Lineage(
        document_id=ids[standing.sha256],
        parent_id=ids.get(standing.parent),
        signed=standing.signed,
        starts=None if first == date.min else first,
        ends=None if last == date.max else last,
    )

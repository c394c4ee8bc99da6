from collections.abc import Iterable

from contracts.models import Document, SupplierLink


def link_suppliers(*, links: Iterable[tuple[str, str]]) -> None:
    """Make the stored links equal these pairs of a document's SHA-256 and a supplier's code."""
    ids = dict(Document.objects.values_list("sha256", "pk"))
    wanted = {(ids[sha256], supplier) for sha256, supplier in links}
    # A superseded or withdrawn document is no longer verified, yet stays in its supplier's history.
    current = SupplierLink.objects.filter(document__in=Document.objects.current())
    stored = {(link.document_id, link.supplier): link.pk for link in current}
    SupplierLink.objects.filter(pk__in=[stored[pair] for pair in stored.keys() - wanted]).delete()
    SupplierLink.objects.bulk_create(
        SupplierLink(document_id=document_id, supplier=supplier)
        for document_id, supplier in wanted - stored.keys()
    )

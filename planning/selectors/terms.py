from django.db.models import QuerySet

from planning.models import TermInForce


def terms_in_force(*, supplier: str = "", item: str = "", field: str = "") -> QuerySet[TermInForce]:
    wanted = {"supplier": supplier, "item": item, "field": field}
    terms = TermInForce.objects.filter(**{name: code for name, code in wanted.items() if code})
    return terms.order_by("supplier", "item", "field", "pk")

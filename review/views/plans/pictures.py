from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.http import HttpResponse

from contracts.access import Ability
from contracts.views.guards import requires
from contracts.views.paging import page_of
from planning.domain.horizon import Horizon
from planning.domain.structure import Structure, around
from planning.selectors import structure_of
from review.forms.plans import PartFilter, RowFilter
from review.views.plans.drawing import layered, stock_chart
from review.views.plans.frame import find_plan, names_for, render_plan
from review.views.signed_in import Request

_CHARTS_A_PAGE = 8
_MOST_EDGES = 120

Named = tuple[str, str]  # the table that a code belongs to, and the code


@requires(Ability.READ)
def stock(request: Request, pk: int) -> HttpResponse:
    plan, filters = find_plan(pk), RowFilter(request.GET, section="stock")
    series = filters.narrowed(plan.series.all()).order_by("item", "site")
    page, starts = page_of(request, series, _CHARTS_A_PAGE), Horizon.of(plan.settings).starts
    charts = [
        {
            "series": each,
            "chart": stock_chart(each.closing, each.demand, each.safety_stock, starts),
            "demand": sum(each.demand),
            "lowest": min(each.closing),
            "highest": max(each.closing),
        }
        for each in page
    ]
    names = names_for(each.item for each in page)
    return render_plan(request, plan, "stock", filters=filters, page=page, charts=charts, **names)


@requires(Ability.READ)
def network(request: Request, pk: int) -> HttpResponse:
    plan, filters = find_plan(pk), PartFilter(request.GET)
    structure = structure_of(plan)
    every = [*structure.components, *structure.alternates]
    part = filters.chosen().get("part") or (every[0][1] if len(every) > _MOST_EDGES else "")
    shown = around(part, every, _MOST_EDGES) if part else every
    names = names_for(code for edge in shown for code in edge)
    bom = [(("item_names", child), ("item_names", parent)) for child, parent in shown]
    flows = _flows(structure)
    return render_plan(
        request,
        plan,
        "network",
        filters=filters,
        part=part,
        bom=_picture(bom, names, dashed=structure.alternates),
        bom_count=len(every),
        flows=_picture(flows[:_MOST_EDGES], names),
        flow_count=len(flows),
    )


def _flows(structure: Structure) -> list[tuple[Named, Named]]:
    return [
        *((("supplier_names", a), ("site_names", b)) for a, b in structure.deliveries),
        *((("site_names", a), ("site_names", b)) for a, b in structure.lanes),
    ]


def _picture(
    edges: Sequence[tuple[Named, Named]],
    names: Mapping[str, Mapping[str, str]],
    dashed: Collection[tuple[str, str]] = (),
) -> dict[str, Any] | None:
    if not edges:
        return None
    graph = layered(edges)
    return {
        "width": graph.width,
        "height": graph.height,
        "boxes": [
            {"x": x, "y": y, "code": code, "name": names[table].get(code, ""), "table": table}
            for (table, code), (x, y) in graph.places.items()
        ],
        "curves": [(path, (a, b) in dashed) for ((_, a), (_, b)), path in graph.curves.items()],
    }

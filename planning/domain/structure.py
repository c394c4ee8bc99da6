"""What flows where in a plan, for its pictures."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from planning.domain.master import MasterData
from planning.domain.plan import Plan

Edge = tuple[str, str]


@dataclass(frozen=True, slots=True)
class Structure:
    components: tuple[Edge, ...] = ()  # a component and its parent
    alternates: tuple[Edge, ...] = ()  # an alternate that the plan uses, and its parent
    deliveries: tuple[Edge, ...] = ()  # a supplier and a site
    lanes: tuple[Edge, ...] = ()

    @classmethod
    def of(cls, master: MasterData, plan: Plan) -> "Structure":
        return cls(
            _distinct((line.component, line.parent) for line in master.bom),
            _distinct((use.alternate, use.parent) for use in plan.substitutions),
            _distinct((order.supplier, order.site) for order in plan.orders),
            _distinct((load.from_site, load.to_site) for load in plan.shipments),
        )


def around(node: str, edges: Iterable[Edge], most: int) -> list[Edge]:
    """The edges that lead to or from a node, the nearest first."""
    onward: dict[tuple[str, int], list[Edge]] = defaultdict(list)
    for edge in edges:
        onward[edge[0], 1].append(edge)
        onward[edge[1], 0].append(edge)
    found: dict[Edge, None] = {}
    frontier = [(node, 1), (node, 0)]
    for reached, end in frontier:
        for edge in onward.pop((reached, end), ()):
            found[edge] = None
            frontier.append((edge[end], end))
    return list(found)[:most]


def _distinct(edges: Iterable[Edge]) -> tuple[Edge, ...]:
    return tuple(sorted(set(edges)))

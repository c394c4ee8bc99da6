"""Finds the stock points that matter, and the ways to supply each.

A lane for any item, or a source for any site, would multiply into a great many decisions. Only
those on a path from some supply to some need are kept.
"""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from functools import cache

from contracts.domain.errors import BadInputError
from planning.domain.master import Lane, ProductionStep
from planning.domain.problem import ApprovedAlternate, Problem
from planning.engine.instance.parts import Place


class Routes:
    def __init__(self, problem: Problem, needs: list[Place]) -> None:
        master = problem.master
        self.components: dict[str, dict[str, Fraction]] = defaultdict(dict)
        gross = cache(lambda quantity, scrap: Fraction(quantity) / (1 - Fraction(scrap)))
        for line in master.bom:
            if line.quantity:
                listed, each = self.components[line.parent], gross(line.quantity, line.scrap)
                listed[line.component] = (
                    listed[line.component] + each if line.component in listed else each
                )
        self._steps = {Place(row.item, row.site): row for row in master.production}
        self._lanes: dict[Place, dict[str, Lane]] = defaultdict(dict)
        for lane in master.lanes:
            if lane.from_site != lane.to_site:
                self._lanes[Place(lane.item, lane.to_site)][lane.from_site] = lane
        self._approvals: dict[tuple[str, str], list[ApprovedAlternate]] = defaultdict(list)
        for approval in problem.alternates:
            for parent in dict.fromkeys(approval.parents):
                self._approvals[parent, approval.component].append(approval)
        self._supplied = self._spread(self._upstream(needs), _origins(problem))
        self.wanted = self._upstream(needs, live=True)

    def lanes_into(self, place: Place) -> list[Lane]:
        lanes = self._all_lanes_into(place)
        return [lane for lane in lanes if Place(place.item, lane.from_site) in self._supplied]

    def step_at(self, place: Place) -> ProductionStep | None:
        """Its production step, if every component can be had."""
        return None if self._lacking(place, self._supplied) else self._steps.get(place)

    def alternates(self, parent: Place, component: str) -> list[ApprovedAlternate]:
        approvals = self._all_alternates(parent, component)
        return [one for one in approvals if Place(one.alternate, parent.site) in self._supplied]

    def check_route_to(self, place: Place) -> None:
        if place in self._supplied:
            return
        message = f"The demand for {place.item} at {place.site} has no route to any source"
        for upstream in self._upstream([place])[::-1]:
            if component := self._lacking(upstream, self._supplied):
                message += f": {upstream.item} needs {component}, and none reaches {upstream.site}"
                break
        raise BadInputError(f"{message}. Add a source, a production step or a lane.")

    def _all_lanes_into(self, place: Place) -> list[Lane]:
        any_item, own = self._lanes.get(Place("", place.site), {}), self._lanes.get(place, {})
        return list((any_item | own).values())

    def _all_alternates(self, parent: Place, component: str) -> list[ApprovedAlternate]:
        approvals = self._approvals.get((parent.item, component), ())
        return [one for one in approvals if not one.sites or parent.site in one.sites]

    def _lacking(self, place: Place, supplied: set[Place]) -> str | None:
        """A component without which the item cannot be made here."""
        for component in self.components.get(place.item, ()) if place in self._steps else ():
            if (component, place.site) not in supplied and not any(
                (one.alternate, place.site) in supplied
                for one in self._all_alternates(place, component)
            ):
                return component
        return None

    def _feeders(self, place: Place, live: bool) -> Iterator[Place]:
        for lane in self.lanes_into(place) if live else self._all_lanes_into(place):
            yield Place(place.item, lane.from_site)
        if self.step_at(place) if live else place in self._steps:
            alternates = self.alternates if live else self._all_alternates
            for component in self.components.get(place.item, ()):
                yield Place(component, place.site)
                for approval in alternates(place, component):
                    yield Place(approval.alternate, place.site)

    def _upstream(self, needs: list[Place], *, live: bool = False) -> list[Place]:
        found, seen = list(dict.fromkeys(needs)), set(needs)
        for place in found:
            for feeder in self._feeders(place, live):
                if feeder not in seen:
                    seen.add(feeder)
                    found.append(feeder)
        return found

    def _spread(self, places: list[Place], origins: set[Place]) -> set[Place]:
        supplied = {place for place in places if {place, Place(place.item, "")} & origins}
        waiting = [place for place in reversed(places) if place not in supplied]
        while True:
            for place in waiting:
                lanes = self._all_lanes_into(place)
                moved = any((place.item, lane.from_site) in supplied for lane in lanes)
                if moved or (place in self._steps and not self._lacking(place, supplied)):
                    supplied.add(place)
            left = [place for place in waiting if place not in supplied]
            if len(left) == len(waiting):
                return supplied
            waiting = left


def _origins(problem: Problem) -> set[Place]:
    """Where goods can enter the network. A blank site stands for every site."""
    master = problem.master
    return {
        *(Place(row.item, row.site) for row in master.sources),
        *(Place(row.item, row.site) for row in master.open_orders),
        *(Place(row.item, row.site) for row in master.stock if row.on_hand),
        *(Place(row.item, "") for row in master.items if row.emergency_cost is not None),
    }

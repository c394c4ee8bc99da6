"""What the verifier needs to know of the tables: the order lines and the calendar."""

from collections import defaultdict

from contracts.domain.rules import Line
from contracts.verification.merge import Calendar
from contracts.verification.resolution import Setting
from planning.domain.horizon import Horizon
from planning.domain.master import MasterData
from planning.domain.outcome import Case
from planning.pipeline.rulings import why_unusable


def setting_of(case: Case) -> Setting:
    master, horizon = case.master, Horizon.of(case.master.settings)
    holidays = frozenset((holiday.date, holiday.supplier) for holiday in master.holidays)
    placed = (*master.open_orders, *(master.past_orders or ()))
    orderable = _orderable(master)
    counted = {Line(order.supplier, order.item, order.site) for order in placed}
    return Setting(
        catalog=master.catalog,
        calendar=Calendar(horizon.starts, horizon.last_day, holidays),
        orderable=orderable,
        counted=frozenset(counted - orderable),
        answers=tuple(a for a in case.answers if not why_unusable(a.ruling, master)),
        policy=case.policy,
    )


def _orderable(master: MasterData) -> frozenset[Line]:
    """A source for any site stands for each site that could use the item or pass it on."""
    anywhere = {source.item for source in master.sources if not source.site}
    useful = _useful_sites(master, anywhere) if anywhere else {}
    every_site = [site.site for site in master.sites]
    return frozenset(
        Line(source.supplier, source.item, site)
        for source in master.sources
        for site in ([source.site] if source.site else useful.get(source.item) or every_site[:1])
    )


def _useful_sites(master: MasterData, items: set[str]) -> dict[str, set[str]]:
    made_at: dict[str, set[str]] = defaultdict(set)
    for step in master.production:
        made_at[step.item].add(step.site)
    sites: dict[str, set[str]] = defaultdict(set)
    for table in (master.demand, master.stock, master.open_orders):
        for row in table:
            sites[row.item].add(row.site)
    for line in master.bom:
        sites[line.component] |= made_at[line.parent]
    for alternate in master.alternates:
        sites[alternate.alternate] |= sites[alternate.component]
    network = Network(master)
    return {
        item: {s for site in sites[item] for s in network.feeding(item, site)} for item in items
    }


class Network:
    def __init__(self, master: MasterData) -> None:
        self._into: dict[tuple[str, str], list[tuple[str, int]]] = defaultdict(list)
        for lane in master.lanes:
            self._into[lane.item, lane.to_site].append((lane.from_site, lane.lead_time_days))

    def feeding(self, item: str, site: str) -> dict[str, int]:
        """The site, and each that can ship the item to it, with the fewest days on the way."""
        days, waiting = {site: 0}, [site]
        while waiting:
            here = waiting.pop()
            for there, lead in (*self._into.get((item, here), ()), *self._into.get(("", here), ())):
                if there not in days or days[here] + lead < days[there]:
                    days[there] = days[here] + lead
                    waiting.append(there)
        return days

"""What the horizon needs, after stock and open orders: a rough MRP that errs towards needing."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from decimal import Decimal
from functools import cached_property
from graphlib import TopologicalSorter

import numpy as np
from numpy.typing import NDArray

from planning.domain.horizon import Horizon
from planning.domain.master import BomLine, MasterData, Service
from planning.pipeline.setting import Network

Series = NDArray[np.float64]  # one figure for each period

_NOTHING = 1e-9


class Needs:
    """Works nothing out until it is asked: a case with no open finding never pays for it."""

    def __init__(self, master: MasterData) -> None:
        self._master, self._horizon = master, Horizon.of(master.settings)
        self._network = Network(master)
        self._made_at: dict[str, dict[str, int]] = defaultdict(dict)
        for step in master.production:
            self._made_at[step.item][step.site] = step.lead_time_days

    def served_from(self, item: str, site: str) -> list[str]:
        """The sites that are short of the item, and that a delivery here could reach."""
        short = self._short.get(item, {})
        return [there for there in short if site in self._network.feeding(item, there)]

    def last_arrival(self, item: str, site: str) -> date | None:
        """The last day on which a delivery here is of use. None if the item is not needed."""
        served = self.served_from(item, site)
        if not served:
            return None
        if self._master.settings.service is Service.BACKLOG or item in self._kept_in_stock:
            return self._horizon.starts[-1]
        periods = (int(np.flatnonzero(self._short[item][there])[-1]) for there in served)
        return self._horizon.starts[max(periods)]

    def can_be_supplied(self, item: str, site: str, bought_at: Iterable[str]) -> bool:
        """Whether every shortage that this site could serve can be met from those, or by making."""
        others = {*bought_at, *self._made_at.get(item, ())}
        served = self.served_from(item, site)
        return all(not others.isdisjoint(self._network.feeding(item, there)) for there in served)

    def shortages(self, item: str) -> Iterator[tuple[str, str, date, Decimal]]:
        """Site, item, day and quantity, rounded up to whole units."""
        for site, series in self._short.get(item, {}).items():
            for period in np.flatnonzero(series > _NOTHING):
                quantity = Decimal(math.ceil(series[period] - _NOTHING))
                yield site, item, self._horizon.starts[period], quantity

    def is_used(self, item: str) -> bool:
        """Whether anything asks for the item at all, before its own stock is counted."""
        return item in self._short

    @cached_property
    def _kept_in_stock(self) -> set[str]:
        """Safety stock is restored as late as need be, and so are the parts that it takes."""
        kept = {stock.item for stock in self._master.stock if stock.safety_stock}
        for item in self._parents_first:
            if item in kept:
                kept.update(line.component for line in self._bom[item])
        return kept

    @cached_property
    def _bom(self) -> dict[str, list[BomLine]]:
        bom: dict[str, list[BomLine]] = defaultdict(list)
        for line in self._master.bom:
            bom[line.parent].append(line)
        return bom

    @cached_property
    def _parents_first(self) -> list[str]:
        parents: dict[str, set[str]] = {item.item: set() for item in self._master.items}
        for line in self._master.bom:
            parents.setdefault(line.component, set()).add(line.parent)
        return list(TopologicalSorter(parents).static_order())

    @cached_property
    def _short(self) -> dict[str, dict[str, Series]]:
        gross, supply = self._demand(), self._supply()
        short: dict[str, dict[str, Series]] = {}
        for item in self._parents_first:
            if item in gross:
                short[item] = self._net(item, gross[item], supply[item])
                self._explode(item, short[item], gross)
        return short

    def _by_item_and_site(self) -> dict[str, dict[str, Series]]:
        return defaultdict(lambda: defaultdict(lambda: np.zeros(len(self._horizon))))

    def _demand(self) -> dict[str, dict[str, Series]]:
        gross = self._by_item_and_site()
        for row in self._master.demand:
            if (period := self._horizon.period_holding(row.date)) is not None:
                gross[row.item][row.site][period] += float(row.quantity)
        for stock in self._master.stock:
            if stock.safety_stock:
                gross[stock.item][stock.site][0] += float(stock.safety_stock)
        return gross

    def _supply(self) -> dict[str, dict[str, Series]]:
        supply = self._by_item_and_site()
        for stock in self._master.stock:
            supply[stock.item][stock.site][0] += float(stock.on_hand)
        for order in self._master.open_orders:
            if (period := self._horizon.usable_from(order.due_date)) is not None:
                supply[order.item][order.site][period] += float(order.quantity)
        return supply

    def _net(
        self, item: str, gross: dict[str, Series], supply: dict[str, Series]
    ) -> dict[str, Series]:
        """Each site uses its own stock first, then what the sites that feed it can spare."""
        level = {site: np.cumsum(supply[site] - gross.get(site, 0)) for site in {*gross, *supply}}
        short = {}
        for site in sorted(gross):
            lacking = np.maximum.accumulate(np.maximum(-level[site], 0))
            for there, days in self._network.feeding(item, site).items():
                if there != site and there in level and lacking[-1] > _NOTHING:
                    lacking = self._draw(lacking, level[there], days)
            if lacking[-1] > _NOTHING:
                short[site] = np.diff(lacking, prepend=0)
        return short

    def _draw(self, lacking: Series, level: Series, days: int) -> Series:
        """Meet a running shortage from another site's running stock, which is reduced in place."""
        periods = self._horizon.usable_from(self._horizon.starts[0] + timedelta(days))
        if periods is None:
            return lacking
        spare = np.maximum(np.minimum.accumulate(level[::-1])[::-1], 0)
        arrived = np.concatenate([np.zeros(periods), spare[: len(spare) - periods]])
        left: Series = np.maximum.accumulate(np.maximum(lacking - arrived, 0))
        level -= lacking[-1] - left[-1]
        return left

    def _explode(
        self, item: str, short: dict[str, Series], gross: dict[str, dict[str, Series]]
    ) -> None:
        for plant, making in self._made_at.get(item, {}).items():
            starts = np.zeros(len(self._horizon))
            for site, series in short.items():
                if (days := self._network.feeding(item, site).get(plant)) is not None:
                    starts += self._earlier(series, days + making)
            for line in self._bom[item] if starts.any() else ():
                gross[line.component][plant] += starts * float(line.quantity / (1 - line.scrap))

    def _earlier(self, series: Series, days: int) -> Series:
        periods = self._horizon.usable_from(self._horizon.starts[0] + timedelta(days))
        shift = len(series) - 1 if periods is None else periods
        moved: Series = np.concatenate([series[shift:], np.zeros(shift)])
        moved[0] += series[:shift].sum()
        return moved

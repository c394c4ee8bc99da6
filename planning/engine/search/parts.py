"""Plans each bought part's orders against what the network draws from it."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from planning.engine.budget import Budget
from planning.engine.draft import Draft, flow_before_buying
from planning.engine.instance.parts import NEVER, Flags, Floats, Ints, Kind, Quota, Slot
from planning.engine.search import lots
from planning.engine.search.ledger import Ledger, better

_FEWEST_BUCKETS, _MOST_BUCKETS = 150, 1_500
_FEWEST_SIZES = 12  # slots that cannot wait extend every label, so they try fewer sizes
_INTERVALS_AHEAD = 3  # how early an order interval can make it worth ordering
_USUALLY_EAGER = 14  # a year of monthly caps. More such slots get fewer buckets
_COARSE = 0.3
_BUCKETS_IN_ALL = 20_000  # shared among the parts by their spend


class _Window(NamedTuple):
    """A quota or a volume condition, as one node sees it."""

    kind: int
    amount: float
    in_money: bool
    rate: float
    own: list[int]  # places among the node's slots
    others: tuple[Ints, Ints]  # the channels and periods of other nodes that count too


class PartPlanner:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger, self._instance = ledger, ledger.instance
        self._members = np.bincount(ledger.group)
        self._parts: dict[int, _Part] = {}

    def first_orders(self, draft: Draft, budget: Budget) -> Draft:
        """The draft's fractional orders only reserve each part its share of any shared term."""
        bought, group = self._instance.channels_into, self._ledger.group
        draft = self._plan(draft, bought, budget, _COARSE, afresh=True)
        # Only now is it known what each part has left of a shared term for the others.
        sharing = [node for node in bought if self._members[group[node]] > 1]
        return self.improve(draft, sharing, budget, _COARSE) if sharing else draft

    def improve(
        self, draft: Draft, nodes: Iterable[int], budget: Budget, fineness: float = 1.0
    ) -> Draft:
        """New orders, for each group of parts that they make better."""
        ledger, instance = self._ledger, self._instance
        fresh = self._plan(draft, nodes, budget, fineness, afresh=False)
        worse = ~better(ledger.by_group(fresh), ledger.by_group(draft))[ledger.group]
        fresh.buy[worse[instance.buy_node]] = draft.buy[worse[instance.buy_node]]
        fresh.rush[worse] = draft.rush[worse]
        return fresh

    def _plan(
        self, draft: Draft, nodes: Iterable[int], budget: Budget, fineness: float, afresh: bool
    ) -> Draft:
        instance, prices, draft = self._instance, self._ledger.prices, draft.copy()
        need = -np.cumsum(flow_before_buying(instance, draft.run), axis=1)
        spend = np.zeros(len(instance.nodes))
        spend[instance.buy_node] = prices.dearest.max(axis=1, initial=0)
        spend *= need.max(axis=1).clip(min=0)
        buckets = np.clip(
            spend / (spend.sum() or 1) * _BUCKETS_IN_ALL, _FEWEST_BUCKETS / _COARSE, None
        )
        buckets = (buckets * fineness).clip(_FEWEST_BUCKETS, _MOST_BUCKETS)
        unit, _ = prices.unit_prices(draft.buy)
        is_real = np.full(len(instance.channels), not afresh)
        groups = defaultdict(list)
        for node in sorted(nodes, key=lambda node: (instance.has_emergency[node], -spend[node])):
            groups[self._ledger.group[node]].append(node)

        def plan_group(members: list[int]) -> None:
            for node in members if budget.seconds_left else ():
                part = self._part(node)
                tables = part.tables(need[node], draft.buy, unit, is_real)
                terms = part.terms(tables, int(buckets[node]))
                draft.buy[part.slots], draft.rush[node] = lots.plan_lots(terms, tables)
                is_real[part.channels] = True
                if part.is_shared and part.in_money:
                    own = np.zeros_like(draft.buy)
                    own[part.slots] = draft.buy[part.slots]
                    unit[part.slots] = prices.unit_prices(own)[0][part.slots]

        budget.map(plan_group, groups.values())
        return draft

    def _part(self, node: int) -> "_Part":
        if node not in self._parts:
            self._parts[node] = _Part(self._ledger, node)
        return self._parts[node]


class _Part:
    """A node's offers and terms, laid out for the dynamic programme."""

    def __init__(self, ledger: Ledger, node: int) -> None:
        self._instance, self._prices, self._node = ledger.instance, ledger.prices, node
        instance = self._instance
        self.channels = instance.channels_into[node]
        listed = sorted(
            (arrival, period, channel)
            for channel in self.channels
            for period, arrival in enumerate(instance.channels[channel].arrival)
            if arrival != NEVER
        )
        self._place = {Slot(channel, t): n for n, (_, t, channel) in enumerate(listed)}
        self._arrival, periods, channels = np.array(listed, dtype=np.int64).reshape(-1, 3).T
        self.slots = channels, periods
        numbers = sorted({n for c in self.channels for n in instance.quotas_on.get(c, ())})
        quotas = (self._quota_window(instance.quotas[number]) for number in numbers)
        self._windows = [window for window in quotas if window.own]
        numbers = sorted({n for c in self.channels for n in instance.spacings_on.get(c, ())})
        self._spacings = [instance.spacings[number] for number in numbers]
        self._slots, self._bands = self._lay_out()
        self._member = np.zeros((len(listed), len(self._windows)), dtype=bool)
        for number, window in enumerate(self._windows):
            self._member[window.own, number] = True
        self._windows_of = self._list_windows()
        self.is_shared = any(len(window.others[0]) for window in self._windows)
        self.in_money = any(window.in_money for window in self._windows)
        self._mark_gauges_and_slots_that_can_wait()
        self._clash = self._clashes()

    def tables(self, need: Floats, buy: Floats, unit: Floats, is_real: Flags) -> lots.Tables:
        windows = np.zeros((len(self._windows), lots.LAST_SLOT + 1))
        for row, (kind, amount, in_money, rate, own, others) in zip(
            windows, self._windows, strict=True
        ):
            if len(others[0]):
                counts = is_real[others[0]] | (kind != lots.VOLUME)
                amount -= float((buy[others] * counts * (unit[others] if in_money else 1)).sum())
            row[:] = kind, amount, in_money, rate, min(own, default=0), max(own, default=lots.NONE)
        slots = self._slots.copy()
        slots[self._barred(buy, is_real), lots.END_BAND] = 0
        demand = self._instance.demand[self._node]
        return lots.Tables(
            need, demand, slots, self._bands, windows, self._member, self._windows_of, self._clash
        )

    def terms(self, tables: lots.Tables, buckets: int) -> lots.Terms:
        instance, node = self._instance, self._node
        useful = max(float(tables.need.max() + instance.safety[node]), 0.0)
        pledged = sum(w.amount for w in self._windows if w.kind == lots.FIRM and not w.in_money)
        finest = float(self._slots[:, lots.PACK].min(initial=math.inf)) / 4
        eager = np.count_nonzero(self._slots[:, lots.LOOK]) - len(self.channels)
        buckets = max(int(buckets / max(1, eager / _USUALLY_EAGER) ** 2), _FEWEST_BUCKETS // 5)
        span = 1.3 * max(useful, pledged, instance.step[node])
        return lots.Terms(
            step=float(instance.step[node]),
            holding=float(instance.holding[node]),
            emergency=float(
                instance.emergency_cost[node] if instance.has_emergency[node] else lots.NONE
            ),
            backlog=float(instance.backlog_cost[node] if instance.may_be_late[node] else lots.NONE),
            safety=float(instance.safety[node]),
            worth=float(min(self._bands[:, lots.PRICE], default=0.0)),
            useful=useful,
            width=float(max(min(finest, span), span / buckets)),
            buckets=buckets,
            sizes=int(np.clip(buckets / 8 / (1 + eager / 4), _FEWEST_SIZES, None)),
        )

    def _list_windows(self) -> Ints:
        """Each slot's quotas, and the last volume condition that it counts towards."""
        listed = self._member.copy()
        is_condition = np.array(
            [window.kind == lots.VOLUME for window in self._windows], dtype=bool
        )
        conditions = listed[:, is_condition]
        listed[:, is_condition] &= np.cumsum(conditions[:, ::-1], axis=1)[:, ::-1] == 1
        self._slots[:, lots.WINDOWS] = listed.sum(axis=1)
        return np.argsort(~listed, axis=1, kind="stable")

    def _quota_window(self, quota: Quota) -> _Window:
        kind = {Kind.CAP: lots.CAP, Kind.REBATE: lots.REBATE}.get(
            quota.kind, lots.FIRM if quota.rate is None else lots.CHARGED
        )
        rate = float(quota.rate or 0)
        return _Window(kind, float(quota.amount), quota.in_money, rate, *self._split(quota.slots))

    def _split(self, slots: tuple[Slot, ...]) -> tuple[list[int], tuple[Ints, Ints]]:
        own = [self._place[slot] for slot in slots if slot in self._place]
        rest = [slot for slot in slots if slot not in self._place]
        channels, periods = np.array(rest, dtype=np.int64).reshape(-1, 2).T
        return own, (channels, periods)

    def _lay_out(self) -> tuple[Floats, Floats]:
        instance, prices = self._instance, self._prices
        slots = np.zeros((len(self._place), lots.WINDOWS + 1))
        slots[:, lots.ARRIVAL], slots[:, lots.GAUGE] = self._arrival, lots.NONE
        slots[:, lots.FIXED] = instance.order_cost[self.slots[0]]
        offers = prices.offer_at[self.slots]
        slots[:, lots.PACK] = prices.pack[offers]
        bands: list[tuple[float, float, float, int]] = []
        spans: dict[tuple[int, int | None], tuple[int, int]] = {}
        has_conditions = bool(instance.conditions)
        for row, number, period in zip(slots, offers.tolist(), self.slots[1].tolist(), strict=True):
            offer = prices.offers[number]
            key = number, period if has_conditions and offer.bands[0].conditions else None
            if key not in spans:
                first = len(bands)
                bands += [
                    (
                        band.fewest,
                        band.most,
                        float(band.price),
                        self._condition(band.conditions, period),
                    )
                    for band in offer.bands
                    if len(band.conditions) <= 1
                ]
                spans[key] = first, len(bands)
            row[lots.FIRST_BAND], row[lots.END_BAND] = spans[key]
        return slots, np.array(bands, dtype=np.float64).reshape(-1, lots.CONDITION + 1)

    def _condition(self, rules: tuple[int, ...], period: int) -> int:
        if not rules:
            return lots.NONE
        condition = self._instance.conditions[rules[0], period]
        volume = float(condition.volume)
        self._windows.append(
            _Window(lots.VOLUME, volume, False, 0.0, *self._split(condition.slots))
        )
        return len(self._windows) - 1

    def _mark_gauges_and_slots_that_can_wait(self) -> None:
        """An order that is not needed yet can wait if the next period offers all that this does."""
        slots, prices = self._slots, self._prices
        by_length = sorted(enumerate(self._windows), key=lambda pair: -len(pair[1].own))
        for number, window in by_length:
            if window.kind in (lots.CAP, lots.FIRM, lots.CHARGED):
                slots[window.own, lots.GAUGE] = number
        room = np.full(len(slots), self._instance.ceilings.node[self._node, 0])
        for window in self._windows:
            if window.kind == lots.CAP and not window.in_money:
                room[window.own] = np.minimum(room[window.own], window.amount)
        offers = prices.offer_at[self.slots]
        falling = (np.diff(prices.price[offers], axis=1) <= 0).all(axis=1)
        roomy = falling & (prices.largest[self.slots] + slots[:, lots.PACK] > room)
        counts = self._member[:, [window.kind != lots.VOLUME for window in self._windows]]
        slots[:, lots.LOOK] = self._instance.periods
        gaps = (t - first for s in self._spacings for t, first in enumerate(s.too_close_from))
        look = _INTERVALS_AHEAD * max(gaps, default=0)
        is_tight = bool(self._spacings) and any(w.kind != lots.VOLUME for w in self._windows)
        for channel in self.channels if not is_tight else ():
            own = np.flatnonzero(self.slots[0] == channel)
            now, later = own[:-1], own[1:]
            alike = (offers[now] == offers[later]) & (counts[now] == counts[later]).all(axis=1)
            in_time = self._arrival[later] <= self._arrival[now] + 1
            slots[now[alike & in_time & roomy[now]], lots.LOOK] = look

    def _clashes(self) -> Flags:
        channels, periods = self.slots
        size = len(periods) if self._spacings else 0
        clash = np.zeros((size, size), dtype=bool)
        for spacing in self._spacings:
            counts = np.isin(channels, spacing.channels)
            first = np.array(spacing.too_close_from)[periods]
            close = (first[:, None] <= periods) & (periods < periods[:, None])
            clash |= (close | close.T) & counts & counts[:, None]
            longest = (periods - first).max(initial=0)
            self._slots[counts, lots.FREE_AFTER] = (lots.USAGE_CLASSES - 1) / (longest + 1)
        return clash

    def _barred(self, buy: Floats, is_real: Flags) -> Flags:
        """Slots too close to another part's order. At first all keep to one regular calendar."""
        barred = np.zeros(len(self._slots), dtype=bool)
        for spacing in self._spacings:
            others = [channel for channel in spacing.channels if channel not in self.channels]
            first, taken = spacing.too_close_from, np.flatnonzero(buy[others].any(axis=0)).tolist()
            if not is_real[list(spacing.channels)].all() and others:
                taken = [0]
                for period in range(1, len(first)):
                    taken += [period] if taken[-1] < first[period] else []
            close = [
                any(first[max(t, other)] <= min(t, other) < max(t, other) for other in taken)
                for t in range(len(first))
            ]
            barred |= np.isin(self.slots[0], spacing.channels) & np.array(close)[self.slots[1]]
        return barred

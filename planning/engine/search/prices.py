"""The offers as arrays, to price every order of a draft at once."""

import numpy as np
from scipy import sparse

from planning.engine.instance import Instance
from planning.engine.instance.parts import Flags, Floats, Kind, Offer


class Prices:
    def __init__(self, instance: Instance) -> None:
        numbers: dict[int, int] = {}
        self.offers: list[Offer] = []
        for channel in instance.channels:
            for offer in channel.offers:
                if offer and numbers.setdefault(id(offer), len(numbers)) == len(self.offers):
                    self.offers.append(offer)
        none = len(self.offers)  # a last row, which allows nothing
        table = [[numbers.get(id(offer), none) for offer in c.offers] for c in instance.channels]
        self.offer_at = np.array(table, dtype=np.int64).reshape(instance.buy_arrival.shape)

        shape = none + 1, max((len(offer.bands) for offer in self.offers), default=1)
        self.pack = np.array([*(float(offer.pack) for offer in self.offers), 1.0])
        self.fewest, self.most, self.price = np.ones(shape), np.zeros(shape), np.zeros(shape)
        for row, offer in enumerate(self.offers):
            for column, band in enumerate(offer.bands):
                self.fewest[row, column], self.most[row, column] = band.fewest, band.most
                self.price[row, column] = band.price
        lowest = np.where(self.most > 0, self.price, np.inf).min(axis=1)
        self.cheapest = np.where(np.isfinite(lowest), lowest, 0.0)[self.offer_at]
        self.dearest = self.price.max(axis=1)[self.offer_at]
        self.largest = (self.most.max(axis=1) * self.pack)[self.offer_at]

        quotas = instance.quotas
        self.amount = np.array([float(quota.amount) for quota in quotas])
        self.rate = np.array([float(quota.rate or 0) for quota in quotas])
        self.in_money = np.array([quota.in_money for quota in quotas], dtype=bool)
        self.is_cap = np.array([quota.kind is Kind.CAP for quota in quotas], dtype=bool)
        self.is_rebate = np.array([quota.kind is Kind.REBATE for quota in quotas], dtype=bool)
        self.is_commitment = ~self.is_cap & ~self.is_rebate
        self.is_firm = self.is_commitment & np.array([q.rate is None for q in quotas], dtype=bool)
        cells = [c * instance.periods + t for quota in quotas for c, t in quota.slots]
        ends = np.cumsum([0, *(len(quota.slots) for quota in quotas)])
        # A row for each quota, and a column for each cell of a table of orders.
        self.counted = sparse.csr_array(
            (np.ones(len(cells)), cells, ends), shape=(len(quotas), instance.buy_arrival.size)
        )

    def unit_prices(self, buy: Floats) -> tuple[Floats, Flags]:
        """Each order's price, and whether its size is one that the offer does not allow."""
        at = buy.nonzero()
        offers = self.offer_at[at]
        packs = (buy[at] / self.pack[offers])[:, None]
        whole = packs.round()
        fits = (self.fewest[offers] <= whole) & (whole <= self.most[offers])
        fits &= np.abs(packs - whole) <= 1e-9 + 1e-14 * whole
        prices, barred = self.cheapest.copy(), np.zeros(buy.shape, dtype=bool)
        barred[at] = ~fits.any(axis=1)
        prices[at] = np.where(barred[at], prices[at], (self.price[offers] * fits).sum(axis=1))
        return prices, barred

    def volumes(self, buy: Floats, prices: Floats) -> Floats:
        """What the orders put into each quota."""
        spend, units = self.counted @ (buy * prices).ravel(), self.counted @ buy.ravel()
        volumes: Floats = np.where(self.in_money, spend, units)
        return volumes

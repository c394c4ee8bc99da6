"""Seeded random supply networks that mix every feature of the planning model."""

import random

from contracts.domain.rules import Line
from tests.support import problems as p


def network(seed, *, parts=3, products=1, centres=1, periods=8, period="week", scale=10, mix=0.3):
    """`mix` is the chance of each optional feature, and `scale` a period's typical demand."""
    return _Maker(random.Random(seed), periods, period, scale, mix).make(parts, products, centres)


class _Maker:
    def __init__(self, draw, periods, period, scale, mix):
        self.draw, self.periods, self.period, self.scale, self.mix = (
            draw,
            periods,
            period,
            scale,
            mix,
        )
        self.days = {"day": 1, "week": 7, "month": 30}[period]
        self.rules, self.alternates = [], []
        names = "items sources bom production lanes stock demand open_orders resources"
        self.tables = {name: [] for name in names.split()}
        self.rate = {}  # of each item, in a period

    def maybe(self, times=1):
        return self.draw.random() < self.mix * times

    def day(self, period):
        return p.START + p.dt.timedelta(days=self.days * period)

    def make(self, parts, products, centres):
        self.rescue = not self.maybe()
        codes = [f"P{n}" for n in range(parts)]
        assemblies = [f"A{n}" for n in range(products // 2 + self.maybe())]
        for number in range(products):
            self.product(f"F{number}", centres)
            self.recipe(f"F{number}", codes, assemblies)
        for code in assemblies:
            if code in self.rate:
                self.add("items", p.item(code, holding="0.15"))
                self.recipe(code, codes, [])
        offers = [self.part(code) for code in codes if code in self.rate]
        self.shared_terms([line for lines in offers for line in lines])
        if centres > 1 and self.maybe():
            self.add("lanes", p.lane("DC0", "DC1", days=self.days, unit_cost="0.05"))
            self.add("lanes", p.lane("DC1", "DC0", days=self.days, unit_cost="0.05"))
        capacity = sum(self.rate[f"F{n}"] for n in range(products)) * self.draw.uniform(1.1, 3)
        self.add("resources", p.resource("LINE", round(capacity)))
        return p.problem(
            *self.rules,
            periods=self.periods,
            period=self.period,
            service="backlog" if self.maybe() else "strict",
            alternates=self.alternates,
            **self.tables,
        )

    def add(self, table, row):
        self.tables[table].append(row)

    def product(self, code, centres):
        draw = self.draw
        rescue = 400 if self.rescue and self.maybe(2) else None
        self.add(
            "items", p.item(code, holding="0.4", emergency=rescue, backlog=draw.choice([1, 9]))
        )
        self.rate[code] = self.scale * max(centres, 1)
        for site in [f"DC{n}" for n in range(centres)] or [p.SITE]:
            for period in range(self.periods):
                if quantity := draw.randint(0, 2 * self.scale):
                    self.add("demand", p.need(self.day(period), quantity, code, site))
            on_hand, safety = self.scale * draw.randint(5, 7), self.scale * self.maybe()
            self.add("stock", p.stock(on_hand, code, site, safety=safety))
            if site != p.SITE:
                limit = 3 * self.scale if self.maybe() else None
                days = draw.randint(0, self.days)
                self.add(
                    "lanes", p.lane(p.SITE, site, code, days=days, unit_cost=1, capacity=limit)
                )

    def recipe(self, code, parts, assemblies):
        draw = self.draw
        setup = self.scale * draw.randint(1, 4) * self.maybe(2)
        resource = "LINE" if code.startswith("F") and self.maybe(2) else ""
        days = draw.randint(0, self.days)
        self.add("production", p.step(code, days=days, unit_cost=2, setup=setup, resource=resource))
        chosen = draw.sample(parts, min(len(parts), draw.randint(1, 3 + len(parts) // 4)))
        for component in chosen + draw.sample(assemblies, min(len(assemblies), 1)):
            each, scrap = (
                draw.choice([1, 1, 2, 3]),
                draw.choice(["0.02", "0.1"]) if self.maybe() else 0,
            )
            self.add("bom", p.bom(code, component, each, scrap=scrap))
            self.rate[component] = self.rate.get(component, 0) + each * self.rate[code]
        others = [part for part in parts if part not in chosen]
        if others and self.maybe():
            instead, most = draw.choice(others), self.scale * 5 if self.maybe() else None
            self.rate.setdefault(instead, self.scale)
            self.alternates.append(
                p.alternate(code, chosen[0], instead, draw.choice([1, 2]), most=most)
            )

    def part(self, code):
        draw, rate = self.draw, self.rate[code]
        cents = draw.randint(20, 900)
        unit, rescue = "kg" if self.maybe(0.5) else "ea", cents / 25 if self.rescue else None
        self.add("items", p.item(code, unit=unit, holding=cents / 10000, emergency=rescue))
        self.add("stock", p.stock(rate * draw.randint(1, 4), code, safety=rate * self.maybe()))
        suppliers = draw.sample(["S0", "S1", "S2"], 1 + self.maybe())
        lines = [Line(supplier, code, p.SITE) for supplier in suppliers]
        for line in lines:
            self.add("sources", p.source(line, order_cost=draw.choice([0, self.scale])))
            self.terms(line, rate, cents + draw.randint(0, 15))
            if self.maybe(0.5):
                self.add("open_orders", p.placed(rate, due=self.day(1), ordered=-2, line=line))
        return lines

    def terms(self, line, rate, cents):
        draw, on, rules = self.draw, {"lines": [line]}, self.rules
        least = rate * draw.randint(0, 3)
        tiers = {0: cents / 100}
        if self.maybe(2):
            tiers |= {least + 2 * rate: (cents - 3) / 100, least + 6 * rate: (cents - 9) / 100}
        if self.maybe(0.5):
            change = self.day(self.periods // 2)
            rules.append(p.price(tiers, dates=[p.between(last=change)], **on))
            later = p.between(change + p.dt.timedelta(days=1))
            rules.append(p.price((cents + 20) / 100, dates=[later], **on))
        else:
            rules.append(p.price(tiers, **on))
        rules.append(p.lead_time(draw.randint(0, 2 * self.days), "day", **on))
        if self.maybe(0.5):
            rules.append(p.minimum(least + rate, drops_to=rate // 2, after=3 * rate, **on))
        elif self.maybe(0.5):
            rules.append(p.minimum(least * cents // 100, in_money=True, **on))
        else:
            rules.append(p.minimum(least, **on))
        if self.maybe(2):
            rules.append(p.multiple(max(2, rate // draw.choice([2, 4, 10])), **on))
        if self.maybe():
            rules.append(p.cap(round(rate * max(30 / self.days * 1.6, 5)), **on))
        if self.maybe(0.5):
            rules.append(p.interval(2 * self.days, "day", **on))

    def shared_terms(self, lines):
        for supplier in sorted({line.supplier for line in lines}):
            own = [line for line in lines if line.supplier == supplier][:6]
            monthly = round(sum(self.rate[line.item] for line in own) * 30 / self.days)
            if self.maybe():
                self.rules.append(p.cap(max(monthly * 3 // 2, monthly * self.days // 6), lines=own))
            if self.maybe():
                charge = 1 if self.maybe() else None
                self.rules.append(p.commitment(monthly, shortfall_charge=charge, lines=own))
            if self.maybe(0.5):
                self.rules.append(p.rebate(3, monthly, in_money=self.maybe(), lines=own))
            if self.maybe(0.3):
                self.rules.append(p.interval(2 * self.days, "day", lines=own))

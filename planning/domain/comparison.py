"""How two plans' orders differ."""

from collections.abc import Iterable
from dataclasses import dataclass

from planning.domain.plan import Order


@dataclass(frozen=True, slots=True)
class OrderDifference:
    before: Order | None
    after: Order | None

    @property
    def both(self) -> tuple[Order | None, Order | None]:
        return self.before, self.after

    @property
    def order(self) -> Order:
        either = self.after or self.before
        assert either is not None
        return either


def order_differences(before: Iterable[Order], after: Iterable[Order]) -> list[OrderDifference]:
    old, new = ({(o.order_date, o.line): o for o in orders} for orders in (before, after))
    pairs = (OrderDifference(old.get(key), new.get(key)) for key in sorted(old.keys() | new.keys()))
    return [pair for pair in pairs if pair.before != pair.after]

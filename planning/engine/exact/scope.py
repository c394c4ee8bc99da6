from dataclasses import dataclass

import numpy as np

from planning.engine.draft import Draft
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Flags


@dataclass(frozen=True, slots=True)
class Scope:
    """The decisions that are open. All others keep the values that they have in `base`."""

    base: Draft
    run: Flags
    buy: Flags
    whole: bool = False

    @classmethod
    def everything(cls, instance: Instance, base: Draft | None = None) -> "Scope":
        run, buy = instance.ceilings.activity > 0, instance.buy_arrival != NEVER
        return cls(base or Draft.empty(instance), run, buy, whole=True)

    def first_periods(self, instance: Instance) -> dict[int, int]:
        """The nodes whose stock can change, each with the first period in which it can."""
        if self.whole:
            return dict.fromkeys(range(len(instance.nodes)), 0)
        first = np.full(len(instance.nodes), instance.periods)
        np.minimum.at(
            first, instance.buy_node[self.buy.nonzero()[0]], instance.buy_arrival[self.buy]
        )
        np.minimum.at(
            first, instance.run_node[self.run.nonzero()[0]], instance.run_arrival[self.run]
        )
        for number in np.flatnonzero(self.run.any(axis=1)):
            inputs = [node for node, _ in instance.activities[number].inputs]
            first[inputs] = np.minimum(first[inputs], self.run[number].argmax())
        return {
            node: int(first[node]) for node in np.flatnonzero(first < instance.periods).tolist()
        }

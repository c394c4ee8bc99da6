"""Proves a large problem infeasible from a few parts alone, when the relaxation cannot.

MOQs, multiples and intervals are not in the relaxation. If they keep a part from covering even
the least that any plan needs of it, no plan exists.
"""

import copy

import numpy as np

from planning.engine import exact
from planning.engine.budget import Budget
from planning.engine.draft import Draft
from planning.engine.instance.parts import NEVER
from planning.engine.search.echelons import Echelons
from planning.engine.search.ledger import FAULTS, Ledger

_MOST_GROUPS = 8
_WORK = 1.0


def parts_cannot_keep_up(ledger: Ledger, draft: Draft, budget: Budget) -> bool:
    """Looks at the groups of parts that are at fault in the draft. True only if it is proven."""
    instance = ledger.instance
    faults = ledger.by_group(draft)[:, FAULTS]
    bought = np.unique(ledger.group[instance.buy_node])
    suspects = sorted(bought[faults[bought] > 0].tolist(), key=lambda group: -faults[group])
    alone = copy.copy(instance)
    alone.demand = Echelons(instance, draft, with_safety=False).unavoidable()
    alone.receipts = np.zeros_like(instance.receipts)
    no_runs = np.zeros(instance.run_arrival.shape, dtype=bool)

    def is_hopeless(group: int) -> bool:
        buy = (ledger.group[instance.buy_node] == group)[:, None] & (instance.buy_arrival != NEVER)
        scope = exact.Scope(Draft.empty(instance), no_runs, buy)
        return exact.find_any(alone, budget, exact.Effort(_WORK), scope).infeasible

    return any(budget.map(is_hopeless, suspects[:_MOST_GROUPS]))

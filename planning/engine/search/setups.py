"""Chooses the periods in which to set up, since the relaxation makes a little in every one."""

import numpy as np

from planning.engine.draft import Draft, levels_of
from planning.engine.instance import Instance
from planning.engine.instance.parts import NEVER, Flags, Floats
from planning.engine.search import lots
from planning.engine.search.relaxation import Sketch
from planning.engine.search.tidying import Tidier

_BUCKETS, _SIZES = 200, 8
_LOOK = 4  # periods: the relaxation has already built ahead wherever capacity is short


def setup_periods(tidier: Tidier, sketch: Sketch, worth: Floats, credit: float) -> Flags:
    """Sizes the batches of one item after another, from the finished goods back.

    `worth` is what a unit of each node is worth in each period. `credit` is the share of its
    components' holding cost that an early batch saves: all of it if they would be in stock anyway.
    """
    instance, draft = tidier.instance, sketch.draft.copy()
    unit_cost = instance.run_cost[:, None] + instance.recipe.T @ worth
    holding = instance.holding[instance.run_node] - credit * (instance.recipe.T @ instance.holding)
    spare = levels_of(instance, draft) - sketch.floors
    for node in tidier.order:
        for number in instance.supplies.get(node, ()):
            if not instance.setup_cost[number] or not draft.run[number].any():
                continue
            lands, before = instance.run_arrival[number], draft.run[number].copy()
            need = np.cumsum(np.bincount(lands.clip(min=0), before, len(lands))) - spare[node]
            most = _most(tidier, draft, number)
            after = _batches(instance, number, need, most, unit_cost[number], holding[number])
            draft.run[number] = after
            for source, each in instance.activities[number].inputs:
                spare[source] -= float(each) * np.cumsum(after - before)
    return draft.run > 0


def _most(tidier: Tidier, draft: Draft, number: int) -> Floats:
    """What the other items leave of its resource."""
    most: Floats = tidier.instance.ceilings.activity[number]
    room = tidier.ledger.room(draft.run)
    for limit, load in tidier.loads_of[number]:
        if load > 0:
            most = np.minimum(most, draft.run[number] + room[limit] / load)
    return most


def _batches(
    instance: Instance, number: int, need: Floats, most: Floats, unit_cost: Floats, holding: float
) -> Floats:
    step, lands = float(instance.run_step[number]), instance.run_arrival[number]
    starts = np.flatnonzero((lands != NEVER) & (most >= step))
    slots = np.zeros((len(starts), lots.WINDOWS + 1))
    slots[:, lots.ARRIVAL], slots[:, lots.GAUGE] = lands[starts], lots.NONE
    slots[:, lots.FIXED], slots[:, lots.PACK] = instance.setup_cost[number], step
    slots[:, lots.LOOK] = _LOOK
    slots[:, lots.FIRST_BAND] = np.arange(len(starts))
    slots[:, lots.END_BAND] = np.arange(len(starts)) + 1
    bands = np.ones((len(starts), lots.CONDITION + 1))
    bands[:, lots.MOST], bands[:, lots.CONDITION] = np.floor(most[starts] / step), lots.NONE
    bands[:, lots.PRICE] = unit_cost[starts]
    useful, typical = max(float(need.max()), step), float(np.median(unit_cost))
    terms = lots.Terms(
        step=step,
        holding=max(float(holding), 0.0),
        emergency=float(lots.NONE),
        backlog=float(lots.NONE),
        safety=0.0,
        worth=typical,
        useful=useful,
        width=useful / _BUCKETS,
        buckets=_BUCKETS,
        sizes=_SIZES,
    )
    run = np.zeros(instance.periods)
    run[starts], _ = lots.plan_lots(terms, lots.Tables.without_terms(need, slots, bands))
    return run

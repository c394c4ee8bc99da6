"""Lot sizing for one node against fixed requirements: a forward dynamic programme.

A label is a partial plan: how much it has supplied, what it has cost, and a chain of records of
its orders. Labels that have supplied about as much, and used about as much of the current cap,
compete for one bucket. Terms that span orders are checked by walking back along the chain.
"""

import math
from typing import NamedTuple

import numpy as np

from planning.engine.instance.parts import Flags, Floats, Ints
from planning.engine.search.compiled import compiled, inlined

# The columns of the tables. Slots are in order of arrival. A slot is tried only by labels that run
# short within LOOK periods of it. GAUGE is the window whose use sets labels apart.
ARRIVAL, FIXED, PACK, FIRST_BAND, END_BAND, LOOK, GAUGE, FREE_AFTER, WINDOWS = range(9)  # slots
FEWEST, MOST, PRICE, CONDITION = range(4)  # bands
KIND, AMOUNT, IN_MONEY, RATE, FIRST_SLOT, LAST_SLOT = range(6)  # windows
SUPPLY, RANK, COST, OWED, RECORD, NEW, SPEND, USAGE, VALUE, KEY = range(10)  # labels
SLOT, QUANTITY, MONEY, BEFORE = range(4)  # records

CAP, FIRM, CHARGED, REBATE, VOLUME = range(5)  # kinds of window
NONE = -1
USAGE_CLASSES = 4

_NOISE = 2.5e-7
_UNSERVED, _FAULT = 1e4, 1e8  # ranks, against 1 for a unit of safety stock short for a period


class Terms(NamedTuple):
    step: float
    holding: float
    emergency: float  # NONE if there is no such source
    backlog: float  # NONE if it may not be late
    safety: float
    worth: float  # of a unit, when labels with slightly different supply are compared
    useful: float  # the most supply that serves any purpose
    width: float  # of a bucket
    buckets: int
    sizes: int  # how many order sizes to try in each band


class Tables(NamedTuple):
    need: Floats  # cumulative, net of all other supply
    demand: Floats
    slots: Floats
    bands: Floats
    windows: Floats
    member: Flags  # by slot and window
    windows_of: Ints  # by slot: the windows of which it is a member come first
    clash: Flags  # by slot and slot, where there is an order interval

    @classmethod
    def without_terms(cls, need: Floats, slots: Floats, bands: Floats) -> "Tables":
        member, windows = np.zeros((len(slots), 0), dtype=bool), np.zeros((0, LAST_SLOT + 1))
        return cls(need, need, slots, bands, windows, member, member.astype(np.int64), member[:0])


def plan_lots(terms: Terms, tables: Tables) -> tuple[Floats, Floats]:
    """The quantity for each slot, and the emergency buy for each period."""
    periods, slots = len(tables.need), len(tables.slots)
    size = (terms.buckets + periods + 2) * USAGE_CLASSES
    labels, spare = np.zeros((2, size, KEY + 1))
    records = np.empty((size * (slots + periods), BEFORE + 1))
    where = np.full(size, NONE, dtype=np.int64)
    scratch = np.zeros((3, terms.sizes + periods + len(tables.windows) + KEY))
    record = _search(terms, tables, labels, spare, where, records, scratch)
    ordered, rushed = np.zeros(slots), np.zeros(periods)
    while record != NONE:
        slot, quantity, _, before = records[record].tolist()
        if slot >= 0:
            ordered[int(slot)] = quantity
        else:
            rushed[-1 - int(slot)] = quantity
        record = int(before)
    return ordered, rushed


def warm_up() -> None:
    """Loads the machine code, or on the very first use compiles it."""
    nothing = np.zeros((0, WINDOWS + 1))
    terms = Terms(1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1, 1)
    plan_lots(terms, Tables.without_terms(np.zeros(1), nothing, nothing))


@compiled
def _search(
    terms: Terms,
    tables: Tables,
    labels: Floats,
    spare: Floats,
    where: Ints,
    records: Floats,
    scratch: Floats,
) -> int:
    count, recorded, slot, period = _zero() + 1, _zero(), _zero(), _zero()
    labels[0, RECORD] = NONE
    while period < len(tables.need):
        if slot < len(tables.slots) and tables.slots[slot, ARRIVAL] == period:
            count = _order(terms, tables, slot, labels, count, spare, where, records, scratch)
            recorded = _record(spare, count, where, records, recorded, slot)
            slot += 1
        else:
            count = _close(terms, tables, period, labels, count, spare, where, scratch[0])
            recorded = _record(spare, count, where, records, recorded, -1 - period)
            period += 1
        labels, spare = spare, labels
    best = 0
    for label in range(count):
        if _beats(labels[label, RANK], labels[label, COST], labels[best, RANK], labels[best, COST]):
            best = label
    return int(labels[best, RECORD])


@inlined
def _zero() -> int:
    """A bare 0 would have each function that takes it compiled twice, once for the literal."""
    return int(np.int64(0))


@inlined
def _beats(rank: float, value: float, other_rank: float, other_value: float) -> bool:
    if abs(rank - other_rank) > 1e-6 + 1e-13 * rank:
        return rank < other_rank
    return value < other_value - 1e-9


@inlined
def _keep(terms: Terms, need: Floats, label: Floats, kept: Floats, count: int, where: Ints) -> int:
    """Puts the label in its bucket, unless a better one is there. Returns the new count."""
    supply, low, high = label[SUPPLY], 0, len(need)
    while low < high:  # labels that last until different periods never compete
        middle = (low + high) // 2
        if need[middle] + terms.safety <= supply + _NOISE:
            low = middle + 1
        else:
            high = middle
    bucket = min(int(supply / terms.width + 1e-6), terms.buckets) + low
    key = bucket * USAGE_CLASSES + int(label[USAGE])
    value, place = label[COST] - terms.worth * min(supply, terms.useful), where[key]
    if place == NONE:
        place = where[key] = count
        count += 1
    elif not _beats(label[RANK], value, kept[place, RANK], kept[place, VALUE]):
        return count
    for column in range(VALUE):
        kept[place, column] = label[column]
    kept[place, VALUE], kept[place, KEY] = value, key
    return count


@inlined
def _record(labels: Floats, count: int, where: Ints, records: Floats, used: int, slot: int) -> int:
    for label in range(count):
        where[int(labels[label, KEY])] = NONE
        if labels[label, NEW]:
            records[used, SLOT], records[used, BEFORE] = slot, labels[label, RECORD]
            records[used, QUANTITY], records[used, MONEY] = labels[label, NEW], labels[label, SPEND]
            labels[label, RECORD], labels[label, NEW], labels[label, SPEND] = used, 0.0, 0.0
            used += 1
    return used


@inlined
def _close(
    terms: Terms,
    tables: Tables,
    period: int,
    labels: Floats,
    count: int,
    kept: Floats,
    where: Ints,
    label: Floats,
) -> int:
    """Ends a period: what is short is bought at once or, where that is allowed, owed."""
    total, need, is_last = _zero(), tables.need, period == len(tables.need) - 1
    for number in range(count):
        short = need[period] - labels[number, SUPPLY]
        may_owe = terms.backlog != NONE and not (is_last and terms.emergency != NONE)
        most_owed = labels[number, OWED] + tables.demand[period] if may_owe else 0.0
        has_choice = may_owe and short > _NOISE and terms.emergency != NONE
        for choice in range(2 if has_choice else 1):
            for column in range(VALUE):
                label[column] = labels[number, column]
            lack = short - (0.0 if choice else most_owed) - _NOISE
            label[NEW] = rushed = math.ceil(max(lack, 0.0) / terms.step) * terms.step
            stock, label[OWED] = max(rushed - short, 0.0), max(short - rushed, 0.0)
            label[SUPPLY] += rushed
            label[COST] += terms.holding * stock + max(terms.backlog, 0.0) * label[OWED]
            label[COST] += max(terms.emergency, 0.0) * rushed
            label[RANK] += max(terms.safety - stock, 0.0) + _UNSERVED * label[OWED] * is_last
            label[RANK] += _FAULT * rushed * (terms.emergency == NONE)
            total = _keep(terms, need, label, kept, total, where)
    return total


@inlined
def _used(windows: Floats, member: Flags, window: int, records: Floats, record: int) -> float:
    total, column = 0.0, MONEY if windows[window, IN_MONEY] else QUANTITY
    while record != NONE:
        slot = int(records[record, SLOT])
        if 0 <= slot < windows[window, FIRST_SLOT]:
            break
        if slot >= 0 and member[slot, window]:
            total += records[record, column]
        record = int(records[record, BEFORE])
    return total


@inlined
def _clashes(clash: Flags, slot: int, records: Floats, record: int) -> bool:
    while len(clash) and record != NONE:
        if records[record, SLOT] >= 0 and clash[slot, int(records[record, SLOT])]:
            return True
        record = int(records[record, BEFORE])
    return False


@inlined
def _order(
    terms: Terms,
    tables: Tables,
    slot: int,
    labels: Floats,
    count: int,
    kept: Floats,
    where: Ints,
    records: Floats,
    scratch: Floats,
) -> int:
    """Extends each label by no order in the slot, and by each size that is worth trying."""
    need, _, slots, bands, windows, member, windows_of, clash = tables
    own = windows_of[slot, : int(slots[slot, WINDOWS])]
    label, left, sizes = scratch[0], scratch[1], scratch[2]
    total, arrival = _zero(), int(slots[slot, ARRIVAL])
    covered = -np.inf if arrival + slots[slot, LOOK] < len(need) else np.inf
    for period in range(arrival, int(min(arrival + slots[slot, LOOK] + 1, len(need)))):
        covered = max(covered, need[period] + terms.safety)
    for number in range(count):
        parent, record = labels[number], int(labels[number, RECORD])
        for index in range(len(own)):
            used = _used(windows, member, own[index], records, record)
            left[index] = windows[own[index], AMOUNT] - used
        _extend(slots, windows, slot, own, left, parent, 0.0, 0.0, label)
        total = _keep(terms, need, label, kept, total, where)
        if parent[SUPPLY] + _NOISE >= covered or _clashes(clash, slot, records, record):
            continue
        for band in range(int(slots[slot, FIRST_BAND]), int(slots[slot, END_BAND])):
            window = int(bands[band, CONDITION])
            if window != NONE and (
                _used(windows, member, window, records, record) < windows[window, AMOUNT] - 1e-10
            ):
                continue
            for index in range(_sizes(terms, tables, slot, band, own, left, parent[SUPPLY], sizes)):
                quantity, price = sizes[index] * slots[slot, PACK], bands[band, PRICE]
                _extend(slots, windows, slot, own, left, parent, quantity, price, label)
                total = _keep(terms, need, label, kept, total, where)
    return total


@inlined
def _sizes(
    terms: Terms,
    tables: Tables,
    slot: int,
    band: int,
    own: Ints,
    left: Floats,
    supply: float,
    sizes: Floats,
) -> int:
    """Lists numbers of packs: all if they are few, or else a spread and those that just suffice."""
    pack, fewest = tables.slots[slot, PACK], tables.bands[band, FEWEST]
    most, count = tables.bands[band, MOST], 0
    enough = np.ceil((terms.useful - supply - _NOISE) / pack)
    for index in range(len(own)):
        kind, in_money = tables.windows[own[index], KIND], tables.windows[own[index], IN_MONEY]
        size = max(pack * tables.bands[band, PRICE], 1e-30) if in_money else pack
        if kind == CAP:
            most = min(most, np.floor((left[index] + _NOISE / 100) / size))
        elif kind != REBATE:
            sizes[count] = np.ceil((left[index] - _NOISE) / size)
            enough = max(enough, sizes[count])
            count += 1
    most = min(most, max(fewest, enough))
    if enough <= 0 or most < fewest:
        return 0
    stride = np.ceil((most - fewest + 1) / terms.sizes)
    for index in range(int((most - fewest) / stride) + 2):
        sizes[count] = fewest + index * stride
        count += 1
    arrival = period = int(tables.slots[slot, ARRIVAL])
    while stride > 1 and period < len(tables.need):
        sizes[count] = np.ceil((tables.need[period] + terms.safety - supply - _NOISE) / pack)
        count += 1 if fewest < sizes[count] < most else 0
        period += 1 + (period - arrival) // 32
    for index in range(count):
        sizes[index] = min(max(sizes[index], fewest), most)
    return count


@inlined
def _extend(
    slots: Floats,
    windows: Floats,
    slot: int,
    own: Ints,
    left: Floats,
    parent: Floats,
    quantity: float,
    price: float,
    label: Floats,
) -> None:
    for column in range(VALUE):
        label[column] = parent[column]
    label[SUPPLY] += quantity
    label[NEW], label[SPEND] = quantity, quantity * price
    label[COST] += quantity * price + (slots[slot, FIXED] if quantity else 0.0)
    if slots[slot, FREE_AFTER]:  # under an interval, usage is how long ago the last order was
        label[USAGE] = (
            USAGE_CLASSES - 1 if quantity else max(label[USAGE] - slots[slot, FREE_AFTER], 0)
        )
    for index in range(len(own)):
        window = own[index]
        size = quantity * price if windows[window, IN_MONEY] else quantity
        kind, rest = windows[window, KIND], left[index] - size
        closes = slot == windows[window, LAST_SLOT]
        if kind == REBATE and quantity and size:
            label[COST] -= (
                windows[window, RATE] * quantity * price * min(max(-rest / size, 0.0), 1.0)
            )
        elif kind == CHARGED and closes:
            label[COST] += windows[window, RATE] * max(rest, 0.0)
        elif kind == FIRM and closes:
            label[RANK] += _FAULT * max(rest - _NOISE, 0.0)
        if window == slots[slot, GAUGE]:
            share = 1 - max(rest, 0.0) / max(windows[window, AMOUNT], _NOISE)
            label[USAGE] = 0 if closes else math.ceil(share * (USAGE_CLASSES - 1) - 1e-9)

"""The constraints that the contracts impose: one function for each kind of term.

Lead times, multiples, seasons and dates need none. They are in the offers already.
"""

import math
from collections.abc import Iterator
from fractions import Fraction

from ortools.sat.python.cp_model import IntVar

from planning.engine.exact.goals import Consequences
from planning.engine.exact.linear import Term, negated
from planning.engine.exact.variables import Variables
from planning.engine.instance.parts import Kind, Quota, Slot


def keep_the_contracts(variables: Variables, into: Consequences) -> None:
    orders_meet_the_moq_and_their_price_tier(variables)
    lower_moqs_wait_for_their_volume(variables)
    orders_keep_their_interval(variables)
    for quota in _quotas_in_scope(variables):
        if quota.kind is Kind.CAP:
            deliveries_stay_under_the_cap(variables, quota)
        elif quota.kind is Kind.COMMITMENT:
            commitment_is_met_or_paid_for(variables, quota, into)
        else:
            rebate_comes_back_above_its_volume(variables, quota, into)


def orders_meet_the_moq_and_their_price_tier(variables: Variables) -> None:
    linear, model = variables.linear, variables.linear.model
    for sizes in variables.orders.values():
        model.add_at_most_one(size.taken for size in sizes)
        for size in sizes:
            model.add(size.packs >= size.band.fewest * size.taken)
            model.add(size.packs <= linear.most(size.packs) * size.taken)


def lower_moqs_wait_for_their_volume(variables: Variables) -> None:
    instance, channels = variables.instance, set(variables.channels)
    for (rule, period), slots in instance.relying_on.items():
        condition = instance.conditions[rule, period]
        if condition.volume <= 0 or channels.isdisjoint(c for c, _ in (*slots, *condition.slots)):
            continue
        met = variables.linear.boolean()
        earlier = variables.volumes(condition.slots)
        variables.linear.at_least([*earlier, (-condition.volume, met)], 0)
        for size in (size for slot in slots for size in variables.order(slot)):
            if rule in size.band.conditions:
                variables.linear.model.add_implication(size.taken, met)


def orders_keep_their_interval(variables: Variables) -> None:
    instance, model = variables.instance, variables.linear.model
    numbers = {n for channel in variables.channels for n in instance.spacings_on.get(channel, ())}
    for spacing in (instance.spacings[number] for number in sorted(numbers)):
        ordered = [_any_order(variables, spacing.channels, t) for t in range(instance.periods)]
        for period, first in enumerate(spacing.too_close_from):
            if all(spacing.too_close_from[t] <= first for t in range(first, period)):
                model.add_at_most_one(ordered[first : period + 1])
            else:  # the interval began part of the way through, so earlier dates may be close
                for earlier in ordered[first:period]:
                    model.add_at_most_one(earlier, ordered[period])


def _any_order(variables: Variables, channels: tuple[int, ...], period: int) -> IntVar:
    ordered = variables.linear.boolean()
    for channel in channels:
        if sizes := variables.order(Slot(channel, period)):
            variables.linear.model.add(sum(size.taken for size in sizes) <= ordered)
    return ordered


def deliveries_stay_under_the_cap(variables: Variables, cap: Quota) -> None:
    variables.linear.at_most(variables.volumes(cap.slots, cap.in_money), cap.amount)


def commitment_is_met_or_paid_for(variables: Variables, quota: Quota, into: Consequences) -> None:
    ordered = variables.volumes(quota.slots, quota.in_money)
    if quota.rate is not None or not variables.scope.whole:
        grain = variables.linear.grain(
            [quota.amount, *(w for w, _ in ordered)], float(quota.amount)
        )
        short = variables.linear.integer(math.ceil(quota.amount / grain))
        ordered.append((grain, short))
        if quota.rate is None:
            into.broken.append((grain, short))
        else:
            into.adjustments.append((grain * quota.rate, short))
    variables.linear.at_least(ordered, quota.amount)


def rebate_comes_back_above_its_volume(
    variables: Variables, quota: Quota, into: Consequences
) -> None:
    """Orders fill the window by date, so no part of one counts until the volume is reached."""
    linear = variables.linear
    volumes = variables.volumes(quota.slots, quota.in_money)
    largest = sum(float(weight) * linear.most(packs) for weight, packs in volumes)
    grain = linear.grain([quota.amount, *(weight for weight, _ in volumes)], largest)
    excess: list[Term] = []  # what has counted so far, less what has been ordered
    for sizes in filter(None, map(variables.order, quota.slots)):
        reached = linear.boolean()
        for size in sizes:
            weight, packs = size.volume(quota.in_money)
            most = math.floor(weight * linear.most(packs) / grain)
            counted = linear.integer(most)
            linear.model.add(counted <= most * reached)
            linear.at_most(own := [(grain, counted), *negated([(weight, packs)])], 0)
            excess += own
            worth = grain if quota.in_money else grain * Fraction(size.band.price)
            into.adjustments.append((-worth * (quota.rate or 0), counted))
        linear.at_most([*excess, (quota.amount, reached)], 0)


def _quotas_in_scope(variables: Variables) -> Iterator[Quota]:
    instance = variables.instance
    if variables.scope.whole:
        return iter(instance.quotas)
    numbers = {n for channel in variables.channels for n in instance.quotas_on.get(channel, ())}
    quotas = (instance.quotas[number] for number in sorted(numbers))
    return (quota for quota in quotas if any(slot in variables.orders for slot in quota.slots))

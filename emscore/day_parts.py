"""How the calls move between the zones through the day: `Zones.day_parts`, fitted and used."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.calls import CallLog
from emscore.region import Zones

DAY_PARTS = ("night", "morning", "afternoon", "evening")
PART_HOURS = 24 // len(DAY_PARTS)
_FEWEST_CALLS = 20  # with fewer, a zone's own pattern would tell when a single call came
_LEAST_Z = 3.0  # standard errors of agreement
_RAKING_ROUNDS = 50


def part_of(hour: Ints | int) -> Ints:
    """`hour` counts from any midnight."""
    return np.asarray(hour % 24 // PART_HOURS)


def hours_of_calls(log: CallLog) -> Ints | None:
    """Since a midnight long ago."""
    if log.received is None or not log.has_hours:
        return None
    return log.received.astype("datetime64[h]").astype(np.int64)


def fitted_day_parts(zone: Ints, hour: Ints | None, zone_count: int) -> Floats | None:
    """From each call's zone and hour. None where the zones differ by chance alone.

    A zone's mix of the parts is drawn towards the region's, the more so the fewer its calls
    (empirical Bayes). Only what odd and even days agree on counts as a difference between zones,
    since one bad night at one place brings many calls and is no pattern.
    """
    if hour is None:
        return None
    is_thin = np.bincount(zone, minlength=zone_count) < _FEWEST_CALLS
    group_of = np.where(is_thin, zone_count, np.arange(zone_count))  # the thin ones go together
    calls = np.zeros((2, zone_count + 1, len(DAY_PARTS)))
    np.add.at(calls, (hour // 24 % 2, group_of[zone], part_of(hour)), 1)
    groups = (calls.sum(axis=(0, 2)) >= _FEWEST_CALLS) & calls.any(axis=2).all(axis=0)
    parts = calls[:, groups].any(axis=1).all(axis=0)
    groups &= calls[:, :, parts].any(axis=2).all(axis=0)
    halves = calls[:, groups][:, :, parts]
    if min(halves.shape) < 2 or not halves.any(axis=1).all():
        return None
    odd, even = ((it - _if_alike(it)) / np.sqrt(_if_alike(it)) for it in halves)
    seen, agreed = halves.sum(axis=0), (odd * even).sum()
    sizes, freedom = seen.sum(axis=1), (seen.shape[0] - 1) * (seen.shape[1] - 1)
    noise = max(((odd - even) ** 2).sum() / (2 * freedom), 1)  # 1 for calls that come singly
    if agreed < _LEAST_Z * np.sqrt(freedom):
        return None
    weights = np.sqrt(halves.sum(axis=2).prod(axis=0)) * (1 - sizes / sizes.sum())
    spread = min(agreed / ((seen.shape[1] - 1) * weights.sum()), 1)
    trust = sizes * spread / (sizes * spread + noise)
    factors = np.ones(calls.shape[1:])
    factors[np.ix_(groups, parts)] = 1 + trust[:, None] * (seen / _if_alike(seen) - 1)
    return np.asarray(np.maximum(factors[group_of].round(3), 0.001))


def _if_alike(calls: Floats) -> Floats:
    return np.asarray(np.outer(calls.sum(axis=1), calls.sum(axis=0)) / calls.sum())


def shares_by_part(zones: Zones, week_pattern: Sequence[float] | None) -> Floats | None:
    """By part of the day and zone. Over this pattern's week they come to the zones' demand."""
    if zones.day_parts is None:
        return None
    rates = np.ones(24) if week_pattern is None else np.array(week_pattern)
    weights = np.bincount(part_of(np.arange(len(rates))), rates) / rates.sum()
    whole, factors = zones.demand / zones.demand.sum(), zones.day_parts.T.astype(float)
    for _ in range(_RAKING_ROUNDS):
        factors /= weights @ factors
        factors /= (factors @ whole)[:, None]
    return np.asarray(factors * whole)

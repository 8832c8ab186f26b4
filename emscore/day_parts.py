"""How the calls move between the zones through the day: `Zones.day_parts`, fitted and used."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.calls import CallLog, week_hours
from emscore.region import Zones

DAY_PARTS = ("night", "morning", "afternoon", "evening")
PART_HOURS = 24 // len(DAY_PARTS)
_FEWEST_CALLS = 20  # with fewer, a zone's own pattern would tell when a single call came
_SIGNIFICANCE = 0.01
_RAKING_ROUNDS = 50


def part_of(hour: Ints | int) -> Ints:
    """`hour` counts from any midnight."""
    return np.asarray(hour % 24 // PART_HOURS)


def parts_of_calls(log: CallLog) -> Ints | None:
    return part_of(week_hours(log.received)) if log.received is not None and log.has_hours else None


def fitted_day_parts(zone: Ints, part: Ints | None, zone_count: int) -> Floats | None:
    """From each call's zone and part of the day. None where the zones differ by chance alone.

    A zone's mix of the parts is drawn towards the region's, the more so the fewer its calls: the
    mean of a Dirichlet-multinomial whose spread is estimated from all zones, by moments.
    """
    from scipy.special import chdtrc

    if part is None:
        return None
    is_thin = np.bincount(zone, minlength=zone_count) < _FEWEST_CALLS
    group_of = np.where(is_thin, zone_count, np.arange(zone_count))  # the thin ones go together
    calls = np.zeros((zone_count + 1, len(DAY_PARTS)))
    np.add.at(calls, (group_of[zone], part), 1)
    groups, parts = calls.sum(axis=1) >= _FEWEST_CALLS, calls.any(axis=0)
    seen = calls[groups][:, parts]
    if min(seen.shape) < 2 or not seen.any(axis=0).all():
        return None
    sizes, total = seen.sum(axis=1, keepdims=True), seen.sum()
    even = sizes * seen.sum(axis=0) / total
    misfit, rows, columns = ((seen - even) ** 2 / even).sum(), len(seen) - 1, seen.shape[1] - 1
    if chdtrc(rows * columns, misfit) > _SIGNIFICANCE:
        return None
    spread = (misfit / columns - rows) / (total - (sizes**2).sum() / total - rows)
    trust = sizes / (sizes + max(1 / spread - 1, 1))
    factors = np.ones(calls.shape)
    factors[np.ix_(groups, parts)] = 1 + trust * (seen / even - 1)
    return np.asarray(np.maximum(factors[group_of].round(3), 0.001))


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

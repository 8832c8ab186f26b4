"""What each further ambulance is worth in each hour, from short simulations at steady loads."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import isotonic_regression

from emscore.arrays import Floats, Ints
from emscore.busy.search.sample import Sample
from emscore.plan import Plan
from emscore.run import Run
from emscore.study.roster.need import busy_by_hour, calls_by_hour
from emscore.study.roster.trials import Workers

_LEVELS, _FLEETS, _BLOCKS = 4, 12, 2
_QUIETEST = 0.1  # of the mean load: a quieter hour is taken to be like that
_WORST = -2.0  # a call's worth, however long the queue
_LEAST_GAIN = 1e-8


def gains_by_hour(
    sample: Sample,
    load: float,
    plan_of: Callable[[int], Plan],
    most: int,
    *,
    seed: int,
    workers: Workers,
    run: Run,
) -> Floats:
    """By hour of the week: the gain from the first vehicle, the second, and so on to `most`.

    `load` is the mean number at work, and `plan_of` places so many round the clock. A fleet's worth
    follows the number that it has free far more than its load, so hours are matched by that.
    """
    operations, calls = sample.operations, calls_by_hour(sample.operations)
    job_hours = max(load / operations.calls_per_hour, 1e-6)
    busy = busy_by_hour(calls, 60 * job_hours)
    low, high = np.sqrt(np.maximum([busy.min(), busy.max()], _QUIETEST * busy.mean()))
    levels = np.linspace(low, high, _LEVELS if high > 1.01 * low else 1) ** 2
    steady = (
        replace(operations, calls_per_hour=it / job_hours, week_pattern=None) for it in levels
    )
    samples = [Sample(sample.region, it, seed, plan_of(1)) for it in steady]
    fleets = [_fleets(it, most) for it in levels]
    items = [(k, plan_of(int(n))) for k, sizes in enumerate(fleets) for n in sizes]
    worths = (_worth(sample, it.sums) for it in workers.play(samples, items, _BLOCKS, run))
    free = np.arange(most) + 0.5 - busy[:, None]
    gains = np.zeros(free.shape)
    for k, (level, sizes) in enumerate(zip(levels, fleets, strict=True)):
        near = np.interp(busy, levels, np.eye(len(levels))[k])
        values = np.array([next(worths) for _ in sizes])
        gains += near[:, None] * _gain_at(free, level, sizes, values)
    return np.asarray(gains * np.maximum(calls, 1e-3 * calls.mean())[:, None])


def _fleets(load: float, most: int) -> Ints:
    """Close together where the queue sets in."""
    first = max(min(int(load) + 1, most - 1), 1)
    spread = first + (most - first) * np.linspace(0, 1, _FLEETS) ** 1.7
    return np.unique(spread.round().astype(np.int64))


def _worth(sample: Sample, sums: list[Floats]) -> float:
    """A call's. Unlike a plan's merit it has no kink at the standard: hours make up for others."""
    margins = sample.margins(sums)
    rest = sample.merit(sums) - sum(min(it, it / 10) for it in margins)
    return max(rest + sum(margins), _WORST)


def _gain_at(free: Floats, load: float, sizes: Ints, worths: Floats) -> Floats:
    """Made to fall with every vehicle, or the program would give up the busiest hours as lost."""
    if len(sizes) == 1:
        return np.ones(free.shape)
    widths = np.diff(sizes)
    slopes = isotonic_regression(np.diff(worths) / widths, weights=widths, increasing=False).x
    slopes = np.maximum(slopes, _LEAST_GAIN / np.arange(1, len(slopes) + 1))
    if len(sizes) > sizes[-1] - sizes[0]:  # every fleet was tried, and each vehicle matters
        gain = np.exp(np.interp(free, sizes[:-1] + 0.5 - load, np.log(slopes)))
    else:
        gain = slopes[(sizes[1:-1] - load).searchsorted(free)]
    short = np.ceil((sizes[0] - load - free) / np.sqrt(load + 1)).clip(0, 3)
    return np.asarray(gain * 1.5**short)

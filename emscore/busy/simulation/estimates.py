"""Figures and 95% intervals from independent runs.

A figure is pooled over all calls. Each run then gives a pseudo-value, whose mean is that figure
and whose scatter is its error, so that two plans' figures can be subtracted run by run.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from emscore.arrays import Floats


@dataclass(frozen=True)
class Estimate:
    """A figure with its 95% confidence interval.

    Attributes:
        value: The best estimate.
        low: The interval's lower end.
        high: Its upper end.
    """

    value: float
    low: float
    high: float


def estimate(values: Floats) -> Estimate:
    """Student's interval for the mean of the runs' pseudo-values."""
    runs, mean = len(values), float(values.mean())
    half = float(stdtrit(runs - 1, 0.975) * values.std(ddof=1) / np.sqrt(runs))
    return Estimate(mean, mean - half, mean + half)


def ratio_values(pairs: Sequence[Floats]) -> Floats | None:
    """By the delta method, so that a run with few calls counts for little. None for no calls."""
    above, below = np.array(pairs).T
    if not below.any():
        return None
    pooled = above.sum() / below.sum()
    return np.asarray(pooled + (above - pooled * below) / below.mean())


def percentile_values(runs: Sequence[Floats], share: float) -> Floats | None:
    if not any(map(len, runs)):
        return None
    pooled = np.quantile(np.concatenate(runs), share, method="inverted_cdf")
    each = np.array(
        [np.quantile(it, share, method="inverted_cdf") if len(it) else pooled for it in runs]
    )
    return np.asarray(pooled + each - each.mean())


def bounded(found: Estimate, *, is_share: bool, trials: float | None = None) -> Estimate:
    """Within what is possible, and no narrower than Wilson's interval for so many `trials`.

    Otherwise a handful of calls, all in time, would show as a certain 100%.
    """
    value, low, high = found.value, found.low, found.high
    if is_share and trials:
        value, pull = min(max(value, 0.0), 1.0), float(ndtri(0.975)) ** 2 / trials
        half = (pull * value * (1 - value) + pull**2 / 4) ** 0.5
        low = min(low, (value + pull / 2 - half) / (1 + pull))
        high = max(high, (value + pull / 2 + half) / (1 + pull))
    return Estimate(value, max(low, 0.0), min(high, 1.0) if is_share else high)


def divided(pair: Floats, *, at_least: float = 1e-9) -> Floats:
    """NaN where there is too little to divide by."""
    return np.asarray(pair[0] / np.where(pair[1] >= at_least, pair[1], np.nan))

"""The chance of arriving in time, from the usual drive, the spreads and any wait in the queue."""

import math
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from emscore.arrays import Floats
from emscore.operations import Operations
from emscore.region import TOLERANCE_MINUTES
from emscore.standards import Clock

_DELAYS, _DRIVES, _WAITS = 24, 161, 40  # points that stand for each, where times have a spread


def lognormal_factors(spread: float, normal: Floats) -> Floats:
    """With a mean of 1 and a standard deviation of `spread`, from standard normal values."""
    sigma = math.sqrt(math.log1p(spread**2))
    return np.exp(sigma * normal - sigma**2 / 2)


def _lognormal_below(limit: Floats, mean: Floats | float, spread: float) -> Floats:
    sigma = math.sqrt(math.log1p(spread**2))
    ratio = np.maximum(limit + TOLERANCE_MINUTES, 1e-200) / np.maximum(mean, 1e-100)
    return np.asarray(ndtr(np.log(ratio) / sigma + sigma / 2))


class InTime:
    """For one clock and one limit. Dispatch and turnout together are taken as lognormal."""

    def __init__(self, operations: Operations, clock: Clock, minutes: float) -> None:
        self.minutes, self.counts_wait = minutes, clock == "call"
        self.delay, self.travel_spread = operations.delay_minutes(clock), operations.travel_spread
        turnout = operations.turnout_minutes
        parts = math.hypot(turnout, self.delay - turnout) / self.delay if self.delay else 0.0
        self.delay_spread = operations.delay_spread * parts
        self.is_sharp = not (self.travel_spread or self.delay_spread)
        steps = np.linspace(0, 1, _DRIVES)
        self._drives = minutes * np.r_[2 * steps**1.5, np.geomspace(2.05, 200, 60)]

    def at_once(self, drive: Floats) -> Floats:
        if self.is_sharp:
            return (drive + self.delay <= self.minutes + TOLERANCE_MINUTES).astype(float)
        return np.interp(drive, self._drives, self._unhindered)

    def after_waiting(self, drive: Floats, mean_wait: float) -> Floats:
        """After an exponential wait."""
        if not self.counts_wait:
            return self.at_once(drive)
        if self.is_sharp:
            return -np.expm1(-np.maximum(self.minutes - self.delay - drive, 0) / mean_wait)
        weights = -np.diff(np.exp(-np.linspace(0, self.minutes, _WAITS + 1) / mean_wait))
        return np.interp(drive, self._drives, weights @ self._by_wait)

    @cached_property
    def _unhindered(self) -> Floats:
        return np.asarray(self._within(np.array([self.minutes]))[0])

    @cached_property
    def _by_wait(self) -> Floats:
        return self._within(self.minutes * (1 - (np.arange(_WAITS) + 0.5) / _WAITS))

    def _within(self, limits: Floats) -> Floats:
        """By limit and by drive."""
        if not self.travel_spread:
            return _lognormal_below(limits[:, None] - self._drives, self.delay, self.delay_spread)
        count = _DELAYS if self.delay_spread else 1
        normal = ndtri((np.arange(count) + 0.5) / count)
        left = limits[:, None, None] - self.delay * lognormal_factors(self.delay_spread, normal)
        chances = _lognormal_below(left, self._drives[:, None], self.travel_spread)
        return np.asarray(chances.mean(axis=2))

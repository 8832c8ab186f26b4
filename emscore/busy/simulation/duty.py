"""Who is on duty when. The clock is in minutes since a Monday 00:00, and the week repeats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.units import WEEK_HOURS, Unit

WEEK_MINUTES = 60 * WEEK_HOURS


class Duty(NamedTuple):
    """The week in periods, within each of which nobody comes or goes."""

    begins: Floats  # each period, and then the next week
    on: Flags  # by period and vehicle

    @property
    def mean_on(self) -> float:
        return float(np.diff(self.begins) @ self.on.sum(axis=1) / WEEK_MINUTES)

    def minutes_until(self, vehicle: Ints, until: Floats) -> Floats:
        """How long each vehicle has been on duty between minute 0 and `until`."""
        spells = self.on * np.diff(self.begins)[:, None]
        before = np.vstack([np.zeros(self.on.shape[1]), np.cumsum(spells, axis=0)])
        weeks, minute = np.divmod(until, WEEK_MINUTES)
        period = np.minimum(self.begins.searchsorted(minute, "right"), len(self.on)) - 1
        since = self.on[period, vehicle] * (minute - self.begins[period])
        return np.asarray(weeks * before[-1, vehicle] + before[period, vehicle] + since)


def duty_of(units: Sequence[Unit], stood_down: Flags) -> Duty:
    """`stood_down` is by hour of the day and unit, on top of the units' own hours."""
    spans = {it.hours: 60 * np.array(it.hours, dtype=float) for it in units}
    hours = 60.0 * np.arange(WEEK_HOURS) if stood_down.any() else [0.0]
    edges = np.unique(np.concatenate([hours, *(it.ravel() for it in spans.values())]))
    begins = edges[edges < WEEK_MINUTES]
    within = {key: it.ravel().searchsorted(begins, "right") % 2 == 1 for key, it in spans.items()}
    on = np.column_stack([within[it.hours] for it in units])
    on &= ~stood_down[(begins // 60 % 24).astype(np.int64)]
    is_change = np.r_[True, (on[1:] != on[:-1]).any(axis=1)]
    return Duty(np.r_[begins[is_change], WEEK_MINUTES], np.ascontiguousarray(on[is_change]))

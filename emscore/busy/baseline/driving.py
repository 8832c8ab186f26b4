"""Logged drives against modelled ones: a start-up time, a speed, and factors for some calls."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.optimize import minimize

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.homes import from_home
from emscore.busy.calibration.observed import FEWEST_FITTED

PARTS_OF_DAY = ((0, 6), (6, 10), (10, 16), (16, 20), (20, 24))
_MOST_DRIVES = 40_000
_FEWEST_IN_A_PART = 100
_SLOPES = (0.2, 5.0)


@dataclass(frozen=True, kw_only=True)
class Driving:
    """The median drive is (start-up + slope x the modelled minutes) x its hour's factor."""

    start_up_minutes: float
    slope: float
    by_hour: tuple[float, ...]

    def usual(self, modelled: Floats, hour: Ints) -> Floats:
        minutes = np.maximum(self.start_up_minutes + self.slope * modelled, 1e-3)
        return np.asarray(minutes * np.array(self.by_hour or np.ones(24))[hour])


def modelled_drives(
    calls: Evidence, home_of: dict[str, int], staffed: Flags
) -> tuple[Floats, Flags]:
    """To each call, from its first unit's home or else the nearest station; and if that is sure."""
    table, jobs = calls.drives, calls.jobs
    station = np.flatnonzero(staffed)[table.by_place[:, staffed].argmin(axis=1)][table.place]
    is_sure = np.ones(len(station), dtype=bool)
    if jobs and home_of:
        homes = np.array([*(home_of.get(name, -1) for name in jobs.names), -1])
        home = np.append(homes[jobs.unit], -1)[calls.first_job]
        station = np.where(home >= 0, home, station)
        is_sure = np.append(from_home(jobs), False)[calls.first_job] & (home >= 0)
    elif jobs and not jobs.names:  # the nearest is likeliest to have been free when few were out
        busy = jobs.busy_at(calls.received)
        is_sure = busy <= np.quantile(busy, 0.25)
    return table.minutes(np.arange(len(station)), station), is_sure


def usable_drives(calls: Evidence, modelled: Floats, is_sure: Flags) -> Flags:
    usable = ~np.isnan(calls.way_there["travel"]) & np.isfinite(modelled)
    return usable & is_sure if np.sum(usable & is_sure) >= FEWEST_FITTED else usable


def _least_error_line(modelled: Floats, logged: Floats) -> tuple[float, float]:
    """Its start and its slope, by the least absolute error, so that stray times weigh little."""
    usual = np.median(logged)
    start, slope = minimize(
        lambda it: np.abs(logged - it[0] - it[1] * modelled).mean(),
        [usual / 3, np.clip(usual / 1.5 / max(modelled.mean(), 1e-3), 0.3, 4)],
        method="Nelder-Mead",
        bounds=[(0, None), _SLOPES],
    ).x
    return float(start), float(slope)


def fit_driving(calls: Evidence, modelled: Floats, usable: Flags, *, keep_speed: bool) -> Driving:
    logged = calls.way_there["travel"]
    chosen = np.flatnonzero(usable & (logged > 0))[-_MOST_DRIVES:]
    logged, modelled, hour = logged[chosen], modelled[chosen], calls.hour[chosen]
    start_up, slope = max(float(np.median(logged - modelled)), 0.0), 1.0
    if not keep_speed:
        start_up, slope = _least_error_line(modelled, logged)
    ratios = logged / np.maximum(start_up + slope * modelled, 1e-3)
    ratios /= pd.Series(ratios).groupby(calls.priority[chosen]).transform("median").to_numpy()
    by_hour = np.ones(24)
    for start, end in PARTS_OF_DAY:
        if len(own := np.log(ratios[(start <= hour) & (hour < end)])) >= _FEWEST_IN_A_PART:
            low, median, high = np.quantile(own, [0.25, 0.5, 0.75])
            if abs(median) > 2 * 0.93 * (high - low) / np.sqrt(len(own)):  # two standard errors
                by_hour[start:end] = np.exp(median).round(3)
    factors = tuple(by_hour.tolist()) if np.ptp(by_hour) else ()
    return Driving(start_up_minutes=start_up, slope=slope, by_hour=factors)

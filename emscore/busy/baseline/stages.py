"""Each stage's own distribution, by priority, in a form that holds no single call."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from emscore.arrays import Floats
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.jobs import waited_for_a_unit
from emscore.files.calls.stages import first_rows

FEWEST_FOR_A_PRIORITY = 50
_MOST_STEPS, _CALLS_IN_A_STEP = 200, 5
_WILD_OVER_P99 = 3


@dataclass(frozen=True, kw_only=True)
class Stage:
    """Equally likely minutes, by priority and under "" for all."""

    steps: dict[str, Floats]
    shares: dict[str, float]  # of the calls that draw from each
    calls: int
    capped: int

    @property
    def mean(self) -> float:
        return float(sum(share * self.steps[name].mean() for name, share in self.shares.items()))

    @property
    def spread(self) -> float:
        """That of the lognormal time with the same mean and the same 90th over 50th percentile."""
        median, p90 = np.quantile(self.steps[""], [0.5, 0.9])
        sigma = np.log(p90 / median) / 1.2816 if median > 0 else 0.0
        return round(min(float(np.sqrt(np.expm1(sigma**2))), 3.0), 2)

    @property
    def multiples(self) -> dict[str, tuple[float, ...]]:
        mean = self.mean or 1
        return {name: tuple((it / mean).round(4).tolist()) for name, it in self.steps.items()}

    def with_mean(self, mean: float) -> "Stage":
        scale = max(mean, 0) / (self.mean or 1)
        return replace(self, steps={name: scale * it for name, it in self.steps.items()})


def stage_of(minutes: Floats, priority: NDArray[np.object_]) -> Stage | None:
    """None with too few times. NaN stands for none."""
    known = ~np.isnan(minutes)
    if known.sum() < _CALLS_IN_A_STEP:
        return None
    times = pd.Series(minutes[known])
    counts = pd.Series(priority[known]).value_counts()
    own = counts.index[(counts >= FEWEST_FOR_A_PRIORITY) & (len(counts) > 1)]
    groups = np.where(pd.Series(priority[known]).isin(own), priority[known], "")
    longest = _WILD_OVER_P99 * times.groupby(groups).transform("quantile", 0.99)
    capped = times.clip(upper=longest)
    steps = {str(name): _steps(it.to_numpy()) for name, it in capped.groupby(groups) if name}
    return Stage(
        steps=steps | {"": _steps(capped.to_numpy())},
        shares={str(k): float(it) for k, it in pd.Series(groups).value_counts(True).items()},
        calls=len(times),
        capped=int(np.sum(times > longest)),
    )


def _steps(minutes: Floats) -> Floats:
    """The means of equal slices, which keep both the whole mean and the tail."""
    count = int(np.clip(len(minutes) // _CALLS_IN_A_STEP, 1, _MOST_STEPS))
    running = np.r_[0, np.cumsum(np.sort(minutes))]
    ends = np.interp(np.linspace(0, len(minutes), count + 1), np.arange(len(running)), running)
    return np.asarray(np.maximum(np.diff(ends), 0) * count / len(minutes))


def before_leaving(calls: Evidence) -> dict[str, Stage | None]:
    """Without the calls that waited for a vehicle, since the simulation makes its own queue."""
    handling = calls.way_there["dispatch"]
    if calls.jobs:
        waited = waited_for_a_unit(calls.jobs, calls.spells, calls.received)
        handling = np.where(waited, np.nan, handling)
    return {
        "dispatch": stage_of(handling, calls.priority),
        "turnout": stage_of(calls.way_there["turnout"], calls.priority),
    }


def after_arrival(calls: Evidence) -> tuple[dict[str, Stage | None], dict[str, float]]:
    """The stages and the plain means. A call's further units, or its cancelled ones, add to its
    time on scene, so that the one vehicle of the simulation does the work of all."""
    assert calls.log.unit_rows is not None
    rows, busy = calls.log.unit_rows, calls.busy_minutes
    never = np.full(len(rows.call), np.nan)
    left, there, free = (
        rows.minutes.get(it, never) for it in ("left_scene", "at_hospital", "available")
    )
    main = first_rows(rows.call, np.isnan(left) & np.isnan(there))
    left, there, free = np.fmin(left, there)[main], np.fmax(left, there)[main], free[main]
    is_carried = ~np.isnan(left)
    away = np.where(free >= left, np.minimum(free - left, busy), np.nan)
    carrying = np.minimum(there - left, away)
    stages = {"handover": stage_of(away - carrying, calls.priority)}
    means = {"transport_share": float(is_carried.mean())}
    if stages["handover"]:
        means["to_hospital_minutes"] = float(np.nanmean(carrying))
        away = np.where(np.isnan(away), np.nanmean(away), away)
    coming = calls.way_there["turnout"] + calls.way_there["travel"]
    coming = np.where(np.isnan(coming), np.nanmedian(coming), coming)
    on_scene = np.maximum(busy - coming - np.where(is_carried, np.nan_to_num(away), 0), 0)
    return stages | {"on_scene": stage_of(on_scene, calls.priority)}, means

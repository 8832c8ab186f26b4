"""The values that make the simulation behave as the fitted days of a log did."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from emscore.arrays import Floats
from emscore.busy.baseline.driving import (
    Driving,
    fit_driving,
    modelled_drives,
    usable_drives,
)
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.fleet import TodaysFleet
from emscore.busy.baseline.replayed import replayed
from emscore.busy.baseline.stages import Stage, after_arrival, before_leaving, stage_of
from emscore.busy.calibration.fit import fit_responses
from emscore.fitted import SPREAD_OF, Baseline, FittedTimes, ResponseFigures
from emscore.operations import shift_numbers
from emscore.region import Region
from emscore.run import Run
from emscore.travel.call_places import seen_from
from emscore.travel.times import settings_in_use, with_travel

_MOST_MATCHED = 30_000  # calls
_MATCHING_ROUNDS = 2
_MOST_MATCHING = 1.5  # a factor, in each round
_UNPROVEN = Baseline(
    log_name="",
    held_out="",
    standard_minutes=0,
    observed=ResponseFigures(calls=0),
    predicted=ResponseFigures(calls=0),
    outcome="fails",
    verdict="",
)


@dataclass(frozen=True, eq=False, kw_only=True)
class FittedModel:
    """`stages["travel"]` holds logged drives over `driving`'s, and the others hold minutes."""

    driving: Driving
    stages: dict[str, Stage] = field(default_factory=dict)
    settings: dict[str, Any] = field(default_factory=dict)  # that need no distribution
    home_of: dict[str, int] = field(default_factory=dict)  # by call sign, where homes are real
    road_speeds_kmh: dict[str, float] = field(default_factory=dict)  # where they were fitted
    scale: float = 1.0  # of the region's drives, which are means where `driving` gives medians

    def on(self, region: Region) -> Region:
        values = dict(self.settings)
        for name, stage in self.stages.items():
            values[f"{name}_minutes"] = round(stage.mean, 2)
            values.setdefault(SPREAD_OF[name], stage.spread)
        values.pop("travel_minutes", None)
        start_up = values["start_up_minutes"] = round(self.scale * self.driving.start_up_minutes, 2)
        # What remains of the delay is the dispatch time, so that a corrected delay takes effect.
        delay = round(values.pop("dispatch_minutes") + values["turnout_minutes"] + start_up, 2)
        by_factor = "speed_factor" in settings_in_use(region, region.travel.source)
        speed = "speed_factor" if by_factor else "speed_kmh"
        faster = getattr(region.travel, speed) / (self.scale * self.driving.slope)
        travel: dict[str, Any] = {"delay_minutes": delay, speed: float(f"{faster:.4g}")}
        multiples = {name: it.multiples for name, it in self.stages.items()}
        if "travel" in self.stages:
            multiples["travel"] = {
                name: tuple((it / self.scale).round(4).tolist())
                for name, it in self.stages["travel"].steps.items()
            }
        times = FittedTimes(multiples=multiples, travel_by_hour=self.driving.by_hour)
        earlier = {*values, "dispatch_minutes", "job_minutes", "service_minutes", "off_duty"}
        kept = {name: it for name, it in region.suggested.items() if name not in earlier}
        timed = with_travel(region, replace(region.travel, **travel))
        baseline = replace(_UNPROVEN, times=times, values=values | travel)
        return replace(timed, suggested=kept | values, baseline=baseline)


def fit_model(
    region: Region, calls: Evidence, fleet: TodaysFleet, seed: int, run: Run
) -> FittedModel:
    """`region` has the fleet as its vehicles today."""
    run.step("Fitting the stages and the driving")
    if region.travel.source != "matrix":  # each round works out every site's drives anew
        staffed = np.flatnonzero(region.sites.today)
        few = seen_from(region, staffed, None)
        region = replace(few, sites=replace(few.sites, today=region.sites.today[staffed]))
    homes, jobs, home_of = fleet.homes, calls.jobs, {}
    if homes and homes.are_real and jobs:
        home_of = dict(zip(jobs.names, homes.station.tolist(), strict=True))
    settings: dict[str, Any] = {"free_again": "road"}
    if fleet.off_duty.any() and not fleet.has_own_hours:
        settings["off_duty"] = shift_numbers(fleet.off_duty)
    latest = calls.only(calls.received >= np.sort(calls.received)[-_MOST_MATCHED:][0])
    if not calls.way_there:
        model = _from_responses(calls, fleet, settings)
        played = replayed(model.on(region), latest.log, seed, run, calls=4 * _MOST_MATCHED)
        return _without_busy_vehicles(model, _nearest_drives(latest, fleet), played)
    modelled, is_sure = modelled_drives(calls, home_of, fleet.counts > 0)
    usable = usable_drives(calls, modelled, is_sure)
    driving = fit_driving(calls, modelled, usable, keep_speed=bool(homes and not homes.are_real))
    ratios = calls.way_there["travel"] / driving.usual(modelled, calls.hour)
    stages = before_leaving(calls)
    stages["travel"] = stage_of(np.where(usable, ratios, np.nan), calls.priority)
    if jobs:
        later, means = after_arrival(calls)
        stages |= later
        settings |= {name: round(it, 3) for name, it in means.items()}
    known = {name: it for name, it in stages.items() if it}
    model = FittedModel(driving=driving, stages=known, settings=settings, home_of=home_of)
    model = replace(model, scale=known["travel"].mean)
    for _ in range(_MATCHING_ROUNDS):
        played = replayed(model.on(region), latest.log, seed, run, calls=_MOST_MATCHED)
        model = _matched(model, latest, played)
    return model


def _from_responses(calls: Evidence, fleet: TodaysFleet, settings: dict[str, Any]) -> FittedModel:
    """With no stamp between the call and the arrival, as the calibration does it."""
    drive = _nearest_drives(calls, fleet)
    usable = np.flatnonzero((calls.response > 0) & np.isfinite(drive))[-_MOST_MATCHED:]
    fit = fit_responses(drive[usable], calls.response[usable], dispatch_share=0.5)
    half = round(fit.delay_minutes / 2, 2)
    settings = settings | {"dispatch_minutes": half, "turnout_minutes": half}
    settings |= {name: round(getattr(fit, name), 2) for name in ("delay_spread", "travel_spread")}
    driving = Driving(start_up_minutes=0.0, slope=1 / fit.speed_ratio, by_hour=())
    return FittedModel(driving=driving, settings=settings)


def _nearest_drives(calls: Evidence, fleet: TodaysFleet) -> Floats:
    return modelled_drives(calls, {}, fleet.counts > 0)[0]


def _without_busy_vehicles(model: FittedModel, drive: Floats, played: pd.DataFrame) -> FittedModel:
    """Whole responses include the waits and further vehicles that the simulation adds itself."""
    nearest = model.driving.slope * drive[np.isfinite(drive)].mean()
    scale = float(np.clip(nearest / max(played.travel.mean(), 1e-3), 1 / _MOST_MATCHING, 1))
    handling = max(round(model.settings["dispatch_minutes"] - float(played.wait.mean()), 2), 0.0)
    return replace(model, scale=scale, settings=model.settings | {"dispatch_minutes": handling})


def _matched(model: FittedModel, calls: Evidence, played: pd.DataFrame) -> FittedModel:
    """Real control rooms do not always send the nearest, and short drives scatter more than long
    ones. So the model's drives and work are brought to those of the same calls in the log."""
    travel, logged, steps = model.stages["travel"], calls.way_there["travel"], {}
    for name, own in travel.steps.items():
        theirs = logged[calls.priority == name] if name else logged
        ours = played.travel[played.priority == name] if name else played.travel
        steps[name] = _stretched(own, ours.to_numpy(), theirs)
    stages = model.stages | {"travel": replace(travel, steps=steps)}
    if calls.jobs and "on_scene" in stages:
        unmet = calls.busy_minutes.mean() - played.busy.mean()
        unmet -= played.travel.mean() * (stages["travel"].mean / travel.mean - 1)
        stages["on_scene"] = stages["on_scene"].with_mean(stages["on_scene"].mean + unmet)
    return replace(model, stages=stages)


def _stretched(steps: Floats, played: Floats, logged: Floats) -> Floats:
    """So that the median and the 90th percentile of the played drives become the logged ones."""
    ours, theirs = (it[~np.isnan(it)] for it in (played, logged))
    if not (len(ours) and len(theirs)):
        return steps
    (was, was_high), (wanted, high), (middle, own_high) = (
        np.quantile(it, [0.5, 0.9]) for it in (ours, theirs, steps)
    )
    if min(was, wanted, middle) <= 0 or own_high <= middle:
        return steps
    # In logs, the variances of the distance and of these steps add up.
    more = np.log(high / wanted) ** 2 - np.log(was_high / was) ** 2
    power = np.sqrt(max(1 + more / np.log(own_high / middle) ** 2, 0))
    power, scale = np.clip([power, wanted / was], 1 / _MOST_MATCHING, _MOST_MATCHING)
    return np.asarray(scale * middle * (steps / middle) ** power)

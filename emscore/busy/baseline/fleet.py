"""Today's vehicles, their stations and their hours: as given, or inferred from the log."""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.busy.assumptions import operations_for
from emscore.busy.baseline.evidence import Evidence
from emscore.busy.baseline.homes import Homes, homes_of
from emscore.plan import Plan
from emscore.region import Region
from emscore.units import WEEK_HOURS

_STEP_MINUTES = 15
_NEGLIGIBLE_SHARE = 0.03  # of a fleet, off duty
_ALL_DAY_SHARE = 0.8  # a unit that seems to be on duty for this long has only had quiet spells


@dataclass(frozen=True, eq=False, kw_only=True)
class TodaysFleet:
    counts: Ints  # by station
    off_duty: Ints  # vehicles, by hour of the day
    homes: Homes | None
    duty: Floats | None  # by named unit and hour of the day: the share of days that it works then
    basis: str  # "given", "inferred", "sized" to the log's work, or "listed" with the stations
    has_own_hours: bool  # each unit's were given


def todays_fleet(calls: Evidence, region: Region, today: Plan | None) -> TodaysFleet:
    jobs, stations, sites = calls.jobs, calls.drives.sites, region.sites
    homes = homes_of(calls.log, jobs, calls.drives) if jobs else None
    duty, demand = _duty(calls), np.bincount(calls.drives.nearest, minlength=len(stations))
    on_duty = np.zeros(24) if duty is None else duty.sum(axis=0)
    if today is not None:
        counts, basis = today.counts(sites)[stations], "given"
        if today.has_hours:
            on_duty = _hours_of(today)
        elif "off_duty" in region.suggested:  # from an earlier baseline
            on_duty = counts.sum() - operations_for(region, calls_per_hour=1).off_duty * 1.0
        else:
            on_duty = counts.sum() * (on_duty / on_duty.max() if on_duty.any() else np.ones(24))
    elif homes and duty is not None:
        weights = demand.astype(float)
        if homes.are_real:
            by_hour = [np.bincount(homes.station, it, len(stations)) for it in duty.T]
            weights = np.max(by_hour, axis=0)
        fleet = max(round(on_duty.max()), int(np.round(weights).sum()) * homes.are_real, 1)
        counts, basis = _shared_out(fleet, weights), "inferred"
    else:
        counts, basis = sites.today[stations], "listed"
        most = 0 if jobs is None else round(np.quantile(jobs.busy_at(jobs.sent), 0.999)) + 1
        if (more := max(most, 1) - counts.sum()) > 0:
            counts, basis = counts + _shared_out(more, demand.astype(float)), "sized"
        on_duty = np.full(24, counts.sum())
    off_duty = (counts.sum() - np.round(on_duty)).clip(0, counts.sum() - 1).astype(np.int64)
    off_duty *= off_duty.max() > _NEGLIGIBLE_SHARE * counts.sum()
    return TodaysFleet(
        counts=counts,
        off_duty=off_duty,
        homes=homes,
        duty=duty,
        basis=basis,
        has_own_hours=bool(today and today.has_hours),
    )


def _duty(calls: Evidence) -> Floats | None:
    if not (calls.jobs and (spells := calls.spells)):
        return None
    moments = np.arange(calls.received.min(), calls.received.max() + 1, _STEP_MINUTES)
    moments = moments[np.isin(moments // 1440, calls.received // 1440)]  # not a break in the log
    hour = (moments // 60 % 24).astype(np.int64)
    is_seen = np.bincount(calls.hour, minlength=24) > 0
    before = np.vstack([np.zeros(24), np.cumsum(np.eye(24)[hour], axis=0)])
    spans = before[moments.searchsorted(spells.end)] - before[moments.searchsorted(spells.start)]
    duty = np.zeros((len(calls.jobs.names), 24))
    np.add.at(duty, spells.unit, spans)
    duty = np.minimum(duty / np.maximum(before[-1], 1), 1)
    duty[:, ~is_seen] = duty[:, is_seen].mean(axis=1, keepdims=True)
    is_all_day = (duty.mean(axis=1) >= _ALL_DAY_SHARE) & (duty.min(axis=1) >= 0.5)
    return np.where(is_all_day[:, None], 1.0, duty) * ~spells.rests


def _hours_of(plan: Plan) -> Floats:
    """The vehicles on duty in each hour of the average day."""
    middles = np.arange(WEEK_HOURS) + 0.5
    spans = [(start <= middles) & (middles < end) for it in plan.units for start, end in it.hours]
    return np.asarray(np.sum(spans, axis=0).reshape(7, 24).mean(axis=0))


def _shared_out(vehicles: int, weights: Floats) -> Ints:
    """By the largest remainders."""
    exact = vehicles * weights / weights.sum()
    counts = np.floor(exact + 1e-9).astype(np.int64)
    counts[np.argsort(counts - exact, kind="stable")[: vehicles - counts.sum()]] += 1
    return np.asarray(counts)

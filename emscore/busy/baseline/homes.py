"""Which station each of a log's units belongs to, from where it went and how long it drove."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.baseline.jobs import Jobs
from emscore.busy.job_times import driving_minutes
from emscore.calls import CallLog
from emscore.region import Region
from emscore.travel.call_places import as_places, drives

_MOST_PLACES = 20_000
_MOST_JOBS = 600  # of one unit
_SETTLED_MINUTES = 20  # after its last job, a unit has had time to get home
_FEWEST_DRIVES = 8
_SOME_CORRELATION, _CLEAR_CORRELATION = 0.3, 0.7
_OWN_AREA_GAIN = 0.12


@dataclass(frozen=True, eq=False)
class StationDrives:
    """Minutes at the region's speeds, with no delay. Infinite where there is no route or place."""

    sites: Ints  # the stations' positions among the region's sites
    by_place: Floats  # and station
    place: Ints  # of each call

    def minutes(self, call: Ints, station: Ints) -> Floats:
        return np.asarray(self.by_place[self.place[call], station])

    @property
    def nearest(self) -> Ints:
        """Each call's station."""
        return np.asarray(self.by_place.argmin(axis=1)[self.place])


@dataclass(frozen=True, eq=False)
class Homes:
    station: Ints  # of each named unit, among those of the drives
    are_real: bool  # if not, units wait elsewhere, and each has the station nearest to its work


def station_drives(region: Region, xy_km: Floats, sites: Ints) -> StationDrives:
    """To each call's own place. A matrix knows only zones, so there the nearest stands in."""
    assert region.sites.xy_km is not None
    placed = np.isfinite(xy_km).all(axis=1)
    if not placed.any():
        table, place_of = np.empty((0, len(sites))), np.empty(0, dtype=np.int64)
    elif region.travel.source == "matrix":
        table = driving_minutes(region)[:, sites]
        place_of = KDTree(region.zones.xy_km).query(xy_km[placed])[1]
    else:
        places, place_of = _thinned(xy_km[placed])
        table = drives(region, region.sites.xy_km[sites], as_places(places))
    place = np.full(len(xy_km), len(table))
    place[placed] = place_of
    return StationDrives(sites, np.vstack([table, np.full(len(sites), np.inf)]), place)


def station_areas(region: Region) -> tuple[str, ...]:
    """By zone, its nearest station's name: what stands in for districts. Empty without two."""
    sites = region.sites
    stations = np.flatnonzero(sites.today if sites.today.any() else sites.is_existing)
    if len(stations) < 2:
        return ()
    minutes, labels = region.minutes[:, stations], list(sites.distinct_labels.values())
    nearest = np.where(np.isfinite(minutes.min(axis=1)), stations[minutes.argmin(axis=1)], -1)
    return tuple(labels[j] if j >= 0 else "No route" for j in nearest)


def _thinned(xy_km: Floats) -> tuple[Floats, Ints]:
    """Neighbours share a place, on the finest grid that keeps the table small."""
    width_km = 0.001
    while True:
        cell = pd.factorize(np.floor(xy_km / width_km) @ [1e8, 1])[0]
        if cell.max() < _MOST_PLACES:
            means = [np.bincount(cell, it) / np.bincount(cell) for it in xy_km.T]
            return np.column_stack(means), cell
        width_km = max(1.5 * width_km, 0.03)


def driven_minutes(log: CallLog, jobs: Jobs) -> Floats:
    """By job, from setting off, or else from being sent. NaN where that is not known."""
    assert log.unit_rows is not None
    at = log.unit_rows.minutes
    if "on_scene" not in at:
        return np.full(len(jobs.row), np.nan)
    minutes = (at["on_scene"] - at.get("en_route", at["dispatched"]))[jobs.row]
    return np.where((minutes > 0) & (minutes <= 240), minutes, np.nan)


def from_home(jobs: Jobs) -> Flags:
    """By job: its unit had been free for long enough to be back."""
    idle = jobs.sent - jobs.free_before
    is_settled = idle >= _SETTLED_MINUTES
    return (idle >= np.nanmedian(idle) if 0 < is_settled.mean() < 0.25 else is_settled) & (idle > 0)


def homes_of(log: CallLog, jobs: Jobs, table: StationDrives) -> Homes | None:
    """None where the log names no units.

    A unit's home is the station that is nearest to most of its calls, unless the drives from
    another follow its logged ones clearly better.
    """
    if not jobs.names:
        return None
    driven, nearest = driven_minutes(log, jobs), table.nearest
    is_routed = np.isfinite(table.minutes(jobs.call, nearest[jobs.call]))
    is_timed = from_home(jobs) & ~np.isnan(driven) & is_routed
    station, fits = np.zeros(len(jobs.names), dtype=np.int64), []
    votes = np.zeros((len(station), len(table.sites)))
    bounds = jobs.unit.searchsorted(np.arange(len(station) + 1))
    for unit in range(len(station)):
        own = np.arange(bounds[unit], bounds[unit + 1])
        np.add.at(votes[unit], nearest[jobs.call[own[is_routed[own]]]], 1)
        usual = station[unit] = votes[unit].argmax()
        if len(timed := own[is_timed[own]][-_MOST_JOBS:]) >= _FEWEST_DRIVES:
            fit = _rank_correlations(table.by_place[table.place[jobs.call[timed]]], driven[timed])
            evidence = -len(timed) / 2 * np.log1p(-0.99 * fit.clip(0) ** 2)
            station[unit] = (evidence + 4 * np.log(votes[unit] + 0.1)).argmax()
            fits.append((fit[usual], fit[station[unit]], len(timed)))
    if not fits:
        return Homes(station, are_real=_own_areas(votes))
    # The best of many stations fits by chance, and in most towns all drives grow towards the edge.
    by_place, at_best = np.average(np.array(fits)[:, :2], axis=0, weights=np.array(fits)[:, 2])
    is_tied = by_place >= _SOME_CORRELATION and _own_areas(votes)
    return Homes(station, are_real=bool(is_tied or at_best >= _CLEAR_CORRELATION))


def _own_areas(votes: Floats) -> bool:
    """Whether the unit tells near which station a call was, by Goodman and Kruskal's lambda."""
    known, guessed, calls = votes.max(axis=1).sum(), votes.sum(axis=0).max(), votes.sum()
    return bool(known - guessed >= _OWN_AREA_GAIN * (calls - guessed))


def _rank_correlations(modelled: Floats, logged: Floats) -> Floats:
    ranks = pd.DataFrame(np.c_[logged, modelled]).rank().to_numpy()
    ranks = ranks - ranks.mean(axis=0)
    lengths = np.linalg.norm(ranks, axis=0)
    return np.asarray(ranks[:, 0] @ ranks[:, 1:] / np.maximum(lengths[0] * lengths[1:], 1e-12))

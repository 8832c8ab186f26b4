"""The calls that a fit can use, each with its modelled drive, split into fitted and held out."""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np
import shapely
from scipy.spatial import KDTree

from emscore.arrays import Flags, Floats, Ints
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.geometry.projection import to_plane
from emscore.messages import marked, named, see
from emscore.region import Note, Region, Sites, Zones
from emscore.text import counted
from emscore.travel.times import driving_minutes

FEWEST_FITTED, FEWEST_HELD_OUT = 30, 10
_MOST_CALLS = 40_000
BLUR_KM = 0.25  # rounded coordinates may put a call just outside the boundary


@dataclass(frozen=True, eq=False, kw_only=True)
class Observed:
    minutes: Floats
    drive: Floats  # from the quickest station, at the region's settings
    km: Floats  # in a straight line from the nearest station
    held_out: Flags
    split: str  # in words
    notes: tuple[Note, ...]


def observed_calls(
    region: Region,
    log: CallLog,
    stations: Ints,
    *,
    fit_from: date | str | None,
    hold_out_from: date | str | None,
    hold_out_share: float,
    seed: int,
) -> Observed:
    if "response" not in log.minutes:
        raise InputError(
            f"{log.name} has no response times. It needs the times of the call and of the arrival "
            f"{see('on_scene_column')}, or a column of minutes {see('response_column')}."
        )
    if region.zones.xy_km is None or region.sites.xy_km is None:
        raise InputError("The zones and sites need coordinates, so that calls can be placed.")
    rng, notes = np.random.default_rng(seed), []
    minutes, xy_km = log.minutes["response"], to_plane(log.lon_lat, region.crs)
    keep = np.ones(len(log), dtype=bool)

    def leave_out(unusable: Flags, reason: str) -> None:
        if count := int((keep & unusable).sum()):
            notes.append(Note(f"Left out {counted(count, 'call')} {reason}."))
        keep[unusable] = False

    held_out = rng.permutation(len(log)) < hold_out_share * len(log)
    split = f"a random {100 * hold_out_share:g}% of the calls (seed {seed})"
    if fit_from or hold_out_from:
        if log.received is None:
            raise InputError(f"{log.name} has no dates. Hold out a share {see('hold_out_share')}.")
        leave_out(np.isnat(log.received), "with no date")
        if fit_from:
            leave_out(log.received < read_day(fit_from, "fit_from"), f"from before {fit_from}")
        if hold_out_from:
            held_out = log.received >= read_day(hold_out_from, "hold_out_from")
            split = f"the calls from {hold_out_from} on"
    leave_out(~(minutes > 0), "whose response time is missing, 0 or impossible")
    leave_out(~np.isfinite(xy_km.sum(axis=1)), "far outside the region")
    if region.boundary is not None:
        inside = shapely.intersects_xy(region.boundary.buffer(BLUR_KM), *xy_km.T)
        leave_out(~inside, "outside the region's boundary")
    if keep.sum() > _MOST_CALLS:
        spare = np.zeros(len(log), dtype=bool)
        spare[rng.permutation(np.flatnonzero(keep))[_MOST_CALLS:]] = True
        leave_out(spare, f"at random, since {_MOST_CALLS:,} are plenty")
    drive = np.full(len(log), np.inf)
    if keep.any():
        drive[keep] = _drives(region, xy_km[keep], stations)
    leave_out(np.isinf(drive), "with no route from any station")

    fitted, tried = int((keep & ~held_out).sum()), int((keep & held_out).sum())
    if fitted < FEWEST_FITTED or tried < FEWEST_HELD_OUT:
        raise InputError(
            f"Holding out {split} leaves {counted(fitted, 'call')} to fit and {tried:,} to try the "
            f"fit on; at least {FEWEST_FITTED} and {FEWEST_HELD_OUT} are needed. Change what is "
            f"held out, or give a longer log. {' '.join(marked(it.text) for it in notes)}".strip()
        )
    return Observed(
        minutes=minutes[keep],
        drive=drive[keep],
        km=KDTree(region.sites.xy_km[stations]).query(xy_km[keep])[0],
        held_out=held_out[keep],
        split=split,
        notes=tuple(notes),
    )


def read_day(value: date | str, setting: str) -> np.datetime64:
    try:
        return np.datetime64(date.fromisoformat(value) if isinstance(value, str) else value)
    except ValueError:
        raise InputError(
            f"{named(setting)} must be a date such as 2019-01-31, not {value!r}."
        ) from None


def _drives(region: Region, xy_km: Floats, stations: Ints) -> Floats:
    """To each call's own place; a matrix knows only zones, so there the nearest stands in."""
    assert region.sites.xy_km is not None
    if region.travel.source == "matrix":
        by_zone = driving_minutes(region, region.travel)[0][:, stations].min(axis=1)
        return np.asarray(by_zone[KDTree(region.zones.xy_km).query(xy_km)[1]])
    places, place_of = np.unique(xy_km, axis=0, return_inverse=True)
    calls = Zones(
        ids=tuple(map(str, range(len(places)))), xy_km=places, demand=np.ones(len(places))
    )
    sites = Sites.vacant(tuple(map(str, stations)), xy_km=region.sites.xy_km[stations])
    minutes = driving_minutes(replace(region, zones=calls, sites=sites), region.travel)[0]
    return np.asarray(minutes.min(axis=1)[place_of])

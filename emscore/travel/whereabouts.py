"""Where a vehicle is between two places, and how long it would take from there.

On straight lines and by A-distance a place is its x and y. On roads it is the nearest of some
hundreds of waypoints, whose driving times are tabled, and with a bare matrix the nearest site.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from emscore.arrays import Floats, Ints
from emscore.region import Region, Roads
from emscore.travel.call_places import as_places, drives
from emscore.travel.cut_off import cut_off
from emscore.travel.directions import a_distance
from emscore.travel.remembered import remembered
from emscore.travel.road_speeds import link_minutes

MOST_WAYPOINTS = 500
_MOST_TIMES = 25_000_000
Times = NDArray[np.float32]
_NO_TIMES: Times = np.empty((0, 0), dtype=np.float32)


class Whereabouts(NamedTuple):
    """A place is a row of two numbers: x and y in km, or a waypoint's position and 0."""

    of_call: Floats
    of_station: Floats
    of_hospital: Floats
    minutes_per_km: float = 0.0
    normals: Floats = np.empty((0, 2))  # of A-distance
    between: Times = _NO_TIMES  # minutes from one waypoint (rows) to another
    towards: Times = _NO_TIMES  # the same, transposed, so that both are read along rows
    to_call: Times = _NO_TIMES  # minutes to each call place (rows) from each waypoint


NOWHERE = Whereabouts(*np.empty((3, 0, 2)))


def whereabouts(region: Region, seen: Region, to_hospital: Floats) -> Whereabouts:
    """`seen` has the call places as its zones and a plan's stations as its sites."""
    travel, calls_xy, stations_xy = region.travel, seen.zones.xy_km, seen.sites.xy_km
    if travel.source in ("straight", "a-distance"):
        assert calls_xy is not None
        assert stations_xy is not None
        is_straight = travel.source == "straight"
        normals = NOWHERE.normals if is_straight else _normals(region)
        pace = 60 / travel.speed_kmh * (travel.detour if is_straight else 1)
        places = (calls_xy, stations_xy, _hospitals_xy(region, to_hospital))
        call, station, hospital = (np.array(it, dtype=float, order="C") for it in places)
        return Whereabouts(call, station, hospital, pace, normals)
    is_cut = region.roads is not None and region.roads.closed is not None
    xy_km, between, towards, to_call, of_call = remembered(
        seen, f"waypoints {len(region.sites) * is_cut}", lambda: _waypoints(region, seen)
    )
    if xy_km is None:
        of_station, of_hospital = of_call[seen.minutes.argmin(axis=0)], of_call[:0]
    else:
        tree = KDTree(xy_km)
        of_station, of_hospital = (
            tree.query(it)[1] for it in (stations_xy, _hospitals_xy(region, to_hospital))
        )
        if is_cut:
            of_station = _on_its_side(of_station, seen.minutes, to_call, of_call)
            of_hospital = _on_its_side(of_hospital, to_hospital, to_call, of_call)
    call, station, hospital = (
        np.column_stack([it, np.zeros(len(it))]) for it in (of_call, of_station, of_hospital)
    )
    return Whereabouts(call, station, hospital, between=between, towards=towards, to_call=to_call)


def _on_its_side(nearest: Ints, minutes: Floats, to_call: Times, of_call: Ints) -> Ints:
    """The nearest waypoint may lie beyond a closure. Then it is that of the nearest call place."""
    place = minutes.argmin(axis=0)
    is_parted = np.isinf(to_call[place, nearest]) & np.isfinite(minutes.min(axis=0))
    return np.where(is_parted, of_call[place], nearest)


def _normals(region: Region) -> Floats:
    return remembered(region, "normals", lambda: a_distance(region)[0].normals.copy())


def _hospitals_xy(region: Region, to_hospital: Floats) -> Floats:
    """None where no patient is driven to one."""
    xy_km = region.hospitals.xy_km if region.hospitals and to_hospital.shape[1] else None
    return np.empty((0, 2)) if xy_km is None else xy_km


def _waypoints(region: Region, seen: Region) -> tuple[Floats | None, Times, Times, Times, Ints]:
    most, xy_km = min(MOST_WAYPOINTS, max(_MOST_TIMES // len(seen.zones), 50)), None
    if region.roads is not None and region.travel.source == "roads":
        assert seen.zones.xy_km is not None
        xy_km = _junctions(region.roads, seen.zones.xy_km, most)
        if parted := cut_off(region):  # a vehicle may stand where no junction was picked
            assert region.sites.xy_km is not None
            sites_xy = region.sites.xy_km[parted.sites]
            if len(sites_xy):
                is_alone = np.isinf(drives(region, xy_km, as_places(sites_xy))).all(axis=1)
                xy_km = np.vstack([xy_km, sites_xy[is_alone]])
        both = drives(region, xy_km, as_places(np.vstack([xy_km, seen.zones.xy_km])))
        between, to_call = both[: len(xy_km)].T, both[len(xy_km) :]
    else:
        sites = np.unique(np.linspace(0, len(region.sites) - 1, most).astype(int))
        to_call = np.maximum(region.minutes[:, sites] - region.travel.delay_minutes, 0)
        between = to_call[to_call.argmin(axis=0)] + to_call.min(axis=0)[:, None]
    between = between.copy()
    np.fill_diagonal(between, 0)
    there, back, calls = (
        np.ascontiguousarray(it, np.float32) for it in (between, between.T, to_call)
    )
    return xy_km, there, back, calls, to_call.argmin(axis=1)


def _junctions(roads: Roads, calls_xy_km: Floats, most: int) -> Floats:
    """One in each square of a grid around the calls: on its fastest street, which vehicles take."""
    kmh = roads.length_km / np.maximum(link_minutes(roads, {}), 1e-9)
    kmh[[name.startswith("motorway") for name in roads.classes]] = 0  # no way off but the exits
    kmh[roads.is_ferry] = 0
    links = np.argsort(-kmh.round(2), kind="stable")
    junctions = roads.start[links if roads.is_closed.all() else links[~roads.is_closed[links]]]
    xy_km = roads.junction_xy_km[junctions]
    low, high = calls_xy_km.min(axis=0), calls_xy_km.max(axis=0)
    margin_km = 0.1 * (high - low).max() + 1
    near = ((xy_km >= low - margin_km) & (xy_km <= high + margin_km)).all(axis=1)
    xy_km, width_km = xy_km[near] if near.any() else xy_km, 0.05
    while True:
        first = np.unique(np.floor(xy_km / width_km) @ [1e7, 1], return_index=True)[1]
        if len(first) <= most:
            return np.asarray(xy_km[first])
        width_km *= max(1.05, (len(first) / most) ** 0.4)

"""Where in its zone a call is. A large zone is many places, each with its own driving times."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from emscore.arrays import Floats, Ints
from emscore.region import Region, Sites, Zones
from emscore.travel.remembered import remembered
from emscore.travel.road_access import TOO_FAR_KM, road_access
from emscore.travel.times import driving_minutes

_FEWEST_PLACES, _MOST_PLACES = 4_000, 12_000  # in the region: three for each zone, within these
_FINEST_KM = 0.15
_APART_KM = 1e6  # in a third dimension, so that no place of another zone is ever the nearest
_MOST_DARTS = 20_000
_STEPS = 1 / 1.324717957244746 ** np.array([1, 2])  # Roberts's sequence fills a square evenly


@dataclass(frozen=True, eq=False)
class CallPlaces:
    """Sorted by zone. Every zone has at least one."""

    places: Zones
    zone: Ints
    share: Floats  # of its zone's calls
    by_calls: bool  # some follow a log's calls; the others are spread by area

    @cached_property
    def _ends(self) -> Floats:
        running = np.cumsum(self.share)
        return np.asarray(running / running[-1] * (self.zone[-1] + 1))

    def drawn(self, zone: Ints, chance: Floats) -> Ints:
        """A place in each of these zones, for chances from 0 to 1."""
        first, last = self.zone.searchsorted(zone), self.zone.searchsorted(zone, "right") - 1
        return np.clip(self._ends.searchsorted(zone + chance, "right"), first, last)

    def nearest(self, zone: Ints, xy_km: Floats) -> Ints:
        """To each point, among its own zone's places."""
        return np.asarray(self._tree.query(np.c_[xy_km, _APART_KM * zone])[1])

    @cached_property
    def _tree(self) -> KDTree:
        assert self.places.xy_km is not None
        return KDTree(np.c_[self.places.xy_km, _APART_KM * self.zone])

    def by_zone(self, values: Floats) -> Floats:
        """Each zone's mean, over the places that have a value."""
        weights = self.share * ~np.isnan(values)
        sums, total = (
            np.bincount(self.zone, it) for it in (np.nan_to_num(values) * weights, weights)
        )
        return np.asarray(sums / np.where(total > 0, total, np.nan))


def call_places(region: Region) -> CallPlaces | None:
    """None where each zone stays one point: it has no shape or calls, or times are a matrix's."""
    if region.travel.source == "matrix" or not region.has_map:
        return None
    return remembered(region, "call places", lambda: _spread(region))


def seen_from(region: Region, sites: Ints, places: CallPlaces | None) -> Region:
    """The region with only these sites, and with the call places as its zones if there are any."""
    ids, xy_km = tuple(region.sites.ids[j] for j in sites), region.sites.xy_km
    names = tuple(region.sites.distinct_labels[it] for it in ids)
    chosen = Sites.vacant(ids, names=names, xy_km=None if xy_km is None else xy_km[sites])
    if places is None or chosen.xy_km is None:
        return replace(region, sites=chosen, minutes=region.minutes[:, sites])
    known: dict[tuple[float, ...], Floats] = remembered(region, "drives to the places", dict)
    points = list(map(tuple, chosen.xy_km.tolist()))
    if new := list(dict.fromkeys(it for it in points if it not in known)):
        known |= zip(new, drives(region, np.array(new), places.places).T.copy(), strict=True)
    minutes = np.array([known[it] for it in points]).T + region.travel.delay_minutes
    return replace(region, zones=places.places, sites=chosen, minutes=minutes)


def drives(region: Region, from_xy_km: Floats, to: Zones) -> Floats:
    """Minutes from any points (columns) to any zones (rows), as the region's vehicles travel."""
    origins = Sites.vacant(tuple(map(str, range(len(from_xy_km)))), xy_km=from_xy_km)
    return driving_minutes(replace(region, zones=to, sites=origins), region.travel)[0]


def as_places(xy_km: Floats) -> Zones:
    """With no demand, so that no note is made on any of them."""
    return Zones(ids=tuple(map(str, range(len(xy_km)))), xy_km=xy_km, demand=np.zeros(len(xy_km)))


def _spread(region: Region) -> CallPlaces | None:
    zones = region.zones
    assert zones.xy_km is not None
    rows = [
        np.empty((0, 4)) if zones.call_cells is None else zones.call_cells
    ]  # x, y, zone, weight
    by_calls = np.isin(np.arange(len(zones)), rows[0][:, 2])
    if zones.shapes is not None:
        for zone, count in enumerate(_counts(zones) * ~by_calls):
            if count > 1:
                xy_km = _inside(zones.shapes[zone], count, zone)
                rows.append(np.c_[xy_km, np.full(len(xy_km), zone), np.ones(len(xy_km))])
    table = np.vstack(rows)
    if len(table) and region.roads is not None and region.travel.source == "roads":
        table = table[road_access(region.roads, as_places(table[:, :2])).off_road_km <= TOO_FAR_KM]
    if not len(table):
        return None
    alone = np.setdiff1d(np.arange(len(zones)), table[:, 2])
    table = np.vstack([table, np.c_[zones.xy_km[alone], alone, np.ones(len(alone))]])
    table = table[np.argsort(table[:, 2], kind="stable")]
    zone_of = table[:, 2].astype(np.int64)
    share = table[:, 3] / np.bincount(zone_of, table[:, 3])[zone_of]
    places = replace(
        as_places(table[:, :2].copy()),
        demand=share * zones.demand[zone_of],
        districts=zones.districts and tuple(zones.districts[i] for i in zone_of),
    )
    return CallPlaces(places, zone_of, share, bool(by_calls.any()))


def _counts(zones: Zones) -> Ints:
    """More places where one point would misplace more calls by more."""
    area_km2 = np.nan_to_num(shapely.area(zones.shapes))
    need = np.sqrt(zones.demand * area_km2)
    spare = np.clip(3 * len(zones), _FEWEST_PLACES, _MOST_PLACES) - len(zones)
    counts = 1 + max(spare, 0) * need / (need.sum() or 1)
    return np.asarray(np.minimum(counts, area_km2 / _FINEST_KM**2).round(), dtype=np.int64)


def _inside(shape: shapely.Geometry, count: int, seed: int) -> Floats:
    corner, far = np.reshape(shape.bounds, (2, 2))
    darts = min(int(1.5 * count * np.prod(far - corner) / shape.area) + 8, _MOST_DARTS)
    xy_km = corner + (far - corner) * (np.outer(997 * seed + 1 + np.arange(darts), _STEPS) % 1)
    return np.asarray(xy_km[shapely.contains_xy(shape, *xy_km.T)][:count])

"""Zones after growth, and with new neighbourhoods."""

from dataclasses import replace

import numpy as np
import shapely

from emscore.arrays import Floats
from emscore.changes import Changes, Growth, NewZone
from emscore.errors import InputError
from emscore.future.shapes import check_near, on_region
from emscore.geometry.shapes import inner_points
from emscore.messages import see
from emscore.region import Region, Zones
from emscore.text import listing

_NEIGHBOURHOOD_KM = 0.4  # the radius of one that is given as a point, among polygons


def changed_zones(region: Region, changes: Changes) -> Zones:
    zones = region.zones
    if changes.growth:
        zones = _grown(zones, growth_factors(region, changes))
    for new in changes.new_zones:
        zones = _with_zone(region, zones, new)
    if changes.growth and not zones.demand.any():
        raise InputError(f"This growth {see('growth')} leaves no demand. Give a factor above 0.")
    return zones


def growth_factors(region: Region, changes: Changes) -> Floats:
    """For each of today's zones."""
    factors = np.ones(len(region.zones))
    for it in changes.growth:
        share = share_grown(region, it)
        factors *= share * it.factor + (1 - share)
    return factors


def share_grown(region: Region, growth: Growth) -> Floats:
    """How much of each zone the growth applies to."""
    zones = region.zones
    if growth.zones:
        return np.bincount(zones.positions(growth.zones), minlength=len(zones)).astype(float)
    if growth.district is not None:
        if growth.district not in (districts := zones.districts or ()):
            known = listing(map(repr, sorted(set(districts)))) or "none"
            raise InputError(f"The region has no district {growth.district!r}. It has {known}.")
        return np.array([it == growth.district for it in districts], dtype=float)
    if growth.area is None:
        return np.ones(len(zones))
    (area,) = on_region([growth.area], region, "Growth in an area")
    assert zones.xy_km is not None
    share = np.asarray(shapely.intersects_xy(area, *zones.xy_km.T), dtype=float)
    if zones.shapes is not None:
        sizes = shapely.area(zones.shapes)
        inside = shapely.area(shapely.intersection(zones.shapes, area))
        share = np.divide(inside, sizes, out=share, where=sizes > 0).round(6)
    return share


def _grown(zones: Zones, factors: Floats) -> Zones:
    cells = zones.call_cells
    if cells is not None:
        cells = np.c_[cells[:, :3], cells[:, 3] * factors[cells[:, 2].astype(np.int64)]]
        cells = cells[cells[:, 3] > 0]
    return replace(
        zones,
        demand=zones.demand * factors,
        load=None if zones.load is None else zones.load * factors,
        groups={name: sizes * factors for name, sizes in zones.groups.items()},
        call_cells=cells,
    )


def _with_zone(region: Region, zones: Zones, new: NewZone) -> Zones:
    """Its load and its groups are in the proportions of today's region."""
    if region.travel.source == "matrix":
        raise InputError(
            "The matrix has times to its own zones only, so it cannot time a new neighbourhood. "
            f"Choose another travel source {see('travel')}, or let a zone grow {see('growth')}."
        )
    if new.name in zones.ids:
        raise InputError(f"There is a zone {new.name!r} already. Give the new one another name.")
    shapes, today = on_region([new.shape], region, "A new neighbourhood"), region.zones
    assert zones.xy_km is not None
    assert today.xy_km is not None
    xy_km, share = inner_points(shapes), new.demand / today.demand.sum()
    check_near(region, xy_km[0], new.name)
    nearest = int(np.linalg.norm(today.xy_km - xy_km, axis=1).argmin())
    parts = zones.day_parts
    if not shapes[0].area:
        shapes = shapely.buffer(shapes, _NEIGHBOURHOOD_KM)
    return replace(
        zones,
        ids=(*zones.ids, new.name),
        names=zones.names and (*zones.names, new.name),
        xy_km=np.vstack([zones.xy_km, xy_km]),
        shapes=None if zones.shapes is None else np.r_[zones.shapes, shapes],
        demand=np.r_[zones.demand, new.demand],
        load=None if zones.load is None else np.r_[zones.load, share * today.workload.sum()],
        day_parts=None if parts is None else np.vstack([parts, np.ones_like(parts[0])]),
        districts=zones.districts and (*zones.districts, zones.districts[nearest]),
        groups={k: np.r_[it, share * today.groups[k].sum()] for k, it in zones.groups.items()},
    )

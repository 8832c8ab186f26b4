"""Changes from clicks on a map. One that would do nothing is refused, with the reason."""

from collections.abc import Iterable, Sequence
from itertools import count

import numpy as np
import shapely

from emscore.changes import Changes, Growth, NewHospital, NewZone
from emscore.errors import InputError
from emscore.future.closures import closed_stretches
from emscore.future.demand import share_grown
from emscore.geometry.projection import to_plane
from emscore.region import Region
from emscore.study.what_if.edits import Place


def closure(region: Region, corners: Sequence[Place]) -> Changes:
    """Two corners make a line, and more an area."""
    shape = shapely.LineString(corners) if len(corners) == 2 else shapely.Polygon(corners)
    changes = Changes(closed_roads=(shape.wkt,))
    if not len(closed_stretches(region, changes)[0]):
        raise InputError("That crosses no road. Zoom in, and click on both sides of the road.")
    return changes


def growth_inside(region: Region, corners: Sequence[Place], factor: float) -> Changes:
    growth, today = Growth(factor, area=shapely.Polygon(corners).wkt), region.unchanged or region
    if not share_grown(today, growth) @ today.zones.demand:
        raise InputError("That area holds no demand to grow. Add a neighbourhood there instead.")
    return Changes(growth=(growth,))


def neighbourhood_at(region: Region, place: Place, demand: float) -> Changes:
    name = _unused("New neighbourhood", region.zones.ids)
    return Changes(new_zones=(NewZone(name, shapely.Point(place).wkt, demand),))


def hospital_at(region: Region, place: Place) -> Changes:
    name = _unused("New hospital", (it.name for it in region.changes.new_hospitals))
    return Changes(new_hospitals=(NewHospital(name, place),))


def nearest_hospital(region: Region, place: Place) -> str:
    assert region.hospitals is not None
    assert region.hospitals.xy_km is not None
    gaps = region.hospitals.xy_km - to_plane(np.array([place]), region.crs)
    return region.hospitals.ids[int(np.linalg.norm(gaps, axis=1).argmin())]


def _unused(stem: str, taken: Iterable[str]) -> str:
    used = set(taken)
    return next(name for k in count(1) if (name := f"{stem} {k}") not in used)

"""The land from which each hospital is the nearest, measured as the region's vehicles travel."""

from weakref import WeakKeyDictionary

import numpy as np
import shapely
from scipy.spatial.distance import cdist
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats, Ints, Shapes
from emscore.geometry.a_voronoi import a_voronoi_cells
from emscore.geometry.cells import merged, polygons_only
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.marks import Layer, Style, Tooltips
from emscore.travel.directions import a_distance
from emscore.travel.hospitals import hospital_minutes

EDGE_COLOUR = "#4a0024"
_MEASURES = {"roads": "road time", "a-distance": "A-distance"}
_KNOWN: WeakKeyDictionary[Region, Shapes] = WeakKeyDictionary()


def has_hospitals(region: Region) -> bool:
    return bool(region.hospitals and region.hospitals.xy_km is not None)


def measure(region: Region) -> str:
    """A matrix says nothing of hospitals, so there too the lines are straight."""
    return _MEASURES.get(region.travel.source, "straight line")


def hospital_areas(region: Region) -> Shapes:
    """By hospital; empty for one that is nowhere the nearest. A tie goes to the first listed."""
    if region not in _KNOWN:
        _KNOWN[region] = _areas(region)
    return _KNOWN[region]


def hospital_regions(region: Region) -> Layer:
    assert region.hospitals is not None
    label = f"Hospital region ({measure(region)})"
    return Layer(
        name="hospital_regions",
        kind="lines",
        shapes=base_map_of(region).smoothed(shapely.boundary(hospital_areas(region))),
        styles=(Style(label=label, stroke=EDGE_COLOUR, width=2.2, cased=True),),
        tooltips=Tooltips(region.hospitals.labels),
    )


def nearest_hospitals(region: Region) -> Ints:
    """By zone; -1 where it has no route to any."""
    assert region.hospitals is not None
    if region.travel.source == "matrix":
        return np.asarray(cdist(positions_km(region.zones), region.hospitals.xy_km).argmin(axis=1))
    minutes = hospital_minutes(region)
    least = minutes.min(axis=1)
    nearest = (minutes <= least[:, None] + TOLERANCE_MINUTES).argmax(axis=1)
    return np.where(np.isfinite(least), nearest, -1)


def _areas(region: Region) -> Shapes:
    assert region.hospitals is not None
    base_map, xy_km = base_map_of(region), positions_km(region.hospitals)
    if region.travel.source == "roads":
        return base_map.areas(nearest_hospitals(region), np.arange(len(xy_km)))
    area = merged(base_map.cells) if region.boundary is None else region.boundary
    if region.travel.source == "a-distance":
        return a_voronoi_cells(a_distance(region)[0], xy_km, area)
    return _euclidean_cells(xy_km, area)


def _euclidean_cells(xy_km: Floats, area: BaseGeometry) -> Shapes:
    places, firsts = np.unique(xy_km.round(6), axis=0, return_index=True)
    cells = np.full(len(xy_km), shapely.Polygon())
    cells[firsts] = area
    if len(places) > 1:
        whole = shapely.voronoi_polygons(shapely.multipoints(places), extend_to=area, ordered=True)
        parts = polygons_only(shapely.get_parts(whole))
        cells[firsts] = polygons_only(shapely.intersection(parts, area))
    return cells

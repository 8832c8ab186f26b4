"""The names that tell a reader where on the map they are, from the region's own data."""

from collections.abc import Sequence

import numpy as np
import shapely

from emscore.arrays import Floats
from emscore.region import Region
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.marks import Layer, Style

MOST_NAMES = 3000  # of which a view shows the first few dozen that fit
_MOST_NUMBERED = 0.5  # of the names; if more have a digit, they are codes


def place_names(region: Region) -> Layer:
    names, xy_km = zip(*_named_points(region), strict=True)
    return Layer(
        name="place_names",
        kind="names",
        shapes=np.asarray(shapely.points(np.array(xy_km))),
        styles=(Style(label="Place name"),),
        captions=names,
    )


def has_place_names(region: Region) -> bool:
    return bool(_named_points(region))


def _named_points(region: Region) -> list[tuple[str, Floats]]:
    """The most important first: a street map's places, or else zones, or else districts."""
    zones = region.zones
    if places := region.place_names:
        xy_km = positions_km(places)
        near = shapely.contains_xy(shapely.box(*base_map_of(region).bounds_km), xy_km)
        if near.any():
            return [(places.labels[k], xy_km[k]) for k in np.flatnonzero(near)[:MOST_NAMES]]
    if zones.names and _are_names(zones.names):
        # Zones that share a name are parts of one place, unless they are points: villages do.
        parts = zones.names if zones.shapes is not None else zones.ids
        return _middles(region, zones.names, parts)[:MOST_NAMES]
    if zones.districts and _are_names(zones.districts):
        return _middles(region, zones.districts, zones.districts)[:MOST_NAMES]
    return []


def _are_names(texts: Sequence[str]) -> bool:
    """Not "0479.01" or "Tract 12", which tell a reader nothing."""
    given = {text for text in texts if text}
    numbered = sum(any(map(str.isdigit, text)) for text in given)
    return bool(given) and numbered <= _MOST_NUMBERED * len(given)


def _middles(
    region: Region, names: Sequence[str], groups: Sequence[str]
) -> list[tuple[str, Floats]]:
    """Each group's name at its most central zone, by falling demand."""
    xy_km = positions_km(region.zones)
    group_of = np.unique(groups, return_inverse=True)[1]
    sums = np.column_stack([np.bincount(group_of, along) for along in xy_km.T])
    off_km = np.hypot(*(xy_km - (sums / np.bincount(group_of)[:, None])[group_of]).T)
    by_nearness = np.argsort(off_km, kind="stable")
    central = by_nearness[np.unique(group_of[by_nearness], return_index=True)[1]]
    order = np.argsort(-np.bincount(group_of, region.zones.demand), kind="stable")
    return [(names[i], xy_km[i]) for i in central[order].tolist() if names[i]]

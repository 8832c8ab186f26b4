"""Hospitals, stations and buildings as points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from geopandas import GeoDataFrame
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from emscore.geometry.projection import local_crs, shapes_to_plane
from emscore.roads.osm.tags import Tags, building_weight, facility_kinds
from emscore.roads.streets import LON_LAT

# Two entries are one facility if they touch, or lie this close with no name to tell them apart.
_TOUCHING_KM = 0.001
_SAME_PLACE_KM = 0.15


@dataclass(frozen=True)
class Feature:
    id: str  # such as "way/123"
    tags: Tags
    shape: BaseGeometry


def facility_points(features: Sequence[Feature], kinds: Sequence[str]) -> GeoDataFrame:
    """One point for each facility, though OpenStreetMap may map its grounds and each wing."""
    ids, names, kind_of, points = [], [], [], []
    tagged = [(feature, found) for feature in features if (found := facility_kinds(feature.tags))]
    for kind in kinds:
        for group in _same_facility([feature for feature, found in tagged if kind in found]):
            ids.append(group[0].id)
            names.append(next(filter(None, (part.tags.get("name") for part in group)), ""))
            kind_of.append(kind)
            points.append(group[0].shape.representative_point())
    columns = {"id": ids, "name": names, "kind": kind_of}
    table = {name: np.array(values, dtype=object) for name, values in columns.items()}
    return GeoDataFrame(table, geometry=points, crs=LON_LAT)


def building_points(features: Sequence[Feature]) -> GeoDataFrame:
    weights = np.array([building_weight(feature.tags) for feature in features], dtype=float)
    shapes = np.array([feature.shape for feature in features], dtype=object)
    return GeoDataFrame(
        {"weight": weights[weights > 0]},
        geometry=shapely.centroid(shapes[weights > 0]),
        crs=LON_LAT,
    )


def _same_facility(features: list[Feature]) -> list[list[Feature]]:
    """Groups of entries, each with its largest first."""
    if not features:
        return []
    features = sorted(features, key=lambda feature: (-feature.shape.area, feature.id))
    shapes = np.array([feature.shape for feature in features], dtype=object)
    shapes = shapes_to_plane(shapes, local_crs(shapely.get_coordinates(shapes)))
    names = np.array([feature.tags.get("name", "").casefold() for feature in features])
    a, b = shapely.STRtree(shapes).query(shapes, "dwithin", _SAME_PLACE_KM)
    same = (names[a] == names[b]) | shapely.dwithin(shapes[a], shapes[b], _TOUCHING_KM)
    # An unnamed entry joins one named neighbour only, so that it cannot tie two together.
    unnamed = np.flatnonzero((names[a] == "") & (names[b] != ""))
    same[unnamed[np.unique(a[unnamed], return_index=True)[1]]] = True
    pairs = csr_array((np.ones(same.sum()), (a[same], b[same])), shape=(len(features),) * 2)
    count, group_of = connected_components(pairs, directed=False)
    return [[features[i] for i in np.flatnonzero(group_of == group)] for group in range(count)]

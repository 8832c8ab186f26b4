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
from emscore.messages import see
from emscore.region import Note
from emscore.roads.osm.tags import Tags, building_weight, facility_kinds, values
from emscore.roads.streets import HOSPITALS, LON_LAT
from emscore.text import counted, listing

# Two entries are one facility if they touch, or lie this close with no name to tell them apart.
_TOUCHING_KM = 0.001
_SAME_PLACE_KM = 0.15
_EMERGENCY_CARE = frozenset(("yes", "designated", "only", "department", "emergency_ward_entrance"))
# A hospital with no speciality but these takes no emergencies, unless it says so.
_NOT_ACUTE = frozenset(
    (
        *("psychiatry", "child_psychiatry", "psychotherapy", "rehabilitation", "physiatry"),
        *("palliative", "geriatrics", "ophthalmology", "dentistry", "stomatology", "dermatology"),
        *("plastic_surgery", "fertility", "oncology", "radiotherapy"),
    )
)


@dataclass(frozen=True)
class Feature:
    id: str  # such as "way/123"
    tags: Tags
    shape: BaseGeometry


def station_points(features: Sequence[Feature]) -> GeoDataFrame:
    groups = {kind: _facilities(features, kind) for kind in ("ambulance", "fire")}
    kinds = [kind for kind, some in groups.items() for _ in some]
    points = _points([*groups["ambulance"], *groups["fire"]])
    points.insert(2, "kind", np.array(kinds, dtype=object))
    return points


def hospital_points(features: Sequence[Feature]) -> tuple[GeoDataFrame, list[Note]]:
    """Those that may take emergencies, and notes on the others and on those that do not say."""
    groups = [(_takes_emergencies(it), it) for it in _facilities(features, "hospital")]
    kept = [group for takes, group in groups if takes is not False]

    def listed(answer: bool | None) -> str:
        names = [_name(group) or group[0].id for takes, group in groups if takes is answer]
        return f"{counted(len(names), 'hospital')} ({listing(names)})" if names else ""

    notes = []
    if refusing := listed(False):
        text = f"Left out, as taking no emergencies: {refusing}."
        text += "" if kept else f" That leaves none. Add a file of them {see('hospitals')}."
        notes.append(Note(text, warning=not kept, topic=HOSPITALS))
    if silent := listed(None):
        text = (
            f"Patients are taken to {silent} of which OpenStreetMap does not say whether there is "
            f"an emergency department. If that is wrong, add your own file {see('hospitals')}."
        )
        notes.append(Note(text, topic=HOSPITALS))
    return _points(kept), notes


def _takes_emergencies(group: list[Feature]) -> bool | None:
    """One wing with an emergency department is enough; one without does not speak for the rest."""
    if any(values(part.tags, "emergency") & _EMERGENCY_CARE for part in group):
        return True
    whole = [part.tags for part in group if part.tags.get("name", "") in ("", _name(group))]
    specialities = set().union(*(values(tags, "healthcare:speciality") for tags in whole))
    refuses = any(values(tags, "emergency") & {"no", "none"} for tags in whole)
    return False if refuses or (specialities and specialities <= _NOT_ACUTE) else None


def _facilities(features: Sequence[Feature], kind: str) -> list[list[Feature]]:
    return _same_facility([it for it in features if kind in facility_kinds(it.tags)])


def _name(group: list[Feature]) -> str:
    return next(filter(None, (part.tags.get("name") for part in group)), "")


def _points(groups: list[list[Feature]]) -> GeoDataFrame:
    """One point for each facility, though OpenStreetMap may map its grounds and each wing."""
    columns = {"id": [group[0].id for group in groups], "name": [_name(it) for it in groups]}
    table = {name: np.array(column, dtype=object) for name, column in columns.items()}
    points = [group[0].shape.representative_point() for group in groups]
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

"""OpenStreetMap's ways and features, from a file or a download, made into street data."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
import pandas as pd
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.region import Note
from emscore.roads.links import split_at_junctions
from emscore.roads.osm.features import Feature, building_points, facility_points
from emscore.roads.osm.tags import Tags, direction, is_drivable, posted_kmh
from emscore.roads.streets import OSM_CREDIT, StreetData
from emscore.text import counted


@dataclass(frozen=True)
class Way:
    """A highway of any kind, with an id and a (lon, lat) for each of its nodes."""

    tags: Tags
    nodes: Sequence[int]
    points: Sequence[Sequence[float]]


def osm_streets(
    ways: Sequence[Way],
    features: Sequence[Feature],
    *,
    name: str,
    boundary: BaseGeometry | None = None,
    notes: Iterable[Note] = (),
) -> StreetData:
    roads = [way for way in ways if is_drivable(way.tags)]
    closed = len(ways) - len(roads)
    roads = [way for way in roads if len(set(way.nodes)) > 1]
    if not roads:
        raise no_roads(name)
    directions = [direction(way.tags) for way in roads]
    steps = [-1 if runs == "backward" else 1 for runs in directions]
    attributes = {
        "two_way": [runs == "both" for runs in directions],
        "highway": [way.tags["highway"] for way in roads],
        "posted_kmh": [posted_kmh(way.tags) for way in roads],
    }
    ordered = list(zip(roads, steps, strict=True))
    links = split_at_junctions(
        np.array(list(chain.from_iterable(way.points[::step] for way, step in ordered))),
        np.array(list(chain.from_iterable(way.nodes[::step] for way, step in ordered))),
        np.repeat(np.arange(len(roads)), [len(way.nodes) for way in roads]),
        pd.DataFrame(attributes),
    )
    return StreetData(
        links=links,
        hospitals=facility_points(features, ("hospital",)).drop(columns="kind"),
        stations=facility_points(features, ("ambulance", "fire")),
        buildings=building_points(features),
        boundary=boundary,
        notes=(*notes, *closed_ways_notes(name, closed)),
        credits=(OSM_CREDIT,),
    )


def no_roads(name: str) -> InputError:
    return InputError(
        f"{name} has no roads that an ambulance can drive on. "
        "Use data that includes the roads (highway=*) together with their nodes."
    )


def closed_ways_notes(name: str, count: int) -> tuple[Note, ...]:
    text = (
        f"{name}: left out {counted(count, 'way')} that ambulances do not drive along, "
        "such as paths, driveways, parking aisles and closed roads."
    )
    return (Note(text),) if count else ()

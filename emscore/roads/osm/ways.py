"""OpenStreetMap's ways and features, from a file or a download, made into street data."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.region import FERRY, Note
from emscore.roads.links import split_at_junctions
from emscore.roads.osm.access import blocks, direction, is_drivable
from emscore.roads.osm.elements import RoadElements, Way
from emscore.roads.osm.features import Feature, building_points, hospital_points, station_points
from emscore.roads.osm.ferries import car_ferries, without_stranded_ferries
from emscore.roads.osm.restrictions import link_restrictions
from emscore.roads.osm.speeds import posted_kmh, top_kmh
from emscore.roads.osm.tags import Tags
from emscore.roads.streets import OSM_CREDIT, StreetData
from emscore.text import counted

_FIRST_FREE_NODE = 2**62  # beyond all of OpenStreetMap's ids


def osm_streets(
    elements: RoadElements,
    features: Sequence[Feature],
    *,
    name: str,
    boundary: BaseGeometry | None = None,
    notes: Iterable[Note] = (),
) -> StreetData:
    highways = [way for way in elements.ways if "highway" in way.tags]
    roads = [(way, posted_kmh(way.tags)) for way in highways if is_drivable(way.tags)]
    closed = len(highways) - len(roads)
    ferries = car_ferries(elements)
    pieces, blocked = _cut_at_barriers([*roads, *ferries], elements.barriers)
    if all(way.tags["highway"] == FERRY for way, _ in pieces):
        raise no_roads(name)
    links, node_of = _links(pieces)
    links = without_stranded_ferries(links)
    turns = link_restrictions(elements.relations, links, node_of)
    hospitals, hospital_notes = hospital_points(features)

    stranded = len(ferries) - links["way"][links["highway"] == FERRY].nunique()
    findings = {
        f"roads are cut at {counted(blocked, 'barrier')} that ambulances cannot pass": blocked,
        f"left out {counted(stranded, 'ferry', 'ferries')} with no road at one end": stranded,
        f"left out {counted(turns.unclear, 'turn restriction')} with ways that do not meet, or "
        "meet in more than one turn": turns.unclear,
    }
    found = (Note(f"{name}: {text}.") for text, number in findings.items() if number)
    return StreetData(
        links=links.drop(columns="way"),
        banned_turns=tuple(turns.banned),
        forced_turns=tuple(turns.forced),
        hospitals=hospitals,
        stations=station_points(features),
        buildings=building_points(features),
        boundary=boundary,
        notes=(*notes, *closed_ways_notes(name, closed), *found, *hospital_notes),
        credits=(OSM_CREDIT,),
    )


def _cut_at_barriers(
    ways: Sequence[tuple[Way, float]], barriers: Mapping[int, Tags]
) -> tuple[list[tuple[Way, float]], int]:
    """Each side of a barrier gets a node of its own. Also the number of such barriers."""
    pieces, blocked, free_nodes = [], set(), count(_FIRST_FREE_NODE)
    for way, kmh in ways:
        nodes, first = list(way.nodes), 0
        for at, node in enumerate(way.nodes):
            if node in barriers and blocks(barriers[node], way.tags):
                blocked.add(node)
                before = [*nodes[first:at], next(free_nodes)]
                pieces.append((replace(way, nodes=before, points=way.points[first : at + 1]), kmh))
                nodes[at], first = next(free_nodes), at
        pieces.append((replace(way, nodes=nodes[first:], points=way.points[first:]), kmh))
    return [(way, kmh) for way, kmh in pieces if len(set(way.nodes)) > 1], len(blocked)


def _links(ways: Sequence[tuple[Way, float]]) -> tuple[GeoDataFrame, Ints]:
    """The links, and the node of each junction."""
    roads = [way for way, _ in ways]
    directions = [direction(way.tags) for way in roads]
    steps = [-1 if runs == "backward" else 1 for runs in directions]
    attributes = {
        "way": [way.id for way in roads],
        "two_way": [runs == "both" for runs in directions],
        "highway": [way.tags["highway"] for way in roads],
        "posted_kmh": [kmh for _, kmh in ways],
        "top_kmh": [top_kmh(way.tags) for way in roads],
    }
    ordered = list(zip(roads, steps, strict=True))
    nodes = np.array(list(chain.from_iterable(way.nodes[::step] for way, step in ordered)))
    links = split_at_junctions(
        np.array(list(chain.from_iterable(way.points[::step] for way, step in ordered))),
        nodes,
        np.repeat(np.arange(len(roads)), [len(way.nodes) for way in roads]),
        pd.DataFrame(attributes),
    )
    return links, np.unique(nodes)


def no_roads(name: str) -> InputError:
    return InputError(
        f"{name} has no roads that an ambulance can drive on. "
        "Use data that includes the roads (highway=*) together with their nodes."
    )


def closed_ways_notes(name: str, ways: int) -> tuple[Note, ...]:
    text = (
        f"{name}: left out {counted(ways, 'way')} that ambulances do not drive along, "
        "such as paths, driveways, parking aisles and closed or impassable roads."
    )
    return (Note(text),) if ways else ()

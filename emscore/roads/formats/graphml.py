"""Read the GraphML that OSMnx saves: projected or not, simplified or not, directed or not."""

import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import networkx as nx
import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS
from pyproj.exceptions import ProjError
from shapely.errors import ShapelyError

from emscore.errors import InputError
from emscore.geometry.nesting import is_too_deep
from emscore.region import FERRY
from emscore.roads.crs_text import check_crs_text
from emscore.roads.formats.unpack import damaged
from emscore.roads.osm.access import blocks, is_car_ferry, is_drivable
from emscore.roads.osm.speeds import posted_kmh, top_kmh
from emscore.roads.osm.tags import ROAD_KEYS, Tags
from emscore.roads.osm.ways import closed_ways_notes, no_roads
from emscore.roads.streets import LON_LAT, OSM_CREDIT, StreetData
from emscore.run import Run


def read_graphml(path: Path, *, name: str, run: Run) -> StreetData:
    run.step(f"Reading {name}")
    try:
        graph = nx.read_graphml(path, force_multigraph=True)
        run.step("Joining the roads")
        rows = list(_edge_rows(graph, _positions(graph, name)))
        if not rows:
            raise no_roads(name)
        crs = graph.graph.get("crs", LON_LAT)
        check_crs_text(name, str(crs))
        check_crs_text(name, CRS.from_user_input(crs).to_wkt())
        links = GeoDataFrame(_pair_up(rows), crs=crs).to_crs(LON_LAT)
    except (ParseError, nx.NetworkXError, ShapelyError, ProjError, KeyError, ValueError) as error:
        raise damaged(name, error) from error
    if not (np.abs(links.total_bounds) <= (180, 90, 180, 90)).all():
        raise InputError(
            f"The coordinates in {name} are not longitude and latitude, and it names no CRS that "
            "fits them. Save it with OSMnx, which records the CRS."
        )
    from_osm = any("osmid" in data for *_, data in graph.edges(data=True))
    return StreetData(
        links=links,
        notes=closed_ways_notes(name, graph.number_of_edges() - len(rows)),
        credits=(OSM_CREDIT,) if from_osm else (),
    )


def _positions(graph: nx.MultiGraph, name: str) -> dict[str, tuple[float, float]]:
    positions = {}
    for node, data in graph.nodes(data=True):
        positions[node] = float(data.get("x", "nan")), float(data.get("y", "nan"))
        if not math.isfinite(sum(positions[node])):
            raise InputError(
                f"Node {node} of {name} has no x and y. Give a street network saved by OSMnx."
            )
    return positions


def _edge_rows(
    graph: nx.MultiGraph, positions: Mapping[str, tuple[float, float]]
) -> Iterator[dict[str, Any]]:
    numbers: dict[object, int] = {node: number for number, node in enumerate(graph)}
    barriers = {node: _kept(data) for node, data in graph.nodes(data=True) if "barrier" in data}

    def number(node: str, other_end: str, road: Tags) -> int:
        """Each side of a barrier is a junction of its own."""
        is_cut = node in barriers and blocks(barriers[node], road)
        return numbers.setdefault((node, other_end) if is_cut else node, len(numbers))

    for start, end, data in graph.edges(data=True):
        tags = _tags(data)
        if not (is_car_ferry(tags) if tags["highway"] == FERRY else is_drivable(tags)):
            continue
        # OSMnx has applied the one-way rules already, and an undirected graph keeps the result.
        two_way = not graph.is_directed() and tags.get("oneway", "").lower() not in ("true", "yes")
        if not graph.is_directed() and str(data.get("from")) == end:
            start, end = end, start
        if "geometry" in data:
            if is_too_deep(str(data["geometry"])):
                raise ValueError("a road's line has too many shapes within it")
            line = shapely.LineString(shapely.get_coordinates(shapely.from_wkt(data["geometry"])))
            first, last = line.coords[0], line.coords[-1]
            if math.dist(first, positions[start]) > math.dist(last, positions[start]):
                line = line.reverse()
        else:
            line = shapely.LineString([positions[start], positions[end]])
        yield {
            "start": number(start, end, tags),
            "end": number(end, start, tags),
            "two_way": two_way,
            "highway": tags["highway"],
            "posted_kmh": posted_kmh(tags),
            "top_kmh": top_kmh(tags),
            "geometry": line,
        }


def _kept(data: Mapping[str, object]) -> Tags:
    return {key: str(value) for key, value in data.items() if key in ROAD_KEYS}


def _tags(data: Mapping[str, object]) -> Tags:
    """A simplified edge lists the values of all its ways. Take one class that is drivable."""
    tags = {"highway": FERRY if data.get("route") == "ferry" else "road", **_kept(data)}
    classes = sorted(re.findall(r"\w+", tags["highway"])) or ["road"]
    drivable = [name for name in classes if is_drivable({**tags, "highway": name})]
    if tags["highway"].startswith("[") and drivable != ["service"]:
        tags.pop("service", None)  # it describes only the service road among them
    return tags | {"highway": (drivable or classes)[0]}


def _pair_up(rows: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """An edge and its mirror image are one two-way link."""
    links = []
    waiting: dict[tuple[object, ...], dict[str, Any]] = {}
    for row in rows:
        kind, line = (row["highway"], str(row["posted_kmh"]), row["top_kmh"]), row["geometry"]
        if mirror := waiting.pop((row["end"], row["start"], *kind, line.reverse().wkb), None):
            mirror["two_way"] = True
        else:
            waiting[row["start"], row["end"], *kind, line.wkb] = row
            links.append(row)
    return links

"""What Overpass is asked about roads, and its answer cut down to plain rows for the cache."""

from typing import Any

import shapely
from shapely.geometry.base import BaseGeometry

from emscore.roads.osm.access import PERMITTING
from emscore.roads.osm.elements import Relation, RoadElements, Way, governs_roads
from emscore.roads.osm.ferries import route_ways
from emscore.roads.osm.tags import PATH_CLASSES, ROAD_CLASSES, ROAD_KEYS, VEHICLES

_PATHS = f'way["highway"~"^({"|".join(PATH_CLASSES)})$"]'
_OPEN = "|".join(sorted(PERMITTING))
# Wider than what is kept: the rules that files go through decide that.
ROAD_SELECTORS = (
    f'way["highway"~"^({"|".join(ROAD_CLASSES)})$"]',
    f'{_PATHS}[~"^({"|".join(VEHICLES)}|bus|psv)$"~"{_OPEN}|ambulance|emergency|bus|psv"]',
    f'{_PATHS}[~"^(service|access)$"~"emergency|bus|psv"]',
    'way["route"="ferry"]',
    'relation["route"="ferry"]',
    'relation["type"~"^restriction"]',
)


def road_rows(elements: list[dict[str, Any]], area: BaseGeometry) -> dict[str, Any]:
    """Empty if no road touches the area. Elements may repeat, and come in any order."""
    nodes, ways, relations = (
        dict(sorted({it["id"]: it for it in elements if it["type"] == kind}.items()))
        for kind in ("node", "way", "relation")
    )
    rules = [
        Relation(_tags(it), [(m["type"][0], m["ref"], m["role"]) for m in it["members"]])
        for it in relations.values()
        if governs_roads(_tags(it))
    ]
    sailed = {way for relation in rules for way in route_ways(relation)}
    shapely.prepare(area)
    rows = []
    for id_, way in ways.items():
        tags, points = _tags(way), [(nodes[it]["lon"], nodes[it]["lat"]) for it in way["nodes"]]
        is_road = "highway" in tags or tags.get("route") == "ferry"
        if points and (id_ in sailed or (is_road and area.intersects(shapely.multipoints(points)))):
            rows.append([id_, tags, way["nodes"], points])
    if not rows:
        return {}
    barriers = [[id_, _tags(it)] for id_, it in nodes.items() if "barrier" in it.get("tags", ())]
    return {"ways": rows, "barriers": barriers, "relations": [vars(it) for it in rules]}


def road_elements(rows: dict[str, Any]) -> RoadElements:
    return RoadElements(
        [Way(*row) for row in rows["ways"]],
        dict(rows["barriers"]),
        [Relation(**row) for row in rows["relations"]],
    )


def _tags(element: dict[str, Any]) -> dict[str, str]:
    return {key: str(value) for key, value in element.get("tags", {}).items() if key in ROAD_KEYS}

"""Read OpenStreetMap's XML and PBF files."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from pathlib import Path
from typing import Any, TypeAlias

import osmium
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.region import Note
from emscore.roads.formats.outline import enclosed_area, extract_outline
from emscore.roads.formats.unpack import damaged
from emscore.roads.osm.elements import Relation, RoadElements, Way, governs_roads
from emscore.roads.osm.features import Feature
from emscore.roads.osm.ferries import route_ways
from emscore.roads.osm.settlements import Settlement, settlement, settlement_points
from emscore.roads.osm.tags import FEATURE_KEYS, ROAD_KEYS, Tags, building_weight, facility_kinds
from emscore.roads.osm.ways import osm_streets
from emscore.roads.streets import StreetData
from emscore.run import Run
from emscore.text import counted

_Point: TypeAlias = tuple[float, float]
_OBJECTS_PER_STEP = 20_000


def read_osm(path: Path, file_format: str, *, name: str, run: Run) -> StreetData:
    """`file_format` is "osm" or "pbf". The elements may come in any order."""
    # An absolute path, because osmium would fetch a name that looks like a web address.
    reader = _OsmReader(osmium.io.File(str(path.resolve()), file_format), name, run)
    try:
        box = reader.read()
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        raise damaged(name, error) from error
    run.step("Joining the roads")
    streets = osm_streets(reader.roads, reader.features, name=name, notes=reader.notes())
    road_points = shapely.get_coordinates(streets.links.geometry.to_numpy())
    boundary = extract_outline(road_points, reader.borders, box)
    return replace(streets, boundary=boundary, places=settlement_points(reader.settlements))


@dataclass
class _OsmReader:
    file: osmium.io.File
    name: str
    run: Run
    roads: RoadElements = field(default_factory=RoadElements)
    features: list[Feature] = field(default_factory=list)
    settlements: list[Settlement] = field(default_factory=list)
    borders: list[BaseGeometry] = field(default_factory=list)
    broken_roads: int = 0
    unplaced_features: int = 0
    _drafts: dict[int, _Point] | None = None

    def read(self) -> BaseGeometry | None:
        """Fill the lists, and return the box that the file says it covers."""
        locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
        locations.ignore_errors()
        relations = self._read_nodes_and_relations(locations)
        wanted = {way for _, _, members in relations for way in members}
        lines = self._read_ways(locations, wanted)
        for id_, tags, members in relations:
            parts = [lines.get(way, [None]) for way in members]
            whole = all(None not in part for part in parts)
            known = [[point for point in part if point] for part in parts]
            area = enclosed_area(known) if whole else shapely.Polygon()
            if _is_feature(tags):
                self._add_feature(id_, tags, area, [point for part in known for point in part])
            elif not area.is_empty:
                self.borders.append(area)

        with osmium.io.Reader(self.file, osmium.osm.NOTHING) as opened:
            box = opened.header().box()
        if not box.valid():
            return None
        low, high = box.bottom_left, box.top_right
        return shapely.box(low.lon, low.lat, high.lon, high.lat)

    def notes(self) -> Iterator[Note]:
        if self.broken_roads:
            yield Note(
                f"{self.name} lacks some nodes of {counted(self.broken_roads, 'way')}, as happens "
                "at the edge of an extract. Only the stretches between known nodes are used."
            )
        if self.unplaced_features:
            count = counted(
                self.unplaced_features, "building or facility", "buildings or facilities"
            )
            yield Note(f"{self.name}: left out {count} with no position in the file.")

    def _objects(self, entities: Any, *filters: Any) -> Iterator[Any]:
        processor: Any = osmium.FileProcessor(self.file, entities)
        for rule in filters:
            processor.with_filter(rule)
        for count, item in enumerate(processor):
            if count % _OBJECTS_PER_STEP == 0:
                self.run.step(f"Reading {self.name}")
            if not item.deleted:
                yield item

    def _read_nodes_and_relations(self, locations: Any) -> list[tuple[str, Tags, list[int]]]:
        relations = []
        keys = osmium.filter.KeyFilter(
            *(
                "amenity",
                "healthcare",
                "emergency",
                "building",
                "boundary",
                "barrier",
                "type",
                "route",
                "place",
            )
        )
        for item in self._objects(osmium.osm.NODE | osmium.osm.RELATION, locations, keys):
            tags = _tags(item, FEATURE_KEYS)
            if item.is_node() and "barrier" in item.tags:
                self.roads.barriers[item.id] = _road_tags(item)
            is_place = item.is_node() and "place" in item.tags and item.location.valid()
            if is_place and (found := settlement(dict(item.tags), item.lon, item.lat)):
                self.settlements.append(found)
            if item.is_relation():
                if governs_roads(rules := _road_tags(item)):
                    roles = [(member.type, member.ref, member.role) for member in item.members]
                    self.roads.relations.append(Relation(rules, roles))
                elif _is_feature(tags) or item.tags.get("boundary") == "administrative":
                    members = [member.ref for member in item.members if member.type == "w"]
                    # A type=building relation only groups ways that are buildings themselves.
                    if item.tags.get("type") != "building" or facility_kinds(tags):
                        relations.append((f"relation/{item.id}", tags, members))
            elif _is_feature(tags):
                points = [(item.lon, item.lat)] if item.location.valid() else []
                self._add_feature(f"node/{item.id}", tags, shapely.Polygon(), points)
        return relations

    def _read_ways(self, locations: Any, wanted: set[int]) -> dict[int, list[_Point | None]]:
        lines = {}
        sailed = {way for relation in self.roads.relations for way in route_ways(relation)}
        for way in self._objects(osmium.osm.WAY, locations):
            tags = _tags(way, FEATURE_KEYS)
            is_road = "highway" in way.tags or way.tags.get("route") == "ferry" or way.id in sailed
            is_feature = _is_feature(tags)
            if not (is_road or is_feature or way.id in wanted):
                continue
            points = [self._point(node) for node in way.nodes]
            if way.id in wanted:
                lines[way.id] = points
            if is_road:
                self._add_road(way, points)
            if is_feature:
                known = [point for point in points if point]
                area = shapely.Polygon(known if len(known) > 3 else None)
                self._add_feature(f"way/{way.id}", tags, area, known)
        return lines

    def _point(self, node: Any) -> _Point | None:
        if node.location.valid():
            return node.lon, node.lat
        if node.ref >= 0:
            return None
        # Roads drawn in an editor and not uploaded have negative ids, which osmium does not index.
        if self._drafts is None:
            self._drafts = {
                item.id: (item.lon, item.lat)
                for item in self._objects(osmium.osm.NODE)
                if item.id < 0 and item.location.valid()
            }
        return self._drafts.get(node.ref)

    def _add_road(self, way: Any, points: list[_Point | None]) -> None:
        """Break the road at a missing node: bridging the gap would invent a short cut."""
        tags, nodes, is_whole = _road_tags(way), [it.ref for it in way.nodes], None not in points
        self.broken_roads += not is_whole
        for known, run in groupby(zip(nodes, points, strict=True), lambda pair: bool(pair[1])):
            if known:
                ids, places = zip(*run, strict=True)
                self.roads.ways.append(Way(way.id, tags, ids, places, is_whole))

    def _add_feature(self, id_: str, tags: Tags, area: BaseGeometry, points: list[_Point]) -> None:
        if not points:
            self.unplaced_features += 1
            return
        usable = area.is_valid and not area.is_empty
        shape = area if usable else shapely.MultiPoint(points).convex_hull
        self.features.append(Feature(id_, tags, shape))


def _tags(item: Any, keys: tuple[str, ...]) -> Tags:
    return {key: value for key in keys if (value := item.tags.get(key)) is not None}


def _road_tags(item: Any) -> Tags:
    return {key: value for key, value in item.tags if key in ROAD_KEYS}


def _is_feature(tags: Tags) -> bool:
    return bool(tags) and bool(building_weight(tags) or facility_kinds(tags))

"""The towns, villages and quarters that OpenStreetMap names, for a map to show."""

from collections.abc import Iterable
from typing import NamedTuple

import shapely
from geopandas import GeoDataFrame

from emscore.roads.osm.tags import Tags
from emscore.roads.streets import LON_LAT

_KINDS = ("city", "town", "borough", "suburb", "village", "quarter", "neighbourhood", "hamlet")


class Settlement(NamedTuple):
    rank: tuple[int, int]  # lower is more important
    name: str
    lon: float
    lat: float


def settlement(tags: Tags, lon: float, lat: float) -> Settlement | None:
    kind, name, people = (tags.get(key, "").strip() for key in ("place", "name", "population"))
    if kind not in _KINDS or not name:
        return None
    count = int(people[:10]) if people.isdecimal() else 0
    return Settlement((_KINDS.index(kind), -count), name, lon, lat)


def settlement_points(settlements: Iterable[Settlement]) -> GeoDataFrame:
    ranked = sorted(settlements)
    points = [shapely.Point(it.lon, it.lat) for it in ranked]
    return GeoDataFrame({"name": [it.name for it in ranked]}, geometry=points, crs=LON_LAT)

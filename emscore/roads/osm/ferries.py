"""Car ferries, as ways with the speed that their duration gives."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame
from pyproj import Geod

from emscore.region import FERRY
from emscore.roads.osm.access import is_car_ferry
from emscore.roads.osm.elements import Relation, RoadElements, Way
from emscore.roads.osm.tags import Tags

_SLOWEST_KMH, _FASTEST_KMH = 0.2, 120  # beyond these, the duration is in some other unit
_NUMBER = r"(\d+(?:\.\d+)?)"
_CLOCK = re.compile(r"(\d+):(\d\d?)(?::(\d\d?))?")
_WITH_UNITS = re.compile(
    rf"p?(?:{_NUMBER}d)?t?(?:{_NUMBER}h(?:ours?|rs?)?)?(?:{_NUMBER}(?:m(?:in(?:ute)?s?)?|$))?"
    rf"(?:{_NUMBER}s)?"
)


def route_ways(relation: Relation) -> list[int]:
    """The ways that a ferry sails along, without its piers. None for another relation."""
    is_ferry = relation.tags.get("route") == "ferry"
    return relation.ids("w", "", "forward", "backward", "route", "main") if is_ferry else []


def car_ferries(elements: RoadElements) -> list[tuple[Way, float]]:
    """Each with its km/h, NaN if unknown. A way takes from its route whatever it does not say."""
    afloat = {it.id: it for it in elements.ways if "highway" not in it.tags and it.is_whole}
    ways = {id_: way for id_, way in afloat.items() if is_car_ferry(way.tags)}
    kmh: dict[int, float] = {}
    for route in elements.relations:
        members = list(dict.fromkeys(route_ways(route)))
        known = [afloat[id_] for id_ in members if id_ in afloat]
        route_kmh = _kmh(route.tags, known) if len(known) == len(members) else math.nan
        for way in known:
            if is_car_ferry({**route.tags, **way.tags}):
                ways[way.id] = way
                kmh[way.id] = np.fmax(route_kmh, kmh.get(way.id, math.nan))
            elif way.id not in kmh:
                ways.pop(way.id, None)
    return [
        (
            replace(way, tags={**way.tags, "highway": FERRY}),
            own if (own := _kmh(way.tags, [way])) > 0 else kmh.get(id_, math.nan),
        )
        for id_, way in ways.items()
    ]


def without_stranded_ferries(links: GeoDataFrame) -> GeoDataFrame:
    """A crossing is of use only with a road at each end."""
    while (is_ferry := (links["highway"] == FERRY).to_numpy()).any():
        ends = links[["start", "end"]].to_numpy()
        stranded = is_ferry & (np.bincount(ends.ravel())[ends] == 1).any(axis=1)
        if not stranded.any():
            break
        links = links[~stranded].reset_index(drop=True)
    return links


def duration_minutes(text: str) -> float:
    """From mm, hh:mm, hh:mm:ss, ISO 8601 or '1 h 20 min'. Zero for anything else."""
    text = "".join(text.lower().split())
    if clock := _CLOCK.fullmatch(text):
        return 60 * float(clock[1]) + float(clock[2]) + float(clock[3] or 0) / 60
    found = _WITH_UNITS.fullmatch(text)
    amounts = found.groups() if found else ()
    return sum(
        float(it or 0) * unit for it, unit in zip(amounts, (1440, 60, 1, 1 / 60), strict=False)
    )


def _kmh(tags: Tags, ways: Sequence[Way]) -> float:
    earth, minutes = Geod(ellps="WGS84"), duration_minutes(tags.get("duration", ""))
    km = sum(earth.line_length(*np.array(way.points).T) for way in ways) / 1000
    kmh = 60 * km / minutes if minutes else math.nan
    return kmh if _SLOWEST_KMH <= kmh <= _FASTEST_KMH else math.nan

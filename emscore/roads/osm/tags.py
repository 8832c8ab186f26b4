"""What OpenStreetMap's tags mean for an ambulance. Files and downloads share these rules."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from statistics import fmean
from typing import Literal, TypeAlias

Tags: TypeAlias = Mapping[str, str]

_MAIN_ROADS = ("motorway", "trunk", "primary", "secondary", "tertiary")
ROAD_CLASSES = (
    *_MAIN_ROADS,
    *(f"{name}_link" for name in _MAIN_ROADS),
    *("unclassified", "residential", "living_street", "service", "busway", "road"),
)
# These count as roads only where they are marked for emergency vehicles.
PATH_CLASSES = ("track", "pedestrian", "path", "footway", "cycleway", "bridleway")
NEVER_DRIVEN = (
    *("steps", "corridor", "elevator", "platform", "raceway", "bus_guideway"),
    *("construction", "proposed", "planned", "abandoned", "razed"),
)

_ACCESS_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")  # the most specific first
_SPEED_KEYS = ("maxspeed", "maxspeed:forward", "maxspeed:backward")
ROAD_KEYS = (
    *("highway", "area", "service", "emergency", "bus", "psv"),
    *("oneway", "oneway:emergency", "junction"),
    *_ACCESS_KEYS,
    *_SPEED_KEYS,
)
FACILITY_TAGS = {
    ("amenity", "hospital"): "hospital",
    ("healthcare", "hospital"): "hospital",
    ("emergency", "ambulance_station"): "ambulance",
    ("amenity", "ambulance_station"): "ambulance",
    ("amenity", "fire_station"): "fire",
}
FEATURE_KEYS = (
    *("name", "amenity", "healthcare", "emergency"),
    *("building", "building:flats", "building:levels"),
)

_ALLOWED = ("yes", "designated", "official")
_NOT_THROUGH_ROADS = ("parking_aisle", "parking", "driveway", "drive-through", "slipway")
_UNOCCUPIED = frozenset(
    (
        *("no", "shed", "garage", "garages", "carport", "parking", "roof", "hut", "container"),
        *("barn", "stable", "cowshed", "sty", "farm_auxiliary", "silo", "storage_tank"),
        *("greenhouse", "greenhouse_horticulture", "glasshouse", "allotment_house", "boathouse"),
        *("service", "transformer_tower", "water_tower", "bunker", "bridge", "hangar"),
        *("shelter", "toilets", "outbuilding", "ruins", "collapsed", "construction"),
    )
)
_SPEED = re.compile(r"(\d+(?:\.\d+)?)\s*(mph|km/h|kmh|kph)?")
_KM_PER_MILE = 1.609344
_FASTEST_KMH = 200


def is_drivable(tags: Tags) -> bool:
    """Whether an ambulance on a call may drive along this way."""
    highway, service = tags.get("highway"), tags.get("service")
    if tags.get("area") == "yes" or tags.get("emergency") == "no":
        return False
    if tags.get("oneway") == "reversible":  # which way it runs depends on the hour
        return False
    access = next((tags[key] for key in _ACCESS_KEYS if key in tags), "yes")
    if tags.get("emergency") in _ALLOWED or service == "emergency_access" or access == "emergency":
        return highway in ROAD_CLASSES or highway in PATH_CLASSES
    if highway not in ROAD_CLASSES or service in _NOT_THROUGH_ROADS:
        return False
    if highway == "busway" or tags.get("bus") in _ALLOWED or tags.get("psv") in _ALLOWED:
        return True
    # People live on private streets, but a private service road is somebody's yard.
    return access != "no" and (access, highway) != ("private", "service")


def direction(tags: Tags) -> Literal["forward", "backward", "both"]:
    """Which way traffic runs, compared with the order in which the way is drawn."""
    oneway = tags.get("oneway", "").lower()
    if oneway in ("no", "false", "0", "alternating") or tags.get("oneway:emergency") == "no":
        return "both"
    if oneway in ("-1", "reverse", "t"):
        return "backward"
    if (
        oneway in ("yes", "true", "1", "f")
        or tags.get("junction") in ("roundabout", "circular")
        or tags.get("highway") in ("motorway", "motorway_link")
    ):
        return "forward"
    return "both"


def posted_kmh(tags: Tags) -> float:
    """The speed limit, or NaN where there is none to read."""
    both_ways, *each_way = (tags.get(key, "") for key in _SPEED_KEYS)
    return parse_speed_kmh(both_ways or ";".join(each_way))


@lru_cache(maxsize=1024)
def parse_speed_kmh(text: str) -> float:
    """'50', '30 mph' or the mean of a list. Zero and words such as 'none' give NaN."""
    found = (_SPEED.fullmatch(part.strip(" []'\"")) for part in re.split("[;|,]", text.lower()))
    speeds = [float(m[1]) * (_KM_PER_MILE if m[2] == "mph" else 1) for m in found if m]
    plausible = [kmh for kmh in speeds if 0 < kmh <= _FASTEST_KMH]
    return fmean(plausible) if plausible else math.nan


def facility_kinds(tags: Tags) -> set[str]:
    """Any of "hospital", "ambulance" and "fire". A shared station counts as an ambulance one."""
    kinds = {kind for (key, value), kind in FACILITY_TAGS.items() if tags.get(key) == value}
    return kinds - {"fire"} if "ambulance" in kinds else kinds


def building_weight(tags: Tags) -> float:
    """The homes or premises in a building: 0 for a shed, 1 for most, more for flats."""
    building = tags.get("building", "no")
    if building in _UNOCCUPIED:
        return 0.0
    if flats := _count(tags.get("building:flats", ""), most=2000):
        return flats
    if building in ("apartments", "dormitory"):
        return 2 * (_count(tags.get("building:levels", ""), most=200) or 4.0)
    return 1.0


def _count(text: str, *, most: int) -> float:
    return float(text) if text.isdecimal() and float(text) <= most else 0.0

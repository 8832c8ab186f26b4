"""How fast a way may be driven by law, and how fast its surface and class allow."""

import math
import re
from functools import lru_cache
from statistics import fmean

from emscore.roads.osm.tags import PATH_CLASSES, ZONE_KEYS, Tags, values

_KM_PER_MILE = 1.609344
_FASTEST_KMH = 200
_WALK_KMH = 7
_SPEED = re.compile(r"(\d+(?:\.\d+)?)\s*(mph|km/h|kmh|kph)?")
_CODE = re.compile(r"(([a-z]{2})(?:-[a-z]{1,3})?):([a-z_:]*?):?(\d*)")
# For `maxspeed=none`. On lesser roads it is nearly always a mistake for "no sign".
_UNLIMITED_KMH = {"motorway": 130, "trunk": 130, "primary": 100, "secondary": 100}

# For each kind of zone, the limit in most countries (under "") and the exceptions. In km/h.
_ZONES: dict[str, dict[str, float]] = {
    "urban": {"": 50, "be-bru": 30, "ar ph": 40, "by kz ru uz za": 60},
    "rural": {
        "": 90,
        "jp": 60,
        "be-bru be-vlg se": 70,
        "ca ch dk fi fr ie li nl no ph rs": 80,
        "at au de nz uz za": 100,
        "ar": 110,
    },
    "trunk": {
        "": 100,
        "es ru sk": 90,
        "cz fr gr hr hu it si tr ua": 110,
        "be bg pl": 120,
    },
    "motorway": {
        "": 130,
        "ca jp nl nz ph": 100,
        "au by kz no ru se uz": 110,
        "gb": 70 * _KM_PER_MILE,
        "be ch es fi ie pt za": 120,
        "bg pl": 140,
    },
    "living_street": {"": 20, "at de": _WALK_KMH, "rs": 10, "nl": 15},
    "urban_motorway": {"": 80, "sk": 90},
    "bicycle_road": {"": 30},
    "nsl_restricted": {"": 30 * _KM_PER_MILE},
    "nsl_single": {"": 60 * _KM_PER_MILE},
    "nsl_dual": {"": 70 * _KM_PER_MILE},
    "nsl": {"jp": 60, "ca-sk": 80},
    "walk": {"": _WALK_KMH},
}
_SAME_ZONE = {
    **dict.fromkeys(("urban_trunk", "motorway_urban"), "urban_motorway"),
    "expressway": "trunk",
    "express": "motorway",
    "cyclestreet": "bicycle_road",
    "pedestrian_zone": "living_street",
}
_BRITISH_ZONES = {"urban": "nsl_restricted", "rural": "nsl_single"}

_TOP_KMH: dict[str, dict[str, float]] = {
    "highway": {
        "unclassified": 70,
        "residential": 60,
        "service": 40,
        "track": 30,
        **dict.fromkeys(("living_street", *(it for it in PATH_CLASSES if it != "track")), 20),
    },
    "surface": {
        **dict.fromkeys(("compacted", "fine_gravel", "paving_stones", "bricks", "brick"), 60),
        **dict.fromkeys(("unpaved", "gravel", "concrete:lanes", "sett", "wood", "shells"), 40),
        **dict.fromkeys(("dirt", "earth", "ground", "soil", "clay", "laterite"), 30),
        **dict.fromkeys(("cobblestone", "unhewn_cobblestone", "pebblestone", "ice", "snow"), 30),
        **dict.fromkeys(("grass", "grass_paver", "sand", "rock", "rocky", "stone"), 20),
        "mud": 10,
    },
    "tracktype": {"grade1": 60, "grade2": 40, "grade3": 30, "grade4": 20, "grade5": 15},
    "smoothness": {"intermediate": 80, "bad": 40, "very_bad": 20, "horrible": 10},
    "4wd_only": {"yes": 15},
}


def posted_kmh(tags: Tags) -> float:
    """The speed limit, or NaN where there is none to read."""
    each_way = f"{tags.get('maxspeed:forward', '')};{tags.get('maxspeed:backward', '')}"
    zones = (tags[key] for key in ZONE_KEYS if ":" in tags.get(key, ""))
    texts = (tags.get("maxspeed", ""), each_way, *zones)
    speeds = (parse_speed_kmh(text, tags.get("highway", "")) for text in texts)
    return next((kmh for kmh in speeds if kmh > 0), math.nan)


def top_kmh(tags: Tags) -> float:
    """The most that the surface and class allow, whatever the limit. Infinite on a good road."""
    bounds = [kmh[it] for key, kmh in _TOP_KMH.items() for it in values(tags, key) if it in kmh]
    if (practical := parse_speed_kmh(tags.get("maxspeed:practical", ""))) > 0:
        bounds.append(practical)
    return float(min(bounds, default=math.inf))


@lru_cache(maxsize=4096)
def parse_speed_kmh(text: str, highway: str = "") -> float:
    """'50', '30 mph', 'DE:urban', 'walk', 'none' or the mean of a list. NaN for anything else."""
    speeds = (_kmh(part.strip(" []'\""), highway) for part in re.split("[;|,]", text.lower()))
    plausible = [kmh for kmh in speeds if 0 < kmh <= _FASTEST_KMH]
    return fmean(plausible) if plausible else math.nan


def _kmh(text: str, highway: str) -> float:
    if number := _SPEED.fullmatch(text):
        return float(number[1]) * (_KM_PER_MILE if number[2] == "mph" else 1)
    if code := _CODE.fullmatch(text.replace("uk:", "gb:")):
        return _zone_kmh(*code.groups())
    return {"walk": _WALK_KMH, "none": _UNLIMITED_KMH.get(highway, 0)}.get(text, 0)


def _zone_kmh(state: str, country: str, zone: str, number: str) -> float:
    if number:  # as in DE:zone30, DE:zone:30 and DE:30
        return float(number) * (_KM_PER_MILE if country in ("gb", "us") else 1)
    if country == "us":  # each state has its own
        return 0
    zone = zone.partition(":")[0]
    zone = (_BRITISH_ZONES if country == "gb" else _SAME_ZONE).get(zone, zone)
    limits = {it: kmh for names, kmh in _ZONES.get(zone, {}).items() for it in names.split(" ")}
    return next((limits[it] for it in (state, country, "") if it in limits), 0)

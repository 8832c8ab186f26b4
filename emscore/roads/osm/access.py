"""Where an ambulance on a call can go: along which ways, in which direction, past which barriers.

Signs that keep other traffic out seldom bind it, but whatever is physical does.
"""

import re
from typing import Literal

from emscore.roads.osm.tags import MOTOR_KEYS, PATH_CLASSES, ROAD_CLASSES, Tags, values

PERMITTING = frozenset(
    (
        *("yes", "designated", "official", "permissive", "destination"),
        *("delivery", "customers", "permit", "private", "only"),
    )
)
_PUBLIC = PERMITTING - {"private", "permit"}
_BUSES = frozenset(("bus", "psv"))
_NOT_THROUGH_ROADS = ("parking_aisle", "parking", "driveway", "drive-through", "slipway")
_NARROWEST_M, _LOWEST_M = 1.9, 2.5  # what even a small van ambulance needs
_METRES = re.compile(r"(\d+(?:[.,]\d+)?)\s*m?")
_FEET = re.compile(r"""(\d+)\s*(?:'|ft)\s*(?:(\d+)\s*(?:"|''|in)?)?""")

_OPENING = frozenset(("removable", "rising", "foldable", "flexible", "openable", "retractable"))
_FIXED_BARRIERS = frozenset(
    (
        *("yes", "bollard", "block", "jersey_barrier", "planter", "tank_trap", "tyres", "barrels"),
        *("wall", "city_wall", "retaining_wall", "fence", "hedge", "guard_rail", "cable_barrier"),
        *("handrail", "ditch", "berm", "debris", "log", "rock", "stone", "boulder"),
        *("cycle_barrier", "motorcycle_barrier", "chicane", "bus_trap", "sump_buster"),
        *("stile", "horse_stile", "kissing_gate", "wicket_gate", "turnstile"),
        "full-height_turnstile",
    )
)


def is_drivable(tags: Tags) -> bool:
    """Whether an ambulance on a call may drive along this way."""
    highway, emergency = tags.get("highway"), _admits_ambulances(tags)
    if highway not in ROAD_CLASSES and highway not in PATH_CLASSES:
        return False
    if emergency is False or tags.get("area") == "yes" or is_impassable(tags):
        return False
    if tags.get("oneway") == "reversible":  # which way it runs depends on the hour
        return False
    if emergency or highway == "busway" or _admits_buses(tags):
        return True
    if highway in PATH_CLASSES:
        return _admits_cars(tags)
    if tags.get("service") in _NOT_THROUGH_ROADS:
        return False
    # People live on private streets, but a private service road is somebody's yard.
    closed = {"no", "private"} if highway == "service" else {"no"}
    return not (access := _access(tags)) or not access <= closed


def is_impassable(tags: Tags) -> bool:
    """Whether its state or its size stops an ambulance, whatever the signs allow."""
    return (
        bool(values(tags, "smoothness") & {"impassable", "very_horrible"})
        or tags.get("status") == "impassable"
        or any(tags.get(key) == "yes" for key in ("impassable", "disused", "abandoned"))
        or _room_m(tags, "maxwidth") < _NARROWEST_M
        or _room_m(tags, "maxheight") < _LOWEST_M
    )


def is_car_ferry(tags: Tags) -> bool:
    """One that names no passengers at all counts, if roads lead to it."""
    if tags.get("route") != "ferry" or is_impassable(tags):
        return False
    if (emergency := _admits_ambulances(tags)) is not None:
        return emergency
    if any(key in tags for key in MOTOR_KEYS[:-1]):
        return bool(_access(tags) & PERMITTING)
    if tags.get("access") in ("no", "private") or tags.get("ferry") in PATH_CLASSES:
        return False
    for_people = "foot" in tags or "bicycle" in tags
    return not for_people or tags.get("hgv") == "yes" or tags.get("ferry") in ROAD_CLASSES


def blocks(barrier: Tags, road: Tags) -> bool:
    """Whether a barrier's node stops an ambulance on this road. Crews open gates."""
    kind, emergency = barrier.get("barrier"), _admits_ambulances(barrier)
    if is_impassable(barrier):
        return True
    if emergency is not None:
        return not emergency
    if barrier.get("locked") == "yes" or (kind, barrier.get("kerb")) == ("kerb", "raised"):
        return True
    fitting = values(barrier, "bollard") | values(barrier, "cycle_barrier:installation")
    if kind not in _FIXED_BARRIERS or fitting & _OPENING or _admits_cars(barrier):
        return False
    if kind in ("bollard", "yes") and not fitting:  # it must open, if any such vehicle passes
        is_used = _access(barrier) & PERMITTING or _admits_buses(barrier)
        return not (is_used or _admits_ambulances(road))
    return True


def direction(tags: Tags) -> Literal["forward", "backward", "both"]:
    """Which way an ambulance may go, compared with the order in which the way is drawn."""
    keys = (*(f"oneway:{it}" for it in ("emergency", *MOTOR_KEYS[:-1])), "oneway")
    oneway = next((tags[key].lower() for key in keys if key in tags), "")
    has_bus_lane = "no" in (tags.get("oneway:bus"), tags.get("oneway:psv"))
    if oneway in ("no", "false", "0", "alternating") or (has_bus_lane and keys[0] not in tags):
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


def _access(tags: Tags) -> set[str]:
    """What the most specific key for a car says."""
    said = (values(tags, key) - {"unknown"} for key in MOTOR_KEYS)
    return next(filter(None, said), set())


def _admits_ambulances(tags: Tags) -> bool | None:
    """None if the tags are silent, or use `emergency` for something else, such as a hydrant."""
    for said in (values(tags, "ambulance"), values(tags, "emergency")):
        if said & (PERMITTING | {"no", "ambulance"}):
            return "no" not in said
    return tags.get("service") == "emergency_access" or "emergency" in _access(tags) or None


def _admits_buses(tags: Tags) -> bool:
    return bool((values(tags, "bus") | values(tags, "psv")) & PERMITTING or _access(tags) & _BUSES)


def _admits_cars(tags: Tags) -> bool:
    """In so many words: `access=yes` on a footpath invites no cars."""
    keys = MOTOR_KEYS[: 3 if tags.get("highway") in ("track", "pedestrian") else 2]
    return any(key in tags for key in keys) and bool(_access(tags) & _PUBLIC)


def _room_m(tags: Tags, key: str) -> float:
    text = tags.get(f"{key}:physical") or tags.get(f"{key}:emergency") or tags.get(key, "")
    if metres := _METRES.fullmatch(text):
        return float(metres[1].replace(",", ".")) or float("inf")
    if feet := _FEET.fullmatch(text):
        return 0.3048 * float(feet[1]) + 0.0254 * float(feet[2] or 0)
    return float("inf")

"""Response times for a region, from whichever source its travel settings name."""

import math
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.messages import see
from emscore.region import Note, Region, Travel
from emscore.text import counted, listing
from emscore.travel.cut_off import cut_off_notes
from emscore.travel.directions import a_distance, degrees_text
from emscore.travel.roads import road_minutes
from emscore.travel.straight import straight_km

SOURCES = ("roads", "straight", "a-distance", "matrix")
TURN_RULES = ("obey", "ignore")


def with_travel(region: Region, travel: Travel) -> Region:
    """The same region, with its response times worked out for other travel settings.

    Args:
        region: The region to start from, which is not changed.
        travel: All of the settings. To change one, pass
            `dataclasses.replace(region.travel, delay_minutes=1)`, say.

    Returns:
        A region with new `travel`, `minutes` and `travel_notes`.

    Raises:
        InputError: If a setting is out of range, or the region lacks what the source needs: a
            matrix, roads, or coordinates for its zones and sites.
    """
    _check(travel)
    if region.changes.closed_roads and travel.source != "roads":
        raise InputError(f"Closed roads count only with travel by the roads {see('travel=roads')}.")
    driving, notes = driving_minutes(region, travel)
    notes = (*notes, *unrouted_notes(region, driving))
    if travel.source == "roads":
        notes = (*cut_off_notes(replace(region, travel=travel)), *notes)
    minutes = driving + travel.delay_minutes
    minutes.setflags(write=False)
    return replace(region, travel=travel, minutes=minutes, travel_notes=notes)


def unrouted_notes(region: Region, minutes: Floats) -> tuple[Note, ...]:
    unreachable = np.flatnonzero(np.isinf(minutes).all(axis=1) & (region.zones.demand > 0))
    zones = listing(region.zones.labels[i] for i in unreachable)
    text = f"No site has a route to {counted(len(unreachable), 'zone')}: {zones}."
    return (Note(text, warning=True),) if len(unreachable) else ()


def travel_sources(region: Region) -> tuple[str, ...]:
    """The sources that this region has the data for, the most faithful first."""
    available = {
        "matrix": region.matrix is not None,
        "roads": region.roads is not None and region.has_map,
        "straight": region.has_map,
        "a-distance": region.has_map,
    }
    return tuple(source for source, present in available.items() if present)


def describe_travel(region: Region) -> str:
    """One sentence on where the times come from."""
    travel = region.travel
    if travel.source == "roads":
        source = "Driving times on the roads, from station to zone"
        if "turn_restrictions" in settings_in_use(region, "roads"):
            source += f", {'obeying' if travel.turn_restrictions == 'obey' else 'ignoring'}"
            source += " turn restrictions"
    elif travel.source == "straight":
        detour = "" if travel.detour == 1 else f" × {travel.detour:g}"
        source = f"Straight-line distance{detour} at {travel.speed_kmh:g} km/h"
    elif travel.source == "a-distance":
        source = (
            f"A-distance along {degrees_text(a_distance(region)[0])} at {travel.speed_kmh:g} km/h"
        )
    elif region.matrix is not None and region.matrix.unit == "km":
        source = f"The matrix's distances at {travel.speed_kmh:g} km/h"
    else:
        source = "The matrix's times"
    if travel.speed_factor != 1 and "speed_factor" in settings_in_use(region, travel.source):
        source += f", at {travel.speed_factor:g} times the speed"
    if not travel.delay_minutes:
        return f"{source}, with no delay before leaving."
    return f"{source}, plus {travel.delay_minutes:g} min before leaving."


def driving_minutes(region: Region, travel: Travel) -> tuple[Floats, tuple[Note, ...]]:
    """From the sites (columns) to the zones (rows), without the delay."""
    zones_xy, sites_xy = region.zones.xy_km, region.sites.xy_km
    minutes_per_km = 60 / travel.speed_kmh
    if travel.source == "matrix":
        if region.matrix is None:
            raise InputError("The region has no matrix. Add one, or choose another travel source.")
        pace = minutes_per_km if region.matrix.unit == "km" else 1 / travel.speed_factor
        return region.matrix.values * pace, ()
    if zones_xy is None or sites_xy is None:
        lacking = "zones" if zones_xy is None else "sites"
        raise InputError(f"The {lacking} have no coordinates. Add them, or give a travel matrix.")
    if travel.source == "straight":
        return straight_km(zones_xy, sites_xy, region.crs) * (travel.detour * minutes_per_km), ()
    if travel.source == "a-distance":
        metric, notes = a_distance(region, travel.a_directions)
        return metric.between(zones_xy, sites_xy) * minutes_per_km, notes
    if region.roads is None:
        raise InputError("The region has no roads. Add them, or choose another travel source.")
    minutes, notes = road_minutes(region, region.roads, travel)
    return minutes / travel.speed_factor, notes


def _check(travel: Travel) -> None:
    if travel.source not in SOURCES:
        raise InputError(
            f"Travel is by roads, straight, a-distance or matrix, not {travel.source!r}."
        )
    if travel.turn_restrictions not in TURN_RULES:
        raise InputError(
            f"Ambulances obey or ignore turn restrictions {see('turn_restrictions')}, "
            f"not {travel.turn_restrictions!r}."
        )
    if not 0 <= travel.delay_minutes < math.inf:
        raise InputError(f"The delay must be 0 minutes or more, not {travel.delay_minutes:g}.")
    if not 1 <= travel.detour < math.inf:
        raise InputError(f"The detour factor must be 1 or more, not {travel.detour:g}.")
    if not 0 < travel.speed_factor < math.inf:
        raise InputError(f"The speed factor must be above 0, not {travel.speed_factor:g}.")
    speeds = {"The speed": travel.speed_kmh}
    speeds |= {f"The speed on {name} roads": kmh for name, kmh in travel.road_speeds_kmh.items()}
    for label, kmh in speeds.items():
        if not 0 < kmh < math.inf:
            raise InputError(f"{label} must be above 0 km/h, not {kmh:g}.")


def settings_in_use(region: Region, source: str) -> tuple[str, ...]:
    """The fields of Travel that have an effect with this source."""
    in_km = region.matrix is not None and region.matrix.unit == "km"
    turns = ("turn_restrictions",) if region.roads and region.roads.restriction_count else ()
    own = {
        "roads": ("speed_factor", "road_speeds_kmh", *turns),
        "straight": ("speed_kmh", "detour"),
        "a-distance": ("speed_kmh", "a_directions"),
        "matrix": ("speed_kmh",) if in_km else ("speed_factor",),
    }
    return ("delay_minutes", *own[source])

"""How fast an ambulance drives on each link."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from emscore.arrays import Floats, Ints
from emscore.messages import see
from emscore.region import FERRY, Note, Region, Roads
from emscore.text import listing, percent

# For roads with no posted speed, in the order in which the classes are listed to the planner.
GUESSED_KMH: Mapping[str, float] = {
    "motorway": 100,
    "motorway_link": 60,
    "trunk": 80,
    "trunk_link": 50,
    "primary": 60,
    "primary_link": 45,
    "secondary": 50,
    "secondary_link": 40,
    "tertiary": 45,
    "tertiary_link": 35,
    "unclassified": 40,
    "busway": 40,
    "residential": 30,
    "service": 20,
    "track": 15,
    "living_street": 10,
    **dict.fromkeys(("pedestrian", "path", "footway", "cycleway", "bridleway"), 10),
    FERRY: 10,
}
OTHER_ROADS_KMH = 40.0


@dataclass(frozen=True, kw_only=True)
class RoadClass:
    name: str
    km: float
    posted_share: float  # of its length
    default_kmh: float  # the guess for its roads with no posted speed
    used_kmh: float  # its length over the time that it takes to drive, as the region is set


def road_classes(region: Region) -> list[RoadClass]:
    """The classes of road in the region, the main roads first. Empty without roads."""
    roads = region.roads
    if roads is None:
        return []
    codes, names = _classes(roads)
    km = np.bincount(codes, roads.length_km)
    posted_km = np.bincount(codes, roads.length_km * (roads.posted_kmh > 0))
    hours = np.bincount(codes, link_minutes(roads, region.travel.road_speeds_kmh)) / 60
    classes = [
        RoadClass(
            name=name,
            km=float(km[k]),
            posted_share=float(posted_km[k] / km[k]),
            default_kmh=float(GUESSED_KMH.get(name, OTHER_ROADS_KMH)),
            used_kmh=round(float(km[k] / hours[k]), 6),
        )
        for k, name in enumerate(names)
        if km[k] > 0
    ]
    rank = {name: position for position, name in enumerate(GUESSED_KMH)}
    return sorted(classes, key=lambda row: (rank.get(row.name, len(rank)), row.name))


def link_minutes(roads: Roads, chosen_kmh: Mapping[str, float], speed_factor: float = 1) -> Floats:
    """At the planner's speed for the class, or else the posted or guessed one, up to the top speed.

    The caller divides by `speed_factor`. A ferry's time allows for that, since no siren hastens it.
    """
    codes, names = _classes(roads)
    chosen = np.array([chosen_kmh.get(name, np.nan) for name in names])[codes]
    guessed = np.array([GUESSED_KMH.get(name, OTHER_ROADS_KMH) for name in names])[codes]
    kmh = np.where(roads.posted_kmh > 0, roads.posted_kmh, guessed)
    if roads.top_kmh is not None:
        kmh = np.fmin(kmh, roads.top_kmh)
    minutes = 60 * roads.length_km / np.where(chosen > 0, chosen, kmh)
    return np.where(roads.is_ferry, minutes * speed_factor, minutes)


def speed_notes(roads: Roads, chosen_kmh: Mapping[str, float]) -> list[Note]:
    codes, names = _classes(roads)
    chosen = np.array([name in chosen_kmh for name in names])[codes]
    guessed = ~chosen & ~(roads.posted_kmh > 0)
    notes = []
    road_km = roads.length_km * ~roads.is_ferry
    if guessed_km := road_km[guessed].sum():
        share = percent(guessed_km / road_km.sum())
        notes.append(
            Note(
                f"Speeds are guessed from the class of road on {share} of the roads, by length, "
                "because the data gives no speed limit there."
            )
        )
    if roads.top_kmh is not None and (
        slowed_km := road_km[~chosen & (roads.top_kmh < roads.posted_kmh)].sum()
    ):
        text = (
            "The surface or class holds speeds below the limit on "
            f"{percent(slowed_km / road_km.sum())} of the roads, by length."
        )
        notes.append(Note(text))
    if roads.is_ferry.any():
        text = "Routes may take car ferries, at any hour and with no wait."
        if (guessed & roads.is_ferry).any():
            text += f" Those with no duration in the data cross at {GUESSED_KMH[FERRY]:g} km/h."
        text += f" To allow for waiting, set a lower speed for {FERRY!r} {see('road_speeds')}."
        notes.append(Note(text))
    if unused := [repr(name) for name in chosen_kmh if name not in names]:
        text = (
            f"The speed for {listing(unused)} is not used: the region has no such roads. "
            f"Its classes are {listing(sorted(names), most=20)}."
        )
        notes.append(Note(text, warning=True))
    return notes


def _classes(roads: Roads) -> tuple[Ints, list[str]]:
    codes, names = pd.factorize(np.array(roads.classes, dtype=object))
    return codes, names.tolist()

"""Street data as it arrives, before it is placed on a region's plane."""

from dataclasses import dataclass, field

import numpy as np
from geopandas import GeoDataFrame
from shapely.geometry.base import BaseGeometry

from emscore.region import Note

LON_LAT = "EPSG:4326"
OSM_CREDIT = "© OpenStreetMap contributors (ODbL)"
HOSPITALS = "hospitals"  # the topic of the notes that hold only if the map's hospitals are used


def _no_points(**columns: type) -> GeoDataFrame:
    return GeoDataFrame(np.empty(0, dtype=list(columns.items())), geometry=[], crs=LON_LAT)


@dataclass(frozen=True, eq=False, kw_only=True)
class StreetData:
    """Roads and what stands beside them, in longitude and latitude.

    A table for which the source has nothing is empty.

    Attributes:
        links: A line for each stretch of road, drawn from its start to its end. The columns are
            `start` and `end` (junction numbers), `two_way` (if false, traffic runs from start to
            end), `highway` (OpenStreetMap's class of road) and `posted_kmh` (the speed limit in
            km/h, NaN where it is unknown), and as a rule `top_kmh` (the most that the surface and
            class allow). A car ferry has the class "ferry", and the speed that its duration gives.
        banned_turns: Turns that may not be made, as `Roads` lists them, by the rows of `links`.
        forced_turns: Likewise, turns that a vehicle on their first link must complete.
        hospitals: Points with an `id`, such as "way/123", and a `name`, which may be empty. Those
            known to take no emergencies are left out.
        stations: Points with an `id`, a `name` and a `kind`: "ambulance" or "fire".
        buildings: Points with a `weight`: the number of homes or premises in the building.
        places: Points with a `name`: towns, villages and quarters, the most important first.
        boundary: The place's outline or the area of the extract. None if there is neither.
        notes: What was left out or is missing, for the planner to read.
        credits: The lines of credit that a map of this data must show.
    """

    links: GeoDataFrame
    banned_turns: tuple[tuple[int, ...], ...] = ()
    forced_turns: tuple[tuple[int, ...], ...] = ()
    hospitals: GeoDataFrame = field(default_factory=lambda: _no_points(id=object, name=object))
    stations: GeoDataFrame = field(
        default_factory=lambda: _no_points(id=object, name=object, kind=object)
    )
    buildings: GeoDataFrame = field(default_factory=lambda: _no_points(weight=float))
    places: GeoDataFrame = field(default_factory=lambda: _no_points(name=object))
    boundary: BaseGeometry | None = None
    notes: tuple[Note, ...] = ()
    credits: tuple[str, ...] = ()

"""Street data placed on a region's plane, ready for routing."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.geometry.projection import shapes_to_plane
from emscore.region import Roads
from emscore.roads.streets import StreetData

# The quickest route between two places in a region may leave it for a while.
BUFFER_KM = 3.0


def to_roads(
    streets: StreetData, crs: str | None, *, boundary_km: BaseGeometry | None = None
) -> Roads:
    """The links that come within `BUFFER_KM` of the boundary, or all of them without one."""
    links = streets.links
    lines = shapes_to_plane(links.geometry.to_numpy(), crs)
    if not np.isfinite(shapely.get_coordinates(lines)).all():
        raise InputError(
            "Some of the roads lie nowhere on Earth. Check the coordinate system of their file."
        )
    near = np.ones(len(lines), dtype=bool)
    if boundary_km is not None:
        area = boundary_km.buffer(BUFFER_KM)
        shapely.prepare(area)
        near = shapely.intersects(area, lines)
        if not near.any():
            raise InputError(
                f"No road comes within {BUFFER_KM:g} km of the region. Check that the roads "
                "cover the same place, and that longitude and latitude are not swapped."
            )

    # Only the junctions of the links that are kept get a row.
    ends = links[["start", "end"]].to_numpy()
    numbers = np.unique(ends[near])
    start, end = np.searchsorted(numbers, ends.T).astype(np.int64)
    junction_xy_km = np.empty((len(numbers), 2))
    junction_xy_km[start[near]] = shapely.get_coordinates(shapely.get_point(lines[near], 0))
    junction_xy_km[end[near]] = shapely.get_coordinates(shapely.get_point(lines[near], -1))
    roads = Roads(
        junction_xy_km=junction_xy_km,
        start=start,
        end=end,
        two_way=links["two_way"].to_numpy(dtype=bool),
        length_km=shapely.length(lines),
        classes=tuple(links["highway"].tolist()),
        posted_kmh=links["posted_kmh"].to_numpy(dtype=float),
        lines=lines,
        top_kmh=links["top_kmh"].to_numpy(dtype=float) if "top_kmh" in links else None,
        banned_turns=streets.banned_turns,
        forced_turns=streets.forced_turns,
    )
    return roads.only(near)

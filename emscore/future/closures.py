"""The stretches of road that lines and areas close."""

import numpy as np
import shapely
from shapely.ops import substring

from emscore.arrays import Floats, Ints
from emscore.changes import Changes
from emscore.errors import InputError
from emscore.future.shapes import on_region
from emscore.messages import see
from emscore.region import Region, Roads

# A line that only ends on a road, or an area that only borders it, leaves it open.
_HAIR_KM, _END_KM = 1e-4, 1e-3


def check_roads(region: Region) -> Roads:
    """The roads, if closing one would change the times."""
    if region.roads is None:
        raise InputError(
            f"The region has no roads, so none can be closed. Add a road network {see('roads')}."
        )
    if region.travel.source != "roads":
        raise InputError(
            f"Travel here is by {region.travel.source}, which knows nothing of closed roads. "
            f"Travel by the roads {see('travel=roads')}."
        )
    return region.roads


def closed_stretches(region: Region, changes: Changes) -> tuple[Floats, Ints]:
    """Rows for `Roads.closed`, and for each the position of the shape that closes it."""
    roads = check_roads(region)
    shapes = on_region(changes.closed_roads, region, "A closure")
    parts, shape_of = shapely.get_parts(shapes, return_index=True)
    barriers = np.array([_barrier(it) for it in parts], dtype=object)
    barrier, link = shapely.STRtree(roads.lines).query(barriers, predicate="intersects")
    inside = shapely.intersection(roads.lines[link], barriers[barrier])
    pieces, pair = shapely.get_parts(inside, return_index=True)
    pieces, pair = (it[~shapely.is_empty(pieces)] for it in (pieces, pair))
    points, piece = shapely.get_coordinates(pieces, return_index=True)
    lines = roads.lines[link[pair]]
    along = shapely.line_locate_point(lines[piece], shapely.points(points), normalized=True)
    low, high = np.ones(len(pieces)), np.zeros(len(pieces))
    np.minimum.at(low, piece, np.nan_to_num(along))
    np.maximum.at(high, piece, np.nan_to_num(along))
    # A loop's end is located at its start, so its length has to say how far a piece goes.
    share = shapely.length(pieces) / np.maximum(shapely.length(lines), 1e-12)
    is_last = shapely.is_closed(lines) & (low == 0) & ~np.isclose(high, share)
    low, high = np.where(is_last, (1 - share).clip(0), low), np.where(is_last, 1.0, high)
    return np.c_[link[pair], low, high], shape_of[barrier[pair]]


def _barrier(shape: shapely.Geometry) -> shapely.Geometry:
    if isinstance(shape, shapely.LineString):
        if shape.length > 4 * _END_KM and not shape.is_closed:
            shape = substring(shape, _END_KM, shape.length - _END_KM)
        return shape.buffer(_HAIR_KM, cap_style="flat")
    return shape.buffer(-_HAIR_KM)

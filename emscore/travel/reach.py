"""The stretches of road that a plan reaches in time."""

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra

from emscore.arrays import Floats, Ints, Shapes
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.travel.road_access import road_access
from emscore.travel.road_speeds import link_minutes
from emscore.travel.roads import departure_graph, open_stretch
from emscore.travel.turns import as_driven, turn_graph


def reach_lines(region: Region, counts: Ints, standard_minutes: float) -> Shapes:
    """Lines on the region's plane that a staffed site reaches within the standard.

    They end where the time runs out and never overlap. There are none unless travel is by road.
    """
    roads, staffed = region.roads, np.flatnonzero(counts)
    budget = (standard_minutes - region.travel.delay_minutes) * region.travel.speed_factor
    if roads is None or region.travel.source != "roads" or not len(staffed) or budget <= 0:
        return np.empty(0, dtype=object)
    budget += TOLERANCE_MINUTES
    roads = as_driven(roads, region.travel)
    sites = road_access(roads, region.sites)
    minutes = link_minutes(roads, region.travel.road_speeds_kmh, region.travel.speed_factor)
    graph = departure_graph(roads, minutes, sites)
    turns = turn_graph(roads)
    sources = len(turns.junction_of) + staffed
    spare = budget - dijkstra(graph, indices=sources, min_only=True, limit=budget)

    # A link is entered at either end from which it may be driven, and wherever a site joins it.
    joins = counts[sites.place] > 0
    stubs = np.flatnonzero(roads.is_closed.repeat(2))
    at_junction = np.full(len(roads.junction_xy_km), -np.inf)
    np.maximum.at(at_junction, turns.junction_of, spare[: len(turns.junction_of)])
    at_stub = at_junction[np.c_[roads.start, roads.end].ravel()[stubs]]
    link = np.r_[turns.drive // 2, stubs // 2, sites.link[joins]]
    along = np.r_[turns.drive % 2, stubs % 2, sites.along[joins]]
    left = np.r_[spare[turns.tail], at_stub, budget - sites.off_road_minutes[sites.place[joins]]]
    entered = (left > 2 * TOLERANCE_MINUTES) & (minutes[link] > 0)
    if not entered.any():
        return np.empty(0, dtype=object)
    link, along = link[entered], along[entered]
    share = np.minimum(left[entered] / minutes[link], 1)
    low, high = open_stretch(roads, link, along)
    low = np.maximum(along - share * (roads.two_way | roads.is_closed)[link], low.clip(0))
    high = np.minimum(along + share, high.clip(max=1))

    link, low, high = _merge(link, low, high)
    whole = (low == 0) & (high == 1)
    part = ~whole & (high > low)
    pieces = _cut(roads.lines[link[part]], low[part], high[part])
    return np.concatenate([roads.lines[link[whole]], pieces])


def _merge(link: Ints, low: Floats, high: Floats) -> tuple[Ints, Floats, Floats]:
    """Join the stretches of one link that overlap."""
    # Shifting each link by 2 lays all the stretches out on one axis.
    order = np.argsort(2 * link + low)
    link, low, high = link[order], low[order], high[order]
    furthest = np.maximum.accumulate(2 * link + high)
    first = np.flatnonzero(np.r_[True, (2 * link + low)[1:] > furthest[:-1]])
    return link[first], np.minimum.reduceat(low, first), np.maximum.reduceat(high, first)


def _cut(lines: Shapes, low: Floats, high: Floats) -> Shapes:
    """Each line between two shares of its length. Shapely's substring takes one line at a time."""
    if not len(lines):
        return lines
    points, line_of = shapely.get_coordinates(lines, return_index=True)
    travelled = np.r_[0, np.hypot(*np.diff(points, axis=0).T).cumsum()]
    travelled -= travelled[np.searchsorted(line_of, line_of)]
    share = travelled / shapely.length(lines)[line_of]
    inner = (low[line_of] < share) & (share < high[line_of])
    first, last = (
        shapely.get_coordinates(shapely.line_interpolate_point(lines, at, normalized=True))
        for at in (low, high)
    )
    owners = np.r_[np.arange(len(lines)), line_of[inner], np.arange(len(lines))]
    order = np.argsort(owners, kind="stable")
    vertices = np.vstack([first, points[inner], last])[order]
    return np.asarray(shapely.linestrings(vertices, indices=owners[order]))

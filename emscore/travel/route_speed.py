"""How fast the drives between some sites are, to turn minutes of driving into kilometres."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from emscore.arrays import Ints
from emscore.region import Region
from emscore.travel.call_places import as_places
from emscore.travel.road_access import road_access
from emscore.travel.road_speeds import link_minutes
from emscore.travel.roads import departure_graph
from emscore.travel.turns import as_driven

_MOST_SITES, _NEIGHBOURS = 40, 6
_MINUTES_PER_KM = 1e-6  # a toll too small to change any route, and so a measure of its length


def km_per_minute(region: Region, sites: Ints) -> float | None:
    """On roads, over the fastest routes between neighbours. None where no length is known."""
    travel, xy_km = region.travel, region.sites.xy_km
    if travel.source in ("straight", "a-distance"):
        return travel.speed_kmh / 60
    if travel.source != "roads" or region.roads is None or xy_km is None:
        return None
    roads = as_driven(region.roads, travel)
    minutes = link_minutes(roads, travel.road_speeds_kmh, travel.speed_factor)
    access = road_access(roads, as_places(xy_km[sites]))
    goals = access if len(sites) > 2 else road_access(roads, region.zones)
    ends = np.unique(np.where(goals.along < 0.5, roads.start[goals.link], roads.end[goals.link]))
    starts = np.arange(-len(sites), 0)[:: max(len(sites) // _MOST_SITES, 1)]
    costs = (minutes, minutes + _MINUTES_PER_KM * roads.length_km)
    graphs = (departure_graph(roads, it, access) for it in costs)
    plain, tolled = (dijkstra(it, indices=it.shape[0] + starts)[:, ends] for it in graphs)
    is_near = np.isfinite(plain) & (plain <= np.sort(plain)[:, :_NEIGHBOURS][:, -1:])
    driven = plain[is_near].sum()
    return float((tolled[is_near].sum() - driven) / _MINUTES_PER_KM / driven) if driven else None

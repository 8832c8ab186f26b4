"""Driving times over the roads, from each site to each zone."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial.distance import cdist

from emscore.arrays import Flags, Floats, Ints
from emscore.messages import see
from emscore.region import Note, Places, Region, Roads, Travel
from emscore.text import counted, listing
from emscore.travel.road_access import (
    FAR_KM,
    OFF_ROAD_KMH,
    TOO_FAR_KM,
    Access,
    road_access,
    with_contraflow,
)
from emscore.travel.road_speeds import link_minutes, speed_notes
from emscore.travel.turns import as_driven, reopened, turn_graph

_BATCH_CELLS = 4_000_000  # 32 MB of times at once, however large the network
_AT_JUNCTION = 1e-9  # of a link's length


def road_minutes(region: Region, roads: Roads, travel: Travel) -> tuple[Floats, tuple[Note, ...]]:
    """Minutes of driving, zones in rows and sites in columns, and what to know about them."""
    rules = _turn_notes(roads, travel)
    roads = as_driven(roads, travel)
    zones, sites = road_access(roads, region.zones), road_access(roads, region.sites)
    minutes = link_minutes(roads, travel.road_speeds_kmh, travel.speed_factor)
    driving = _on_roads(roads, minutes, zones, sites)
    if roads.closed is not None:
        _drive_against_one_ways(driving, roads, minutes, zones, sites)
    driving += zones.off_road_minutes[:, None]
    _cut_across(driving, roads, zones, sites)

    notes = (
        *speed_notes(roads, travel.road_speeds_kmh),
        *rules,
        *_access_notes(region.zones, zones, region.zones.demand > 0),
        *_access_notes(region.sites, sites, ~region.sites.forbidden),
    )
    return driving, notes


def _on_roads(
    roads: Roads, minutes: Floats, zones: Access, sites: Access, wanted: Flags | None = None
) -> Floats:
    """With `wanted`, only those pairs are sure to be right: a few zones' are found backwards."""
    graph = departure_graph(roads, minutes, sites)
    site_count = len(sites.xy_km)
    driving = np.full((len(zones.xy_km), site_count), np.inf)

    zone, node, last_minutes = arrivals(roads, minutes, zones)
    joined, first_arrival = np.unique(zone, return_index=True)
    batch = max(1, _BATCH_CELLS // max(graph.shape[0], len(node)))
    forwards = np.arange(site_count)
    if wanted is not None:
        is_needy = wanted.mean(axis=0) > 0.5
        steps = np.flatnonzero(wanted[zone][:, ~is_needy].any(axis=1))
        if len(steps) + is_needy.sum() < min(site_count, batch):
            to_node = dijkstra(graph.T, indices=node[steps])[:, -site_count:]
            np.minimum.at(driving, zone[steps], to_node + last_minutes[steps, None])
            forwards = np.flatnonzero(is_needy)
    for first in range(0, len(forwards), batch):
        columns = forwards[first : first + batch]
        at_node = dijkstra(graph, indices=graph.shape[0] - site_count + columns)
        at_join = at_node[:, node] + last_minutes
        driving[np.ix_(joined, columns)] = np.minimum.reduceat(at_join, first_arrival, axis=1).T
    _drive_along_shared_links(driving, roads, minutes, zones, sites)
    return driving


def _drive_against_one_ways(
    driving: Floats, roads: Roads, minutes: Floats, zones: Access, sites: Access
) -> None:
    """Where closures leave no other way. It never beats the open roads: a closure is no gain."""

    def on_closed_one_way(it: Access) -> Flags:
        joins = (roads.is_closed & ~roads.two_way)[it.link]
        joins &= np.abs(it.along - 0.5) < 0.5 - _AT_JUNCTION
        return np.bincount(it.place[joins], minlength=len(it.xy_km)) > 0

    against = on_closed_one_way(zones)[:, None] | on_closed_one_way(sites)
    if (stuck := np.isinf(driving)).any() and (eased := with_contraflow(roads)):
        driving[stuck] = _on_roads(eased, minutes, zones, sites, stuck)[stuck]
        against |= stuck
    if (against := against & np.isfinite(driving)).any():
        usual = _on_roads(reopened(roads), minutes, zones, sites, against)
        np.maximum(driving, usual, out=driving, where=against)


def departure_graph(roads: Roads, minutes: Floats, sites: Access) -> csr_array:
    """Minutes between the turn graph's nodes, then a node for each site that can only be left."""
    turns = turn_graph(roads)
    nodes = len(turns.junction_of)
    site, link, is_end, share = _link_ends(roads, sites)
    junction = np.where(is_end, roads.end[link], roads.start[link])
    stays = share <= _AT_JUNCTION
    allowed = stays | is_end | roads.two_way[link] | roads.is_closed[link]
    reached = np.where(stays, junction, turns.after[2 * link + ~is_end])
    first_minutes = sites.off_road_minutes[site] + share * minutes[link]
    tails = np.r_[turns.tail, nodes + site[allowed]]
    heads = np.r_[turns.head, reached[allowed]]
    costs = np.r_[minutes[turns.drive // 2], first_minutes[allowed]]

    # SciPy would add parallel links up, so keep the quickest of each.
    size = nodes + len(sites.xy_km)
    pairs = tails * size + heads
    order = np.argsort(pairs)
    first = np.flatnonzero(np.diff(pairs[order], prepend=-1))
    costs = np.minimum.reduceat(costs[order], first)
    is_open = np.isfinite(costs)
    kept = order[first][is_open]
    return csr_array((costs[is_open], (tails[kept], heads[kept])), shape=(size, size))


def arrivals(roads: Roads, minutes: Floats, zones: Access) -> tuple[Ints, Ints, Floats]:
    """Each last step to a zone, sorted by zone: the zone, the node before it, and the minutes."""
    zone, link, is_end, share = _link_ends(roads, zones)
    junction = np.where(is_end, roads.end[link], roads.start[link])
    any_way = (share <= _AT_JUNCTION) | roads.is_closed[link]
    rows, node = turn_graph(roads).entries(2 * link + is_end, junction, any_way)
    return zone[rows], node, (share * minutes[link])[rows]


def _link_ends(roads: Roads, access: Access) -> tuple[Ints, Ints, Flags, Floats]:
    """For each join and each end of its link, unless a closure lies between them: the place, the
    link, whether it is the end or the start, and the share of the link to it."""
    is_end = np.tile([False, True], len(access.link))
    place, link, along = access.place.repeat(2), access.link.repeat(2), access.along.repeat(2)
    low, high = open_stretch(roads, link, along)
    rows = np.where(is_end, high > 1, low < 0)
    return place[rows], link[rows], is_end[rows], np.where(is_end, 1 - along, along)[rows]


def open_stretch(roads: Roads, link: Ints, along: Floats) -> tuple[Floats, Floats]:
    """The nearest closures before and after each point, as shares of its link, or else infinite.

    Inside a closure, both are the point itself.
    """
    low, high = np.full(len(link), -np.inf), np.full(len(link), np.inf)
    if roads.closed is not None:
        for k in np.flatnonzero(roads.is_closed[link]):
            _, begins, ends = roads.closed[roads.closed[:, 0] == link[k]].T
            low[k] = np.minimum(ends, along[k]).max(where=begins <= along[k], initial=-np.inf)
            high[k] = np.maximum(begins, along[k]).min(where=ends >= along[k], initial=np.inf)
    return low, high


def _drive_along_shared_links(
    driving: Floats, roads: Roads, minutes: Floats, zones: Access, sites: Access
) -> None:
    """A site reaches a zone on its own link without passing a junction."""
    off_road = sites.off_road_minutes
    ends = open_stretch(roads, sites.link, sites.along)
    for site, link, along, low, high in zip(
        sites.place, sites.link, sites.along, *ends, strict=True
    ):
        joins = np.flatnonzero(zones.link == link)
        ahead = zones.along[joins] - along
        allowed = roads.two_way[link] | roads.is_closed[link] | (ahead >= -_AT_JUNCTION)
        allowed &= (low < zones.along[joins]) & (zones.along[joins] < high)
        rows = zones.place[joins[allowed]]
        direct = off_road[site] + np.abs(ahead[allowed]) * minutes[link]
        driving[rows, site] = np.minimum(driving[rows, site], direct)


def _cut_across(driving: Floats, roads: Roads, zones: Access, sites: Access) -> None:
    """Neighbours that are nearer to each other than to a road do not go out to it and back."""
    low, high = open_stretch(roads, sites.link, sites.along)
    flooded = set(sites.place.tolist()) - set(sites.place[low < high].tolist())
    for site, xy_km in enumerate(sites.xy_km):
        if site in flooded:
            continue
        km = cdist([xy_km], zones.xy_km)[0]
        rows = km <= np.minimum(zones.off_road_km, min(sites.off_road_km[site], FAR_KM))
        driving[rows, site] = np.minimum(driving[rows, site], 60 * km[rows] / OFF_ROAD_KMH)


def _turn_notes(roads: Roads, travel: Travel) -> list[Note]:
    count = counted(roads.restriction_count, "turn restriction")
    text = f"Ambulances {travel.turn_restrictions} the roads' {count} {see('turn_restrictions')}."
    return [Note(text)] if roads.restriction_count else []


def _access_notes(places: Places, access: Access, matters: Flags) -> list[Note]:
    km = access.off_road_km
    findings = {
        f"More than {TOO_FAR_KM:g} km from any connected road, and so without a route by road": (
            km > TOO_FAR_KM
        ),
        f"More than {FAR_KM:g} km from a connected road, a gap driven at {OFF_ROAD_KMH:g} km/h": (
            (km > FAR_KM) & (km <= TOO_FAR_KM)
        ),
        "On roads that are cut off from the main network, in one direction or both": (
            access.on_island
        ),
        "Joined to the main network only by a ferry, for which no wait is counted": access.by_ferry,
    }
    notes = []
    for finding, flags in findings.items():
        found = sorted(np.flatnonzero(flags & matters), key=lambda i: -km[i])
        names = (
            places.labels[i] + (f" ({km[i]:,.1f} km)" if km[i] > FAR_KM else "") for i in found
        )
        if found:
            text = f"{finding}: {counted(len(found), places.noun)}, namely {listing(names)}."
            notes.append(Note(text, warning=True))
    return notes

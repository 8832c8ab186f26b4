"""The places that closed roads part from the rest of the network."""

from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.sparse.csgraph import breadth_first_order, connected_components

from emscore.arrays import Flags
from emscore.changes import CHANGES
from emscore.region import Note, Places, Region, Roads
from emscore.text import amount, counted, listing
from emscore.travel.road_access import road_access, with_contraflow
from emscore.travel.roads import arrivals, departure_graph
from emscore.travel.turns import as_driven, reopened, turn_graph


@dataclass(frozen=True, eq=False)
class CutOff:
    """Zones and hospitals that the main network no longer reaches, and sites that miss it."""

    zones: Flags
    sites: Flags
    hospitals: Flags


def cut_off(region: Region) -> CutOff | None:
    """None where no road is closed. The main network is the longest part that is left."""
    if region.roads is None or region.roads.closed is None:
        return None
    roads = as_driven(region.roads, region.travel)
    before, after = (
        _joined(region, reopened(roads)),
        _joined(region, with_contraflow(roads) or roads),
    )
    return CutOff(*(was & ~now for was, now in zip(before, after, strict=True)))


def cut_off_notes(region: Region) -> list[Note]:
    if (parted := cut_off(region)) is None:
        return []
    zones, sites, texts = region.zones, region.sites, []
    if (lost := parted.zones & (zones.demand > 0)).any():
        size = f"{amount(zones.demand[lost].sum())} {zones.demand_unit}"
        texts.append(
            f"The closures cut off {counted(int(lost.sum()), 'zone')} with {size}: "
            f"{listing(compress(zones.labels, lost))}. No vehicle from elsewhere reaches them."
            " A call with no route counts as late, but the response times leave it out, and a "
            "patient with no route to a hospital is given the usual drive."
        )
    if (lost := parted.sites & sites.is_existing).any():
        names = listing(compress(sites.labels, lost))
        texts.append(f"The closures cut off {counted(int(lost.sum()), 'station')}: {names}.")
    if region.hospitals and parted.hospitals.any():
        names = listing(compress(region.hospitals.labels, parted.hospitals))
        count = counted(int(parted.hospitals.sum()), "hospital")
        texts.append(f"The closures cut off {count}: {names}.")
    return [Note(it, warning=True, topic=CHANGES) for it in texts]


def _joined(region: Region, roads: Roads) -> tuple[Flags, Flags, Flags]:
    turns = turn_graph(roads)
    graph = departure_graph(roads, roads.length_km, road_access(roads, region.sites))
    part = connected_components(graph, connection="strong")[1]
    inner = part[turns.tail] == part[turns.head]
    part_km = np.bincount(part[turns.tail], roads.length_km[turns.drive // 2] * inner, 1)
    main = int((part == part_km.argmax()).argmax())
    reached, reaching = (
        np.isin(np.arange(len(part)), breadth_first_order(it, main, return_predecessors=False))
        for it in (graph, graph.T.tocsr())
    )

    def is_reached(places: Places | None) -> Flags:
        if places is None or places.xy_km is None:
            return np.zeros(len(places or ()), dtype=bool)
        place, node, _ = arrivals(roads, roads.length_km, road_access(roads, places))
        return np.bincount(place, reached[node], len(places)) > 0

    sites = reaching[len(turns.junction_of) :]
    return is_reached(region.zones), sites, is_reached(region.hospitals)

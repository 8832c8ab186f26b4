"""One list of sites from the user's candidates, today's stations and the zones."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from emscore.arrays import Flags, Floats, Ints
from emscore.files.places.plans import plan_in
from emscore.files.places.read import read_sites
from emscore.files.table.columns import guesses
from emscore.files.table.input_table import InputTable, Reading
from emscore.region import Sites, Zones
from emscore.text import counted, listing

_SAME_PLACE_KM = 0.05
_SAME_ID_KM = 0.5  # two geocoders can put one address this far apart


def zone_sites(zones: Zones) -> Sites:
    return Sites.vacant(zones.ids, names=zones.names, xy_km=zones.xy_km)


def some_sites(sites: Sites, kept: Ints | Flags) -> Sites:
    positions = np.arange(len(sites))[kept]
    return Sites(
        ids=tuple(sites.ids[j] for j in positions),
        names=sites.names and tuple(sites.names[j] for j in positions),
        xy_km=None if sites.xy_km is None else sites.xy_km[positions],
        today=sites.today[positions],
        required=sites.required[positions],
        forbidden=sites.forbidden[positions],
        max_vehicles=sites.max_vehicles[positions],
        open_cost=None if sites.open_cost is None else sites.open_cost[positions],
        close_cost=None if sites.close_cost is None else sites.close_cost[positions],
    )


def appended(sites: Sites | None, more: Sites, noun: str, reading: Reading) -> Sites:
    """Both lists. Where an id is taken, the newcomer's starts with `noun`."""
    if sites is None:
        return more
    ids = more.ids
    while taken := set(sites.ids).intersection(ids):
        ids = tuple(f"{noun} {id_}" for id_ in ids)
        reading.note(
            f"Ids such as {min(taken)!r} name both a {noun} and a site elsewhere, so as a site "
            f"that {noun} is called {f'{noun} {min(taken)}'!r}, and likewise the others."
        )
    xy_km = [part.xy_km for part in (sites, more) if part.xy_km is not None]
    return Sites(
        ids=sites.ids + ids,
        names=(sites.names or ("",) * len(sites)) + (more.names or ("",) * len(more)),
        xy_km=np.vstack(xy_km) if len(xy_km) == 2 else None,
        today=np.concatenate([sites.today, more.today]),
        required=np.concatenate([sites.required, more.required]),
        forbidden=np.concatenate([sites.forbidden, more.forbidden]),
        max_vehicles=np.concatenate([sites.max_vehicles, more.max_vehicles]),
        open_cost=np.append(_costs(sites.open_cost, sites), _costs(more.open_cost, more)),
        close_cost=np.append(_costs(sites.close_cost, sites), _costs(more.close_cost, more)),
    )


def _costs(costs: Floats | None, sites: Sites) -> Floats:
    return np.full(len(sites), np.nan) if costs is None else costs.copy()


def twins(sites: Sites | None, others: Sites, *, by_id: bool = False) -> Ints:
    """For each of the others, the position of the site that is the same place, or -1."""
    found = np.full(len(others), -1)
    if sites is None or not len(sites):
        return found
    position = {id_: j for j, id_ in enumerate(sites.ids)}
    same_id = np.array([position.get(id_, -1) for id_ in others.ids], dtype=np.int64)
    if by_id or sites.xy_km is None or others.xy_km is None:
        return same_id
    km, nearest = KDTree(sites.xy_km).query(others.xy_km)
    close = np.linalg.norm(sites.xy_km[same_id] - others.xy_km, axis=1) <= _SAME_ID_KM
    return np.where((same_id >= 0) & close, same_id, np.where(km <= _SAME_PLACE_KM, nearest, found))


def with_stations(
    sites: Sites | None, table: InputTable, matrix_ids: Collection[str] = ()
) -> Sites:
    """Today's stations, which have coordinates, joined to the candidates."""
    if not guesses(table, "vehicles") and "vehicles" not in table.reading.columns:
        table.note("no column gives the number of vehicles, so each station has one.")
    stations = read_sites(table, matrix_ids, id_role="station_id", vehicles=1)
    if sites is None:
        return stations
    twin = twins(sites, stations)
    if matrix_ids:
        same_id = twins(sites, stations, by_id=True)
        twin = np.where(same_id >= 0, same_id, twin)
    known, at = twin >= 0, twin[twin >= 0]
    today = np.zeros(len(sites), dtype=np.int64)
    required, forbidden, limit = (
        sites.required.copy(),
        sites.forbidden.copy(),
        sites.max_vehicles.copy(),
    )
    np.add.at(today, at, stations.today[known])
    np.logical_or.at(required, at, stations.required[known])
    np.logical_or.at(forbidden, at, stations.forbidden[known])
    np.minimum.at(limit, at, stations.max_vehicles[known])
    opening, closing = _costs(sites.open_cost, sites), _costs(sites.close_cost, sites)
    np.fmax.at(opening, at, _costs(stations.open_cost, stations)[known])
    np.fmax.at(closing, at, _costs(stations.close_cost, stations)[known])
    sites = replace(sites, open_cost=opening, close_cost=closing)
    pairs = [(stations.ids[k], sites.ids[twin[k]]) for k in np.flatnonzero(known)]
    if renamed := [f"{station!r} is {site!r}" for station, site in pairs if station != site]:
        table.note(
            f"{counted(len(renamed), 'station')} within {_SAME_PLACE_KM * 1000:g} m of a candidate "
            f"site became that site: {listing(renamed)}."
        )
    sites = _with_today(sites, today, table)
    if sites.xy_km is None and stations.xy_km is not None and len(set(at)) == len(sites):
        first = np.flatnonzero(known)[np.unique(at, return_index=True)[1]]
        sites = replace(sites, xy_km=stations.xy_km[first])  # a matrix's sites have none
    names = list(sites.names or ("",) * len(sites))
    for k in np.flatnonzero(known):
        names[twin[k]] = names[twin[k]] or (stations.names[k] if stations.names else "")
    sites = replace(
        sites, names=tuple(names), required=required, forbidden=forbidden, max_vehicles=limit
    )
    return appended(sites, some_sites(stations, ~known), "station", table.reading)


def with_deployment(sites: Sites, table: InputTable) -> Sites:
    """Today's vehicles from a table of site ids."""
    return _with_today(sites, plan_in(table, sites).counts(sites), table)


def _with_today(sites: Sites, today: Ints, table: InputTable) -> Sites:
    if sites.today.any() and (sites.today != today).any():
        table.note("today's vehicles come from this file, in place of those given with the sites.")
    return replace(sites, today=today)

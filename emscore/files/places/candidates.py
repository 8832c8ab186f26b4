"""Joining lists of sites, so that a place that is in two of them comes once."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from emscore.arrays import Ints
from emscore.files.places.plans import known_ids, plan_in, site_column
from emscore.files.places.read import NOT_TODAY, read_sites
from emscore.files.places.status import out_of_use
from emscore.files.table.columns import guesses
from emscore.files.table.ids import as_whole
from emscore.files.table.input_table import InputTable, Reading
from emscore.messages import see
from emscore.region import TODAY, Sites
from emscore.text import counted, listing

_SAME_PLACE_KM = 0.05
_SAME_ID_KM = 0.5  # two geocoders can put one address this far apart
_STRICTER: dict[str, np.ufunc] = {
    "required": np.logical_or,
    "forbidden": np.logical_or,
    "existing": np.logical_or,
    "max_vehicles": np.minimum,
    "open_cost": np.fmax,
    "close_cost": np.fmax,
}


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
    return sites.followed_by(replace(more, ids=ids))


def twins(sites: Sites | None, others: Sites, *, by_id: bool = False) -> Ints:
    """For each of the others, the position of the site that is the same place, or -1."""
    found = np.full(len(others), -1)
    if sites is None or not len(sites):
        return found
    position = {id_: j for j, id_ in enumerate(sites.ids)}
    position = {as_whole(id_): j for id_, j in position.items()} | position
    same_id = np.array(
        [position.get(it, position.get(as_whole(it), -1)) for it in others.ids], dtype=np.int64
    )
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
        _note_on_today(table, "no column gives the number of vehicles, so each station has one.")
    stations = read_sites(table, matrix_ids, id_role="station_id", vehicles=1)
    stations = replace(stations, existing=~out_of_use(table, NOT_TODAY))
    if sites is None:
        return stations
    twin = twins(sites, stations)
    if matrix_ids:
        same_id = twins(sites, stations, by_id=True)
        twin = np.where(same_id >= 0, same_id, twin)
    same, at = stations.only(twin >= 0).filled(), twin[twin >= 0]
    pairs = [(station, sites.ids[j]) for station, j in zip(same.ids, at, strict=True)]
    if renamed := [f"{station!r} is {site!r}" for station, site in pairs if station != site]:
        table.note(
            f"{counted(len(renamed), 'station')} within {_SAME_PLACE_KM * 1000:g} m of a candidate "
            f"site became that site: {listing(renamed)}."
        )
    sites = _with_today(sites, np.bincount(at, same.today, len(sites)).astype(np.int64), table)
    sites = _merged(sites.filled(), same, at)
    apart = stations.only(twin < 0)
    joined = appended(sites, apart, "station", table.reading)
    table.reading.site_of_station.update(pairs)
    table.reading.site_of_station.update(zip(apart.ids, joined.ids[len(sites) :], strict=True))
    return joined


def _merged(sites: Sites, stations: Sites, at: Ints) -> Sites:
    """The sites with the names and the stricter rules of the stations that are `at` them."""
    changes = {rule: getattr(sites, rule).copy() for rule in _STRICTER}
    for rule, stricter in _STRICTER.items():
        stricter.at(changes[rule], at, getattr(stations, rule))
    if sites.xy_km is None and stations.xy_km is not None and len(set(at)) == len(sites):
        changes["xy_km"] = stations.xy_km[np.unique(at, return_index=True)[1]]  # for a matrix's
    names = list(sites.names or ())
    for j, name in zip(at, stations.names or (), strict=True):
        names[j] = names[j] or name
    return replace(sites, names=tuple(names), **changes)


def with_deployment(sites: Sites, table: InputTable) -> Sites:
    """Today's vehicles from a table of site ids."""
    table = table.only(~out_of_use(table, NOT_TODAY))
    plan = plan_in(table, sites)
    today = plan.counts(sites)
    if not plan.is_plain:
        table.warn(f"its kinds and hours count only if it is given as today's plan {see('today')}.")
    existing = sites.is_existing
    existing[sites.positions(known_ids(table, site_column(table, sites), sites))] = True
    return _with_today(replace(sites, existing=existing), today, table)


def _with_today(sites: Sites, today: Ints, table: InputTable) -> Sites:
    if sites.today.any() and (sites.today != today).any():
        text = "today's vehicles come from this file, in place of those given with the sites."
        _note_on_today(table, text)
    return replace(sites, today=today)


def _note_on_today(table: InputTable, text: str) -> None:
    table.reading.note(f"{table.name}: {text}", topic=TODAY)

"""A region's candidate sites, from whichever inputs there are."""

import re

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.places.candidates import appended, twins, with_deployment, with_stations
from emscore.files.places.locations import shapes_of
from emscore.files.places.plans import site_column
from emscore.files.places.read import read_sites
from emscore.files.region.gridded import usable_cells
from emscore.files.region.inputs import RegionInputs
from emscore.files.region.mapped_places import mapped_stations
from emscore.files.table.columns import key
from emscore.messages import see
from emscore.region import Places, Roads, Sites, Zones
from emscore.text import counted, listing

_SAYS_WHAT = re.compile(r"^zone|\b[^\W\d_]{3,}\b", re.IGNORECASE)  # as "Old Town" or "Ward 5" does


def region_sites(
    inputs: RegionInputs,
    zones: Zones,
    roads: Roads | None,
    *,
    gridded: bool,
    zones_as_sites: bool | None,
) -> Sites:
    """The user's sites, today's stations, mapped stations and the zones, in that order."""
    stations = inputs.stations
    by_id = stations is not None and stations.shapes is None
    sites = _given_sites(inputs, zones)
    if stations is not None and not by_id:
        sites = with_stations(sites, stations, inputs.matrix.site_ids if inputs.matrix else ())
    open_choice = inputs.sites is None and inputs.matrix is None
    if open_choice and (mapped := mapped_stations(inputs, zones)):
        sites = appended(sites, mapped.only(twins(sites, mapped) < 0), "station", inputs.reading)
    if open_choice if zones_as_sites is None else zones_as_sites:
        candidates = _zone_candidates(inputs, zones, roads, sites, gridded)
        sites = appended(sites, candidates, "zone", inputs.reading)
    if sites is None:
        raise InputError("There are no candidate sites. Give a file of them, or use the zones.")
    return with_deployment(sites, stations) if stations is not None and by_id else sites


def _given_sites(inputs: RegionInputs, zones: Zones) -> Sites | None:
    matrix, stations = inputs.matrix, inputs.stations
    if inputs.sites is None:
        if matrix is None:
            return None
        xy_km = borrowed_xy(matrix.site_ids, zones)
        return Sites.vacant(matrix.site_ids, names=matrix.site_names, xy_km=xy_km)
    if matrix is not None:
        return read_sites(inputs.sites, matrix.site_ids)
    shapes_of(inputs.sites)
    if stations is not None and stations.shapes is None:
        return read_sites(inputs.sites, set(stations.text(site_column(stations))))
    return read_sites(inputs.sites)


def borrowed_xy(ids: tuple[str, ...], places: Places) -> Floats | None:
    """Coordinates for a matrix's ids, if its two sides are the same named places."""
    # Numbers on both sides may be a coincidence, unless they are exactly the same ones.
    named = not all(id_.isdecimal() for id_ in ids) or len(ids) == len(places)
    if places.xy_km is None or not named or not set(ids) <= set(places.ids):
        return None
    return places.xy_km[places.positions(ids)]


def _zone_candidates(
    inputs: RegionInputs, zones: Zones, roads: Roads | None, sites: Sites | None, gridded: bool
) -> Sites:
    names = tuple(
        name or ("" if _SAYS_WHAT.search(id_) else f"Zone {id_}")
        for id_, name in zip(zones.ids, zones.names or ("",) * len(zones), strict=True)
    )
    candidates = Sites.vacant(zones.ids, names=names, xy_km=zones.xy_km)
    usable = usable_cells(zones, roads) if gridded else np.ones(len(zones), dtype=bool)
    if not usable.all():
        unusable = counted(int((~usable).sum()), "cell")
        inputs.reading.note(f"Not candidate sites, having neither demand nor a road: {unusable}.")
    if inputs.zones is not None and inputs.sites is None and not gridded:
        plain = ("vehicles", "required", "forbidden", "maxvehicles")
        if rules := [repr(name) for name in inputs.zones.columns if key(name) in plain]:
            inputs.zones.warn(
                f"{listing(rules)} was not used. For that, give the file as the candidate sites "
                f"too {see('sites')}."
            )
    # A zone that is already among the sites, by id and by place, is not listed twice.
    same = twins(sites, candidates, by_id=True)
    return candidates.only(usable & ((same < 0) | (twins(sites, candidates) != same)))

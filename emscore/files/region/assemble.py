"""A region's zones, roads and sites, from whichever inputs there are."""

from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.matrix.read import matrix_demand
from emscore.files.places.candidates import (
    appended,
    some_sites,
    twins,
    with_deployment,
    with_stations,
    zone_sites,
)
from emscore.files.places.locations import shapes_of
from emscore.files.places.plans import site_column
from emscore.files.places.read import (
    Demand,
    read_demand,
    read_sites,
    read_zones,
    refuse_lines,
    unit_of,
)
from emscore.files.region.gridded import DemandSource, grid_zones, outline, usable_cells
from emscore.files.region.inputs import RegionFiles
from emscore.files.table.columns import key
from emscore.files.table.coordinates import on_plane
from emscore.geometry.projection import to_plane
from emscore.messages import see
from emscore.region import Places, Roads, Sites, Zones
from emscore.text import counted, listing

_STATION_MARGIN_KM = 2.0  # around the zones, where there is no boundary


def listed_zones(inputs: RegionFiles) -> Zones:
    """The zones of the zones file, or else those of the matrix."""
    matrix = inputs.matrix
    if inputs.zones is None:
        assert matrix is not None
        demand, column = matrix_demand(matrix) or (np.ones(len(matrix.zone_ids)), None)
        unit = unit_of(column) if column else "zones"
        return Zones(ids=matrix.zone_ids, demand=demand, demand_unit=unit)
    if matrix is None:
        shapes_of(inputs.zones)
    zones = read_zones(inputs.zones, matrix.zone_ids if matrix else ())
    if inputs.boundary is not None and zones.xy_km is not None:
        shapely.prepare(inputs.boundary)
        outside = ~shapely.intersects_xy(inputs.boundary, zones.xy_km)
        if outside.any():
            inputs.zones.note(
                f"kept {counted(int(outside.sum()), 'zone')} outside the boundary "
                f"({inputs.zones.where(outside)})."
            )
    return zones


def cell_zones(inputs: RegionFiles, kind: str, cell_km: float | None) -> tuple[Zones, BaseGeometry]:
    """A grid, and the boundary that it covers."""
    boundary, streets, source = inputs.boundary, inputs.streets, None
    if inputs.zones is not None:
        shapes = shapes_of(inputs.zones)
        refuse_lines(inputs.zones)
        noun = "zones" if shapely.get_dimensions(shapes).any() else "points"
        source = DemandSource(inputs.zones.name, shapes, read_demand(inputs.zones, noun))
        boundary = boundary or outline(shapes)
    elif streets is not None:
        from emscore.roads.estimate import estimate_demand

        estimate = estimate_demand(streets, inputs.crs)
        inputs.reading.notes.append(estimate.note)
        demand = Demand(estimate.weights, estimate.unit)
        source = DemandSource("the street map", shapely.points(estimate.xy_km), demand, True)
        if boundary is None and streets.boundary is not None:
            boundary = on_plane(np.array([streets.boundary]), inputs.crs)[0]
        elif boundary is None:
            ends = shapely.get_coordinates(streets.links.geometry.to_numpy())
            boundary = outline(np.array([shapely.multipoints(to_plane(ends, inputs.crs))]))
            inputs.reading.note("No boundary was given, so it is drawn around the roads.")
    assert boundary is not None
    return grid_zones(boundary, source, inputs.reading, kind=kind, cell_km=cell_km), boundary


def region_roads(inputs: RegionFiles, zones: Zones) -> Roads | None:
    """The roads, cut to the given boundary and whatever stands outside it."""
    if inputs.streets is None:
        return None
    from emscore.roads.network import to_roads

    area = inputs.boundary
    if area is not None:
        tables = [t for t in (inputs.sites, inputs.stations) if t is not None]
        shapes = [area, *(s for t in tables if t.shapes is not None for s in t.shapes)]
        shapes += [] if zones.xy_km is None else [shapely.multipoints(zones.xy_km)]
        area = shapely.convex_hull(shapely.geometrycollections(shapes))
    return to_roads(inputs.streets, inputs.crs, boundary_km=area)


def region_sites(
    inputs: RegionFiles,
    zones: Zones,
    roads: Roads | None,
    *,
    gridded: bool,
    zones_as_sites: bool | None,
) -> Sites:
    """The user's sites, today's stations, mapped stations and the zones, in that order."""
    stations, reading = inputs.stations, inputs.reading
    by_id = stations is not None and stations.shapes is None
    sites = _given_sites(inputs, zones)
    if stations is not None and not by_id:
        sites = with_stations(sites, stations, inputs.matrix.site_ids if inputs.matrix else ())
    open_choice = inputs.sites is None and inputs.matrix is None
    if open_choice and inputs.streets is not None:
        sites = _with_mapped_stations(sites, inputs, zones)
    if open_choice if zones_as_sites is None else zones_as_sites:
        sites = appended(
            sites, _zone_candidates(inputs, zones, roads, sites, gridded), "zone", reading
        )
    if sites is None:
        raise InputError("There are no candidate sites. Give a file of them, or use the zones.")
    return with_deployment(sites, stations) if stations is not None and by_id else sites


def _given_sites(inputs: RegionFiles, zones: Zones) -> Sites | None:
    matrix, stations = inputs.matrix, inputs.stations
    if inputs.sites is None:
        if matrix is None:
            return None
        return Sites.vacant(matrix.site_ids, xy_km=borrowed_xy(matrix.site_ids, zones))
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


def _with_mapped_stations(sites: Sites | None, inputs: RegionFiles, zones: Zones) -> Sites | None:
    from emscore.files.region.streets import mapped_stations

    assert inputs.streets is not None
    area = inputs.boundary or outline(
        shapely.points(zones.xy_km) if zones.shapes is None else zones.shapes
    ).buffer(_STATION_MARGIN_KM * (not zones.estimated))
    staffed = inputs.stations is None
    mapped = mapped_stations(inputs.streets, inputs.crs, area, inputs.reading, staffed=staffed)
    if mapped is None:
        return sites
    return appended(sites, some_sites(mapped, twins(sites, mapped) < 0), "station", inputs.reading)


def _zone_candidates(
    inputs: RegionFiles, zones: Zones, roads: Roads | None, sites: Sites | None, gridded: bool
) -> Sites:
    candidates = zone_sites(zones)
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
    return some_sites(candidates, usable & ((same < 0) | (twins(sites, candidates) != same)))


def with_zone_points(zones: Zones, sites: Sites) -> Zones:
    return zones if zones.xy_km is not None else replace(zones, xy_km=borrowed_xy(zones.ids, sites))

"""`load_region`: check the options, read each file, and put the parts together."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.files.calls.filters import CallFilter, Choice
from emscore.files.calls.read import wanted_calls
from emscore.files.formats.read import read_table
from emscore.files.formats.source import split_part
from emscore.files.limits import check_pairs
from emscore.files.matrix.far_ends import with_far_ends
from emscore.files.matrix.matching import MATRIX_UNITS, lined_up
from emscore.files.matrix.read import read_matrix
from emscore.files.places.locations import located
from emscore.files.places.read import read_hospitals
from emscore.files.region.call_demand import with_calls_as_demand
from emscore.files.region.inputs import RegionInputs, placed, read_boundary
from emscore.files.region.mapped_places import mapped_hospitals
from emscore.files.region.sites import borrowed_xy, region_sites
from emscore.files.region.zones import region_zones
from emscore.files.table.columns import report_columns
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import Reading
from emscore.files.table.options import reading_from, skipping_bad_rows
from emscore.geometry.grid import check_grid
from emscore.messages import see
from emscore.region import Region, Travel
from emscore.run import Run
from emscore.travel.times import travel_sources, with_travel

File: TypeAlias = str | Path | None


def load_region(
    *,
    name: str | None = None,
    zones: File = None,
    calls: File = None,
    sites: File = None,
    stations: File = None,
    hospitals: File = None,
    boundary: File | BaseGeometry = None,
    roads: File = None,
    place: str | None = None,
    download: bool = False,
    matrix: File = None,
    far_matrix: File = None,
    matrix_unit: str = "min",
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
    skip_bad_rows: bool = False,
    call_types: Choice = None,
    priorities: Choice = None,
    unit_types: Choice = None,
    weekdays: Choice = None,
    hours: Choice = None,
    grid: str | None = None,
    cell_km: float | None = None,
    zones_as_sites: bool | None = None,
    columns: Mapping[str, str] | None = None,
    group_columns: str | Iterable[str] | None = None,
    demand_unit: str | None = None,
    travel: str | None = None,
    speed_factor: float = 1.0,
    speed: float = 60.0,
    detour: float = 1.0,
    delay: float = 0.0,
    road_speeds: Mapping[str, float] | None = None,
    directions: str | Iterable[float] | None = None,
    run: Run | None = None,
) -> Region:
    """Build a region from files, with its response times worked out.

    The options are those of the command line; docs/regions.md and docs/files.md describe them.
    Every guess, and everything left out, is in the region's `notes`.
    """
    run = run or Run()
    columns = columns if calls is None else with_calls_as_demand(columns or {})
    reading = reading_from(columns, crs, encoding, decimal, date_order, time_zone)
    if group_columns:
        if zones is None:
            raise InputError(
                f"Population groups are columns of a zones file. Give one {see('zones')}."
            )
        names = group_columns if isinstance(group_columns, str) else tuple(group_columns)
        reading = replace(reading, group_columns=names)
    wanted = CallFilter.of(call_types, priorities, weekdays, hours, unit_types)
    if calls is None and wanted != CallFilter():
        raise InputError(f"Filters need a call log. Give one {see('calls')}, or leave them out.")
    _check_choices(matrix_unit, roads=roads, place=place, download=download, crs=reading.crs)
    check_grid(grid or "square", cell_km)
    if all(given is None for given in (zones, calls, matrix, boundary, roads, place)):
        raise InputError(
            "A region needs zones, calls, a matrix, a boundary, roads or a place name."
        )
    gridded = bool(grid or cell_km) or (zones is None and matrix is None)
    if far_matrix is not None and matrix is None:
        raise InputError(
            f"A matrix of far ends needs a matrix of the near ends too {see('matrix')}."
        )
    if gridded and matrix is not None:
        raise InputError("A matrix has its own zones, so it cannot go with a grid. Leave one out.")

    files = {"zones": zones, "sites": sites, "stations": stations, "hospitals": hospitals}

    def read(reading: Reading) -> Region:
        tables: dict[str, Any] = {}
        for purpose, path in files.items():
            if path is not None:
                run.step(f"Reading the {purpose}")
                table = read_table(path, purpose, reading)
                tables[purpose] = located(table, drop_unplaced=gridded and purpose == "zones")
        area = None if boundary is None else read_boundary(boundary, reading)
        inputs = RegionInputs(reading=reading, boundary=area, **tables)
        if calls is not None:
            run.step("Reading the calls")
            inputs = replace(inputs, calls=wanted_calls(calls, wanted, reading))
        if matrix is not None:
            run.step("Reading the matrix")
            near = read_matrix(read_table(matrix, "matrix", reading), inputs.zones, inputs.sites)
            inputs = replace(inputs, matrix=near)
        if roads is not None or place or download:
            from emscore.files.region.streets import with_streets

            inputs = with_streets(inputs, roads, place, run)
        run.step("Placing zones and sites")
        kind = (grid or "square") if gridded else None
        region = _assembled(placed(inputs), kind, cell_km, zones_as_sites, matrix_unit)
        if far_matrix is None:
            return region
        far = read_matrix(read_table(far_matrix, "far_matrix", reading), inputs.zones, inputs.sites)
        return replace(region, matrix=with_far_ends(region, far, matrix_unit))

    region = skipping_bad_rows(read, reading) if skip_bad_rows else read(reading)
    report_columns(reading)
    region = replace(
        region,
        name=name or place or _name_from(zones, calls, boundary, roads, matrix),
        zones=replace(region.zones, demand_unit=demand_unit or region.zones.demand_unit),
        notes=tuple(reading.notes),
    )

    run.step("Working out response times")
    source: Any = travel or (travel_sources(region)[0] if directions is None else "a-distance")
    settings = Travel(
        source=source,
        speed_factor=speed_factor,
        delay_minutes=delay,
        speed_kmh=speed,
        detour=detour,
        road_speeds_kmh=dict(road_speeds or {}),
    )
    if directions is not None:
        along = directions if isinstance(directions, str) else tuple(directions)
        settings = replace(settings, a_directions=along)
    return with_travel(region, settings)


def _assembled(
    inputs: RegionInputs,
    grid: str | None,
    cell_km: float | None,
    zones_as_sites: bool | None,
    matrix_unit: str,
) -> Region:
    """A region that still lacks its name, notes and response times."""
    zones, boundary, calls = region_zones(inputs, grid, cell_km)
    roads = None
    if inputs.streets is not None:
        from emscore.files.region.streets import region_roads

        roads = region_roads(inputs, zones)
    sites = region_sites(inputs, zones, roads, gridded=bool(grid), zones_as_sites=zones_as_sites)
    check_pairs(len(zones), len(sites))
    if zones.xy_km is None:
        zones = replace(zones, xy_km=borrowed_xy(zones.ids, sites))
    hospitals = read_hospitals(inputs.hospitals) if inputs.hospitals else mapped_hospitals(inputs)
    rate = calls and calls.calls_per_hour
    return Region(
        name="",
        zones=zones,
        sites=sites,
        hospitals=hospitals,
        boundary=boundary,
        roads=roads,
        matrix=lined_up(inputs.matrix, zones, sites, matrix_unit) if inputs.matrix else None,
        calls=calls,
        suggested={"calls_per_hour": rate} if rate else {},
        crs=inputs.crs,
        credits=inputs.streets.credits if inputs.streets else (),
        travel=Travel(source="straight"),
        minutes=np.empty((0, 0)),
    )


def _check_choices(
    matrix_unit: str, *, roads: File, place: str | None, download: bool, crs: str | None
) -> None:
    if matrix_unit not in MATRIX_UNITS:
        raise InputError(f"A matrix is in {', '.join(MATRIX_UNITS)}, not {matrix_unit!r}.")
    if roads is not None and (place or download):
        raise InputError("Roads come from a file or from a download, not both. Leave one out.")
    if crs == PLANE and (place or download):
        raise InputError(
            "Roads cannot be downloaded for plain x, y. Leave out the coordinate system "
            f"{see('crs=plane')}."
        )


def _name_from(*files: File | BaseGeometry) -> str:
    paths = (split_part(file)[0] for file in files if isinstance(file, str | Path))
    return next((path.name.split(".")[0] for path in paths), "") or "Region"

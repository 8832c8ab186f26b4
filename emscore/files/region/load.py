"""From a planner's files to a region."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.files.calls.filters import CallFilter, Choice, filtered
from emscore.files.calls.read import call_table, calls_in
from emscore.files.formats.read import read_table
from emscore.files.formats.source import split_part
from emscore.files.matrix.far_ends import with_far_ends
from emscore.files.matrix.matching import MATRIX_UNITS, facing_zones
from emscore.files.matrix.read import read_matrix
from emscore.files.places.locations import located
from emscore.files.region.build import assembled
from emscore.files.region.call_demand import with_calls_as_demand
from emscore.files.region.inputs import RegionFiles, placed, read_boundary
from emscore.files.table.columns import report_columns
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import InputTable, Reading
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
        tables = {
            purpose: _table(
                path, purpose, reading, run, drop_unplaced=gridded and purpose == "zones"
            )
            for purpose, path in files.items()
        }
        inputs = RegionFiles(
            reading=reading,
            zones=tables["zones"],
            sites=tables["sites"],
            stations=tables["stations"],
            hospitals=tables["hospitals"],
            boundary=None if boundary is None else read_boundary(boundary, reading),
        )
        if calls is not None:
            run.step("Reading the calls")
            log = filtered(calls_in(call_table(calls, reading), wanted.unit_types), wanted, reading)
            inputs = replace(inputs, calls=log)
        if matrix is not None:
            run.step("Reading the matrix")
            given = read_matrix(read_table(matrix, "matrix", reading), inputs.zones, inputs.sites)
            inputs = replace(inputs, matrix=facing_zones(given, inputs.zones, inputs.sites))
        if roads is not None or place or download:
            inputs = _with_streets(inputs, roads, place, run)
        run.step("Placing zones and sites")
        kind = (grid or "square") if gridded else None
        built = assembled(placed(inputs), kind, cell_km, zones_as_sites, matrix_unit)
        if far_matrix is None:
            return built
        far = read_matrix(read_table(far_matrix, "far_matrix", reading), inputs.zones, inputs.sites)
        far = facing_zones(far, inputs.zones, inputs.sites)
        return replace(built, matrix=with_far_ends(built, far, matrix_unit))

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


def _table(
    path: File, purpose: str, reading: Reading, run: Run, *, drop_unplaced: bool
) -> InputTable | None:
    if path is None:
        return None
    run.step(f"Reading the {purpose}")
    return located(read_table(path, purpose, reading), drop_unplaced=drop_unplaced)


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


def _with_streets(inputs: RegionFiles, roads: File, place: str | None, run: Run) -> RegionFiles:
    # Imported here, since a region without roads has no need of GeoPandas or OSMnx.
    from emscore.files.region.streets import read_roads

    if roads is not None:
        run.step("Reading the roads")
        streets = read_roads(roads, inputs.reading, run)
    else:
        from emscore.roads.download import download_streets

        area = place or inputs.boundary or _around(inputs)
        streets = download_streets(
            area, buildings=inputs.zones is None and inputs.calls is None, run=run
        )
    inputs.reading.notes.extend(streets.notes)
    boundary = inputs.boundary or (streets.boundary if place else None)
    return replace(inputs, streets=streets, boundary=boundary)


def _around(inputs: RegionFiles) -> BaseGeometry:
    tables = [t for t in (inputs.zones, inputs.sites, inputs.stations) if t is not None]
    points = [shapely.get_coordinates(t.shapes) for t in tables if t.shapes is not None]
    points += [] if inputs.calls is None else [inputs.calls.lon_lat]
    if not points:
        raise InputError("To download roads, give a place, a boundary or zones with coordinates.")
    return shapely.multipoints(np.vstack(points)).convex_hull.buffer(0.001)


def _name_from(*files: File | BaseGeometry) -> str:
    paths = (split_part(file)[0] for file in files if isinstance(file, str | Path))
    return next((path.name.split(".")[0] for path in paths), "") or "Region"

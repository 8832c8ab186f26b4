"""`load_region`: check the options, read each file, and put the parts together."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

import numpy as np
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError
from emscore.files.calls.filters import CallFilter, Choice
from emscore.files.calls.read import wanted_calls
from emscore.files.formats.read import read_table
from emscore.files.formats.source import split_part
from emscore.files.limits import check_pairs
from emscore.files.matrix.matching import lined_up, with_far_ends
from emscore.files.matrix.read import TravelTable, read_matrix
from emscore.files.matrix.units import MATRIX_UNITS
from emscore.files.places.locations import located
from emscore.files.places.plans import plan_reading
from emscore.files.places.read import read_hospitals
from emscore.files.places.today import with_today_read
from emscore.files.region.call_demand import with_calls_as_demand
from emscore.files.region.inputs import RegionInputs, placed, read_boundary
from emscore.files.region.mapped_places import mapped_hospitals, mapped_place_names
from emscore.files.region.sites import borrowed_xy, region_sites
from emscore.files.region.zones import region_zones
from emscore.files.table.bad_rows import skipping_bad_rows
from emscore.files.table.columns import report_columns
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import Reading
from emscore.files.table.options import reading_from
from emscore.geometry.grid import check_grid
from emscore.messages import see
from emscore.region import Region, Travel
from emscore.roads.fetch.places import split_code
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
    today: File = None,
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
    turn_restrictions: Literal["obey", "ignore"] = "obey",
    directions: str | Iterable[float] | None = None,
    run: Run | None = None,
) -> Region:
    """Build a region from files, with its response times worked out.

    Give at least one of `zones`, `calls`, `matrix`, `boundary`, `roads` and `place`. A file may be
    CSV, Excel, OpenDocument, GeoJSON, TopoJSON, a shapefile, GeoPackage, KML or Parquet, of at most
    2,000 MB. End its path in `#name` to pick a sheet, a layer or a file in a zip. Zones times sites
    may be 150 million at most.

    Args:
        name: What to call the region. Default: `place`, or else the name of its main file.
        zones: Points or polygons with demand. With a grid, their demand is shared among its cells.
        calls: A call log, as for `read_calls`. It gives the call rate and the observed times, and
            the demand too unless `columns` names a `demand` column of the zones.
        sites: Candidate sites, with any rules and costs. Default: the matrix's sites, or else the
            zones and the stations on the street map.
        stations: Today's vehicles: stations with coordinates, or a table of site ids. Default: the
            `vehicles` column of the sites, or one at each ambulance station on the street map.
        today: Today's vehicles as a plan file, as for `with_today`, in place of those from
            `stations` or `sites`. Of `columns`, only keys such as "today.vehicles" apply to it.
        hospitals: Hospitals with coordinates. Default: those on the street map, if there is one.
        boundary: The outline of the area: a file of polygons, or a Shapely polygon in longitude
            and latitude (or in `crs`).
        roads: An OpenStreetMap or GraphML file, or a layer of lines.
        place: A place whose roads and outline to download from OpenStreetMap, in place of `roads`.
            A note lists its namesakes; end the name with one's code, as in "Springfield#R126326".
        download: Download the roads for the boundary, or else for the area around the zones, calls,
            sites and stations. Default: False.
        matrix: Your own times or distances from sites to zones, wide or long. It cannot go with a
            grid. A pair that has no value counts as no route.
        far_matrix: A second matrix, to each zone's farthest point; `matrix` then holds the nearest.
            Response times use the middle of the two.
        matrix_unit: "min", "s", "h", "km", "m" or "mi". Default: minutes, unless the name of a long
            matrix's column gives another unit.
        crs: The coordinate system of files that state none: a code such as "EPSG:27700", or "plane"
            for plain x, y in km. Default: longitude and latitude.
        encoding: Of text that is not UTF-8 or UTF-16, such as "cp1250". Default: a guess, with a
            warning.
        decimal: "." or ",", for a column such as 1.234 that could be read with either. Default: as
            the rest of the file shows.
        date_order: "dmy", "mdy" or "ymd", for dates that could be read in several orders. Default:
            as the other dates show.
        time_zone: The region's, such as "Europe/Berlin". Times of calls that state their offset
            from UTC are moved to its clock. Default: all stay as written.
        skip_bad_rows: Leave out rows that would be refused, with a warning, unless over half of a
            file's rows have the fault. Default: False.
        call_types: Count only calls of these types, in any letter case: a list, or text such as
            "Medical,Traffic". Default: all.
        priorities: Count only calls of these priorities, given likewise. Default: all.
        unit_types: Use only the times of these kinds of unit, given likewise, and leave out calls
            that had none. Default: all, so the first to arrive may be a fire engine.
        weekdays: Count only calls on these days, such as "mon-fri" or "sat,sun". Default: all.
        hours: Count only calls in these hours: "8-20" is from 8:00 until 20:00, and "22-6" is the
            night. Default: all.
        grid: "square" or "hex", to use the cells of a grid as zones, 100,000 at most. Default: no
            grid, but squares if `cell_km` is given or there is neither `zones` nor `matrix`.
        cell_km: A cell's width from side to side, in km. Default: the largest round size that gives
            about 250 cells with demand.
        zones_as_sites: Whether the zones are candidate sites too. Default: only if there is neither
            `sites` nor `matrix`.
        columns: The column for each role whose name is not recognised, as in
            `{"demand": "POP2000"}`; "none" says that no column has the role. A key such as
            "sites.lat" applies to one file. The manual's pages on files and call logs list the
            roles. Default: by their names.
        group_columns: Columns of `zones` with population groups, as a list or as "a,b". Each holds
            counts, shares or percentages of the demand, or up to 20 labels. Default: none.
        demand_unit: A plural noun for what demand counts, such as "people". Default: a guess from
            its source.
        travel: The source of times: "matrix", "roads", "straight" or "a-distance". Default:
            "a-distance" if `directions` is given, else the first of these that has its data.
        speed_factor: Multiplies the speeds on roads, and divides a matrix of times. Default: 1.
        speed: In km/h, for straight lines, A-distance and a matrix of distances. Default: 60.
        detour: Road length over straight-line length, 1 or more, for straight lines. Default: 1.
        delay: Minutes before a vehicle leaves, added to every response time. Default: 0.
        road_speeds: In km/h by class of road, as in `{"primary": 60}`. Default: the posted speed,
            or else a guess from the class.
        turn_restrictions: Whether ambulances "obey" (the default) or "ignore" those that come with
            OpenStreetMap's roads.
        directions: For A-distance: two or more angles in degrees anticlockwise from east,
            "rectilinear", "45-degree" (the default), or "streets" to fit them to the roads.
        run: Takes reports of progress, and lets another thread stop the work.

    Returns:
        The region. Read its `notes` and `travel_notes`: they hold every guess, and everything that
        was left out.

    Raises:
        InputError: If a file or an option cannot be used, a file could be read in two ways, or the
            files do not fit together. The message gives the file, the line and the fix.
        ServiceError: If a download gets no usable answer.
        StoppedError: If `run` is stopped.
    """
    run = run or Run()
    columns = columns if calls is None else with_calls_as_demand(columns or {})
    reading = reading_from(columns, crs, encoding, decimal, date_order, time_zone)
    for_today = {key: it for key, it in reading.columns.items() if key.startswith("today.")}
    if today is not None:
        others = {key: it for key, it in reading.columns.items() if key not in for_today}
        reading = replace(reading, columns=others)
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
            near = _matrix_in(matrix, "matrix", inputs, matrix_unit)
            inputs = replace(inputs, matrix=near)
        if roads is not None or place or download:
            from emscore.files.region.streets import with_streets

            inputs = with_streets(inputs, roads, place, run)
        run.step("Placing zones and sites")
        kind = (grid or "square") if gridded else None
        region = _assembled(placed(inputs), kind, cell_km, zones_as_sites, matrix_unit)
        if far_matrix is None:
            return region
        far = _matrix_in(far_matrix, "far_matrix", inputs, matrix_unit)
        return replace(region, matrix=with_far_ends(region, far, matrix_unit))

    region = skipping_bad_rows(read, reading) if skip_bad_rows else read(reading)
    report_columns(reading)
    region = replace(
        region,
        name=name
        or (place and split_code(place)[0])
        or _name_from(zones, calls, boundary, roads, matrix),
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
        turn_restrictions=turn_restrictions,
    )
    if directions is not None:
        along = directions if isinstance(directions, str) else tuple(directions)
        settings = replace(settings, a_directions=along)
    region = with_travel(region, settings)
    if today is None:
        return region

    def read_today(own: Reading) -> Region:
        return with_today_read(region, today, own, reading.site_of_station)

    run.step("Reading today's vehicles")
    own = replace(plan_reading(region, encoding, decimal), columns=for_today)
    return skipping_bad_rows(read_today, own) if skip_bad_rows else read_today(own)


def _matrix_in(path: str | Path, purpose: str, inputs: RegionInputs, unit: str) -> TravelTable:
    """Without a file of sites, stations that have places show which side is which."""
    stations = inputs.stations if inputs.stations and inputs.stations.shapes is not None else None
    table = read_table(path, purpose, inputs.reading)
    return read_matrix(table, inputs.zones, inputs.sites or stations, unit)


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
        place_names=mapped_place_names(inputs),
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

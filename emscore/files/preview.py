"""One file as it would be read, with all of its problems and not just the first."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from emscore.arrays import Shapes
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.files.calls.read import call_table, calls_in
from emscore.files.formats.read import read_table
from emscore.files.matrix.matching import lined_up
from emscore.files.matrix.read import read_matrix
from emscore.files.places.locations import PLACE_ROLES, located, shapes_of
from emscore.files.places.plans import check_counts, site_column
from emscore.files.places.read import read_demand, read_hospitals, read_sites, read_zones
from emscore.files.places.units import units_in
from emscore.files.region.inputs import boundary_in
from emscore.files.table.bad_rows import skipping_bad_rows
from emscore.files.table.columns import find_column, guesses
from emscore.files.table.ids import filled_ids
from emscore.files.table.input_table import InputTable, Reading, RowError, clean
from emscore.files.table.roles import CALL_ROLES, MATRIX_ROLES
from emscore.messages import Message
from emscore.region import Note, Sites, Zones
from emscore.run import Run

_SITE_ROLES = (
    *("site_name", "vehicles", "required", "forbidden"),
    *("max_vehicles", "open_cost", "close_cost", "status"),
)
_ROLES = {
    "zones": ("zone_id", "zone_name", "demand", "load", "district"),
    "calls": CALL_ROLES,
    "sites": ("site_id", *_SITE_ROLES, "existing_station"),
    "stations": ("station_id", *_SITE_ROLES),
    "today": ("station_id", "vehicles"),
    "hospitals": ("hospital_id", "hospital_name", "status"),
    "roads": ("road_class", "road_speed", "road_oneway"),
    "boundary": (),
    "matrix": (*MATRIX_ROLES, "demand"),
    "far_matrix": MATRIX_ROLES,
}
_READERS: dict[str, Callable[[InputTable], object]] = {
    "zones": read_zones,
    "sites": read_sites,
    "stations": lambda table: read_sites(table, id_role="station_id", vehicles=1),
    "hospitals": read_hospitals,
}
SHOWN_ROWS, SHOWN_COLUMNS, SHOWN_SHAPES = 5, 60, 3000


@dataclass(frozen=True, eq=False)
class FileProblem:
    text: str
    rows: tuple[int, ...] = ()
    cells: pd.DataFrame | None = None  # the first of those rows
    can_skip: bool = False


@dataclass(eq=False, kw_only=True)
class Preview:
    """Whatever could be read before a problem that cannot be skipped."""

    row_count: int = 0
    first_rows: pd.DataFrame | None = None
    columns: list[str] = field(default_factory=list)
    roles: dict[str, str] = field(default_factory=dict)  # to the column, or "" for none
    parts: list[str] = field(default_factory=list)  # sheets or layers, if there are several
    part: str | None = None
    shapes: Shapes | None = None  # some of them, in longitude and latitude or plain x, y
    shape_labels: list[str] = field(default_factory=list)
    calls: CallLog | None = None  # before any filter
    unit_types: list[str] = field(default_factory=list)  # all that a call log has
    problems: list[FileProblem] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)


def preview_file(
    purpose: str,
    files: Mapping[str, str | Path],
    reading: Reading,
    *,
    gridded: bool = False,
    matrix_unit: str = "min",
    unit_types: tuple[str, ...] = (),
    run: Run | None = None,
) -> Preview:
    """`files` are all of the region's, by purpose: a matrix is held against its zones and sites."""
    preview, path, faults = Preview(), files[purpose], list[RowError]()
    tables: list[InputTable] = []
    if purpose == "roads":
        from emscore.files.region.streets import street_map

        if street_map(path):
            text = "This is a street map. It is read when the region is built."
            return Preview(notes=[Note(text)])

    def read(reading: Reading) -> None:
        (run or Run()).step("Reading the file")
        is_log = purpose == "calls"
        if purpose == "today":  # as in `load_region`, only its own choices of columns apply
            own = {key: it for key, it in reading.columns.items() if key.startswith("today.")}
            reading = replace(reading, columns=own)
        table = call_table(path, reading) if is_log else read_table(path, purpose, reading)
        tables[:] = tables or [table]
        if purpose.endswith("matrix"):
            _check_matrix(table, files, reading, matrix_unit)
        elif purpose == "today":
            check_counts(table)
            sites = filled_ids(table, site_column(table))
            units_in(table, sites.tolist(), [1] * len(table))
        elif is_log:
            if column := find_column(table, "unit_type"):
                preview.unit_types = sorted(set(table.text(column).unique()) - {""})
            preview.calls = calls_in(table, unit_types)
        else:
            if purpose != "zones" and "zones" in files and _may_be_either_way(table):
                with suppress(InputError):  # for where they are, which settles the order
                    located(read_table(files["zones"], "zones", _aside(reading)))
            by_id = "matrix" in files or purpose == "stations"
            _check_places(table, preview, gridded=gridded, by_id=by_id)

    stopped: list[InputError] = []
    try:
        skipping_bad_rows(read, reading, faults)
    except InputError as error:
        stopped.append(error)
    first = tables[0] if tables else None
    preview.problems = [_problem(it, first, can_skip=True) for it in faults]
    preview.problems += [_problem(it, first, can_skip=False) for it in stopped]
    preview.notes = reading.notes[len(faults) :]
    preview.parts, preview.part = reading.parts.get(purpose, []), reading.part_read.get(purpose)
    if preview.calls is not None:
        some = preview.calls.lon_lat[:: len(preview.calls) // SHOWN_SHAPES + 1]
        preview.shapes = shapely.points(some)
    if first is not None:
        cells = first.cells if first.head is None else first.head
        preview.row_count, preview.columns = len(first), list(cells.columns)
        preview.first_rows = _as_text(cells, first.row_word)
        preview.roles = _roles(first, _ROLES[purpose], settled=not stopped)
    return preview


def _check_places(table: InputTable, preview: Preview, *, gridded: bool, by_id: bool) -> None:
    purpose = table.purpose
    table = located(table, drop_unplaced=purpose == "roads" or (gridded and purpose == "zones"))
    if table.shapes is not None:
        step = len(table) // SHOWN_SHAPES + 1
        preview.shapes = table.shapes[::step]
        preview.shape_labels = [f"{table.row_word.title()} {row}" for row in table.rows[::step]]
    elif not by_id:
        shapes_of(table)
    if purpose == "boundary":
        boundary_in(table)
    elif purpose == "roads":
        from emscore.files.region.streets import streets_in

        table.reading.notes.extend(streets_in(table).notes)
    elif purpose == "zones" and gridded:
        read_demand(table, "points")
    elif purpose == "stations" and table.shapes is None:
        site_column(table)
    else:
        _READERS[purpose](table)
        _report_same_places(table)


def _report_same_places(table: InputTable) -> None:
    if table.shapes is not None:
        twins = pd.Series(shapely.to_wkb(table.shapes)).duplicated(keep=False).to_numpy()
        if twins.any():
            table.warn(f"the same place comes more than once, on {table.where(twins)}.")


def _may_be_either_way(table: InputTable) -> bool:
    return table.shapes is None and (not any(table.header) or bool(guesses(table, "location")))


def _aside(reading: Reading) -> Reading:
    """The other files' own problems and notes belong to their own previews."""
    return replace(reading, notes=[], found={}, parts={}, part_read={}, decimal_guessed=set())


def _check_matrix(
    table: InputTable, files: Mapping[str, str | Path], reading: Reading, unit: str
) -> None:
    aside = _aside(reading)
    try:
        zones, sites = (
            read_table(files[it], it, aside) if it in files else None for it in ("zones", "sites")
        )
    except InputError:
        zones = sites = None
    matrix = read_matrix(table, zones, sites, unit)
    try:
        zone_ids = read_zones(zones, matrix.zone_ids).ids if zones else matrix.zone_ids
        site_ids = read_sites(sites, matrix.site_ids).ids if sites else matrix.site_ids
    except InputError:
        zone_ids, site_ids = matrix.zone_ids, matrix.site_ids
    listed = Zones(ids=zone_ids, demand=np.ones(len(zone_ids)))
    lined_up(matrix, listed, Sites.vacant(site_ids), unit)


def _roles(table: InputTable, own: tuple[str, ...], *, settled: bool) -> dict[str, str]:
    """Where reading stopped early, the roles that it did not reach are guessed by name."""

    def column(role: str) -> str:
        if role in table.found or settled:
            return table.found.get(role, "")
        if role in table.reading.columns:
            return table.reading.columns[role]
        named = guesses(table, role)
        return named[0] if len(named) == 1 and role != "location" else ""

    has_place = table.shapes is not None or table.purpose.endswith(("matrix", "today"))
    return {role: column(role) for role in (*own, *(() if has_place else PLACE_ROLES))}


def _problem(error: InputError, table: InputTable | None, *, can_skip: bool) -> FileProblem:
    rows = error.rows if isinstance(error, RowError) else ()
    cells = None
    if table is not None and (marked := np.isin(table.rows, rows)).any():
        cells = _as_text(table.cells[marked], table.row_word)
    return FileProblem(Message(error), rows, cells, can_skip)


def _as_text(cells: pd.DataFrame, row_word: str) -> pd.DataFrame:
    corner = cells.iloc[:SHOWN_ROWS, :SHOWN_COLUMNS].astype(object)
    text = corner.map(lambda cell: it[:59] + "…" if len(it := clean(cell)) > 60 else it)
    text.insert(0, f"({row_word})", text.index.astype(str), allow_duplicates=True)
    return text

"""A dispatch export as one entry for each call."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints
from emscore.calls import WEEKDAYS, CallLog, UnitRows
from emscore.files.calls.call_ids import (
    call_ids,
    call_numbers,
    is_no_id,
    report_scattered,
    report_twins,
    report_units,
)
from emscore.files.calls.durations import response_minutes
from emscore.files.calls.event_times import call_times
from emscore.files.calls.filters import CallFilter, Choice, among, filtered
from emscore.files.calls.hour_column import call_clock
from emscore.files.calls.log_columns import call_columns, needed_columns
from emscore.files.calls.stages import (
    earliest,
    first_rows,
    stage_minutes,
    true_zeros,
    usable,
)
from emscore.files.calls.times_without_colons import with_colons
from emscore.files.formats.read import read_table
from emscore.files.places.locations import has_places, located, location_columns, shapes_of
from emscore.files.places.read import refuse_lines
from emscore.files.table.bad_rows import skipping_bad_rows
from emscore.files.table.columns import report_columns
from emscore.files.table.input_table import InputTable, Reading
from emscore.files.table.options import reading_from
from emscore.files.table.roles import EVENTS, TIME_ROLES
from emscore.files.table.values import flags_of
from emscore.messages import see
from emscore.region import Note
from emscore.text import counted, listing

UNPLACED = "unplaced"  # the topic of the note on calls left out for want of a place
MIXED_UNITS = "mixed units"  # and of the one that several types of unit count


def read_calls(
    path: str | Path,
    *,
    call_types: Choice = None,
    priorities: Choice = None,
    unit_types: Choice = None,
    weekdays: Choice = None,
    hours: Choice = None,
    columns: Mapping[str, str] | None = None,
    crs: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    time_zone: str | None = None,
    skip_bad_rows: bool = False,
    keep_unplaced: bool = False,
) -> tuple[CallLog, tuple[Note, ...]]:
    """Read the single calls of a dispatch export.

    Rows that share a call id are units sent to one call. Only a place is needed: calls without one,
    or at 0, 0, are left out with a warning. A region keeps only totals of its log, whereas this
    result holds the place and time of each call.

    Args:
        path: A table or GIS layer with a row for each call or each responding unit, of at most
            2,000 MB. End it in `#name` to pick a sheet, a layer or a file in a zip.
        call_types: Count only calls of these types, in any letter case: a list, or text such as
            "Medical,Traffic". Default: all.
        priorities: Count only calls of these priorities, given likewise. Default: all.
        unit_types: Use only the times of these kinds of unit, given likewise, and leave out calls
            that had none. Default: all, so the first to arrive may be a fire engine.
        weekdays: Count only calls on these days, such as "mon-fri" or "sat,sun". Default: all.
        hours: Count only calls in these hours: "8-20" is from 8:00 until 20:00, and "22-6" is the
            night. Default: all.
        columns: The column for each role whose name is not recognised, as in
            `{"on_scene": "Arrived"}`; "none" says that no column has the role. The roles are
            `lat`, `lon`, `x`, `y`, `location`, `call_id`, `call_type`, `priority`, `unit_type`,
            `received`, `call_date`, `call_hour`, `dispatched`, `en_route`, `on_scene`,
            `left_scene`, `at_hospital`, `available`, `response`, `unit` and `destination`.
            Default: by their names.
        crs: The coordinate system, where the file states none: a code such as "EPSG:27700", or
            "plane" for plain x, y in km. Default: longitude and latitude.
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
        keep_unplaced: Keep the calls that have no place, with NaN for it, as `history` can use
            them. A log with dates or times then needs no coordinates. Default: False.

    Returns:
        The calls that pass the filters, and a note on each guess and on whatever was left out.

    Raises:
        InputError: If the file or an option cannot be used, the file could be read in two ways, a
            filter names a value that the log lacks, or no call passes the filters.
    """
    wanted = CallFilter.of(call_types, priorities, weekdays, hours, unit_types)

    def read(reading: Reading) -> tuple[CallLog, tuple[Note, ...]]:
        table = call_table(path, reading)
        log = filtered(calls_in(table, wanted.unit_types, keep_unplaced), wanted, reading)
        report_columns(reading)
        return log, tuple(reading.notes)

    reading = reading_from(columns, crs, encoding, decimal, date_order, time_zone)
    return skipping_bad_rows(read, reading) if skip_bad_rows else read(reading)


def wanted_calls(path: str | Path, wanted: CallFilter, reading: Reading) -> CallLog:
    return filtered(calls_in(call_table(path, reading), wanted.unit_types), wanted, reading)


def filter_choices(path: str | Path, reading: Reading) -> dict[str, list[str]]:
    """By option of `read_calls`, the values that this log can be filtered by."""
    table = with_colons(call_table(path, reading))
    columns = call_columns(table)

    def values(role: str) -> set[str]:
        return set(table.text(columns[role]).unique()) - {""} if role in columns else set()

    return {
        "unit_types": sorted(values("unit_type")),
        "call_types": sorted(set(map(_label, values("call_type")))),
        "priorities": sorted(set(map(_label, values("priority")))),
        "weekdays": [] if columns.keys().isdisjoint(("received", "call_date")) else list(WEEKDAYS),
    }


def call_table(path: str | Path, reading: Reading) -> InputTable:
    """Of a long text file, only the columns that have a role are kept."""

    def needed(head: InputTable) -> set[str | None]:
        return needed_columns(head) | location_columns(head)

    return read_table(path, "calls", reading, needed=needed)


def calls_in(
    table: InputTable, unit_types: tuple[str, ...] = (), keep_unplaced: bool = False
) -> CallLog:
    """A call with no unit of the `unit_types` stays, with 0 units, until it is `filtered`."""
    table = with_colons(table)
    columns = call_columns(table)
    whole, lon_lat = table, np.full((len(table), 2), np.nan)
    has_times = not columns.keys().isdisjoint((*TIME_ROLES, "response"))
    if not (keep_unplaced and has_times) or has_places(table):
        lon_lat = _places(table)
    keep = ~np.isnan(lon_lat[:, 0]) | keep_unplaced
    if "call_id" in columns and not keep.all():  # another unit's row may give the call's place
        ids = call_ids(table, columns["call_id"])
        keep |= flags_of(ids.isin(ids[keep].unique()) & (ids != ""))
    table, lon_lat = table.only(keep), lon_lat[keep]
    received, at = call_times(table, columns)
    clock, has_hours = call_clock(table, received, at)
    call_of = call_numbers(table, columns.get("call_id"), clock)
    if "call_id" in columns and is_no_id(table, columns["call_id"], call_of, clock, lon_lat):
        del columns["call_id"]
        call_of = np.arange(len(table))
    report_units(table, columns.get("call_id"), call_of)
    first_row = first_rows(call_of, np.isnan(lon_lat[:, 0]))
    calls, placed = len(first_row), ~np.isnan(lon_lat[first_row, 0]) | keep_unplaced
    report_scattered(table, lon_lat, first_row, call_of)
    keep[keep] = placed[call_of]
    if not keep.all():
        whole.reading.note(
            f"{whole.name}: left out {counted(int((~keep).sum()), 'row')} ({whole.where(~keep)}) "
            "of calls with no coordinates, or with 0, 0. The call rate is too low by those calls.",
            warning=True,
            topic=UNPLACED,
        )
    if "received" in at and "call_id" not in columns:
        report_twins(table, lon_lat, at["received"])

    counts = _units_that_count(table, columns.get("unit_type"), unit_types)
    if not counts.all():
        at = {it: at[it] if it == "received" else np.where(counts, at[it], np.nan) for it in at}
    minutes, transported = stage_minutes(at, call_of, calls, ~counts)
    if "response" in columns and "response" not in minutes:
        given = np.where(counts, response_minutes(table, columns["response"]), np.nan)
        best = earliest(np.where(given > 0, given, np.nan), call_of, calls)
        minutes["response"] = np.where(np.isnan(best), earliest(given, call_of, calls), best)
    zeros = true_zeros(at)
    if "response" in zeros and (at_once := int(np.sum(minutes.get("response", np.nan) == 0))):
        table.note(
            f"a unit is on scene as the call comes in for {counted(at_once, 'call')} of the whole "
            "log, as when a crew is flagged down. These count as 0 minutes to first arrival."
        )
    checked = {it: usable(it, minutes[it], zero_counts=it in zeros) for it in minutes}

    def labels(role: str, rows: Ints | Flags = first_row) -> NDArray[Any] | None:
        if role not in columns:
            return None
        codes, names = pd.factorize(table.text(columns[role]))
        return np.asarray(np.array(list(map(_label, names)), dtype=object)[codes[rows]])

    def names(role: str) -> NDArray[Any] | None:
        found = labels(role, counts)
        return found if found is not None and (found != "").any() else None

    unit_rows = None
    if "received" in at:
        called = earliest(at["received"], call_of, calls)[call_of]
        unit_rows = UnitRows(
            call=call_of[counts],
            minutes={it: (at[it] - called)[counts] / 60 for it in EVENTS if it in at},
            unit=names("unit"),
            hospital=names("destination"),
        )

    return CallLog(
        name=table.name,
        lon_lat=lon_lat[first_row],
        units=np.bincount(call_of[counts], minlength=calls),
        received=None if clock is None else earliest(clock, call_of, calls).astype("datetime64[s]"),
        has_hours=has_hours,
        priorities=labels("priority"),
        types=labels("call_type"),
        transported=transported,
        minutes={stage: values for stage, (values, _) in checked.items()},
        set_aside={stage: reasons for stage, (_, reasons) in checked.items()},
        unit_rows=unit_rows,
    ).only(placed)


def _label(text: str) -> str:
    return re.sub(r"^(\d+)\.0$", r"\1", text)  # 2.0 is priority 2


def _units_that_count(table: InputTable, column: str | None, wanted: tuple[str, ...]) -> Flags:
    kinds = table.text(column) if column else None
    if kinds is not None and not wanted and len(names := sorted(set(kinds.unique()) - {""})) > 1:
        table.reading.note(
            f"{table.name}: units of every type count ({listing(map(repr, names), most=12)}), so "
            f"the first to arrive may be no ambulance. You can choose among them "
            f"{see('unit_types')}.",
            topic=MIXED_UNITS,
        )
    values = kinds.to_numpy(dtype=object) if kinds is not None and wanted else None
    counts = among(table.name, values, wanted, "unit type", "unit_type")
    return np.broadcast_to(counts, len(table))


def _places(table: InputTable) -> Floats:
    """Each row's longitude and latitude, or NaN."""
    found = located(table, drop_unplaced=True, report=False)
    shapes = shapes_of(found)
    refuse_lines(found)
    points = shapes if (shapely.get_type_id(shapes) == 0).all() else shapely.centroid(shapes)
    lon_lat = np.full((len(table), 2), np.nan)
    lon_lat[np.isin(table.rows, found.rows)] = shapely.get_coordinates(points)
    return lon_lat

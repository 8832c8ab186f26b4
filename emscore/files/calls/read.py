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
from emscore.calls import CallLog
from emscore.files.calls.bare_clocks import with_colons
from emscore.files.calls.filters import CallFilter, Choice, among, filtered
from emscore.files.calls.hour_column import HOUR, hours_of_day, report_needless_hour
from emscore.files.calls.sanity_checks import refuse_rounded_ids, report_scattered, report_unread
from emscore.files.calls.stages import (
    earliest,
    first_rows,
    response_minutes,
    stage_minutes,
    true_zeros,
    usable,
)
from emscore.files.calls.times import call_times
from emscore.files.formats.read import read_table
from emscore.files.places.locations import located, location_columns, shapes_of
from emscore.files.places.read import refuse_lines
from emscore.files.table.columns import find_column, possible_columns, report_columns
from emscore.files.table.input_table import InputTable, Reading
from emscore.files.table.options import reading_from, skipping_bad_rows
from emscore.files.table.roles import CALL_ROLES, TIME_ROLES
from emscore.files.table.timestamps import DAY, Timestamps, holds_timestamps
from emscore.files.table.values import NO_VALUE, flags_of
from emscore.messages import see
from emscore.region import Note
from emscore.text import counted, listing

_SAME_CALL_SECONDS = 12 * 3600  # an id that comes back after this long is another call's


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
) -> tuple[CallLog, tuple[Note, ...]]:
    """The calls of a log with a row for each call or each unit, and the notes on reading it."""
    wanted = CallFilter.of(call_types, priorities, weekdays, hours, unit_types)

    def read(reading: Reading) -> tuple[CallLog, tuple[Note, ...]]:
        log = filtered(calls_in(call_table(path, reading), wanted.unit_types), wanted, reading)
        report_columns(reading)
        return log, tuple(reading.notes)

    reading = reading_from(columns, crs, encoding, decimal, date_order, time_zone)
    return skipping_bad_rows(read, reading) if skip_bad_rows else read(reading)


def call_table(path: str | Path, reading: Reading) -> InputTable:
    """Of a long text file, only the columns that have a role are kept."""

    def needed(head: InputTable) -> set[str | None]:
        return possible_columns(head, CALL_ROLES) | location_columns(head)

    return read_table(path, "calls", reading, needed=needed)


def call_columns(table: InputTable) -> dict[str, str]:
    """By role. A column called 'Hospital' or 'Transport' is a time only if it holds times."""
    found = {}
    for role in (it for it in CALL_ROLES if it != HOUR):
        column = find_column(table, role, holds_timestamps if role in TIME_ROLES else None)
        if column:
            found[role] = column
    return found


def calls_in(table: InputTable, unit_types: tuple[str, ...] = ()) -> CallLog:
    """A call with no unit of the `unit_types` stays, with 0 units, until it is `filtered`."""
    table = with_colons(table)
    columns = call_columns(table)
    report_unread(table, columns)
    whole, lon_lat = table, _places(table)
    keep = ~np.isnan(lon_lat[:, 0])
    if "call_id" in columns and not keep.all():  # another unit's row may give the call's place
        ids = _call_ids(table, columns["call_id"])
        keep |= flags_of(ids.isin(ids[keep].unique()) & (ids != ""))
    table, lon_lat = table.only(keep), lon_lat[keep]
    received, at = call_times(table, columns)
    clock, has_hours = _clock(table, received, at)
    call_of = _call_numbers(table, columns.get("call_id"), clock)
    first_row = first_rows(call_of, np.isnan(lon_lat[:, 0]))
    calls, placed = len(first_row), ~np.isnan(lon_lat[first_row, 0])
    report_scattered(table, lon_lat, first_row, call_of)
    keep[keep] = placed[call_of]
    if not keep.all():
        whole.warn(
            f"left out {counted(int((~keep).sum()), 'row')} ({whole.where(~keep)}) of calls with "
            "no coordinates, or with 0, 0. The call rate is too low by those calls."
        )
    if "received" in at and "call_id" not in columns:
        _report_twins(table, lon_lat, at["received"])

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

    def labels(role: str) -> NDArray[Any] | None:
        if role not in columns:
            return None
        codes, names = pd.factorize(table.text(columns[role]))
        whole = [re.sub(r"^(\d+)\.0$", r"\1", name) for name in names]  # 2.0 is priority 2
        return np.asarray(np.array(whole, dtype=object)[codes[first_row]])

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
    ).only(placed)


def _clock(
    table: InputTable, received: Timestamps | None, at: Mapping[str, Floats]
) -> tuple[Floats | None, bool]:
    """When each row's call came in, in seconds since 1970, and whether that is more than a date."""
    if received is None or "received" in at:
        report_needless_hour(table)
        return at.get("received"), received is not None
    if (hours := hours_of_day(table)) is None:
        return received.days * DAY, False
    return received.days * DAY + 3600 * hours, True


def _units_that_count(table: InputTable, column: str | None, wanted: tuple[str, ...]) -> Flags:
    kinds = table.text(column) if column else None
    if kinds is not None and not wanted and len(names := sorted(set(kinds.unique()) - {""})) > 1:
        table.note(
            f"units of every type count ({listing(map(repr, names), most=12)}), so the first to "
            f"arrive may be no ambulance. You can choose among them {see('unit_types')}."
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


def _call_ids(table: InputTable, column: str) -> pd.Series:
    """Empty where the file says NULL or the like."""
    ids = table.text(column)
    return ids.mask(ids.str.lower().isin(NO_VALUE), "")


def _call_numbers(table: InputTable, column: str | None, clock: Floats | None) -> Ints:
    """For each row, its call, numbered from 0 in the order of the file."""
    if column is None:
        return np.arange(len(table))
    refuse_rounded_ids(table, column)
    ids = _call_ids(table, column)
    codes = np.array(pd.factorize(ids)[0], dtype=np.int64)
    if (blank := (ids == "").to_numpy(dtype=bool)).any():
        table.note(f"there is no call id on {table.where(blank)}, so each is a call of its own.")
        codes[blank] = -1 - np.arange(blank.sum())
    if clock is not None:
        order = np.lexsort((clock, codes))
        same_id = np.diff(codes[order]) == 0
        reused = same_id & (np.diff(clock[order]) > _SAME_CALL_SECONDS)
        if reused.any():
            again = counted(int(reused.sum()), "time")
            table.note(f"a call id comes back over 12 hours later {again}, and is a new call then.")
        codes[order] = np.r_[0, np.cumsum(~same_id | reused)]
    call_of, distinct = pd.factorize(codes)
    if len(distinct) < len(table):
        table.note(
            f"its {len(table):,} rows are {counted(len(distinct), 'call')}, since rows with the "
            f"same {column!r} are units sent to one call."
        )
    return np.asarray(call_of, dtype=np.int64)


def _report_twins(table: InputTable, lon_lat: Floats, seconds: Floats) -> None:
    twins = pd.DataFrame(np.column_stack([lon_lat, seconds])).duplicated().to_numpy()
    if twins.any():
        table.warn(
            f"the time and place of an earlier row come again on {table.where(twins)}, and each "
            "row counts as a call. If they are units sent to one call, choose the column that "
            f"tells calls apart {see('call_id_column')}."
        )

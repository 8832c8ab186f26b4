"""A log's column of response times, in whatever unit it has."""

import re

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import PER_MINUTE, UNIT_NAMES, says, unit_in
from emscore.files.table.markers import markers_in
from emscore.files.table.values import first_values, flags_of, holds_numbers, numbers
from emscore.messages import see
from emscore.text import amount, listing

_LONGEST_USUAL_MINUTES = 90
_SHORTEST_USUAL_MINUTES = 1
_USUAL_SECONDS = (180, 1800)  # as minutes, from three hours up
_DAY_FRACTION = 0.03
_DURATION = r"^(?:0 days )?(?:(\d{1,6}):)?(\d{1,6}):([0-5]\d(?:\.\d+)?)$"


def holds_durations(table: InputTable, column: str) -> bool:
    values = first_values(table, column)
    short = sum(bool(re.fullmatch(r"(0 days )?(0?0:)?\d\d?:\d\d(\.\d+)?", it)) for it in values)
    return 2 * short > len(values) or holds_numbers(table, column)


def response_minutes(table: InputTable, column: str) -> Floats:
    """From numbers in the unit that the column's name gives, or from 7:53 or 0:07:53."""
    has_colons = flags_of(table.text(column).str.contains(":", regex=False)).any()
    minutes = _from_clock(table, column) if has_colons else _from_numbers(table, column)
    if (usual := _usual(minutes)) < _SHORTEST_USUAL_MINUTES:
        table.warn(
            f"by {column!r}, a usual response takes {amount(60 * usual)} seconds, which is too "
            "short. If the values are hours, end the column's name in 'hours'."
        )
    if says(column, "attendance"):
        table.note(f"{column!r} may count from the dispatch, and then lacks the call's handling.")
    return minutes


def _usual(values: Floats) -> float:
    return float(np.median(values[values > 0])) if (values > 0).any() else np.nan


def _from_clock(table: InputTable, column: str) -> Floats:
    text = table.text(column)
    parts = text.str.extract(_DURATION, flags=re.ASCII).astype(float)
    unread = flags_of(parts[2].isna() & text.str.contains(r"[1-9]"))
    table.refuse(unread, "this is not a duration.", column, "Write it as 0:07:53.")
    if flags_of(parts[0].isna() & parts[2].notna()).any():
        table.note(f"read {column!r} as minutes and seconds.")
    values = np.array(60 * parts[0].fillna(0) + parts[1] + parts[2] / 60, dtype=float)
    if _usual(values) > _LONGEST_USUAL_MINUTES:
        raise InputError(
            f"{table.name}: {column!r} looks like times of day, not durations. Choose none as "
            f"the response time {see('response_column')}, and choose it as the arrival if it "
            f"is that {see('on_scene_column')}."
        )
    return values


def _from_numbers(table: InputTable, column: str) -> Floats:
    values = numbers(table, column)
    if markers := [it for it in markers_in(values) if it > 0]:
        values[np.isin(values, markers)] = np.nan
        shown = listing(f"{it:.10g}" for it in markers)
        table.warn(f"{shown} in {column!r} was read as a mark for no time.")
    usual, unit = _usual(values), unit_in(column)
    if unit in PER_MINUTE:
        if unit != "min":
            table.note(f"read {column!r} as {UNIT_NAMES[unit]}.")
        return values / PER_MINUTE[unit]
    said = f"a usual value of {column!r} is {usual:g}"
    if _USUAL_SECONDS[0] <= usual <= _USUAL_SECONDS[1]:
        table.warn(f"{said}, so it was read as seconds. If not, end its name in 'minutes'.")
        return values / 60
    if usual > _LONGEST_USUAL_MINUTES:
        raise InputError(
            f"{table.name}: {said}, which is long for minutes. End the column's name in 'seconds' "
            f"or 'minutes', or choose none {see('response_column')}."
        )
    if usual < _DAY_FRACTION:
        raise InputError(
            f"{table.name}: {said}, which looks like a spreadsheet's fraction of a day. Save it as "
            f"minutes or as 0:07:53, or choose none {see('response_column')}."
        )
    if usual > 0:
        table.note(f"read {column!r} as minutes.")
    return values

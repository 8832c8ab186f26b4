"""The cells of a matrix: numbers in the user's unit, or durations such as 0:07:30."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats
from emscore.files.table.input_table import InputTable, RowError
from emscore.files.table.markers import markers_in
from emscore.files.table.values import INFINITE, NO_VALUE, flags_of, holds_numbers, numbers
from emscore.text import counted, listing

_DURATION = r"^(?:0 days )?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)$"


def travel_values(table: InputTable, columns: Sequence[str]) -> tuple[Floats, bool]:
    """Rows by columns, and whether the file itself says that they are minutes."""
    values = np.empty((len(table), len(columns)), order="F")
    for position, column in enumerate(columns):
        try:
            values[:, position] = numbers(table, column)
        except RowError:
            if 2 * table.text(column).str.contains(r"\d:\d\d").sum() <= _above_zero(table, column):
                raise
            for place, name in enumerate(columns):
                values[:, place] = _minutes(table, name)
            table.note("read its times as hours, minutes and seconds.")
            return values, True
    return _without_markers(table, columns, values), False


def holds_travel(table: InputTable, column: str) -> bool:
    return holds_numbers(table, column) or bool(table.text(column).str.match(_DURATION).any())


def _above_zero(table: InputTable, column: str) -> int:
    """The cells that hold more than nothing or 0, which is the same in any spelling."""
    return int(table.text(column).str.contains("[1-9]").sum())


def _without_markers(table: InputTable, columns: Sequence[str], values: Floats) -> Floats:
    if markers := markers_in(values):
        marked = np.isin(values, markers)
        values[marked] = np.inf
        table.warn(
            f"{listing(f'{it:.10g}' for it in markers)} was read as no route, for "
            f"{counted(int(marked.sum()), 'pair')} ({table.where(np.asarray(marked.any(axis=1)))})."
        )
    fix = "Leave it empty where there is no route."
    for position in np.flatnonzero((values < 0).any(axis=0))[:1]:
        problem = "a time or distance cannot be negative."
        table.refuse(values[:, position] < 0, problem, columns[position], fix)
    return values


def _minutes(table: InputTable, column: str) -> Floats:
    text = table.text(column).replace("0", "0:00:00")
    parts = text.str.replace(",", ".").str.extract(_DURATION).astype(float).to_numpy()
    minutes: Floats = parts @ [3600, 60, 1] / 60
    minutes[flags_of(text.str.lower().isin(INFINITE))] = np.inf
    unread = np.isnan(minutes) & ~flags_of(text.str.lower().isin(NO_VALUE))
    fix = "Write every time with all three, as 0:07:30, or every time as a number."
    table.refuse(unread, "this could be minutes, seconds or hours.", column, fix)
    return minutes

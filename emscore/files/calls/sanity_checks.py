"""Signs that a call log means something other than what is read from it."""

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.files.table.columns import guesses, key
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import InputTable, clean
from emscore.files.table.roles import ROLES, TIME_ROLES
from emscore.files.table.values import flags_of, holds_numbers
from emscore.messages import see

_COUNT = re.compile("(n|num|numberof|total)?(calls|incidents)|(call|incident)?count")
_APART_KM, _KM_PER_DEGREE = 2.0, 111.0


def report_unread(table: InputTable, columns: Mapping[str, str]) -> None:
    """Columns whose names promise a time or a count, but which play no part."""
    for role in TIME_ROLES:
        if role in columns or table.is_declined(role):
            continue
        for column in (it for it in guesses(table, role) if it not in columns.values()):
            values = map(clean, table.cells[column].iloc[:200])
            if example := next((it for it in values if re.match(r"\d.{2,}\d", it)), None):
                table.warn(
                    f"{column!r} was not read as the {ROLES[role].label}, since {example[:40]!r} "
                    f"is no date or time. Write it as 2024-03-31 14:05:00, or choose another "
                    f"column {see(f'{role}_column')}."
                )
    head = table if table.head is None else replace(table, cells=table.head)
    for column in head.columns:
        is_count = _COUNT.fullmatch(key(column)) and column not in columns.values()
        if is_count and holds_numbers(head, column):
            table.warn(
                f"each row is one call, whatever {column!r} says. If that is a number of "
                "calls, give the file as the zones instead."
            )


def refuse_rounded_ids(table: InputTable, column: str) -> None:
    ids = table.text(column)
    rounded = flags_of(ids.str.fullmatch(r"\d([.,]\d{1,6})?E\+\d\d"))
    if rounded.any():
        raise table.doubt(
            rounded,
            "a spreadsheet has rounded the call ids, so different calls would count as one. "
            f"Export them again as text, or choose none {see('call_id_column')}.",
            column,
        )


def report_scattered(table: InputTable, lon_lat: Floats, first_row: Ints, call_of: Ints) -> None:
    scale = 1.0 if table.reading.crs == PLANE else _KM_PER_DEGREE
    away = scale * np.abs(lon_lat - lon_lat[first_row[call_of]]).max(axis=1) > _APART_KM
    if away.any():
        table.warn(
            f"the place on {table.where(away)} is far from that of an earlier row with the same "
            "call id, and they count as one call. If they are not, choose another column, or "
            f"none {see('call_id_column')}."
        )

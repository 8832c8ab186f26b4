"""Which rows of a log are units sent to one call."""

import numpy as np
import pandas as pd

from emscore.arrays import Flags, Floats, Ints
from emscore.files.table.columns import chosen_column
from emscore.files.table.coordinates import PLANE
from emscore.files.table.input_table import InputTable
from emscore.files.table.values import NO_VALUE, flags_of
from emscore.messages import see
from emscore.text import counted

_SAME_CALL_SECONDS = 12 * 3600  # an id that comes back after this long is another call's
_UNITS_WITHIN_SECONDS = 45 * 60
_ENOUGH_ROWS = 5
_APART_KM, _KM_PER_DEGREE = 2.0, 111.0


def call_ids(table: InputTable, column: str) -> pd.Series:
    """Empty where the file says NULL or the like."""
    ids = table.text(column)
    return ids.mask(ids.str.lower().isin(NO_VALUE), "")


def call_numbers(table: InputTable, column: str | None, clock: Floats | None) -> Ints:
    """For each row, its call, numbered from 0 in the order of the file."""
    if column is None:
        return np.arange(len(table))
    ids = call_ids(table, column)
    if (rounded := flags_of(ids.str.fullmatch(r"\d([.,]\d{1,6})?E\+\d\d"))).any():
        problem = "a spreadsheet has rounded the call ids, so different calls would count as one."
        fix = f"Export them again as text, or choose none {see('call_id_column')}."
        raise table.doubt(rounded, problem, column, fix)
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
    return np.asarray(pd.factorize(codes)[0], dtype=np.int64)


def is_no_id(
    table: InputTable, column: str, call_of: Ints, clock: Floats | None, lon_lat: Floats
) -> bool:
    """Whether a guessed id mostly joins rows of other times or places, as a type's code would."""
    first = np.unique(call_of, return_index=True)[1][call_of]
    later = first != np.arange(len(table))
    apart = _are_apart(table, lon_lat, lon_lat[first])
    if clock is not None:
        apart |= np.abs(clock - clock[first]) > _UNITS_WITHIN_SECONDS
    if chosen_column(table, "call_id") or apart.sum() < max(later.sum() / 2, _ENOUGH_ROWS):
        return False
    del table.found["call_id"]
    table.warn(
        f"rows with the same {column!r} are mostly of other times or places, so it is not the "
        f"call id, and each row is a call. If a call has several rows, choose its id "
        f"{see('call_id_column')}."
    )
    return True


def report_units(table: InputTable, column: str | None, call_of: Ints) -> None:
    if (calls := int(call_of.max()) + 1) < len(table):
        table.note(
            f"its {len(table):,} rows are {counted(calls, 'call')}, since rows with the "
            f"same {column!r} are units sent to one call."
        )


def _are_apart(table: InputTable, lon_lat: Floats, others: Floats) -> Flags:
    scale = 1.0 if table.reading.crs == PLANE else _KM_PER_DEGREE
    return np.asarray(scale * np.abs(lon_lat - others).max(axis=1) > _APART_KM)


def report_scattered(table: InputTable, lon_lat: Floats, first_row: Ints, call_of: Ints) -> None:
    away = _are_apart(table, lon_lat, lon_lat[first_row[call_of]])
    if away.any():
        table.warn(
            f"the place on {table.where(away)} is far from that of an earlier row with the same "
            "call id, and they count as one call. If they are not, choose another column, or "
            f"none {see('call_id_column')}."
        )


def report_twins(table: InputTable, lon_lat: Floats, seconds: Floats) -> None:
    twins = pd.DataFrame(np.column_stack([lon_lat, seconds])).duplicated().to_numpy()
    if twins.any():
        table.warn(
            f"the time and place of an earlier row come again on {table.where(twins)}, and each "
            "row counts as a call. If they are units sent to one call, choose the column that "
            f"tells calls apart {see('call_id_column')}."
        )

"""A wide or long table as a matrix with zones in rows, still by the file's own ids and unit."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from emscore.arrays import Floats, Ints
from emscore.errors import InputError
from emscore.files.formats.find_table import is_total
from emscore.files.limits import check_pairs
from emscore.files.matrix.by_position import with_ids
from emscore.files.matrix.cells import holds_travel, travel_values
from emscore.files.matrix.long_columns import (
    ORIGIN_NAME,
    column_with,
    end_columns,
    id_columns,
    value_column,
    value_columns,
    with_names_apart,
)
from emscore.files.table.columns import chosen_column, guesses, key, lacks_column
from emscore.files.table.ids import distinct_ids, filled_ids
from emscore.files.table.input_table import TEXT, InputTable, clean, distinct_names
from emscore.files.table.roles import MATRIX_ROLES
from emscore.files.table.values import NO_VALUE
from emscore.messages import see
from emscore.text import listing

_NOT_SITES = re.compile(r"demand|population|load|district|(zone)?name|lat(itude)?|lon(g|gitude)?")


@dataclass(frozen=True, eq=False, kw_only=True)
class TravelTable:
    """`values` are in the file's own unit, and NaN where it gives none."""

    table: InputTable
    zone_ids: tuple[str, ...]
    site_ids: tuple[str, ...]
    values: Floats
    zone_of_row: Ints | None  # for each row of the file, unless the zones are its columns
    site_of_row: Ints | None = None
    site_names: tuple[str, ...] | None = None
    value_name: str = ""
    in_minutes: bool = False  # written as 0:07:30, so that no unit is left to choose


def read_matrix(
    table: InputTable, zones: InputTable | None, sites: InputTable | None, unit: str = "min"
) -> TravelTable:
    """The ids in the other two files, where given, show which side of the matrix is which."""
    table = _with_first_row(with_ids(table, zones, sites))
    if _is_long(table):
        return _read_long(table, zones, sites, unit)
    wide = _read_wide(table)
    rows, columns = wide.zone_ids, wide.site_ids
    other, expected, opposite = (sites, columns, rows) if zones is None else (zones, rows, columns)
    if other is None or column_with(other, expected) or not column_with(other, opposite):
        return wide
    table.note("its rows are the sites and its columns the zones, so it was turned round.")
    turned = replace(wide, zone_ids=columns, site_ids=rows, values=wide.values.T)
    return replace(turned, zone_of_row=None, site_of_row=wide.zone_of_row)


def _with_first_row(table: InputTable) -> InputTable:
    """A long matrix without a header, whose first pair was taken for one."""
    if len(table.header) != 3 or not re.fullmatch(r"\d+([.,]\d+)?", table.header[2]):
        return table
    again = [(table.text(table.columns[k]) == table.header[k]).any() for k in (0, 1)]
    if not again[0] and (not again[1] or holds_travel(table, table.columns[1])):
        return table
    names = distinct_names(("",) * 3)
    first = pd.DataFrame([table.header], index=table.rows[:1] - 1, columns=names, dtype=TEXT)
    rest = pd.DataFrame(dict(zip(names, map(table.text, table.columns), strict=True)))
    table.note("it has no header row, so its columns are 'column 1', 'column 2' and 'column 3'.")
    return replace(table, cells=pd.concat([first, rest]), header=("",) * 3)


def _is_long(table: InputTable) -> bool:
    if table.is_declined("matrix_value"):
        return False
    if any(role in table.reading.columns for role in MATRIX_ROLES[1:]):
        return True
    if not 3 <= len(table.columns) <= 30:
        return False
    if all(end_columns(table, role) for role in MATRIX_ROLES[:2]) and value_columns(table):
        return True
    repeats = len(table) >= 2 * table.text(table.columns[0]).nunique()
    is_unnamed = bool(table.header) and not any(table.header)
    is_narrow = len(table.columns) == 3 and (repeats or is_unnamed)
    return (
        bool(guesses(table, "matrix_value"))
        or is_narrow
        or (repeats and bool(value_columns(table)))
    )


def _read_long(
    table: InputTable, zones: InputTable | None, sites: InputTable | None, unit: str
) -> TravelTable:
    table = with_names_apart(table)
    value = value_column(table, unit)
    zone, site = id_columns(table, value, zones, sites)
    (row, zone_ids), (column, site_ids) = _coded(table, zone), _coded(table, site)
    check_pairs(len(zone_ids), len(site_ids))
    is_settled = zones or sites or key(site) == "site" or "matrix_site" in table.reading.columns
    if not is_settled and len(site_ids) > len(zone_ids):
        table.warn(
            f"{site!r} was read as the sites, though it has more places than {zone!r}. If those "
            f"are the zones, choose the columns {see('matrix_zone_column', 'matrix_site_column')}."
        )
    names = None
    if ORIGIN_NAME in table.columns and site in end_columns(table, "matrix_site"):
        names = tuple(table.text(ORIGIN_NAME).iloc[np.unique(column, return_index=True)[1]])
    read, in_minutes = travel_values(table, [value])
    given = read[:, 0]
    values = np.full((len(zone_ids), len(site_ids)), np.nan)
    values[row, column] = given
    kept = values[row, column]
    if (lost := (kept != given) & ~np.isnan(given)).any():
        pair = row * len(site_ids) + column
        problem = "the same zone and site have more than one value."
        fix = "Keep one row for each pair."
        raise table.fault(np.isin(pair, pair[lost]), problem, value, fix)
    return TravelTable(
        table=table,
        zone_ids=zone_ids,
        site_ids=site_ids,
        values=values,
        zone_of_row=row,
        site_of_row=column,
        site_names=names,
        value_name=value,
        in_minutes=in_minutes,
    )


def _coded(table: InputTable, column: str) -> tuple[Ints, tuple[str, ...]]:
    codes, ids = pd.factorize(filled_ids(table, column))
    return codes.astype(np.int64), tuple(ids.tolist())


def _read_wide(table: InputTable) -> TravelTable:
    header = dict(zip(table.columns, table.header, strict=False))
    named = guesses(table, "matrix_zone") or guesses(table, "zone_id")
    chosen = chosen_column(table, "matrix_zone")
    zone = chosen or (named or table.columns)[0]
    if chosen or zone != table.columns[0]:
        table.use("matrix_zone", zone)
    others = [name for name in table.columns if name != zone]
    remarks = [name for name in others if _holds_words(table, name)]
    if remarks and not (chosen or named) and holds_travel(table, zone):
        raise lacks_column(table, "matrix_zone")
    demand = table.reading.columns.get("demand")
    extra = [
        name
        for name in others
        if _NOT_SITES.fullmatch(key(name))
        or name in (demand, *remarks)
        or (name == table.columns[0] and not header.get(name))  # row numbers
        or (name == others[-1] != others[0] and is_total(name))  # of a pivot table
    ]
    columns = [name for name in others if name not in extra]
    site_ids = tuple(header.get(name, name) for name in columns)
    _check_header(table, header.get(zone, ""), site_ids)
    if extra:
        was = "were not read as sites" if len(extra) > 1 else "was not read as a site"
        table.note(f"{listing(map(repr, extra))} {was}.")
    long = see("matrix_zone_column", "matrix_site_column", "matrix_value_column")
    fix = f"Give each zone one row. For one row per pair, choose the columns {long}."
    zone_ids = distinct_ids(table, zone, fix)
    check_pairs(len(zone_ids), len(site_ids))
    values, in_minutes = travel_values(table, columns)
    return TravelTable(
        table=table,
        zone_ids=zone_ids,
        site_ids=site_ids,
        values=values,
        zone_of_row=np.arange(len(table)),
        in_minutes=in_minutes,
    )


def _holds_words(table: InputTable, column: str) -> bool:
    """Whether a column holds remarks or names, with not one time or distance among them."""
    if any(clean(cell)[:1].isdigit() for cell in table.cells[column].iloc[:3]):
        return False
    text = table.text(column)
    empty = text.str.lower().isin(NO_VALUE)
    return not empty.all() and bool((empty | text.str.match(r"[^\d#.,+-]")).all())


def _check_header(table: InputTable, corner: str, site_ids: tuple[str, ...]) -> None:
    measures = [id_ for id_ in site_ids if re.fullmatch(r"[1-9]\d{0,3}[.,]\d*[1-9]", id_)]
    if not site_ids or "" in site_ids or re.fullmatch(r"[\d.,]+", corner) or len(measures) > 1:
        raise InputError(
            f"{table.name}: a wide matrix needs a first row with the id of each site, and a first "
            "column with the id of each zone, as in 'zone,North,South'."
        )
    if repeated := [repr(id_) for id_, n in pd.Series(site_ids).value_counts().items() if n > 1]:
        raise InputError(
            f"{table.name}: the site {listing(repeated)} has more than one column. Keep one."
        )

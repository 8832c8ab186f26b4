"""A wide or long table as a matrix with zones in rows, still by the file's own ids and unit."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from emscore.arrays import Floats, Ints
from emscore.errors import InputError
from emscore.files.formats.find_table import is_total
from emscore.files.limits import check_pairs
from emscore.files.matrix.cells import holds_travel, travel_values
from emscore.files.table.columns import chosen_column, find_column, guesses, key, lacks_column
from emscore.files.table.ids import best_match, distinct_ids, filled_ids
from emscore.files.table.input_table import InputTable, clean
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
    value_name: str = ""
    in_minutes: bool = False  # written as 0:07:30, so that no unit is left to choose


def read_matrix(
    table: InputTable, zones: InputTable | None, sites: InputTable | None
) -> TravelTable:
    """The ids in the other two files, where given, show which side of the matrix is which."""
    if _is_long(table):
        return _read_long(table, zones, sites)
    wide = _read_wide(table)
    rows, columns = wide.zone_ids, wide.site_ids
    other, expected, opposite = (sites, columns, rows) if zones is None else (zones, rows, columns)
    if other is None or _column_with(other, expected) or not _column_with(other, opposite):
        return wide
    table.note("its rows are the sites and its columns the zones, so it was turned round.")
    turned = replace(wide, zone_ids=columns, site_ids=rows, values=wide.values.T)
    return replace(turned, zone_of_row=None, site_of_row=wide.zone_of_row)


def _column_with(table: InputTable, ids: Collection[str]) -> str | None:
    return best_match(table, table.columns[:50], ids)


def _is_long(table: InputTable) -> bool:
    if table.is_declined("matrix_value"):
        return False
    if any(role in table.reading.columns for role in MATRIX_ROLES[1:]):
        return True
    if not 3 <= len(table.columns) <= 30:
        return False
    repeats = len(table) >= 2 * table.text(table.columns[0]).nunique()
    return bool(guesses(table, "matrix_value")) or (repeats and len(table.columns) == 3)


def _read_long(
    table: InputTable, zones: InputTable | None, sites: InputTable | None
) -> TravelTable:
    value = find_column(table, "matrix_value")
    if value is None and len(table.columns) == 3:
        value = table.use("matrix_value", table.columns[2])
    if value is None:
        raise lacks_column(table, "matrix_value")
    zone, site = _id_columns(table, value, zones, sites)
    (row, zone_ids), (column, site_ids) = _coded(table, zone), _coded(table, site)
    check_pairs(len(zone_ids), len(site_ids))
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
        value_name=value,
        in_minutes=in_minutes,
    )


def _id_columns(
    table: InputTable, value: str, zones: InputTable | None, sites: InputTable | None
) -> list[str]:
    """By the user's choice, a plain name, the other files' ids, a likely name, or what is left."""
    found = {role: chosen_column(table, role) for role in MATRIX_ROLES[:2]}
    demand = [table.reading.columns.get("demand"), *guesses(table, "demand")]

    def free() -> list[str]:
        return [name for name in table.columns if name not in (value, *demand, *found.values())]

    for role in found:
        plain = role.removeprefix("matrix_")
        found[role] = found[role] or next((name for name in free() if key(name) == plain), None)
    for role, other in zip(found, (zones, sites), strict=True):
        if found[role] is None and other is not None:
            likely = sorted(free(), key=lambda name: name not in guesses(table, role))
            found[role] = _matching_column(table, likely, other)
    for role in found:
        found[role] = found[role] or next((n for n in guesses(table, role) if n in free()), None)
    if any(found.values()) and len(free()) == 1:
        found = {role: name or free()[0] for role, name in found.items()}
    if lacking := [role for role, name in found.items() if name is None]:
        raise lacks_column(table, *lacking)
    if len(set(found.values())) == 1:
        raise InputError(f"{table.name}: the zone and the site need a column each.")
    return [table.use(role, str(name)) for role, name in found.items()]


def _matching_column(table: InputTable, columns: list[str], other: InputTable) -> str | None:
    """The column whose ids are most nearly those of some column in the other file."""
    scores = {}
    for name in columns:
        ids = set(table.text(name).unique())
        if match := _column_with(other, ids):
            theirs = set(other.text(match))
            scores[name] = len(ids & theirs) / len(ids | theirs)
    return max(scores, key=scores.__getitem__, default=None)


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

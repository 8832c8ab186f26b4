"""Which columns of a long matrix hold the zone, the site and the value.

The names are also those that ArcGIS, QGIS and its plug-ins, r5py and r5r write.
"""

import re
from collections.abc import Callable, Collection
from dataclasses import replace

from emscore.errors import InputError
from emscore.files.matrix.cells import holds_travel
from emscore.files.table.columns import chosen_column, find_column, guesses, key, lacks_column
from emscore.files.table.ids import as_whole, best_match
from emscore.files.table.input_table import InputTable
from emscore.files.table.long_names import PER_MINUTE, says, unit_in
from emscore.files.table.roles import MATRIX_ROLES
from emscore.messages import see
from emscore.text import listing

ORIGIN_NAME, DESTINATION_NAME = "origin name", "destination name"
_ENDS = {
    "matrix_zone": r"(destinatio|destination|dest|dst|to|target|incident|end)",
    "matrix_site": r"(origin|orig|from|source|src|input|facility|start)",
}
_OF_AN_END = r"(o?id|fid|name|code|index|idx|key|node|point|zone)?"
_TIME = "time|duration|dur|tt|traveltime|drivetime|trav"
_DISTANCE = "dist|distance|length|leng"
_NOT_THE_TRIP = "shape|entry|exit|wait|walk|rank|departure|arrival|start|end|1 kph|snap(ped)?"


def value_columns(table: InputTable, unit: str = "min") -> list[str]:
    """Those that suit best. Of a time and a distance, the one that the unit is for."""
    usual = guesses(table, "matrix_value")
    measures = [
        it
        for it in table.columns
        if (it in usual or measure_of(it) or says(it, "cost")) and not says(it, _NOT_THE_TRIP)
    ]
    wanted = "time" if unit in PER_MINUTE else "distance"
    preferences: tuple[Callable[[str], bool], ...] = (
        lambda it: holds_travel(table, it),
        lambda it: measure_of(it) == wanted,
        lambda it: unit_in(it) == unit,
        lambda it: it in usual,
        lambda it: says(it, "p 50|median|total"),
    )
    for prefers in preferences:
        measures = [it for it in measures if prefers(it)] or measures
    return measures


def measure_of(column: str) -> str | None:
    """A time or a distance, where the name says which."""
    if unit := unit_in(column):
        return "time" if unit in PER_MINUTE else "distance"
    return "distance" if says(column, _DISTANCE) else "time" if says(column, _TIME) else None


def value_column(table: InputTable, unit: str) -> str:
    if chosen_column(table, "matrix_value"):
        return str(find_column(table, "matrix_value"))
    found = value_columns(table, unit) or table.columns[2:] * (len(table.columns) == 3)
    if not found:
        raise lacks_column(table, "matrix_value")
    if len(found) > 1:
        raise InputError(
            f"{table.name}: the time or distance could be in any of the columns "
            f"{listing(map(repr, found))}. Choose one {see('matrix_value_column')}."
        )
    return table.use("matrix_value", found[0])


def end_columns(table: InputTable, role: str) -> list[str]:
    """Those whose names suggest this end of a trip, the surest first."""
    long_named = [it for it in table.columns if re.fullmatch(_ENDS[role] + _OF_AN_END, key(it))]
    found = dict.fromkeys([*guesses(table, role), *long_named])
    return sorted(found, key=lambda it: it in (ORIGIN_NAME, DESTINATION_NAME))


def with_names_apart(table: InputTable) -> InputTable:
    """ArcGIS numbers the places itself, and gives their names as 'Origin - Destination'."""
    joined = next((it for it in table.columns if key(it) == "name"), None)
    if joined is None or {"originname", "destinationname"} & set(map(key, table.columns)):
        return table
    if not (table.text(joined).str.count(" - ") == 1).all():
        return table
    parts = table.text(joined).str.partition(" - ")
    names = {ORIGIN_NAME: parts[0], DESTINATION_NAME: parts[2]}
    return replace(table, cells=table.cells.assign(**names))


def id_columns(
    table: InputTable, value: str, zones: InputTable | None, sites: InputTable | None
) -> list[str]:
    """By the user's choice, a plain name, the other files' ids, a likely name, or what is left."""
    found = {role: chosen_column(table, role) for role in MATRIX_ROLES[:2]}
    demand = [table.reading.columns.get("demand"), *guesses(table, "demand")]
    ends = {role: end_columns(table, role) for role in found}
    # Beside named ends, a rank or a row's number must not pass for an id.
    named = [it for names in ends.values() for it in names] if all(ends.values()) else table.columns

    def free() -> list[str]:
        return [it for it in table.columns if it not in (value, *demand, *found.values())]

    def is_at_other_end(name: str) -> bool:
        return any(
            name in names and it in names for names in ends.values() for it in found.values()
        )

    for role in found:
        plain = role.removeprefix("matrix_")
        found[role] = found[role] or next((name for name in free() if key(name) == plain), None)
    for role, other in zip(found, (zones, sites), strict=True):
        if found[role] is None and other is not None:
            likely = [it for it in free() if it in named and not is_at_other_end(it)]
            likely.sort(key=lambda it: (not says(it, "name"), it not in ends[role]))
            found[role] = _matching_column(table, likely, other)
    for role in found:
        either = [*ends[role], *(named if all(ends.values()) else ())]
        unused = (it for it in either if it in free() and not is_at_other_end(it))
        found[role] = found[role] or next(unused, None)
    if any(found.values()) and len(free()) == 1:
        found = {role: name or free()[0] for role, name in found.items()}
    if lacking := [role for role, name in found.items() if name is None]:
        raise lacks_column(table, *lacking)
    if len(set(found.values())) == 1:
        raise InputError(f"{table.name}: the zone and the site need a column each.")
    return [table.use(role, str(name)) for role, name in found.items()]


def column_with(table: InputTable, ids: Collection[str]) -> str | None:
    return best_match(table, table.columns[:50], ids)


def _matching_column(table: InputTable, columns: list[str], other: InputTable) -> str | None:
    """The column whose ids are most nearly those of some column in the other file."""
    scores = {}
    for name in columns:
        ids = set(map(as_whole, table.text(name).unique()))
        if match := column_with(other, ids):
            theirs = set(map(as_whole, other.text(match).unique()))
            scores[name] = len(ids & theirs) / len(ids | theirs)
    return max(scores, key=scores.__getitem__, default=None)

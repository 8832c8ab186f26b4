"""Units from a table with a row for each, or for each of its shifts."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from emscore.errors import InputError
from emscore.files.places.unit_hours import days_in, shift_hours
from emscore.files.table.columns import key
from emscore.files.table.ids import folded
from emscore.files.table.input_table import InputTable, RowError
from emscore.files.table.values import flags_of
from emscore.messages import marked
from emscore.text import listing
from emscore.unit_rows import UNNAMED
from emscore.units import ALL_WEEK, AMBULANCE, Unit

# Patterns for a column's `key`, the surest first.
_NAMES = {
    "unit": "unit (unit|vehicle|ambulance)(id|name|code|no|nr|number)|callsign vehicle|ambulance",
    "kind": "kind (unit|vehicle|resource)(kind|type|class)|(kind|type)of(unit|vehicle)",
    "days": "days (week|work|shift|duty)?days?|days?of(the)?week|daysonduty",
    "from": "from (shift|duty)?(starts?|begins?|from)(time|hour|at)?|timefrom",
    "to": "to (shift|duty)?(ends?|finish|until|till|to)(time|hour|at)?|timeto",
}
_SPAN = r"(.{0,30}\d.{0,30}?)\s*(?:[-–—]|\bto\b)\s*(\d.*)"
_MOST_ROWS_OF_UNITS = 100_000


def unit_columns(table: InputTable) -> dict[str, str]:
    """By role, those that it has. "hours" is one column for from and to, as in 8-20."""
    found = {}
    for role, patterns in _NAMES.items():
        for pattern in patterns.split():
            if names := [it for it in table.columns if re.fullmatch(pattern, key(it))]:
                found[role] = names[0]
                break
    for name in table.columns:
        if key(name) == "type" and "unit" in found:  # in a list of stations, it is the building's
            found.setdefault("kind", name)
        is_span = key(name) in ("hours", "shift", "time", "times", "shifthours", "onduty")
        if is_span and "from" not in found and table.text(name).str.fullmatch(_SPAN).any():
            found["hours"] = name
        if "days" not in found and "unit" in found and _holds_days(table, name):
            found["days"] = name
    return found


def has_duty(columns: dict[str, str]) -> bool:
    return bool(columns.keys() & {"days", "from", "to", "hours"})


def units_in(table: InputTable, sites: Sequence[str], counts: Sequence[int]) -> list[Unit]:
    """By row, `sites` has the site's id and `counts` the number of such units."""
    columns = unit_columns(table)
    _check_columns(table, columns, sum(counts))
    texts = {role: _texts(table, name) for role, name in columns.items()}
    units: dict[object, tuple[int, Unit]] = {}
    for k, site in enumerate(sites):
        row = {role: it[k] for role, it in texts.items()}
        name, kind = row.get("unit", ""), row.get("kind", "")
        with at_row(table, k):
            hours = _hours(row) if has_duty(columns) else ALL_WEEK
            unit = Unit(site, AMBULANCE if folded(kind) in ("", AMBULANCE) else kind, hours, name)
            # Without hours, the rows of one name are not shifts but vehicles of one sort.
            identity = name.casefold() if name and has_duty(columns) else k
            first, known = units.setdefault(identity, (k, unit))
            if first != k:
                unit = replace(unit, kind=unit.kind if kind else known.kind)
                earlier = f"{table.row_word} {table.rows[first]}"
                if counts[k] != counts[first]:
                    raise InputError(f"the unit {name!r} has another count on {earlier}.")
                units[identity] = first, _with_shift(known, unit, earlier)
    return [
        replace(it, name="") if re.fullmatch(rf"{UNNAMED} #\d+", it.name) else it
        for first, it in units.values()
        for _ in range(counts[first])
    ]


@contextmanager
def at_row(table: InputTable, position: int) -> Iterator[None]:
    """Gives an error the file's name and the row's number."""
    try:
        yield
    except RowError:
        raise
    except InputError as error:
        raise table.fault(np.arange(len(table)) == position, marked(error)) from None


def unguarded(table: InputTable, text: str) -> str:
    """Without the apostrophe that a CSV export puts before what looks like a formula."""
    return re.sub(r"^'(?=[-=+@'])", "", text) if table.separator else text


def _texts(table: InputTable, column: str) -> list[str]:
    return [unguarded(table, it) for it in table.text(column)]


def _hours(row: dict[str, str]) -> tuple[tuple[float, float], ...]:
    start, end = row.get("from", ""), row.get("to", "")
    if (span := row.get("hours", "")) and not re.fullmatch(r"24 ?(h\w*|[/x] ?7)?", span.lower()):
        if not (parts := re.fullmatch(_SPAN, span)):
            raise InputError(f"{span[:40]!r} are no hours. Write them as 08:00-20:00.")
        start, end = parts.groups()
    return tuple(shift_hours(row.get("days", ""), start, end))


def _with_shift(known: Unit, more: Unit, earlier: str) -> Unit:
    fix = "If it is another vehicle, give it a name of its own."
    if known.site != more.site or known.kind.casefold() != more.kind.casefold():
        what = "site" if known.site != more.site else "kind"
        raise InputError(f"the unit {more.name!r} has another {what} on {earlier}. {fix}")
    both = replace(known, hours=(*known.hours, *more.hours))
    if both.weekly_hours < known.weekly_hours + more.weekly_hours - 1e-9:
        raise InputError(f"this shift of {more.name!r} overlaps an earlier one of its own. {fix}")
    return both


def _check_columns(table: InputTable, columns: dict[str, str], units: int) -> None:
    """Hours that went unread would put every unit on duty all week."""
    if units > _MOST_ROWS_OF_UNITS:
        raise InputError(f"{table.name} has {units:,} units. Check its numbers of vehicles.")
    if ("from" in columns) != ("to" in columns):
        has, lacks = ("from", "to") if "from" in columns else ("to", "from")
        raise InputError(f"{table.name} has a column {columns[has]!r}, but none called {lacks!r}.")
    if not columns.keys() & {"from", "hours"}:
        timed = [
            it for it in table.columns if flags_of(table.text(it).str.match(r"\d\d?:\d\d")).all()
        ]
        if timed:
            raise InputError(
                f"{table.name} has times of day in {listing(map(repr, timed))}. Call the columns "
                "of a shift 'from' and 'to'."
            )


def _holds_days(table: InputTable, column: str) -> bool:
    values = [it for it in table.text(column).unique()[:50] if it]
    with suppress(InputError):
        return max((len(days_in(it)) for it in values), default=0) > 1
    return False

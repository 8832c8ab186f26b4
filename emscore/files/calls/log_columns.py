"""The columns of a call log that have a role, and those that seem to but have none."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

from emscore.files.calls.durations import holds_durations
from emscore.files.calls.hour_column import HOUR
from emscore.files.calls.portal_names import HINTED_ROLES, hinted
from emscore.files.table.columns import find_column, guesses, key, possible_columns
from emscore.files.table.input_table import InputTable, clean
from emscore.files.table.long_names import says, unit_in
from emscore.files.table.roles import CALL_ROLES, NAMING_ROLES, ROLES, TIME_ROLES
from emscore.files.table.timestamps import holds_clock_times, holds_dates, holds_timestamps
from emscore.files.table.values import first_values, holds_numbers
from emscore.messages import see
from emscore.text import listing

_COUNT = re.compile("(n|num|numberof|total)?(calls|incidents)|(call|incident)?count")
_OF_TIME = "time|tm|date|datetime|timestamp|dt|dttm|ts|duration|interval|elapsed|response|delay"
_OF_THE_RECORD = "updated?|modified|edit(ed)?|load(ed)?|export(ed)?|as of|birth|dob"
_MOST_COLUMNS = 300  # whose values are looked at


def needed_columns(head: InputTable) -> set[str | None]:
    """Every column that `call_columns` might give."""
    long_named = {name for role in HINTED_ROLES for group in hinted(head, role) for name in group}
    unnamed = [] if guesses(head, "received") else _dated(head) + _timed(head)
    return possible_columns(head, CALL_ROLES) | long_named | set(unnamed)


def call_columns(table: InputTable) -> dict[str, str]:
    """By role. A column called 'Hospital' or 'Transport' is a time only if it holds times."""
    found: dict[str, str] = {}

    def holds_names(table: InputTable, column: str) -> bool:
        return column not in found.values()

    for role in (it for it in CALL_ROLES if it != HOUR):
        suits = holds_timestamps if role in TIME_ROLES else None
        column = find_column(table, role, holds_names if role in NAMING_ROLES else suits)
        if column:
            found[role] = column
    for role in HINTED_ROLES:
        if _is_open(table, role, found) and (column := _by_words(table, role, found)):
            found[role] = table.use(role, column)
    found |= {role: table.use(role, it) for role, it in _by_content(table, found).items()}
    # A 'Hospital' of unreadable times is taken as names, and still gets its warning.
    _report_unread(table, {role: it for role, it in found.items() if role not in NAMING_ROLES})
    _report_unused(table, found)
    return found


def _is_open(table: InputTable, role: str, found: Mapping[str, str]) -> bool:
    if role in found or table.is_declined(role):
        return False
    if role == "received" and "call_date" in found:
        return not holds_clock_times(table, found["call_date"])
    if role == "call_date" and "received" in found:
        return not holds_dates(table, found["received"])
    return role != "response" or not {"received", "on_scene"} <= found.keys()


def _by_words(table: InputTable, role: str, found: Mapping[str, str]) -> str | None:
    """None where two columns suit equally, since a long name is too weak a reason to refuse."""
    suits: Callable[[InputTable, str], object] = {
        "received": holds_clock_times,
        "call_date": holds_dates,
        "response": holds_durations,
    }.get(role, _holds_moments if role in TIME_ROLES else first_values)
    for group in hinted(table, role):
        if fitting := [it for it in group if it not in found.values() and suits(table, it)]:
            return fitting[0] if len(fitting) == 1 else None
    return None


def _holds_moments(table: InputTable, column: str) -> bool:
    """A duration of 0:07:53 looks like a time of day, but for its name and its small hours."""
    values = first_values(table, column, 2000)
    is_duration = unit_in(column) or all(re.fullmatch(r"0?0:\d\d:\d\d", it) for it in values)
    return not is_duration and holds_clock_times(table, column)


def _by_content(table: InputTable, found: Mapping[str, str]) -> dict[str, str]:
    """The time of the call, where the log has one column of dates and no name tells."""
    if found.keys() & {"received", "call_date"} or table.is_declined("received"):
        return {}
    dated = [it for it in _dated(table) if not says(it, _OF_THE_RECORD)]
    if len(dated) != 1 or dated[0] in found.values():
        return {}
    if holds_clock_times(table, dated[0]):
        return {"received": dated[0]}
    timed = [it for it in _timed(table) if it not in found.values()]
    dates = {} if table.is_declined("call_date") else {"call_date": dated[0]}
    return dates | ({"received": timed[0]} if dates and len(timed) == 1 else {})


def _dated(table: InputTable) -> list[str]:
    return [it for it in _spelled(table) if holds_dates(table, it)]


def _timed(table: InputTable) -> list[str]:
    return [it for it in _spelled(table) if _holds_moments(table, it)]


def _spelled(table: InputTable) -> list[str]:
    """Without a name to say so, a bare number is no date: it may be a postcode or an id."""
    return [
        column
        for column in table.columns[:_MOST_COLUMNS]
        if any(re.match(r".{0,12}\d.{0,12}[-/:., ].*\d", it) for it in first_values(table, column))
        and not holds_numbers(table, column)
    ]


def _report_unread(table: InputTable, columns: Mapping[str, str]) -> None:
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
    head = _head(table)
    for column in head.columns:
        is_count = _COUNT.fullmatch(key(column)) and column not in columns.values()
        if is_count and holds_numbers(head, column):
            table.warn(
                f"each row is one call, whatever {column!r} says. If that is a number of "
                "calls, give the file as the zones instead."
            )


def _report_unused(table: InputTable, found: Mapping[str, str]) -> None:
    head = _head(table)
    spelled = [it for it in _spelled(head) if holds_timestamps(head, it)]
    counted = [
        it
        for it in head.columns[:_MOST_COLUMNS]
        if (unit_in(it) in ("s", "min", "h") or says(it, _OF_TIME))
        and not says(it, "id|number|no|code|zone|area|hour|year|month|week|day")
        and holds_numbers(head, it)
    ]
    declined = possible_columns(head, (it for it in CALL_ROLES if table.is_declined(it)))
    spare = [it for it in head.columns if it not in {*found.values(), *declined}]
    if unused := [it for it in spare if it in spelled or it in counted]:
        lacks_response = not found.keys() & {"on_scene", "response"}
        table.note(
            f"of its times and durations, {listing(map(repr, unused), most=20)} "
            f"{'were' if len(unused) > 1 else 'was'} not used. To use one, choose it for its role, "
            f"such as the arrival or response time {see('on_scene_column', 'response_column')}.",
            warning=lacks_response and any(not says(it, _OF_THE_RECORD) for it in unused),
        )


def _head(table: InputTable) -> InputTable:
    """With the columns that a long file's reader passed over."""
    return table if table.head is None else replace(table, cells=table.head)

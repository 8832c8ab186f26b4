"""The columns of a call log that have a role, and those that seem to but have none."""

import re
from collections.abc import Mapping
from dataclasses import replace

from emscore.files.calls.hour_column import HOUR
from emscore.files.table.columns import find_column, guesses, key
from emscore.files.table.input_table import InputTable, clean
from emscore.files.table.roles import CALL_ROLES, NAMING_ROLES, ROLES, TIME_ROLES
from emscore.files.table.timestamps import holds_timestamps
from emscore.files.table.values import holds_numbers
from emscore.messages import see

_COUNT = re.compile("(n|num|numberof|total)?(calls|incidents)|(call|incident)?count")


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
    # A 'Hospital' of unreadable times is taken as names, and still gets its warning.
    _report_unread(table, {role: it for role, it in found.items() if role not in NAMING_ROLES})
    return found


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
    head = table if table.head is None else replace(table, cells=table.head)
    for column in head.columns:
        is_count = _COUNT.fullmatch(key(column)) and column not in columns.values()
        if is_count and holds_numbers(head, column):
            table.warn(
                f"each row is one call, whatever {column!r} says. If that is a number of "
                "calls, give the file as the zones instead."
            )

"""The clock times on each row of a call log."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.files.calls.local_clock import on_local_clock
from emscore.files.table.input_table import InputTable
from emscore.files.table.roles import EVENTS, TIME_ROLES
from emscore.files.table.timestamps import DAY, Timestamps, read_timestamps
from emscore.messages import see

_LAST_REAL_DAY = 200 * 365  # since 1970


def call_times(
    table: InputTable, columns: Mapping[str, str]
) -> tuple[Timestamps | None, dict[str, Floats]]:
    """When each row's call came in, and the seconds of each event that has a time of day."""
    timed = {role: columns[role] for role in TIME_ROLES if role in columns}
    by_column = read_timestamps(table, timed.values())
    found = {role: by_column[column] for role, column in timed.items()}
    found |= {role: _without_placeholders(it) for role, it in found.items() if role in EVENTS}
    found = {role: it for role, it in found.items() if not np.isnan([it.days, it.seconds]).all()}
    date = found.pop("call_date", None)
    received = found.pop("received", date)
    if received is None:
        return None, {role: _seconds(it, None) for role, it in found.items()}
    if date is not None:
        days = np.where(np.isnan(received.days), date.days, received.days)
        received = replace(received, days=days)
    column = columns.get("received") or columns["call_date"]
    if np.isnan(received.days).all():
        raise InputError(
            f"{table.name}: {column!r} has times but no dates. Choose the column with the dates "
            f"{see('call_date_column')}, or none for the times {see('received_column')}."
        )
    has_hours = bool((received.seconds > 0).any())
    if has_hours:  # spreadsheets leave out a time of exactly midnight
        bare = np.isnan(received.seconds) & ~np.isnan(by_column[column].days)
        received = replace(received, seconds=np.where(bare, 0.0, received.seconds))
    unknown = np.isnan(received.days) | (has_hours & np.isnan(received.seconds))
    table.refuse(unknown, "the time of the call is missing.", column, "Fill it in.")
    if has_hours:
        found = on_local_clock(table, found | {"received": received})
        received = found.pop("received")
        has_hours = bool((received.seconds > 0).any())  # local dates, stored as UTC
    at = {role: _seconds(it, received if has_hours else None) for role, it in found.items()}
    return received, at | ({"received": _seconds(received, None)} if has_hours else {})


def _without_placeholders(event: Timestamps) -> Timestamps:
    """Databases write their first or last day for what never happened."""
    never = (event.days <= 0) | (event.days > _LAST_REAL_DAY)
    return Timestamps(*(np.where(never, np.nan, it) for it in vars(event).values()))


def _seconds(event: Timestamps, received: Timestamps | None) -> Floats:
    """Seconds since 1970 on the clock that `received` is on. A bare time follows the call."""
    seconds = event.days * DAY + event.seconds
    if received is None:
        return seconds
    shift = np.nan_to_num(event.ahead_seconds - received.ahead_seconds)
    seconds -= shift
    # Up to an hour before the call is a slip of the clock, not the next day.
    since = (event.seconds - shift - received.seconds + 3600) % DAY - 3600
    return np.where(np.isnan(event.days), received.days * DAY + received.seconds + since, seconds)

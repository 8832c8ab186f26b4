"""The hour of a call in a column of its own, as in logs that are published without minutes."""

from collections.abc import Mapping

import numpy as np

from emscore.arrays import Floats
from emscore.files.table.columns import chosen_column, find_column, guesses
from emscore.files.table.input_table import InputTable
from emscore.files.table.timestamps import DAY, Timestamps
from emscore.files.table.values import holds_numbers, numbers
from emscore.messages import see

HOUR = "call_hour"
_ENOUGH_FOR_A_DAY = 50  # so many calls do not all fall between 1:00 and 13:00


def call_clock(
    table: InputTable, received: Timestamps | None, at: Mapping[str, Floats]
) -> tuple[Floats | None, bool]:
    """When each row's call came in, in seconds since 1970, and whether that is more than a date."""
    if received is None:
        return _from_dispatch(table, at)
    if "received" in at:
        if chosen_column(table, HOUR) and (name := find_column(table, HOUR)):
            table.note(f"{name!r} was not used: it serves only calls that have a date and no time.")
        return at["received"], True
    if (hours := _hours_of_day(table)) is None:
        return received.days * DAY, False
    return received.days * DAY + 3600 * hours, True


def _from_dispatch(table: InputTable, at: Mapping[str, Floats]) -> tuple[Floats | None, bool]:
    """A dispatch is near enough to its call to be counted by, but starts no response time."""
    sent = at.get("dispatched")
    if sent is None or np.isnan(sent).any() or table.is_declined("received"):
        table.warn(
            "no column says when the calls came in, so there is no call rate. Choose one "
            f"{see('received_column')}."
        )
        return None, False
    table.warn(
        "no column says when the calls came in, so they are counted by their time of dispatch, "
        "as written, and no stage is timed from the call."
    )
    return sent, True


def _hours_of_day(table: InputTable) -> Floats | None:
    """For a log whose calls have dates alone."""
    column = find_column(table, HOUR, holds_numbers)
    if column is None:
        for unread in [] if table.is_declined(HOUR) else guesses(table, HOUR)[:1]:
            table.warn(
                f"{unread!r} holds no hours from 0 to 23, so the calls have dates alone. If it "
                f"holds times such as 14:05, choose it {see('received_column')}."
            )
        return None
    hours, way_out = numbers(table, column), f"or choose none {see('call_hour_column')}"
    table.refuse(np.isnan(hours), "the hour is missing.", column, f"Fill it in, {way_out}.")
    # One 24 puts every row in doubt: the hours may count from 1.
    if (odd := ~np.isin(hours, range(24))).any():
        raise table.doubt(odd, f"write the hour as a number from 0 to 23, {way_out}.", column)
    if len(hours) >= _ENOUGH_FOR_A_DAY and np.isin(hours, range(1, 13)).all():
        table.warn(
            f"every hour in {column!r} is from 1 to 12, and was read as before 13:00. If some are "
            "p.m., write them from 0 to 23."
        )
    table.note(f"{column!r} gives only the hour, so no stage is timed from the call's coming in.")
    return hours

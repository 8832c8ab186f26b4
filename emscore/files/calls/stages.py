"""How long each stage of a call took, from one row or from several units'."""

import re
from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints
from emscore.errors import InputError
from emscore.files.table.input_table import InputTable
from emscore.files.table.roles import EVENTS
from emscore.files.table.values import flags_of, numbers
from emscore.messages import see

LONGEST_MINUTES = {
    "response": 720,
    "call_handling": 720,
    "turnout": 60,
    "travel": 240,
    "on_scene": 480,
    "to_hospital": 480,
    "handover": 720,
    "busy": 1440,
}
_LONGEST_USUAL_RESPONSE_MINUTES = 90
_SHORTEST_USUAL_RESPONSE_MINUTES = 0.1


def earliest(values: Floats, call_of: Ints, calls: int) -> Floats:
    least = np.full(calls, np.nan)
    np.fmin.at(least, call_of, values)
    return least


def stage_minutes(
    at: Mapping[str, Floats], call_of: Ints, calls: int, ignored: Flags
) -> tuple[dict[str, Floats], Flags | None]:
    """The stages that the events give, and which calls went to hospital.

    The way there is that of the first unit to arrive. The rest is that of the unit which took the
    patient, or else of the first too. The `ignored` rows have no times but that of the call.
    """
    never = np.full(len(call_of), np.nan)
    received, sent, away, there, left, hospital, free = (
        at.get(event, never) for event in ("received", *EVENTS)
    )
    carried = ~np.isnan(left) | ~np.isnan(hospital)
    first = first_rows(call_of, there, ignored)
    main = first_rows(call_of, there, ~carried, ignored)
    called = earliest(received, call_of, calls)
    knows_transport = "left_scene" in at or "at_hospital" in at
    stayed = np.where(carried, left, free) if knows_transport else never
    seconds = {
        "response": there[first] - called,
        "call_handling": earliest(sent, call_of, calls) - called,
        "turnout": (away - sent)[first],
        "travel": (there - away)[first],
        "on_scene": (stayed - there)[main],
        "to_hospital": (hospital - left)[main],
        "handover": (free - hospital)[main],
        "busy": (free - sent)[main],
    }
    minutes = {stage: it / 60 for stage, it in seconds.items() if not np.isnan(it).all()}
    return minutes, carried[main] if knows_transport else None


def first_rows(call_of: Ints, *keys: Floats | Flags) -> Ints:
    """For each call, its row that comes first by the last key, then by the one before."""
    if call_of.max() + 1 == len(call_of):
        return np.argsort(call_of)
    order = np.lexsort((*keys, call_of))
    return order[np.r_[True, np.diff(call_of[order]) > 0]]


def usable(stage: str, minutes: Floats, *, zero_counts: bool) -> tuple[Floats, NDArray[np.int8]]:
    """The minutes with NaN for those set aside, and the reasons as `CallLog` codes them."""
    zero = (minutes == 0) & (not zero_counts)
    reasons = np.select([zero, minutes < 0, minutes > LONGEST_MINUTES[stage]], [1, 2, 3])
    return np.where(reasons > 0, np.nan, minutes), reasons.astype(np.int8)


def true_zeros(at: Mapping[str, Floats]) -> set[str]:
    """The stages in which 0 minutes is a time; in the others it stands for one not recorded."""
    # A crew that comes upon a patient opens the call as it arrives.
    stages = {"response"} if "received" in at and "on_scene" in at else set()
    to_the_minute = not any((seconds % 60 > 0).any() for seconds in at.values())
    return stages | ({"call_handling", "turnout"} if to_the_minute else set())


def response_minutes(table: InputTable, column: str) -> Floats:
    """A column of durations: minutes, seconds if its name says so, 7:53 or 0:07:53."""
    text = table.text(column)
    if flags_of(text.str.contains(":", regex=False)).any():
        parts = text.str.extract(r"^(?:(\d+):)?(\d+):([0-5]\d(?:\.\d+)?)$").astype(float)
        unread = flags_of(parts[2].isna() & text.str.contains(r"[1-9]"))
        table.refuse(unread, "this is not a duration.", column, "Write it as 0:07:53.")
        if flags_of(parts[0].isna() & parts[2].notna()).any():
            table.note(f"read {column!r} as minutes and seconds.")
        values = np.array(60 * parts[0].fillna(0) + parts[1] + parts[2] / 60, dtype=float)
        if (values > 0).any() and np.median(values[values > 0]) > _LONGEST_USUAL_RESPONSE_MINUTES:
            raise InputError(
                f"{table.name}: {column!r} looks like times of day, not durations. Choose none as "
                f"the response time {see('response_column')}, and choose it as the arrival if it "
                f"is that {see('on_scene_column')}."
            )
        return values
    values = numbers(table, column)
    if re.search(r"(?i)(sec|secs|seconds|[\W_]s)\W*$", column):
        return values / 60
    if "min" not in column.lower() and (values > 0).any():
        if (usual := np.median(values[values > 0])) > _LONGEST_USUAL_RESPONSE_MINUTES:
            raise InputError(
                f"{table.name}: a usual value of {column!r} is {usual:g}, which is long for "
                "minutes. End the column's name in 'seconds' or 'minutes', or choose none "
                f"{see('response_column')}."
            )
        if usual < _SHORTEST_USUAL_RESPONSE_MINUTES:
            raise InputError(
                f"{table.name}: a usual value of {column!r} is {usual:g}, which looks like a "
                "spreadsheet's fraction of a day. Save it as minutes or as 0:07:53, or choose none "
                f"{see('response_column')}."
            )
        table.note(f"read {column!r} as minutes.")
    return values

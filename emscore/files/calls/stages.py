"""How long each stage of a call took, from one row or from several units'."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints
from emscore.files.table.roles import EVENTS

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

"""A call log: the single calls, and the aggregates that a region keeps of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
STAGES = {
    "response": "Call to first arrival",
    "call_handling": "Call to dispatch",
    "turnout": "Dispatch to leaving",
    "travel": "Driving to the scene",
    "on_scene": "On scene",
    "to_hospital": "Driving to hospital",
    "handover": "At the hospital",
    "busy": "Dispatch to free again",
}


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitRows:
    """A log's units that count, with an entry for each time that one was sent to a call.

    Attributes:
        call: The call's position in the log.
        minutes: By event, for those that the file gives: how long after the call it came, unchecked
            and NaN where there is no time. The events are `dispatched`, `en_route`, `on_scene`,
            `left_scene`, `at_hospital` and `available`.
        unit: The unit's call sign, or None if the file has none.
        hospital: Where it took the patient, or "" for nowhere. None if the file does not say.
    """

    call: Ints
    minutes: Mapping[str, Floats]
    unit: NDArray[Any] | None = None
    hospital: NDArray[Any] | None = None

    def only(self, keep: Flags) -> "UnitRows":
        """Those of some calls, which are numbered anew.

        Args:
            keep: A flag for each call.
        """
        rows = keep[self.call]
        return UnitRows(
            call=(np.cumsum(keep) - 1)[self.call[rows]],
            minutes={event: values[rows] for event, values in self.minutes.items()},
            unit=None if self.unit is None else self.unit[rows],
            hospital=None if self.hospital is None else self.hospital[rows],
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class CallLog:
    """The single calls that passed the filters. Arrays have an entry per call; `len` counts them.

    The stages are `response` (call to first arrival), `call_handling` (call to dispatch), `turnout`
    (dispatch to leaving), `travel`, `on_scene`, `to_hospital`, `handover` (at the hospital) and
    `busy` (dispatch to free again).

    Attributes:
        name: The file's name.
        lon_lat: A row of longitude and latitude in degrees for each call, or of plain x, y in km.
        units: How many rows of the file each call has, of the unit types that count.
        received: When it came in, to the second, on the file's clock or on that of `time_zone`.
            None if the file does not say.
        has_hours: Whether `received` has times of day, and not dates alone.
        priorities: Each call's priority as text, or None if the file has none.
        types: Each call's type, likewise.
        transported: Whether a unit left for or reached a hospital. None if the file does not say.
        minutes: By stage, for those that the file gives: how long it took, or NaN where a call has
            no usable time.
        set_aside: By stage, why a time in the file is not usable: 1 for zero, 2 for negative and 3
            for too long. Otherwise 0.
        watched_hours: 7 weekdays from Monday by 24 hours: how many times the log and the filters
            cover each hour of the week. None without dates.
        filters: The filters in words, or "" for none.
        unit_rows: Each unit's own times. None where the calls have no time of day.
    """

    name: str
    lon_lat: Floats
    units: Ints
    received: NDArray[np.datetime64] | None = None
    has_hours: bool = False
    priorities: NDArray[Any] | None = None
    types: NDArray[Any] | None = None
    transported: Flags | None = None
    minutes: Mapping[str, Floats] = field(default_factory=dict)
    set_aside: Mapping[str, NDArray[np.int8]] = field(default_factory=dict)
    watched_hours: Floats | None = None
    filters: str = ""
    unit_rows: UnitRows | None = None

    def __len__(self) -> int:
        return len(self.lon_lat)

    def only(self, keep: Flags) -> "CallLog":
        """Some of the calls, over the same period.

        Args:
            keep: A flag for each call.
        """
        arrays = ("lon_lat", "units", "received", "priorities", "types", "transported")
        return replace(
            self,
            unit_rows=self.unit_rows and self.unit_rows.only(keep),
            minutes={stage: values[keep] for stage, values in self.minutes.items()},
            set_aside={stage: values[keep] for stage, values in self.set_aside.items()},
            **{name: it[keep] for name in arrays if (it := getattr(self, name)) is not None},
        )


@dataclass(frozen=True, kw_only=True)
class StageTimes:
    """How long one stage of a call took. The five counts add up to all calls.

    The minutes are over the calls with a usable time, and None if there are none.

    Attributes:
        calls: The calls with a usable time.
        missing: Those with no time for this stage.
        zero: Those set aside because 0 minutes stands for a time that was not recorded.
        negative: Those set aside because the stage ends before it starts.
        too_long: Those set aside as too long: from over 1 hour for turnout to over 24 for busy.
        mean_minutes: The mean.
        sd_minutes: The standard deviation, with the number of calls as its divisor.
        median_minutes: The median.
        p90_minutes: The 90th percentile, interpolated linearly.
    """

    calls: int
    missing: int
    zero: int
    negative: int
    too_long: int
    mean_minutes: float | None
    sd_minutes: float | None
    median_minutes: float | None
    p90_minutes: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class CallSummary:
    """The totals that a region keeps of a call log. Those that need dates are None without them.

    Attributes:
        name: The file's name.
        calls: How many calls count.
        rows: How many rows of the file they have, of the unit types that count.
        filters: The filters in words, or "" for none.
        first_day: The date of the first call, as in "2024-03-31".
        last_day: The date of the last call.
        calls_per_hour: `calls` over the sum of `watched_hours`.
        watched_hours: 7 weekdays from Monday by 24 hours: how many times the log and the filters
            cover each hour of the week.
        weekday_calls: The calls on each of the 7 weekdays.
        weekday_hour_calls: The calls in each hour of the week, 7 by 24. None for dates alone.
        priority_shares: By priority, its share of the calls, from 0 to 1. A blank is "Not given",
            and all past the 40 commonest are "All others".
        type_shares: By type of call, likewise.
        transported_share: The share taken to hospital, of the calls that a vehicle reached. None if
            the file does not say.
        stages: The times of each stage that the file gives, by the names that `CallLog` lists.
        priority_response: By priority, named as in `priority_shares`: how many calls have a usable
            response time, and their median in minutes. A priority with no such call is left out.
    """

    name: str
    calls: int
    rows: int
    filters: str = ""
    first_day: str | None = None
    last_day: str | None = None
    calls_per_hour: float | None = None
    watched_hours: Floats | None = None
    weekday_calls: Ints | None = None
    weekday_hour_calls: Ints | None = None
    priority_shares: Mapping[str, float] = field(default_factory=dict)
    type_shares: Mapping[str, float] = field(default_factory=dict)
    transported_share: float | None = None
    stages: Mapping[str, StageTimes] = field(default_factory=dict)
    priority_response: Mapping[str, tuple[int, float]] = field(default_factory=dict)

    @property
    def weekday_hour_rates(self) -> Floats | None:
        """Calls an hour, 7 by 24; NaN for an hour that is not covered. None for dates alone."""
        if self.weekday_hour_calls is None or self.watched_hours is None:
            return None
        hours = np.where(self.watched_hours > 0, self.watched_hours, np.nan)
        return np.asarray(self.weekday_hour_calls / hours)


def week_hours(received: NDArray[np.datetime64]) -> Ints:
    """The hour of the week, from 0 at the start of Monday."""
    return (received.astype("datetime64[h]").astype(np.int64) + 3 * 24) % 168  # 1970: a Thursday

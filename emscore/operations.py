"""How a service runs: its calls, the stages of a job, its vehicles, rules and standards."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.fitted import FittedTimes
from emscore.region import Note
from emscore.standards import Clock, Standard
from emscore.survival import Curve
from emscore.units import WEEK_HOURS, VehicleKind

Origin = Literal["user", "log", "typical"]
_TIMES_AND_SPREADS = (
    *("dispatch_minutes", "turnout_minutes", "on_scene_minutes", "to_hospital_minutes"),
    *("handover_minutes", "delay_spread", "travel_spread", "stage_spread", "transport_share"),
    "start_up_minutes",
)


@dataclass(frozen=True)
class Shift:
    """Some vehicles are stood down every day for some hours, which may span midnight.

    Attributes:
        from_hour: When they go off duty, from 0 to 24.
        to_hour: When they come back.
        vehicles_off: How many. Those that are missed least go first.
    """

    from_hour: int
    to_hour: int
    vehicles_off: int


@dataclass(frozen=True, kw_only=True)
class Operations:
    """How a service runs. `operations_for` fills this in for a region, from its log if it can.

    Times are means. A spread is a lognormal time's standard deviation as a share of its mean.

    Attributes:
        calls_per_hour: In the whole region, on average over the week.
        week_pattern: The rate in each of the 168 hours from Monday, with a mean of 1. None is even.
        priorities: Each priority's share of the calls, the most urgent first.
        queue: Whether a call that finds no free vehicle waits. If not, it is lost.
        service_minutes: From dispatch until free again, exponential. None adds up the stages.
        dispatch_minutes: From the call to dispatch. With the turnout, it takes the place of the
            region's delay.
        turnout_minutes: From dispatch to leaving.
        delay_spread: Of those two stages.
        start_up_minutes: What every drive to a call takes besides its distance. It too is part of
            the region's delay, but counts and varies as driving does.
        travel_spread: Of every drive.
        on_scene_minutes: From arriving to leaving.
        transport_share: The share of patients who are taken to hospital, from 0 to 1.
        to_hospital_minutes: The drive from a zone that has no route to a hospital.
        handover_minutes: At the hospital.
        stage_spread: Of the times on scene and at the hospital.
        fitted_times: A baseline's own distributions, in place of the spreads. None without one.
        drives_back: Whether a vehicle is free only once it is back at its station.
        sent_from_road: Whether a vehicle that is clear can be sent from wherever it is on its way
            back. If it neither drives back nor is sent so, it is at its station at once.
        cruising_speed: Its speed on that way back, as a share of its speed on a call.
        diverts: Whether a vehicle on its way to a call goes to a more urgent one that it would
            reach first. Only where vehicles are sent from the road.
        spreads_calls: Whether calls come from all over a zone, not from its one point.
        shifts: The hours in which vehicles are stood down.
        hospital_room: How many handovers a hospital takes at once. None is no limit.
        standards: What plans are held to. Empty is 90% within the response standard.
        longest_move_minutes: A posting table moves no waiting vehicle further. None is no limit.
        kinds: The kinds of vehicle.
        survival: "de-maio", "valenzuela", or pairs of minutes from the call and the chance of
            survival. None for no such figure.
        cardiac_arrests: In the region in a year, to turn that chance into survivors.
        hourly_cost: Of a unit's hour on duty, where its kind has no price of its own.
        station_cost: Of a station for a year.
        call_growth: The multiple of today's calls that `calls_per_hour` stands for, in a future.
        extra_handover_minutes: Likewise, the part of `handover_minutes` that a future has added.
        extra_handover_at: By hospital id, the minutes that each handover there takes on top.
        origins: By field, each value that is not the user's own, with where it came from.
        notes: What was assumed, in words.

    Raises:
        InputError: A value is out of its range.
    """

    calls_per_hour: float
    week_pattern: tuple[float, ...] | None = None
    priorities: Mapping[str, float] = field(default_factory=lambda: {"1": 1.0})
    queue: bool = True
    service_minutes: float | None = None
    dispatch_minutes: float = 0.0
    turnout_minutes: float = 0.0
    delay_spread: float = 0.0
    start_up_minutes: float = 0.0
    travel_spread: float = 0.0
    on_scene_minutes: float = 0.0
    transport_share: float = 0.0
    to_hospital_minutes: float = 0.0
    handover_minutes: float = 0.0
    stage_spread: float = 0.0
    fitted_times: FittedTimes | None = field(default=None, repr=False)
    drives_back: bool = True
    sent_from_road: bool = False
    cruising_speed: float = 0.7
    diverts: bool = False
    spreads_calls: bool = False
    shifts: tuple[Shift, ...] = ()
    hospital_room: int | None = None
    standards: tuple[Standard, ...] = ()
    longest_move_minutes: float | None = None
    kinds: tuple[VehicleKind, ...] = (VehicleKind(),)
    survival: Curve | None = None
    cardiac_arrests: float | None = None
    hourly_cost: float | None = None
    station_cost: float | None = None
    call_growth: float = 1.0
    extra_handover_minutes: float = 0.0
    extra_handover_at: Mapping[str, float] = field(default_factory=dict)
    origins: Mapping[str, tuple[Origin, object]] = field(default_factory=dict, repr=False)
    notes: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        week, shares = self.week_pattern or (1,) * WEEK_HOURS, [*self.priorities.values()]
        above_zero = (self.calls_per_hour, self.service_minutes, self.hospital_room)
        rules = {
            f"{name} of 0 or more": 0 <= getattr(self, name) < math.inf
            for name in _TIMES_AND_SPREADS
        } | {
            "calls_per_hour, service_minutes and hospital_room above 0": all(
                it is None or 0 < it < math.inf for it in above_zero
            ),
            "a cruising_speed above 0 and at most 1": 0 < self.cruising_speed <= 1,
            "a transport_share of at most 1": self.transport_share <= 1,
            f"a week_pattern of {WEEK_HOURS} rates with a mean of 1": len(week) == WEEK_HOURS
            and _adds_up(week, WEEK_HOURS),
            "priorities whose shares add up to 1": _adds_up(shares, 1),
        }
        if broken := [rule for rule, holds in rules.items() if not holds]:
            raise InputError(f"Operations need {broken[0]}.")

    def source(self, name: str) -> Origin:
        """Where a value came from: the "user", the call "log", or what is "typical".

        Args:
            name: One of the fields. A value that has been replaced since counts as the user's.
        """
        origin, value = self.origins.get(name, ("user", None))
        return origin if value == getattr(self, name) else "user"

    def delay_minutes(self, clock: Clock = "call") -> float:
        """The minutes that a clock counts whatever the distance, apart from any wait in the queue.

        Args:
            clock: Where it starts: at the "call", at "dispatch" or on leaving ("travel").
        """
        dispatch, turnout = self.dispatch_minutes, self.turnout_minutes
        before = {"call": dispatch + turnout, "dispatch": turnout, "travel": 0.0}[clock]
        return before + self.start_up_minutes

    @property
    def off_duty(self) -> Ints:
        """How many vehicles are stood down in each hour of the day."""
        off = np.zeros(24, dtype=np.int64)
        for shift in self.shifts:
            hours = (shift.to_hour - shift.from_hour) % 24 or 24
            off[(shift.from_hour + np.arange(hours)) % 24] += shift.vehicles_off
        return off


def shift_numbers(off_duty: Ints) -> tuple[float, ...]:
    """The setting `off_duty` for so many vehicles off in each hour of the day."""
    numbers, hour = list[float](), 0
    for off, hours in groupby(off_duty.tolist()):
        start, hour = hour, hour + len(list(hours))
        numbers += [float(start), float(hour), float(off)] * bool(off)
    return tuple(numbers)


def _adds_up(parts: Sequence[float], total: float) -> bool:
    return all(it >= 0 for it in parts) and math.isclose(sum(parts), total, rel_tol=1e-6)

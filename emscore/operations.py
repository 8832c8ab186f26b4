"""How a service runs. `operations_for`, in assumptions.py, fills this in for a region."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from emscore.arrays import Ints
from emscore.region import Note
from emscore.standards import Clock

WEEK_HOURS = 168


@dataclass(frozen=True)
class Shift:
    """So many vehicles are off duty every day between these hours, which may span midnight."""

    from_hour: int
    to_hour: int
    vehicles_off: int


@dataclass(frozen=True, kw_only=True)
class Operations:
    """Made and checked by `operations_for`. Times are means; a spread is a share of its mean.

    Dispatch and turnout take the place of the region's delay. A vehicle is busy from dispatch:
    for `service_minutes` (exponential) if that is set, and otherwise for the stages.
    """

    calls_per_hour: float
    week_pattern: tuple[float, ...] | None = None  # by hour from Monday, with a mean of 1
    priorities: Mapping[str, float] = field(default_factory=lambda: {"1": 1.0})  # urgent first
    queue: bool = True  # False: a call that finds no free vehicle is lost
    service_minutes: float | None = None
    dispatch_minutes: float = 0.0
    turnout_minutes: float = 0.0
    delay_spread: float = 0.0
    travel_spread: float = 0.0  # lognormal, as the other spreads are
    on_scene_minutes: float = 0.0
    transport_share: float = 0.0
    to_hospital_minutes: float = 0.0  # from zones with no route to a hospital
    handover_minutes: float = 0.0
    stage_spread: float = 0.0
    drives_back: bool = True
    shifts: tuple[Shift, ...] = ()
    hospital_room: int | None = None
    notes: tuple[Note, ...] = ()

    def delay_minutes(self, clock: Clock = "call") -> float:
        """What a clock counts before the wheels roll. "call" also counts a wait in the queue."""
        dispatch, turnout = self.dispatch_minutes, self.turnout_minutes
        return {"call": dispatch + turnout, "dispatch": turnout, "travel": 0.0}[clock]

    @property
    def off_duty(self) -> Ints:
        """How many vehicles are stood down in each hour of the day."""
        off = np.zeros(24, dtype=np.int64)
        for shift in self.shifts:
            hours = (shift.to_hour - shift.from_hour) % 24 or 24
            off[(shift.from_hour + np.arange(hours)) % 24] += shift.vehicles_off
        return off

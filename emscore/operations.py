"""How a service runs. `operations_for`, in assumptions.py, fills this in for a region."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.region import Note, Region
from emscore.travel.hospitals import hospital_minutes

Clock = Literal["call", "dispatch", "travel"]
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


def driving_minutes(region: Region) -> Floats:
    """From the sites (columns) to the zones (rows), without the delay."""
    return np.maximum(region.minutes - region.travel.delay_minutes, 0)


def has_hospital_times(region: Region) -> bool:
    hospitals = region.hospitals
    return bool(hospitals and hospitals.xy_km is not None and region.travel.source != "matrix")


def hospital_legs(region: Region, operations: Operations) -> tuple[Floats, Floats]:
    """Minutes from zones to hospitals, and from hospitals back to sites. Infinite for no route.

    The way back is taken to be as long as the drive from the site to the zone by the hospital.
    """
    if operations.service_minutes is not None or not has_hospital_times(region):
        return np.empty((len(region.zones), 0)), np.empty((0, len(region.sites)))
    there = hospital_minutes(region)
    return there, driving_minutes(region)[there.argmin(axis=0)] + there.min(axis=0)[:, None]


def mean_busy_minutes(region: Region, operations: Operations) -> Floats:
    """From dispatch until free again, by zone and site, if the nearest hospital has room.

    Infinite where the site has no route to the zone.
    """
    out = driving_minutes(region)
    routed = np.isfinite(out)
    if operations.service_minutes is not None:
        return np.where(routed, operations.service_minutes, np.inf)
    out = np.where(routed, out, 0)
    there, home = hospital_legs(region, operations)
    carrying, back = np.full(len(out), operations.to_hospital_minutes), out
    if there.size:
        served = np.isfinite(there.min(axis=1))
        carrying = np.where(served, there.min(axis=1), carrying)
        home = home[there.argmin(axis=1)]
        back = np.where(served[:, None] & np.isfinite(home), home, out)
    share = operations.transport_share
    busy = operations.turnout_minutes + out + operations.on_scene_minutes
    busy += share * (carrying[:, None] + operations.handover_minutes)
    if operations.drives_back:
        busy += share * back + (1 - share) * out
    return np.where(routed, busy, np.inf)

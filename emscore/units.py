"""Vehicles: a unit with its hours, a kind of vehicle, and a row of a posting table."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.messages import see
from emscore.text import listing

AMBULANCE = "ambulance"
WEEK_HOURS = 168
ALL_WEEK = ((0, WEEK_HOURS),)


@dataclass(frozen=True)
class Unit:
    """One vehicle with its crew.

    Attributes:
        site: The id of the site where it stands.
        kind: The name of one of the operations' kinds of vehicle. "ambulance" needs no such entry.
        hours: When it is on duty, as pairs of from and to, in hours since Monday 00:00. A pair
            may run past Sunday midnight, as (166, 6) does. They are kept sorted and joined up.
        name: Its call sign, if it has one.

    Raises:
        InputError: It has no hours, or a pair is not two different hours from 0 to 168.
    """

    site: str
    kind: str = AMBULANCE
    hours: tuple[tuple[float, float], ...] = ALL_WEEK
    name: str = ""

    def __post_init__(self) -> None:
        if self.hours is not ALL_WEEK:
            object.__setattr__(self, "hours", _joined(self.hours, self.name or self.site))

    @property
    def weekly_hours(self) -> float:
        """How many hours a week it is on duty."""
        return sum(end - start for start, end in self.hours)

    @property
    def group(self) -> "Unit":
        """It without its site and call sign: what it shares with any unit that could stand in."""
        return replace(self, site="", name="", kind=self.kind.casefold())

    @property
    def duty_by_hour(self) -> Floats:
        """For each of the 168 hours from Monday, the share of it that the unit is on duty."""
        start, end = np.array(self.hours, dtype=float).T[:, :, None]
        hour = np.arange(WEEK_HOURS)
        overlaps = np.minimum(end, hour + 1) - np.maximum(start, hour)
        return np.asarray(overlaps.clip(0).sum(axis=0))


@dataclass(frozen=True)
class VehicleKind:
    """A kind of vehicle, which units name.

    Attributes:
        name: What units call it. Case does not matter.
        speed_factor: Its speed over the one that the region's travel times are for.
        transports: Whether it takes patients to hospital. One that does not is a first responder:
            it is sent too where it would be there first, and stays until the ambulance has come.
        priorities: The priorities that it answers, or "top" for the most urgent. Empty for all.
        hourly_cost: Of an hour on duty, in the service's currency. None if not known.
        service_minutes: From being sent until free again, on average, in place of the stages of a
            job. None for a kind whose jobs are like any other's.

    Raises:
        InputError: It has no name, or a number is out of its range.
    """

    name: str = AMBULANCE
    speed_factor: float = 1.0
    transports: bool = True
    priorities: tuple[str, ...] = ()
    hourly_cost: float | None = None
    service_minutes: float | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "priorities", tuple(map(str, self.priorities)))
        busy = self.service_minutes
        rules = {
            "a name": bool(self.name.strip()),
            "a speed factor from 0.05 to 20": 0.05 <= self.speed_factor <= 20,
            "an hourly cost of 0 or more": 0 <= (self.hourly_cost or 0) < math.inf,
            "a busy time above 0 minutes": busy is None or 0 < busy < math.inf,
        }
        if broken := [rule for rule, holds in rules.items() if not holds]:
            raise InputError(f"The kind of vehicle {self.name!r} needs {broken[0]}.")


@dataclass(frozen=True, order=True)
class Post:
    """A row of a posting table: when so many ambulances are free, so many wait at this site.

    Attributes:
        free: The ambulances that are on duty and not on a call, 1 or more.
        site: The id of the site.
        vehicles: How many of them wait there, 1 or more.
    """

    free: int
    site: str
    vehicles: int = 1


def posts_by_free(posts: Iterable[Post]) -> dict[int, Counter[str]]:
    rows: dict[int, Counter[str]] = {}
    for it in sorted(posts):
        rows.setdefault(it.free, Counter())[it.site] += it.vehicles
    return rows


def priority_list(posts: Iterable[Post]) -> list[str]:
    """The posts in the order in which they are filled. Empty unless the table is nested."""
    order: list[str] = []
    for free, waiting in posts_by_free(posts).items():
        order += (waiting - Counter(order)).elements()
        if len(order) != free or Counter(order) != waiting:
            return []
    return order if len(order) == len(posts_by_free(posts)) else []


def groups_of(units: Iterable[Unit]) -> dict[Unit, list[Unit]]:
    groups: dict[Unit, list[Unit]] = {}
    for unit in units:
        groups.setdefault(unit.group, []).append(unit)
    return groups


def kinds_of(units: Iterable[Unit], kinds: Sequence[VehicleKind] | None) -> list[VehicleKind]:
    """Each unit's. Unless it is listed, "ambulance" is the first kind that transports.

    Where no kinds are described, every unit is an ambulance, whatever it is called.
    """
    if not kinds or tuple(kinds) == (VehicleKind(),):
        return [VehicleKind()] * len(list(units))
    usual = next((it for it in kinds if it.transports), VehicleKind())
    known = {AMBULANCE: usual} | {it.name.casefold(): it for it in kinds}
    names = [it.kind for it in units]
    if unknown := sorted({it for it in names if it.casefold() not in known}):
        raise InputError(
            f"The plan has units of the kind {listing(map(repr, unknown))}, and the kinds of "
            f"vehicle are {listing(map(repr, known))}. Say what each kind does {see('kinds')}."
        )
    return [known[it.casefold()] for it in names]


def _joined(hours: Iterable[tuple[float, float]], unit: str) -> tuple[tuple[float, float], ...]:
    spans = []
    try:
        for start, end in hours:
            if not (0 <= start < WEEK_HOURS and 0 <= end <= WEEK_HOURS and start != end):
                raise ValueError
            spans += [(start, end)] if start < end else [(start, WEEK_HOURS), (0, end)]
        joined = [min(span for span in spans if span[1])]
    except (TypeError, ValueError):
        raise InputError(
            f"The unit {unit!r} needs hours on duty: pairs of two different hours of the week from "
            f"0 to {WEEK_HOURS}, such as (8, 20) for Monday's day shift, not {hours!r}."
        ) from None
    for start, end in sorted(span for span in spans if span[1]):
        if start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return tuple(joined)

"""Response standards as data, and whether a plan meets them."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from emscore.arrays import Flags, Floats
from emscore.errors import InputError
from emscore.region import Region
from emscore.text import listing

Clock = Literal["call", "dispatch", "travel"]
CLOCKS: dict[Clock, str] = {"call": "the call", "dispatch": "dispatch", "travel": "leaving"}
Arrival = Literal["first", "ambulance"]
TOP_PRIORITY = "top"  # the most urgent, whatever the service calls it
Outcome = Literal["pass", "fail", "too close to call", "no calls"]


class HasPriorities(Protocol):
    """What a standard needs of `Operations`, which hold standards in their turn."""

    @property
    def priorities(self) -> Mapping[str, float]:
        """Each priority's share of the calls, the most urgent first."""


@dataclass(frozen=True, kw_only=True)
class Standard:
    """A share of the calls within a time, or a mean time that must not be passed.

    Attributes:
        name: What to call it.
        minutes: The time, above 0. The clock stops on arrival.
        share: The share of the calls that must be in time, above 0 and at most 1. None makes
            `minutes` a limit on the mean.
        clock: Where the clock starts: at the "call", at "dispatch" or on leaving ("travel").
        priority: The one priority that it applies to, or "top" for the most urgent. None is all.
        district: The one district that it applies to. None is the whole region.
        arrival: What stops the clock: the "first" vehicle of any kind, or the "ambulance" that can
            take the patient.

    Raises:
        InputError: The time, the share, the clock or the arrival is out of its range.
    """

    name: str
    minutes: float
    share: float | None = 0.9
    clock: Clock = "call"
    priority: str | None = None
    district: str | None = None
    arrival: Arrival = "first"

    def __post_init__(self) -> None:
        if not 0 < self.minutes < math.inf:
            raise InputError(f"The standard {self.name!r} needs a time above 0 minutes.")
        if self.share is not None and not 0 < self.share <= 1:
            raise InputError(f"The standard {self.name!r} needs a share above 0 and at most 1.")
        if self.clock not in CLOCKS:
            raise InputError(f"The clock of {self.name!r} starts at call, dispatch or travel.")
        if self.arrival not in ("first", "ambulance"):
            raise InputError(f"The arrival of {self.name!r} is first or ambulance.")

    @property
    def target(self) -> float:
        """The share, or for a mean the minutes."""
        return self.minutes if self.share is None else self.share

    @property
    def text(self) -> str:
        """In words, such as "90% within 8 min from the call"."""
        whole, seconds = divmod(round(self.minutes * 60), 60)
        time = f"{whole}:{seconds:02d}" if seconds else f"{whole} min"
        aim = f"mean of {time}" if self.share is None else f"{100 * self.share:g}% within {time}"
        parts = [f"{aim} from {CLOCKS[self.clock]}"]
        parts += ["by an ambulance"] * (self.arrival == "ambulance")
        if self.priority:
            is_top = self.priority == TOP_PRIORITY
            parts.append("top priority" if is_top else f"priority {self.priority}")
        return ", ".join([*parts, self.district] if self.district else parts)

    def met_by(self, value: float) -> bool:
        """Whether a result meets it.

        Args:
            value: The share of the calls in time, or for a mean the minutes.
        """
        return value <= self.minutes + 1e-9 if self.share is None else value >= self.share - 1e-9

    def zones_in(self, region: Region) -> Flags:
        """By zone, whether it applies there.

        Args:
            region: Its zones' districts are matched whatever their case.

        Raises:
            InputError: The region has no such district.
        """
        if self.district is None:
            return np.ones(len(region.zones), dtype=bool)
        districts = region.zones.districts or ()
        inside = np.array([it.casefold() == self.district.casefold() for it in districts])
        if not inside.any():
            has = f"has {listing(map(repr, sorted(set(districts))))}" if districts else "has none"
            raise InputError(
                f"The standard {self.name!r} is for the district {self.district!r}, but the region "
                f"{has}. Change the district, or leave it empty."
            )
        return inside

    def rank_in(self, operations: HasPriorities) -> int | None:
        """Its priority's position, from 0 for the most urgent. None where it is for all calls.

        Args:
            operations: Their priorities are matched whatever their case.

        Raises:
            InputError: The calls have no such priority.
        """
        priorities = operations.priorities
        if self.priority is None:
            return None
        names = [name.casefold() for name in priorities]
        if self.priority.casefold() in names:
            return names.index(self.priority.casefold())
        if self.priority.casefold() == TOP_PRIORITY:
            return 0
        raise InputError(
            f"The standard {self.name!r} is for priority {self.priority!r}, but the calls have "
            f"{listing(map(repr, priorities))}. Change the priority, or leave it empty."
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class Verdict:
    """How a plan fares against one standard.

    Attributes:
        standard: What it is held to.
        value: The share in time, or the mean in minutes. None if no call comes under it.
        interval: The value's 95% confidence interval, where it was simulated.
        by_zone: The same figure for each zone. NaN where it does not apply or is not known.
        overloaded: Whether the queue of calls grows without end, which fails every standard.
    """

    standard: Standard
    value: float | None
    interval: tuple[float, float] | None = None
    by_zone: Floats | None = None
    overloaded: bool = False

    @property
    def outcome(self) -> Outcome:
        """It is "too close to call" where the interval straddles the target."""
        if self.overloaded:
            return "fail"
        if self.value is None:
            return "no calls"
        met = [self.standard.met_by(end) for end in self.interval or (self.value,)]
        return "pass" if all(met) else "too close to call" if any(met) else "fail"


PRESET_TITLES = {
    "urban-rural": "8:59 urban, 14:59 rural",
    "nfpa-1710": "NFPA 1710 travel",
    "nhs-category-1": "NHS category 1",
    "hessen": "Hessen",
}
PRESETS = {
    "urban-rural": (
        Standard(name="Urban", minutes=8 + 59 / 60, district="urban"),
        Standard(name="Rural", minutes=14 + 59 / 60, district="rural"),
    ),
    "nfpa-1710": (
        Standard(name="NFPA 1710 first responder", minutes=4, clock="travel"),
        Standard(
            name="NFPA 1710 advanced life support", minutes=8, clock="travel", arrival="ambulance"
        ),
    ),
    "nhs-category-1": (
        Standard(name="NHS category 1 mean", minutes=7, share=None, priority=TOP_PRIORITY),
        Standard(name="NHS category 1 90th centile", minutes=15, priority=TOP_PRIORITY),
    ),
    "hessen": (Standard(name="Hessen Hilfsfrist", minutes=10),),
}


def preset_for(region: Region, key: str) -> tuple[Standard, ...]:
    """A row for a district that the region lacks applies to all of it, and its name says so."""
    districts = {it.casefold() for it in region.zones.districts or ()}
    return tuple(
        it
        if it.district is None or it.district in districts
        else replace(it, name=f"{it.name}, applied everywhere", district=None)
        for it in PRESETS[key]
    )


def plain_standard(minutes: float) -> Standard:
    """What a plan is held to when only the response standard's minutes are known."""
    return Standard(name="Response standard", minutes=minutes)


def check_standards(
    standards: Iterable[Standard], region: Region, operations: HasPriorities
) -> None:
    for standard in standards:
        standard.zones_in(region)
        standard.rank_in(operations)

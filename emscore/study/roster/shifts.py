"""A shift that comes round every week, and a vehicle that such shifts crew."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from emscore.arrays import Floats
from emscore.study.roster.parameters import EVERY_DAY
from emscore.unit_rows import shift_texts
from emscore.units import WEEK_HOURS, Unit

_MORNING = 7  # the hour at which a round-the-clock vehicle changes crews


@dataclass(frozen=True, order=True)
class WeeklyShift:
    """A crew's hours, the same on each of its days.

    Attributes:
        start: The hour of the day.
        length: In hours, at most 24.
        days: Those on which it starts, from 0 for Monday.
    """

    start: float
    length: float
    days: tuple[int, ...] = EVERY_DAY

    @property
    def weekly_hours(self) -> float:
        """Its hours on duty in a week."""
        return self.length * len(self.days)

    @property
    def spans(self) -> tuple[tuple[float, float], ...]:
        """Its hours as a `Unit` takes them."""
        begins = (24 * day + self.start for day in self.days)
        return tuple((it, (it + self.length) % WEEK_HOURS) for it in begins)


@dataclass(frozen=True)
class CrewedVehicle:
    """An ambulance of a roster.

    Attributes:
        site: The id of the site where it stands.
        shifts: Those that crew it. They do not overlap.
    """

    site: str
    shifts: tuple[WeeklyShift, ...]

    @property
    def hours(self) -> tuple[tuple[float, float], ...]:
        """Those of all its shifts, as a `Unit` takes them."""
        return tuple(span for it in self.shifts for span in it.spans)


@cache
def cover_of(shift: WeeklyShift) -> Floats:
    """By hour of the week, the share of it on duty."""
    return Unit("", hours=shift.spans).duty_by_hour


def on_duty_in(shifts: Iterable[WeeklyShift]) -> Floats:
    """How many in each hour of the week."""
    return sum(map(cover_of, shifts), np.zeros(WEEK_HOURS))


def shift_words(shift: WeeklyShift) -> tuple[str, str, str]:
    """Days, from and to, as a plan file has them."""
    begins = (24 * day + shift.start for day in shift.days)
    return shift_texts((it, it + shift.length) for it in begins)[0]


def overlap(shifts: Iterable[WeeklyShift]) -> bool:
    spans = sorted((start, start + it.length) for it in shifts for start, _ in it.spans)
    starts, ends = np.array(spans).T
    return bool((np.r_[starts[1:], starts[0] + WEEK_HOURS] < ends).any())


def all_day(lengths: Iterable[float]) -> tuple[WeeklyShift, ...]:
    """The fewest daily shifts that crew a vehicle round the clock. None if none add up to 24."""
    ways: dict[float, tuple[float, ...]] = {0: ()}
    while 24 not in ways:
        longer = {
            total + it: (*way, it)
            for total, way in ways.items()
            for it in sorted(lengths)
            if total + it <= 24 and total + it not in ways
        }
        if not longer:
            return ()
        ways |= longer
    way = sorted(ways[24], reverse=True)
    return tuple(WeeklyShift((_MORNING + sum(way[:k])) % 24, it) for k, it in enumerate(way))


def gathered(shifts: Sequence[WeeklyShift]) -> tuple[WeeklyShift, ...]:
    """One vehicle's, with those that differ only in their days made one."""
    days: dict[WeeklyShift, list[int]] = {}
    for it in shifts:
        days.setdefault(replace(it, days=()), []).extend(it.days)
    joined = (replace(it, days=tuple(sorted(on))) for it, on in days.items())
    return tuple(sorted(joined, key=lambda it: (it.days, it.start)))

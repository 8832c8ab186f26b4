"""A plan says where the vehicles stand; a result says how a model came by it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from numbers import Real
from types import MappingProxyType
from typing import Literal

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.findings import Cell, Finding
from emscore.region import Note, Sites

NEW_SITE_PREFIX = "new_"  # starts the id of a site that a plan brings with it
AMBULANCE = "ambulance"
WEEK_HOURS = 168
ALL_WEEK = ((0, WEEK_HOURS),)
_MOST_UNITS = 1_000_000


@dataclass(frozen=True)
class Unit:
    """One vehicle with its crew.

    Kinds and hours are kept and saved, but no figure uses them yet: every unit counts as an
    ambulance that is on duty all week, and a scenario says so where its plan has others.

    Attributes:
        site: The id of the site where it stands.
        kind: The name of one of the operations' kinds of vehicle.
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


@dataclass(frozen=True, init=False)
class Plan:
    """Which vehicles stand where: `Plan({"A": 2})`, or `Plan(units=[Unit("A"), Unit("A")])`.

    Given both, `stations` says how many stand where. The units then stay where there is room for
    them, and the rest move, with their kinds and hours, to where one is wanted.

    Attributes:
        stations: Site id to the number of units there. Sites with none are left out.
        new_sites: The longitude and latitude (or plain x, y in km) of stations that need not be
            among a region's candidates, by id. Scoring adds them to the region.
        units: Every vehicle, in the order of the sites' ids.

    Raises:
        InputError: A count is not a whole number from 0 up, or they come to over a million.
    """

    stations: Mapping[str, int]
    new_sites: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    units: tuple[Unit, ...] = field(default=(), repr=False)

    def __init__(
        self,
        stations: Mapping[str, int] | None = None,
        new_sites: Mapping[str, tuple[float, float]] = MappingProxyType({}),
        *,
        units: Iterable[Unit] = (),
    ) -> None:
        units = tuple(units)
        staffed = _staffed(Counter(it.site for it in units) if stations is None else stations)
        object.__setattr__(self, "stations", staffed)
        object.__setattr__(self, "new_sites", dict(new_sites))
        object.__setattr__(self, "units", _placed(units, staffed))

    @classmethod
    def from_counts(cls, sites: Sites, counts: Ints) -> "Plan":
        """The plan that has so many ambulances at each site.

        Args:
            sites: A region's sites.
            counts: A number for each of them, in their order.
        """
        return cls({sites.ids[j]: int(counts[j]) for j in np.flatnonzero(counts)})

    @property
    def vehicles(self) -> int:
        """The size of the fleet."""
        return len(self.units)

    def counts(self, sites: Sites) -> Ints:
        """The vehicles at every site.

        Args:
            sites: A region's sites, whose order the counts follow.

        Raises:
            InputError: The plan has a station that is not among them.
        """
        counts = np.zeros(len(sites), dtype=np.int64)
        counts[sites.positions(self.stations)] = list(self.stations.values())
        return counts


def _staffed(stations: Mapping[str, int]) -> dict[str, int]:
    for site, count in stations.items():
        if not isinstance(count, Real) or count < 0 or not float(count).is_integer():
            raise InputError(
                f"Site {site!r} has {count!r} vehicles. Give a whole number, 0 or more."
            )
    if (total := sum(stations.values())) > _MOST_UNITS:
        raise InputError(f"The plan has {total:,.0f} vehicles, and {_MOST_UNITS:,} is the most.")
    return {site: int(count) for site, count in stations.items() if count}


def _placed(units: Iterable[Unit], stations: Mapping[str, int]) -> tuple[Unit, ...]:
    room, staying, leaving = Counter(stations), list[Unit](), list[Unit]()
    for unit in units:
        (staying if room[unit.site] > 0 else leaving).append(unit)
        room[unit.site] -= 1
    for site in room.elements():
        staying.append(replace(leaving.pop(), site=site) if leaving else Unit(site))
    return tuple(sorted(staying, key=lambda it: (str(it.site), it.kind, it.hours, it.name)))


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


@dataclass(frozen=True, kw_only=True)
class Result:
    """A model's plan, and what is proven about it.

    Attributes:
        model: The model's name.
        plan: Where the vehicles stand.
        status: "optimal" only with proof, to a relative gap of 1e-6 or the last whole unit.
        objective: The model's own figure for the plan, in the model's unit.
        bound: A figure that no plan can beat. None where the method gives none.
        method: The method that found the plan.
        seconds: The time spent solving.
        seed: What fixed the search's random choices.
        parameters: Every value that was used, defaults included.
        notes: What the planner should know about this plan.
        findings: The model's own figures, tables, charts and values by zone.
        front: The sites that no other beats on every goal, where a model has them.
    """

    model: str
    plan: Plan
    status: Literal["optimal", "feasible"]
    objective: float
    bound: float | None
    method: str
    seconds: float
    seed: int
    parameters: Mapping[str, object]
    notes: tuple[Note, ...] = ()
    findings: tuple[Finding, ...] = ()
    front: tuple[Mapping[str, Cell], ...] = ()

    @property
    def gap(self) -> float | None:
        """The most that any plan could gain on this one, as a share of the objective."""
        if self.bound is None:
            return None
        scale = abs(self.objective) or abs(self.bound)
        return abs(self.objective - self.bound) / scale if scale else 0.0

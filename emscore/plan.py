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
from emscore.region import Note, Region, Sites
from emscore.units import ALL_WEEK, AMBULANCE, Post, Unit

NEW_SITE_PREFIX = "new_"  # starts the id of a site that a plan brings with it
_MOST_UNITS = 1_000_000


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
        posts: A posting table, which says where the free ambulances wait. While it has no row for
            their number, as when it is empty, they return to their own sites.

    Raises:
        InputError: A count is not a whole number from 0 up, they come to over a million, or the
            posts for some number of free vehicles do not add up to it.
    """

    stations: Mapping[str, int]
    new_sites: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    units: tuple[Unit, ...] = field(default=(), repr=False)
    posts: tuple[Post, ...] = field(default=(), repr=False)

    def __init__(
        self,
        stations: Mapping[str, int] | None = None,
        new_sites: Mapping[str, tuple[float, float]] = MappingProxyType({}),
        *,
        units: Iterable[Unit] = (),
        posts: Iterable[Post] = (),
    ) -> None:
        units = tuple(units)
        staffed = _staffed(Counter(it.site for it in units) if stations is None else stations)
        object.__setattr__(self, "stations", staffed)
        object.__setattr__(self, "new_sites", dict(new_sites))
        object.__setattr__(self, "units", _placed(units, staffed))
        object.__setattr__(self, "posts", _checked(posts))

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

    @property
    def unit_hours(self) -> float:
        """The hours on duty of all its units in a week."""
        return sum(it.weekly_hours for it in self.units)

    @property
    def has_hours(self) -> bool:
        """Whether any unit is off duty for part of the week."""
        return any(it.hours != ALL_WEEK for it in self.units)

    @property
    def is_plain(self) -> bool:
        """Whether `stations` says it all: ambulances, on duty all week, and no posting table."""
        return not (self.has_hours or self.posts or any(it.kind != AMBULANCE for it in self.units))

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


def todays_plan(region: Region) -> Plan:
    """The vehicles at the sites today, with their kinds and hours where those are known."""
    stations = Plan.from_counts(region.sites, region.sites.today).stations
    return Plan(stations, units=region.today_units)


def _checked(posts: Iterable[Post]) -> tuple[Post, ...]:
    waiting, totals = Counter[tuple[int, str]](), Counter[int]()
    for it in posts:
        if not all(isinstance(n, Real) and n >= 1 and n % 1 == 0 for n in (it.free, it.vehicles)):
            raise InputError(f"A post needs whole numbers of vehicles, 1 or more, not {it!r}.")
        waiting[int(it.free), it.site] += int(it.vehicles)
        totals[int(it.free)] += int(it.vehicles)
    for free, total in sorted(totals.items()):
        if total != free:
            raise InputError(f"With {free} free, the posting table places {total}. Make it {free}.")
    return tuple(Post(*where, count) for where, count in sorted(waiting.items()))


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

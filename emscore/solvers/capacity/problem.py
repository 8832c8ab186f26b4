"""The problem, and the one place where a plan for it is priced and checked."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.region import TOLERANCE_MINUTES
from emscore.solvers.capacity.budget import NOISE, BudgetedRules
from emscore.solvers.found import PROOF_GAP


@dataclass(frozen=True, eq=False)
class Allocation:
    """Vehicles by site and a station by zone. The cost is infinite if a zone has no route."""

    counts: Ints
    site_of: Ints
    cost: float
    busiest: float  # the highest load on one vehicle


@dataclass(frozen=True, eq=False)
class Solved:
    """`best` may pass the capacity, if nothing better was found. No plan within beats `bound`."""

    best: Allocation
    bound: float = 0.0

    @property
    def impossible(self) -> bool:
        return math.isinf(self.bound)


@dataclass(frozen=True, eq=False, kw_only=True)
class CapacityProblem:
    minutes: Floats  # zones in rows
    demand: Floats
    load: Floats
    capacity: float
    rules: BudgetedRules
    tie_order: Ints  # by site: among equally near stations, the lowest is sent
    nearest_only: bool = False  # each zone must go to its nearest station

    @property
    def pair_count(self) -> int:
        return len(self.load) * int(np.count_nonzero(self.rules.upper))

    @property
    def capacity_floor(self) -> float:
        """No lower capacity can work: the fleet must carry all, and one site the largest zone."""
        rules = self.rules
        most = min(rules.upper.max(), rules.fleet_size)
        return float(max(self.load.sum() / rules.fleet_size, self.load.max() / most))

    @cached_property
    def whole_costs(self) -> bool:
        """Whether every plan costs a whole number."""
        rows = (row[np.isfinite(row)] for row in self.minutes)
        return not (self.demand % 1).any() and not any((row % 1).any() for row in rows)

    def part(self, zones: Ints, sites: Ints, counts: Ints) -> "CapacityProblem":
        """The problem of these zones and sites, while all other sites keep their `counts`."""
        return replace(
            self,
            minutes=self.minutes[np.ix_(zones, sites)],
            demand=self.demand[zones],
            load=self.load[zones],
            rules=self.rules.part(sites, counts),
            tie_order=self.tie_order[sites],
        )

    def loads(self, site_of: Ints) -> Floats:
        return np.bincount(site_of, self.load, len(self.tie_order)).astype(float)

    def priced(self, counts: Ints, site_of: Ints) -> Allocation:
        if not counts[site_of].all():
            raise RuntimeError("A zone was assigned to a site without a vehicle.")
        minutes = self.minutes[np.arange(len(site_of)), site_of]
        cost = float(minutes @ self.demand) if np.isfinite(minutes).all() else math.inf
        busiest = (self.loads(site_of) / np.maximum(counts, 1)).max()
        return Allocation(counts, site_of, cost, float(busiest))

    def nearest(self, counts: Ints) -> Allocation:
        stations = np.flatnonzero(counts)
        stations = stations[np.argsort(self.tie_order[stations])]
        minutes = self.minutes[:, stations]
        tied = minutes <= minutes.min(axis=1, keepdims=True) + TOLERANCE_MINUTES
        return self.priced(counts, stations[tied.argmax(axis=1)])

    def holds(self, plan: Allocation) -> bool:
        return plan.busiest <= self.capacity * NOISE and math.isfinite(plan.cost)

    def excess(self, plan: Allocation) -> tuple[float, int]:
        """The load beyond the stations' capacities, and at how many stations."""
        loads = self.loads(plan.site_of)
        over = loads > plan.counts * self.capacity * NOISE
        return float((loads - plan.counts * self.capacity)[over].sum()), int(over.sum())

    def rival_cost(self, plan: Allocation) -> float:
        """The most that a plan can cost and still be better than this one."""
        return plan.cost - 0.99 if self.whole_costs else plan.cost * (1 - PROOF_GAP / 2)

    def better(self, *plans: Allocation) -> Allocation:
        """The cheapest plan within the capacity, or failing that the closest to it."""
        return min(
            plans,
            key=lambda it: (math.isinf(it.cost), 0 if self.holds(it) else it.busiest, it.cost),
        )

    def settles(self, solved: Solved) -> bool:
        """Whether there is nothing left to find."""
        proven = solved.bound >= self.rival_cost(solved.best)
        return solved.impossible or (proven and self.holds(solved.best))

"""Piece a better plan together from the stations of many good ones, by set partitioning."""

import math
from typing import NamedTuple

import numpy as np
from scipy import sparse

from emscore.arrays import Ints
from emscore.run import Run
from emscore.solvers.capacity.bound import KnapsackBound
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.solvers.integer import solve_program
from emscore.solvers.program import Program, groups

_NODES = 200
_OFFERED, _OFFERED_PER_STATION = 1000, 15


class Station(NamedTuple):
    site: int
    vehicles: int
    zones: Ints
    cost: float


class StationPool:
    """Every different station within its capacity that the searches have met."""

    def __init__(self, problem: CapacityProblem) -> None:
        rng = np.random.default_rng(0)
        self._problem = problem
        # Sums of these random marks tell the stations apart without comparing their zones.
        self._zone_marks = rng.integers(2**36, size=len(problem.load)).astype(float)
        self._site_marks = rng.integers(2**36, size=len(problem.tie_order)).astype(float)
        self.stations: dict[tuple[int, float], Station] = {}

    def add(self, counts: Ints, site_of: Ints) -> list[tuple[int, float]]:
        """Take in a plan's stations. Returns the keys of those that hold."""
        problem = self._problem
        marks = np.bincount(site_of, self._zone_marks, len(counts)) + counts * self._site_marks
        holds = (counts > 0) & (problem.loads(site_of) <= counts * problem.capacity * NOISE)
        keys = list(zip(np.flatnonzero(holds).tolist(), marks[holds].tolist(), strict=True))
        for key in keys:
            if key not in self.stations:
                zones = np.flatnonzero(site_of == (site := key[0]))
                minutes = problem.minutes[zones, site]
                routed = np.isfinite(minutes).all()
                cost = float(minutes @ problem.demand[zones]) if routed else math.inf
                self.stations[key] = Station(site, int(counts[site]), zones, cost)
        return keys


def recombine(
    problem: CapacityProblem, pool: StationPool, best: Allocation, relaxed: KnapsackBound, run: Run
) -> Allocation:
    """The best plan made of `best`'s stations and those that the bound's prices favour."""
    own = pool.add(best.counts, best.site_of)
    keys = sorted(pool.stations.keys() - set(own))  # the chains add them in any order
    losses = np.array([relaxed.loss_of(*pool.stations[key]) for key in keys])
    favoured = np.argsort(losses, kind="stable")[: _OFFERED + _OFFERED_PER_STATION * len(own)]
    stations = [pool.stations[key] for key in [*own, *(keys[k] for k in favoured)]]
    chosen = _cheapest_set(problem, stations, best, run) if len(favoured) else None
    if chosen is None:
        return best
    counts, site_of = np.zeros_like(best.counts), best.site_of.copy()
    for station in (stations[k] for k in np.flatnonzero(chosen)):
        counts[station.site], site_of[station.zones] = station.vehicles, station.site
    found = problem.priced(counts, site_of)
    return problem.better(best, found) if problem.rules.allows(counts) else best


def _cheapest_set(
    problem: CapacityProblem, stations: list[Station], start: Allocation, run: Run
) -> Ints | None:
    """The start's stations come first. A zone may be served twice, since one can give it up."""
    sites, vehicles, zones, costs = zip(*stations, strict=True)
    program = Program(most_nodes=_NODES)
    fleet = problem.rules.add_to(program)
    chosen = program.add_variables(len(stations), cost=costs, upper=1, integer=True)
    starts = np.cumsum([0, *map(len, zones)])
    serves = sparse.csc_array(
        (np.ones(starts[-1]), np.concatenate(zones), starts), (len(problem.load), len(stations))
    )
    program.require((serves, chosen), at_least=1)
    site_count = len(start.counts)
    staffing = groups(np.array(sites), site_count, vehicles)
    program.require((staffing, chosen), (-1, fleet.vehicles), at_least=0, at_most=0)
    program.require((groups(np.array(sites), site_count), chosen), at_most=1)
    is_own = np.arange(len(stations)) < np.count_nonzero(start.counts)
    outcome = solve_program(program, run, start=fleet.start(start.counts, (chosen, is_own)))
    return outcome.whole(chosen)

"""The integer program: Jánošíková, Gábrišová and Ježek's 1 to 7, and nearest dispatch on top."""

import math
from dataclasses import replace

import numpy as np
from scipy import sparse

from emscore.arrays import Flags, Ints
from emscore.region import TOLERANCE_MINUTES
from emscore.run import Run
from emscore.solvers.capacity.problem import Allocation, CapacityProblem, Solved
from emscore.solvers.integer import MOST_ENTRIES, solve_program
from emscore.solvers.program import Program, groups

_CAPACITY_UNITS = 1000.0  # loads are rescaled, so that HiGHS's tolerances mean the same for all


def solve_exactly(
    problem: CapacityProblem,
    start: Allocation,
    run: Run,
    *,
    pairs: Flags | None = None,
    most_nodes: float = math.inf,
) -> Solved:
    """The best plan that uses only the start's pairs and `pairs`, with a bound on all such."""
    pairs = np.isfinite(problem.minutes) if pairs is None else pairs.copy()
    holds = problem.holds(start)
    if holds:
        pairs[np.arange(len(pairs)), start.site_of] = True
    pairs &= problem.rules.upper > 0
    if run.over or 8 * np.count_nonzero(pairs) > MOST_ENTRIES:
        return Solved(start)
    if problem.nearest_only:
        zone, site = _in_dispatch_order(problem, pairs)
    else:
        zone, site = np.nonzero(pairs)
    program = Program(most_nodes=most_nodes)
    fleet = problem.rules.add_to(program, needs_open=problem.nearest_only)
    serves = program.add_variables(
        len(zone),
        cost=problem.minutes[zone, site] * problem.demand[zone],
        upper=pairs[zone, site],
        integer=not problem.nearest_only,  # nearest dispatch leaves no choice to branch on
    )
    program.require((groups(zone, len(pairs)), serves), at_least=1, at_most=1)
    program.require((1, serves), (-1, fleet.is_open[site]), at_most=0)
    loads = groups(site, pairs.shape[1], problem.load[zone] / problem.capacity * _CAPACITY_UNITS)
    program.require((loads, serves), (-_CAPACITY_UNITS, fleet.vehicles), at_most=0)
    if problem.nearest_only:
        _require_nearest(program, zone, serves, fleet.is_open[site])
        first = fleet.start(start.counts)
    else:
        first = fleet.start(start.counts, (serves, start.site_of[zone] == site))
    outcome = solve_program(program, run, start=first if holds else None)
    if outcome.infeasible:
        return Solved(start, 0.0 if holds else math.inf)
    solved = Solved(start, max(outcome.bound, 0.0))
    counts, chosen = outcome.whole(fleet.vehicles), outcome.whole(serves)
    if counts is None or chosen is None or not problem.rules.allows(counts):
        return solved
    plan = problem.nearest(counts) if problem.nearest_only else None
    return replace(
        solved, best=problem.better(start, plan or problem.priced(counts, site[chosen > 0]))
    )


def _in_dispatch_order(problem: CapacityProblem, pairs: Flags) -> tuple[Ints, Ints]:
    """Zone by zone, every usable site up to its farthest pair, in the order they would be sent."""
    farthest = problem.minutes.max(axis=1, where=pairs, initial=-1.0, keepdims=True)
    zone, site = np.nonzero(
        (problem.minutes <= farthest + TOLERANCE_MINUTES) & (problem.rules.upper > 0)
    )
    order = np.lexsort((problem.minutes[zone, site], zone))
    zone, site = zone[order], site[order]
    farther = np.diff(problem.minutes[zone, site], prepend=0) > TOLERANCE_MINUTES
    order = np.lexsort((problem.tie_order[site], farther.cumsum(), zone))
    return zone[order], site[order]


def _require_nearest(program: Program, zone: Ints, serves: Ints, is_open: Ints) -> None:
    """If a site is open, the zone is served by it or by one that comes before it."""
    so_far = program.add_variables(len(zone), upper=1)
    before = sparse.diags_array((np.diff(zone) == 0) * -1.0, offsets=-1, shape=(len(zone),) * 2)
    running = sparse.eye_array(len(zone)) + before
    program.require((running, so_far), (-1, serves), at_least=0, at_most=0)
    program.require((1, so_far), (-1, is_open), at_least=0)

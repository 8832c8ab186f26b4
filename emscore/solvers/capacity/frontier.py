"""How low the capacity can go, and what each step down costs in time."""

import math
from dataclasses import replace

import numpy as np

from emscore.run import Run
from emscore.solvers.capacity.engine import TINY_PAIRS, search
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.solvers.capacity.records import Neighbours

_JUST_BELOW = 1 - 2e-5  # clear of the integer program's tolerances
_SEARCHES = 8
_EXACT_STEPS = 40


def least_capacity(
    problem: CapacityProblem, neighbours: Neighbours, start: Allocation, run: Run
) -> tuple[Allocation, bool]:
    """The plan with the lightest busiest vehicle that was found, and whether none is lighter."""
    best, floor = start, problem.capacity_floor
    tiny = problem.pair_count <= TINY_PAIRS
    if math.isinf(best.cost):
        best = search(_with_capacity(problem, math.inf), neighbours, best, run.share(0.5)).best
    low = proven = floor
    steps = _EXACT_STEPS if tiny else _SEARCHES
    for step in range(steps):
        below = best.busiest * _JUST_BELOW
        if below <= low or run.over or math.isinf(best.cost):
            break
        run.progress(f"Looking for the least capacity: {best.busiest:,.6g} works")
        capacity = low if step == 0 else below if tiny and step % 2 else (low + below) / 2
        tighter = _with_capacity(problem, capacity)
        solved = search(tighter, neighbours, best, run.share(max(1 / (steps - step), 0.2)))
        best = solved.best
        if not tighter.holds(best):
            low, proven = capacity, capacity if solved.impossible else proven
    return best, best.busiest * _JUST_BELOW <= proven


def trace(
    problem: CapacityProblem, neighbours: Neighbours, start: Allocation, run: Run
) -> list[Allocation]:
    """From the fastest plan to the most even: those found that no other beats on both counts."""
    tiny = problem.pair_count <= TINY_PAIRS
    steps = _EXACT_STEPS if tiny else _SEARCHES
    run.progress("Searching for the fastest plan")
    plans = [search(_with_capacity(problem, math.inf), neighbours, start, run.share(0.15)).best]
    if math.isinf(plans[0].cost) or not plans[0].busiest:
        return plans
    capacities = np.geomspace(plans[0].busiest, problem.capacity_floor, steps + 1)[1:]
    for step, capacity in enumerate(capacities):
        if run.over:
            break
        run.progress(f"Tracing load against time: point {step + 1}")
        below = plans[-1].busiest * _JUST_BELOW
        tighter = _with_capacity(problem, below if tiny else min(capacity, below))
        solved = search(tighter, neighbours, plans[-1], run.share(max(1 / (steps - step), 0.1)))
        if solved.impossible:
            break
        plans.append(solved.best)
    return undominated(plans)


def undominated(plans: list[Allocation]) -> list[Allocation]:
    front: list[Allocation] = []
    for plan in sorted(plans, key=lambda it: (it.busiest, it.cost)):
        if not front or plan.cost < front[-1].cost * (1 - 1e-12):
            front.append(plan)
    return front[::-1]


def _with_capacity(problem: CapacityProblem, capacity: float) -> CapacityProblem:
    """A vehicle that can carry all the load has no limit to speak of."""
    return replace(problem, capacity=min(float(capacity), float(problem.load.sum())) or 1.0)

"""Lopt and Decomp on a region: their settings, the districts, and what the planner is told."""

import math
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.model import Request
from emscore.models.capacity.posing import PosedProblem
from emscore.parameters import Parameter
from emscore.region import Note
from emscore.solvers.capacity import lopt
from emscore.solvers.capacity.bound import relax
from emscore.solvers.capacity.decomp import decompose, fleets_by_load, within_rules
from emscore.solvers.capacity.engine import any_within_capacity
from emscore.solvers.capacity.problem import Allocation, CapacityProblem, Solved
from emscore.solvers.capacity.records import Neighbours
from emscore.solvers.capacity.start import first_allocation
from emscore.text import counted

METHODS = {
    "lopt": "Lopt: a few stations at a time",
    "decomp": "Decomp: by district, may pass the capacity",
    "lopt-decomp": "Lopt, then Decomp",
}
PART_STATIONS = Parameter[int](
    name="part_stations",
    kind="whole",
    label="Stations in a part",
    help="How many neighbouring stations Lopt places anew at once. More is better, and slower.",
    default=lopt.STATIONS_IN_PART,
    at_least=1,
    group="Lopt",
)
THRESHOLD_FACTOR = Parameter[float](
    name="threshold_factor",
    kind="number",
    label="Far-pair factor",
    help="Lopt gives no zone a station farther than this factor × the longest time in the region "
    "÷ the square root of the vehicles to place. It widens that if it must.",
    default=lopt.THRESHOLD_FACTOR,
    above=0,
    step=0.5,
    group="Lopt",
)
PARAMETERS: tuple[Parameter[Any], ...] = (PART_STATIONS, THRESHOLD_FACTOR)


def solve_by_lopt(
    request: Request, problem: CapacityProblem, neighbours: Neighbours, start: Allocation
) -> tuple[Solved, list[Note]]:
    """The bound is for the whole problem, whatever the reductions left out."""
    run = request.run
    run.progress("Searching for a first plan")
    for reduced, threshold in lopt.reductions(problem, request[THRESHOLD_FACTOR]):
        whole = reduced is problem
        if run.over and not whole:
            continue
        if (first := start if whole else _first_plan(reduced, start, run.seed)) is None:
            continue
        near = neighbours if whole else Neighbours.of(reduced)
        solved = any_within_capacity(reduced, near, first, run.share(0.8 if whole else 0.3))
        if reduced.holds(solved.best):
            note = _reduction_note(problem, reduced, threshold)
            break
    else:
        return solved, []
    bound = relax(problem, neighbours, solved.best, run.share(0.2)).bound
    plan = lopt.improve_in_parts(reduced, solved.best, run, stations=request[PART_STATIONS])
    return Solved(plan, bound), [note]


def _first_plan(reduced: CapacityProblem, start: Allocation, seed: int) -> Allocation | None:
    ones = np.ones(len(start.counts))
    allowed = reduced.rules.closest_plan(start.counts, ones, ones)
    return None if allowed is None else first_allocation(reduced, allowed, seed)


def _reduction_note(problem: CapacityProblem, reduced: CapacityProblem, threshold: float) -> Note:
    if reduced is problem:
        return Note("Lopt found no plan with its reductions, so it worked without them.")
    kept, usable = (np.count_nonzero(it.rules.upper) for it in (reduced, problem))
    ahead = int((reduced.rules.lower - problem.rules.lower).sum())
    cut = f"those over {threshold:.1f} min" if math.isfinite(threshold) else "none"
    return Note(
        f"Lopt kept {kept:,} of {counted(int(usable), 'site')} and placed "
        f"{counted(ahead, 'vehicle')} ahead at large zones. Of the trips, it ruled out {cut}."
    )


def solve_by_decomp(
    request: Request, posed: PosedProblem, first: Ints | None
) -> tuple[Allocation, list[Note]]:
    """Each district keeps the vehicles that the `first` plan gives it, or else today's."""
    region, problem, notes = request.region, posed.problem, []
    if region.zones.districts is None:
        notes.append(Note("The zones have no districts, so Decomp took the region as one."))
    names = region.zones.districts or [""] * len(region.zones)
    _, districts = np.unique(names, return_inverse=True)
    zone_district, site_district = districts[posed.zones], districts[region.minutes.argmin(axis=0)]
    if first is None and region.sites.today.sum() == problem.rules.fleet_size:
        first = region.sites.today
    if first is None:
        fleets = fleets_by_load(problem, zone_district, site_district)
        if region.zones.districts:
            notes.append(Note("Decomp shared the vehicles among the districts by their load."))
    else:
        fleets = np.bincount(site_district, first).astype(np.int64)
    counts = decompose(problem, zone_district, site_district, fleets, request.run.share(0.9))
    if not problem.rules.allows(counts):
        counts = within_rules(problem, counts, request.run)
        text = "The districts' own plans broke a site rule, so this is the closest that keeps all."
        notes.append(Note(text))
    plan = problem.nearest(counts)
    if math.isinf(plan.cost):
        raise InfeasibleError(
            "Decomp's plan leaves a zone without a route from any station. Choose another method "
            f"{see('method')}, or add vehicles."
        )
    return plan, notes

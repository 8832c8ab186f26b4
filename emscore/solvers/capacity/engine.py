"""Search, bound, search again from the bound's hints, then the integer program on what is left."""

import math
from dataclasses import replace

import numpy as np

from emscore.run import Run
from emscore.solvers.capacity.anneal import anneal
from emscore.solvers.capacity.bound import KnapsackBound, relax
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.exact import solve_exactly
from emscore.solvers.capacity.lopt import improve_in_parts
from emscore.solvers.capacity.problem import Allocation, CapacityProblem, Solved
from emscore.solvers.capacity.recombine import StationPool, recombine
from emscore.solvers.capacity.records import Neighbours
from emscore.solvers.capacity.start import allocated, topped_up

TINY_PAIRS = 400  # the integer program alone is quicker than loading the kernels
_PROVABLE_PAIRS = 1500
_SMALL_PAIRS = 10_000
_PROOF_NODES = 500
_PARTS_FROM_VEHICLES = 20
_LENGTHENING = 1.3
_CLOSE_GAP = 0.005  # this near the bound, the searches give up sooner


def full_trials(problem: CapacityProblem) -> int:
    """What a search needs to settle. Under nearest dispatch, trials are cheap and many fail."""
    fleet = problem.rules.fleet_size
    return fleet * min(fleet, 40) * (1000 if problem.nearest_only else 100) + 10_000


def search(problem: CapacityProblem, neighbours: Neighbours, start: Allocation, run: Run) -> Solved:
    """A short search, without a bound except on a tiny problem."""
    if problem.pair_count <= TINY_PAIRS:
        return solve_exactly(problem, start, run)
    return Solved(anneal(problem, neighbours, start, run, trials=full_trials(problem) // 10))


def any_within_capacity(
    problem: CapacityProblem, neighbours: Neighbours, start: Allocation, run: Run
) -> Solved:
    """A fair plan, soon. Where the search finds none that holds, a small program has a go."""
    if problem.pair_count <= TINY_PAIRS:
        return solve_exactly(problem, start, run)
    best = anneal(problem, neighbours, start, run.share(0.5), trials=full_trials(problem) // 30)
    if problem.holds(best) or problem.pair_count > _SMALL_PAIRS:
        return Solved(best)
    return solve_exactly(problem, best, run, most_nodes=_PROOF_NODES)


def solve_capacitated(
    problem: CapacityProblem, neighbours: Neighbours, start: Allocation, run: Run, *, prove: bool
) -> Solved:
    """Unless it must `prove` the plan, this ends when the search has settled."""
    if problem.capacity * NOISE < problem.capacity_floor:
        return Solved(start, math.inf)
    if problem.pair_count <= TINY_PAIRS:
        return solve_exactly(problem, start, run)
    run.progress("Searching for a plan within the capacity")
    trials = full_trials(problem)
    best = anneal(problem, neighbours, start, run.share(0.1), trials=trials // 30)
    if not problem.holds(best) and not problem.nearest_only:
        best = anneal(problem, neighbours, best, run.share(0.5), trials=trials)
    if run.over:
        return Solved(best)
    run.progress("Working out a bound")
    relaxed = relax(problem, neighbours, best, run.share(0.3)) if math.isfinite(best.cost) else None
    solved = Solved(best, relaxed.bound if relaxed else 0.0)
    if not problem.settles(solved):
        run.progress("Improving the plan")
        share = run.share(0.5 if prove else 0.97 if problem.nearest_only else 0.75)
        solved = replace(solved, best=_search_on(problem, neighbours, best, relaxed, trials, share))
    if problem.settles(solved) or run.over:
        return solved
    return _finish(problem, solved, relaxed, run, prove=prove)


def _search_on(
    problem: CapacityProblem,
    neighbours: Neighbours,
    best: Allocation,
    relaxed: KnapsackBound | None,
    trials: int,
    run: Run,
) -> Allocation:
    """Ever longer searches from the relaxed plan, for as long as they or their pieces gain."""
    if relaxed is None:
        return anneal(problem, neighbours, best, run, trials=trials)
    promising = np.repeat(np.arange(len(best.counts)), np.rint(10 * relaxed.usage).astype(int))
    # Under nearest dispatch a station's zones depend on its neighbours, so it cannot be pooled.
    pool, fruitless = None if problem.nearest_only else StationPool(problem), 0
    while not run.over and not problem.settles(Solved(best, relaxed.bound)):
        counts = topped_up(problem, relaxed.counts, run.seed + trials)
        start = allocated(problem, counts) if problem.rules.allows(counts) else best
        watch, share = (pool.add, run.share(0.8)) if pool else (None, run)
        found = anneal(
            problem, neighbours, start, share, trials=trials, promising=promising, watch=watch
        )
        if pool:
            pool.add(found.counts, found.site_of)
        found = problem.better(best, found)
        if pool and problem.holds(found):
            found = recombine(problem, pool, found, relaxed, run)
        fruitless = fruitless + 1 if found is best else 0
        best, trials = found, int(trials * _LENGTHENING)
        is_close = problem.holds(best) and relaxed.bound >= best.cost * (1 - _CLOSE_GAP)
        if fruitless >= (2 if is_close or pool is None else 5):
            break
    return best


def _finish(
    problem: CapacityProblem,
    solved: Solved,
    relaxed: KnapsackBound | None,
    run: Run,
    *,
    prove: bool,
) -> Solved:
    best, pairs = solved.best, None
    if relaxed and problem.holds(best):
        pairs = relaxed.pairs_below(problem, best.cost - problem.whole_costs)
        small = int(pairs.sum()) <= _PROVABLE_PAIRS
    else:  # any plan that holds is worth a longer wait
        small = problem.pair_count <= (_PROVABLE_PAIRS if problem.nearest_only else _SMALL_PAIRS)
    if prove or small:
        nodes = math.inf if prove else _PROOF_NODES
        exact = solve_exactly(problem, best, run, pairs=pairs, most_nodes=nodes)
        return Solved(exact.best, max(solved.bound, exact.bound))
    large = problem.rules.fleet_size >= _PARTS_FROM_VEHICLES
    if large and pairs is not None and not problem.nearest_only:
        return replace(solved, best=improve_in_parts(problem, best, run, pairs=pairs))
    return solved

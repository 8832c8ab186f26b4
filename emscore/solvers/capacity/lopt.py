"""Lopt: solve a few neighbouring stations and their zones exactly, again and again."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from emscore.arrays import Flags, Ints
from emscore.run import Run
from emscore.solvers.capacity.exact import solve_exactly
from emscore.solvers.capacity.problem import Allocation, CapacityProblem

STATIONS_IN_PART = 5
THRESHOLD_FACTOR = 1.5
SMALL_SITE_SHARE = 300 / 25_000  # of the capacity, as in the paper
_WIDENING = 1.5
_NODES_IN_PART = 100
_PAIRS_IN_PART = 2500


def reductions(problem: CapacityProblem, factor: float) -> Iterator[tuple[CapacityProblem, float]]:
    """The paper's smaller problem and its threshold in minutes, then wider ones, then the whole."""
    rules, minutes = problem.rules, problem.minutes
    home = np.where(rules.upper > 0, minutes, np.inf).argmin(axis=1)
    size = problem.loads(home)
    kept = (size >= SMALL_SITE_SHARE * problem.capacity) | (rules.today > 0) | (rules.lower > 0)
    ahead = np.bincount(home, problem.load // problem.capacity, len(size)).astype(np.int64)
    upper = np.where(kept, rules.upper, 0)
    fewer = replace(rules, lower=np.clip(ahead, rules.lower, upper), upper=upper)
    if fewer.lower.sum() <= rules.fleet_size <= upper.sum():
        longest = minutes.max(where=np.isfinite(minutes) & kept, initial=0.0)
        threshold = factor * longest / math.sqrt(max(rules.fleet_size - ahead.sum(), 1))
        needed = minutes.min(axis=1, where=upper > 0, initial=np.inf).max()
        threshold = max(threshold, needed)
        while threshold < longest:
            cut = np.where(minutes <= threshold, minutes, np.inf)
            yield replace(problem, minutes=cut, rules=fewer), float(threshold)
            threshold = threshold * _WIDENING or longest
        yield replace(problem, rules=fewer), math.inf
    yield problem, math.inf


def improve_in_parts(
    problem: CapacityProblem,
    plan: Allocation,
    run: Run,
    *,
    stations: int = STATIONS_IN_PART,
    pairs: Flags | None = None,
) -> Allocation:
    """Ends when no station's part can be improved. `plan` must hold."""
    rng, temporary = np.random.default_rng(run.seed), plan.counts > 0
    pairs = np.isfinite(problem.minutes) if pairs is None else pairs
    quiet = replace(run, progress=lambda text: None)  # a part's gap is not the plan's
    while temporary.any() and not run.over:
        run.progress(f"Improving the plan in parts: {temporary.sum():,} stations to look at")
        seed = rng.choice(np.flatnonzero(temporary))
        chosen = _closest_stations(problem, plan, seed, stations)
        better = _solve_part(problem, plan, chosen, pairs, quiet)
        temporary[seed] = False
        if problem.holds(better) and better.cost < plan.cost * (1 - 1e-9):
            temporary[chosen] = True
            temporary = (temporary | (plan.counts == 0)) & (better.counts > 0)
            plan = better
    return plan


def _closest_stations(problem: CapacityProblem, plan: Allocation, seed: int, count: int) -> Ints:
    """Sites have no times between them, so closeness is to the zones of the seed."""
    stations, own = np.flatnonzero(plan.counts), plan.site_of == seed
    zones = np.flatnonzero(own) if own.any() else problem.minutes[:, seed].argmin(0, keepdims=True)
    away = problem.minutes[np.ix_(zones, stations)].min(axis=0)
    return stations[np.lexsort((away, stations != seed))[:count]]


def _solve_part(
    problem: CapacityProblem, plan: Allocation, chosen: Ints, pairs: Flags, run: Run
) -> Allocation:
    zones = np.flatnonzero(np.isin(plan.site_of, chosen))
    if not len(zones):
        return plan
    minutes = problem.minutes[zones]
    paid = minutes[np.arange(len(zones)), plan.site_of[zones]]
    # The candidates are the empty sites that would bring the part's zones most.
    gains = problem.demand[zones] @ np.maximum(paid[:, None] - minutes, 0)
    gains[(plan.counts > 0) | (problem.rules.upper == 0) | ~pairs[zones].any(axis=0)] = 0
    most = max(_PAIRS_IN_PART // len(zones), 2 * len(chosen))
    sites = np.union1d(chosen, np.argsort(-gains)[: min(most, np.count_nonzero(gains))])
    part = problem.part(zones, sites, plan.counts)
    start = part.priced(plan.counts[sites], np.searchsorted(sites, plan.site_of[zones]))
    allowed = pairs[np.ix_(zones, sites)]
    found = solve_exactly(part, start, run, pairs=allowed, most_nodes=_NODES_IN_PART).best
    counts, site_of = plan.counts.copy(), plan.site_of.copy()
    counts[sites], site_of[zones] = found.counts, sites[found.site_of]
    return problem.priced(counts, site_of)

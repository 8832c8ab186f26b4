"""Simulated annealing over where the vehicles stand, with overload as a rising penalty."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from emscore.arrays import Ints
from emscore.run import Run
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.solvers.capacity.records import TALLY, Neighbours

Watch: TypeAlias = Callable[[Ints, Ints], object]

_CHAINS = 2  # fixed, so that a seed gives the same plan on any machine
_LEAST_ROUNDS, _WATCHED_ROUNDS = 60, 300
_ZONES_PER_ROUND = 200_000  # keeps each call of the kernel short


@dataclass(frozen=True)
class _Schedule:
    """First and last values. Heat is in costs per vehicle, penalty in costs per unit of load."""

    heat: tuple[float, float]
    penalty: tuple[float, float]
    slowness: int  # the work of one trial, against one under nearest dispatch


_NEAREST = _Schedule(heat=(0.12, 0.004), penalty=(1.5, 15), slowness=1)
_FREE = _Schedule(heat=(0.03, 0.001), penalty=(30, 300), slowness=10)


def anneal(
    problem: CapacityProblem,
    neighbours: Neighbours,
    start: Allocation,
    run: Run,
    *,
    trials: int,
    promising: Ints | None = None,
    watch: Watch | None = None,
) -> Allocation:
    """The best plan of two chains. Long moves favour the `promising` sites, repeats and all.

    Each chain shows `watch` its vehicles by site and its sites by zone, some hundreds of times.
    """
    if run.over:
        return start
    if promising is None or not len(promising):
        promising = neighbours.near["to"][:, 0].copy()
    with ThreadPoolExecutor(_CHAINS) as pool:
        chains = [
            pool.submit(_chain, problem, neighbours, start, promising, trials, run, number, watch)
            for number in range(_CHAINS)
        ]
        return problem.better(start, *(chain.result() for chain in chains))


def _chain(
    problem: CapacityProblem,
    neighbours: Neighbours,
    start: Allocation,
    promising: Ints,
    trials: int,
    run: Run,
    number: int,
    watch: Watch | None,
) -> Allocation:
    from emscore.solvers.capacity.anneal_kernels import run_trials

    rng, fleet = np.random.default_rng([run.seed, number, trials]), problem.rules.fleet_size
    schedule = _NEAREST if problem.nearest_only else _FREE
    zones, sites = neighbours.records(problem)
    zones["site"], sites["count"] = start.site_of, start.counts
    stands = np.repeat(np.arange(len(sites)), start.counts)
    best = np.append(start.site_of, stands)
    farthest = problem.minutes.max(where=np.isfinite(problem.minutes), initial=1.0)
    minutes = np.ascontiguousarray(problem.minutes).view()
    minutes.flags.writeable = False  # always, or the kernel would be compiled for both kinds
    tally = np.zeros(1, TALLY)[0]
    tally["capacity"] = problem.capacity * NOISE
    tally["no_route_cost"] = 2 * farthest * max(problem.demand.sum(), 1.0)
    tally["best_cost"] = tally["best_busiest"] = math.inf
    per_round = _ZONES_PER_ROUND / schedule.slowness / (5 + len(zones) / fleet)
    rounds = max(_WATCHED_ROUNDS if watch else _LEAST_ROUNDS, math.ceil(trials / per_round))
    seconds, done = run.seconds_left, 0.0
    floor = _least_scale(problem, neighbours)
    scale = max(start.cost if math.isfinite(start.cost) else 0.0, floor)
    for _ in range(rounds):
        # A search that would overrun cools by the clock instead, and so still ends cold.
        late = (0.9 - run.seconds_left / seconds) / 0.88 if 0 < seconds < math.inf else 0.0
        step = min(max(done + 1 / rounds, late), 1.0) - done
        done += step
        heat, penalty = (a * (b / a) ** done for a, b in (schedule.heat, schedule.penalty))
        per_load = scale / (problem.load.sum() or 1.0)
        slack = problem.rules.slack(sites["count"])
        tally["moves_left"], tally["stations_left"], tally["money_left"] = slack
        run_trials(
            *(zones, sites, tally, neighbours.near, neighbours.links, minutes),
            *(stands, promising, best, not problem.nearest_only, max(trials // rounds, 2)),
            *(heat * scale / fleet, penalty * per_load, per_load, int(rng.integers(2**31))),
        )
        if watch:
            watch(sites["count"], zones["site"])
        if tally["cost"] < tally["no_route_cost"]:
            scale = max(float(tally["cost"]), floor)
        # A station that stays too full weighs ever more, until the search finds it a way out.
        too_full = sites["load"] > sites["count"] * tally["capacity"]
        growth = np.where(too_full, 1 + done**2 * min(100 * step, 1), 1 - min(5 * step, 0.05))
        sites["weight"] = np.clip(sites["weight"] * growth, 1, 1e4)
        if run.over or done >= 1:
            break
    counts = np.bincount(best[len(zones) :], minlength=len(sites))
    if problem.nearest_only:
        return problem.nearest(counts)
    return problem.priced(counts, best[: len(zones)])


def _least_scale(problem: CapacityProblem, neighbours: Neighbours) -> float:
    """A small cost that is not 0, for plans that cost nothing."""
    typical = float(neighbours.links["minutes"].mean()) if len(neighbours.links) else 0.0
    return (typical * float(problem.demand.sum()) or 1.0) / 1000

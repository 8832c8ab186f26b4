"""Plans that take no search, so that even the shortest time limit ends with one."""

import numpy as np

from emscore.arrays import Ints
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.problem import Allocation, CapacityProblem


def first_allocation(problem: CapacityProblem, allowed: Ints, seed: int) -> Allocation:
    """Vehicles spread by need if the rules permit that, else the `allowed` ones."""
    spread = topped_up(problem, problem.rules.lower, seed)
    plans = [spread, allowed] if problem.rules.allows(spread) else [allowed]
    return problem.better(*(allocated(problem, counts) for counts in plans))


def topped_up(problem: CapacityProblem, counts: Ints, seed: int) -> Ints:
    """The rest of the fleet goes to zones too large for a vehicle, then to those far from one."""
    rng, rules, counts = np.random.default_rng(seed), problem.rules, counts.copy()
    farthest = problem.minutes.max(where=np.isfinite(problem.minutes), initial=1.0)
    waits = problem.minutes[:, counts > 0].min(axis=1, initial=2 * farthest)
    large = np.flatnonzero((problem.load > problem.capacity) & ~counts.any())
    queue = sorted(large, key=lambda zone: problem.load[zone])
    while (left := rules.fleet_size - counts.sum()) > 0:
        need = (problem.load + problem.load.mean() / 100) * waits + 1e-12
        zone = queue.pop() if queue else rng.choice(len(need), p=need / need.sum())
        roomy = np.flatnonzero(counts < rules.upper)
        site = roomy[problem.minutes[zone, roomy].argmin()]
        wanted = max(np.ceil(problem.load[zone] / problem.capacity) - counts[site], 1)
        counts[site] += int(min(wanted, left, rules.upper[site] - counts[site]))
        waits = np.minimum(waits, problem.minutes[:, site])
    return counts


def allocated(problem: CapacityProblem, counts: Ints) -> Allocation:
    """Where the choice is free, the largest zones go first, each to the nearest with room."""
    nearest = problem.nearest(counts)
    if problem.nearest_only or problem.holds(nearest):
        return nearest
    stations = np.flatnonzero(counts)
    room, site_of = counts[stations] * problem.capacity * NOISE, nearest.site_of.copy()
    for zone in np.argsort(-problem.load, kind="stable"):
        minutes = problem.minutes[zone, stations]
        short = np.where(np.isinf(minutes), np.inf, np.maximum(problem.load[zone] - room, 0))
        choice = np.where(short == short.min(), minutes, np.inf).argmin()
        site_of[zone] = stations[choice]
        room[choice] -= problem.load[zone]
    return problem.priced(counts, site_of)


def tidied(problem: CapacityProblem, plan: Allocation) -> Allocation:
    """No zone passes a nearer station with room. Those without demand would not care otherwise."""
    stations, site_of = np.flatnonzero(plan.counts), plan.site_of.copy()
    room = plan.counts * problem.capacity - problem.loads(site_of)
    minutes, zones = problem.minutes[:, stations], np.arange(len(site_of))
    moved = True
    while moved:
        moved = False
        for zone in np.flatnonzero(minutes.min(axis=1) < problem.minutes[zones, site_of]):
            offers = np.where(room[stations] >= problem.load[zone], minutes[zone], np.inf)
            if offers.min() < problem.minutes[zone, site_of[zone]]:
                room[site_of[zone]] += problem.load[zone]
                site_of[zone], moved = stations[offers.argmin()], True
                room[site_of[zone]] -= problem.load[zone]
    return problem.priced(plan.counts, site_of)

"""The integer program of Chanta and others, with Dinkelbach's method for the Gini coefficient."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy import sparse

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.equity.objective import Inequality
from emscore.solvers.found import Found
from emscore.solvers.integer import MOST_ENTRIES, solve_program
from emscore.solvers.program import Program, groups
from emscore.solvers.rules import SiteRules

# The longest time and the starting cost are scaled to this, clear of HiGHS's absolute tolerances.
_SCALE = 1000.0


def fits_program(goal: Inequality, rules: SiteRules) -> bool:
    zones, sites = goal.minutes.shape
    envy_entries = 3 * int(np.count_nonzero(goal.shares)) * zones * len(goal.weights)
    return bool(envy_entries + 8 * zones * sites * _ranks(goal, rules) <= MOST_ENTRIES)


def solve_inequality(goal: Inequality, rules: SiteRules, start: Ints, run: Run) -> Found:
    """The best plan, or the best in the time. An infinite bound proves that all lack routes."""
    best = Found(start, goal.cost(start), 0.0)
    if best.proven:
        return best
    run.progress("Proving the plan")
    least_divisor = 1.0
    if goal.relative:
        fastest = goal.minutes[:, rules.upper > 0].min(axis=1)[goal.needs_routes]
        if not (least_total := float(fastest.sum())):
            # Dinkelbach's method cannot see a plan whose times are all 0, but the numerator can.
            numerator = solve_inequality(replace(goal, relative=False), rules, start, run)
            if not 0 < numerator.bound < math.inf:
                counts = min(start, numerator.counts, key=goal.cost)
                return Found(counts, goal.cost(counts), numerator.bound)
            least_total = float(goal.minutes[goal.minutes > 0].min())
        least_divisor = len(fastest) * least_total
    while not best.proven and not run.over:
        last, best = best, _improved(goal, rules, best, least_divisor, run)
        if best.cost >= last.cost:
            break
    return best


def _improved(
    goal: Inequality, rules: SiteRules, best: Found, least_divisor: float, run: Run
) -> Found:
    """One program. For a ratio N/D that stands at r, it minimises r + (N - r D) / the least D.

    That is r where no plan is better, and otherwise below every plan's ratio.
    """
    program = Program()
    fleet = rules.add_to(program, needs_open=len(goal.weights) == 1)
    serves = _add_assignments(program, goal, _ranks(goal, rules))
    if len(serves) > 1:
        _require_ranking(program, goal, serves, fleet.vehicles)
        start = fleet.start(best.counts, (serves, _ranking_of(goal, best.counts)))
    else:
        _require_nearest(program, goal, serves[0], fleet.is_open)
        start = fleet.start(best.counts)

    has_routes = best.cost < goal.penalty
    time_scale = _SCALE / (goal.longest or 1.0)
    cost_scale = _SCALE / best.cost if has_routes else 1.0
    scaled = replace(goal, minutes=goal.minutes * time_scale)
    price = cost_scale / (time_scale * least_divisor)
    for weight, assigned in zip(goal.weights, serves, strict=False):
        if weight:
            times = _add_envy(program, scaled, assigned, weight * price)
    if goal.relative:
        ratio = min(best.cost, 1.0)
        program.offset = ratio * cost_scale
        _reward_divisor(program, scaled, serves[0], times, ratio * price)

    outcome = solve_program(program, run, start=start if has_routes else None)
    if outcome.infeasible and not has_routes:
        return replace(best, bound=math.inf)
    counts = outcome.whole(fleet.vehicles)
    if counts is not None and rules.allows(counts) and (cost := goal.cost(counts)) < best.cost:
        best = replace(best, counts=counts, cost=cost)
    return replace(best, bound=max(best.bound, outcome.bound / cost_scale))


def _ranks(goal: Inequality, rules: SiteRules) -> int:
    return rules.fleet_size if len(goal.weights) > 1 else 1


def _add_assignments(program: Program, goal: Inequality, ranks: int) -> Ints:
    """The paper's y and constraint 5: a row of variables per rank, by zone and then by site."""
    barred = (np.isinf(goal.minutes) & goal.needs_routes[:, None]).ravel()
    serves = []
    for rank in range(ranks):
        upper = ~(barred & (rank < len(goal.weights)))
        serves.append(program.add_variables(barred.size, upper=upper, integer=ranks > 1))
        program.require((_by_zone(np.ones_like(goal.minutes)), serves[-1]), at_least=1, at_most=1)
    return np.array(serves)


def _require_ranking(program: Program, goal: Inequality, serves: Ints, fleet: Ints) -> None:
    """Constraints 6 to 8: every zone ranks every vehicle, nearest first."""
    every_zone = np.tile(fleet, len(goal.minutes))
    program.require(*((1, row) for row in serves), (-1, every_zone), at_least=0, at_most=0)
    # A site's place in the zone's order stands in for its time, which may be tied or infinite.
    places = _by_zone(goal.minutes.argsort(axis=1, kind="stable").argsort(axis=1).astype(float))
    for nearer, farther in pairwise(serves):
        program.require((places, nearer), (-places, farther), at_most=0)


def _ranking_of(goal: Inequality, counts: Ints) -> Floats:
    stands = np.repeat(np.arange(len(counts)), counts)
    ranked = stands[goal.minutes[:, stands].argsort(axis=1, kind="stable")]
    return np.asarray(ranked.T[:, :, None] == np.arange(len(counts)), dtype=float)


def _require_nearest(program: Program, goal: Inequality, serves: Ints, open_: Ints) -> None:
    """Constraints 14 and 15, and what they lack: no zone passes over an open site."""
    zones, sites = goal.minutes.shape
    order = goal.minutes.argsort(axis=1, kind="stable")
    nearest_first = np.take_along_axis(serves.reshape(zones, sites), order, axis=1).ravel()
    is_open = open_[order].ravel()
    so_far = program.add_variables(zones * sites, upper=1)
    less_last = sparse.eye_array(sites) - sparse.eye_array(sites, k=-1)
    running = sparse.kron(sparse.eye_array(zones), less_last, format="coo")
    program.require((running, so_far), (-1, nearest_first), at_least=0, at_most=0)
    program.require((1, nearest_first), (-1, is_open), at_most=0)
    program.require((1, so_far), (-1, is_open), at_least=0)


def _add_envy(program: Program, goal: Inequality, assigned: Ints, weight: float) -> Ints:
    """Constraints 2 and 3 at one rank. Returns the zones' times, 0 for one without a route."""
    zones = len(goal.shares)

    def add_times(no_route: float) -> Ints:
        times = program.add_variables(zones)
        minutes = _by_zone(np.nan_to_num(goal.minutes, posinf=no_route))
        program.require((minutes, assigned), (-1, times), at_least=0, at_most=0)
        return times

    # A zone without a route neither envies nor is envied.
    own = add_times(0.0)
    as_others_see = add_times(goal.longest) if np.isinf(goal.minutes).any() else own
    i, k = np.nonzero((goal.shares > 0)[:, None] & ~np.eye(zones, dtype=bool))
    envy = program.add_variables(len(i), cost=weight * goal.shares[i])
    program.require((1, envy), (-1, own[i]), (1, as_others_see[k]), at_least=0)
    return own


def _reward_divisor(
    program: Program, goal: Inequality, assigned: Ints, times: Ints, reward: float
) -> None:
    """The divisor is the sum of the times, once for every zone that has a route."""
    zones = len(times)
    total = program.add_variables(1)
    program.require((np.ones(zones), times), (-1, total), at_least=0, at_most=0)
    counted = program.add_variables(zones, cost=-reward)
    program.require((1, counted), (-1, np.repeat(total, zones)), at_most=0)
    routed = _by_zone(np.isfinite(goal.minutes) * zones * goal.longest)
    program.require((1, counted), (-routed, assigned), at_most=0)


def _by_zone(coefficients: Floats) -> sparse.coo_array:
    zones, sites = coefficients.shape
    return groups(np.repeat(np.arange(zones), sites), zones, coefficients.ravel())

"""The integer programs: MALP and r-MALP as published, and expected cover with robust distance."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from emscore.arrays import Ints
from emscore.solvers.coverage.goal import Coverage, Distance, Goal
from emscore.solvers.coverage.levels import Levels
from emscore.solvers.program import Program, Start, groups
from emscore.solvers.rules import SiteRules

_LEAST_RANK_WORTH = 1e-11


@dataclass(frozen=True, eq=False)
class Formulation:
    program: Program
    vehicles: Ints  # the variables that hold the plan
    start: Start


def malp_program(coverage: Coverage, rules: SiteRules, counts: Ints) -> Formulation:
    """A variable for each zone and k up to b, which is 1 if k vehicles cover the zone."""
    program, zones, needed = Program(), len(coverage.demand), coverage.needed
    fleet = rules.add_to(program)
    costs = np.outer(-coverage.demand, coverage.by_rank[:needed])
    covered = program.add_variables(costs.size, cost=costs.ravel(), upper=1, integer=True)
    each_zone = groups(np.repeat(np.arange(zones), needed), zones, -1)
    program.require((coverage.chances, fleet.vehicles), (each_zone, covered), at_least=0)
    if needed > 1:
        by_zone = covered.reshape(zones, needed)
        program.require((1, by_zone[:, 1:].ravel()), (-1, by_zone[:, :-1].ravel()), at_most=0)
    values = coverage.in_reach(counts)[:, None] > np.arange(needed)
    return Formulation(program, fleet.vehicles, fleet.start(counts, (covered, values)))


def r_malp_program(coverage: Coverage, rules: SiteRules, counts: Ints) -> Formulation:
    """One variable for each zone, which is 1 if b vehicles cover it."""
    program, zones, needed = Program(), len(coverage.demand), coverage.needed
    fleet = rules.add_to(program)
    covered = program.add_variables(zones, cost=-coverage.demand, upper=1, integer=True)
    program.require((coverage.chances, fleet.vehicles), (-needed, covered), at_least=0)
    values = coverage.in_reach(counts) >= needed
    return Formulation(program, fleet.vehicles, fleet.start(counts, (covered, values)))


def expected_program(goal: Goal, levels: Levels, rules: SiteRules, counts: Ints) -> Formulation:
    """Daskin's program on every level. Ranks are worth less and less, so they fill in order."""
    program = Program(offset=goal.offset)
    fleet = rules.add_to(program)
    if goal.coverage_weight and (count := len(levels.worth)):
        depth, by_rank = _depth(goal), goal.coverage.by_rank
        worth = goal.coverage_weight * levels.worth
        program.offset -= worth.sum() * by_rank[depth:].sum()  # granted, so that the bound holds
        costs = np.outer(-worth, by_rank[:depth]).ravel()
        filled = program.add_variables(len(costs), cost=costs, upper=1)
        # A level has the vehicles of the level above it, and those of its own sites.
        below = np.flatnonzero(np.diff(levels.begin) == 0) + 1
        above = sparse.coo_array((np.ones(len(below)), (below, below - 1)), (count, count))
        in_level = groups(np.repeat(np.arange(count), depth), count)
        own_sites = sparse.coo_array(
            (np.ones(len(levels.site)), (levels.level, levels.site)), (count, len(counts))
        )
        program.require(
            (above @ in_level - in_level, filled), (own_sites, fleet.vehicles), at_least=0
        )
    if goal.distance and goal.distance_weight:
        _add_distance(program, goal.distance, goal.distance_weight, fleet.vehicles)
    return Formulation(program, fleet.vehicles, fleet.start(counts))


def expected_entries(goal: Goal, levels: Levels) -> int:
    """About how large `expected_program` would be, without building it."""
    cover = len(levels.site) + 2 * len(levels.worth) * _depth(goal) if goal.coverage_weight else 0
    if not (goal.distance and goal.distance_weight):
        return cover
    return cover + 3 * int(
        np.count_nonzero(goal.distance.widths[:, : int(goal.distance.gamma) + 1])
    )


def _depth(goal: Goal) -> int:
    return max(1, int(np.count_nonzero(goal.coverage.by_rank > _LEAST_RANK_WORTH)))


def _add_distance(program: Program, distance: Distance, weight: float, vehicles: Ints) -> None:
    """Bertsimas and Sim's dual, with each site's excesses over the threshold added up."""
    program.cost[vehicles] += weight * distance.nominal
    site, rank = np.nonzero(distance.widths[:, : int(np.ceil(distance.gamma))])
    if not len(site):
        return
    gamma = min(distance.gamma, distance.widths.size)
    threshold = program.add_variables(1, cost=weight * gamma)
    excess = program.add_variables(len(vehicles), cost=weight)
    program.require(
        (groups(site, len(vehicles)).T, excess),
        (rank[:, None] + 1, threshold),
        (groups(site, len(vehicles), -distance.running[site, rank + 1]).T, vehicles),
        at_least=0,
    )

"""A Lagrangian bound: each level buys its vehicles at a price, and the sites sell them."""

import math
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.coverage.goal import Goal
from emscore.solvers.coverage.levels import Levels
from emscore.solvers.found import PROOF_GAP
from emscore.solvers.rules import SiteRules, fill_in_order

_STEPS = 400
_LEAST_PACE = 0.02
_PATIENCE = 12
_MEMORY = 0.8  # steps follow an average of the past answers, which swing between extremes


def price_bound(goal: Goal, levels: Levels, rules: SiteRules, counts: Ints, run: Run) -> float:
    """A cost that no plan goes below. It ignores the limits on moves and stations."""
    coverage, cost = goal.coverage, goal.cost(counts)
    by_rank, needed = coverage.by_rank, coverage.needed
    most = np.minimum(levels.in_reach(rules.upper), len(by_rank)).astype(np.int64)
    worth = goal.coverage_weight * levels.worth * (most >= needed)
    if needed > 1:  # the straight line up to the step
        by_rank = (np.arange(len(by_rank)) < needed) / needed
    by_count = np.append(0.0, np.cumsum(by_rank))
    site_costs = np.zeros(len(counts))
    if goal.distance:
        site_costs = goal.distance_weight * goal.distance.at_worst_for(counts)

    free = goal.offset - worth @ by_count[most] + site_costs @ _cheapest(site_costs, rules)
    held = levels.in_reach(counts).astype(np.int64)
    prices = (np.append(by_rank, 0)[held] + by_rank[np.maximum(held - 1, 0)]) / 2
    best, priced, pace, idle, excess = float(free), -math.inf, 1.0, 0, np.zeros(len(worth))
    # Left free, the whole fleet would go to the one best site at every step. So the steps follow
    # plans that are spread about as this one is, and only the bound is worked out without that.
    spread = replace(rules, upper=np.minimum(rules.upper, counts.max() + 1))
    for _ in range(min(_STEPS, 10 * len(worth))):
        if run.over or pace < _LEAST_PACE or cost - best <= PROOF_GAP * abs(cost) / 2:
            break
        bought = np.minimum(np.searchsorted(-by_rank, -prices), most)
        net_costs = site_costs - levels.by_site(worth * prices, len(counts))
        sold = _cheapest(net_costs, spread)
        levels_part = goal.offset - worth @ (by_count[bought] - prices * bought)
        best = max(best, float(levels_part + net_costs @ _cheapest(net_costs, rules)))
        idle = 0 if levels_part + net_costs @ sold > priced else idle + 1
        priced = max(priced, levels_part + net_costs @ sold)
        if idle >= _PATIENCE:
            pace, idle = pace / 2, 0
        excess = _MEMORY * excess + (1 - _MEMORY) * (levels.in_reach(sold) - bought)
        if not (length := worth @ excess**2):
            break
        step = (1 - _MEMORY) * pace * (cost - min(priced, cost)) / length
        prices = np.clip(prices - step * excess, 0, by_rank[0])
    return best


def _cheapest(site_costs: Floats, rules: SiteRules) -> Ints:
    counts = rules.lower.copy()
    fill_in_order(counts, rules.upper, np.argsort(site_costs, kind="stable"), rules.fleet_size)
    return counts

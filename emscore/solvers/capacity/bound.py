"""A Lagrangian bound with a knapsack at each site.

Each zone offers a price for being served. A site takes the zones that pay best and fit its
vehicles, and the vehicles go where they earn most. Whatever the prices, no plan costs less than
their sum less those earnings. The limits on moves, stations and money become tolls.
"""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.run import Run
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.solvers.capacity.records import Neighbours

_MOST_STEPS = 1500
_PATIENCE = 20
_MEMORY = 0.85  # of the last direction, which damps the zigzag


@dataclass(frozen=True, eq=False)
class KnapsackBound:
    bound: float
    prices: Floats
    loss_if_open: Floats  # by site: what using it adds to the bound
    counts: Ints  # the relaxed plan, which may lack vehicles or break a limit
    usage: Floats  # by site: its mean vehicles over the last steps
    wage: float = 0.0  # what the last vehicle earns

    def loss_of(self, site: int, vehicles: int, zones: Ints, cost: float) -> float:
        """About what a station that serves these zones at this cost adds to the bound."""
        return cost - float(self.prices[zones].sum()) + vehicles * self.wage

    def pairs_below(self, problem: CapacityProblem, cost: float) -> Flags:
        """The pairs of zone and site that a plan of at most this cost could use."""
        routed = np.isfinite(problem.minutes)
        costs = np.where(routed, problem.minutes, 0) * problem.demand[:, None]
        extra = np.maximum(costs - self.prices[:, None], 0) + self.loss_if_open
        return np.asarray(routed & (self.bound + extra <= cost * NOISE))


def relax(
    problem: CapacityProblem, neighbours: Neighbours, plan: Allocation, run: Run
) -> KnapsackBound:
    """Raise the bound by subgradient steps towards the cost of a plan that holds."""
    from emscore.solvers.capacity.bound_kernels import price_sites

    rules, zone_count = problem.rules, len(problem.load)
    zones, sites = neighbours.records(problem)
    items, worth = np.empty((6, zone_count)), np.empty((len(sites), rules.upper.max() + 1))
    limited = np.isfinite(rules.slack(plan.counts))
    listed = np.isfinite(neighbours.horizon)
    # A higher price would draw on sites that the zone does not list.
    ceilings = np.where(listed, np.where(listed, neighbours.horizon, 0) * problem.demand, np.inf)
    ceilings = np.append(ceilings, np.where(limited, np.inf, 0))
    paid = problem.minutes[np.arange(zone_count), plan.site_of] * problem.demand
    scales = _step_scales(problem, plan)
    offers = np.minimum(np.append(paid, np.zeros(3)), ceilings)
    direction, usage = np.zeros(len(offers)), plan.counts.astype(float)
    best = KnapsackBound(0.0, np.zeros(zone_count), np.zeros(len(sites)), plan.counts, usage)
    pace, stalled, wage, highest = 1.0, 0, 0.0, -np.inf
    for _ in range(_MOST_STEPS):
        prices, tolls = offers[:zone_count], offers[zone_count:]
        counts, served, loss = np.empty_like(plan.counts), np.zeros(zone_count), usage.copy()
        earned, wage = price_sites(
            zones,
            sites,
            neighbours.links,
            prices,
            tolls,
            problem.capacity * NOISE,
            rules.fleet_size,
            0.7 * wage,
            items,
            worth,
            counts,
            served,
            loss,
        )
        allowance = np.where(limited, rules.slack(counts), 0)
        used = (rules.moves(counts), np.count_nonzero(counts), rules.spending(counts))
        bound = float(prices.sum() - earned - tolls @ (allowance + used))
        usage += 0.02 * (counts - usage)
        stalled = 0 if bound > highest + 1e-6 * plan.cost else stalled + 1
        highest = max(highest, bound)
        if bound > best.bound:
            best = KnapsackBound(bound, prices, loss, counts, usage, wage)
        if stalled >= _PATIENCE:
            pace, stalled = pace * 0.6, 0
        slope = np.append(1 - served, -allowance)
        slope[((offers >= ceilings) & (slope > 0)) | ((offers <= 0) & (slope < 0))] = 0
        if run.over or pace < 2e-3 or not slope.any() or bound >= problem.rival_cost(plan):
            break
        direction = _MEMORY * direction + (1 - _MEMORY) * slope
        length = max(direction @ (scales * direction), 0.1 * slope @ (scales * slope))
        step = pace * (plan.cost - bound) / length * (1 - _MEMORY)
        offers = np.clip(offers + step * scales * direction, 0, ceilings)
    return best


def _step_scales(problem: CapacityProblem, plan: Allocation) -> Floats:
    """Prices move in proportion to a zone's size: a city's is thousands of times a hamlet's."""
    rules = problem.rules
    size = sum(it / (it.sum() or 1.0) for it in (problem.demand, problem.load))
    toll = 0.3 / rules.fleet_size
    dearest = float((rules.open_cost + rules.close_cost).mean()) or 1.0
    return np.append(size + 0.1 / len(plan.site_of), [toll, toll, toll / dearest**2])

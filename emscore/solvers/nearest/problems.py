"""Median and covering problems, put to the engine."""

import math
import time

import numpy as np
from numpy.typing import ArrayLike

from emscore.arrays import Flags, Floats, Ints
from emscore.run import Run
from emscore.solvers.found import Found
from emscore.solvers.nearest.effort import Effort
from emscore.solvers.nearest.lists import cheapest_sites, covering_sites
from emscore.solvers.rules import SiteRules

__all__ = ["Effort", "least_missed", "least_total_time"]


def least_total_time(
    minutes: Floats,
    demand: Floats,
    rules: SiteRules,
    start: Ints,
    run: Run,
    *,
    effort: Effort = "auto",
    within_minutes: ArrayLike = math.inf,
) -> Found:
    """The plan with the least sum of demand times the nearest vehicle's time: the p-median.

    The engine sees only each zone's nearer sites; the lists grow until its plan needs no other.
    Its first use after an install takes some seconds to compile, which no deadline cuts short.

    Args:
        minutes: The time, or any other cost of 0 or more, with zones in rows and sites in columns.
            Infinite where there is no route.
        demand: By zone, its weight, above 0.
        rules: The site rules, with a fleet of fixed size.
        start: A plan within the rules, as vehicles by site.
        run: The deadline, the stop switch, the seed and the progress line.
        effort: "swap" only moves one vehicle at a time while that helps. "brief" searches on, and
            gives up on the proof after a moment. "auto", the default, searches and proves side by
            side. "exact" goes from the first bound straight to the integer program.
        within_minutes: The longest time that a zone may have, for all zones or for each. Default:
            no limit.

    Returns:
        The best plan, with its cost and bound in demand × minutes. The cost is infinite if no plan
        was found that serves every zone within the limit, and the bound too if there is none.
    """
    from emscore.solvers.nearest.engine import Engine

    limit = np.minimum(np.broadcast_to(within_minutes, len(demand)), np.finfo(float).max)
    dearest = float(demand @ minutes.max(axis=1, where=minutes <= limit[:, None], initial=0.0))
    too_far = math.ceil(2 * dearest) + 1.0

    def costs_of(rows: slice) -> Floats:
        return np.where(
            minutes[rows] <= limit[rows, None], minutes[rows] * demand[rows, None], too_far
        )

    def paid(counts: Ints) -> Floats:
        nearest = minutes[:, counts > 0].min(axis=1)
        return np.where(nearest <= limit, nearest * demand, too_far)

    def on_the_lists(engine: Engine) -> bool:
        return math.isclose(paid(engine.counts).sum(), engine.cost, rel_tol=1e-9)

    usable = rules.upper > 0
    length, counts, bound = 6 * int(usable.sum()) // rules.most_stations + 40, start, 0.0
    # A start that comes with limits is a good one, which shows how far the lists must reach.
    below = 1.5 * paid(start) if np.isfinite(within_minutes).any() else np.zeros(len(demand))
    while True:
        began = time.monotonic()
        engine = Engine(cheapest_sites(costs_of, usable, length, below), demand, rules, counts, run)
        set_up_seconds = time.monotonic() - began
        if on_the_lists(engine):
            engine.solve(effort)
        counts = min(engine.counts, counts, key=lambda plan: paid(plan).sum())
        bound = max(bound, engine.found.bound)
        if on_the_lists(engine) or run.seconds_left < set_up_seconds:
            break
        length, below = 3 * length // 2, np.maximum(below, 1.5 * paid(engine.counts))
    cost = float(paid(counts).sum())
    cost, bound = (math.inf if it > 1.5 * dearest + 0.5 else it for it in (cost, min(bound, cost)))
    return Found(counts, cost, bound)


def least_missed(
    reaches: Flags, demand: Floats, rules: SiteRules, start: Ints, run: Run, *, effort: Effort
) -> Found:
    """The plan that leaves the least demand out of every vehicle's reach: maximal covering.

    Args:
        reaches: Whether each site (column) reaches each zone (row).
        demand: By zone, its weight, above 0.
        rules: The site rules, with a fleet of fixed size.
        start: A plan within the rules, as vehicles by site.
        run: The deadline, the stop switch, the seed and the progress line.
        effort: How hard to try, as for `least_total_time`.

    Returns:
        The best plan, with its cost and bound as demand that is missed.
    """
    from emscore.solvers.nearest.engine import Engine

    lists = covering_sites(reaches, rules.upper > 0, demand.astype(float))
    return Engine(lists, demand, rules, start, run, zero=float(demand.sum())).solve(effort)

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
    """The least sum of demand times the nearest vehicle's time, which must be within the limit.

    The cost is infinite if no such plan was found, and the bound too if there is proof of none.
    The engine sees only each zone's nearer sites; the lists grow until its plan needs no other.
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
    """The least demand that no vehicle reaches."""
    from emscore.solvers.nearest.engine import Engine

    lists = covering_sites(reaches, rules.upper > 0, demand.astype(float))
    return Engine(lists, demand, rules, start, run, zero=float(demand.sum())).solve(effort)

"""Try every plan that the site rules allow, for any objective."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Protocol

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.rules import SiteRules

KEPT = 5


class EnumerationObjective(Protocol):
    """What `enumerate_plans` minimises: any object with these two methods."""

    def cost(self, counts: Ints) -> float:
        """The cost of a plan. Lower is better.

        Args:
            counts: The vehicles at each site.
        """

    def plan_floors(self, stands: Ints) -> Floats:
        """By plan, a figure that its cost cannot go below.

        The closer they are, the fewer plans have to be priced in full.

        Args:
            stands: A row for each plan, with the position of each vehicle's site.
        """


@dataclass(frozen=True, eq=False)
class Enumeration:
    """The outcome of trying every plan.

    Attributes:
        leaders: Up to five best plans, best first, each as its cost and its vehicles by site. Empty
            if the rules allow none, or if the run was over at once.
        tried: The number of plans in the batches that were finished.
        complete: Whether every plan was tried, which proves the first leader optimal.
    """

    leaders: list[tuple[float, Ints]]
    tried: int
    complete: bool


def enumerate_plans(
    objective: EnumerationObjective, rules: SiteRules, run: Run, *, batch: int
) -> Enumeration:
    """Try every plan that the rules allow, or as many as there is time for.

    The number of plans grows steeply with sites and vehicles: `has_few_plans` tells beforehand.

    Args:
        objective: The cost to minimise.
        rules: The site rules, with a fleet of fixed size.
        run: The deadline, the stop switch and the progress line.
        batch: How many plans go to `plan_floors` in one call, during which the clock is not looked
            at. At least 1.

    Returns:
        The best plans, and whether all were tried.
    """
    plans, tried = every_plan(rules, run), 0
    leaders: list[tuple[float, Ints]] = []
    while len(stands := np.array(list(islice(plans, batch)), dtype=np.int64)):
        floors = objective.plan_floors(stands)
        for k in np.argsort(floors, kind="stable"):
            if run.over:
                return Enumeration(leaders, tried, complete=False)
            if len(leaders) == KEPT and floors[k] >= leaders[-1][0]:
                break
            counts = np.bincount(stands[k], minlength=len(rules.upper))
            leaders.append((objective.cost(counts), counts))
            leaders = sorted(leaders, key=lambda leader: leader[0])[:KEPT]
        tried += len(stands)
        run.progress(f"Trying every plan: {tried:,} so far")
    return Enumeration(leaders, tried, complete=not run.over)


def has_few_plans(rules: SiteRules, most: int, run: Run) -> bool:
    """Whether the rules allow `most` plans or fewer.

    Args:
        rules: The site rules, with a fleet of fixed size.
        most: The number of plans.
        run: Limits the counting. If it is over before the answer is known, that is False.
    """
    if rules.max_moves is None and rules.most_stations == rules.fleet_size:
        required = int(rules.lower.sum())
        unstacked = math.comb(np.count_nonzero(rules.upper) - required, rules.fleet_size - required)
        if unstacked > most or rules.upper.max() == 1:
            return unstacked <= most
    return next(islice(every_plan(rules, run), most, None), None) is None and not run.over


def every_plan(rules: SiteRules, run: Run) -> Iterator[tuple[int, ...]]:
    """Each plan once, as the sites of its vehicles. It ends early when the run is over."""
    # The sites that rules hang on come first, so that a broken rule cuts off a whole branch.
    order = np.lexsort((-rules.today, -rules.lower))
    sites, lower, upper, today = (
        it.tolist() for it in (order, rules.lower[order], rules.upper[order], rules.today[order])
    )
    required_after, room_after, today_after = (
        (sum(it) - np.cumsum(it)).tolist() for it in (lower, upper, today)
    )
    roomiest = max(upper)
    moves = sum(today) if rules.max_moves is None else rules.max_moves
    # Placed so far, the next site to decide, and the vehicles, moves and stations that are left.
    branches: list[tuple[tuple[int, ...], int, int, int, int]] = [
        ((), 0, rules.fleet_size, moves, rules.most_stations)
    ]
    while branches and not run.over:
        stands, first, vehicles, moves, stations = branches.pop()
        for k in range(first, len(sites)):
            for count in range(1, min(upper[k], vehicles) + 1):
                left, moves_left = vehicles - count, moves - max(today[k] - count, 0)
                if (
                    required_after[k] <= left <= min(room_after[k], (stations - 1) * roomiest)
                    and max(today_after[k] - left, 0) <= moves_left
                ):
                    placed = stands + (sites[k],) * count
                    if left:
                        branches.append((placed, k + 1, left, moves_left, stations - 1))
                    else:
                        yield placed
            moves -= today[k]
            if lower[k] or moves < 0 or room_after[k] < vehicles:
                break

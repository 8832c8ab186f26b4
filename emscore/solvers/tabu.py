"""The tabu search of Chanta and others, for any objective that is finite and 0 or more."""

import math
import os
from collections import deque
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.rules import SiteRules

SHORTLIST = 24


class TabuObjective(Protocol):
    """What `tabu_search` minimises: any object with these two methods."""

    def cost(self, counts: Ints) -> float:
        """The cost of a plan. Lower is better, and it must be finite and 0 or more.

        Args:
            counts: The vehicles at each site.
        """

    def move_floors(self, counts: Ints, source: int, targets: Ints) -> Floats:
        """By target, a figure that the cost after the move cannot go below.

        Zeros will do. The closer they are, the fewer plans have to be priced in full.

        Args:
            counts: The vehicles at each site, before the move.
            source: The position of the site that one vehicle leaves.
            targets: The positions of the sites that it might go to.
        """


@dataclass(frozen=True, kw_only=True)
class TabuSettings:
    """How the tabu search runs. A step moves one vehicle.

    Attributes:
        remember_plans: If true, going back to a recent plan is tabu: the paper's solution list. By
            default, a move between the two sites of a recent move is: its swap list.
        tenure: The number of steps for which a move or a plan stays tabu. Default 15.
        replications: The number of independent searches. Default 30.
        patience: The number of steps without a better plan that end a search. Default 50.
        threaded: Whether to run up to four searches at once, on threads. It pays only where the
            objective spends its time outside Python. Default: no.
        scout: A cheap likeness of the objective, whose `move_floors` shortlist 24 targets at each
            step. Default: none, so that every target is looked at.
    """

    remember_plans: bool = False
    tenure: int = 15
    replications: int = 30
    patience: int = 50
    threaded: bool = False
    scout: TabuObjective | None = None


@dataclass(frozen=True, eq=False)
class Replication:
    """The outcome of one tabu search.

    Attributes:
        counts: Its best plan, as vehicles by site.
        history: The least cost so far, at the start and after each step.
    """

    counts: Ints
    history: tuple[float, ...]

    @property
    def cost(self) -> float:
        """The cost of the best plan."""
        return self.history[-1]


def tabu_search(
    objective: TabuObjective, rules: SiteRules, start: Ints, settings: TabuSettings, run: Run
) -> list[Replication]:
    """Independent tabu searches, each ending with the moves that still lower its best plan's cost.

    It gives no bound, so it cannot prove a plan optimal.

    Args:
        objective: The cost to minimise.
        rules: The site rules, with a fleet of fixed size.
        start: A plan within the rules, as vehicles by site. The first search begins there, and the
            others at random plans.
        settings: The number and the length of the searches.
        run: The deadline, the stop switch, the seed and the progress line.

    Returns:
        The searches in order, not by cost: always the first, and the others that began in time.
    """

    def replicate(number: int) -> Replication | None:
        if number and run.over:
            return None
        rng = np.random.default_rng([run.seed, number])
        first = rules.any_plan(rng) if number else start
        assert first is not None
        return _replication(objective, rules, first, settings, rng, run)

    done = []
    run.progress("Searching for a good plan")
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 4) if settings.threaded else 1) as pool:
        for replication in filter(None, pool.map(replicate, range(settings.replications))):
            done.append(replication)
            run.progress(f"Searching for a good plan: {len(done)} of {settings.replications} tries")
    return done


def _replication(
    objective: TabuObjective,
    rules: SiteRules,
    start: Ints,
    settings: TabuSettings,
    rng: np.random.Generator,
    run: Run,
) -> Replication:
    best, history = start, [objective.cost(start)]
    for counts, cost in walk(objective, rules, start, settings, rng):
        if _better(cost, history[-1]):
            best = counts
        history.append(cost if best is counts else history[-1])
        stalled = len(history) > settings.patience and (
            history[-1] == history[-1 - settings.patience]
        )
        if stalled or run.over:
            break
    # The walk must move a vehicle at every step, so it seldom has them all in place at once.
    for scout in dict.fromkeys([settings.scout, None]):
        settled = False
        while not settled:
            settled = True
            for source in np.flatnonzero(best).tolist():
                if run.over:
                    break
                targets = _targets(rules, best, source, scout)
                if move := _best_move(objective, best, source, targets, history[-1]):
                    best, settled = moved(best, source, move[0]), False
                history.append(move[1] if move else history[-1])
    return Replication(best, tuple(history))


def walk(
    objective: TabuObjective,
    rules: SiteRules,
    counts: Ints,
    settings: TabuSettings,
    rng: np.random.Generator,
) -> Iterator[tuple[Ints, float]]:
    """Each vehicle in turn makes its best move that is not tabu, even one for the worse.

    A tabu move is allowed if it beats every plan so far, or if the vehicle has no other.
    """
    least = objective.cost(counts)
    swaps: deque[set[int]] = deque(maxlen=settings.tenure)
    plans: deque[Ints] = deque(maxlen=settings.tenure)
    movable = True
    while movable:
        movable = False
        for source in rng.permutation(np.repeat(np.arange(len(counts)), counts)).tolist():
            if not len(targets := _targets(rules, counts, source, settings.scout)):
                continue
            is_tabu = np.zeros(len(counts), dtype=bool)
            if settings.remember_plans:
                is_tabu[_leading_back(plans, counts, source)] = True
            else:
                is_tabu[[site for swap in swaps if source in swap for site in swap]] = True
            to_beat = np.where(is_tabu[targets] & ~is_tabu[targets].all(), least, math.inf)
            move = _best_move(objective, counts, source, targets, to_beat)
            assert move is not None
            target, cost = move
            swaps.append({source, target})
            plans.append(counts)
            counts, least, movable = moved(counts, source, target), min(least, cost), True
            yield counts, cost


def moved(counts: Ints, source: int, target: int) -> Ints:
    after = counts.copy()
    after[source] -= 1
    after[target] += 1
    return after


def _targets(rules: SiteRules, counts: Ints, source: int, scout: TabuObjective | None) -> Ints:
    targets = np.flatnonzero(rules.allows_moves(counts, np.array([source]), np.arange(len(counts))))
    if scout is None or len(targets) <= SHORTLIST:
        return targets
    return targets[np.argsort(scout.move_floors(counts, source, targets))[:SHORTLIST]]


def _leading_back(plans: "deque[Ints]", counts: Ints, source: int) -> Ints:
    """The targets that would turn `counts` into one of `plans`."""
    change = np.reshape(plans, (-1, len(counts))) - counts
    one_move_away = (np.abs(change).sum(axis=1) == 2) & (change[:, source] == -1)
    return np.asarray(change[one_move_away].argmax(axis=1))


def _best_move(
    objective: TabuObjective, counts: Ints, source: int, targets: Ints, to_beat: Floats | float
) -> tuple[int, float] | None:
    """The target and cost of the cheapest move among those that cost less than `to_beat`."""
    if not len(targets):
        return None
    floors = objective.move_floors(counts, source, targets)
    limits = np.broadcast_to(to_beat, len(targets))
    best, least = None, math.inf
    for k in np.argsort(floors, kind="stable").tolist():
        if not _better(floors[k], least):
            break
        if _better(floors[k], limits[k]):
            cost = objective.cost(moved(counts, source, targets[k]))
            if cost < least and _better(cost, limits[k]):
                best, least = int(targets[k]), cost
    return None if best is None else (best, least)


def _better(cost: float, other: float) -> bool:
    return cost < other * (1 - 1e-12)

"""Set covering: the fewest vehicles that reach every zone, and the least worst time."""

import math
from dataclasses import replace

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.run import Run
from emscore.solvers.found import Found
from emscore.solvers.integer import solve_program
from emscore.solvers.nearest.lists import covering_sites
from emscore.solvers.program import Program
from emscore.solvers.rules import SiteRules

_SEARCH_STEPS_PER_ENTRY = 300
_MOST_SEARCH_STEPS = 2_000_000_000


def _covers(reaches: Flags, counts: Ints) -> bool:
    return bool(reaches[:, counts > 0].any(axis=1).all())


def _hardest_zones(reaches: Flags) -> Flags:
    """The rows that matter: a zone is covered anyway if all the sites of another reach it."""
    return reaches[_least_rows(reaches)]


def _least_rows(sets: Flags) -> Ints:
    """The rows that hold no other row; of equal ones, the first."""
    packed, kept = np.packbits(sets, axis=1), []
    left = np.argsort(sets.sum(axis=1), kind="stable")
    while len(left):
        kept.append(left[0])
        left = left[(packed[left[0]] & ~packed[left]).any(axis=1)]
    return np.array(kept, dtype=np.int64)


def fewest_vehicles(reaches: Flags, rules: SiteRules, run: Run) -> Found | None:
    """The smallest fleet that reaches every zone: set covering.

    Args:
        reaches: Whether each site (column) reaches each zone (row). Every zone must be within reach
            of a site that the rules allow.
        rules: The site rules, with `vehicles` None.
        run: The deadline, the stop switch, the seed and the progress line.

    Returns:
        The best plan, with its cost and bound in vehicles. None if no cover was found.
    """
    run.progress("Searching for a small fleet")
    reaches = _hardest_zones(reaches)
    best = _greedy_cover(reaches, rules)
    if best is not None:
        best = _thinned(reaches, rules, best, run.share(0.4))
    program = Program()
    fleet = rules.add_to(program)
    program.cost[fleet.vehicles] = 1
    program.require((reaches, fleet.is_open), at_least=1)
    outcome = solve_program(program, run, start=None if best is None else fleet.start(best))
    counts = outcome.whole(fleet.vehicles)
    if counts is not None and (best is None or counts.sum() < best.sum()):
        best = counts
    if best is None:
        return None
    return Found(best, float(best.sum()), math.ceil(max(outcome.bound, 1) - 1e-6))


def least_worst_time(minutes: Floats, rules: SiteRules, start: Ints, run: Run) -> Found:
    """The plan whose worst-served zone waits least: the p-center.

    It bisects over the times in the matrix, asking of each whether the fleet can cover within it.

    Args:
        minutes: The time, with zones in rows and sites in columns. Infinite without a route.
        rules: The site rules, with a fleet of fixed size.
        start: A plan within the rules, as vehicles by site.
        run: The deadline, the stop switch, the seed and the progress line.

    Returns:
        The best plan, with its cost and bound in minutes. An infinite bound proves that no plan has
        a route to every zone.
    """

    def worst(counts: Ints) -> float:
        return float(minutes[:, counts > 0].min(axis=1).max())

    best, high = start, worst(start)
    longest = float(minutes.max(where=np.isfinite(minutes), initial=0.0))
    proven = low = worst(rules.upper)  # less than `proven` is impossible, than `low` given up on
    hard = np.zeros(len(minutes), dtype=bool)
    while low < high and not run.over:
        run.progress(f"The least worst time is {proven:.2f} to {high:.2f} min")
        middle = longest if math.isinf(high) else (low + high) / 2
        reaches = minutes <= (middle if middle < high else low)
        counts, impossible = _any_cover(reaches, rules, best, hard, run.share(0.4))
        if counts is not None:
            best, high = counts, worst(counts)
        else:
            low = float(minutes.min(where=~reaches, initial=np.inf))
            proven = low if impossible else proven
    return Found(best, high, min(proven, high))


def _any_cover(
    reaches: Flags, rules: SiteRules, near: Ints, hard: Flags, run: Run
) -> tuple[Ints | None, bool]:
    """A plan that reaches every zone, if one is found, and whether there is proof of none.

    If the `hard` zones alone cannot be covered, all cannot. That small program is solved again
    and again, with more zones marked hard each time: those that the search found hardest.
    """
    counts: Ints | None = near
    while counts is not None and not run.over:
        missed = np.asarray(~reaches[:, counts > 0].any(axis=1))
        counts, penalties = _sought_cover(reaches, rules, counts, run.share(0.5))
        if _covers(reaches, counts):
            return counts, False
        more = max(2 * rules.most_stations, hard.sum() // 4, 10)
        hardest_first = np.argsort(-penalties, kind="stable")
        hard[hardest_first[~hard[hardest_first]][:more]] = True
        hard[hardest_first[missed[hardest_first]][:3]] = True
        rows = _hardest_zones(reaches[hard] & (rules.upper > 0))
        program = Program()
        if rules.max_moves is None and rules.max_stations is None:
            # Free of those rules, a site is needless if another reaches all that it does.
            useful = np.zeros(len(rules.upper), dtype=bool)
            useful[_least_rows(~rows.T)] = True
            rows = rows & (useful | (rules.lower > 0))
        fleet = rules.add_to(program)
        program.require((rows, fleet.is_open), at_least=1)
        outcome = solve_program(program, run)
        if outcome.infeasible:
            return None, True
        counts = outcome.whole(fleet.vehicles)
    return None, False


def _sought_cover(reaches: Flags, rules: SiteRules, near: Ints, run: Run) -> tuple[Ints, Floats]:
    """A cover, or else the last plan tried; and by zone, how often it was missed."""
    from emscore.solvers.nearest.search import SwapSearch

    lists = covering_sites(reaches, rules.upper > 0, np.ones(len(reaches)))
    steps = min(_SEARCH_STEPS_PER_ENTRY * (len(lists.site) + len(reaches)), _MOST_SEARCH_STEPS)
    return SwapSearch(lists, rules).seek_cover(near, steps, run), lists.fallback


def _thinned(reaches: Flags, rules: SiteRules, counts: Ints, run: Run) -> Ints:
    """Take away the vehicle that is least missed, for as long as the rest can be made to cover."""
    while not run.over and counts.sum() > 1:
        alone = reaches[reaches[:, counts > 0] @ counts[counts > 0] == 1].sum(axis=0)
        spare = np.flatnonzero(counts > rules.lower)
        fewer = (counts - (np.arange(len(counts)) == j) for j in spare[np.argsort(alone[spare])])
        if (near := next(filter(rules.allows, fewer), None)) is None:
            break
        near, _ = _sought_cover(reaches, replace(rules, vehicles=int(near.sum())), near, run)
        if not _covers(reaches, near):
            break
        counts = near
    return counts


def _greedy_cover(reaches: Flags, rules: SiteRules) -> Ints | None:
    counts = rules.lower.copy()
    if rules.max_moves is not None:
        counts = np.maximum(counts, np.minimum(rules.today, rules.upper))
    missed = ~reaches[:, counts > 0].any(axis=1)
    gains = reaches[missed].sum(axis=0) * (rules.upper > 0)
    while missed.any():
        site = gains.argmax()
        counts[site] += 1
        gains -= reaches[missed & reaches[:, site]].sum(axis=0)
        missed &= ~reaches[:, site]
    return counts if rules.allows(counts) else None

"""Simulated annealing in rounds of growing length, counted in moves so that a seed repeats."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Thread

import numpy as np
from scipy import sparse

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.coverage.goal import Goal
from emscore.solvers.rules import SiteRules, kernel_limits

_CHAINS = 2
_STAGES = 12
# As shares of the mean rise in cost that a move from a good plan brings.
_FIRST_HEAT, _LAST_HEAT = 0.25, 0.01
_ENTRIES_PER_CALL = 2_000_000  # some hundredths of a second
_POLL_SECONDS = 0.02


def search(goal: Goal, rules: SiteRules, start: Ints, run: Run) -> Ints:
    """The best plan seen by the time that longer rounds stop finding better ones."""
    best = start
    if (needed := goal.coverage.needed) > 1:
        # Part of a group is worth nothing, so first gather groups on a slope that leads to them.
        slope = np.diff(np.minimum(np.arange(len(goal.coverage.by_count)) / needed, 1) ** 2)
        gathering = replace(goal, coverage=replace(goal.coverage, by_rank=slope))
        best = min(best, quick_search(gathering, rules, best, run.share(0.2)), key=goal.cost)
    walk = _Walk(goal, rules, run)
    best, rise = walk.descend(best)
    # Cover by groups is the roughest ground, and fractional cover the smoothest.
    effort = 250 if needed > 1 else 20 if goal.coverage.is_plain else 6
    longest = walk.moves * min(effort, walk.moves // 4)
    steps, idle, round_ = max(walk.moves, longest // 256), 0, 0
    with ThreadPoolExecutor(_CHAINS) as pool:
        while idle < 2 and not run.over:
            round_ += 1
            chains = [
                pool.submit(walk.cool, best, rise, steps, (round_, chain))
                for chain in range(_CHAINS)
            ]
            found = min((chain.result() for chain in chains), key=goal.cost)
            if goal.cost(found) < goal.cost(best) - 1e-12 * abs(goal.cost(best)):
                best, idle = found, 0
            elif steps == longest:
                idle += 1
            steps = min(4 * steps, longest)
    return best


def quick_search(goal: Goal, rules: SiteRules, start: Ints, run: Run) -> Ints:
    """One short round, for the many plans of a curve."""
    walk = _Walk(goal, rules, run)
    settled, rise = walk.descend(start)
    return walk.cool(settled, rise, 3 * walk.moves, (0, 1))


class _Walk:
    """A goal and its rules as the kernel takes them, with the weights folded in."""

    def __init__(self, goal: Goal, rules: SiteRules, run: Run) -> None:
        coverage, sites = goal.coverage, len(rules.upper)
        if not goal.coverage_weight:
            coverage = replace(coverage, chances=sparse.csr_array(coverage.chances.shape))
        self._coverage, by_site = coverage, coverage.by_site
        self._reach = (
            by_site.indptr.astype(np.int64),
            by_site.indices.astype(np.int64),
            by_site.data.astype(float),
            coverage.demand * goal.coverage_weight,
            coverage.by_rank,
            coverage.by_count,
        )
        self._ranges = (np.zeros(sites), np.zeros((sites, 1)), np.zeros((sites, 2)), 0.0)
        if (distance := goal.distance) and (weight := goal.distance_weight):
            widest = int(distance.gamma) + 1  # no site can have more among the Gamma largest
            self._ranges = (
                distance.nominal * weight,
                distance.widths[:, :widest] * weight,
                distance.running[:, : widest + 1] * weight,
                distance.gamma if distance.widths.any() else 0.0,
            )
        self._limits = kernel_limits(rules)
        self._run, vehicles = run, len(coverage.by_rank)
        self.moves = vehicles * min(max(sites, 20), 300)  # a measure of the problem's size
        work = (1 + by_site.nnz / sites) * (1 if coverage.is_plain else vehicles)
        work += 100 * vehicles * bool(self._ranges[3])
        self._steps_per_call = int(np.clip(_ENTRIES_PER_CALL / work, 1, 50_000))

    def descend(self, start: Ints) -> tuple[Ints, float]:
        """Take only moves that do no harm. Also gives the mean rise of those turned down."""
        counts, _ = self._walk(start, np.zeros(1), 2 * self.moves, (0, 0))
        return self._walk(counts, np.zeros(1), self.moves // 2, (0, 2))

    def cool(self, start: Ints, rise: float, steps: int, stream: tuple[int, int]) -> Ints:
        heats = rise * np.append(np.geomspace(_FIRST_HEAT, _LAST_HEAT, _STAGES - 1), 0)
        return self._walk(start, heats, steps // _STAGES + 1, stream)[0]

    def _walk(
        self, start: Ints, heats: Floats, steps_each: int, stream: tuple[int, int]
    ) -> tuple[Ints, float]:
        if self._run.over:
            return start, 0.0
        from emscore.solvers.coverage.kernels import DICE_PER_STEP, anneal

        coverage, rng = self._coverage, np.random.default_rng([self._run.seed, *stream])
        stands = np.repeat(np.arange(len(start), dtype=np.int64), start)
        ranked = np.zeros((0, 0)) if coverage.is_plain else coverage.ranked(start)
        held = coverage.in_reach(start)
        state = (start.astype(np.int64), stands.copy(), held, ranked)
        fixed = (self._reach, self._ranges, self._limits, state, coverage.neighbours)
        tally = np.zeros(4)
        if not anneal.signatures:  # type: ignore[attr-defined]
            # The first call may compile for seconds. In a thread of its own it cannot hold up
            # the clock, and still ends up in the cache.
            no_dice = np.zeros((0, DICE_PER_STEP))
            first_call = Thread(target=anneal, args=(*fixed, no_dice, 0.0, stands, tally))
            first_call.start()
            while first_call.is_alive() and not self._run.over:
                first_call.join(_POLL_SECONDS)
        for heat in heats.tolist():
            for done in range(0, steps_each, self._steps_per_call):
                if self._run.over:
                    break
                dice = rng.random((min(self._steps_per_call, steps_each - done), DICE_PER_STEP))
                anneal(*fixed, dice, heat, stands, tally)
        return np.bincount(stands, minlength=len(start)), float(tally[2] / max(tally[3], 1))

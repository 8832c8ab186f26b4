"""The screen proposes and the simulation decides. Effort is counted in plans, so seeds repeat."""

import os
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.search.sample import BLOCKS, Candidate, Sample
from emscore.busy.search.screen import Screen
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import check_standards
from emscore.text import counted
from emscore.units import Unit

T = TypeVar("T")
MOST_TRIES = 360
_BATCH, _FROM_ONE_SITE = 24, 3  # moves that race each other
_HEATS = ((1, 6), (3, 3), (BLOCKS, 1))  # blocks of calls, and the plans that go on after them
_PATIENCE = 3  # races in a row that no move wins
_ROUNDS = 3
_BUSY_SCALES = (1.0, 1.5, 0.6)  # neighbours are out together, and are helped from the road
_LEAST_GAIN = 1e-6


class PlanSearch:
    """For the standards of its operations. Plans are vehicles by site, at `usable` sites only."""

    def __init__(self, region: Region, operations: Operations, usable: Flags, seed: int) -> None:
        check_standards(operations.standards, region, operations)
        self.screen = Screen(region, operations, usable)
        site, most = region.sites.ids[self.screen.sites[0]], int(operations.off_duty.max()) + 1
        of_each_kind = [Unit(site, it.name) for it in operations.kinds] * most
        self.sample = Sample(region, operations, seed, Plan(units=of_each_kind))
        self._tried: dict[bytes, Candidate] = {}
        self._part: tuple[Plan, Unit] | None = None

    def after_compiling(self, run: Run) -> Run:
        """With its deadline put off by a first use's wait, or that would give a worse plan."""
        began = time.monotonic()
        self.sample.play_one_call()
        self.screen.additions(np.zeros(len(self.sample.region.sites), np.int64), 0.5)
        return replace(run, deadline=run.deadline + time.monotonic() - began)

    def of_group(self, plan: Plan, group: Unit) -> "PlanSearch":
        """A search whose counts are of one group of the plan's units. The others stay."""
        search = copy(self)
        search._tried, search._part = {}, (plan, group)
        own = Plan(units=(it for it in plan.units if it.group == group))
        played = search._played([own.counts(self.sample.region.sites)], BLOCKS)[0]
        assert played.plan is not None
        search.screen = self.screen.beside(played.plan, group, self.sample.busy_by_unit(played))
        return search

    def best_of(self, plans: Iterable[Ints]) -> Ints:
        """On the whole sample. The first wins a tie."""
        return self._ranked(plans, BLOCKS)[0]

    def meets_standards(self, counts: Ints) -> bool:
        return all(it >= 0 for it in self.sample.margins(self._played([counts], BLOCKS)[0].sums))

    def reshaped(self, starts: Sequence[Ints], rules: Sequence[SiteRules], run: Run) -> Ints:
        """The best of the starts and of the screen's plans for them, which move many at once."""
        run.progress(f"Placing {counted(int(starts[0].sum()), 'vehicle')}")
        even = self.screen.even_busy(int(starts[0].sum()))
        if self._part:
            even = float(self._busy(starts[0]).mean())
        best = self.best_of([*starts, *self._settled([(it, even) for it in starts], rules, run)])
        for _ in range(_ROUNDS):
            if run.over:
                break
            busy, before = self._busy(best), best
            tries = [(best, scale * busy) for scale in _BUSY_SCALES]
            if (best := self.best_of([best, *self._settled(tries, rules, run)])) is before:
                break
        return best

    def refined(
        self, best: Ints, rules: Sequence[SiteRules], run: Run, *, tries: int = MOST_TRIES
    ) -> Ints:
        """Single moves, the likeliest first, until so many have been tried or none is left."""
        failed: set[tuple[int, int]] = set()
        idle = 0
        is_stale = False  # whether the plan has changed since some of those failed
        for tried in range(0, tries, _BATCH):
            run.progress(f"Trying moves for {counted(int(best.sum()), 'vehicle')}: {tried} so far")
            if not (moves := self._likeliest(best, rules, failed)) and is_stale:
                failed, is_stale = set(), False
                moves = self._likeliest(best, rules, failed)
            if run.over or not moves or idle == _PATIENCE:
                break
            plans = [_moved(best, *it) for it in moves]
            for blocks, places in _HEATS[:-1]:
                plans = self._ranked(plans, blocks)[:places]
            leaders = self._ranked([best, *plans], BLOCKS)
            leaders = leaders[: next(k for k, it in enumerate(leaders) if it is best)]
            failed |= {
                it for it in moves if not any((_moved(best, *it) == p).all() for p in leaders)
            }
            idle = 0 if leaders else idle + 1
            if leaders:
                best, is_stale = self._together(best, leaders, rules), True
        return best

    def _together(self, before: Ints, leaders: list[Ints], rules: Sequence[SiteRules]) -> Ints:
        """The best move, with those of the others that still pay beside it."""
        best = leaders[0]
        for other in leaders[1:]:
            both = best + other - before
            if all(it.allows(both) for it in rules):
                best = self.best_of([best, both])
        return best

    def _likeliest(
        self, counts: Ints, rules: Sequence[SiteRules], failed: set[tuple[int, int]]
    ) -> list[tuple[int, int]]:
        sources, gains = self.screen.moves(counts, self._busy(counts), rules)
        moves: list[tuple[int, int]] = []
        for flat in np.argsort(-gains, axis=None, kind="stable"):
            row, column = divmod(int(flat), gains.shape[1])
            if len(moves) == _BATCH or gains[row, column] == -np.inf:
                break
            move = int(sources[row]), int(self.screen.sites[column])
            rivals = sum(source == move[0] for source, _ in moves)
            if move not in failed and rivals < max(_FROM_ONE_SITE, _BATCH // len(sources)):
                moves.append(move)
        return moves

    def _busy(self, counts: Ints) -> Floats:
        group = self._part[1] if self._part else None
        utilisation = self.sample.utilisation(self._played([counts], BLOCKS)[0], group)
        return self.screen.busy_nearby(counts, utilisation)

    def _settled(
        self, tries: Sequence[tuple[Ints, Floats | float]], rules: Sequence[SiteRules], run: Run
    ) -> list[Ints]:
        return in_threads(lambda it: self.screen.settled(it[0], it[1], rules, run), tries)

    def _ranked(self, plans: Iterable[Ints], blocks: int) -> list[Ints]:
        by_key: dict[bytes, Ints] = {}
        for plan in plans:
            by_key.setdefault(_key(plan), plan)
        distinct = list(by_key.values())
        merits = [self.sample.merit(it.sums[:blocks]) for it in self._played(distinct, blocks)]
        merits[0] += _LEAST_GAIN
        return [distinct[k] for k in np.argsort(-np.array(merits), kind="stable")]

    def _played(self, plans: Sequence[Ints], blocks: int) -> list[Candidate]:
        for counts in plans:
            if _key(counts) not in self._tried:
                self._tried[_key(counts)] = Candidate(counts, self._whole_plan(counts))
        candidates = [self._tried[_key(it)] for it in plans]
        return in_threads(lambda it: self.sample.extend(it, blocks), candidates)

    def _whole_plan(self, counts: Ints) -> Plan | None:
        if not self._part:
            return None
        (plan, group), ids = self._part, self.sample.region.sites.ids
        own = [replace(group, site=ids[j]) for j in np.repeat(np.arange(len(counts)), counts)]
        return Plan(units=own + [it for it in plan.units if it.group != group], posts=plan.posts)


def _key(counts: Ints) -> bytes:
    return np.repeat(np.arange(len(counts)), counts).tobytes()


def _moved(counts: Ints, source: int, target: int) -> Ints:
    sites = np.arange(len(counts))
    return np.asarray(counts - (sites == source) + (sites == target))


def in_threads(work: Callable[[Any], T], items: Sequence[Any]) -> list[T]:
    """The kernels run without the interpreter's lock."""
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        return list(pool.map(work, items))

"""Moving one vehicle at a time, for as long as the queueing model says that it pays."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emscore.arrays import Ints
from emscore.busy.queueing.region_model import PatchyRoutesError, QueueModel
from emscore.operations import Operations
from emscore.region import Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard, Verdict, check_standards
from emscore.study.recommend.screening import Screen
from emscore.text import counted

_BATCH = 8  # the best of so many moves is taken
_EXACT_FLEET = 6  # by fleet and not by plan, so that plans are compared by one method
_LEAST_GAIN = 1e-5
MOST_TRIES = 400


@dataclass(frozen=True, eq=False)
class Candidate:
    counts: Ints
    verdicts: tuple[Verdict, ...]
    merit: float


def margin(standard: Standard, value: float) -> float:
    """By how much it is met, as a share of the calls or of the mean allowed."""
    return 1 - value / standard.minutes if standard.share is None else value - standard.share


def all_met(verdicts: Sequence[Verdict]) -> bool:
    return all(it.outcome in ("pass", "no calls") for it in verdicts)


class MoveSearch:
    def __init__(
        self, region: Region, operations: Operations, standards: Sequence[Standard]
    ) -> None:
        check_standards(standards, region, operations)
        self.model, self.standards = QueueModel(region, operations), standards
        self.screen = Screen(self.model, standards)
        self._mean = Standard(name="Mean", minutes=1, share=None)

    def trial(self, counts: Ints) -> Candidate:
        """Shortfalls weigh ten times as much as room to spare; the mean time settles ties."""
        model = self.model
        parts = model.solve(counts, exact=bool(counts.sum() <= _EXACT_FLEET))
        verdicts = tuple(model.verdict(parts, it) for it in self.standards)
        merit = 10.0 * sum(model.weights[it.zones].sum() for it in parts)
        if overloads := [it.steady.backlog_load for it in parts if it.steady.overloaded]:
            return Candidate(counts, verdicts, merit - 1e9 - sum(overloads))
        for verdict in verdicts:
            if verdict.value is not None:
                spare = margin(verdict.standard, verdict.value)
                merit += min(spare, spare / 10)
        mean_minutes = model.verdict(parts, self._mean).value or 0.0
        return Candidate(counts, verdicts, merit - 1e-4 * mean_minutes)

    def improved(
        self, best: Candidate, rules: Sequence[SiteRules], run: Run, *, tries: int = MOST_TRIES
    ) -> Candidate:
        """It ends when none of the likeliest `tries` moves pays, or when the run is over."""
        steps = 0
        while not run.over:
            fleet = counted(int(best.counts.sum()), "vehicle")
            run.progress(f"Trying moves for {fleet}: {steps} taken")
            better = self._better(best, rules, run, tries)
            if better is best:
                break
            best, steps = better, steps + 1
        return best

    def _better(
        self, start: Candidate, rules: Sequence[SiteRules], run: Run, tries: int
    ) -> Candidate:
        counts, best = start.counts, start
        sources, sites = np.flatnonzero(counts), np.arange(len(counts))
        allowed = np.logical_and.reduce(
            [it.allows_moves(counts, sources[:, None], sites) for it in rules]
        )
        gains = np.where(allowed, self.screen.move_gains(counts), -np.inf)
        likeliest = np.argsort(-gains, axis=None, kind="stable")[: min(tries, allowed.sum())]
        for tried, move in enumerate(likeliest):
            if run.over or (tried % _BATCH == 0 and best is not start):
                break
            source, target = divmod(move, len(sites))
            moved = counts - (sites == sources[source]) + (sites == target)
            try:
                trial = self.trial(moved)
            except PatchyRoutesError:  # the model cannot vouch for that plan
                continue
            if trial.merit > max(best.merit, start.merit + _LEAST_GAIN):
                best = trial
        return best

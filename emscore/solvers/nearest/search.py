"""Searches over the neighbour lists. Effort is counted in steps, so that a seed repeats a run."""

import math
import time

import numpy as np

from emscore.arrays import Ints
from emscore.run import Run
from emscore.solvers.nearest import swap_kernels
from emscore.solvers.nearest.lists import Lists, by_site
from emscore.solvers.nearest.swap_kernels import WORK, Limits, Prices
from emscore.solvers.rules import SiteRules, kernel_limits

STEPS_PER_CALL = 10_000_000  # some hundredths of a second
# In units of the cost of losing a typical vehicle.
_HOTTEST, _COLDEST = 0.04, 0.005
_STAGES = 60


class SwapSearch:
    def __init__(self, lists: Lists, rules: SiteRules) -> None:
        self.lists, self.rules = lists, rules
        self._problem = (lists, by_site(lists, len(rules.upper)), Limits(*kernel_limits(rules)))

    def cost(self, counts: Ints) -> float:
        return float(self.lists.paid(counts > 0).sum())

    def descend(self, counts: Ints, run: Run) -> Ints:
        """A plan that no single move improves. Even with no time left, it makes a start."""
        prices = self._priced(counts)
        while True:
            noise = 1e-13 * self.lists.fallback.sum()
            until = prices.tally[WORK] + 5 * STEPS_PER_CALL
            if swap_kernels.descend(*self._problem, prices, noise, until) or run.over:
                return prices.counts

    def anneal(self, counts: Ints, steps: int, seed: list[int], run: Run) -> Ints:
        """Heat the plan and let it cool: in fewer steps, if time would otherwise run out first."""
        rng, prices = np.random.default_rng(seed), self._priced(counts)
        best, least = counts.astype(np.int64), float(prices.first_cost.sum())
        # A zone that only one vehicle has a route to must not pass for a typical loss.
        losses = np.minimum(prices.loss[:-1], 10 * least) if least else np.zeros(1)
        typical = float(np.median(losses)) or least / len(prices.stands)
        began, seconds = time.monotonic(), 0.95 * run.seconds_left
        while least > 0 and not run.over:
            done = max(prices.tally[WORK] / steps, (time.monotonic() - began) / seconds)
            if done >= 1:
                break
            stage = math.floor(done * _STAGES) / _STAGES
            temperature = typical * _HOTTEST * (_COLDEST / _HOTTEST) ** stage
            until = prices.tally[WORK] + min(steps // _STAGES + 1, STEPS_PER_CALL)
            least = swap_kernels.anneal(
                *self._problem, prices, temperature, int(rng.integers(2**31)), best, least, until
            )
        return min(self.descend(best, run), self.descend(prices.counts, run), key=self.cost)

    def seek_cover(self, counts: Ints, steps: int, run: Run) -> Ints:
        """A plan that covers every zone, or else the last tried. Raises the lists' penalties."""
        rng, prices = np.random.default_rng(run.seed), self._priced(counts)
        while prices.tally[WORK] < steps and not run.over:
            until = min(steps, int(prices.tally[WORK]) + STEPS_PER_CALL)
            if swap_kernels.seek_cover(*self._problem, prices, int(rng.integers(2**31)), until):
                break
        return prices.counts

    def _priced(self, counts: Ints) -> Prices:
        zones, sites = len(self.lists.fallback), len(counts)
        stands = np.repeat(np.arange(sites, dtype=np.int64), counts)
        vehicle_at = np.zeros(sites, dtype=np.int64)
        vehicle_at[stands] = np.arange(len(stands))
        prices = Prices(
            counts=counts.astype(np.int64),
            stands=stands,
            vehicle_at=vehicle_at,
            first=np.zeros(zones, dtype=np.int64),
            second=np.zeros(zones, dtype=np.int64),
            first_cost=np.zeros(zones),
            second_cost=np.zeros(zones),
            gain=np.zeros(sites),
            loss=np.zeros(len(stands) + 1),
            extra=np.zeros((len(stands) + 1, sites)),
            touched=np.arange(zones, dtype=np.int64),
            tally=np.array([self.rules.moves(counts), np.count_nonzero(counts), 0], dtype=np.int64),
        )
        swap_kernels.locate(self.lists, prices, zones)
        swap_kernels.account(self.lists, prices, zones, 1.0)
        prices.tally[WORK] = 0
        return prices

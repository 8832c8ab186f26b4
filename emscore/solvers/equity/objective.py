"""One objective for envy, the Gini coefficient and its numerator."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emscore.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False, kw_only=True)
class Inequality:
    """The sum over ranks l and zones i, k of weights[l] × shares[i] × max(0, d[l, i] - d[l, k]).

    d[l, i] is the time from zone i's l-th nearest vehicle. A zone that has no route from it takes
    no part at that rank. With shares of 1, a single rank and `relative`, it is Gini's measure.
    """

    minutes: Floats
    shares: Floats
    weights: Floats
    needs_routes: Flags  # the zones that a plan must reach at every rank
    relative: bool = False  # divided by the number of zones and by the sum of their times

    @cached_property
    def longest(self) -> float:
        return float(self.minutes.max(where=np.isfinite(self.minutes), initial=0.0))

    @cached_property
    def penalty(self) -> float:
        """More than any plan costs. A plan that lacks routes costs this much for each."""
        return 1 + self.longest * len(self.shares) * float(self.shares.sum() * self.weights.sum())

    def cost(self, counts: Ints) -> float:
        depth = len(self.weights)
        times = self._by_site[_stands(np.minimum(counts, depth))]
        ranked = np.sort(times, axis=0)[:depth] if depth > 1 else times.min(axis=0, keepdims=True)
        order = np.argsort(ranked, axis=1)
        rising, shares = np.sort(ranked, axis=1), self.shares[order]
        if np.isinf(rising[-1, -1]):
            if missing := np.count_nonzero(np.isinf(ranked) & self.needs_routes):
                return self.penalty * int(missing)
            shares, rising = shares * np.isfinite(rising), np.nan_to_num(rising, posinf=0.0)
        # The step up to each next time is envied by all above it, for each zone below it.
        above = shares[:, :0:-1].cumsum(axis=1)[:, ::-1]
        steps = (rising[:, 1:] - rising[:, :-1]) * np.arange(1, len(self.shares))
        envy = float(self.weights @ (steps * above).sum(axis=1))
        return envy / float(shares.sum() * rising.sum()) if self.relative and envy else envy

    def move_floors(self, counts: Ints, source: int, targets: Ints) -> Floats:
        from emscore.solvers.equity import floors  # Numba is slow to load

        others = counts.copy()
        others[source] -= 1
        return floors.move_floors(self._arrays, np.append(_stands(others), source), targets)

    def plan_floors(self, stands: Ints) -> Floats:
        from emscore.solvers.equity import floors

        return floors.plan_floors(self._arrays, stands)

    def in_runs(self) -> "Inequality":
        """The same objective with neighbouring zones in a row, which the kernels run faster."""
        landmarks = self.minutes[:, :: max(self.minutes.shape[1] // 40, 1)]
        order = np.lexsort((self.minutes.argmin(axis=1), landmarks.argmin(axis=1)))
        return self._of(order, self.shares[order])

    def coarser(self, zones: int) -> "Inequality":
        """A likeness in which one zone stands for each stretch of the zones."""
        firsts = np.unique(np.linspace(0, len(self.shares), zones, endpoint=False).astype(np.int64))
        return self._of(firsts, np.add.reduceat(self.shares, firsts))

    def _of(self, zones: Ints, shares: Floats) -> "Inequality":
        return replace(
            self, minutes=self.minutes[zones], shares=shares, needs_routes=self.needs_routes[zones]
        )

    @cached_property
    def _by_site(self) -> Floats:
        return np.array(self.minutes.T, dtype=float, order="C")

    @cached_property
    def _arrays(self) -> tuple[Floats, Floats, Flags, Floats, bool, float, int]:
        bins = min(max(len(self.shares) // 4, 80), 256)
        zones = (self._by_site, self.shares, self.needs_routes)
        return (*zones, self.weights, self.relative, self.penalty, bins)


def _stands(counts: Ints) -> Ints:
    return np.repeat(np.arange(len(counts)), counts)

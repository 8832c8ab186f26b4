"""Branch and bound on the Lagrangian bound, which also fixes most sites without branching."""

import math
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.run import Run
from emscore.solvers.nearest.bound_kernels import (
    BOUND,
    FREE,
    OPEN,
    PACE,
    SHUT,
    WORK,
    Ascent,
    Choice,
    climb,
    narrowed,
)
from emscore.solvers.nearest.group_bound import group_bound
from emscore.solvers.nearest.lists import Lists
from emscore.solvers.rules import SiteRules

_NODE_STEPS, _NODE_PATIENCE, _NODE_PACE = 25, 5, 0.4
_PYTHON_WORK_PER_NODE = 100_000
_MOST_GROUPED_ENTRIES = 3_000_000  # past this, forming the groups takes seconds


@dataclass(frozen=True, eq=False)
class Node:
    """Some plans: those that agree with `status`. None of them costs less than `bound`."""

    lists: Lists
    status: Ints
    prices: Floats
    bound: float


class NodeBound:
    """The bound of one node, as it is being raised."""

    def __init__(self, node: Node, rules: SiteRules, scale: Floats, *, pace: float) -> None:
        self.node, self._scale = node, scale
        self.lists = narrowed(node.lists, node.status, node.lists.fallback)
        is_open, is_new = node.status == OPEN, rules.today == 0
        most_new = rules.most_stations
        if rules.max_moves is not None and rules.vehicles is not None:
            # Each new site takes a vehicle that was moved or added.
            most_new = rules.max_moves + rules.vehicles - int(rules.today.sum())
        self._choice = Choice(
            np.flatnonzero(node.status == FREE),
            rules.most_stations - int(is_open.sum()),
            is_new,
            most_new - int((is_open & is_new).sum()),
        )
        sites, zones = len(is_open), len(node.prices)
        impossible = min(self._choice.most, self._choice.most_new) < 0
        self._ascent = Ascent(
            *(node.prices.copy(), np.zeros(zones), node.prices.copy()),
            *(np.zeros(sites), np.zeros(sites, dtype=bool), np.zeros(sites)),
            np.array([math.inf if impossible else -math.inf, pace, 0, 0]),
        )

    def climb(self, target: float, enough: float, *, steps: int, patience: int) -> None:
        climb(self.lists, self._choice, self._scale, self._ascent, target, enough, patience, steps)

    @property
    def bound(self) -> float:
        return max(self.node.bound, float(self._ascent.tally[BOUND]))

    @property
    def pace(self) -> float:
        return float(self._ascent.tally[PACE])

    @property
    def work(self) -> int:
        return int(self._ascent.tally[WORK])

    @property
    def is_open(self) -> Flags:
        return np.asarray(self._ascent.best_chosen | (self.node.status == OPEN))

    @property
    def how_often(self) -> Floats:
        return self._ascent.how_often

    def by_groups(self, enough: float, run: Run) -> float:
        """A tighter bound where the problem is one of covering."""
        if self.lists.cost.any() or not 0 < len(self.lists.site) <= _MOST_GROUPED_ENTRIES:
            return self.bound
        prices, stations = self._ascent.best_prices, self._choice.most
        return group_bound(self.lists, stations, prices, self.how_often, enough, run)

    def fixed(self, enough: float) -> Node:
        """The node with every choice made that a plan costing less than `enough` must make."""
        ascent, status = self._ascent, self.node.status.copy()
        gains, chosen, room = ascent.best_gains, ascent.best_chosen, enough - ascent.tally[BOUND]
        passed_over = (status == FREE) & ~chosen
        full = chosen.sum() == self._choice.most
        displaced = gains.min(where=chosen, initial=np.inf) if full else 0.0
        status[passed_over & (displaced - gains >= room)] = SHUT
        status[chosen & (gains - gains.max(where=passed_over, initial=0.0) >= room)] = OPEN
        return Node(self.lists, status, ascent.best_prices, self.bound)

    def capped(self, enough: float) -> Lists:
        """Lists without the pairs that no plan costing less than `enough` can use."""
        node, room = self.fixed(enough), enough - self._ascent.tally[BOUND]
        return narrowed(node.lists, node.status, node.prices + 1.001 * room)


class BranchingTree:
    """Depth first, and in spells, so that a search can look for better plans in between."""

    def __init__(self, root: Node, rules: SiteRules, scale: Floats) -> None:
        self._waiting, self._rules, self._scale = [root], rules, scale
        self._unsettled = math.inf  # the least bound of a leaf that gave no plan within the rules

    @property
    def finished(self) -> bool:
        return not self._waiting

    def bound(self, enough: float) -> float:
        return min([enough, self._unsettled, *(node.bound for node in self._waiting)])

    def grow(self, cost: float, slack: float, steps: int, run: Run) -> Ints | None:
        """A plan that costs less than `cost`, if one turns up. Gains under `slack` do not count."""
        best = None
        while self._waiting and steps > 0 and not run.over:
            if (node := self._waiting.pop()).bound >= cost - slack:
                continue
            relaxed = NodeBound(node, self._rules, self._scale, pace=_NODE_PACE)
            target = cost + 0.5 * (cost - node.bound)
            relaxed.climb(target, cost - slack, steps=_NODE_STEPS, patience=_NODE_PATIENCE)
            steps -= relaxed.work + len(node.lists.site) + _PYTHON_WORK_PER_NODE
            if relaxed.bound >= cost - slack:
                continue
            its_cost = relaxed.lists.paid(relaxed.is_open).sum()
            if its_cost < cost and (counts := staffed(relaxed.is_open, self._rules)) is not None:
                best, cost = counts, float(its_cost)
            self._branch(relaxed, cost - slack, float(its_cost))
        return best

    def _branch(self, relaxed: NodeBound, enough: float, its_cost: float) -> None:
        if relaxed.bound >= enough:
            return
        node = relaxed.fixed(enough)
        if len(free := np.flatnonzero(node.status == FREE)):
            site = free[np.abs(relaxed.how_often[free] - 0.5).argmin()]
            for choice in (SHUT, OPEN):
                status = node.status.copy()
                status[site] = choice
                self._waiting.append(replace(node, status=status))
        elif its_cost < enough:
            self._unsettled = min(self._unsettled, its_cost)


def staffed(is_open: Flags, rules: SiteRules) -> Ints | None:
    """A plan with a vehicle at each of these sites, if filling it up keeps the rules."""
    counts = is_open.astype(np.int64)
    if rules.vehicles != counts.sum():
        counts = rules.filled(counts, np.argsort(~is_open, kind="stable"))
    return counts if rules.allows(counts) else None

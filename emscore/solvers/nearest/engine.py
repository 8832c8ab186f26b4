"""From a first plan to a proof: swaps, the bound, annealing beside branching, and then HiGHS."""

import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from threading import Event

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.run import Run
from emscore.solvers.found import Found
from emscore.solvers.integer import solve_program
from emscore.solvers.nearest.bound_kernels import FREE, OPEN, SHUT
from emscore.solvers.nearest.effort import Effort
from emscore.solvers.nearest.lists import Lists
from emscore.solvers.nearest.program import add_nearest_costs
from emscore.solvers.nearest.proof import BranchingTree, Node, NodeBound, staffed
from emscore.solvers.nearest.search import STEPS_PER_CALL, SwapSearch
from emscore.solvers.program import Program
from emscore.solvers.rules import SiteRules

_FIRST_SPELL_STEPS = 10_000_000
_SPELLS = {"brief": 4, "auto": 6, "exact": 0}
_SPELLS_BEFORE_CUTS, _CUT_ENTRIES, _CUT_SECONDS = 3, 6_000, 0.25
_FEW_STATIONS = 15  # up to here, branching on the Lagrangian bound beats HiGHS
_BRIEF_ENTRIES = 3_000
_HOPELESS_ENTRIES = 150_000  # HiGHS would not finish even the first linear program
_WIDE_GAP = 0.002  # below this, a core is better spent on the plan than on the bound


class Engine:
    """`scale` is the size of each zone's costs, such as its demand.

    `zero` is the cost at which the model's own objective is 0: the proof is relative to that.
    """

    def __init__(
        self,
        lists: Lists,
        scale: Floats,
        rules: SiteRules,
        start: Ints,
        run: Run,
        *,
        zero: float = 0.0,
    ) -> None:
        self._zero = zero
        self._lists, self._scale, self._rules, self._run = lists, scale / scale.mean(), rules, run
        self._search = SwapSearch(lists, rules)
        self._whole = not ((lists.cost % 1).any() or (lists.fallback % 1).any())
        run.progress("Searching for a good plan")
        self.counts = self._search.descend(start, run)
        self.cost = self._search.cost(self.counts)
        self.bound = self._search.cost(rules.upper)

    @property
    def found(self) -> Found:
        bound = math.ceil(self.bound - 1e-6 - 1e-12 * self.cost) if self._whole else self.bound
        return Found(self.counts, self.cost, min(bound, self.cost))

    @property
    def _slack(self) -> float:
        """A plan must gain this much to count as better."""
        return max(4e-7 * abs(self.cost - self._zero), 0.99 if self._whole else 0.0)

    @property
    def _done(self) -> bool:
        return self.bound >= self.cost - self._slack or self._run.over

    def solve(self, effort: Effort) -> Found:
        if effort == "swap" or self._done:
            return self.found
        root = self._relax()
        tree = BranchingTree(root.fixed(self.cost - self._slack), self._rules, self._scale)
        few = self._rules.most_stations <= _FEW_STATIONS and self._rules.max_moves is None
        with ThreadPoolExecutor(1) as second_core:
            spell = 0
            while not self._done and not tree.finished:
                if spell >= _SPELLS[effort] + (4 if few and effort == "auto" else 0):
                    break
                steps = _FIRST_SPELL_STEPS * 2**spell
                annealed = second_core.submit(
                    self._search.anneal, self.counts, steps, [self._run.seed, spell], self._run
                )
                self._offer(tree.grow(self.cost, self._slack, steps, self._run))
                self._raise_bound(tree.bound(self.cost - self._slack))
                self._offer(annealed.result())
                spell += 1
                if spell == _SPELLS_BEFORE_CUTS and effort == "auto" and not self._done:
                    self._try_cuts(root)
            if not self._done:
                self._finish(root, effort, second_core)
        return self.found

    def _relax(self) -> NodeBound:
        """Raise the bound, and search on from the plans that it suggests."""
        rules = self._rules
        status = np.where(rules.lower > 0, OPEN, np.where(rules.upper > 0, FREE, SHUT))
        node = Node(self._lists, status, self._lists.paid(self.counts > 0), self.bound)
        root, run = NodeBound(node, rules, self._scale, pace=0.5), self._run.share(0.6)
        # With many stations the bound will not be raised by branching, so it is worth more steps.
        searched_at, patience = math.inf, 20 + min(rules.most_stations, 300) // 6
        for _ in range(400):
            root.climb(self.cost, self.cost - self._slack, steps=15, patience=patience)
            self._raise_bound(root.bound)
            if root.pace < searched_at and not self._done:
                searched_at = root.pace
                if (suggested := staffed(root.is_open, rules)) is not None:
                    self._offer(self._search.descend(suggested, run))
            if self._done or run.over or root.pace < 2e-3:
                break
        return root

    def _try_cuts(self, root: NodeBound) -> None:
        """On a small problem, HiGHS's cuts often close at once what branching would not.

        Only its bound is taken, so that the plan does not depend on the clock.
        """
        lists = root.capped(self.cost - self._slack)
        if len(lists.site) <= _CUT_ENTRIES:
            self._raise_bound(self._by_highs(root, lists, self._run.within(_CUT_SECONDS))[1])

    def _finish(self, root: NodeBound, effort: Effort, second_core: ThreadPoolExecutor) -> None:
        """HiGHS takes what is left, with the search going on beside it in case it falls short."""
        lists = root.capped(self.cost - self._slack)
        if effort == "brief" and len(lists.site) > _BRIEF_ENTRIES:
            return
        if effort == "exact" or effort == "brief":
            self._prove(root, lists)
            return
        proving = len(lists.site) <= _HOPELESS_ENTRIES
        aside = replace(self._run, stop=Event())
        annealed = second_core.submit(self._keep_annealing, 1, aside)
        try:
            if proving:
                self._prove(root, lists)
            elif self.cost - self.bound > _WIDE_GAP * abs(self.cost - self._zero):
                self._raise_bound(root.by_groups(self.cost - self._slack, self._run.share(0.95)))
            if not self._done:
                self._offer(self._keep_annealing(2, self._run))
        finally:
            aside.stop.set()
        if self.bound < self.cost - self._slack:
            self._offer(annealed.result())

    def _prove(self, root: NodeBound, lists: Lists) -> None:
        counts, bound = self._by_highs(root, lists, self._run)
        self._offer(counts)
        self._raise_bound(bound)

    def _by_highs(self, root: NodeBound, lists: Lists, run: Run) -> tuple[Ints | None, float]:
        enough = self.cost - self._slack
        status, rules = root.fixed(enough).status, self._rules
        lower, upper = np.maximum(rules.lower, status == OPEN), rules.upper * (status != SHUT)
        narrow, program = replace(rules, lower=lower, upper=upper), Program(offset=-self._zero)
        fleet = narrow.add_to(program)
        add_nearest_costs(program, lists, fleet.is_open)
        start = fleet.start(self.counts) if narrow.allows(self.counts) else None
        outcome = solve_program(program, run, start=start)
        counts = outcome.whole(fleet.vehicles)
        bound = enough if outcome.infeasible else min(enough, outcome.bound + self._zero)
        return counts if counts is not None and rules.allows(counts) else None, bound

    def _keep_annealing(self, stream: int, run: Run) -> Ints:
        """Longer and longer, until the time is up or three rounds have brought nothing."""
        best, steps, fruitless = self.counts, 100 * STEPS_PER_CALL, 0
        while not run.over and fruitless < 3:
            counts = self._search.anneal(best, steps, [run.seed, stream, steps], run)
            fruitless = 0 if self._search.cost(counts) < self._search.cost(best) else fruitless + 1
            best, steps = counts, 2 * steps
        return best

    def _offer(self, counts: Ints | None) -> None:
        if counts is not None and (cost := self._search.cost(counts)) < self.cost * (1 - 1e-12):
            self.counts, self.cost = counts, cost

    def _raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        self._run.progress("Improving the plan, and narrowing how far from the best it can be")

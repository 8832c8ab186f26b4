"""Site rules with a budget for opening and closing, and the rules for one part of a region."""

import math
from dataclasses import dataclass

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.run import Run
from emscore.solvers.integer import solve_program
from emscore.solvers.program import Program
from emscore.solvers.rules import FleetVariables, SiteRules

NOISE = 1 + 1e-9  # a sum of floats may pass a limit by this factor and still be within it


@dataclass(frozen=True, eq=False, kw_only=True)
class BudgetedRules(SiteRules):
    """Costs are for each vehicle that a site gains or loses against today."""

    open_cost: Floats
    close_cost: Floats
    budget: float = math.inf

    def spending(self, counts: Ints) -> float:
        gained = counts - self.today
        return float(np.where(gained > 0, self.open_cost, -self.close_cost) @ gained)

    def slack(self, counts: Ints) -> Floats:
        """The moves, stations and money that are left; infinite where there is no limit."""
        limits = (self.max_moves, self.max_stations, self.budget * NOISE)
        used = np.array([self.moves(counts), np.count_nonzero(counts), self.spending(counts)])
        return np.asarray(np.subtract([math.inf if it is None else it for it in limits], used))

    def allows(self, counts: Ints) -> bool:
        return super().allows(counts) and self.spending(counts) <= self.budget * NOISE

    def allows_moves(self, counts: Ints, sources: Ints, targets: Ints | int) -> Flags:
        leaving = np.where(counts > self.today, -self.open_cost, self.close_cost)
        arriving = np.where(counts < self.today, -self.close_cost, self.open_cost)
        affordable = leaving[sources] + arriving[targets] <= self.slack(counts)[2]
        return np.asarray(super().allows_moves(counts, sources, targets) & affordable)

    def add_to(self, program: Program, *, needs_open: bool = False) -> FleetVariables:
        fleet = super().add_to(program, needs_open=needs_open)
        if math.isfinite(self.budget):
            gained, lost = _add_changes(program, fleet, self.today, 0.0, 0.0)
            program.require((self.open_cost, gained), (self.close_cost, lost), at_most=self.budget)
        return fleet

    def part(self, sites: Ints, counts: Ints) -> "BudgetedRules":
        """The rules for these sites while all others keep their `counts`."""
        rest = counts.copy()
        rest[sites] = self.today[sites]  # so that the part itself moves and spends nothing
        elsewhere = int(np.count_nonzero(counts) - np.count_nonzero(counts[sites]))
        return BudgetedRules(
            lower=self.lower[sites],
            upper=self.upper[sites],
            today=self.today[sites],
            vehicles=int(counts[sites].sum()),
            max_moves=None if self.max_moves is None else self.max_moves - self.moves(rest),
            max_stations=None if self.max_stations is None else self.max_stations - elsewhere,
            open_cost=self.open_cost[sites],
            close_cost=self.close_cost[sites],
            budget=max(self.budget - self.spending(rest), 0.0),
        )

    def closest_plan(self, wanted: Ints, over: Floats, under: Floats) -> Ints | None:
        """The plan within the rules that pays least for each vehicle over and under `wanted`."""
        program = Program()
        fleet = self.add_to(program)
        _add_changes(program, fleet, wanted, over, under)
        return solve_program(program, Run()).whole(fleet.vehicles)


def _add_changes(
    program: Program, fleet: FleetVariables, base: Ints, over: Floats | float, under: Floats | float
) -> tuple[Ints, Ints]:
    gained = program.add_variables(len(base), cost=over)
    lost = program.add_variables(len(base), cost=under)
    program.require((1, fleet.vehicles), (-1, gained), (1, lost), at_least=base, at_most=base)
    return gained, lost

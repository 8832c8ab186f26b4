"""The one place that talks to PuLP, versions 3.3 and 4 alike, and through it to HiGHS."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

# isort: off
import pulp  # before highspy: PuLP 4 must be the one to load HiGHS's shared library
import highspy

# isort: on
from emscore.arrays import Floats
from emscore.run import Run
from emscore.solvers.program import Program, ProgramSolution, Start

Report = Callable[[ProgramSolution], None]

# Tighter than the 1e-6 that "optimal" promises, to leave room for rounding.
RELATIVE_GAP = 2e-7
SMALL_ENTRIES = 20_000
_STATUS = highspy.HighsModelStatus


def solve_here(program: Program, start: Start | None, run: Run, report: Report) -> ProgramSolution:
    """Solve in this process, reporting each better solution or bound on the way."""
    solver = _Highs(program, start, run, report)
    problem = _as_pulp(program, solver.scale)
    if problem is None:
        return ProgramSolution(finished=True)
    problem.solve(solver)
    return solver.outcome


def _cost_scale(cost: Floats) -> float:
    """A power of two that keeps the costs clear of HiGHS's absolute tolerances."""
    largest = np.abs(cost).max(initial=0.0)
    if largest == 0 or 1 <= largest <= 2**24:
        return 1.0
    return float(2.0 ** (12 - math.floor(math.log2(largest))))


def _as_pulp(program: Program, scale: float) -> Any:
    """The program in PuLP's terms, or None if a row without variables cannot hold."""
    problem = pulp.LpProblem("emscore", pulp.LpMinimize)
    variables = [
        problem.add_variable(
            f"v{number:09d}",  # PuLP 3 orders columns by name, PuLP 4 by age
            lower if lower > -math.inf else None,
            upper if upper < math.inf else None,
            pulp.LpInteger if integer else pulp.LpContinuous,
        )
        for number, (lower, upper, integer) in enumerate(
            zip(program.lower.tolist(), program.upper.tolist(), program.integer, strict=True)
        )
    ]
    expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    # Zero costs are listed too, or PuLP 3 would leave out a variable that is in no row.
    costs = (program.cost * scale).tolist()
    problem.setObjective(expression(list(zip(variables, costs, strict=True))))
    matrix, limits = program.rows()
    terms = list(zip([variables[j] for j in matrix.indices], matrix.data.tolist(), strict=True))
    for row, (at_least, at_most) in enumerate(limits.tolist()):
        row_terms = terms[matrix.indptr[row] : matrix.indptr[row + 1]]
        if not row_terms:
            if not at_least <= 0 <= at_most:
                return None
        elif at_least == at_most:
            problem += expression(row_terms) == at_most
        else:
            if at_least > -math.inf:
                problem += expression(row_terms) >= at_least
            if at_most < math.inf:
                problem += expression(row_terms) <= at_most
    return problem


class _Highs(pulp.HiGHS):  # type: ignore[misc]
    """Status and bound are read from HiGHS itself: PuLP 3 calls a timed-out run optimal."""

    def __init__(self, program: Program, start: Start | None, run: Run, report: Report) -> None:
        super().__init__(msg=False, gapRel=RELATIVE_GAP, gapAbs=0.0, random_seed=run.seed % 2**31)
        self._program, self._start, self._run, self._report = program, start, run, report
        self.scale, self.outcome = _cost_scale(program.cost), ProgramSolution()

    def callSolver(self, lp: Any, **_: Any) -> None:  # noqa: N802 (PuLP's name)
        highs = lp.solverModel
        highs.changeObjectiveOffset(self._program.offset * self.scale)
        if self._program.entry_count < SMALL_ENTRIES:
            # It takes a fixed effort, which is more than a small program needs in all.
            highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        highs.setOptionValue("mip_abs_gap", self._program.close_enough * self.scale)
        highs.setOptionValue("time_limit", self._run.seconds_left)
        if self._start is not None:
            variables, values = self._start
            assert self._program.integer[variables].sum() == self._program.integer.sum()
            highs.setSolution(len(variables), variables.astype(np.int32), values.astype(float))
        highs.cbMipImprovingSolution.subscribe(self._on_solution)
        highs.cbMipInterrupt.subscribe(self._on_pause)
        highs.run()
        self.outcome = self._read(highs)

    def _on_solution(self, event: Any) -> None:
        values = np.array(event.data_out.mip_solution)
        cost = event.data_out.objective_function_value / self.scale
        self.outcome = replace(self.outcome, values=values, cost=cost)
        self._report(self.outcome)

    def _on_pause(self, event: Any) -> None:
        bound = event.data_out.mip_dual_bound / self.scale
        if self.outcome.bound < bound < math.inf:
            self.outcome = replace(self.outcome, bound=bound)
            self._report(self.outcome)
        if self._run.over or event.data_out.mip_node_count > self._program.most_nodes:
            event.interrupt()

    def _read(self, highs: Any) -> ProgramSolution:
        status, info = highs.getModelStatus(), highs.getInfo()
        if status in (_STATUS.kInfeasible, _STATUS.kUnboundedOrInfeasible):
            return ProgramSolution(finished=True)
        if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
            return self.outcome
        cost = info.objective_function_value / self.scale
        finished = status == _STATUS.kOptimal
        if self._program.integer.any():
            bound = info.mip_dual_bound / self.scale
        else:
            bound = cost if finished else -math.inf
        return ProgramSolution(
            np.array(highs.getSolution().col_value), cost, min(bound, cost), finished
        )

"""Solve an integer program, and come back on time.

HiGHS looks at the clock and the stop switch only between steps, and on a large program one step
can take a minute. So a large program runs in a process of its own, which can be ended at once.
"""

import math
from contextlib import closing, suppress

from emscore.processes import ChildProcess, NoAnswerError
from emscore.run import Run
from emscore.solvers.program import Program, ProgramSolution, Start
from emscore.solvers.pulp_highs import Report, solve_here

OWN_PROCESS_FROM_ENTRIES = 30_000
# Past this, merely writing the program down in PuLP takes gigabytes and minutes.
MOST_ENTRIES = 5_000_000


def solve_program(program: Program, run: Run, *, start: Start | None = None) -> ProgramSolution:
    latest = ProgramSolution()

    def report(outcome: ProgramSolution) -> None:
        nonlocal latest
        latest = outcome
        if outcome.cost and math.isfinite(gap := outcome.cost - outcome.bound):
            run.progress(f"Proving the plan: within {gap / abs(outcome.cost):.2%} of the best")

    if run.over or program.entry_count > MOST_ENTRIES:
        return latest
    if program.entry_count < OWN_PROCESS_FROM_ENTRIES:
        return solve_here(program, start, run, report)
    with closing(ChildProcess(_solve_apart)) as process, suppress(NoAnswerError):
        report(process.call(program, start, run.seconds_left, run.seed, run=run, report=report))
    return latest


def _solve_apart(
    program: Program, start: Start | None, seconds: float, seed: int, report: Report
) -> ProgramSolution:
    return solve_here(program, start, Run(seed=seed).within(seconds), report)

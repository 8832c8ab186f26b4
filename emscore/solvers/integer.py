"""Solve an integer program, and come back on time.

HiGHS looks at the clock and the stop switch only between steps, and on a large program one step
can take a minute. So a large program runs in a process of its own, which can be ended at once.
"""

import math
from contextlib import suppress

from emscore.processes import NoAnswerError, call_apart
from emscore.run import Run
from emscore.solvers.program import Program, ProgramSolution, Start
from emscore.solvers.pulp_highs import Report, solve_here

OWN_PROCESS_FROM_ENTRIES = 30_000
# Past this, merely writing the program down in PuLP takes gigabytes and minutes.
MOST_ENTRIES = 5_000_000


def solve_program(program: Program, run: Run, *, start: Start | None = None) -> ProgramSolution:
    """Minimise a program with HiGHS, for as long as the run allows.

    A program of 30,000 coefficients or more is solved in a process of its own, which is ended on
    time. One of over 5,000,000 is not tried. HiGHS works to tolerances, so check the plan with
    `SiteRules.allows` and work out its cost yourself.

    Args:
        program: The program, which needs at least one row.
        run: The deadline, the stop switch, the seed, and the progress line, which shows the gap.
        start: A solution to begin from, as the numbers of all the integer variables and their
            values. `FleetVariables.start` makes one. Default: none.

    Returns:
        The best solution and bound so far. They are not `finished`, and may have no values, if the
        run was over, the nodes ran out, the program was too large or its process died.
    """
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
    request = (program, start, run.seconds_left, run.seed)
    with suppress(NoAnswerError):
        report(call_apart(_solve_apart, *request, run=run, report=report))
    return latest


def _solve_apart(
    program: Program, start: Start | None, seconds: float, seed: int, report: Report
) -> ProgramSolution:
    return solve_here(program, start, Run(seed=seed).within(seconds), report)

"""The report's section on what a plan's shifts gain."""

from collections.abc import Iterator

from emscore.errors import InfeasibleError, InputError
from emscore.messages import for_readers
from emscore.render.report.document import Block
from emscore.run import Run
from emscore.scoring.scenario import Scenario


def roster_blocks(scenario: Scenario, run: Run) -> Iterator[Block]:
    from emscore.study.roster import findings, review  # Numba is slow to load
    from emscore.study.roster.one_more import one_more_shift

    run.step("Holding the shifts against a round-the-clock plan")
    try:
        if tested := review.against_round_the_clock(scenario, run):
            yield (
                "The plan is held against the best one found whose ambulances all work round the "
                f"clock, with no more hours, at its own stations. {findings.gain_words(tested)}"
                + " Both are without move-up."
                * bool(scenario.plan.posts)
            )
            yield findings.against_table(tested, "This plan")
            yield findings.overtime_words(tested)
        ranking = one_more_shift(scenario, run=run, **review.at_own_stations(scenario))
        yield f"{ranking.summary} Only the plan's own stations were tried."
        yield ranking.table
    except (InfeasibleError, InputError) as error:
        yield f"No other shifts could be tried. {for_readers(error)}"

"""What happened in the region's log, by the planner's standards."""

from collections.abc import Callable
from dataclasses import replace

from dashboard.state.call_log import LogFile
from dashboard.state.workspace import Workspace
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.study.history.history import History, history


def looking_back(work: Workspace, log: LogFile) -> tuple[object, Callable[[Run], History]]:
    """All that the answer depends on, and the work that finds it."""
    minutes, order, timed = work.standard, work.most_urgent, work.timing()
    standards = work.stress_settings(Terms(standard=minutes)).get("standards")

    def look(run: Run) -> History:
        run.step("Reading the calls")
        calls, notes = log.read(keep_unplaced=True)
        found = history(
            calls, timed(), standard=minutes, standards=standards, most_urgent=order, run=run
        )
        return replace(found, notes=(*found.notes, *notes))

    return (log, work.sidebar_inputs().travel, minutes, standards, order), look

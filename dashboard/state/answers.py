"""What a region's pages have worked out in one tab, and the part of that which is saved."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

from dashboard.state.jobs import Task
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.project.project import WhatIfStep
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.scenario import Scenario

STRESS, COMPARISON, FLEET_CURVES = "stress", "comparison", "fleet_curves"
# People's folders have these names. The other tasks' answers are made again on request.
_SAVED = {STRESS: Scenario, COMPARISON: Comparison, FLEET_CURVES: FleetCurves}


@dataclass
class Answers:
    tasks: defaultdict[str, Task[Any]] = field(default_factory=lambda: defaultdict(Task))
    what_if: tuple[WhatIfStep, ...] = ()
    saved: Mapping[str, Any] = field(default_factory=lambda: {"what_if": ()})  # as last written

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "Answers":
        answers = cls(what_if=stored.get("what_if", ()))
        for name, kind in _SAVED.items():
            if isinstance(it := stored.get(name), Mapping) and isinstance(it.get("answer"), kind):
                answer = _stress_test(it) if name == STRESS else it["answer"]
                answers.tasks[name] = Task(answer, it.get("question"), it.get("question"))
        answers.saved = answers.stored()
        return answers

    def stored(self) -> dict[str, Any]:
        stored: dict[str, Any] = {"what_if": self.what_if}
        for name in _SAVED:
            if (task := self.tasks[name]).answer:
                stored[name] = {"answer": task.answer, "question": task.answered}
        if tested := self.tasks[STRESS].answer:
            changes = {key: astuple(it) for key, it in tested.changes.items()}
            stored[STRESS] |= {"other": tested.other, "changes": changes}
        return stored


def _stress_test(stored: Mapping[str, Any]) -> StressTest | None:
    """Its runs are not saved, since they hold single calls."""
    tested, other = stored["answer"], stored.get("other")
    if isinstance(tested, StressTest):
        return tested
    changes = {key: Estimate(*it) for key, it in stored.get("changes", {}).items()}
    return as_tested(tested, other=other and as_tested(other), changes=changes)


def as_tested(scenario: Scenario, **more: Any) -> StressTest | None:
    """The stress test that a scenario was kept with, if there is one."""
    if scenario.operations is None or scenario.scorecard.expected is None:
        return None
    return StressTest(**vars(scenario.plain), **more)

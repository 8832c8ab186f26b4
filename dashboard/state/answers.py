"""What a region's pages have worked out in one tab, and the part of that which is saved."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import astuple, dataclass, field
from typing import Any

from dashboard.state.expected import Judge
from dashboard.state.jobs import Task
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.changes import Changes
from emscore.project.project import WhatIfStep
from emscore.region import Travel
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.scenario import Scenario

PLAN, STRESS, COMPARISON, FLEET_CURVES = "plan", "stress", "comparison", "fleet_curves"
BY_SIZE = "by_size"  # plans for a range of fleets, with notes, for the chart of cost
STAND_IN = "stand_in"  # the plan that is on show while Recommend works
# People's folders have these names. The other tasks' answers are made again on request.
_SAVED = {PLAN: Scenario, STRESS: Scenario, COMPARISON: Comparison, FLEET_CURVES: FleetCurves}
# What the plan page can show, beside the scenarios.
MODEL_PLAN, TODAY, FROM_FILE = "Model's plan", "Today", "From file"


@dataclass(frozen=True, kw_only=True)
class SolveInputs:
    """Everything that a result depends on. It is out of date once these differ.

    These are saved with the planner's work, so a new field needs a default.
    """

    region_key: str
    travel: Travel
    model: str
    method: str
    time_limit: float
    seed: int
    parameters: Mapping[str, object]
    stress_settings: Mapping[str, Any] = field(default_factory=dict)  # those it plans for

    def __post_init__(self) -> None:
        # Work saved before a site rule existed was solved without it, and is not out of date.
        if "max_moves" in self.parameters:
            object.__setattr__(self, "parameters", {"existing_only": False, **self.parameters})

    @property
    def settings(self) -> dict[str, Any]:
        """As keywords of `solve`, bar the operations."""
        own = {name: getattr(self, name) for name in ("model", "method", "time_limit", "seed")}
        return {**own, **self.parameters}


@dataclass
class Answers:
    tasks: defaultdict[str, Task[Any]] = field(default_factory=lambda: defaultdict(Task))
    judge: Judge = field(default_factory=Judge)
    what_if: tuple[WhatIfStep, ...] = ()
    changes: tuple[Changes, ...] = ()  # to the world, on the What if page
    shown: str = MODEL_PLAN  # or TODAY, FROM_FILE or a scenario's id
    saved: Mapping[str, Any] = field(default_factory=dict)  # as this tab last read or wrote it

    @classmethod
    def of(cls, stored: Mapping[str, Any]) -> "Answers":
        answers = cls(what_if=stored.get("what_if", ()), shown=stored.get("shown", MODEL_PLAN))
        answers.changes = stored.get("changes", ())
        for name in _SAVED:
            answers.take_up(name, stored.get(name))
        answers.saved = answers.stored()
        return answers

    def take_up(self, name: str, stored: object) -> None:
        """One task's answer, if that is what was stored."""
        if isinstance(stored, Mapping) and isinstance(stored.get("answer"), _SAVED[name]):
            answer = _stress_test(stored) if name == STRESS else stored["answer"]
            question = SolveInputs(**stored["question"]) if name == PLAN else stored.get("question")
            self.tasks[name] = Task(answer, question, question)

    def stored(self) -> dict[str, Any]:
        stored: dict[str, Any] = {"what_if": self.what_if, "shown": self.shown}
        stored["changes"] = self.changes
        for name in _SAVED:
            task = self.tasks[name]
            question = task.answered and (vars(task.answered) if name == PLAN else task.answered)
            stored[name] = task.answer and {"answer": task.answer, "question": question}
        if tested := stored[STRESS] and stored[STRESS]["answer"]:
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

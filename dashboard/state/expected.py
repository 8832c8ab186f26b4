"""Expected figures, worked out in the background so that no map waits for them."""

from collections import deque
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from dashboard.state.jobs import Job
from dashboard.wording import explain
from emscore.busy.evaluate import with_expected
from emscore.run import Run
from emscore.scoring.scenario import Scenario

_MOST_KNOWN = 64
_GLANCE_SECONDS = 0.05  # enough for figures that the library remembers


@dataclass(frozen=True)
class Judged:
    """Scenarios with their own expected figures, or while `job` is at work, without any."""

    scenarios: Sequence[Scenario]
    job: Job[None] | None = None
    error: str | None = None


@dataclass
class Judge:
    """For one region. An answer is found by its question, so it cannot stand under another plan."""

    _known: deque[tuple[object, Scenario | str]] = field(default_factory=deque)
    _asked: object = None
    _job: Job[None] | None = None

    def of(self, scenarios: Sequence[Scenario]) -> Judged:
        """Each is judged by its `stress_settings`, unless it has its figures already."""
        lacking = [it for it in scenarios if self._answer(it) is None]
        asked = [_question(it) for it in scenarios]
        if lacking and (asked != self._asked or self._job is None or self._job.done()):
            self.stop()
            self._asked = asked
            self._job = Job(lambda run: self._work(lacking, run), patience=_GLANCE_SECONDS)
        job = self._job if lacking and self._job and not self._job.done() else None
        answers = [None if job else self._answer(it) for it in scenarios]
        error = next((it for it in answers if isinstance(it, str)), None)
        return Judged(list(map(_with_figures, scenarios, answers)), job, error)

    def stop(self) -> None:
        if self._job:
            self._job.stop()

    def _answer(self, scenario: Scenario) -> Scenario | str | None:
        if scenario.scorecard.expected:
            return scenario
        question = _question(scenario)
        return next((it for was, it in tuple(self._known) if was == question), None)

    def _work(self, scenarios: Sequence[Scenario], run: Run) -> None:
        for scenario in scenarios:
            answer: Scenario | str
            try:
                answer = with_expected(scenario, guess_rate=True, run=run)
            except Exception as error:
                answer = "" if run.stop.is_set() else explain(error)
            if run.stop.is_set():
                return
            self._known.append((_question(scenario), answer))
        while len(self._known) > max(_MOST_KNOWN, len(scenarios)):
            self._known.popleft()


def under(scenario: Scenario, settings: Mapping[str, Any]) -> Scenario:
    """To be judged by these keywords of `with_expected`, whatever it was judged by before."""
    when_free = replace(scenario.scorecard, expected=None)
    return replace(scenario.plain, scorecard=when_free, operations=None, stress_settings=settings)


def _question(scenario: Scenario) -> object:
    world = scenario.region.travel, scenario.region.changes
    return scenario.plan, world, scenario.terms, scenario.stress_settings


def _with_figures(scenario: Scenario, answer: Scenario | str | None) -> Scenario:
    if answer is scenario or not isinstance(answer, Scenario):
        return scenario
    return replace(
        scenario,
        terms=answer.terms,
        scorecard=answer.scorecard,
        operations=answer.operations,
        stress_settings=answer.stress_settings,
    )

"""What one tab is working on. Its regions and scenarios are the browser's saved work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dashboard.state.answers import STRESS, Answers
from dashboard.state.jobs import Job, Task
from dashboard.state.saved_work import SavedWork
from dashboard.state.stress_settings import stress_settings
from emscore.files.examples import DEFAULT_EXAMPLE, shared_example
from emscore.models.base.common import VEHICLES, first_fleet
from emscore.models.catalogue import MODELS
from emscore.models.solve import TIME_LIMIT, solve
from emscore.plan import Plan
from emscore.region import Region, Travel
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.travel.times import with_travel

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

    @property
    def settings(self) -> dict[str, Any]:
        """As keywords of `solve`."""
        own = {name: getattr(self, name) for name in ("model", "method", "time_limit", "seed")}
        return {**own, **self.parameters}


@dataclass
class Workspace:
    saved: SavedWork
    fresh_starts: int = 0  # the saved work's, when this tab began
    region_key: str = DEFAULT_EXAMPLE
    form_values: dict[str, Any] = field(default_factory=dict)  # those that the planner changed
    inputs: SolveInputs | None = None  # the sidebar as it was last drawn
    asked: SolveInputs | None = None  # the last request, whatever came of it
    solving: Job[Scenario] | None = None
    error: str | None = None
    solved: SolveInputs | None = None
    scenario: Scenario | None = None  # the model's latest plan, kept or not
    shown: str = MODEL_PLAN  # or TODAY, FROM_FILE or a scenario's id
    loaded_plans: dict[str, tuple[str, Plan]] = field(default_factory=dict)  # by region
    building: Job[Region] | None = None
    saved_desk: Mapping[str, Any] | None = None
    answers_by_region: dict[str, Answers] = field(default_factory=dict)

    @property
    def answers(self) -> Answers:
        if (key := self.region_key) not in self.answers_by_region:
            self.answers_by_region[key] = Answers.of(self.saved.answers(key))
        return self.answers_by_region[key]

    def task(self, name: str) -> Task[Any]:
        return self.answers.tasks[name]

    def changed_inputs(self, page: str) -> dict[str, Any]:
        """Those of one of this region's pages, by name."""
        start, values = f"{self.region_key}:{page}:", dict(self.form_values)
        return {key.removeprefix(start): it for key, it in values.items() if key.startswith(start)}

    def stress_settings(self, terms: Terms) -> dict[str, Any]:
        return stress_settings(self.changed_inputs("stress"), self.region, terms.standard)

    @property
    def own_regions(self) -> Mapping[str, Region]:
        return self.saved.regions

    @property
    def region(self) -> Region:
        return self.own_regions.get(self.region_key) or shared_example(self.region_key)

    @property
    def scenarios(self) -> dict[str, Scenario]:
        """The region's kept scenarios by id, oldest first. A scenario's name is its title."""
        return self.saved.scenarios(self.region_key)

    def add_scenario(self, scenario: Scenario, name: str | None = None) -> str:
        """Keep any plan of this region, and give its id. A name that is taken gets a number."""
        title = scenario.title if name is None else name
        return self.saved.put_scenario(
            self.region_key, replace(self._judged(scenario), title=title)
        )

    def _judged(self, scenario: Scenario) -> Scenario:
        """With its stress test if it has just had one, or else with the settings for one."""
        scenario, tested = scenario.plain, self.task(STRESS).answer
        if scenario.operations or scenario.stress_settings:
            return scenario
        if tested and basis_of(tested) == basis_of(scenario):
            whole = ("scorecard", "operations", "stress_settings")
            return replace(scenario, **{name: getattr(tested, name) for name in whole})
        return replace(scenario, stress_settings=self.stress_settings(scenario.terms))

    def show(self, id_: str) -> None:
        """Choose what the plan page shows. Call it before that page is drawn, or rerun."""
        self.shown = id_

    def rename_scenario(self, id_: str, name: str) -> None:
        if scenario := self.scenarios.get(id_):  # another tab may have deleted it
            self.saved.put_scenario(self.region_key, replace(scenario, title=name), id_)

    def terms(self) -> tuple[Region, Terms]:
        """The travel times and the terms that the page's figures rest on."""
        if scenario := self.scenarios.get(self.shown, self.scenario):
            return scenario.region, scenario.terms
        return self.region, Terms.of(self.region)

    def sidebar_inputs(self) -> SolveInputs:
        """The plan page's last settings, or those that it would open this region with."""
        if self.inputs and self.inputs.region_key == self.region_key:
            return self.inputs
        region = self.region
        model = MODELS[str(region.suggested.get("model") or next(iter(MODELS)))]
        parameters = {it.name: it.default_for(region) for it in model.parameters}
        if VEHICLES.name in parameters:
            parameters[VEHICLES.name] = parameters[VEHICLES.name] or first_fleet(region)
        return SolveInputs(
            region_key=self.region_key,
            travel=region.travel,
            model=model.name,
            method="auto",
            time_limit=TIME_LIMIT.default_for(region),
            seed=0,
            parameters=parameters,
        )

    def first_solve(self) -> Job[Scenario] | None:
        """Solve a region that is new, as the plan page does. The job, while there is no plan."""
        if self.asked is None or self.asked.region_key != self.region_key:
            self.start_solving(self.sidebar_inputs())
        self.collect()
        return None if self.scenario else self.solving

    def add_region(self, region: Region) -> None:
        self.region_key = self.saved.add_region(region)

    def timed_region(self) -> Region:
        """With the sidebar's travel settings. It may work out new times."""
        return _timed(self._latest_region(), self.sidebar_inputs())

    def stop_solving(self) -> None:
        if self.solving:
            self.solving.stop()
        self.solving = None

    def start_solving(self, inputs: SolveInputs) -> None:
        self.stop_solving()
        if self.solved and self.solved.region_key != inputs.region_key:
            self.solved = self.scenario = None
        is_a_change = self.asked and self.asked.region_key == inputs.region_key
        if is_a_change and self.shown in self.scenarios:
            self.show(MODEL_PLAN)
        region = self._latest_region()
        self.asked, self.error = inputs, None
        self.solving = Job(lambda run: _solve(region, inputs, run), limit_seconds=inputs.time_limit)

    def collect(self) -> None:
        """Take in the job's outcome, if it has ended. A failure leaves the last plan in place."""
        if self.solving and self.solving.done():
            job, self.solving = self.solving, None
            self.error = job.error
            if job.value:
                self.scenario, self.solved = job.value, self.asked

    def _latest_region(self) -> Region:
        """The region last solved on has its times already, unless the travel has changed again."""
        region, latest = self.region, self.scenario.region if self.scenario else self.region
        # An example in work that was taken up again may be an earlier release's.
        return latest if latest.zones is region.zones and latest.sites is region.sites else region


def workspace() -> Workspace:
    """This tab's. The entry script has resumed it before any page runs."""
    current: Workspace = st.session_state["workspace"]
    return current


def basis_of(scenario: Scenario) -> tuple[Plan, Travel, Terms]:
    """Within a region, all that a scenario brings to a stress test."""
    return scenario.plan, scenario.region.travel, scenario.terms


def _timed(region: Region, inputs: SolveInputs) -> Region:
    return region if inputs.travel == region.travel else with_travel(region, inputs.travel)


def _solve(region: Region, inputs: SolveInputs, run: Run) -> Scenario:
    if inputs.travel != region.travel:
        run.step("Working out the travel times")
    region = _timed(region, inputs)
    result = solve(region=region, progress=run.progress, stop=run.stop, **inputs.settings)
    scenario = Scenario.of(region, result, title=MODELS[inputs.model].title)
    return replace(scenario, settings=inputs.settings)

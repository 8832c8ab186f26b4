"""What one tab is working on. Its regions and scenarios are the browser's saved work."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dashboard.state.answers import MODEL_PLAN, PLAN, STRESS, Answers, SolveInputs
from dashboard.state.form import Form
from dashboard.state.jobs import Job, Task
from dashboard.state.saved_work import SavedWork
from dashboard.state.stress_settings import stress_settings
from emscore.files.examples import DEFAULT_EXAMPLE, shared_example
from emscore.models.base.common import VEHICLES, first_fleet
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT, solve
from emscore.plan import Plan
from emscore.region import Region, Travel
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.travel.times import with_travel

KEPT = "Kept: "  # before a scenario's title, among the plans that a report can be about


@dataclass
class Workspace:
    saved: SavedWork
    fresh_starts: int = 0  # the saved work's, when this tab began
    region_key: str = DEFAULT_EXAMPLE
    form_values: dict[str, Any] = field(default_factory=dict)  # those that the planner changed
    inputs: SolveInputs | None = None  # the sidebar as it was last drawn
    loaded_plans: dict[str, tuple[str, Plan]] = field(default_factory=dict)  # by region
    building: Job[Region] | None = None
    saved_desk: Mapping[str, Any] | None = None
    answers_by_region: dict[str, Answers] = field(default_factory=dict)

    def __post_init__(self) -> None:
        # Work saved before a site rule existed was solved without it, and is not out of date.
        if "max_moves" in self.parameters:
            object.__setattr__(self, "parameters", {"existing_only": False, **self.parameters})

    @property
    def answers(self) -> Answers:
        if (key := self.region_key) not in self.answers_by_region:
            self.answers_by_region[key] = Answers.of(self.saved.answers(key))
        return self.answers_by_region[key]

    def task(self, name: str) -> Task[Any]:
        return self.answers.tasks[name]

    @property
    def solve(self) -> Task[Scenario]:
        """Its questions are `SolveInputs`. A failure leaves the last plan in place."""
        return self.task(PLAN)

    @property
    def scenario(self) -> Scenario | None:
        """The model's latest plan for this region, kept or not."""
        return self.solve.answer

    @property
    def shown(self) -> str:
        return self.answers.shown

    def changed_inputs(self, *page: str) -> dict[str, Any]:
        """This region's, or those of one of its pages, by name."""
        start, values = ":".join([self.region_key, *page, ""]), dict(self.form_values)
        return {key.removeprefix(start): it for key, it in values.items() if key.startswith(start)}

    def stress_settings(self, terms: Terms) -> dict[str, Any]:
        return stress_settings(self.changed_inputs("stress"), self.region, terms.standard)

    @property
    def region(self) -> Region:
        return self.saved.regions.get(self.region_key) or shared_example(self.region_key)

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
        self.answers.shown = id_

    def rename_scenario(self, id_: str, name: str) -> None:
        """The inputs that have chosen it, which they do by its title, follow."""
        if (scenario := self.scenarios.get(id_)) is None:  # another tab may have deleted it
            return
        self.saved.put_scenario(self.region_key, replace(scenario, title=name), id_)
        old, new = scenario.title, self.scenarios[id_].title
        renamed, form = {old: new, KEPT + old: KEPT + new}, Form(self.region_key)
        for choice in ("stress:against", "report:plan"):
            if (title := str(form.value(choice))) in renamed:
                form.put(choice, renamed[title])
        if isinstance(titles := form.value("compare:joining"), list | tuple):
            form.put("compare:joining", [renamed.get(it, it) for it in titles])

    def terms(self) -> tuple[Region, Terms]:
        """The travel times and the terms that the page's figures rest on."""
        if scenario := self.scenarios.get(self.shown, self.scenario):
            return scenario.region, scenario.terms
        return self.region, Terms.of(self.region)

    def sidebar_inputs(self) -> SolveInputs:
        """The plan page's last settings, or those that it would open this region with."""
        if self.inputs and self.inputs.region_key == self.region_key:
            return self.inputs
        model = self.region.suggested.get("model") or next(iter(MODELS))
        return self.solve.asked or self.inputs_for({"model": model}, self.region.travel)

    def inputs_for(self, settings: Mapping[str, Any], travel: Travel) -> SolveInputs:
        """The sidebar as it is with these keywords of `solve`, which name the model."""
        region, model = self.region, MODELS[settings["model"]]
        values = {
            it.name: it.default_for(region) if settings.get(it.name) is None else settings[it.name]
            for it in (*model.parameters, TIME_LIMIT, SEED)
        }
        if VEHICLES.name in values:
            values[VEHICLES.name] = values[VEHICLES.name] or first_fleet(region)
        return SolveInputs(
            region_key=self.region_key,
            travel=travel,
            model=model.name,
            method=settings.get("method", "auto"),
            time_limit=values.pop(TIME_LIMIT.name),
            seed=values.pop(SEED.name),
            parameters=values,
        )

    def first_solve(self) -> Job[None] | None:
        """Solve a region that is new, as the plan page does. The job, while there is no plan."""
        if self.solve.asked is None:
            self.start_solving(self.sidebar_inputs())
        job = self.solve.running
        return None if self.scenario else job

    def add_region(self, region: Region) -> None:
        self.region_key = self.saved.add_region(region)

    def timed_region(self) -> Region:
        """With the sidebar's travel settings. It may work out new times."""
        return _timed(self._latest_region(), self.sidebar_inputs())

    def start_solving(self, inputs: SolveInputs) -> None:
        if self.solve.asked and self.shown in self.scenarios:
            self.show(MODEL_PLAN)
        for answers in self.answers_by_region.values():  # a tab solves one region at a time
            task = answers.tasks[PLAN]
            task.stop()
            task.asked = task.answered
        region, seconds = self._latest_region(), inputs.time_limit
        self.solve.start(inputs, lambda run: _solve(region, inputs, run), limit_seconds=seconds)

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

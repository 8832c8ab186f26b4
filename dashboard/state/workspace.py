"""What one tab is working on. Its regions and scenarios are the browser's saved work."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.state.answers import FROM_FILE, MODEL_PLAN, PLAN, STAND_IN, Answers, SolveInputs
from dashboard.state.call_log import LogFile, example_logs
from dashboard.state.expected import Judged, under
from dashboard.state.form import Form
from dashboard.state.jobs import Job, Task
from dashboard.state.saved_work import SavedWork
from dashboard.state.solving import (
    first_model,
    remembered_plan,
    solved,
    solved_for_everyone,
    stand_in_for,
    timed,
)
from dashboard.state.starting_values import starting_fleet, starting_rate
from dashboard.state.stress_settings import SHARED, service_terms, stress_settings
from emscore.busy.assumptions import has_call_rate, typical_delay
from emscore.busy.evaluator import REPLAYED, realistic
from emscore.busy.parameters import MOST_URGENT, RUN_PARAMETERS
from emscore.errors import InputError
from emscore.files.examples import DEFAULT_EXAMPLE, shared_example
from emscore.models.base.common import STANDARD, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.plan import Plan
from emscore.region import Note, Region, Travel
from emscore.render.report.reproduce import PROJECT_WORDS
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.text import amount

DELAY = "delay_minutes"
DELAY_SOURCE = "delay_source"  # for a region whose own delay was once a starting value
# Among the plans that a report can be about: two that go before a title, and today's.
KEPT, PLAN_PAGE, TODAYS = "Kept: ", "Plan page: ", "Today's deployment"
_ONLY_COUNTED = ("survival", "cardiac_arrests", "hourly_cost", "station_cost")  # they move no unit


@dataclass
class Workspace:
    saved: SavedWork
    fresh_starts: int = 0  # the saved work's, when this tab began
    region_key: str = DEFAULT_EXAMPLE
    form_values: dict[str, Any] = field(default_factory=dict)  # those that the planner changed
    inputs: SolveInputs | None = None  # the sidebar as it was last drawn
    loaded_plans: dict[str, tuple[str, Plan]] = field(default_factory=dict)  # by region
    replaced_plans: dict[str, tuple[str, Plan]] = field(default_factory=dict)  # the ones before
    building: Job[Region] | None = None
    building_from: LogFile | None = None
    saved_desk: Mapping[str, Any] | None = None
    answers_by_region: dict[str, Answers] = field(default_factory=dict)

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
    def solving(self) -> Job[None] | None:
        return self.task(STAND_IN).running or self.solve.running

    @property
    def stand_in(self) -> Scenario | None:
        """A quick plan to look at, for as long as Recommend is at work."""
        return self.task(STAND_IN).answer if self.solve.running else None

    @property
    def shown(self) -> str:
        return self.answers.shown

    def changed_inputs(self, *page: str) -> dict[str, Any]:
        """This region's, or those of one of its pages, by name."""
        start, values = ":".join([self.region_key, *page, ""]), dict(self.form_values)
        return {key.removeprefix(start): it for key, it in values.items() if key.startswith(start)}

    def stress_settings(self, terms: Terms) -> dict[str, Any]:
        """Keywords of `stress_test`, as the Compare page would run it."""
        inputs = self.changed_inputs("stress") | self._shared()
        return stress_settings(inputs, self.region, terms.standard)

    def operations(self, terms: Terms) -> dict[str, Any]:
        """Keywords of `with_expected`, which every page's figures rest on."""
        settings = dict.fromkeys(SHARED) | self.stress_settings(terms) | {"method": "simulation"}
        return {name: it for name, it in settings.items() if name != REPLAYED}

    def stated_operations(self, terms: Terms) -> dict[str, Any]:
        """The same for a study or a report, which guesses no rate of calls and must own to ours."""
        settings, (rate, _) = self.operations(terms), starting_rate(self.region)
        if self._shared()["calls_per_hour"] or has_call_rate(self.region):
            return settings
        guess = Note(f"The {amount(24 * rate)} calls a day are a guess.", warning=True)
        return settings | {"calls_per_hour": rate, "notes": (guess,)}

    def service_terms(self) -> dict[str, Any]:
        """The kinds, prices and survival that the planner has set, as fields of `Terms`."""
        return service_terms(self.changed_inputs("stress"), self.region)

    def _shared(self) -> dict[str, Any]:
        inputs, suggested = self.changed_inputs(), self.region.suggested
        return {name: inputs.get(name) or suggested.get(name) for name in SHARED}

    def delay(self) -> tuple[float, str]:
        """The minutes before a vehicle leaves, and whose they are."""
        inputs, (minutes, origin) = self.changed_inputs(), typical_delay(self.region)
        if inputs.get(DELAY) not in (None, minutes):
            return inputs[DELAY], "user"
        if origin != "user":
            return minutes, origin if inputs.get(DELAY) is None else "user"
        return minutes, "example" if self.is_example else inputs.get(DELAY_SOURCE, origin)

    def with_operations(self, scenario: Scenario) -> Scenario:
        """A kept scenario has its own. Any other plan is judged by the sidebar's."""
        if scenario.stress_settings or scenario.scorecard.expected:
            return scenario
        return under(with_terms(scenario, self.service_terms()), self.operations(scenario.terms))

    def judged(self, scenario: Scenario, *others: Scenario) -> Judged:
        """With their expected figures, all under the first one's operations."""
        scenario = self.with_operations(scenario)
        settings = scenario.stress_settings
        # Its settings alone would bring other defaults, or lose a replayed log's rate of calls.
        if scenario.operations and (settings != realistic(settings) or REPLAYED in settings):
            names = ("method", *(it.name for it in RUN_PARAMETERS))
            settings = {name: settings[name] for name in names if name in settings}
            settings["operations"] = scenario.operations
        return self.answers.judge.of([scenario, *(under(it, settings) for it in others)])

    @property
    def region_words(self) -> tuple[str, ...]:
        """How a command names the region."""
        return ("--example", self.region_key) if self.is_example else PROJECT_WORDS

    @property
    def is_example(self) -> bool:
        return self.region_key not in self.saved.regions

    @property
    def region(self) -> Region:
        return self.saved.regions.get(self.region_key) or shared_example(self.region_key)

    @property
    def log(self) -> LogFile | None:
        """The region's call log, while the server has it, with the Today page's filters."""
        logs, baseline = example_logs(), self.region.baseline
        fitted = (it for it in logs.values() if baseline and baseline.log_name == it.file.path.name)
        log = {**logs, **self.saved.logs}.get(self.region_key) or next(fitted, None)
        return log and log.choosing(self.changed_inputs("today"))

    def keep_log(self, log: LogFile | None) -> None:
        if log:
            self.saved.logs[self.region_key] = log

    @property
    def scenarios(self) -> dict[str, Scenario]:
        """The region's kept scenarios by id, oldest first. A scenario's name is its title."""
        return self.saved.scenarios(self.region_key)

    def add_scenario(self, scenario: Scenario, name: str | None = None) -> str:
        """Keep any plan of this region, and give its id. A name that is taken gets a number."""
        title = scenario.title if name is None else name
        kept = replace(self.with_operations(scenario.plain), title=title)
        return self.saved.put_scenario(self.region_key, kept)

    def show(self, id_: str) -> None:
        """Choose what the plan page shows. Call it before that page is drawn, or rerun."""
        self.answers.shown = id_

    def adopt(self, title: str, plan: Plan) -> None:
        """Put a plan on show in place of the last one adopted. Call it in a callback, or rerun.

        The title names it in the page's switch, so keep it short.
        """
        if (last := self.loaded_plans.get(self.region_key)) and last[1] != plan:
            self.replaced_plans[self.region_key] = last
        self.loaded_plans[self.region_key] = (title, plan)
        self.show(FROM_FILE)

    def adopted(self) -> Scenario | None:
        """The plan from a file or a panel, on the page's terms."""
        if loaded := self.loaded_plans.get(self.region_key):
            (title, plan), (region, terms) = loaded, self.terms()
            with suppress(InputError):  # a later release's example may lack one of its sites
                bare = Scenario.of(region, plan, title=title, **vars(terms) | {"kinds": None})
                return with_terms(bare, {"kinds": terms.kinds} | self.service_terms())
        return None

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
        if scenario := self.scenarios.get(self.shown, self.stand_in or self.scenario):
            return scenario.region, scenario.terms
        return self.region, Terms.of(self.region)

    @property
    def standard(self) -> float:
        """The sidebar's, in minutes."""
        typed = self.changed_inputs().get(STANDARD.name)
        return float(typed or STANDARD.default_for(self.region))

    @property
    def most_urgent(self) -> str | None:
        """Which of the log's priorities that is, where the planner has said."""
        return self.changed_inputs("stress").get(MOST_URGENT.name)

    def sidebar_inputs(self) -> SolveInputs:
        """The plan page's last settings, or those that it would open this region with."""
        is_ours = self.inputs and self.inputs.region_key == self.region_key
        if last := self.inputs if is_ours else self.solve.asked:
            return self.inputs_for(last.settings, last.travel)
        travel = replace(self.region.travel, delay_minutes=self.delay()[0])
        return self.inputs_for({"model": first_model(self.region)}, travel)

    def inputs_for(self, settings: Mapping[str, Any], travel: Travel) -> SolveInputs:
        """The sidebar as it is with these keywords of `solve`, which name the model."""
        region, model = self.region, MODELS[settings["model"]]
        values = {
            it.name: it.default_for(region) if settings.get(it.name) is None else settings[it.name]
            for it in (*model.parameters, TIME_LIMIT, SEED)
        }
        values |= self._shared()
        values |= {name: it for name, it in self.service_terms().items() if name in values}
        if VEHICLES.name in values:
            values[VEHICLES.name] = values[VEHICLES.name] or starting_fleet(region)
        terms = Terms(standard=values["standard"])
        operations = model.planned_for(self.operations(terms))
        return SolveInputs(
            region_key=self.region_key,
            travel=travel,
            model=model.name,
            method=settings.get("method", "auto"),
            time_limit=values.pop(TIME_LIMIT.name),
            seed=values.pop(SEED.name),
            parameters=values,
            stress_settings={k: it for k, it in operations.items() if k not in _ONLY_COUNTED},
        )

    def first_solve(self) -> Job[None] | None:
        """Solve a region that is new, as the plan page does. The job, while its plan is due."""
        if self.solve.asked is None:
            self.start_solving(self.sidebar_inputs())
        job = self.solving
        return job if self.scenario is None or self.shown == MODEL_PLAN else None

    def add_region(self, region: Region) -> None:
        self.region_key = self.saved.add_region(region)

    def timed_region(self) -> Region:
        """With the sidebar's travel settings. It may work out new times."""
        return self.timing()()

    def timing(self) -> Callable[[], Region]:
        """The same for a job to call later, when the sidebar may have changed."""
        return partial(timed, self._latest_region(), self.sidebar_inputs())

    def start_solving(self, inputs: SolveInputs) -> None:
        if self.solve.asked and self.shown in self.scenarios:
            self.show(MODEL_PLAN)
        for answers in self.answers_by_region.values():  # a tab solves one region at a time
            task = answers.tasks[PLAN]
            task.stop()
            task.asked = task.answered
            answers.tasks[STAND_IN].clear()
        region, seconds = self._latest_region(), inputs.time_limit
        if not MODELS[inputs.model].simulates:
            self.solve.start(inputs, partial(solved, region, inputs), limit_seconds=seconds)
        elif known := remembered_plan(inputs):
            self.answers.tasks[PLAN] = Task(known, inputs, inputs)
        else:
            self._start_recommending(region, inputs)

    def _start_recommending(self, region: Region, inputs: SolveInputs) -> None:
        quick, search = self.task(STAND_IN), solved_for_everyone if self.is_example else solved
        quick.start(inputs, partial(stand_in_for, region, inputs))
        first = quick.job
        assert first is not None

        def recommend(run: Run) -> Scenario:
            first.wait()  # the map comes first, and the travel times are worked out once
            if first.run.stop.is_set():
                run.stop.set()
            return search(quick.answer.region if quick.answer else region, inputs, run)

        self.solve.start(inputs, recommend, limit_seconds=inputs.time_limit, patience=0)

    def _latest_region(self) -> Region:
        """The region last solved on has its times already, unless the travel has changed again."""
        region, latest = self.region, self.scenario.region if self.scenario else self.region
        # An example in work that was taken up again may be an earlier release's.
        return latest if latest.zones is region.zones and latest.sites is region.sites else region


def workspace() -> Workspace:
    """This tab's. The entry script has resumed it before any page runs."""
    current: Workspace = st.session_state["workspace"]
    return current


def with_terms(scenario: Scenario, terms: Mapping[str, Any]) -> Scenario:
    """Unless it has units of an unknown kind, which its expected figures will then say."""
    try:
        return scenario.on_terms(**terms)
    except InputError:
        return scenario


def basis_of(scenario: Scenario) -> tuple[object, ...]:
    """Within a region, all that a scenario brings to a stress test."""
    future = filter(None, [scenario.region.changes])  # a saved question may be from before those
    return scenario.plan, scenario.region.travel, scenario.terms, *future

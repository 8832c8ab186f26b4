"""What the What if page is working on."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from dashboard.state.answers import FROM_FILE, MODEL_PLAN, TODAY
from dashboard.state.jobs import Task
from dashboard.state.workspace import Workspace, with_terms
from dashboard.wording import explain
from emscore.errors import InputError
from emscore.messages import marked
from emscore.plan import Plan, todays_plan
from emscore.project.project import WhatIfStep
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import SERVICE_TERMS
from emscore.study.what_if.edits import EditedPlan, EditHistory
from emscore.units import AMBULANCE

KIND = "what_if_kind"


@dataclass
class PlanEditor:
    work: Workspace
    region_key: str
    source: object  # what the plan page showed when this began
    service: Mapping[str, Any]  # its kinds, prices and survival
    history: EditHistory
    picked: str | None = None  # the station that the next click moves
    message: str = ""  # in place of what the last edit says
    error: str | None = None
    seen_clicks: set[str] = field(default_factory=set)
    searches: dict[str, Task[Any]] = field(default_factory=dict)

    @property
    def edited(self) -> EditedPlan:
        return self.history.edited

    @property
    def kinds(self) -> list[str]:
        """Those that a unit can be added as."""
        return [it.name for it in self.edited.now.terms.kinds or ()] or [AMBULANCE]

    @property
    def kind(self) -> str:
        """Of the next unit to be added."""
        chosen = st.session_state.get(KIND)
        return str(chosen) if chosen in self.kinds else self.kinds[0]

    def go(self, history: EditHistory, message: str = "") -> None:
        self.history, self.message, self.picked, self.error = history, message, None, None
        if len(history.steps) > 1:  # until then it follows the plan on show
            self.work.answers_by_region[self.region_key].what_if = history.steps

    def edit(self, change: Callable[[EditedPlan], EditedPlan]) -> None:
        """A refused edit leaves the plan as it was, and says why."""
        try:
            self.go(self.history.then(change(self.edited)))
        except Exception as error:
            self.error = explain(error)

    def undo(self) -> None:
        self.go(self.history.undo(), f"Undone: {marked(self.edited.said)}")

    def redo(self) -> None:
        self.go(self.history.redo())

    def search(self, name: str, question: object) -> Task[Any]:
        """A model at work, or its answer. It holds only while the page still asks `question`."""
        if (task := self.searches.setdefault(name, Task())).asked != question:
            task.clear()
        return task


def starting_plans(work: Workspace) -> dict[str, tuple[str, Plan]]:
    """Titles and plans, by the keys of `Workspace.shown`."""
    sites, plans = work.region.sites, {}
    if work.scenario:
        plans[MODEL_PLAN] = (work.scenario.title, work.scenario.plan)
    if sites.today.any():
        plans[TODAY] = ("Today's deployment", todays_plan(work.region))
    if loaded := work.loaded_plans.get(work.region_key):
        plans[FROM_FILE] = loaded
    return plans | {id_: (it.title, it.plan) for id_, it in work.scenarios.items()}


def starting_plan(work: Workspace, key: str) -> EditedPlan:
    """A kept scenario brings its own terms; other plans take the plan page's."""
    if kept := work.scenarios.get(key):
        return EditedPlan.of(kept)
    (title, plan), (region, terms) = starting_plans(work)[key], work.terms()
    bare = Scenario.of(region, plan, title=title, **vars(terms) | {"kinds": None})
    return EditedPlan.of(with_terms(bare, _service_terms(work)))


def _service_terms(work: Workspace) -> dict[str, Any]:
    terms = work.terms()[1]
    return {name: getattr(terms, name) for name in SERVICE_TERMS} | work.service_terms()


def _on_service_terms(steps: Sequence[WhatIfStep], terms: Mapping[str, Any]) -> EditHistory:
    """The edits follow a change of kinds or prices, unless they began from a kept scenario."""
    with suppress(InputError):  # a unit's kind is gone, as its expected figures will say
        return EditHistory.of(
            [
                replace(it, start=it.start.on_terms(**terms))
                if it.start and not it.start.stress_settings
                else it
                for it in steps
            ]
        )
    return EditHistory.of(steps)


def open_editor(work: Workspace) -> PlanEditor | None:
    """It follows the plan on show until the planner has changed something."""
    plans = starting_plans(work)
    if not plans:
        return None
    key = work.shown if work.shown in plans else next(iter(plans))
    source, service = (key, plans[key], work.terms()), _service_terms(work)
    editors: dict[str, PlanEditor] = st.session_state.setdefault("what_if", {})
    editor, steps = editors.get(work.region_key), work.answers.what_if
    if editor and editor.service == service and (steps or editor.source == source):
        return editor
    history = (
        _on_service_terms(steps, service) if steps else EditHistory((starting_plan(work, key),))
    )
    fresh = editors[work.region_key] = PlanEditor(work, work.region_key, source, service, history)
    if editor:
        fresh.seen_clicks = editor.seen_clicks
        for search in editor.searches.values():
            search.stop()
    return fresh

"""A tab's work on one region as a project, and a project as one more region."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from dashboard.state.answers import COMPARISON, FLEET_CURVES, MODEL_PLAN, PLAN, STRESS
from dashboard.state.form import PAGES, Form, is_plain
from dashboard.state.jobs import Task
from dashboard.state.restore import put_settings, put_stress_settings, put_values
from dashboard.state.solving import first_model
from dashboard.state.stress_settings import EDITS, shared_with_models, standards_of, stress_settings
from dashboard.state.workspace import DELAY, DELAY_SOURCE, Workspace
from emscore.models.base.common import VEHICLES
from emscore.plan import Plan
from emscore.project.project import Project
from emscore.project.reading import FAULTS
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.study.recommend.advice import IMPROVE_PARAMETERS, SEARCH_PARAMETERS

_SEARCHES = {it.name: it for it in (*IMPROVE_PARAMETERS, *SEARCH_PARAMETERS)}
_REPORT = ("title", "remarks", "method")


def project_of(work: Workspace) -> Project:
    """It may work out new travel times. The names in `pages` are in people's files."""
    key, answers, report = work.region_key, work.answers.stored(), work.changed_inputs("report")
    solved = work.solve.answered
    kept = work.scenarios.get(work.shown)
    return Project(
        work.timed_region(),
        work.sidebar_inputs().settings,
        tuple(work.scenarios.values()),
        stress_settings=work.stress_settings(work.terms()[1]),
        comparison=work.task(COMPARISON).answer,
        fleet_curves=work.task(FLEET_CURVES).answer,
        report_settings={name: report[name] for name in _REPORT if report.get(name)},
        what_if=work.answers.what_if,
        changes=work.answers.changes,
        pages={
            **inputs_of(work),
            "questions": {name: work.task(name).answered for name in (COMPARISON, FLEET_CURVES)},
            STRESS: answers.get(STRESS),
            "latest": solved and (vars(solved) | {"region_key": ""}, work.scenario),
            "loaded_plan": work.loaded_plans.get(key),
            "shown": ("kept", kept.title) if kept else ("choice", work.shown),
        },
    )


def inputs_of(work: Workspace) -> dict[str, Any]:
    """The part of a project's `pages` that the planner has typed or chosen."""
    changed = {name: it for name, it in work.changed_inputs().items() if is_plain(it)}
    return {
        "inputs": {name: it for name, it in changed.items() if name.partition(":")[0] in PAGES},
        "searches": {name: it for name, it in changed.items() if name in _SEARCHES},
        DELAY_SOURCE: work.delay()[1],
    }


def open_region(work: Workspace, region: Region) -> None:
    """One whose sites alone were changed keeps the settings and texts of every page."""
    if region.zones is not work.region.zones:
        work.add_region(region)
        return
    settings, stress = work.sidebar_inputs().settings, work.stress_settings(work.terms()[1])
    if region.sites.today.sum() != work.region.sites.today.sum():
        settings.pop(VEHICLES.name, None)  # the fleet follows today's
    log = work.log
    open_project(work, Project(region, settings, stress_settings=stress, pages=inputs_of(work)))
    work.keep_log(log)


def open_project(work: Workspace, project: Project, *, keep_delay: bool = False) -> None:
    """As one more region. A delay of 0 that nobody chose gives way, unless it is to be kept."""
    work.add_region(project.region)
    _open_delay(work, project, keep_delay)
    ids = {it.title: work.saved.put_scenario(work.region_key, it) for it in project.scenarios}
    work.show(next(reversed(ids.values()), MODEL_PLAN))
    work.answers.what_if, work.answers.changes = project.what_if, project.changes
    work.answers.tasks[COMPARISON] = Task(project.comparison)
    work.answers.tasks[FLEET_CURVES] = Task(project.fleet_curves)
    with _or_a_notice(work):
        _open_inputs(work, project.pages)
    with _or_a_notice(work):
        _open_answers(work, project.pages, ids)
    shared = shared_with_models(project.stress_settings, work.region)
    travel = replace(project.region.travel, delay_minutes=work.delay()[0])
    settings = {"model": first_model(work.region), **project.settings}
    put_settings(work, settings | {name: it for name, it in shared.items() if it}, travel)
    with _or_a_notice(work):
        put_stress_settings(work, project.stress_settings, work.terms()[1])
    for name in (it for it in _REPORT if project.report_settings.get(it)):
        Form(f"{work.region_key}:report").put(name, str(project.report_settings[name]))


def _open_delay(work: Workspace, project: Project, keep: bool) -> None:
    form, source = Form(work.region_key), project.pages.get(DELAY_SOURCE)
    if project.region.travel.delay_minutes:
        form.put(DELAY_SOURCE, source if source in ("log", "typical", "example") else "user")
    elif keep or source:
        form.put(DELAY, 0.0)
    else:
        work.saved.notices.append(
            "This project gives no delay before a vehicle leaves, which flatters every plan. New "
            f"plans start from {work.delay()[0]:g} min: correct that in the sidebar. Its scenarios "
            "keep their figures."
        )


@contextmanager
def _or_a_notice(work: Workspace) -> Iterator[None]:
    """A project's mappings may hold anything. What is wrong in one must not cost the others."""
    text = "Some of the project's page settings could not be used. Check them on each page."
    try:
        yield
    except FAULTS:
        if text not in work.saved.notices:
            work.saved.notices.append(text)


def _open_inputs(work: Workspace, pages: Mapping[str, Any]) -> None:
    form, inputs, searches = (
        Form(work.region_key),
        pages.get("inputs", {}),
        pages.get("searches", {}),
    )
    stress = {k.removeprefix("stress:"): it for k, it in inputs.items() if k.startswith("stress:")}
    stress_settings(stress, work.region, work.terms()[1].standard)  # refuses unreadable standards
    for rows in json.loads(stress.get(EDITS, "{}")):
        standards_of(json.loads(rows))
    for name, value in inputs.items():
        if name.partition(":")[0] in PAGES and is_plain(value):
            form.put(name, value)
    put_values(work, form, [_SEARCHES[name] for name in searches], searches)


def _open_answers(work: Workspace, pages: Mapping[str, Any], ids: Mapping[str, str]) -> None:
    key = work.region_key
    for name in (COMPARISON, FLEET_CURVES):
        work.task(name).answered = pages.get("questions", {}).get(name)
    work.answers.take_up(STRESS, pages.get(STRESS))
    match pages.get("latest"):
        case (inputs, Scenario() as scenario):
            work.answers.take_up(
                PLAN, {"answer": scenario, "question": inputs | {"region_key": key}}
            )
    match pages.get("loaded_plan"):
        case (str() as name, Plan() as plan):
            work.loaded_plans[key] = (name, plan)
    match pages.get("shown"):
        case ("kept", title) if title in ids:
            work.show(ids[title])
        case ("choice", str() as choice):
            work.show(choice)

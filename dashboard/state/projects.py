"""A tab's work on one region as a project, and a project as one more region."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dashboard.state.answers import COMPARISON, FLEET_CURVES, STRESS, Answers
from dashboard.state.form import Form, is_plain
from dashboard.state.jobs import Task
from dashboard.state.restore import put_settings, put_stress_settings
from dashboard.state.workspace import MODEL_PLAN, SolveInputs, Workspace
from emscore.plan import Plan
from emscore.project.project import Project
from emscore.project.reading import FAULTS
from emscore.scoring.scenario import Scenario

_PAGES = ("compare", "report", "stress", "sweep", "what_if")
_REPORT = ("title", "remarks", "method")


def project_of(work: Workspace) -> Project:
    """It may work out new travel times. The names in `pages` are in people's files."""
    key, answers, report = work.region_key, work.answers.stored(), work.changed_inputs("report")
    is_drawn = work.inputs and work.inputs.region_key == key
    solved = work.solved if work.solved and work.solved.region_key == key else None
    kept = work.scenarios.get(work.shown)
    return Project(
        work.timed_region(),
        work.sidebar_inputs().settings if is_drawn else {},
        tuple(work.scenarios.values()),
        stress_settings=work.stress_settings(work.terms()[1]),
        comparison=work.task(COMPARISON).answer,
        fleet_curves=work.task(FLEET_CURVES).answer,
        report_settings={name: report[name] for name in _REPORT if report.get(name)},
        what_if=work.answers.what_if,
        pages={
            "inputs": {
                f"{page}:{name}": value
                for page in _PAGES
                for name, value in work.changed_inputs(page).items()
                if is_plain(value)
            },
            "questions": {name: work.task(name).answered for name in (COMPARISON, FLEET_CURVES)},
            STRESS: answers.get(STRESS),
            "latest": solved and (vars(solved) | {"region_key": ""}, work.scenario),
            "loaded_plan": work.loaded_plans.get(key),
            "shown": ("kept", kept.title) if kept else ("choice", work.shown),
        },
    )


def open_project(work: Workspace, project: Project) -> None:
    """As one more region, beside those that are there."""
    work.add_region(project.region)
    ids = {it.title: work.saved.put_scenario(work.region_key, it) for it in project.scenarios}
    work.show(next(reversed(ids.values()), MODEL_PLAN))
    put_settings(work, project.settings)
    stored = {COMPARISON: project.comparison, FLEET_CURVES: project.fleet_curves}
    answers = Answers.of({"what_if": project.what_if})
    answers.tasks |= {name: Task(it) for name, it in stored.items()}
    answers.saved, work.answers_by_region[work.region_key] = {}, answers
    try:
        _open_pages(work, project.pages, ids)
        put_stress_settings(work, project.stress_settings, work.terms()[1])
        for name in (it for it in _REPORT if it in project.report_settings):
            Form(f"{work.region_key}:report").put(name, str(project.report_settings[name]))
    except FAULTS:  # these mappings may hold anything
        text = "Some of the project's page settings could not be used. Check them on each page."
        work.saved.notices.append(text)


def _open_pages(work: Workspace, pages: Mapping[str, Any], ids: Mapping[str, str]) -> None:
    key = work.region_key
    for name, value in pages.get("inputs", {}).items():
        if name.partition(":")[0] in _PAGES and is_plain(value):
            Form(key).put(name, value)
    for name, question in pages.get("questions", {}).items():
        work.task(name).answered = question
    work.answers.tasks[STRESS] = Answers.of(pages).tasks[STRESS]
    match pages.get("latest"):
        case (inputs, Scenario() as scenario):
            work.asked = work.solved = replace(SolveInputs(**inputs), region_key=key)
            work.scenario, work.error = scenario, None
            work.stop_solving()
    match pages.get("loaded_plan"):
        case (str() as name, Plan() as plan):
            work.loaded_plans[key] = (name, plan)
    match pages.get("shown"):
        case ("kept", title) if title in ids:
            work.show(ids[title])
        case ("choice", str() as choice):
            work.show(choice)

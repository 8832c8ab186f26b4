"""A tab's desk (its region, settings and result) is saved after each change, and taken up again."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import streamlit as st

from dashboard.state.answers import COMPARISON, PLAN, STRESS, SolveInputs
from dashboard.state.form import EVERYWHERE, PAGES, changed_values, is_plain
from dashboard.state.identity import TOKEN_KEY, browser_work, set_cookie
from dashboard.state.jobs import Task
from dashboard.state.solving import RECOMMEND
from dashboard.state.stress_settings import SHARED
from dashboard.state.workspace import DELAY, Workspace
from emscore.files.examples import DEFAULT_EXAMPLE
from emscore.models.base.common import VEHICLES
from emscore.render.escape import markdown_text


@contextmanager
def work_kept() -> Iterator[None]:
    """Around a page: resume the work before it, and save what it changed."""
    set_cookie()
    work = _resume()
    with st.container():
        _show_notices(work)
    try:
        yield
    finally:  # st.rerun and st.switch_page leave by an exception
        _save(work)


def _resume() -> Workspace:
    work: Workspace | None = st.session_state.get("workspace")
    if work and work.fresh_starts != work.saved.fresh_starts:
        tasks = [it for answers in work.answers_by_region.values() for it in answers.tasks.values()]
        for job in (work.building, *tasks):
            if job:
                job.stop()
        for key in set(st.session_state) - {TOKEN_KEY}:
            del st.session_state[key]
        work = None
    if work is None:
        saved = browser_work()
        work = Workspace(saved, saved.fresh_starts, form_values=changed_values())
        if desk := saved.desk:
            _take_up(work, desk)
            work.saved_desk = _desk_of(work)
        st.session_state["model"] = work.inputs.model if work.inputs else RECOMMEND
        st.session_state["workspace"] = work
    if work.region_key not in work.saved.keys:  # removed, here or in another tab
        work.region_key = DEFAULT_EXAMPLE
    return work


def _take_up(work: Workspace, desk: Mapping[str, Any]) -> None:
    """The names here are in people's folders: a later release must still take them."""
    if desk["inputs"] and "stress_settings" not in desk["inputs"]:
        desk = _with_one_form(desk)
    work.region_key = desk["region_key"]
    work.show(desk["shown"])
    work.form_values |= desk["form_values"]
    work.loaded_plans |= desk["loaded_plans"]
    work.inputs = desk["inputs"] and SolveInputs(**desk["inputs"])
    # The plan that goes with this sidebar, where another tab has solved since, or none was saved.
    solved = desk["solved"] and SolveInputs(**desk["solved"])
    if solved and solved.region_key == work.region_key and solved != work.solve.answered:
        work.answers.tasks[PLAN] = Task(desk["scenario"], solved, solved)


def _with_one_form(desk: Mapping[str, Any]) -> dict[str, Any]:
    """A desk from before the operations form. Its plan must not go out of date by opening it."""
    scope, inputs, values = desk["inputs"]["region_key"], desk["inputs"], dict(desk["form_values"])
    values.setdefault(f"{scope}:{DELAY}", inputs["travel"].delay_minutes)
    if fleet := inputs["parameters"].get(VEHICLES.name):
        values.setdefault(f"{scope}:{VEHICLES.name}", fleet)
    moved: dict[str, Any] = {}
    for key in list(values):
        region_key, _, name = key.partition(":stress:")
        if name in SHARED and (value := values.pop(key)):
            values[f"{region_key}:{name}"] = value
            moved |= {name: value} if region_key == scope else {}
    asked = {
        part: desk[part] and desk[part] | {"parameters": desk[part]["parameters"] | moved}
        for part in ("inputs", "solved")
    }
    return {**desk, **asked, "form_values": values}


def _desk_of(work: Workspace) -> dict[str, Any]:
    scopes, solve = {EVERYWHERE, *work.saved.keys}, work.solve
    return {
        "region_key": work.region_key,
        "shown": work.shown,
        "form_values": {
            key: value
            for key, value in work.form_values.items()
            if key.partition(":")[0] in scopes and is_plain(value)
        },
        "loaded_plans": {key: it for key, it in work.loaded_plans.items() if key in scopes},
        "inputs": work.inputs and vars(work.inputs),
        "solved": solve.answered and vars(solve.answered),
        "scenario": work.scenario,
    }


def _save(work: Workspace) -> None:
    """Only a tab that has changed something writes, so an idle one undoes nothing."""
    saved, desk = work.saved, _desk_of(work)
    is_stale = work.fresh_starts != saved.fresh_starts or work.region_key not in saved.keys
    is_untouched = work.saved_desk is None and not (
        desk["form_values"]
        or work.loaded_plans
        or work.scenarios
        or work.answers.what_if
        or work.answers.changes
        or any(work.task(name).answer for name in (STRESS, COMPARISON))
        or work.region_key != DEFAULT_EXAMPLE
        or (work.inputs and work.inputs.model != RECOMMEND)
    )
    if not (is_stale or is_untouched):
        if desk != work.saved_desk:
            saved.put_desk(_beside_other_tabs(desk, work))
            work.saved_desk = desk
        for key, answers in work.answers_by_region.items():
            stored = answers.stored()
            if key in saved.keys and (changes := _changes(stored, answers.saved)):
                saved.put_answers(key, {**saved.answers(key), **changes})
                answers.saved = stored
    saved.save()


def _beside_other_tabs(desk: dict[str, Any], work: Workspace) -> dict[str, Any]:
    """What other tabs have saved stays, bar this region's sidebar, which goes with its plan."""
    ours, before, theirs = f"{work.region_key}:", work.saved_desk or {}, work.saved.desk
    pages, keys, merged = tuple(f"{ours}{page}:" for page in PAGES), work.saved.keys, dict(desk)
    for part in ("form_values", "loaded_plans"):
        others = {
            key: value
            for key, value in theirs.get(part, {}).items()
            if key.partition(":")[0] in keys and (key.startswith(pages) or not key.startswith(ours))
        }
        merged[part] = desk[part] | others | _changes(desk[part], before.get(part, {}))
    return merged


def _changes(now: Mapping[str, Any], before: Mapping[str, Any]) -> dict[str, Any]:
    return {key: it for key, it in now.items() if key not in before or before[key] != it}


def _show_notices(work: Workspace) -> None:
    saved = work.saved
    if saved.failure:
        st.warning(
            f"**Your work is not being saved.** {markdown_text(saved.failure)} Before you leave, "
            "download the project under Data, Project.",
            icon=":material/warning:",
        )
    if saved.notices:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(markdown_text(" ".join(saved.notices)), icon=":material/warning:")
            st.button("Dismiss", on_click=saved.notices.clear)

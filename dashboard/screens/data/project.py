"""The region's scenarios, its project file, and the work that is saved automatically."""

import json
from collections.abc import Callable
from functools import partial
from typing import BinaryIO
from zipfile import ZipFile

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard.navigation import pages
from dashboard.state.identity import browser_token, folder_name
from dashboard.state.jobs import Job
from dashboard.state.projects import open_project, project_of
from dashboard.state.restore import restore_settings
from dashboard.state.workspace import Workspace
from dashboard.widgets.downloads import file_stem, offer_file
from dashboard.widgets.headline import await_figures
from dashboard.widgets.messages import errors_as_messages, show_error
from dashboard.widgets.progress import show_progress
from emscore.project.archive import SUFFIX, project_bytes, read_project
from emscore.project.project import MAX_NAME_LENGTH, Project
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import ALL_FREE, WHEN_BUSY, HeadlineFigure, summarise
from emscore.scoring.scenario import Scenario
from emscore.text import counted
from emscore.travel.times import describe_travel


def show_project(work: Workspace) -> None:
    st.subheader(markdown_text(f"Project: {work.region.name}"), anchor=False)
    st.caption(markdown_text(f"{work.region.summary}. Choose another region on the Plan page."))
    with st.container():
        show_scenarios(work)
    st.space("xsmall")
    for column, offer in zip(
        st.columns(3, border=True), (offer_download, offer_opening, offer_erasing), strict=True
    ):
        with column:
            offer(work)


def show_scenarios(work: Workspace) -> None:
    st.markdown("##### Scenarios")
    if not work.scenarios:
        st.markdown("None yet. On the Plan page, **Scenarios** keeps the plan on show.")
    kept = work.scenarios
    judged = work.answers.judge.of([work.with_operations(it) for it in kept.values()])
    for id_, scenario in zip(kept, judged.scenarios, strict=True):
        name, figures, actions = st.columns([3, 5, 3.2], vertical_alignment="center")
        with name:
            _ask_for_name(work, id_, scenario)
        figures.caption(markdown_text(_describe(scenario)))
        with actions, st.container(horizontal=True, horizontal_alignment="right"):
            show = st.button("Show", key=f"show:{id_}")
            restore = st.button("Use its settings", key=f"restore:{id_}")
            question = f"Delete the scenario {scenario.title}?"
            _confirm("Delete", question, partial(work.saved.remove_scenario, id_), key=id_)
        if restore:
            restore_settings(work, scenario)
        if show or restore:
            work.show(id_)
            st.switch_page(pages()["plan"])
    await_figures(judged)


def _ask_for_name(work: Workspace, id_: str, scenario: Scenario) -> None:
    key = f"name:{id_}"

    def rename() -> None:
        with errors_as_messages():
            work.rename_scenario(id_, st.session_state[key])

    st.session_state[key] = scenario.title
    st.text_input(
        "Name of the scenario",
        max_chars=MAX_NAME_LENGTH,
        key=key,
        on_change=rename,
        label_visibility="collapsed",
        icon=":material/edit:",
    )


def _describe(scenario: Scenario) -> str:
    summary = summarise(scenario)
    model = f" ({scenario.result.model})" if scenario.result else ""
    text = f"{counted(scenario.plan.vehicles, 'vehicle')}{model}."
    if summary.overloaded:
        text += f" {summary.overloaded}"
    elif summary.leading:
        text += f" {WHEN_BUSY}: {_listed(summary.leading)}. {summary.verdicts}"
    text += f" {ALL_FREE}: {_listed(summary.picked('covered_share', 'mean_minutes'))}."
    return f"{text} {describe_travel(scenario.region)}"


def _listed(figures: list[HeadlineFigure]) -> str:
    return ", ".join(f"{it.label.lower()} {it.text}" for it in figures)


def offer_download(work: Workspace) -> None:
    st.markdown("##### Download")
    st.markdown(
        f"One file with this region, {counted(len(work.scenarios), 'kept scenario')} and your work "
        "on every page: settings, standards, stress test, comparison, what-if edits and the "
        "report's text. It opens on any computer, without your original files."
    )
    label, name = "Download the project", (file_stem(work.region.name) or "project") + SUFFIX
    offer_file(
        label, lambda: project_bytes(project_of(work)), name, "application/zip", type="primary"
    )


def _read(file: BinaryIO, name: str) -> tuple[Project, int]:
    """With the version of its format."""
    project = read_project(file, name)
    with ZipFile(file) as archive:
        return project, json.loads(archive.read("project.json"))["version"]


def start_opening(upload: UploadedFile) -> None:
    """`offer_opening` waits for it."""
    st.session_state["opening"] = Job(lambda _: _read(upload, upload.name))


def offer_opening(work: Workspace) -> None:
    def read() -> None:
        if upload := st.session_state["project_file"]:
            start_opening(upload)

    st.markdown("##### Open")
    st.markdown("It joins your regions. Nothing that you have here is replaced.")
    st.file_uploader(
        "A project file",
        help=f"A file ending in {SUFFIX}, from this page or from the command line.",
        key="project_file",
        on_change=read,
    )
    job: Job[tuple[Project, int]] | None = st.session_state.get("opening")
    if job and not job.done():
        show_progress(job, "Stop")
    elif job:
        del st.session_state["opening"]
        if job.error:
            show_error(job.error)
        elif job.value and not job.run.stop.is_set():
            project, version = job.value
            # The first format cannot tell a delay that was chosen from one that was left out.
            open_project(work, project, keep_delay=version == 1)
            st.switch_page(pages()["plan"])


def offer_erasing(work: Workspace) -> None:
    st.markdown("##### Saved automatically")
    st.markdown(
        "Your regions, settings and scenarios are saved on the computer that runs the dashboard, "
        "for this browser alone. Clearing its cookies cuts you off from them, so download what "
        "matters."
    )
    st.caption(f"In the data folder: browsers/{folder_name(browser_token())}")
    with st.container(horizontal=True):
        if work.region_key in work.saved.regions:
            question = f"Delete {work.region.name} and its scenarios?"
            remove = partial(work.saved.remove_region, work.region_key)
            _confirm("Remove this region", question, remove, key=work.region_key)
        question = "Delete all your regions, scenarios and settings?"
        _confirm("Start afresh", question, work.saved.erase, key=f"all:{work.fresh_starts}")


def _confirm(label: str, question: str, action: Callable[[], None], *, key: str) -> None:
    def act() -> None:
        st.session_state[f"ask:{key}"] = False
        with errors_as_messages():
            action()

    asking = st.popover(label, key=f"ask:{key}", on_change="rerun")
    if asking.open:
        asking.markdown(markdown_text(f"{question} This cannot be undone."))
        asking.button("Yes, delete", type="primary", key=f"yes:{key}", on_click=act)

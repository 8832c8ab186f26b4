"""A sweep on the page: its progress, then a chart, a table and the way to any of its plans."""

import streamlit as st

from dashboard.navigation import pages
from dashboard.state.jobs import Task
from dashboard.state.workspace import Workspace
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.findings import show_chart, show_plain
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_bar
from emscore.render.export.formats import EXCEL_MIME
from emscore.render.export.sweeps import (
    OBJECTIVE,
    figure_labels,
    first_figure,
    sweep_chart,
    sweep_csv,
    sweep_excel,
    sweep_table,
    swept_label,
)
from emscore.render.figures.settings import value_text
from emscore.study.sweep.points import Sweep


@st.fragment(run_every=0.5)
def show_sweep_so_far(task: Task[Sweep]) -> None:
    """Redraws itself alone while the sweep runs, then the whole page."""
    job, so_far = task.running, task.answer
    if job is None:
        st.rerun()
    hint = "Keeps the values that are done. Running the sweep again goes on from there."
    show_bar(job, so_far.finished / len(so_far.points) if so_far else 0.0, "Stop", help=hint)
    if so_far:
        show_plain(sweep_table(so_far))


def show_sweep(work: Workspace, swept: Sweep) -> None:
    with st.container():
        show_notes(note for note in swept.notes if note.warning)
    key = OBJECTIVE
    if swept.scenarios:
        left, right = st.columns([3, 1], gap="medium")
        with right:
            labels = figure_labels(swept)
            key = st.selectbox(
                "Figure to chart",
                list(labels),
                list(labels).index(first_figure(swept)),
                format_func=labels.__getitem__,
                help="The model's own goal, or any figure of the scorecard.",
                key=f"sweep_figure:{swept.model}:{swept.over}",
                persist_state="session",
            )
            _offer_plans(work, swept)
            _offer_files(swept)
        with left:
            if chart := sweep_chart(swept, key):
                show_chart(chart, height=400)
            else:
                st.info("None of these plans has this figure.")
    show_plain(sweep_table(swept, key))
    show_notes(note for note in swept.notes if not note.warning)


def _offer_plans(work: Workspace, swept: Sweep) -> None:
    value = st.selectbox(
        "Plan to open",
        list(swept.scenarios),
        format_func=lambda value: f"{swept_label(swept)}: {value_text(value)}",
        help="It is kept as a scenario, and shown on the map.",
    )
    if st.button("Open as a scenario", icon=":material/map:", width="stretch"):
        scenario = swept.scenario(value)
        opened = (id_ for id_, it in work.scenarios.items() if it.result is scenario.result)
        work.show(next(opened, None) or work.add_scenario(scenario))
        st.switch_page(pages()["plan"])


def _offer_files(swept: Sweep) -> None:
    files = (
        ("Workbook (Excel)", ".xlsx", EXCEL_MIME, lambda: sweep_excel(swept)),
        ("Table (CSV)", ".csv", "text/csv", lambda: sweep_csv(swept)),
    )
    for label, suffix, mime, content in files:
        hint = "Every scorecard figure for every value."
        offer_file(label, content, f"sweep-{swept.over}{suffix}", mime, help=hint, width="stretch")

"""The compared plans in each of the planner's futures."""

import streamlit as st

from dashboard.navigation import pages
from dashboard.state.answers import COMPARISON
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_table
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from emscore.changes import Changes
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.comparison import Comparison
from emscore.study.futures.grid import across_futures

_UNKEPT = "On the What if page"


def show_futures(work: Workspace, comparison: Comparison) -> None:
    task, futures = work.task("futures"), _futures(work)
    compared = work.task(COMPARISON)

    def judge(run: Run) -> None:
        """The grid joins the comparison, to be saved and reported with it."""
        found = across_futures(comparison, {name: futures[name] for name in names}, run=run)
        if compared.answer is comparison:
            compared.answer = found

    if futures:
        with st.container(horizontal=True, vertical_alignment="bottom"):
            names = Form(f"{work.region_key}:compare").ask(
                "futures",
                st.multiselect,
                list(futures),
                label="Futures",
                options=list(futures),
                help="The changes of the kept scenarios, and those on the What if page.",
            )
            if st.button("Judge the plans in each", disabled=bool(task.running) or not names):
                task.start(None, judge)
                st.rerun()
    else:
        st.page_link(pages()["what_if"], label="Make a future first: What if, then “The world”")
    show_task(task, None)
    if grid := (compared.answer or comparison).futures:
        st.markdown(f"**{markdown_text(grid.text)}**")
        show_table(grid.table)
        show_notes(grid.notes)
    elif not task.running:
        st.caption("See which plan holds up best if the city grows, or a road or hospital closes.")


def _futures(work: Workspace) -> dict[str, Changes]:
    """Each under the name of the first scenario that was kept with it."""
    names: dict[Changes, str] = {}
    for scenario in work.scenarios.values():
        names.setdefault(scenario.region.changes, scenario.title)
    names.setdefault(sum(work.answers.changes, Changes()), _UNKEPT)
    return {name: changes for changes, name in names.items() if changes}

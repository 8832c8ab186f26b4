"""Write the report for the council."""

import streamlit as st

from dashboard.navigation import pages
from dashboard.screens.report.panels import REPORT, ask_and_report, plans_to_report, show_report
from dashboard.state.workspace import workspace
from dashboard.widgets.progress import show_progress
from emscore.render.escape import markdown_text

work = workspace()
solving = work.first_solve()
questions, preview = st.columns([1, 2.6], gap="medium")
asked = None
with questions:
    st.subheader("The report", anchor=False)
    st.caption(markdown_text(f"{work.region.name}, with the settings that the plan was made with."))
    if solving:
        show_progress(solving, "Stop")
    elif plans := plans_to_report(work):
        asked = ask_and_report(work, plans)
    else:
        st.page_link(pages()["plan"], label="There is no plan yet. Make one first.")
with preview:
    if work.task(REPORT).job:
        show_report(work, asked)
    else:
        st.info(
            "One document to hand to a council, as a PDF or a web page that needs no internet: "
            "summary, maps, comparison, equity, moves, standards met and missed, assumptions, "
            "data sources, solver status, and the settings to make it again."
        )

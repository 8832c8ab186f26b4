"""The region's scenarios, its project file, and the work that is saved automatically."""

import streamlit as st

from dashboard.screens.project.panels import (
    offer_download,
    offer_erasing,
    offer_opening,
    show_scenarios,
)
from dashboard.state.workspace import workspace
from emscore.render.escape import markdown_text

work = workspace()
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

"""What happened, straight from the log."""

from functools import partial

import streamlit as st

from dashboard.navigation import link_to_part
from dashboard.screens.today.log_choice import mixed_units
from dashboard.state.call_log import LogFile
from dashboard.state.history import looking_back
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_chart, show_findings, show_tabs
from dashboard.widgets.map_panel import background, mount_map
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from emscore.busy.findings import result_text
from emscore.findings import Chart, Figure, ZoneValues
from emscore.region import Note
from emscore.render.escape import markdown_text
from emscore.render.map.scene import late_scene
from emscore.render.report.history import HISTORY_FORMATS, history_bytes
from emscore.render.web.leaflet import base_map, scene_group
from emscore.study.history.history import History

_ABOUT = "About the log"
_FORMATS = {".pdf": "PDF", ".html": "Web page", ".xlsx": "Excel"}
_SHADINGS = {"late_share": "Share", "late_calls": "Number"}


def show_history(work: Workspace, log: LogFile) -> None:
    """It is worked out unasked, and again whenever the log or the Plan page's standards change."""
    task, (question, look) = work.task("history"), looking_back(work, log)
    if task.asked != question:
        task.clear()
        task.start(question, look)
    if found := show_task(task, question):
        _show(found, log, f"late:{work.region_key}")
    elif task.error:
        st.button("Try again", on_click=task.clear)


def _show(found: History, log: LogFile, key: str) -> None:
    first = next(iter(found.sections.values()))
    headline = [it for it in first if isinstance(it, Figure)]
    shadings = [it for it in found.findings if isinstance(it, ZoneValues)]
    with st.container(horizontal=True):
        with st.container(width="content"):
            show_findings(headline, brief=True)
        with st.container(key="verdict", gap=None):
            _show_verdicts(found)
        with st.container(width="content", gap="xsmall"):
            _offer_downloads(found, log)
            link_to_part("operations", "Change the standard")
    causes = [it for it in found.findings if isinstance(it, Chart) and it.key == "cause_shares"]
    show_notes(mixed_units(found.notes))
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _show_map(found, key)
    with right if found.late else left:
        for chart in causes:
            show_chart(chart, height=300)
    views = {
        heading: partial(show_findings, rest)
        for heading, findings in found.sections.items()
        if (rest := [it for it in findings if it not in (*headline, *shadings, *causes)])
    }
    show_tabs(views | {_ABOUT: partial(_show_notes, found)}, key="history_tab")


def _offer_downloads(found: History, log: LogFile) -> None:
    about = log.title
    about += ". It is made up: none of these calls happened." * (log.origin == "example")
    with st.popover("Export", icon=":material/download:"):
        for suffix, label in _FORMATS.items():
            st.download_button(
                label,
                partial(history_bytes, found, about, suffix),
                f"what-happened{suffix}",
                HISTORY_FORMATS[suffix],
                on_click="ignore",
                width="stretch",
            )


def _show_map(found: History, key: str) -> None:
    if not (found.late and found.region and found.region.has_map):
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("**Where calls were late**", width="content")
        shading = st.segmented_control(
            "Colour by",
            list(_SHADINGS),
            default=found.late.key,
            format_func=_SHADINGS.__getitem__,
            required=True,
            label_visibility="collapsed",
        )
    options = background()
    late = scene_group(late_scene(found.region, found.findings, shading, options), options)
    mount_map(base_map(found.region), [late], key=key, height=380)


def _show_verdicts(found: History) -> None:
    for it in found.verdicts:
        if it.value is not None:
            word, colour = ("Met", "green") if it.outcome == "pass" else ("Missed", "red")
            text = f"{word}: {it.standard.text}. It was {result_text(it)}."
            st.markdown(f":{colour}[**{markdown_text(text)}**]")
    if found.missing:
        st.caption(f"What the log cannot tell is under **{_ABOUT}**.")


def _show_notes(found: History) -> None:
    lacking = (Note(text, warning=True) for text in found.missing)
    show_notes([*lacking, *found.notes])
    st.caption("The standards are those of the Plan page. Single calls are never saved.")

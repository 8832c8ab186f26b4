"""The files of a region: dropping them, correcting their purposes, templates and limits."""

import re
from collections.abc import Collection
from typing import Any

import streamlit as st

from dashboard.screens.data.project import start_opening
from dashboard.screens.data.purposes import PURPOSES, worth_adding
from dashboard.state.pending_region import PendingFile, PendingRegion
from dashboard.widgets.call_panel import ask_for_fleet
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.messages import errors_as_messages
from dashboard.widgets.progress import redraw_after, show_progress
from dashboard.wording import page_words
from emscore.files.limits import MAX_FILE_BYTES, MAX_PAIRS, MAX_SHEET_CELLS, MAX_TABLE_CELLS
from emscore.files.templates import template_bytes
from emscore.geometry.grid import MAX_CELLS
from emscore.project.archive import SUFFIX
from emscore.render.escape import markdown_text

TABS = "region_tabs"
FILES_TAB = "Your files"
_UNUSED = "Not used"
_FOR_THE_SERVICE = {"kinds": "Kinds of vehicle", "posts": "Posting table", "survival": "Survival"}


def ask_for_files(pending: PendingRegion) -> None:
    key = f"drop:{pending.drops}"

    def take() -> None:
        uploads = st.session_state[key]
        pending.drops += 1
        if others := [it for it in uploads if not it.name.lower().endswith(SUFFIX)]:
            with errors_as_messages():
                pending.drop(others)
            st.session_state[TABS] = FILES_TAB
        if projects := [it for it in uploads if it not in others]:
            start_opening(projects[0])
            st.query_params["part"] = "project"

    st.file_uploader(
        "Drop all your files here",
        accept_multiple_files=True,
        help="A call log, stations, roads, zones, or a saved project. They stay on the computer "
        "that runs this dashboard.",
        key=key,
        on_change=take,
    )
    with st.container():
        if (job := pending.guessing) and not job.done():
            show_progress(job, "Stop")
        elif job:
            pending.take_guesses()


def show_files(pending: PendingRegion, options: dict[str, Any]) -> None:
    placed = [(it, pending.files[it]) for it in PURPOSES if it in pending.files]
    for purpose, file in (*placed, *((None, it) for it in pending.spare)):
        with st.container(border=True, gap="xxsmall", key=f"dropped_{file.token}"):
            _show_file(pending, file, purpose)
            if purpose == "calls":
                if not (job := pending.preview(purpose, options)).done():
                    redraw_after(job)
                elif job.value:
                    file.unit_types = job.value.unit_types
                ask_for_fleet(file)
    if len(placed) + len(pending.spare) > 1:
        st.button(
            "Clear all files",
            help="To start another region. Those that you have built stay.",
            type="tertiary",
            on_click=pending.clear,
        )


def _show_file(pending: PendingRegion, file: PendingFile, purpose: str | None) -> None:
    name = file.path.name + f" ({file.part})" * bool(file.part)
    key = f"purpose:{file.token}:{purpose}"

    def correct() -> None:
        chosen = st.session_state.pop(key)
        pending.give(file, chosen if chosen in PURPOSES else None)
        st.session_state[TABS] = FILES_TAB

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{markdown_text(name)}**", width="stretch")
        choices = [*PURPOSES, _UNUSED]
        st.selectbox(
            re.sub(r"[^\w. -]", "", f"What {name} is"),  # a screen reader would spell out escapes
            choices,
            choices.index(purpose or _UNUSED),
            format_func=lambda it: PURPOSES[it].label if it in PURPOSES else it,
            key=key,
            on_change=correct,
            label_visibility="collapsed",
            width=185,
        )
        st.button(
            "Remove",
            type="tertiary",
            key=f"remove:{file.token}",
            on_click=pending.remove,
            args=(file,),
        )
    st.caption(_why(file, purpose, pending.files))


def _why(file: PendingFile, purpose: str | None, taken: Collection[str]) -> str:
    guess = file.guess
    reason = markdown_text(page_words(guess.reason)) if guess else ""
    if purpose is None:
        if guess and guess.wanted and guess.wanted in taken:
            reason = f"It looks like “{PURPOSES[guess.wanted].label}”, which another file is."
        return f":orange[**Left out until you say what it is.**] {reason}"
    if guess is None or purpose not in (guess.purpose, guess.wanted):
        return PURPOSES[purpose].meaning
    return reason if guess.is_sure else f":orange[**Check this guess.**] {reason}"


def show_gains(have: Collection[str]) -> None:
    if wanted := [PURPOSES[it] for it in worth_adding(have)]:
        lead = "One more file would give you" if have else "What each file gives you"
        shown = wanted[:3] if have else wanted
        st.markdown(
            "\n".join([f"**{lead}**", *(f"- :small[**{it.label}:** {it.gain}.]" for it in shown)]),
            help="\n\n".join(f"**{it.label}.** {it.meaning}" for it in wanted),
        )
    with st.container(horizontal=True):
        _offer_templates()
        _show_limits()


def ask_which_file(pending: PendingRegion) -> str | None:
    """The purpose of the file to preview."""
    if pending.shown is None:
        st.caption("Drop a file to see how it is read.")
    elif len(pending.files) > 1:
        key = "shown_file"
        st.session_state[key] = pending.shown
        st.segmented_control(
            "File shown",
            [purpose for purpose in PURPOSES if purpose in pending.files],
            format_func=lambda purpose: PURPOSES[purpose].label,
            required=True,
            key=key,
            on_change=lambda: setattr(pending, "shown", st.session_state[key]),
            label_visibility="collapsed",
        )
    return pending.shown


def _offer_templates() -> None:
    with st.popover("Templates", icon=":material/download:"):
        labels = {purpose: it.label for purpose, it in PURPOSES.items()}
        for purpose, label in (labels | _FOR_THE_SERVICE).items():
            name, content = f"{purpose}.csv", template_bytes(purpose)
            text = f"{label} ({markdown_text(name)})"
            offer_file(text, content, name, "text/csv", icon=None, type="tertiary")


def _show_limits() -> None:
    with st.popover("Formats and limits"):
        st.markdown(
            "CSV, TSV, Excel, GeoJSON, TopoJSON, a shapefile, GeoPackage, KML or Parquet.\n"
            f"- An upload: {st.get_option('server.maxUploadSize'):,} MB, and "
            f"{MAX_FILE_BYTES / 1e6:,.0f} MB once unpacked. Zip a larger CSV.\n"
            f"- A table: {MAX_TABLE_CELLS:,} cells, or {MAX_SHEET_CELLS:,} in a workbook.\n"
            f"- A grid: {MAX_CELLS:,} cells.\n"
            f"- Zones times sites: {MAX_PAIRS:,}."
        )

"""An uploaded file as it is read: its problems, columns, first rows and map."""

from typing import Any

import pandas as pd
import streamlit as st

from dashboard.state.pending_region import PendingFile, PendingRegion
from dashboard.widgets.call_panel import ask_for_calls
from dashboard.widgets.findings import show_plain
from dashboard.widgets.map_panel import ask_for_background, background, mount_map
from dashboard.widgets.messages import errors_as_messages, show_error, show_notes
from dashboard.widgets.progress import show_progress
from dashboard.wording import page_words, role_label
from emscore.files.preview import SHOWN_SHAPES, Preview
from emscore.files.table.columns import COLUMN_ROLES
from emscore.files.table.coordinates import PLANE
from emscore.messages import marked
from emscore.render.escape import markdown_text
from emscore.render.figures.typeset import of_frame
from emscore.render.map.scene import MapOptions
from emscore.render.web.preview import preview_map, whereabouts
from emscore.text import counted, listing

SKIP_LABEL = "Leave out bad rows"
_MOST_CHOICES = 300  # a wide matrix has a column for each site


def show_preview(pending: PendingRegion, purpose: str, options: dict[str, Any]) -> None:
    file = pending.files[purpose]
    if (preview := _when_read(pending, purpose, options)) is None:
        return
    plain = str(options["crs"]).lower() == PLANE
    _show_problems(preview, file, skipping=options["skip_bad_rows"])
    _show_layout(preview, file)
    if preview.roles and purpose == "zones":
        _ask_for_groups(preview, file)
    if preview.shapes is not None:
        _show_map(preview, file, plain=plain)
    show_notes(note for note in preview.notes if not note.warning)
    if preview.calls is not None:
        with errors_as_messages():
            ask_for_calls(preview.calls, preview.unit_types, file, plain=plain)


def show_columns(pending: PendingRegion, purpose: str, options: dict[str, Any]) -> None:
    """The preview's problems, rows and columns alone."""
    if preview := _when_read(pending, purpose, options):
        for problem in preview.problems:
            show_error(problem.text)
        _show_layout(preview, pending.files[purpose])


def _when_read(pending: PendingRegion, purpose: str, options: dict[str, Any]) -> Preview | None:
    job = pending.preview(purpose, options)
    if not job.done():
        show_progress(job, "Stop reading")
        return None
    if job.value is None:
        show_error(job.error or "")
        st.button("Read it again", on_click=setattr, args=(pending.files[purpose], "preview", None))
    return job.value


def _show_layout(preview: Preview, file: PendingFile) -> None:
    if preview.parts:
        _ask_for_part(preview, file)
    if preview.first_rows is not None:
        _show_rows(preview.first_rows)
    if preview.roles:
        _ask_for_columns(preview, file)


def _show_problems(preview: Preview, file: PendingFile, *, skipping: bool) -> None:
    if preview.row_count:
        verdict = counted(len(preview.problems), "problem") if preview.problems else "ready to use"
        rows = counted(preview.row_count, "row")
        st.markdown(f"**{markdown_text(file.path.name)}**: {rows}, {verdict}.")
    for problem in preview.problems:
        if problem.can_skip and skipping:
            text = markdown_text(f"To be left out. {page_words(problem.text)}")
            st.warning(text, icon=":material/warning:")
        else:
            show_error(marked(problem.text) + f" Or tick “{SKIP_LABEL}” below." * problem.can_skip)
        if problem.cells is not None:
            with st.expander(f"Show {counted(len(problem.rows), 'row')}"):
                _show_rows(problem.cells)
                st.caption(f"All of them: {markdown_text(listing(problem.rows, most=200))}.")
    show_notes(note for note in preview.notes if note.warning)


def _show_rows(cells: pd.DataFrame) -> None:
    with st.container(key=f"rows_{id(cells)}"):
        show_plain(of_frame(cells))


def _ask_for_part(preview: Preview, file: PendingFile) -> None:
    current = file.part or preview.part
    key = f"part:{file.token}:{current}"

    def choose() -> None:
        file.part, file.columns, file.filters = st.session_state[key], {}, {}
        file.groups = []

    st.selectbox(
        "Sheet or layer",
        preview.parts,
        index=preview.parts.index(current) if current in preview.parts else None,
        help="The file has several. This one is read.",
        key=key,
        on_change=choose,
        width=300,
    )


def _ask_for_columns(preview: Preview, file: PendingFile) -> None:
    def choose(role: str, key: str) -> None:
        file.columns[role] = st.session_state[key]
        if role in ("call_type", "priority", "unit_type"):
            file.filters.clear()

    st.markdown("**Columns** :gray[Correct any that were guessed wrongly.]")
    with st.container(horizontal=True, gap="xsmall"):
        for role, used in preview.roles.items():
            current = file.columns.get(role, used)
            choices = list(dict.fromkeys(["", *preview.columns[:_MOST_CHOICES], current]))
            key = f"column:{file.token}:{role}:{current}"
            st.selectbox(
                role_label(role),
                choices,
                index=choices.index(current),
                format_func=lambda column: column or "(none)",
                help=f"{COLUMN_ROLES[role]}.",
                key=key,
                on_change=choose,
                args=(role, key),
                width=185,
            )


def _ask_for_groups(preview: Preview, file: PendingFile) -> None:
    key, offered = f"groups:{file.token}:{file.part}", preview.columns[:_MOST_CHOICES]
    st.session_state[key] = [it for it in file.groups if it in offered]
    st.multiselect(
        "Population groups",
        offered,
        placeholder="None",
        help="Columns that give a group's number or share in each zone, such as people over 65, "
        "or a label such as urban or rural. Plans are then scored for each group too.",
        key=key,
        on_change=lambda: setattr(file, "groups", st.session_state[key]),
    )


def _show_map(preview: Preview, file: PendingFile, *, plain: bool) -> None:
    shapes = preview.shapes
    assert shapes is not None
    with st.container(horizontal=True, vertical_alignment="center"):
        where = "Plain x, y in kilometres." if plain else f"Around {whereabouts(shapes)}."
        some = f" A sample of {len(shapes):,} is drawn." * (preview.row_count > SHOWN_SHAPES)
        st.markdown(f"**Map** :gray[{markdown_text(where + some)}]")
        ask_for_background(disabled=plain)
    options = MapOptions() if plain else background()
    base = preview_map(shapes, preview.shape_labels, options, name=file.path.name, plain=plain)
    mount_map(base, key=f"preview:{file.token}", height=320)

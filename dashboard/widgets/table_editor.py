"""A table to type in, which is then read as a file would be."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import pandas as pd
import streamlit as st

from dashboard.widgets.messages import errors_as_messages
from emscore.files.table.input_table import InputTable, Reading


@st.fragment  # so that typing does not draw the map again
def edit_table(
    name: str,
    rows: Sequence[Mapping[str, str]],
    columns: Mapping[str, Any],
    *,
    scope: str,
    use: Callable[[InputTable], None],
) -> None:
    """`name` is a plural, such as "units". What is typed stays until it is used or discarded."""
    given = pd.DataFrame(list(rows), columns=list(columns), dtype="string")
    given.index = pd.RangeIndex(1, len(given) + 1)
    subject = f"table:{scope}:{name}:{hash(str(rows))}"
    tries, start, draft = st.session_state.get(subject, (0, given, given))
    if (key := f"{subject}:{tries}") not in st.session_state:  # it was out of sight
        start = draft.set_axis(pd.RangeIndex(1, len(draft) + 1))
    draft = st.data_editor(
        start,
        column_config=dict(columns),
        num_rows="dynamic",
        hide_index=False,
        key=key,
        placeholder="",
    )
    st.session_state[subject] = tries, start, draft
    cells = draft.fillna("").astype(str)
    is_changed = cells.to_numpy().tolist() != given.to_numpy().tolist()
    with st.container(horizontal=True, vertical_alignment="center"):
        used = st.button(f"Use these {name}", type="primary")
        discarded = st.button("Discard my changes", disabled=not is_changed)
        if is_changed:
            st.caption("Your changes are not in use yet.")
    if used or discarded:
        with errors_as_messages():
            if used:
                filled = cells[(cells.map(str.strip) != "").any(axis="columns")]
                use(InputTable(name=f"The {name}", cells=filled, reading=Reading()))
            st.session_state[subject] = tries + 1, given, given
            st.rerun()

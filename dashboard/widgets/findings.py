"""Findings on the page: figures in a row, then charts in pairs, then tables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from dashboard.widgets.messages import errors_as_messages
from dashboard.wording import label_of
from emscore.findings import Chart, Entry, Figure, Finding, Table, ZoneValues
from emscore.render.escape import markdown_text
from emscore.render.figures.typeset import as_frame, table_html
from emscore.text import listing

_SMALL_TABLE_ROWS = 15
_FIGURE_PIXELS = 300


def show_findings(findings: Sequence[Finding], *, brief: bool = False) -> None:
    """A figure's meaning stands below it, or if `brief` shows on pointing at it."""
    with st.container(horizontal=True):
        for figure in (it for it in findings if isinstance(it, Figure)):
            label, text, meaning = map(markdown_text, (figure.label, figure.text, figure.meaning))
            if brief:
                st.metric(label, text, help=meaning, border=True, width="content")
                continue
            with st.container(width=_FIGURE_PIXELS, gap="xxsmall"):
                st.metric(label, text, border=True)
                st.caption(meaning)
    if shadings := [it.title for it in findings if isinstance(it, ZoneValues)]:
        st.caption(markdown_text(f"The map can also be coloured by: {listing(shadings)}."))
    charts = [it for it in findings if isinstance(it, Chart)]
    for first in range(0, len(charts), 2):
        for column, chart in zip(st.columns(2), charts[first : first + 2], strict=False):
            with column:
                show_chart(chart)
    for table in (it for it in findings if isinstance(it, Table)):
        show_table(table)


def show_table(table: Table) -> None:
    """A long one scrolls and sorts, unless its cells have marks that only plain HTML can show."""
    _show_title(table)
    is_marked = any(isinstance(cell, Entry) for row in table.rows for cell in row)
    (show_plain if is_marked or len(table.rows) <= _SMALL_TABLE_ROWS else show_grid)(table)


def show_plain(table: Table) -> None:
    """As HTML, without its title. Streamlit's own tables first load a megabyte of script."""
    if table.rows:
        st.html(f'<div style="overflow-x:auto">{table_html(table, label_of)}</div>')


def show_grid(table: Table) -> None:
    """One that scrolls and sorts, with thousands set apart as in the other tables."""
    frame, whole = as_frame(table), st.column_config.NumberColumn(format="%,d")
    formats = dict.fromkeys(frame.select_dtypes("integer"), whole)
    st.dataframe(frame, hide_index=True, column_config=formats, placeholder="–")


def show_equity(tables: Sequence[Table]) -> None:
    if not tables:
        st.caption(
            "The zones have no districts or population groups. To add them, upload a zones file "
            "on the Data page and choose its District and Population groups columns."
        )
    for table in tables:
        show_table(table)


def show_tabs(views: Mapping[str, Callable[[], object]], **options: Any) -> None:
    """Only the open tab is drawn."""
    for tab, view in zip(
        st.tabs(list(views), on_change="rerun", **options), views.values(), strict=True
    ):
        if tab.open:
            with tab, errors_as_messages():
                view()


def show_chart(chart: Chart, *, height: int = 300) -> None:
    from emscore.render.figures.charts import altair_chart  # Altair takes a second to load

    _show_title(chart)
    st.altair_chart(altair_chart(chart).properties(height=height))


def _show_title(finding: Chart | Table) -> None:
    st.markdown(f"**{markdown_text(finding.title)}**")
    if finding.caption:
        st.caption(markdown_text(finding.caption))

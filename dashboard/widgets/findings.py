"""Findings on the page: figures in a row, then charts in pairs, then tables."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from dashboard.widgets.small_table import show_small_table
from emscore.findings import Chart, Figure, Finding, Table, ZoneValues
from emscore.render.escape import markdown_text
from emscore.render.figures.tables import finding_table
from emscore.text import listing

_SMALL_TABLE_ROWS = 15


def show_findings(findings: Sequence[Finding]) -> None:
    with st.container(horizontal=True):
        for figure in (it for it in findings if isinstance(it, Figure)):
            label, text, meaning = map(markdown_text, (figure.label, figure.text, figure.meaning))
            st.metric(label, text, help=meaning, border=True, width="content")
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
    _show_title(table)
    if len(table.rows) <= _SMALL_TABLE_ROWS:
        show_small_table(finding_table(table))
    else:
        show_long_table(finding_table(table))


def show_long_table(table: pd.DataFrame) -> None:
    """One that scrolls and sorts, with thousands set apart as in the other tables."""
    whole = st.column_config.NumberColumn(format="%,d")
    formats = dict.fromkeys(table.select_dtypes("integer"), whole)
    st.dataframe(table, hide_index=True, column_config=formats)


def show_chart(chart: Chart, *, height: int = 300) -> None:
    from emscore.render.figures.charts import altair_chart  # Altair takes a second to load

    _show_title(chart)
    st.altair_chart(altair_chart(chart).properties(height=height))


def _show_title(finding: Chart | Table) -> None:
    st.markdown(f"**{markdown_text(finding.title)}**")
    if finding.caption:
        st.caption(markdown_text(finding.caption))

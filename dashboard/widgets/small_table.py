"""A few rows as plain HTML. Streamlit's own tables first load a megabyte of script."""

import pandas as pd
import streamlit as st

from emscore.render.escape import html_text
from emscore.render.figures.tables import text_columns


def show_small_table(table: pd.DataFrame) -> None:
    columns = text_columns(table)
    head = "".join(f'<th class="{look}">{html_text(title)}</th>' for title, look, _ in columns)
    cells = [[f'<td class="{look}">{html_text(it)}</td>' for it in its] for _, look, its in columns]
    rows = "".join(f"<tr>{''.join(row)}</tr>" for row in zip(*cells, strict=True))
    st.html(f'<table class="small-table"><tr>{head}</tr>{rows}</table>')

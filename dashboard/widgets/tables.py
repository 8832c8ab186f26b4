"""Tables with a best value and a change in their cells, and the equity tables."""

import streamlit as st

from emscore.render.escape import markdown_text
from emscore.render.figures.boards import BOARD_CSS, board_html
from emscore.scoring.scenario import Scenario
from emscore.study.compare.equity import plan_equity
from emscore.study.compare.tables import Board

NO_PARTS = (
    "The zones have no districts or population groups. To add them, upload a zones file under "
    "“Your own region” and choose its District and Population groups columns."
)


def show_board(board: Board) -> None:
    caption = f" :gray[:small[{markdown_text(board.caption)}]]" * bool(board.caption)
    st.markdown(f"**{markdown_text(board.title)}**{caption}")
    if board.rows:
        st.html(f'<style>{BOARD_CSS}</style><div style="overflow-x:auto">{board_html(board)}</div>')


def show_equity(scenario: Scenario) -> None:
    if not (boards := plan_equity(scenario)):
        st.caption(NO_PARTS)
    for board in boards:
        show_board(board)

"""A comparison on the page: the maps, the scorecard and what lies behind them."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.navigation import pages
from dashboard.screens.compare.inputs import Comparing
from dashboard.state.jobs import Job, show_progress
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_chart, show_table
from dashboard.widgets.map_panel import background
from dashboard.widgets.messages import errors_as_messages, show_error, show_notes
from dashboard.widgets.tables import NO_PARTS, show_board
from emscore.messages import marked
from emscore.render.escape import markdown_text
from emscore.render.figures.boards import scorecard_csv
from emscore.render.map.shading import SHADINGS
from emscore.render.web.linked import PLAIN_LAYERS, SHARED_SHADINGS, linked_maps
from emscore.scoring.measures import MEASURES
from emscore.scoring.scenario import Scenario
from emscore.study.compare.agreement import agreement_table
from emscore.study.compare.comparison import Comparison
from emscore.study.compare.curves import fleet_curves, response_curves, usual_fleets
from emscore.study.compare.equity import EQUITY_MEASURES, equity_boards
from emscore.study.compare.tables import board_of, score_board, solver_board
from emscore.study.compare.trade import gains_text

MAPS_PIXELS = 420  # the least: the style lets them grow with the window


def show_comparison(work: Workspace, state: Comparing, comparison: Comparison) -> None:
    with st.container():
        for name, reason in comparison.failures.items():
            show_error(f"{name} has no plan. {marked(reason)}")
        if comparison.trade_off:
            st.info(markdown_text(comparison.trade_off), icon=":material/balance:")
    views: dict[str, Callable[[], None]] = {
        "Maps": lambda: _maps(comparison),
        "Scorecard": lambda: _scorecard(comparison),
        "Response times": lambda: show_chart(response_curves(comparison), height=400),
        "Equity": lambda: _equity(comparison),
        "Agreed stations": lambda: _agreement(comparison),
        "Coverage against envy": lambda: _fleets(state, comparison),
        "Solver and notes": lambda: _solver(comparison),
        "Keep a plan": lambda: _offer_keeping(work, comparison),
    }
    if not comparison.region.has_map:
        del views["Maps"]
    tabs = st.tabs(list(views), key="compared", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab, errors_as_messages():
                view()


def _pick(label: str, plans: tuple[Scenario, ...], first: int, meaning: str) -> Scenario:
    titles = [it.title for it in plans]
    title = st.selectbox(
        label,
        titles,
        min(first, len(titles) - 1),
        format_func=lambda title: f"{label}: {title}",
        help=meaning,
        key=f"{label}:{hash(tuple(titles))}",
        persist_state="session",
        label_visibility="collapsed",
    )
    return plans[titles.index(title)]


def _maps(comparison: Comparison) -> None:
    columns = st.columns(3)
    with columns[0]:
        left = _pick("Left", comparison.scenarios, 0, "The plan to start from.")
    with columns[1]:
        right = _pick("Middle", comparison.scenarios, 1, "The plan to hold against it.")
    shading = columns[2].selectbox(
        "Colour the zones by",
        SHARED_SHADINGS,
        format_func=lambda key: f"Colour: {SHADINGS[key][0]}",
        help="Both plans are drawn on one colour scale.",
        key="compared_shading",
        label_visibility="collapsed",
    )
    options = replace(background(), shading=shading, layers=PLAIN_LAYERS)
    with st.container(key="linked_maps"):
        st.iframe(linked_maps(left, right, options), height=MAPS_PIXELS, alt="Three linked maps")
    st.markdown(markdown_text(gains_text(left, right)))


def _scorecard(comparison: Comparison) -> None:
    show_board(score_board(comparison))
    st.caption("Every vehicle is taken to be free. Point at a measure to see what it means.")
    content = scorecard_csv(comparison)
    st.download_button("Download as CSV", content, "comparison.csv", "text/csv", on_click="ignore")


def _equity(comparison: Comparison) -> None:
    key = st.radio(
        "Measure",
        EQUITY_MEASURES,
        format_func=lambda key: MEASURES[key].label,
        horizontal=True,
        help="Worked out for each district and population group. ★ marks the best of a row.",
    )
    if not (boards := equity_boards(comparison, key)):
        st.caption(NO_PARTS)
    for board in boards:
        show_board(board)


def _agreement(comparison: Comparison) -> None:
    if len(comparison.solved) < 2:
        st.caption("Run two models or more to see which stations they share.")
    else:
        show_board(board_of(agreement_table(comparison.solved), text_columns=3))


def _fleets(state: Comparing, comparison: Comparison) -> None:
    job = state.fleet_job
    busy = job is not None and not job.done()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = st.text_input(
            "Fleet sizes",
            ", ".join(map(str, usual_fleets(comparison))),
            help="Each model is solved again for each of these numbers of vehicles.",
            width=260,
        )
        if st.button("Draw the curves", disabled=busy):
            sizes = typed.replace(",", " ").split()
            state.fleet_job = Job(lambda run: fleet_curves(comparison, sizes, run))
            st.rerun()
    if job and busy:
        show_progress(job, "Stop")
    elif job and job.error:
        show_error(job.error)
    elif curves := state.fleets:
        if curves.chart.series:
            chart, table = st.columns([5, 4], gap="medium")
            with chart:
                show_chart(curves.chart, height=360)
            with table:
                show_table(curves.table)
        show_notes(curves.notes)
    else:
        st.caption("See whether more vehicles buy coverage, evenness or both, under each model.")


def _solver(comparison: Comparison) -> None:
    show_board(solver_board(comparison.plans))
    show_notes(comparison.all_notes)


def _offer_keeping(work: Workspace, comparison: Comparison) -> None:
    with st.container(horizontal=True):
        plan = _pick("Plan", comparison.plans, 0, "The plan to keep.")
        if st.button("Keep it and open it", help="As a scenario, on the Plan page."):
            work.show(work.add_scenario(plan))
            st.switch_page(pages()["plan"])
    st.page_link(pages()["report"], label="Write a report on this comparison")

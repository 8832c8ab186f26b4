"""A comparison on the page: the maps, the scorecard and what lies behind them."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard.navigation import pages
from dashboard.screens.compare.futures import show_futures
from dashboard.state.answers import FLEET_CURVES
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.findings import show_chart, show_equity, show_table, show_tabs
from dashboard.widgets.map_panel import background
from dashboard.widgets.messages import show_error, show_notes
from dashboard.widgets.progress import show_task
from emscore.messages import marked
from emscore.render.escape import markdown_text
from emscore.render.export.sheets import comparison_csv
from emscore.render.map.shading import SHADINGS
from emscore.render.web.linked import PLAIN_LAYERS, SHARED_SHADINGS, linked_maps
from emscore.scoring.agreement import agreement_table
from emscore.scoring.comparison import Comparison
from emscore.scoring.in_time import standing
from emscore.scoring.measures import MEASURES
from emscore.scoring.scenario import Scenario
from emscore.scoring.trade_off import gains_text
from emscore.study.compare.curves import fleet_curves, response_curves, usual_fleets
from emscore.study.compare.equity import EQUITY_MEASURES, equity_tables
from emscore.study.compare.tables import score_table, solver_table

MAPS_PIXELS = 350  # the least: the style lets them grow with the window


def show_comparison(work: Workspace, comparison: Comparison) -> None:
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
        "Coverage against envy": lambda: _fleets(work, comparison),
        "Futures": lambda: show_futures(work, comparison),
        "Solver and notes": lambda: _solver(comparison),
        "Keep a plan": lambda: _offer_keeping(work, comparison),
    }
    if not comparison.region.has_map:
        del views["Maps"]
    show_tabs(views, key="compared")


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
        plans = comparison.scenarios
        best = max(plans[1:] or plans, key=standing)
        right = _pick("Middle", plans, plans.index(best), "The plan to hold against it.")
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
    show_table(score_table(comparison))
    st.caption("Point at a measure to see what it means.")
    offer_file("Download as CSV", comparison_csv(comparison), "comparison.csv", "text/csv")


def _equity(comparison: Comparison) -> None:
    key = st.radio(
        "Measure",
        EQUITY_MEASURES,
        format_func=lambda key: MEASURES[key].label,
        horizontal=True,
        help="Worked out for each district and population group. ★ marks the best of a row.",
    )
    show_equity(equity_tables(comparison, key))


def _agreement(comparison: Comparison) -> None:
    if len(comparison.solved) < 2:
        st.caption("Run two models or more to see which stations they share.")
    else:
        show_table(agreement_table(comparison.solved))


def _fleets(work: Workspace, comparison: Comparison) -> None:
    task = work.task(FLEET_CURVES)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = Form(f"{work.region_key}:compare").ask(
            "fleets",
            st.text_input,
            ", ".join(map(str, usual_fleets(comparison))),
            label="Fleet sizes",
            help="Each model is solved again for each of these numbers of vehicles.",
            width=260,
        )
        sizes = typed.replace(",", " ").split()
        if st.button("Draw the curves", disabled=bool(task.running)):
            task.start(sizes, lambda run: fleet_curves(comparison, sizes, run))
            st.rerun()
    if curves := show_task(task, sizes, "Press **Draw the curves**."):
        if curves.chart.series:
            chart, table = st.columns([5, 4], gap="medium")
            with chart:
                show_chart(curves.chart, height=360)
            with table:
                show_table(curves.table)
        show_notes(curves.notes)
    elif not task.job:
        st.caption("See whether more vehicles buy coverage, evenness or both, under each model.")


def _solver(comparison: Comparison) -> None:
    show_table(solver_table(comparison.plans))
    show_notes(comparison.all_notes)


def _offer_keeping(work: Workspace, comparison: Comparison) -> None:
    with st.container(horizontal=True):
        plan = _pick("Plan", comparison.plans, 0, "The plan to keep.")
        if st.button("Keep it and open it", help="As a scenario, on the Plan page."):
            work.show(work.add_scenario(plan))
            st.switch_page(pages()["plan"])
    st.page_link(pages()["report"], label="Write a report on this comparison")

"""Below the map: the scorecard, the tables and where the figures come from."""

from collections.abc import Callable

import streamlit as st

from dashboard.state.answers import FROM_FILE
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.call_panel import show_calls
from dashboard.widgets.findings import show_equity, show_findings, show_grid, show_plain, show_tabs
from dashboard.widgets.messages import errors_as_messages, show_notes
from emscore.files.places.plans import read_plan
from emscore.models.proof import objective_text, proof_text
from emscore.render.escape import markdown_text
from emscore.render.figures import tables
from emscore.scoring.scenario import Scenario
from emscore.study.compare.equity import plan_equity
from emscore.travel.times import describe_travel


def show_details(work: Workspace, scenario: Scenario | None) -> None:
    if scenario is None:
        show_notes((*work.region.notes, *work.region.travel_notes))
        return
    views: dict[str, Callable[[], object]] = {
        "Scorecard": lambda: _scorecard(scenario),
        "This model": lambda: show_findings(scenario.findings),
        "Stations": lambda: show_grid(tables.station_table(scenario)),
        "Districts": lambda: show_grid(tables.district_table(scenario)),
        "Equity": lambda: show_equity(plan_equity(scenario)),
        "Zones": lambda: show_grid(tables.zone_table(scenario)),
        "Calls": lambda: _calls(scenario),
        "Data and assumptions": lambda: _assumptions(scenario),
        "Score a plan file": lambda: _ask_for_plan(work),
    }
    if not scenario.scorecard.by_district:
        del views["Districts"]
    if not scenario.region.calls:
        del views["Calls"]
    if not (scenario.findings and scenario.region.has_map):  # without a map they take its place
        del views["This model"]
    show_tabs(views, key="details")


def _scorecard(scenario: Scenario) -> None:
    if result := scenario.result:
        took = f"{result.seconds:.1f} s" if result.seconds >= 0.1 else "under 0.1 s"
        st.markdown(
            f"**{markdown_text(objective_text(result, scenario.region))}.** "
            f"{markdown_text(proof_text(result))} Solved in {took}."
        )
        show_notes(result.notes)
    show_plain(tables.scorecard_table(scenario))
    show_plain(tables.band_table(scenario))


def _calls(scenario: Scenario) -> None:
    if calls := scenario.region.calls:
        show_calls(calls)


def _assumptions(scenario: Scenario) -> None:
    region = scenario.region
    st.markdown(markdown_text(describe_travel(region)))
    st.markdown("The scorecard takes every vehicle to be free, and sends the nearest one.")
    show_notes((*region.notes, *region.travel_notes))
    if region.credits:
        st.caption(markdown_text("Data: " + "; ".join(region.credits)))


def _ask_for_plan(work: Workspace) -> None:
    key = f"plan_file:{work.region_key}"

    def read() -> None:
        with errors_as_messages(), saved_uploads({"plan": st.session_state[key]}) as paths:
            if path := paths.get("plan"):
                work.loaded_plans[work.region_key] = (path.name, read_plan(path, work.region))
                work.show(FROM_FILE)

    st.file_uploader(
        "A plan to put on the map and score",
        help="An exported plan, or any table with the columns site and vehicles.",
        key=key,
        on_change=read,
    )

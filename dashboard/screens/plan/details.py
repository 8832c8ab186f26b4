"""Below the map: the scorecard, the tables and where the figures come from."""

from collections.abc import Callable

import streamlit as st

from dashboard.screens.plan.service.tab import show_service
from dashboard.state.uploads import saved_uploads
from dashboard.state.workspace import Workspace
from dashboard.widgets.call_panel import show_calls
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.findings import (
    show_equity,
    show_findings,
    show_grid,
    show_plain,
    show_table,
    show_tabs,
)
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.today_upload import ask_for_today
from emscore.busy.findings import operations_table
from emscore.files.places.plans import read_plan
from emscore.findings import Table
from emscore.render.escape import markdown_text
from emscore.render.figures import tables
from emscore.render.figures.summary import summarise
from emscore.render.figures.typeset import as_frame, frame_csv
from emscore.render.report.reproduce import PROJECT_WORDS, command_for, files_for
from emscore.scoring.scenario import Scenario
from emscore.study.compare.equity import plan_equity
from emscore.travel.times import describe_travel

_MOVES = "Moves and gains"


def show_details(work: Workspace, scenario: Scenario | None) -> None:
    if scenario is None:
        show_notes((*work.region.notes, *work.region.travel_notes))
        return
    views: dict[str, Callable[[], object]] = {
        _MOVES: lambda: show_findings([it for it in scenario.findings if isinstance(it, Table)]),
        "Scorecard": lambda: _scorecard(scenario),
        "This model": lambda: show_findings(scenario.findings),
        "Service": lambda: show_service(work, scenario),
        "Stations": lambda: show_grid(tables.station_table(scenario)),
        "Districts": lambda: show_grid(tables.district_table(scenario)),
        "Equity": lambda: show_equity(plan_equity(scenario)),
        "Zones": lambda: show_grid(tables.zone_table(scenario)),
        "Calls": lambda: _calls(scenario),
        "Data and assumptions": lambda: _assumptions(scenario),
        "Command": lambda: _command(work, scenario),
        "Load today": lambda: ask_for_today(work),
        "Score a plan file": lambda: _ask_for_plan(work),
    }
    if not scenario.scorecard.by_district:
        del views["Districts"]
    if not scenario.region.calls:
        del views["Calls"]
    is_advice, has_map = bool(summarise(scenario).advice), scenario.region.has_map
    if not (is_advice and has_map and len(scenario.findings) > 1):
        del views[_MOVES]
    if is_advice or not (scenario.findings and has_map):  # without a map they take its place
        del views["This model"]
    key, first = _tabs_for(tuple(views))
    with st.container(key="details"):
        show_tabs(views, key=key, default=first)


def _tabs_for(labels: tuple[str, ...]) -> tuple[str, str | None]:
    """New tabs when one comes or goes, or the browser would open another than the server draws.

    Service stays open, since that happens whenever one of its panels puts a plan on show.
    """
    state = st.session_state
    shown, turn, first = state.get("detail_tabs", ((), 0, None))
    if shown != labels:
        first = "Service" if state.get(f"details:{turn}", first) == "Service" else None
        turn += 1
        state["detail_tabs"] = (labels, turn, first)
    return f"details:{turn}", first


def _scorecard(scenario: Scenario) -> None:
    if result := scenario.result:
        took = f"{result.seconds:.1f} s" if result.seconds >= 0.1 else "under 0.1 s"
        st.markdown(f"{markdown_text(summarise(scenario).status)} Solved in {took}.")
        show_notes(result.notes)
    if (added := tables.added_table(scenario)).rows:
        show_table(added)
    show_plain(tables.scorecard_table(scenario))
    show_plain(tables.band_table(scenario))


def _calls(scenario: Scenario) -> None:
    if calls := scenario.region.calls:
        show_calls(calls)


def _assumptions(scenario: Scenario) -> None:
    region = scenario.region
    st.markdown(markdown_text(describe_travel(region)))
    expected = scenario.scorecard.expected
    show_notes((*region.notes, *region.travel_notes, *(expected.notes if expected else ())))
    if scenario.operations:
        show_table(operations_table(scenario.operations))
    if region.credits:
        st.caption(markdown_text("Data: " + "; ".join(region.credits)))


def _command(work: Workspace, scenario: Scenario) -> None:
    command = command_for(scenario, work.region_words)
    st.caption("This makes the plan on show again, with its figures.")
    st.code(command, language="sh", wrap_lines=True)
    if PROJECT_WORDS[1] in command:
        st.caption(markdown_text(f"{PROJECT_WORDS[1]} is the file from Data, Project."))
    with st.container(horizontal=True):
        for name, table in files_for(scenario).items():
            texts = (it for it in table.columns if it in ("unit", "site", "kind"))
            offer_file(name, frame_csv(as_frame(table), *texts), name, "text/csv")


def _ask_for_plan(work: Workspace) -> None:
    key = f"plan_file:{work.region_key}"

    def read() -> None:
        with errors_as_messages(), saved_uploads({"plan": st.session_state[key]}) as paths:
            if path := paths.get("plan"):
                work.adopt(path.name, read_plan(path, work.region))

    st.file_uploader(
        "A plan to put on the map and score",
        help="An exported plan, or any table with the columns site and vehicles.",
        key=key,
        on_change=read,
    )

"""Above the map: what is shown, whether it is current, and its headline figures."""

from collections.abc import Iterable
from typing import Literal

import streamlit as st

from dashboard.state.answers import SolveInputs
from dashboard.state.jobs import Job
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.progress import show_progress
from dashboard.wording import page_words
from emscore.region import Note, Region
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import summarise
from emscore.scoring.scenario import Scenario
from emscore.text import counted

_COLOURS: dict[str | None, Literal["normal", "inverse", "off"]] = {
    "higher": "normal",
    "lower": "inverse",
    None: "off",
}


def show_heading(region: Region, scenario: Scenario | None) -> None:
    title = f"{region.name}: {scenario.title}" if scenario else region.name
    st.subheader(markdown_text(title), anchor=False, width="content")
    if scenario is None:
        return
    fleet, today = summarise(scenario).fleet, int(region.sites.today.sum())
    is_alike = today in (0, scenario.plan.vehicles)
    st.badge(fleet if is_alike else f"{fleet} (today: {today})", color="blue")
    if result := scenario.result:
        proven = result.status == "optimal"
        st.badge(
            "Proven best" if proven else "Best found",
            icon=":material/verified:" if proven else ":material/search:",
            color="green" if proven else "gray",
            help=markdown_text(summarise(scenario).status),
        )
    if warnings := _warnings(scenario.notes):
        st.badge(
            counted(len(warnings), "warning"),
            icon=":material/warning:",
            color="orange",
            help="\n\n".join(warnings),
        )


def show_state(
    work: Workspace, inputs: SolveInputs, scenario: Scenario | None, solving: Job[None] | None
) -> None:
    """`solving` is from before `scenario` was chosen: a job that has ended since redraws both."""
    solve = work.solve
    if solving:
        show_progress(solving, "Stop and keep the best so far")
    elif solve.error and inputs == solve.asked:
        show_error(solve.error)
    if work.shown in work.scenarios:
        if inputs != solve.asked:
            st.info(
                "A kept scenario stays as it is. Press **Solve** to try the sidebar's settings.",
                icon=":material/play_arrow:",
            )
    elif scenario and solve.answered and inputs != solve.answered:
        waiting = "" if inputs == solve.asked else " Press **Solve** to bring them up to date."
        st.warning(
            f"**Out of date.** The map and figures are for your earlier settings.{waiting}",
            icon=":material/history:",
        )
    elif scenario is None and inputs != solve.asked:
        st.info("Press **Solve** to try these settings.", icon=":material/play_arrow:")
    elif scenario and scenario.result and (text := _warnings(scenario.result.notes)):
        # A plan that misses what was asked for must not pass for an answer.
        st.warning("  \n".join(text), icon=":material/warning:")


def _warnings(notes: Iterable[Note]) -> list[str]:
    return [markdown_text(page_words(note.text)) for note in notes if note.warning]


def show_figures(scenario: Scenario, today: Scenario | None, *, when: str = "today") -> None:
    summary, versus = summarise(scenario, today), f"vs {when.removeprefix('at ')}"
    figures = [*summary.brief[:5], *summary.picked("max_load_per_vehicle")]
    short = {"covered_share": f"Within {scenario.terms.standard:g} min"}
    for column, it in zip(st.columns(len(figures), gap="xsmall"), figures, strict=True):
        fleet = today and counted(today.plan.vehicles, "vehicle")
        column.metric(
            short.get(it.key, it.label),
            it.text + (it.unit and f" :small[{markdown_text(it.unit)}]"),
            delta=(it.change or "same") if today else None,
            delta_color=_COLOURS[it.better] if it.change else "off",
            delta_arrow="off",
            delta_description=(versus if it.change else f"as {when}") if today else None,
            help=it.meaning
            + f" {when.capitalize()}, with {fleet}, it is {it.before}." * bool(today),
            border=True,
        )

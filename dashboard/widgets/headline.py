"""Above the map: what is shown, whether it is current, and its headline figures."""

from collections.abc import Iterable
from typing import Literal

import streamlit as st

from dashboard.state.jobs import show_progress
from dashboard.state.workspace import SolveInputs, Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.setting_labels import page_words
from emscore.models.proof import objective_text, proof_text
from emscore.region import Note, Region
from emscore.render.escape import markdown_text
from emscore.scoring.measures import MEASURES, load_unit
from emscore.scoring.scenario import Scenario
from emscore.text import counted

HEADLINE = (
    "covered_share",
    "backup_share",
    "mean_minutes",
    "p90_minutes",
    "max_minutes",
    "max_load_per_vehicle",
)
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
    card = scenario.scorecard
    fleet = f"{counted(card.vehicles, 'vehicle')} at {counted(card.station_count, 'station')}"
    today = int(region.sites.today.sum())
    st.badge(fleet if today in (0, card.vehicles) else f"{fleet} (today: {today})", color="blue")
    if result := scenario.result:
        proven = result.status == "optimal"
        st.badge(
            "Proven best" if proven else "Best found",
            icon=":material/verified:" if proven else ":material/search:",
            color="green" if proven else "gray",
            help=markdown_text(f"{objective_text(result, region)}. {proof_text(result)}"),
        )
    if warnings := _warnings(scenario.notes):
        st.badge(
            counted(len(warnings), "warning"),
            icon=":material/warning:",
            color="orange",
            help="\n\n".join(warnings),
        )


def show_state(work: Workspace, inputs: SolveInputs, scenario: Scenario | None) -> None:
    if work.solving:
        show_progress(work.solving, "Stop and keep the best so far")
    elif work.error and inputs == work.asked:
        show_error(work.error)
    if work.shown in work.scenarios:
        if inputs != work.asked:
            st.info(
                "A kept scenario stays as it is. Press **Solve** to try the sidebar's settings.",
                icon=":material/play_arrow:",
            )
    elif scenario and work.solved and inputs != work.solved:
        waiting = "" if inputs == work.asked else " Press **Solve** to bring them up to date."
        st.warning(
            f"**Out of date.** The map and figures are for your earlier settings.{waiting}",
            icon=":material/history:",
        )
    elif scenario is None and inputs != work.asked:
        st.info("Press **Solve** to try these settings.", icon=":material/play_arrow:")
    elif scenario and scenario.result and (text := _warnings(scenario.result.notes)):
        # A plan that misses what was asked for must not pass for an answer.
        st.warning("  \n".join(text), icon=":material/warning:")


def _warnings(notes: Iterable[Note]) -> list[str]:
    return [markdown_text(page_words(note.text)) for note in notes if note.warning]


def show_figures(scenario: Scenario, today: Scenario | None, *, when: str = "today") -> None:
    card, versus = scenario.scorecard, f"vs {when.removeprefix('at ')}"
    for column, key in zip(st.columns(len(HEADLINE), gap="xsmall"), HEADLINE, strict=True):
        measure = MEASURES[key]
        label = f"Within {card.standard_minutes:g} min" if key == "covered_share" else measure.label
        change = today and measure.change_text(card, today.scorecard)
        against = today and (
            f" {when.capitalize()}, with {counted(today.plan.vehicles, 'vehicle')}, it is "
            f"{measure.text(today.scorecard)}."
        )
        unit = load_unit(scenario.region.zones) if measure.is_load else ""
        column.metric(
            label,
            measure.text(card) + (unit and f" :small[{markdown_text(unit)}]"),
            delta=(change or "same") if today else None,
            delta_color=_COLOURS[measure.better] if change else "off",
            delta_arrow="off",
            delta_description=(versus if change else f"as {when}") if today else None,
            help=measure.meaning + (against or ""),
            border=True,
        )

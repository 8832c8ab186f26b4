"""Above the map: what is shown, whether it is current, and its headline figures."""

from collections.abc import Iterable
from typing import Any, Literal

import streamlit as st

from dashboard.state.answers import SolveInputs
from dashboard.state.expected import Judged
from dashboard.state.jobs import Job
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.progress import STOP_SOLVING, redraw_after, show_progress
from dashboard.wording import page_words
from emscore.future.words import describe_changes
from emscore.plan import todays_plan
from emscore.region import Note, Region
from emscore.render.escape import markdown_text
from emscore.render.figures.summary import ALL_FREE, HeadlineFigure, Summary, summarise
from emscore.scoring.measures import EXPECTED_MEASURES
from emscore.scoring.scenario import Scenario
from emscore.text import counted
from emscore.unit_words import size_beside

_COLOURS: dict[str | None, Literal["normal", "inverse", "off"]] = {
    "higher": "normal",
    "lower": "inverse",
    None: "off",
}
_LABELS = {
    "mean_minutes": "Mean time",
    "p90_minutes": "90th percentile",
    "mean_utilisation": "Time busy",
}
_PIXELS = 92
_VERDICT_COLOURS = {"fail": "red", "too close to call": "orange", "pass": "green"}  # worst first


def show_heading(region: Region, scenario: Scenario | None, *, stands_in: bool) -> None:
    title = f"{region.name}: {scenario.title}" if scenario else region.name
    st.subheader(markdown_text(title), anchor=False, width="content")
    if scenario is None:
        return
    summary = summarise(scenario)
    today = todays_plan(region)
    st.badge(summary.fleet + size_beside(scenario.plan, today, "today"), color="blue")
    if said := describe_changes(scenario.region):
        meaning = markdown_text(" ".join([*said, "“Today” is today's plan in this future."]))
        st.badge("In a future", icon=":material/update:", color="violet", help=meaning)
    if stands_in:
        st.badge("Only until Recommend is done", icon=":material/hourglass_top:", color="orange")
    elif result := scenario.result:
        proven = result.status == "optimal"
        st.badge(
            summary.proof,
            icon=":material/verified:" if proven else ":material/search:",
            color="green" if proven else "gray",
            help=markdown_text(summary.status),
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
    advice = summarise(scenario).advice if scenario else ""
    if solving:
        show_progress(solving, STOP_SOLVING)
    elif solve.error and inputs == solve.asked:
        show_error(solve.error)
    if work.shown in work.scenarios:
        if inputs != solve.asked:
            st.info(
                "A kept scenario stays as it is. Press **Solve** to try the sidebar's settings.",
                icon=":material/play_arrow:",
            )
        elif advice:
            _show_advice(advice)
    elif solving and inputs == solve.asked and (scenario is None or work.stand_in):
        return
    elif scenario and solve.answered and inputs != solve.answered:
        waiting = "" if inputs == solve.asked else " Press **Solve** to bring it up to date."
        st.warning(
            f"**Out of date.** The plan on show was made for your earlier settings.{waiting}",
            icon=":material/history:",
        )
    elif scenario is None and inputs != solve.asked:
        st.info("Press **Solve** to try these settings.", icon=":material/play_arrow:")
    elif advice:
        _show_advice(advice)
    elif scenario and scenario.result and (text := _warnings(scenario.result.notes)):
        # A plan that misses what was asked for must not pass for an answer.
        st.warning("  \n".join(text), icon=":material/warning:")


def _show_advice(advice: str) -> None:
    st.container(key="advice").info(markdown_text(page_words(advice)), icon=":material/lightbulb:")


def _warnings(notes: Iterable[Note]) -> list[str]:
    return [markdown_text(page_words(note.text)) for note in notes if note.warning]


def show_figures(judged: Judged, *, when: str = "today") -> None:
    """Of the first plan, against any second. It takes the same room before the figures are in."""
    scenario, before = (*judged.scenarios, None)[:2]
    assert scenario is not None
    summary = summarise(scenario, before)
    route = summary.worst_route
    *columns, beside = st.container(key="figures").columns(5 + bool(route), gap="xsmall")
    if route:
        meaning, box = markdown_text(route.meaning), columns.pop(0).container(key="worst_route")
        box.metric(route.label, route.text, help=meaning, border=True, height=_PIXELS)
    for column, key in zip(columns, EXPECTED_MEASURES, strict=True):
        with column:
            _show_expected(key, scenario, summary, before, when)
    share, mean, worst = summary.picked("covered_share", "mean_minutes", "max_minutes")
    when_free = f"{share.text} within {scenario.terms.standard:g} min, mean {mean.text}"
    with beside, st.container(key="verdict", gap=None):
        st.markdown(_verdict(scenario, summary, judged))
        st.container(key="all_free").caption(f"{ALL_FREE}: {when_free}, worst {worst.text}.")
    if summary.added:
        _show_added(summary, when)
    await_figures(judged)


def _show_added(summary: Summary, when: str) -> None:
    parts = []
    for it in summary.added_in_brief:
        is_gain = it.change.startswith("+") == (it.better == "higher")
        change = f" :{'green' if is_gain else 'red'}[{it.change}] vs {when.removeprefix('at ')}"
        same = " (same)" * bool(it.before)
        parts.append(f"{it.label} **{it.text}**{change if it.change else same}")
    meanings = "\n\n".join(f"**{it.label}.** {it.meaning}" for it in summary.added_in_brief)
    # The first sentence alone keeps it to one line, so that the map does not jump.
    caveat = f" :gray[{summary.caveat.partition('. ')[0]}.]" * bool(summary.caveat)
    st.container(key="added").markdown(f"{' · '.join(parts)}.{caveat}", help=meanings)


def await_figures(judged: Judged) -> None:
    if judged.job:
        with st.container(key="judging"):
            redraw_after(judged.job)


def _show_expected(
    key: str, scenario: Scenario, summary: Summary, before: Scenario | None, when: str
) -> None:
    measure, expected = EXPECTED_MEASURES[key], scenario.scorecard.expected
    is_first = key == "covered_share"
    label = f"Within {scenario.terms.standard:g} min" if is_first else _LABELS[key]
    text, meaning = "–" if expected else "…", measure.meaning
    delta: dict[str, Any] = {
        "delta": "…" if before and not expected else None,
        "delta_color": "off",
    }
    if it := next((it for it in summary.leading if it.key == key), None):
        text = it.text
        if before:
            fleet = counted(before.plan.vehicles, "vehicle")
            meaning += f" {when.capitalize()}, with {fleet}, it is {it.before}."
            delta = _change(it, before, when)
    elif is_first and summary.overloaded:
        text = ":red[Overloaded]"
    st.metric(label, text, **delta, delta_arrow="off", help=meaning, border=True, height=_PIXELS)


def _change(figure: HeadlineFigure, before: Scenario, when: str) -> dict[str, Any]:
    if figure.change:
        words = figure.change, _COLOURS[figure.better], f"vs {when.removeprefix('at ')}"
    elif (was := before.scorecard.expected) and not was.overloaded:
        words = "same", "off", f"as {when}"
    else:
        words = figure.before or "–", "off", when
    return dict(zip(("delta", "delta_color", "delta_description"), words, strict=True))


def _verdict(scenario: Scenario, summary: Summary, judged: Judged) -> str:
    if (expected := scenario.scorecard.expected) is None:
        if judged.error:
            return f":red[No expected figures. {markdown_text(page_words(judged.error))}]"
        return ":gray[Simulating the calls, with vehicles out on other calls…]"
    if summary.overloaded:
        return f":red[**{markdown_text(summary.overloaded)}**]"
    outcomes = {it.outcome for it in expected.verdicts}
    colour = next((it for outcome, it in _VERDICT_COLOURS.items() if outcome in outcomes), "gray")
    return f":{colour}[**{markdown_text(summary.verdicts)}**]"

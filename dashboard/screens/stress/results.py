"""Running the stress test, and showing what came of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import streamlit as st

from dashboard.launch.workers import runner_options
from dashboard.screens.stress.inputs import StressInputs
from dashboard.state.jobs import Job, show_progress
from dashboard.widgets.findings import show_findings, show_table
from dashboard.widgets.map_panel import ask_for_map_options, offer_exports, show_map
from dashboard.widgets.messages import show_error, show_notes
from emscore.busy import findings as busy_findings
from emscore.findings import ZoneValues
from emscore.render.escape import markdown_text
from emscore.render.export.simulated_calls import records_csv
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, Verdict

if TYPE_CHECKING:
    from emscore.busy.stress import StressTest

_MOST_RECORDS = 1_000_000  # about what a spreadsheet opens
_BANNERS = {  # the worst first
    "fail": ("Fail", st.error, ":material/cancel:"),
    "too close to call": ("Too close to call", st.warning, ":material/help:"),
    "pass": ("Pass", st.success, ":material/check_circle:"),
}


@dataclass(frozen=True, kw_only=True)
class StressRequest:
    scenario: Scenario
    against: Scenario | None
    inputs: StressInputs
    standards: tuple[Standard, ...]

    @property
    def mark(self) -> tuple[Any, ...]:
        """Equal for requests that would give the same result. The plan comes first."""
        it, other = self.scenario, self.against and self.against.plan
        return (it.plan, it.region.travel, it.terms, other, self.inputs, self.standards)

    def test(self, run: Run) -> "StressTest":
        run.step("Getting ready")
        from emscore.busy.stress import stress_test  # Numba is slow to load

        upload = self.inputs.log
        log, notes = upload.read() if upload else (None, ())
        tested = stress_test(
            self.scenario,
            method=self.inputs.method,
            standards=self.standards,
            against=self.against,
            replay=log,
            run=run,
            **runner_options(),
            **self.inputs.settings,
        )
        return replace(tested, score=replace(tested.score, notes=(*tested.score.notes, *notes)))


def show_stress_test(request: StressRequest | None, *, pressed: bool, key: str) -> None:
    """`request` is None while an input has a fault. The last result then stays."""
    job: Job[StressTest] | None
    mark, job = st.session_state.get(key, (None, None))
    # Another plan's figures must not stand under this plan's heading.
    if request and (pressed or mark is None or mark[0] != request.scenario.plan):
        if job:
            job.stop()
        mark, job = st.session_state[key] = request.mark, Job(request.test)
    if job is None:
        return
    if not job.done():
        show_progress(job, "Stop")
    elif job.value is None:
        show_error(job.error or "")
    else:
        with st.container():
            if request is None or request.mark != mark:
                st.info("This result is for earlier settings. Press “Run the test” to renew it.")
        _show(job.value, key)


def _show(tested: "StressTest", key: str) -> None:
    score = tested.score
    with st.container():
        if score.overloaded:
            st.error("This plan does not hold: the queue of calls does not clear.")
        else:
            _show_verdict(score.verdicts)
        show_notes(note for note in score.notes if note.warning)
    with st.container(horizontal=True):
        for figure in busy_findings.figures(score):
            interval = busy_findings.figure_interval(score, figure.key)
            st.metric(
                figure.label,
                markdown_text(figure.text),
                markdown_text(interval) or None,
                delta_color="off",
                delta_arrow="off",
                help=figure.meaning + " Below it is the 95% interval." * bool(interval),
                border=True,
            )
    with st.container():
        show_table(busy_findings.verdict_table(score.verdicts))
        if tested.comparison:
            show_table(tested.comparison)
    with st.container(horizontal=True, vertical_alignment="center"):
        options = ask_for_map_options(tested)
        offer_exports(tested, options)
        _offer_records(tested)
    if tested.region.has_map and not score.overloaded:
        st.caption(
            "Coloured by a standard, blue zones meet it and orange and red ones fall short. A "
            "simulated zone with few calls is uncertain, and one with under five has no figure."
        )
        with st.container(key="canvas"):
            show_map(tested.region, tested, options, key=f"map:{key}")
    show_findings([it for it in tested.details if not isinstance(it, ZoneValues)])
    st.markdown("**What this rests on**")
    show_notes(note for note in score.notes if not note.warning)


def _show_verdict(verdicts: Sequence[Verdict]) -> None:
    """The worst outcome. The table below has every standard."""
    for outcome, (word, banner, icon) in _BANNERS.items():
        if alike := [it for it in verdicts if it.outcome == outcome]:
            count = f" on {len(alike)} of {len(verdicts)} standards" * (len(verdicts) > 1)
            text = " ".join(map(busy_findings.verdict_text, alike[:2]))
            banner(f"**{word}{count}.** {markdown_text(text)}", icon=icon)
            return


def _offer_records(tested: "StressTest") -> None:
    if (trial := tested.trial) is None:
        return
    from emscore.busy.simulation.records import call_records

    runs = max(1, int(_MOST_RECORDS / trial.experiment.calls_in_a_run))
    some = replace(trial, tallies=trial.tallies[:runs])
    st.download_button(
        "Simulated calls (.csv)",
        lambda: b"".join(records_csv(call_records(some))),
        file_name="simulated-calls.csv",
        mime="text/csv",
        help=f"A row for each call of {len(some.tallies)} of the {len(trial.tallies)} runs.",
        icon=":material/download:",
        on_click="ignore",
    )

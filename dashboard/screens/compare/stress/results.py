"""Running the stress test, and showing what came of it."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.launch.workers import runner_options
from dashboard.screens.compare.stress.inputs import StressInputs
from dashboard.state.answers import STRESS, as_tested
from dashboard.state.call_log import LogFile
from dashboard.state.jobs import Task
from dashboard.state.stress_settings import PARAMETERS
from dashboard.state.workspace import Workspace, basis_of
from dashboard.widgets.downloads import offer_file
from dashboard.widgets.findings import show_findings, show_table
from dashboard.widgets.map_panel import ask_for_map_options, offer_exports, show_map
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from emscore.busy import findings as busy_findings
from emscore.busy.assumptions import settled
from emscore.busy.evaluate import stress_test
from emscore.busy.evaluator import REPLAYED, realistic
from emscore.busy.parameters import OPERATION_PARAMETERS
from emscore.busy.standards_table import as_rows
from emscore.busy.stress import StressTest
from emscore.errors import InputError
from emscore.findings import ZoneValues
from emscore.render.escape import markdown_text
from emscore.render.export.simulated_calls import records_csv
from emscore.render.figures.summary import summarise
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.standards import Verdict, plain_standard

_MOST_RECORDS = 1_000_000  # about what a spreadsheet opens
_SHORT_FORM = ("calls_per_hour", "job_minutes", "most_urgent")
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

    @property
    def settings(self) -> dict[str, Any]:
        """Keywords of `stress_test`. Each is given, so that a kept scenario's own play no part."""
        own = {"method": self.inputs.method, REPLAYED: self.inputs.replayed}
        unset = dict.fromkeys(it.name for it in PARAMETERS)
        return unset | own | dict(self.inputs.settings)

    def question(self, settings: Mapping[str, Any]) -> tuple[Any, ...]:
        """Equal wherever the result would be. The plan and the Plan page's form come first."""
        it, method = self.scenario, settings.get("method", "simulation")
        parameters = PARAMETERS if method == "simulation" else OPERATION_PARAMETERS
        given = {**vars(it.terms), **settings}
        values = {each.name: given.get(each.name) for each in parameters}
        with suppress(InputError):  # the test itself will say what is wrong
            values = settled(it.region, parameters, values)
        standards = as_rows(settings.get("standards") or [plain_standard(it.terms.standard)])
        log = settings.get(REPLAYED) or None
        upload = self._upload(settings)
        reading = upload and (upload.file.token, dict(upload.options))
        how = (method, values, standards, log, reading, settings.get("operations"))
        short = [self.inputs.settings.get(name) for name in _SHORT_FORM]
        return ((it.title, *basis_of(it), short), self.against and self.against.plan, how)

    def _upload(self, settings: Mapping[str, Any]) -> LogFile | None:
        """A kept scenario may name another log than the one that is there."""
        return self.inputs.log if settings.get(REPLAYED) == self.inputs.replayed else None

    def test(self, settings: Mapping[str, Any], run: Run) -> StressTest:
        run.step("Getting ready")
        upload = self._upload(settings)
        log, notes = upload.read() if upload else (None, ())
        options = {"against": self.against, "replay": log, "notes": notes, **runner_options()}
        return stress_test(self.scenario, run=run, **options, **settings)


def as_last_tested(work: Workspace, scenario: Scenario) -> Scenario:
    """With the figures that this page shows for it, which are then the ones to keep."""
    tested: StressTest | None = work.task(STRESS).answer
    is_alike = tested and basis_of(tested) == basis_of(scenario)
    return tested if tested and is_alike and work.shown not in work.scenarios else scenario


def show_stress_test(work: Workspace, request: StressRequest, *, pressed: bool) -> None:
    task, renewing = work.task(STRESS), "Press **Run the test** to renew it."
    question, own = request.question(request.settings), request.scenario.stress_settings
    as_kept = own and replace(request, against=None).question(own)
    if pressed:
        task.start(question, partial(request.test, request.settings))
    elif not isinstance(task.asked, tuple) or task.asked[:1] != question[:1]:
        _begin_anew(task, request, as_kept or question)
    if task.answered == as_kept:
        renewing = "They are those that the scenario was kept with. " + renewing
    if request.inputs.replayed and not request.inputs.log:
        name = markdown_text(request.inputs.replayed)
        renewing += f" The log to replay, {name}, is not saved: add it again under **Calls**."
    if tested := show_task(task, question, renewing):
        _show(tested, f"stress_test:{work.region_key}")


def _begin_anew(task: Task[StressTest], request: StressRequest, question: object) -> None:
    """Another plan's figures must not stand under this one's heading. A kept one has its own."""
    task.clear()
    if kept := as_tested(request.scenario):
        task.answer, task.answered, task.asked = kept, question, question
    elif own := request.scenario.stress_settings:
        task.start(question, partial(replace(request, against=None).test, realistic(own)))
    else:
        task.start(question, partial(request.test, request.settings))


def _show(tested: StressTest, key: str) -> None:
    score = tested.score
    with st.container():
        if score.overloaded:
            st.error("This plan does not hold: the queue of calls does not clear.")
        else:
            _show_verdict(score.verdicts)
        show_notes(note for note in score.notes if note.warning)
    with st.container(horizontal=True):
        for figure in summarise(tested).expected:
            st.metric(
                figure.label,
                markdown_text(figure.text),
                markdown_text(figure.interval) or None,
                delta_color="off",
                delta_arrow="off",
                help=figure.meaning + " Below it is the 95% interval." * bool(figure.interval),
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


def _offer_records(tested: StressTest) -> None:
    if (trial := tested.trial) is None:
        return
    from emscore.busy.simulation.records import call_records

    runs = max(1, int(_MOST_RECORDS / trial.experiment.calls_in_a_run))
    some = replace(trial, tallies=trial.tallies[:runs])
    offer_file(
        "Simulated calls (.csv)",
        lambda: b"".join(records_csv(call_records(some))),
        file_name="simulated-calls.csv",
        mime="text/csv",
        help=f"A row for each call of {len(some.tallies)} of the {len(trial.tallies)} runs.",
    )

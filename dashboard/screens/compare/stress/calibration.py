"""Fit the travel settings to a call log, and put the fit to use."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import streamlit as st

from dashboard.navigation import pages
from dashboard.state.form import Form
from dashboard.state.jobs import Job
from dashboard.state.restore import restore_travel
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_findings
from dashboard.widgets.log_upload import ask_for_log
from dashboard.widgets.messages import show_notes
from dashboard.widgets.parameter_inputs import ask_for
from dashboard.widgets.progress import show_progress, show_task
from emscore.busy.parameters import DISPATCH, HOLD_OUT_SHARE, TURNOUT
from emscore.findings import Figure
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.scenario import Scenario

if TYPE_CHECKING:
    from emscore.busy.calibration.calibrate import Calibration

_TEXTS = {
    "fit_from": ("Fit from", "YYYY-MM-DD", "Earlier calls are left out. Empty keeps them all."),
    "priorities": ("Priorities", "All", "Only these calls, such as 1, 2."),
    "hours": ("Hours", "All", "Only calls in these hours, such as 22-6."),
    "hold_out_from": ("Hold out from", "YYYY-MM-DD", "Calls from this day on try the fit."),
}


def show_calibration(
    work: Workspace, scenario: Scenario, form: Form, solving: Job[None] | None
) -> None:
    region = scenario.region
    plan = None if region.sites.today.any() else scenario.plan
    stations = "today's stations" if plan is None else "this plan's stations, for want of today's"
    st.caption(
        "Fits the delay, the speed and their spreads to real response times, and tries the fit on "
        f"calls that it never saw. Each call is timed from the nearest of {stations}."
    )
    st.page_link(
        pages()["today"],
        label="The Today page fits the whole service to a log, and tries it on held-out days",
        icon=":material/arrow_forward:",
    )
    upload = ask_for_log(
        "Observed calls",
        "A call log with places, and response times or times of arrival. It is not saved.",
        region,
        key=f"{form.scope}:observed",
    )
    if upload is None and (upload := work.log):
        made_up = ", which is made up" * (upload.origin == "example")
        st.caption(markdown_text(f"Without another, it uses {upload.file.path.name}{made_up}."))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        typed = {
            name: form.ask(
                f"calibrate:{name}", st.text_input, "", label=label, placeholder=hint, help=text
            ).strip()
            or None
            for name, (label, hint, text) in _TEXTS.items()
        }
        share = ask_for(replace(HOLD_OUT_SHARE, label="Or a share"), region, form)
        pressed = st.button("Fit to these calls", type="primary", disabled=upload is None)

    def fit(run: Run) -> "Calibration":
        run.step("Reading the calls")
        from emscore.busy.calibration.calibrate import calibrate  # slow to load

        assert upload is not None
        log, notes = upload.read(priorities=typed["priorities"], hours=typed["hours"])
        dates: dict[str, Any] = {name: typed[name] for name in ("fit_from", "hold_out_from")}
        found = calibrate(region, log, plan=plan, hold_out_share=share, run=run, **dates)
        return replace(found, notes=(*found.notes, *notes))

    task, question = work.task("calibration"), (upload, typed, share, plan, region.travel.source)
    if pressed:
        task.start(question, fit)
    if found := show_task(task, question):
        _show(work, scenario, found, form, solving)


def _show(
    work: Workspace, scenario: Scenario, found: "Calibration", form: Form, solving: Job[None] | None
) -> None:
    travel = found.region.travel

    def apply() -> None:
        restore_travel(work, travel)
        for name, value in found.settings.items():
            form.put(name, value)
        for stage in (DISPATCH, TURNOUT):  # typed in, they would take the fitted delay's place
            form.put(stage.name, None)
        work.inputs = replace(work.sidebar_inputs(), travel=travel)
        work.start_solving(work.inputs)

    show_findings([it for it in found.findings if isinstance(it, Figure)])
    show_notes(note for note in found.notes if note.warning)
    in_use = all(form.value(name, 0.0) == it for name, it in found.settings.items())
    if solving:
        show_progress(solving, "Stop")
    elif in_use and scenario.region.travel == travel:
        st.success(markdown_text("The travel settings and the stress test now use this fit."))
    else:
        st.button(
            "Use this fit",
            icon=":material/check:",
            on_click=apply,
            help="Sets the delay and the speed on the plan page, solves the model again with them, "
            "and sets the spreads here. Kept scenarios keep their own travel settings.",
        )
    show_findings([it for it in found.findings if not isinstance(it, Figure)])
    show_notes(note for note in found.notes if not note.warning)

"""The model of today: fitting it, its proof, and putting it to use."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.navigation import link_to_part, pages
from dashboard.screens.today.log_choice import mixed_units
from dashboard.state.baseline import corrected, open_baseline
from dashboard.state.call_log import LogFile
from dashboard.state.form import Form
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_findings, show_tabs
from dashboard.widgets.messages import errors_as_messages, show_notes
from dashboard.widgets.next_step import is_next, offer_next
from dashboard.widgets.progress import show_task
from emscore.busy.parameters import MOST_URGENT
from emscore.fitted import Baseline
from emscore.plan import todays_plan
from emscore.region import Note, Region
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.text import listing

_INFERRED, _LOADED = "Inferred from the log", "Today's, as loaded"
_MADE_UP = Note("The baseline is fitted to a made-up call log.", warning=True)
_MIXED = "Every type of unit in the log is taken as one fleet, of which any can take any call."
_BANNERS = {
    "holds": (st.success, ":material/check_circle:"),
    "roughly": (st.warning, ":material/help:"),
    "fails": (st.error, ":material/cancel:"),
}


def show_baseline(work: Workspace, log: LogFile | None) -> None:
    """A new fit, or else the one that the region was saved with, which needs no log."""
    fitted = _ask_to_fit(work, log) if log else None
    if work.task("baseline").running:
        return
    if fitted and fitted.baseline:
        _show_verdict(fitted.baseline)
        _offer_using(work, fitted)
        _show_proof(fitted.baseline)
    elif in_use := work.region.baseline:
        _show_verdict(in_use)
        _show_use(work)
        _show_proof(in_use)
    else:
        st.caption(
            "The baseline is a model of today: the calls, the times of each stage, the driving and "
            "the units, fitted to the log. It then replays days that it never saw, and is held "
            "against what happened on them."
        )


def _ask_to_fit(work: Workspace, log: LogFile) -> Region | None:
    form, sites, task = Form(f"{work.region_key}:today"), work.region.sites, work.task("baseline")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        day = form.ask(
            "hold_out_from",
            st.text_input,
            "",
            label="Hold out from",
            placeholder="The last quarter",
            help="Calls from this day on, written as YYYY-MM-DD, are kept out of the fit and used "
            "to try it.",
            width=180,
        ).strip()
        units = form.ask(
            "units",
            st.selectbox,
            _INFERRED,
            label="Units",
            options=[_INFERRED, *[_LOADED] * bool(sites.today.any())],
            help="The log's call signs tell where each unit is based and when it is on duty. Or "
            "take the region's vehicles of today, with their own hours if they have any.",
            width=220,
        )
        is_first = not (task.answer or work.region.baseline)
        pressed = st.button("Fit the baseline", type="primary" if is_first else "secondary")
    today = todays_plan(work.region) if units == _LOADED else None
    minutes, order, timed = work.standard, work.most_urgent, work.timing()

    def fit(run: Run) -> Region:
        run.step("Reading the calls")
        from emscore.busy.baseline.fit import baseline  # slow to load

        (calls, notes), region = log.read(), timed()
        if order:
            region = replace(region, suggested={**region.suggested, MOST_URGENT.name: order})
        if log.origin == "example" and _MADE_UP not in region.notes:
            region = replace(region, notes=(*region.notes, _MADE_UP))
        region = baseline(
            region, calls, today=today, hold_out_from=day or None, standard=minutes, run=run
        )
        assert region.baseline is not None
        mixed = [_MIXED] * bool(mixed_units(notes))
        doubts = (*mixed, *region.baseline.doubts)
        return replace(region, baseline=replace(region.baseline, doubts=doubts))

    question = (log, day, units, minutes, order, work.sidebar_inputs().travel)
    if pressed or (is_next("fit") and task.asked != question):
        task.start(question, fit)
    return show_task(task, question, "Press **Fit the baseline** to renew it.")


def _show_verdict(baseline: Baseline) -> None:
    banner, icon = _BANNERS[baseline.outcome]
    lead, _, figures = map(markdown_text, baseline.verdict.partition(". "))
    banner(f"**{lead}.** {figures}", icon=icon)


def _offer_using(work: Workspace, fitted: Region) -> None:
    def use() -> None:
        with errors_as_messages():
            task = work.task("baseline")
            open_baseline(work, fitted)
            task.clear()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use this baseline", type="primary", icon=":material/check:", on_click=use)
        st.caption(
            "Every page then runs on a fitted copy of this region. The present one stays in the "
            "Plan page's list, with its settings and scenarios."
        )


def _show_use(work: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.badge("In use on every page", icon=":material/check:", color="green")
        if offer_next("recommend a plan", "plan"):
            st.switch_page(pages()["plan"])
        link_to_part("operations", "Correct its values")
    if changed := corrected(work):
        text = f"Corrected since this proof, which does not vouch for them: {listing(changed)}."
        st.warning(markdown_text(text), icon=":material/edit:")


def _show_proof(baseline: Baseline) -> None:
    if baseline.doubts:
        st.markdown("**Where not to trust it**")
        show_notes(Note(text, warning=True) for text in baseline.doubts)
    views = {
        "The proof": partial(show_findings, baseline.proof),
        "Fitted values and units": partial(show_findings, baseline.fitted),
    }
    show_tabs(views, key="baseline_tab")

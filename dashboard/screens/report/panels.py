"""The questions for a report, and the finished one."""

import re
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from dashboard.screens.compare.inputs import comparing
from dashboard.screens.stress.inputs import ask_for_standards, ask_for_workload
from dashboard.state.form import Form
from dashboard.state.jobs import Job, show_progress
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.parameter_inputs import ask_for
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.files.examples import list_examples
from emscore.render.report.write import DEFAULT_TITLE, REPORT_FORMATS, make_report, report_bytes
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.study.compare.comparison import joined_by
from emscore.study.compare.verdicts import METHODS

_KEPT: dict[str, Any] = {"persist_state": "session"}
_PREVIEW_PIXELS = 640


@dataclass(frozen=True)
class Reporting:
    job: Job[dict[str, bytes]]  # the files, by suffix
    asked: object


def plans_to_report(work: Workspace) -> dict[str, Scenario]:
    """By label: the compared plans, the Plan page's, the kept ones and today's."""
    comparison = comparing(work).comparison
    plans = {f"Compared: {it.title}": it for it in (comparison.plans if comparison else ())}
    if work.scenario and work.solved and work.solved.region_key == work.region_key:
        plans[f"Plan page: {work.scenario.title}"] = work.scenario
    plans |= {f"Kept: {it.title}": it for it in work.scenarios.values()}
    if work.region.sites.today.any():
        like = next(iter(plans.values()), None)
        region, terms = (like.region, like.terms) if like else (work.region, Terms.of(work.region))
        plans["Today's deployment"] = Scenario.today(region, **vars(terms))
    return plans


def ask_and_report(work: Workspace, plans: dict[str, Scenario]) -> tuple[Reporting | None, object]:
    """The report that is made or being made, and what is asked for now."""
    state, key = comparing(work), f"reporting:{work.region_key}"
    action = st.container()
    label = st.selectbox(
        "Plan to put forward",
        list(plans),
        help="The summary, the moves and the first maps are about this plan.",
        key=f"report_plan:{hash(tuple(plans))}",
        **_KEPT,
    )
    plan = plans[label]
    include = st.checkbox(
        "Include the comparison",
        state.comparison is not None,
        help="The plans on the Compare page. Without them, it is held against today's alone.",
        disabled=state.comparison is None,
    )
    comparison, fleets = (state.comparison, state.fleets) if include else (None, None)
    options = _ask_for_options(
        comparison.plans[0] if comparison else plan, Form(f"stress:{work.region_key}")
    )
    if work.region_key in {it.name for it in list_examples()}:
        options["region_words"] = ("--example", work.region_key)
    asked = (label, plan.plan, plan.terms, plan.region.travel, comparison, fleets, options)

    def write(run: Run) -> dict[str, bytes]:
        if comparison is None:
            document = make_report(plan, run=run, **options)
        else:
            alike = [it for it in comparison.scenarios if _is_the_same(it, plan)]
            known = min(alike, key=lambda it: it.title != plan.title, default=None)
            whole = comparison if known else joined_by(comparison, plan)
            title = (known or whole.plans[-1]).title
            document = make_report(whole, plan=title, fleets=fleets, run=run, **options)
        run.step("Setting the pages")
        return {suffix: report_bytes(document, suffix) for suffix in REPORT_FORMATS}

    if action.button("Make the report", type="primary", disabled=not options["standards"]):
        if earlier := st.session_state.get(key):
            earlier.job.stop()
        st.session_state[key] = Reporting(Job(write), asked)
    return st.session_state.get(key), asked


def _is_the_same(one: Scenario, other: Scenario) -> bool:
    """The comparison holds its own copy of a kept plan, and its own solve of a model."""
    same_model = one.result and other.result and one.result.model == other.result.model
    return one.plan == other.plan and bool(one.title == other.title or same_model)


def _ask_for_options(plan: Scenario, stress: Form) -> dict[str, Any]:
    """The standards and the service's settings are shared with the stress test."""
    options: dict[str, Any] = {
        "title": st.text_input(
            "Title",
            placeholder=DEFAULT_TITLE,
            help="It heads the report.",
            key="report_title",
            **_KEPT,
        ),
        "remarks": st.text_area(
            "Your remarks", height=68, help="They open the summary.", key="report_remarks", **_KEPT
        ),
        "standards": ask_for_standards(plan, stress),
        "method": st.selectbox(
            "Judge the standards with",
            list(METHODS),
            format_func=METHODS.__getitem__,
            help="Vehicles are often out on calls, so the busy methods are nearer to real life. "
            "They take the calls and times that are set on the Stress test page.",
            key="judged_by",
            **_KEPT,
        ),
    }
    if options["method"] != "static":
        runs = RUN_PARAMETERS if options["method"] == "simulation" else ()
        unseen = replace(stress, visible=False)
        for it in (*OPERATION_PARAMETERS, *runs):
            options[it.name] = (
                ask_for(it, plan.region, unseen) if it.group else ask_for_workload(it, plan, stress)
            )
    return options


def show_report(work: Workspace, reporting: Reporting, asked: object) -> None:
    if not reporting.job.done():
        show_progress(reporting.job, "Stop")
        return
    if (files := reporting.job.value) is None:
        show_error(reporting.job.error or "")
        return
    stem = re.sub(r"\W+", "-", f"report {work.region.name}").strip("-").lower()[:80]
    with st.container(horizontal=True, vertical_alignment="center"):
        for suffix, mime in REPORT_FORMATS.items():
            label = f"Download {suffix[1:].upper()}"
            st.download_button(label, files[suffix], stem + suffix, mime, on_click="ignore")
        if asked != reporting.asked:
            st.markdown(":orange[Out of date: press **Make the report** again.]")
    with st.container(key="report_preview"):
        st.iframe(files[".html"].decode(), height=_PREVIEW_PIXELS, alt="The report")

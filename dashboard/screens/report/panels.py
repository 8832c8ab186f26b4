"""The questions for a report, and the finished one."""

from typing import Any

import streamlit as st

from dashboard.launch.workers import runner_options
from dashboard.state.answers import BY_SIZE, COMPARISON, FLEET_CURVES
from dashboard.state.call_log import LogFile
from dashboard.state.form import Form
from dashboard.state.history import looking_back
from dashboard.state.stress_settings import PARAMETERS
from dashboard.state.workspace import KEPT, PLAN_PAGE, TODAYS, Workspace
from dashboard.widgets.downloads import file_stem, offer_file
from dashboard.widgets.next_step import is_next
from dashboard.widgets.parameter_inputs import operations_text
from dashboard.widgets.progress import show_task
from emscore.busy.evaluator import REPLAYED, realistic
from emscore.render.escape import markdown_text
from emscore.render.report.write import DEFAULT_TITLE, REPORT_FORMATS, make_report, report_bytes
from emscore.run import Run
from emscore.scoring.in_time import standing
from emscore.scoring.scenario import Scenario
from emscore.standards import plain_standard
from emscore.study.compare.comparison import joined_by

REPORT = "report"
_PREVIEW_PIXELS = 640


def plans_to_report(work: Workspace) -> dict[str, Scenario]:
    """By label: the compared plans, the Plan page's, the kept ones and today's."""
    comparison = work.task(COMPARISON).answer
    plans = {f"Compared: {it.title}": it for it in (comparison.plans if comparison else ())}
    if work.scenario:
        plans[PLAN_PAGE + work.scenario.title] = work.scenario
    if adopted := work.adopted():
        plans[PLAN_PAGE + adopted.title] = adopted
    plans |= {KEPT + it.title: it for it in work.scenarios.values()}
    if work.region.sites.today.any():
        like = next(iter(plans.values()), None)
        region, terms = (like.region, like.terms) if like else work.terms()
        plans[TODAYS] = Scenario.today(region, **vars(terms))
    return plans


def ask_and_report(work: Workspace, plans: dict[str, Scenario]) -> object:
    """Gives what is asked for now."""
    form, action = Form(f"{work.region_key}:report"), st.container()
    label = form.ask(
        "plan",
        st.selectbox,
        _first_choice(work, plans),
        label="Plan to put forward",
        options=list(plans),
        help="The summary, the moves and the first maps are about this plan.",
    )
    plan, comparison = plans[label], work.task(COMPARISON).answer
    is_apart = comparison is not None and comparison.region.changes != plan.region.changes
    include = form.ask(
        "compared" + " elsewhere" * is_apart,
        st.checkbox,
        comparison is not None and not is_apart,  # it would take the plan out of its future
        label="Include the comparison",
        help="The plans on the Compare page. Without them, it is held against today's alone.",
        disabled=comparison is None,
    )
    comparison, fleets = (comparison, work.task(FLEET_CURVES).answer) if include else (None, None)
    is_kept = plan in work.scenarios.values() and comparison is None
    options = _ask_for_texts(form) | runner_options()
    options |= _operations(work, comparison.plans[0] if comparison else plan, is_kept=is_kept)
    options["other_fleets"] = (work.task(BY_SIZE).answer or [()])[0]
    options["region_words"] = work.region_words
    world = plan.region.travel, plan.region.changes
    log = _ask_for_log(work, form)
    about_log, look = looking_back(work, log) if log else (None, None)
    asked = (label, plan.plan, plan.terms, world, comparison, fleets, options, about_log)

    def write(run: Run) -> dict[str, bytes]:
        """The files, by suffix."""
        given = dict(options)
        if log and look:
            made_up = ", which is made up" * (log.origin == "example")
            given |= {"history": look(run), "history_source": log.title + made_up}
        if comparison is None:
            document = make_report(plan, run=run, **given)
        else:
            alike = [it for it in comparison.scenarios if _is_the_same(it, plan)]
            known = min(alike, key=lambda it: it.title != plan.title, default=None)
            whole = comparison if known else joined_by(comparison, plan)
            title = (known or whole.plans[-1]).title
            document = make_report(whole, plan=title, fleets=fleets, run=run, **given)
        run.step("Setting the pages")
        return {suffix: report_bytes(document, suffix) for suffix in REPORT_FORMATS}

    if action.button("Make the report", type="primary") | is_next("report"):
        work.task(REPORT).start(asked, write)
    return asked


def _ask_for_log(work: Workspace, form: Form) -> LogFile | None:
    log = work.log
    if log is None:
        if work.region.calls:
            st.caption("To include today's performance, add the call log again on the Today page.")
        return None
    is_wanted = form.ask(
        "history",
        st.checkbox,
        log.origin != "example",
        label="Include today's performance",
        help="From the call log, as on the Today page: the share in time, and where and why "
        "calls were late.",
    )
    return log if is_wanted else None


def _first_choice(work: Workspace, plans: dict[str, Scenario]) -> str:
    """Of the plans that were compared, the best for callers."""
    comparison = work.task(COMPARISON).answer
    best = max(comparison.plans, key=standing) if comparison else None
    return next((label for label, it in plans.items() if it is best), next(iter(plans)))


def _is_the_same(one: Scenario, other: Scenario) -> bool:
    """The comparison holds its own copy of a kept plan, and its own solve of a model."""
    same_model = one.result and other.result and one.result.model == other.result.model
    return one.plan == other.plan and bool(one.title == other.title or same_model)


def _ask_for_texts(form: Form) -> dict[str, Any]:
    return {
        "title": form.ask(
            "title",
            st.text_input,
            "",
            label="Title",
            placeholder=DEFAULT_TITLE,
            help="It heads the report.",
        ),
        "remarks": form.ask(
            "remarks",
            st.text_area,
            "",
            label="Your remarks",
            height=68,
            help="They open the summary.",
        ),
    }


def _operations(work: Workspace, plan: Scenario, *, is_kept: bool) -> dict[str, Any]:
    if is_kept and plan.stress_settings:
        st.caption("It is judged by the operations and standards that it was kept with.")
        return realistic(plan.stress_settings)
    st.caption(markdown_text(operations_text(work, plan)))
    # Every one is given, so that the settings of an earlier comparison play no part.
    unset = dict.fromkeys((REPLAYED, *(it.name for it in PARAMETERS)))
    unset["survival"] = plan.result and plan.result.parameters.get("survival")
    plain = {"standards": (plain_standard(plan.terms.standard),)}
    return unset | plain | work.stated_operations(plan.terms)


def show_report(work: Workspace, asked: object) -> None:
    if (files := show_task(work.task(REPORT), asked, "Press **Make the report** again.")) is None:
        return
    stem = file_stem(f"report {work.region.name}")
    with st.container(horizontal=True, vertical_alignment="center"):
        for suffix, mime in REPORT_FORMATS.items():
            offer_file(f"Download {suffix[1:].upper()}", files[suffix], stem + suffix, mime)
    with st.container(key="report_preview"):
        st.iframe(files[".html"].decode(), height=_PREVIEW_PIXELS, alt="The report")

"""What the plan on show costs, and the plans at hand by cost and calls in time."""

from functools import partial

import numpy as np
import streamlit as st

from dashboard.state.answers import BY_SIZE, COMPARISON, FROM_FILE, MODEL_PLAN, TODAY
from dashboard.state.form import Form
from dashboard.state.solving import RECOMMEND, for_one_quick_run
from dashboard.state.workspace import Workspace
from dashboard.widgets.findings import show_chart, show_plain
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from emscore.models.base.common import MOST_VEHICLES, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.plan import Plan, todays_plan
from emscore.project.project import free_name
from emscore.region import Note
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.cost import cost_text
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import SERVICE_TERMS
from emscore.study.compare.costs import CostedPlans, costed, plans_by_size

_COSTED = "costed"
_MOST_SIZES = 9


def show(work: Workspace, scenario: Scenario) -> None:
    if scenario.cost:
        st.markdown(markdown_text(cost_text(scenario.cost)))
    prices = work.service_terms()
    has_own = any(it.hourly_cost is not None for it in prices.get("kinds", ()))
    if not (has_own or prices.keys() & {"hourly_cost", "station_cost"}):
        st.info("Give the cost of a unit hour under **Kinds and prices**, to chart plans by cost.")
        return
    sized, notes = _ask_for_sizes(work)
    at_hand, (region, terms) = _plans_at_hand(work), work.terms()
    named = {title: plan for title, (plan, _) in at_hand.items()}
    settings = dict.fromkeys(SERVICE_TERMS) | work.stated_operations(terms)
    task, question = work.task(_COSTED), (named, sized, region.travel, terms.standard, settings)
    if task.asked != question:
        task.start(question, partial(costed, region, terms, settings, named, sized))
    if (plans := show_task(task, question)) is None:
        return
    if chart := plans.chart:
        left, right = st.columns(2, gap="medium")
        with left:
            show_chart(chart, height=340)
    with right if chart else st.container():
        _offer_plans(work, plans, {title: id_ for title, (_, id_) in at_hand.items()})
        show_plain(plans.table)
    show_notes((*notes, *plans.notes))


def _plans_at_hand(work: Workspace) -> dict[str, tuple[Plan, str | None]]:
    """By title, each different plan, and its id on the page if it has one."""
    every: list[tuple[str, Plan, str | None]] = []
    if work.region.sites.today.any():
        every.append(("Today's deployment", todays_plan(work.region), TODAY))
    own = {MODEL_PLAN: work.scenario, **work.scenarios}
    every += [(it.title, it.plan, id_) for id_, it in own.items() if it]
    comparison = work.task(COMPARISON).answer
    every += [(it.title, it.plan, None) for it in (comparison.plans if comparison else ())]
    adopted, sized = work.adopted(), (work.task(BY_SIZE).answer or [()])[0]
    if adopted and adopted.plan not in sized:
        every.append((adopted.title, adopted.plan, FROM_FILE))
    plans: dict[str, tuple[Plan, str | None]] = {}
    for title, plan, id_ in every:
        if all(plan != known for known, _ in plans.values()):
            plans[free_name(title, plans)] = plan, id_
    return plans


def _ask_for_sizes(work: Workspace) -> tuple[list[Plan], list[Note]]:
    form, task, inputs = Form(work.region_key), work.task(BY_SIZE), work.sidebar_inputs()
    if VEHICLES.name not in inputs.parameters:
        inputs = work.inputs_for(
            inputs.settings | {"model": RECOMMEND, "method": "auto"}, inputs.travel
        )
    fleet = inputs.settings[VEHICLES.name]
    step, limits = max(2, fleet // 5), {"min_value": 1, "max_value": MOST_VEHICLES, "width": 130}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        fewest, most = [
            form.ask(name, st.number_input, first, label=label, help=hint, **limits)
            for name, label, first, hint in (
                ("cost_fewest", "Fewest vehicles", max(1, fleet - step), "The smallest fleet."),
                ("cost_most", "Most vehicles", fleet + step, "The largest fleet."),
            )
        ]
        pressed = st.button(
            "Add these fleets",
            help=markdown_text(
                f"Up to {_MOST_SIZES} sizes, each planned by “{MODELS[inputs.model].title}” "
                "with the sidebar's settings."
            ),
            disabled=bool(task.running),
        )
    settings, timed = for_one_quick_run(inputs), work.timing()
    sizes = np.unique(np.linspace(fewest, most, _MOST_SIZES).round().astype(int)).tolist()
    question = (settings | {VEHICLES.name: None}, inputs.travel)

    def plan_each(run: Run) -> tuple[list[Plan], list[Note]]:
        return plans_by_size(timed(), settings, sizes, run)

    if pressed:
        task.start(question, plan_each)
    return show_task(task, question, "Press **Add these fleets** again.") or ([], [])


def _offer_plans(work: Workspace, costs: CostedPlans, ids: dict[str, str | None]) -> None:
    if not (plans := {it.title: it.plan for it in costs.plans}):
        return

    def open_it(title: str) -> None:
        if id_ := ids.get(title):
            work.show(id_)
        else:
            work.adopt(title, plans[title])

    with st.container(horizontal=True, vertical_alignment="bottom"):
        title = st.selectbox("Plan to open", list(plans), help="It is shown on the map above.")
        st.button("Show on the map", icon=":material/map:", on_click=open_it, args=(title,))

"""Will the plan on show hold when vehicles are busy?"""

import streamlit as st

from dashboard.navigation import pages
from dashboard.screens.compare.stress.calibration import show_calibration
from dashboard.screens.compare.stress.inputs import ask_for_stress_inputs
from dashboard.screens.compare.stress.results import StressRequest, as_last_tested, show_stress_test
from dashboard.screens.compare.stress.searches import show_fleet_size, show_improvement
from dashboard.state.answers import FROM_FILE, MODEL_PLAN
from dashboard.state.stress_settings import stress_form
from dashboard.state.workspace import Workspace
from dashboard.widgets.messages import show_error
from dashboard.widgets.parameter_inputs import operations_text
from dashboard.widgets.progress import STOP_SOLVING, show_progress
from dashboard.widgets.shown_plan import choose_scenario, offer_scenarios
from dashboard.widgets.standards import offer_editing_standards
from emscore.messages import marked
from emscore.render.escape import markdown_text
from emscore.text import counted

NOTHING = "Nothing"
TABS = ("Test", "Improve this plan", "How many vehicles do we need?", "Calibrate")


def show_stress_part(work: Workspace) -> None:
    solving = work.first_solve() or work.solving
    form = stress_form(work.region_key)
    top = st.container(key="heading", horizontal=True, vertical_alignment="center")
    heading = top.container()
    with top:
        scenario, today = choose_scenario(work)
        offer_scenarios(work, scenario and as_last_tested(work, scenario))

    if scenario is None and solving:
        show_progress(solving, STOP_SOLVING)
    elif scenario is None:
        why = marked(work.solve.error or "")
        show_error(f"There is no plan to test. Solve one on the Plan page. {why}")
        st.page_link(pages()["plan"], label="Go to the Plan page")
    else:
        fleet = counted(scenario.plan.vehicles, "vehicle")
        title = scenario.title if fleet in scenario.title else f"{scenario.title}, {fleet}"
        heading.subheader(markdown_text(f"{scenario.region.name}: {title}"), anchor=False)
        adopted = None if work.shown == FROM_FILE else work.adopted()
        plans = (today, work.scenario, adopted, *work.scenarios.values())
        others = {it.title: it for it in plans if it and it is not scenario}
        with st.sidebar:
            button = st.container()
            st.caption(markdown_text(operations_text(work, scenario)))
            offer_editing_standards(work, scenario)
            against = form.ask(
                "against",
                st.selectbox,
                NOTHING,
                label="Compare with",
                options=[NOTHING, *others],
                help="Another plan, tested on the same calls and travel times.",
            )
            inputs = ask_for_stress_inputs(work, scenario, form)
            pressed = button.button("Run the test", type="primary", width="stretch")
        request = StressRequest(scenario=scenario, against=others.get(against), inputs=inputs)
        if pressed:
            st.session_state["stress_tab"] = TABS[0]
        test, improve, size, calibrate = st.tabs(TABS, key="stress_tab", on_change="rerun")
        if test.open and solving and work.shown == MODEL_PLAN:
            with test:
                show_progress(solving, STOP_SOLVING)
        elif test.open:
            with test:
                show_stress_test(work, request, pressed=pressed)
        elif calibrate.open:
            with calibrate:
                show_calibration(work, scenario, form, solving)
        else:
            with improve if improve.open else size:
                (show_improvement if improve.open else show_fleet_size)(work, request)

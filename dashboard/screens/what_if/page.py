"""Change a plan by hand, or the world around it, and see what that does."""

from dataclasses import replace
from functools import partial

import streamlit as st

from dashboard.screens.what_if.click_map import ask_for_tool, show_canvas
from dashboard.screens.what_if.controls import (
    ask_for_half,
    is_about_the_world,
    offer_keeping,
    offer_starts,
    show_last_step,
    show_scorecard,
    show_title,
)
from dashboard.screens.what_if.editor import open_editor
from dashboard.screens.what_if.suggestions import (
    offer_reoptimising,
    show_suggestions,
    take_reoptimised,
)
from dashboard.screens.what_if.world.half import show_world
from dashboard.state.solving import for_many_runs, for_one_quick_run
from dashboard.state.workspace import workspace
from dashboard.widgets.headline import show_figures
from dashboard.widgets.messages import show_error
from dashboard.widgets.progress import STOP_SOLVING, show_progress
from emscore.messages import marked
from emscore.study.what_if.rules import planner_rules
from emscore.text import counted

work = workspace()
if (solving := work.first_solve()) and not work.answers.what_if:
    show_progress(solving, STOP_SOLVING)
elif (editor := open_editor(work)) is None:
    why = marked(work.solve.error or "")
    show_error(f"There is no plan to start from. Solve one on the Plan page. {why}")
elif is_about_the_world():
    show_world(work, editor, ask_for_half)
else:
    take_reoptimised(editor)
    edited, inputs = editor.edited, work.sidebar_inputs()
    settings = for_many_runs(inputs.settings) | {"stress_settings": inputs.stress_settings}
    judged = work.judged(edited.start, edited.now)  # a kept scenario brings its own operations
    start, now = judged.scenarios
    rules = planner_rules(edited.region, settings)
    # Always the same blocks in the same order: a map that moved would be mounted afresh.
    with st.container(key="heading", horizontal=True, vertical_alignment="center"):
        ask_for_half()
        show_title(edited)
        offer_starts(work, editor)
        history = editor.history
        st.button(
            "Undo", icon=":material/undo:", on_click=editor.undo, disabled=not history.done[1:]
        )
        st.button("Redo", icon=":material/redo:", on_click=editor.redo, disabled=not history.undone)
        offer_reoptimising(editor, for_one_quick_run(inputs))
        name = f"What if, {counted(now.plan.vehicles, 'vehicle')}"
        offer_keeping(work, now, name, partial(editor.go, editor.history))
    with st.container():
        show_figures(replace(judged, scenarios=(now, start)), when="at the start")
    with st.container():
        show_last_step(editor, rules)
    canvas, side = st.columns([3, 2])
    with canvas:
        with st.container(horizontal=True, vertical_alignment="center"):
            ask_for_tool(editor)
        with st.container(key="what_if_canvas"):
            show_canvas(editor, work.region, settings)
    show_scorecard(edited, inputs.settings)
    with side, st.container(key="what_if_side", height=525, border=False, gap="xsmall"):
        show_suggestions(editor, settings, rules)

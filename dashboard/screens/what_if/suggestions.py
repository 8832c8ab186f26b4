"""Beside the map: changes worth trying, each with its effect and a button to apply it."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from dashboard.screens.what_if.edit_lists import show_lists
from dashboard.screens.what_if.editor import PlanEditor
from dashboard.state.jobs import Job, Task
from dashboard.widgets.findings import show_tabs
from dashboard.widgets.messages import show_notes
from dashboard.widgets.progress import show_task
from emscore.models.base.common import VEHICLES
from emscore.models.catalogue import MODELS
from emscore.region import Note
from emscore.render.escape import markdown_text
from emscore.run import Run
from emscore.scoring.measures import MEASURES
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.goals import GOALS, Suggestion, Suggestions, effect_text
from emscore.study.what_if.searches import best_moves, near_best, reoptimise
from emscore.study.what_if.steps import best_additions, least_harmful_closures
from emscore.text import counted

_REOPTIMISE = "reoptimise"
_MOST_ROWS = 12


def take_reoptimised(editor: PlanEditor) -> None:
    """Before anything is drawn. An answer for a plan that has changed since is let go."""
    task = editor.search(_REOPTIMISE, editor.edited)
    if task.job and not task.running:
        if task.answer:
            editor.go(editor.history.then(task.answer))
        editor.error = task.error
        task.clear()


def offer_reoptimising(editor: PlanEditor, settings: Mapping[str, Any]) -> None:
    def start() -> None:
        edited, seconds = editor.edited, settings["time_limit"]
        task = editor.search(_REOPTIMISE, edited)
        task.start(edited, partial(reoptimise, edited, settings), limit_seconds=seconds)

    st.button(
        "Re-optimise",
        icon=":material/play_arrow:",
        help=f"“{MODELS[settings['model']].title}” places this plan's vehicles afresh. Locked "
        "stations keep theirs. Choose the model on the Plan page.",
        on_click=start,
    )


def reoptimising(editor: PlanEditor) -> Job[Any] | None:
    return editor.search(_REOPTIMISE, editor.edited).job


def show_suggestions(editor: PlanEditor, settings: Mapping[str, Any], rules: SiteRules) -> None:
    edited = editor.edited
    views: dict[str, Callable[[], None]] = {
        "Next station": lambda: _rows(
            editor, goal := _goal(), best_additions(edited, goal, rules, kind=editor.kind)
        ),
        "Closure": lambda: _rows(
            editor, goal := _goal(), least_harmful_closures(edited, goal, rules)
        ),
        "Best moves": lambda: _moves(editor, settings),
        "Near-best plans": lambda: _near_best(editor, settings),
        "Edit by list": lambda: show_lists(editor, rules),
    }
    first = None if edited.region.has_map else "Edit by list"
    show_tabs(views, default=first, key="what_if_tab")


def _goal(label: str = "Rank by") -> str:
    return st.selectbox(
        label,
        list(GOALS),
        format_func=lambda key: MEASURES[key].label,
        help="\n\n".join(f"**{MEASURES[key].label}:** {MEASURES[key].meaning}" for key in GOALS),
        key="what_if_goal",
        persist_state="session",
        width=190,
    )


def _moves(editor: PlanEditor, settings: Mapping[str, Any]) -> None:
    edited = editor.edited
    fleet = int(edited.region.sites.today.sum())
    if not fleet:
        st.caption("No site has vehicles today. Give the sites a vehicles column to see moves.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        goal = _goal()
        hint = "The most vehicles that may leave the stations where they stand today."
        most = st.number_input(
            "Moves", 1, min(fleet, _MOST_ROWS), min(fleet, 4), help=hint, width=130
        )
        task = _search(
            editor,
            "Find moves",
            (goal, most, settings),
            lambda run: best_moves(edited, goal, settings, run, most=most),
            settings["time_limit"],
        )
    st.caption(
        f"From today's {counted(fleet, 'vehicle')}, and measured against today.{_locks(editor)}"
    )
    _answer(editor, goal, task)


def _near_best(editor: PlanEditor, settings: Mapping[str, Any]) -> None:
    edited, model = editor.edited, MODELS[settings["model"]]
    fleet = edited.now.plan.vehicles if VEHICLES.name in settings else None
    with st.container(horizontal=True, vertical_alignment="bottom"):
        goal = _goal("Show the effect on")
        task = _search(
            editor,
            "Find plans",
            (fleet, settings),
            lambda run: near_best(edited, settings, run),
            settings["time_limit"],
        )
    size = f" with {counted(fleet, 'vehicle')}" if fleet else ""
    st.caption(
        f"“{model.title}”{size}, if each site of its best plan in turn is not for sale. The "
        f"changes are against that best plan.{_locks(editor)}"
    )
    _answer(editor, goal, task)


def _locks(editor: PlanEditor) -> str:
    locked = len(editor.edited.locked)
    return f" Every plan includes your {counted(locked, 'locked station')}." if locked else ""


def _search(
    editor: PlanEditor,
    label: str,
    asked: object,
    work: Callable[[Run], Suggestions],
    seconds: float,
) -> Task[Suggestions]:
    """An answer stays while plans are tried, and goes when the locks, sites or terms change."""
    now = editor.edited.now
    fleet = now.plan.is_plain or Counter(replace(it, site="") for it in now.plan.units)
    question = (asked, editor.edited.held, now.region, now.terms, fleet)
    task = editor.search(label, question)
    if st.button(label, type="primary", help="It takes the Plan page's time limit at the most."):
        task.start(question, work, limit_seconds=seconds)
    return task


def _answer(editor: PlanEditor, goal: str, task: Task[Suggestions]) -> None:
    if found := show_task(task, task.asked):
        _rows(editor, goal, found)


def _rows(editor: PlanEditor, goal: str, found: Suggestions) -> None:
    def apply(row: Suggestion) -> None:
        editor.edit(lambda it: it.with_plan(row.scenario.plan, f"Applied: {row.title}."))

    for position, row in enumerate(found.rows[:_MOST_ROWS]):
        effect = effect_text(goal, row.scenario, found.before)
        detail = f"  \n:small[{markdown_text(row.detail)}]" if row.detail else ""
        is_shown = row.scenario.plan == editor.edited.now.plan
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            text = f"**{markdown_text(row.title)}**  \n{markdown_text(effect)}{detail}"
            st.markdown(text, width="stretch")
            st.button(
                "On show" if is_shown else "Apply",
                key=f"what_if_apply:{position}",
                on_click=apply,
                args=(row,),
                disabled=is_shown,
            )
    hidden = len(found.rows) - _MOST_ROWS
    more = [f"Not shown: {counted(hidden, 'plan')} further from the best."] if hidden > 0 else []
    show_notes(map(Note, (*found.notes, *more)))

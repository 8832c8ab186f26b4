"""Long work on the page: its progress, its failure, and whether its answer still holds."""

import time
from typing import Any, TypeVar

import streamlit as st

from dashboard.state.jobs import Job, Task
from dashboard.widgets.messages import show_error
from emscore.render.escape import markdown_text

T = TypeVar("T")
STOP_SOLVING = "Stop and keep the best so far"


@st.fragment(run_every=0.3)
def show_progress(job: Job[T], stop_label: str) -> None:
    """Redraws itself alone while the job runs, then the whole page."""
    if job.done():
        st.rerun()
    seconds = time.monotonic() - job.began
    clock = f"{seconds:.0f} s" + (f" of at most {job.limit_seconds:g}" if job.limit_seconds else "")
    share = seconds / (job.limit_seconds or seconds + 20)
    show_bar(job, min(share, 1.0), stop_label, clock=f" ({clock})")


@st.fragment(run_every=0.15)
def redraw_after(job: Job[T]) -> None:
    """Shows nothing, and redraws the page once the job has ended."""
    if job.done():
        st.rerun()


def show_bar(job: Job[T], share: float, stop_label: str, *, clock: str = "", **button: Any) -> None:
    stopping = job.run.stop.is_set()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.progress(share, ("Stopping" if stopping else markdown_text(job.step)) + clock)
        # A page may show two jobs at once. The plan's take turns, and a click must not be lost.
        key = stop_label if stop_label == STOP_SOLVING else f"{stop_label}:{id(job)}"
        st.button(
            stop_label, key, icon=":material/stop:", on_click=job.stop, disabled=stopping, **button
        )


def show_task(task: Task[T], question: object, out_of_date: str = "") -> T | None:
    """Its answer, or None while it is at work. `out_of_date` says how to renew an earlier one."""
    with st.container():
        if job := task.running:
            show_progress(job, "Stop")
            return None
        if task.error:
            show_error(task.error)
        if task.answer is not None and task.answered != question:
            text = f"**Out of date.** This result is for earlier settings. {out_of_date}"
            st.warning(text, icon=":material/history:")
    return task.answer

"""Long work in the background, so that the page stays alive and the work can be stopped."""

import time
from collections.abc import Callable
from threading import Thread
from typing import Generic, TypeVar

import streamlit as st

from dashboard.widgets.messages import explain, show_error
from emscore.render.escape import markdown_text
from emscore.run import Run

T = TypeVar("T")

# Work that ends this soon is drawn at once, with no progress bar flashing by.
QUICK_SECONDS = 1.0


class Job(Generic[T]):
    """Ends with a `value` or an `error`. The work must not call Streamlit."""

    def __init__(self, work: Callable[[Run], T], *, limit_seconds: float | None = None) -> None:
        self.value: T | None = None
        self.error: str | None = None
        self.step = "Starting"
        self.limit_seconds = limit_seconds
        self.began = time.monotonic()
        self.run = Run(progress=lambda text: setattr(self, "step", text))
        self._thread = Thread(target=self._do, args=(work,), daemon=True)
        self._thread.start()

    def _do(self, work: Callable[[Run], T]) -> None:
        try:
            self.value = work(self.run)
        except Exception as error:
            self.error = explain(error)

    def done(self) -> bool:
        self._thread.join(max(0.0, self.began + QUICK_SECONDS - time.monotonic()))
        return not self._thread.is_alive()

    def stop(self) -> None:
        self.run.stop.set()


@st.fragment(run_every=0.3)
def show_progress(job: Job[T], stop_label: str) -> None:
    """Redraws itself alone while the job runs, then the whole page."""
    if job.done():
        st.rerun()
    seconds = time.monotonic() - job.began
    clock = f"{seconds:.0f} s" + (f" of at most {job.limit_seconds:g}" if job.limit_seconds else "")
    share = seconds / (job.limit_seconds or seconds + 20)
    stopping = job.run.stop.is_set()
    with st.container(horizontal=True, vertical_alignment="center"):
        step = "Stopping" if stopping else markdown_text(job.step)
        st.progress(min(share, 1.0), f"{step} ({clock})")
        st.button(stop_label, icon=":material/stop:", on_click=job.stop, disabled=stopping)


def latest_result(key: str, mark: object, start: Callable[[Run], T] | None) -> T | None:
    """Begin `start` if it is given, and draw the state of the last work that was begun under `key`.

    `mark` stands for the inputs, so that a result from other inputs is shown as such.
    """
    job: Job[T] | None
    begun_for, job = st.session_state.get(key, (None, None))
    if start:
        if job:
            job.stop()
        begun_for, job = st.session_state[key] = mark, Job(start)
    if job is None:
        return None
    if not job.done():
        show_progress(job, "Stop")
        return None
    with st.container():
        if begun_for != mark:
            st.info("This result is for earlier settings.")
        if job.error:
            show_error(job.error)
    return job.value

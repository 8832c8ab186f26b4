"""Long work in the background, so that the page stays alive and the work can be stopped."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from threading import Thread
from typing import Any, Generic, TypeVar

from dashboard.wording import explain
from emscore.run import Run

T = TypeVar("T")

# Work that ends this soon is drawn at once, with no progress bar flashing by.
QUICK_SECONDS = 1.0


class Job(Generic[T]):
    """Ends with a `value` or an `error`. The work must not call Streamlit."""

    def __init__(
        self,
        work: Callable[[Run], T],
        *,
        limit_seconds: float | None = None,
        patience: float = QUICK_SECONDS,
    ) -> None:
        self.value: T | None = None
        self.error: str | None = None
        self.step = "Starting"
        self.limit_seconds = limit_seconds
        self.began = time.monotonic()
        self._awaited_until = self.began + patience
        self.run = Run(progress=lambda text: setattr(self, "step", text))
        self._thread = Thread(target=self._do, args=(work,), daemon=True)
        self._thread.start()

    def _do(self, work: Callable[[Run], T]) -> None:
        try:
            self.value = work(self.run)
        except Exception as error:
            self.error = explain(error)

    def done(self) -> bool:
        self._thread.join(max(0.0, self._awaited_until - time.monotonic()))
        return not self._thread.is_alive()

    def wait(self) -> None:
        self._thread.join()

    def stop(self) -> None:
        self.run.stop.set()


@dataclass
class Task(Generic[T]):
    """One kind of long work: what is running, and the last answer, which outlasts a failure.

    A question stands for the inputs, so that an answer to other inputs can be shown as such.
    """

    answer: T | None = None
    answered: Any = None  # the question of `answer`
    asked: Any = None  # the last question, whatever came of it
    job: Job[None] | None = None

    def start(self, question: object, work: Callable[[Run], T], **options: Any) -> None:
        """The options are those of `Job`."""

        def answer(run: Run) -> None:
            found = work(run)
            if self._turn is turn:  # a job that was replaced may end after its successor
                self.answered, self.answer = question, found

        self.stop()
        turn = self._turn = object()
        self.asked, self.job = question, Job(answer, **options)

    def stop(self) -> None:
        """Let go of the work that is running, and of whatever it still finds."""
        if self.job:
            self.job.stop()
        self._turn, self.job = object(), None

    def clear(self) -> None:
        self.stop()
        self.answer = self.answered = self.asked = None

    @property
    def running(self) -> Job[None] | None:
        return self.job if self.job and not self.job.done() else None

    @property
    def error(self) -> str | None:
        return self.job.error if self.job else None

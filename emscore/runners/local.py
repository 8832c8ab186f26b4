"""Processes on this computer."""

import os
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from copy import copy
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from threading import Event, Thread
from typing import Any

from emscore.errors import ServiceError
from emscore.messages import see
from emscore.processes import POLL_SECONDS, ChildProcess, NoAnswerError
from emscore.run import Run
from emscore.runners.runner import Lost, Outcomes, Work

ATTEMPTS = 3
_MOST_UNASKED = 8  # each holds its own copy of the region


def default_workers() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return min(len(affinity(0)) if affinity else os.cpu_count() or 1, _MOST_UNASKED)


@dataclass(frozen=True)
class LocalRunner:
    workers: int

    def each(self, work: Work, items: Sequence[Any], run: Run) -> Outcomes:
        if not items or run.stop.is_set():
            return
        waiting, ended, left = deque(enumerate(items)), Event(), len(items)
        done: SimpleQueue[tuple[int, Any]] = SimpleQueue()

        def feed(process: ChildProcess) -> None:
            with closing(process), suppress(IndexError):  # nothing is waiting
                while not ended.is_set():
                    position, item = waiting.popleft()
                    try:
                        done.put((position, _outcome(process, item, ended)))
                    except Exception as error:
                        done.put((position, error))

        unstarted = ChildProcess(partial(_do, work), passes_on=Exception)
        processes = [copy(unstarted) for _ in range(min(self.workers, left))]
        feeders = {it: Thread(target=feed, args=(it,), daemon=True) for it in processes}
        try:
            for feeder in feeders.values():
                feeder.start()
            while left and not (run.stop.is_set() and done.empty()):
                try:
                    position, outcome = done.get(timeout=POLL_SECONDS)
                except Empty:
                    continue
                if isinstance(outcome, Exception):
                    raise outcome
                left -= 1
                if run.stop.is_set():
                    waiting.clear()
                yield position, outcome
        finally:
            ended.set()
            for process, feeder in feeders.items():
                process.interrupt(feeder)


def _outcome(process: ChildProcess, item: Any, ended: Event) -> Any:
    for _ in range(ATTEMPTS):
        if ended.is_set():
            break
        try:
            process.start()
        except OSError as error:
            raise ServiceError(
                f"Cannot start a worker process: {error.strerror or error}. "
                f"Try fewer workers {see('workers')}."
            ) from error
        with suppress(NoAnswerError):
            return process.call(item)
    return Lost()


def _do(work: Work, item: Any, _report: object) -> Any:
    return work(item, run=Run())

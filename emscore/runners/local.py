"""Processes on this computer."""

import os
from collections import deque
from collections.abc import Sequence
from contextlib import closing, suppress
from copy import copy
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from threading import Thread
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
        waiting, feeding, left = deque(enumerate(items)), Run(), len(items)
        done: SimpleQueue[tuple[int, Any]] = SimpleQueue()

        def feed(process: ChildProcess) -> None:
            with closing(process), suppress(IndexError):  # nothing is waiting
                while not feeding.over:
                    position, item = waiting.popleft()
                    try:
                        done.put((position, _outcome(process, item, feeding)))
                    except Exception as error:
                        done.put((position, error))

        unstarted = ChildProcess(partial(_do, work), passes_on=Exception)
        feeders = []
        try:
            for _ in range(min(self.workers, left)):
                (feeder := Thread(target=feed, args=(copy(unstarted),), daemon=True)).start()
                feeders.append(feeder)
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
            feeding.stop.set()
            for feeder in feeders:
                feeder.join()


def _outcome(process: ChildProcess, item: Any, run: Run) -> Any:
    for _ in range(ATTEMPTS):
        if run.over:
            break
        try:
            process.start()
        except OSError as error:
            raise ServiceError(
                f"Cannot start a worker process: {error.strerror or error}. "
                f"Try fewer workers {see('workers')}."
            ) from error
        with suppress(NoAnswerError):
            return process.call(item, run=run)
    return Lost()


def _do(work: Work, item: Any, _report: object) -> Any:
    return work(item, run=Run())

"""Processes on this computer.

Not multiprocessing: it imports the main script again in each worker, which would run a Streamlit
page or a user's unguarded script a second time, and its pools break when one worker dies.
"""

import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Lock, Thread
from typing import Any

from emscore.errors import ServiceError
from emscore.messages import see
from emscore.run import Run
from emscore.runners.runner import POLL_SECONDS, Lost, Outcomes, Work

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
        waiting, packed = deque(enumerate(items)), pickle.dumps(work)
        done: SimpleQueue[tuple[int, Any]] = SimpleQueue()
        workers = [_Worker(packed, waiting, done) for _ in range(min(self.workers, len(items)))]
        try:
            left = len(items)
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
            for worker in workers:
                worker.end()


class _Worker:
    """A thread that feeds items to one process, and replaces the process if it dies."""

    def __init__(
        self, work: bytes, waiting: deque[tuple[int, Any]], done: "SimpleQueue[tuple[int, Any]]"
    ) -> None:
        self._work, self._waiting, self._done = work, waiting, done
        self._process: subprocess.Popen[bytes] | None = None
        self._ended = False
        self._lock = Lock()  # so that no process starts after `end`
        self._thread = Thread(target=self._feed, daemon=True)
        self._thread.start()

    def end(self) -> None:
        with self._lock:
            self._ended = True
            if self._process:
                self._process.kill()
        self._thread.join()

    def _feed(self) -> None:
        with suppress(IndexError):  # nothing is waiting
            while not self._ended:
                position, item = self._waiting.popleft()
                try:
                    outcome = self._outcome(pickle.dumps(item))
                except Exception as error:
                    outcome = error
                self._done.put((position, outcome))
        self._discard()

    def _outcome(self, item: bytes) -> Any:
        for _ in range(ATTEMPTS):
            with self._lock:
                if self._ended:
                    break
                messages = [item] if self._process else [self._work, item]
                process = self._process = self._process or _start()
            assert process.stdin is not None
            assert process.stdout is not None
            try:
                for message in messages:
                    pickle.dump(message, process.stdin)
                process.stdin.flush()
                return pickle.load(process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self._discard()
        return Lost()

    def _discard(self) -> None:
        with self._lock:
            process, self._process = self._process, None
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes
                pass
            process.wait()


def _start() -> "subprocess.Popen[bytes]":
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "emscore.runners.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)},
            start_new_session=True,  # out of reach of the terminal's Ctrl-C
        )
    except OSError as error:
        raise ServiceError(
            f"Cannot start a worker process: {error.strerror or error}. "
            f"Try fewer workers {see('workers')}."
        ) from error

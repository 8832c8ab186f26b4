"""Solve an integer program, and come back on time.

HiGHS looks at the clock and the stop switch only between steps, and on a large program one step
can take a minute. So a large program runs in a process of its own, which can be ended at once.
"""

import math
import os
import pickle
import subprocess
import sys
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

from emscore.run import Run
from emscore.solvers.program import Program, ProgramSolution
from emscore.solvers.pulp_highs import Start, solve_here

OWN_PROCESS_FROM_ENTRIES = 30_000
# Past this, merely writing the program down in PuLP takes gigabytes and minutes.
MOST_ENTRIES = 5_000_000
_POLL_SECONDS = 0.02


def solve_program(program: Program, run: Run, *, start: Start | None = None) -> ProgramSolution:
    def report(outcome: ProgramSolution) -> None:
        if outcome.cost and math.isfinite(gap := outcome.cost - outcome.bound):
            run.progress(f"Proving the plan: within {gap / abs(outcome.cost):.2%} of the best")

    if run.over or program.entry_count > MOST_ENTRIES:
        return ProgramSolution()
    if program.entry_count < OWN_PROCESS_FROM_ENTRIES:
        return solve_here(program, start, run, report)

    outcome = ProgramSolution()
    replies: SimpleQueue[ProgramSolution | None] = SimpleQueue()
    command = [sys.executable, "-P", "-m", __name__]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment, bufsize=0) as worker:
        request = (program, start, run.seconds_left, run.seed)
        talk = Thread(target=_talk, args=(worker, request, replies), daemon=True)
        talk.start()
        try:
            while not run.over:
                with suppress(Empty):
                    if (reply := replies.get(timeout=_POLL_SECONDS)) is None:
                        break
                    report(outcome := reply)
        finally:
            worker.kill()
            talk.join()
    return outcome


def _talk(
    worker: "subprocess.Popen[bytes]",
    request: object,
    replies: "SimpleQueue[ProgramSolution | None]",
) -> None:
    assert worker.stdin is not None
    assert worker.stdout is not None
    with (
        suppress(OSError, EOFError, pickle.UnpicklingError),  # the worker has ended
        open(worker.stdin.fileno(), "wb", closefd=False) as requests,
        open(worker.stdout.fileno(), "rb", closefd=False) as answers,
    ):
        _send(request, requests)
        while True:
            replies.put(outcome := pickle.load(answers))
            if outcome.finished:
                break
    replies.put(None)


def _send(message: object, stream: IO[bytes]) -> None:
    pickle.dump(message, stream)
    stream.flush()


def _work() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # nothing that HiGHS prints may get among the answers
    program, start, seconds, seed = pickle.load(sys.stdin.buffer)
    Thread(target=_end_with_parent, daemon=True).start()
    run = Run(seed=seed).within(seconds)
    _send(solve_here(program, start, run, lambda outcome: _send(outcome, answers)), answers)


def _end_with_parent() -> None:
    os.read(0, 1)  # returns only when the parent's end of the pipe closes
    os._exit(0)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt, BrokenPipeError):
        _work()

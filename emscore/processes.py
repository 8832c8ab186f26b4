"""Work in a Python process of its own, which can be ended at any moment.

Not multiprocessing: it imports the main script again in each worker, which would run a Streamlit
page or a user's unguarded script a second time, and its pools break when one worker dies.

The parent sends the work once, and then the arguments of each call. The child replies to a call
with any number of reports and one result or error. All of these are pickles inside pickles, so that
reading a pipe runs no other code. Every child loads this module: keep its imports light.
"""

import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

from emscore.errors import EmsError
from emscore.run import Run

POLL_SECONDS = 0.02


class NoAnswerError(Exception):
    """The process died, or the run was over before it answered."""


def call_apart(
    work: Callable[..., Any],
    *arguments: object,
    run: Run,
    report: Callable[..., None],
    folder: str | None = None,
) -> Any:
    """The result of `work(*arguments, report)`, from a process that lasts no longer than `run`.

    `report` is called on this thread. An `EmsError` of the work is raised here.

    Raises:
        NoAnswerError: The process died, or `run` was over first.
    """
    process = ChildProcess(work, folder=folder)
    replies: SimpleQueue[tuple[str, Any]] = SimpleQueue()

    def talk() -> None:
        """On a thread of its own, since either pipe can block past the deadline."""
        with closing(process):
            try:
                result = process.call(*arguments, report=lambda *it: replies.put(("report", it)))
                replies.put(("result", result))
            except Exception as error:
                replies.put(("error", error))

    (talker := Thread(target=talk, daemon=True)).start()
    try:
        while not run.over:
            try:
                kind, content = replies.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if kind == "result":
                return content
            if kind == "error":
                raise content
            report(*content)
        raise NoAnswerError
    finally:
        process.interrupt(talker)


class ChildProcess:
    """A process that calls `work(*arguments, report)` on request, for one thread, which closes it.

    It starts when first needed, and again after it has died. Until then, a `copy` is another such
    process, without the cost of pickling the work again.

    Args:
        work: It must pickle, as must its arguments, reports and result.
        folder: The working folder of the process. By default, this one's.
        passes_on: The errors that `call` raises here. Any other is the death of the process.
    """

    def __init__(
        self,
        work: Callable[..., Any],
        *,
        folder: str | None = None,
        passes_on: type[Exception] = EmsError,
    ) -> None:
        self._work, self._folder = pickle.dumps((work, passes_on)), folder
        self._process: subprocess.Popen[bytes] | None = None
        self._has_work = False

    def start(self) -> Any:
        """The running `Popen`. An `OSError` says why none can start."""
        if self._process is None:
            paths = os.pathsep.join(str(Path(it).absolute()) for it in sys.path)
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                cwd=self._folder,
                env=os.environ | {"PYTHONPATH": paths},
                start_new_session=True,  # out of reach of the terminal's Ctrl-C
            )
        return self._process

    def call(self, *arguments: object, report: Callable[..., None] = lambda *_: None) -> Any:
        """Wait for the work's result, however long. `NoAnswerError` says that the process died."""
        process, request = self.start(), pickle.dumps(arguments)
        try:
            if not self._has_work:
                _send(process.stdin, self._work)
                self._has_work = True
            _send(process.stdin, request)
            while (reply := pickle.load(process.stdout))[0] == "report":
                report(*pickle.loads(reply[1]))
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            self.close()
            raise NoAnswerError from error
        kind, content = reply
        if kind == "error":
            raise pickle.loads(content)
        return pickle.loads(content)

    def interrupt(self, caller: Thread) -> None:
        """From another thread: end the process, and wait for the thread that uses it to end."""
        while caller.is_alive():  # it may be about to start one
            if process := self._process:
                process.kill()
            caller.join(POLL_SECONDS)

    def close(self) -> None:
        process, self._process, self._has_work = self._process, None, False
        if process:
            process.kill()
            with suppress(OSError), process:  # closes the pipes and waits
                pass


def _send(pipe: IO[bytes], message: object) -> None:
    pickle.dump(message, pipe)
    pipe.flush()


def _listen(requests: IO[bytes], inbox: "SimpleQueue[bytes]") -> None:
    """The pipe closes when the parent ends, however it ends, and so does this process."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # what Ctrl-C means is for the parent to say
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)  # nothing that the work prints may get among the replies
    inbox: SimpleQueue[bytes] = SimpleQueue()
    Thread(target=_listen, args=(requests, inbox), daemon=True).start()

    def report(*content: object) -> None:
        _send(replies, ("report", pickle.dumps(content)))

    work, passes_on = pickle.loads(inbox.get())
    while True:
        try:
            kind, content = "result", work(*pickle.loads(inbox.get()), report)
        except passes_on as error:
            error.add_note(f"In the worker:\n{traceback.format_exc()}")
            kind, content = "error", error
        _send(replies, (kind, pickle.dumps(content)))


if __name__ == "__main__":
    with suppress(BrokenPipeError):  # the parent has gone
        _serve()

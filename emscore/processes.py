"""Work in a Python process of its own, which can be ended at any moment.

Not multiprocessing: it imports the main script again in each worker, which would run a Streamlit
page or a user's unguarded script a second time, and its pools break when one worker dies.

The parent sends the work once, and then the arguments of each call. The child replies to a call
with any number of reports and one result or error. All of these are pickles inside pickles, so that
the threads at the pipes only move bytes. Every child loads this module: keep its imports light.
"""

import os
import pickle
import signal
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO, Any

from emscore.errors import EmsError
from emscore.run import Run

POLL_SECONDS = 0.02


class NoAnswerError(Exception):
    """The process died, or the run was over before it answered."""


class ChildProcess:
    """A process that calls `work(*arguments, report)` on request. Close it after use.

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
        self._talker: Thread | None = None  # of the process's latest call

    def start(self) -> "subprocess.Popen[bytes]":
        """The running process. An `OSError` says why none can start."""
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

    def call(
        self, *arguments: object, run: Run, report: Callable[..., None] = lambda *_: None
    ) -> Any:
        """The work's result. What it reports on the way goes to `report`, on this thread.

        Raises:
            NoAnswerError: The process died or `run` is over. Either way, the process is gone.
        """
        requests = [*([] if self._talker else [self._work]), pickle.dumps(arguments)]
        replies: SimpleQueue[tuple[str, bytes]] = SimpleQueue()
        talker = Thread(target=_talk, args=(self.start(), requests, replies), daemon=True)
        talker.start()
        self._talker = talker
        while not run.over:
            try:
                kind, content = replies.get(timeout=POLL_SECONDS)
            except Empty:
                continue
            if kind == "died":
                break
            if kind == "result":
                return pickle.loads(content)
            if kind == "error":
                raise pickle.loads(content)
            report(*pickle.loads(content))
        self.close()
        raise NoAnswerError

    def close(self) -> None:
        """End the process, whatever it is doing."""
        if process := self._process:
            process.kill()
            if self._talker:
                self._talker.join()
            with suppress(OSError), process:  # closes the pipes and waits
                pass
        self._process = self._talker = None


def _talk(process: Any, requests: list[bytes], replies: "SimpleQueue[tuple[str, bytes]]") -> None:
    """Use the pipes on a thread of their own, since either can block past the deadline."""
    try:
        for request in requests:
            _send(process.stdin, request)
        while (reply := pickle.load(process.stdout))[0] == "report":
            replies.put(reply)
    except Exception:  # a reply that breaks off can fail to load in many ways
        reply = "died", b""
    replies.put(reply)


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

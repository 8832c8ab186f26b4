"""A Dask cluster. Only this module needs the `cluster` extra."""

import asyncio
import pickle
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from threading import Event, Thread
from typing import Any

from distributed import Client, KilledWorker, Security, get_worker
from distributed.comm import connect

from emscore.errors import ServiceError, StoppedError
from emscore.messages import named
from emscore.run import Run
from emscore.runners.runner import Lost, Outcomes, Work
from emscore.text import listing

_POLL_SECONDS, _CHECK_SECONDS = 0.05, 1.0


@dataclass(frozen=True)
class ClusterRunner:
    address: str
    answer_seconds: float = 10.0
    no_worker_seconds: float = 60.0  # a batch system may take a while to start some

    def each(self, work: Work, items: Sequence[Any], run: Run) -> Outcomes:
        if not items or run.stop.is_set():
            return
        run.progress("Connecting to the cluster")
        # Closing the client cancels whatever is left.
        with self._answering(), self._connect() as client:
            ours = version("emscore")
            with suppress(TimeoutError):  # a worker that is slow to say is asked again by each task
                options = {"on_error": "return", "callback_timeout": self.answer_seconds}
                _check_versions(client.run(version, "emscore", **options), ours)
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                # Not `scatter`: its data dies with the worker that holds it. A task is run again.
                shared = client.submit(pickle.loads, pickle.dumps(work), pure=False)
            futures = [
                client.submit(_do, shared, pickle.dumps(item), ours, pure=False, priority=-position)
                for position, item in enumerate(items)
            ]
            yield from self._collect(client, dict(enumerate(futures)), run)

    def _connect(self) -> Any:
        async def greet() -> None:
            """A client would wait for ever on a port that is open but says nothing."""
            async with asyncio.timeout(self.answer_seconds):
                options = Security().get_connection_args("client")
                await (await connect(self.address, self.answer_seconds, **options)).close()

        with ThreadPoolExecutor(1) as apart:  # a notebook's thread has an event loop already
            try:
                apart.submit(asyncio.run, greet()).result()
            except Exception as error:  # whatever answered, it is no scheduler
                raise ConnectionError from error
        return Client(
            self.address, timeout=self.answer_seconds, set_as_default=False, direct_to_workers=False
        )

    def _collect(self, client: Any, waiting: dict[int, Any], run: Run) -> Outcomes:
        checked = staffed = time.monotonic()
        while waiting:
            stopped = run.stop.wait(_POLL_SECONDS)
            for position in [position for position, it in waiting.items() if it.done()]:
                try:
                    # Bounded, since a result that dies with its worker has to be made again.
                    outcome = waiting[position].result(timeout=self.answer_seconds)
                except TimeoutError:
                    continue
                except KilledWorker:
                    outcome = Lost()
                del waiting[position]
                yield position, outcome
            if stopped:
                return
            if waiting and (now := time.monotonic()) > checked + _CHECK_SECONDS:
                checked = now
                if client.status != "running":
                    raise ConnectionError
                if client.nthreads(callback_timeout=self.answer_seconds):
                    staffed = now
                elif now > staffed + self.no_worker_seconds:
                    raise ServiceError(
                        f"The cluster at {self.address} has had no workers for "
                        f"{self.no_worker_seconds:g} s. Start some with `dask worker`."
                    )
                else:
                    run.progress("Waiting for the cluster to have a worker")

    @contextmanager
    def _answering(self) -> Iterator[None]:
        try:
            yield
        except (OSError, CancelledError) as error:
            raise ServiceError(
                f"The Dask scheduler at {self.address} does not answer. Check the address and that "
                f"the scheduler is running, or leave out {named('cluster')} to work on this "
                "computer."
            ) from error
        except RuntimeError as error:
            raise ServiceError(
                f"The cluster at {self.address} could not do the work. Its scheduler and workers "
                f"need the same versions of emscore and Dask as this computer. It said: {error}"
            ) from error


def _check_versions(by_worker: dict[str, object], ours: str) -> None:
    if others := [
        f"{worker} has {found if isinstance(found, str) else 'none'}"
        for worker, found in by_worker.items()
        if found != ours and not isinstance(found, OSError)  # one that has just died is no matter
    ]:
        raise ServiceError(
            f"Every worker needs emscore {ours}, so that the results are the same, but "
            f"{listing(others, most=3)}."
        )


def _do(work: Work, item: bytes, wanted_version: str) -> Any:
    """On a worker. Dask cannot interrupt a task, so the task watches for its own cancellation."""
    worker, run, ended = get_worker(), Run(), Event()
    _check_versions({worker.address: version("emscore")}, wanted_version)
    task = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        while not ended.wait(_POLL_SECONDS):
            if task.state == "cancelled":
                run.stop.set()

    Thread(target=watch, daemon=True).start()
    try:
        outcome = work(pickle.loads(item), run=run)
    finally:
        ended.set()
    if run.stop.is_set():
        raise StoppedError("The cluster cancelled the work before it was done.")
    return outcome

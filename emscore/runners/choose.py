"""From the settings `workers` and `cluster` to a runner, and a runner in the shape of `map`."""

import re
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from numbers import Integral
from typing import Any, TypeAlias

from emscore.errors import InputError, ServiceError, StoppedError
from emscore.messages import named
from emscore.run import Run
from emscore.runners.local import LocalRunner, default_workers
from emscore.runners.runner import Lost, Runner, Work

Map: TypeAlias = Callable[[Work, Iterable[Any]], Iterator[Any]]

MOST_WORKERS = 256
WORTH_PROCESSES_SECONDS = 8.0  # a worker takes a few seconds to load the compiled simulation
_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9a-fA-F:.]+\]):(\d{1,5})")


def runner_for(workers: int | None = None, cluster: str | None = None) -> Runner:
    """Nothing starts or connects until the runner is given work."""
    if cluster is None:
        if workers is None:
            return LocalRunner(default_workers())
        if not isinstance(workers, Integral) or not 1 <= workers <= MOST_WORKERS:
            raise InputError(
                f"{named('workers')} must be a whole number from 1 to {MOST_WORKERS}, not "
                f"{workers!r}."
            )
        return LocalRunner(int(workers))
    if workers is not None:
        raise InputError(
            f"A cluster has its own workers. Give {named('workers')} or {named('cluster')}, not "
            "both."
        )
    if not (match := _ADDRESS.fullmatch(str(cluster))) or not 0 < int(match[1]) < 65536:
        raise InputError(
            f"{named('cluster')} takes a Dask scheduler's address, such as tcp://HOST:8786, not "
            f"{cluster!r}."
        )
    try:
        from emscore.runners.cluster import ClusterRunner
    except ImportError as error:
        raise InputError(
            f"{named('cluster')} needs Dask, which is not installed. In emscore's folder, run "
            f'pip install ".[cluster]", or leave out {named("cluster")} to work on this computer.'
        ) from error
    return ClusterRunner(cluster)


def map_for(workers: int | None, cluster: str | None, run: Run) -> Map:
    """Outcomes in the items' order. With no choice made, short work stays in this process."""
    runner = runner_for(workers, cluster)

    def mapped(work: Work, items: Iterable[Any]) -> Iterator[Any]:
        waiting, finished = list(items), 0
        while waiting and workers is None and cluster is None:
            began = time.monotonic()
            outcome = work(waiting.pop(0), run=run)
            seconds_left, finished = (time.monotonic() - began) * len(waiting), finished + 1
            yield outcome
            # The first item is no guide: it pays for loading the code.
            if finished > 1 and seconds_left > WORTH_PROCESSES_SECONDS and default_workers() > 1:
                break
        yield from _in_order(runner, work, waiting, run)

    return mapped


def _in_order(runner: Runner, work: Work, items: list[Any], run: Run) -> Iterator[Any]:
    early, turn = {}, 0
    with closing(runner.each(work, items, run)) as outcomes:
        for position, outcome in outcomes:
            if isinstance(outcome, Lost):
                raise ServiceError(outcome.reason)
            early[position] = outcome
            while turn in early:
                yield early.pop(turn)
                turn += 1
    if turn < len(items):
        raise StoppedError("Stopped before the work was done. Nothing has changed.")

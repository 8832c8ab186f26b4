"""Run a sweep: reuse the runs that were kept, share out the rest, and keep each as it ends."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

from emscore.errors import InputError, ServiceError
from emscore.messages import Message, marked
from emscore.models.catalogue import BUILT_IN, model_named
from emscore.models.read_files import with_files_read
from emscore.models.solve import read_settings
from emscore.plan import Result
from emscore.region import Note, Region
from emscore.run import Run
from emscore.runners.choose import runner_for
from emscore.runners.runner import Lost, Outcomes, Work
from emscore.scoring.comparison import expected_notes
from emscore.scoring.scenario import Scenario
from emscore.study.compare.judging import checked_operations, under
from emscore.study.sweep.kept import KeptRuns, folder_for
from emscore.study.sweep.points import Point, Sweep
from emscore.study.sweep.task import for_workers, solve_point
from emscore.study.sweep.values import Over, read_over, refusal
from emscore.text import counted, listing


def sweep(
    model: str,
    region: Region,
    *,
    over: Over,
    workers: int | None = None,
    cluster: str | None = None,
    keep: str | Path | bool = True,
    fresh: bool = False,
    progress: Callable[[str], None] | None = None,
    watch: Callable[[Sweep], None] | None = None,
    stop: Event | None = None,
    stress_settings: Mapping[str, Any] | None = None,
    **settings: Any,
) -> Sweep:
    """Solve one model for many values of one parameter, in worker processes.

    Each finished run is kept on disk at once, so that a sweep that was stopped goes on from
    there. A value without a plan gets a reason, and costs the others nothing.

    Args:
        model: One of `list_models()`.
        region: From `load_region` or `load_example`.
        over: One of the model's numbers, and up to 500 values for it: `"vehicles=4:10"` (both
            ends count), `"standard=6:12:0.5"` (with a step), `"reliability=0.8,0.9"` or
            `{"vehicles": [4, 6, 8]}`. They override that parameter in `settings`.
        workers: Local processes, from 1 to 256. By default one for each core, up to 8.
        cluster: A Dask scheduler's address, such as `"tcp://HOST:8786"`, in place of `workers`.
            Use only one that you trust: its answers are unpickled.
        keep: True keeps runs in the user's cache or `EMSCORE_CACHE_DIR`, a path keeps them in
            that folder, and False keeps and reuses none. A run is reused for the same region,
            settings and version of emscore. That says nothing of a registered model's code, so
            its runs are kept only in a folder that you name.
        fresh: Whether to solve kept runs again, and replace them.
        progress: Called with a line of text as values are done.
        watch: Called with the sweep so far, at the start and after each value.
        stop: Set it from another thread to end early, with the values that are done.
        stress_settings: How the service runs, and its `standards`, as keywords of `with_expected`.
            A swept `calls_per_hour` or `service_minutes` takes the place of theirs.
        **settings: As for `solve`: `method`, `time_limit` (seconds for each value, default 60),
            `seed`, `locked` and the model's parameters. Files are read once, before any value.

    Returns:
        A point for each value, each scored on its own terms. The plans have expected figures
        unless no rate of calls is given and the region has none.

    Raises:
        InputError: The model, `over` or a setting cannot be used, no value is in range, or the
            folder to keep runs in cannot be made.
        ServiceError: A worker cannot be started, or the cluster does not answer, has no workers
            or has another version of emscore.
    """
    chosen, runner = model_named(model), runner_for(workers, cluster)
    parameter, values = read_over(chosen, over)
    run = Run(stop=stop or Event(), progress=progress or (lambda text: None))
    points = {value: Point(value, reason=refusal(parameter, value, region)) for value in values}
    allowed = [value for value in values if not points[value].reason]
    if not allowed:
        raise InputError(points[values[0]].reason)
    settings = with_files_read([chosen], region, settings)
    fixed, notes = read_settings(chosen, region, settings | {parameter.name: allowed[0]})
    asked = {value: fixed | {parameter.name: value} for value in allowed}
    stress = checked_operations(region, stress_settings)
    operations = {value: _operations_at(stress, parameter.name, value) for value in allowed}
    # Only a model that plans for the operations must be solved again when they change.
    tasks = {
        value: it | ({"stress_settings": own} if own or chosen.simulates else {})
        for value, it in asked.items()
        for own in [chosen.planned_for(operations[value])]
    }
    if keep is True and model not in BUILT_IN:  # its code may have changed since the last run
        keep = False
    kept = KeptRuns(folder_for(keep), region) if keep else None

    def take(value: float, result: Result, *, reused: bool = False) -> None:
        title = f"{chosen.title}, {parameter.label.lower()} {value:.10g}"
        try:
            scenario = replace(Scenario.of(region, result, title=title), settings=asked[value])
            scenario, warnings = under(scenario, operations[value])
            notes.extend(warnings)
            points[value] = Point(value, scenario, reused=reused)
        except InputError as error:  # a plan that cannot be scored
            points[value] = Point(value, reason=Message(error))

    def report() -> Sweep:
        now = Sweep(model=model, region=region, over=parameter.name, points=(*points.values(),))
        run.progress(f"{now.finished} of {counted(len(points), 'value')} done")
        if watch:
            watch(now)
        return now

    for value in allowed if kept and not fresh else ():
        if kept and not run.stop.is_set() and (result := kept.get(tasks[value])):
            take(value, result, reused=True)
    outcome = report()
    waiting = [value for value in allowed if points[value].status == "unfinished"]
    packed = for_workers(chosen)
    work, each = (
        partial(solve_point, packed or model, region),
        runner.each if packed else _each_here,
    )
    if not packed:
        text = f"Workers cannot import {model}'s functions, so this process solved every value."
        notes.append(Note(text, warning=bool(workers or cluster)))
    try:
        with closing(each(work, [tasks[value] for value in waiting], run)) as answers:
            for position, answer in answers:
                value = waiting[position]
                if isinstance(answer, Result):
                    if kept:
                        kept.put(tasks[value], answer)
                    take(value, answer)
                else:
                    reason = answer.reason if isinstance(answer, Lost) else answer
                    points[value] = Point(value, reason=reason)
                outcome = report()
                if run.stop.is_set() and outcome.has_expected:
                    break  # quick solves pile up behind the simulation, and would hold up the stop
    except ServiceError as error:
        if kept and (count := len(outcome.scenarios)):
            so_far = f"Run it again to go on from the {counted(count, 'finished run')}."
            raise ServiceError(f"{marked(error)} {so_far}") from error
        raise
    notes += [*(kept.notes if kept else ()), *_notes(outcome, resumes=kept is not None)]
    return replace(outcome, notes=tuple(notes))


def _operations_at(stress: Mapping[str, Any], name: str, value: float) -> dict[str, Any]:
    """A swept value reaches the simulation by way of the plan's terms, unless these override it."""
    settings = {key: it for key, it in sorted(stress.items()) if key != name}
    if hasattr(whole := settings.get("operations"), name):
        settings["operations"] = replace(whole, **{name: value})  # type: ignore[type-var]
    return settings


def _each_here(work: Work, items: Sequence[Any], run: Run) -> Outcomes:
    """As a runner would, but in this process."""
    for position, item in enumerate(items):
        if not run.stop.is_set():
            outcome = work(item, run=Run(stop=run.stop))
            if not run.stop.is_set():
                yield position, outcome


def _notes(outcome: Sweep, *, resumes: bool) -> list[Note]:
    points, scenarios, notes = outcome.points, outcome.scenarios, []
    if outcome.finished < len(points):
        text = f"Stopped with {outcome.finished} of {counted(len(points), 'value')} done."
        notes.append(Note(text + " Run it again to go on from there." * resumes, warning=True))
    if reused := sum(it.reused for it in points):
        notes.append(Note(f"Reused {counted(reused, 'run')} that had finished before."))
    if unproven := [f"{it.value:.10g}" for it in points if it.status == "feasible"]:
        text = f"Not proven best at {listing(unproven)}: a dip or bump there may be the search's."
        notes.append(Note(text))
    plans = [it.plan for it in scenarios.values()]
    if len(plans) > 1 and all(plan == plans[0] for plan in plans):
        notes.append(Note("Every value that has a plan has the same one."))
    assumed = expected_notes(scenarios.values())
    return [*notes, *(it for it in assumed if it.warning)]

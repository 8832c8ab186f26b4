"""Run a sweep: reuse the runs that were kept, share out the rest, and keep each as it ends."""

from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from threading import Event
from typing import Any

from emscore.disk import unwritable
from emscore.errors import InputError, ServiceError
from emscore.messages import Message, marked
from emscore.models.base.model import Model
from emscore.models.base.parameters import Parameter
from emscore.models.catalogue import model_named
from emscore.models.solve import SEED, TIME_LIMIT, read_parameters
from emscore.plan import Result
from emscore.region import Note, Region
from emscore.run import Run
from emscore.runners.choose import runner_for
from emscore.runners.runner import Lost
from emscore.scoring.scenario import Scenario
from emscore.study.sweep.kept import KeptRuns, default_folder
from emscore.study.sweep.points import Point, Sweep
from emscore.study.sweep.task import solve_point
from emscore.study.sweep.values import Over, read_over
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
    **settings: Any,
) -> Sweep:
    """Solve once for each value in `over`: "vehicles=4:10", or {"vehicles": [4, 6, 8]}.

    `settings` are those of `solve`, and its time limit is for each point. Finished runs are kept
    in the user's cache, or in the folder that `keep` names, and are reused unless `fresh`.
    `watch` is given the sweep so far. When `stop` is set, what is finished comes back.
    """
    chosen, runner = model_named(model), runner_for(workers, cluster)
    parameter, values = read_over(chosen, over)
    run = Run(stop=stop or Event(), progress=progress or (lambda text: None))
    points = {value: Point(value, reason=_refusal(parameter, value, region)) for value in values}
    allowed = [value for value in values if not points[value].reason]
    if not allowed:
        raise InputError(points[values[0]].reason)
    fixed, notes = _settled(chosen, region, settings | {parameter.name: allowed[0]})
    asked = {value: fixed | {parameter.name: value} for value in allowed}
    kept = KeptRuns(_folder(keep), region) if keep else None

    def take(value: float, result: Result, *, reused: bool = False) -> None:
        title = f"{chosen.title}, {parameter.label.lower()} {value:.10g}"
        try:
            scenario = replace(Scenario.of(region, result, title=title), settings=asked[value])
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
        if kept and not run.stop.is_set() and (result := kept.get(asked[value])):
            take(value, result, reused=True)
    outcome = report()
    waiting = [value for value in allowed if points[value].status == "unfinished"]
    work = partial(solve_point, region)
    try:
        with closing(runner.each(work, [asked[value] for value in waiting], run)) as answers:
            for position, answer in answers:
                value = waiting[position]
                if isinstance(answer, Result):
                    if kept:
                        kept.put(asked[value], answer)
                    take(value, answer)
                else:
                    reason = answer.reason if isinstance(answer, Lost) else answer
                    points[value] = Point(value, reason=reason)
                outcome = report()
    except ServiceError as error:
        if kept and (count := len(outcome.scenarios)):
            so_far = f"Run it again to go on from the {counted(count, 'finished run')}."
            raise ServiceError(f"{marked(error)} {so_far}") from error
        raise
    notes += [*(kept.notes if kept else ()), *_notes(outcome, resumes=kept is not None)]
    return replace(outcome, notes=tuple(notes))


def _refusal(parameter: Parameter[Any], value: float, region: Region) -> str | None:
    try:
        parameter.read(value, region)
    except InputError as error:
        return Message(error)
    return None


def _settled(
    model: Model, region: Region, given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Note]]:
    """Checked before any work, and with the defaults filled in, so that like runs look alike."""
    given = {name: value for name, value in given.items() if value is not None}
    own = {"model": model.name, "method": given.pop("method", "auto")}
    if own["method"] not in model.methods:
        raise InputError(f"The method is one of {listing(model.methods)}, not {own['method']!r}.")
    for it in (TIME_LIMIT, SEED):
        own[it.name] = it.read(given.pop(it.name, it.default), region)
    if locked := given.pop("locked", None):
        own["locked"] = dict(sorted(locked.items()))
    values, notes = read_parameters(model, region, given)
    return own | values, notes


def _folder(keep: str | Path | bool) -> Path:
    if isinstance(keep, bool):
        return default_folder()
    folder = Path(keep).expanduser()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from error
    return folder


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
    return notes

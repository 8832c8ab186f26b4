"""Standards met and missed by several plans, judged by one method."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from emscore.busy.assumptions import operations_for
from emscore.busy.findings import result_text
from emscore.busy.parameters import DISPATCH, RUN_PARAMETERS
from emscore.errors import InputError
from emscore.messages import settings_in
from emscore.operations import Operations
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.run import Run
from emscore.scoring.expected import BusyScore
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, Verdict
from emscore.study.compare.tables import Board, Entry
from emscore.text import amount, listing, percent

METHODS = {
    "static": "Every vehicle free",
    "hypercube": "Busy vehicles, by queueing model",
    "simulation": "Busy vehicles, by simulation",
}
_HOW = {
    "static": "Judged with every vehicle free and the nearest one sent (the static method), alike "
    "for all priorities. Vehicles are often out on calls, so real results will be worse.",
    "hypercube": "Judged by the hypercube queueing model, in which vehicles are busy with other "
    "calls, at {rate} calls an hour.",
    "simulation": "Judged by simulating {rate} calls an hour, the same calls for every plan. In "
    "brackets is the 95% confidence interval.",
}
_OUTCOMES = {"pass": "met", "fail": "missed"}


@dataclass(frozen=True, eq=False, kw_only=True)
class Judgement:
    method: str
    settings: Mapping[str, Any]  # those that were given
    verdicts: tuple[tuple[Verdict, ...], ...]  # by plan, then by standard
    board: Board
    notes: tuple[Note, ...]


def judge(
    plans: Sequence[Scenario],
    standards: Sequence[Standard],
    method: str = "static",
    operations: Mapping[str, Any] | None = None,
    run: Run | None = None,
) -> Judgement:
    """The plans share their region and terms. `operations` are those of a stress test."""
    if method not in METHODS:
        raise InputError(f"Standards are judged by {listing(METHODS)}, not by {method!r}.")
    region, terms = plans[0].region, plans[0].terms
    given: dict[str, Any] = {
        "calls_per_hour": terms.calls_per_hour,
        "service_minutes": terms.service_minutes,
    }
    given |= {name: it for name, it in (operations or {}).items() if it is not None}
    settings = {name: it for name, it in given.items() if it is not None}
    runs = {it.name: given.pop(it.name) for it in RUN_PARAMETERS if it.name in given}
    if method == "static":  # only the delays count, so any call rate will do
        service = operations_for(region, **given | {"calls_per_hour": 1.0})
        verdicts = [tuple(_when_free(plan, it, service) for it in standards) for plan in plans]
        split = any(it.clock == "dispatch" for it in standards)
        notes = [it for it in service.notes if split and DISPATCH.name in settings_in(it.text)]
    else:
        from emscore.busy.queueing.hypercube import hypercube
        from emscore.busy.simulation.simulate import simulate

        service = operations_for(region, **given)
        scorer: Callable[..., BusyScore] = (
            hypercube if method == "hypercube" else partial(simulate, **runs)
        )
        scores = [scorer(it.region, it.plan, service, standards=standards, run=run) for it in plans]
        verdicts = [it.verdicts for it in scores]
        notes = [*service.notes]
        notes += [
            note.about(plan.title)
            for plan, score in zip(plans, scores, strict=True)
            for note in score.notes
            if note not in service.notes
        ]
    board = Board(
        title="",
        columns=("Standard", *(it.title for it in plans)),
        rows=tuple(
            (Entry(f"{standard.name}: {standard.text}"), *(_entry(it[k]) for it in verdicts))
            for k, standard in enumerate(standards)
        ),
        caption=_HOW[method].format(rate=amount(service.calls_per_hour)),
    )
    return Judgement(
        method=method, settings=settings, verdicts=tuple(verdicts), board=board, notes=tuple(notes)
    )


def _when_free(plan: Scenario, standard: Standard, service: Operations) -> Verdict:
    region = plan.region
    counting = standard.zones_in(region) & (region.zones.demand > 0)
    if not counting.any():
        return Verdict(standard=standard, value=None)
    delay = service.delay_minutes(standard.clock) - region.travel.delay_minutes
    minutes = plan.dispatch.minutes[counting] + delay
    figures = minutes if standard.share is None else minutes <= standard.minutes + TOLERANCE_MINUTES
    value = float(np.average(figures, weights=region.zones.demand[counting]))
    return Verdict(standard=standard, value=value)


def _entry(verdict: Verdict) -> Entry:
    def text(value: float) -> str:
        if verdict.standard.share is not None:
            return percent(value)
        return f"{value:.2f} min" if np.isfinite(value) else "no route"

    figure = "overloaded" if verdict.overloaded else "–"
    if verdict.value is not None and not verdict.overloaded:
        figure = result_text(verdict) if verdict.standard.share else text(verdict.value)
        if verdict.interval:
            figure += f" ({' to '.join(map(text, verdict.interval))})"
    outcome = verdict.outcome
    if outcome not in _OUTCOMES:
        return Entry(figure, outcome)
    return Entry(figure, _OUTCOMES[outcome], "good" if outcome == "pass" else "bad")

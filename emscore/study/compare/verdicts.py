"""Standards met and missed by several plans, judged by one method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emscore.busy.evaluator import REPLAYED, Evaluator
from emscore.busy.findings import result_text
from emscore.busy.parameters import DISPATCH
from emscore.findings import Entry, Table
from emscore.messages import settings_in
from emscore.region import Note
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, Verdict
from emscore.text import amount, percent

_HOW = {
    "static": "Judged with every vehicle free and the nearest one sent (the static method), alike "
    "for all priorities. Vehicles are often out on calls, so real results will be worse.",
    "hypercube": "Judged by the hypercube queueing model, in which vehicles are busy with other "
    "calls, at {rate} calls an hour.",
    "simulation": "Judged by simulating {rate} calls an hour, the same calls for every plan. In "
    "brackets is the 95% confidence interval.",
}
_OUTCOMES = {"pass": "met", "fail": "missed"}


@dataclass(frozen=True, eq=False)
class Judgement:
    method: str
    settings: Mapping[str, Any]  # those that were given
    verdicts: tuple[tuple[Verdict, ...], ...]  # by plan, then by standard
    plan_notes: tuple[tuple[Note, ...], ...]  # by plan
    table: Table
    notes: tuple[Note, ...]  # on the operations


def judge(
    plans: Sequence[Scenario],
    standards: Sequence[Standard],
    method: str = "static",
    operations: Mapping[str, Any] | None = None,
    run: Run | None = None,
) -> Judgement:
    """The plans share their region and terms. `operations` are those of a stress test."""
    given = {name: it for name, it in (operations or {}).items() if it is not None}
    region, terms = plans[0].region, plans[0].terms
    evaluator = Evaluator.of(region, terms, method=method, standards=standards, run=run, **given)
    verdicts, plan_notes = zip(*map(evaluator.verdicts, plans), strict=True)
    service, notes = evaluator.operations, evaluator.operations.notes
    if method == "static":  # of the operations, only the split of the delay can matter
        split = any(it.clock == "dispatch" for it in standards)
        notes = tuple(it for it in notes if split and DISPATCH.name in settings_in(it.text))
    table = Table(
        word_columns=(0,),
        columns=("Standard", *(it.title for it in plans)),
        rows=tuple(
            (Entry(f"{standard.name}: {standard.text}"), *(_entry(it[k]) for it in verdicts))
            for k, standard in enumerate(standards)
        ),
        caption=_HOW[method].format(rate=amount(service.calls_per_hour)),
    )
    apart = ("method", "standards", "operations", REPLAYED)
    asked = {k: it for k, it in evaluator.settings.items() if it is not None and k not in apart}
    return Judgement(method, asked, verdicts, plan_notes, table, notes)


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

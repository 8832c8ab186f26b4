"""Standards met and missed by several plans, judged by one method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from emscore.busy.evaluator import Evaluator
from emscore.busy.findings import result_text
from emscore.busy.parameters import DISPATCH
from emscore.findings import Entry, Table
from emscore.messages import settings_in
from emscore.region import Note
from emscore.run import Run
from emscore.scoring.comparison import expected_notes
from emscore.scoring.measures import ALL_FREE
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, Verdict
from emscore.study.compare.judging import checked_operations, under
from emscore.text import call_rate_text, percent

NO_VERDICT = (
    "There is no verdict on the standards: vehicles are often out on calls, so callers will wait "
    "longer than these figures say. To get one, make the report again with the number of calls, "
    "or with a call log."
)
_HOW = {
    "hypercube": "Judged by the hypercube queueing model, in which vehicles are busy with other "
    "calls, at {rate}.",
    "simulation": "Judged by simulating {rate}, the same calls for every plan. In "
    "brackets is the 95% confidence interval.",
}
_OUTCOMES = {"pass": "met", "fail": "missed"}


@dataclass(frozen=True, eq=False)
class Judgement:
    plans: tuple[Scenario, ...]  # each with the expected figures that its verdicts come from
    verdicts: tuple[tuple[Verdict, ...], ...]  # by plan, then by standard; none without those
    table: Table
    notes: tuple[Note, ...]  # on the operations, and on single plans


def judge(
    plans: Sequence[Scenario],
    standards: Sequence[Standard] | None,
    method: str = "static",
    operations: Mapping[str, Any] | None = None,
    run: Run | None = None,
) -> Judgement:
    """The plans share their region and terms. `operations` are those of a stress test.

    "static" stands for the expected figures. Without a rate of calls there are none, and the table
    has the figures with every vehicle free, but no verdict.
    """
    given = {name: it for name, it in (operations or {}).items() if it is not None}
    given |= {"standards": standards} if standards else {}
    region, terms = plans[0].region, plans[0].terms
    evaluator = Evaluator.of(region, terms, method=method, run=run, **given)
    standards, notes = evaluator.operations.standards, list[Note]()
    if method == "static":
        checked_operations(region, given)
        # A plan that comes with figures from a guessed rate keeps them, and their warning.
        given["guess_rate"] = region.zones.demand_unit == "people" and any(
            it.operations for it in plans
        )
        judged, warnings = zip(*(under(it, given, run) for it in plans), strict=True)
        notes += [note for its in warnings for note in its]
    else:
        judged = tuple(evaluator.test(it).plain for it in plans)
    verdicts = tuple(map(_verdicts, judged))
    if any(verdicts):
        notes += expected_notes(judged)
        return Judgement(judged, verdicts, verdict_table(judged), tuple(notes))
    when_free = (evaluator.verdicts(it)[0] for it in judged)
    columns = [[Entry(_entry(it).text, "all free") for it in its] for its in when_free]
    if any(it.clock == "dispatch" for it in standards):  # the split of the delay then matters
        notes += [it for it in evaluator.operations.notes if DISPATCH.name in settings_in(it.text)]
    caption = f"{ALL_FREE}, alike for all priorities. {NO_VERDICT}"
    return Judgement(judged, verdicts, _table(plans, standards, columns, caption), tuple(notes))


def verdict_table(plans: Sequence[Scenario]) -> Table:
    """From their expected figures, which at least one must have."""
    first, operations = next((it, it.operations) for it in plans if it.operations)
    rate = call_rate_text(operations.calls_per_hour)
    caption = _HOW[first.stress_settings["method"]].format(rate=rate)
    blank = [Entry("–")] * len(operations.standards)
    columns = [list(map(_entry, _verdicts(it))) or blank for it in plans]
    return _table(plans, operations.standards, columns, caption)


def _verdicts(plan: Scenario) -> tuple[Verdict, ...]:
    return plan.scorecard.expected.verdicts if plan.scorecard.expected else ()


def _table(
    plans: Sequence[Scenario],
    standards: Sequence[Standard],
    by_plan: list[list[Entry]],
    caption: str,
) -> Table:
    return Table(
        word_columns=(0,),
        columns=("Standard", *(it.title for it in plans)),
        rows=tuple(
            (Entry(f"{standard.name}: {standard.text}"), *(it[k] for it in by_plan))
            for k, standard in enumerate(standards)
        ),
        caption=caption,
    )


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

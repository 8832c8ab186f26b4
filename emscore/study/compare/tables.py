"""Tables with a column for each plan, the best of each row marked."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Literal

from emscore.findings import Entry, Table
from emscore.models.catalogue import MODELS
from emscore.plan import Result
from emscore.scoring.comparison import Comparison
from emscore.scoring.lives_and_cost import (
    LIVES_AND_COST,
    added_figures,
    added_measures,
    survival_caveat,
)
from emscore.scoring.measures import (
    ALL_FREE,
    EXPECTED_MEASURES,
    MEASURES,
    WHEN_BUSY,
    Figures,
    Heading,
    Measure,
)
from emscore.scoring.scenario import Scenario
from emscore.scoring.trade_off import comparable
from emscore.text import amount
from emscore.unit_words import has_kinds, kinds_text


def score_table(comparison: Comparison) -> Table:
    plans = comparison.scenarios
    cards = [it.scorecard for it in plans]
    rows, blank = list[tuple[Entry, ...]](), (Entry(""),) * len(plans)
    if comparison.has_expected:
        rows.append((Heading(WHEN_BUSY), *blank))
        for measure in EXPECTED_MEASURES.values():
            label = Entry(measure.label_at(comparison.terms.standard), meaning=measure.meaning)
            expected = [it.expected for it in cards]
            rows.append((label, *entries(measure, expected, from_first=bool(comparison.today))))
    if added := added_measures(plans):
        rows.append((Heading(LIVES_AND_COST), *blank))
    for measure in added:
        cells = entries(measure, [*map(added_figures, plans)], from_first=bool(comparison.today))
        rows.append((Entry(measure.label, meaning=measure.meaning), *cells))
    if rows:
        rows.append((Heading(ALL_FREE), *blank))
    for key, measure in MEASURES.items():
        if key == "unreachable_share" and not any(it.unreachable_share for it in cards):
            continue
        label = Entry(measure.label_at(comparison.terms.standard), meaning=measure.meaning)
        if key == "station_count" and not all(it.plan.is_plain for it in plans):
            rows += _fleet_rows(plans)
        if comparable(key, plans):
            rows.append((label, *entries(measure, cards, from_first=bool(comparison.today))))
        else:
            label = replace(label, change="not ranked: the fleets differ")
            rows.append((label, *(Entry(measure.text(it)) for it in cards)))
    caption = f"{ALL_FREE}. " * (not comparison.has_expected) + "★ marks the best of a row."
    caption += " Beside each figure is its change from today." * bool(comparison.today)
    if any(it.plan.has_hours for it in plans):
        caption += f" {ALL_FREE}, every unit is also taken to be on duty."
        if len({round(it.plan.unit_hours, 6) for it in plans}) > 1:
            caption += " The plans differ in unit hours, which explains part of any difference."
    elif len({it.vehicles for it in cards}) > 1:
        caption += " The fleets differ in size, which explains part of any difference."
    caption = f"{caption} {survival_caveat(plans[0])}".rstrip()
    return Table(
        title="Scorecard",
        columns=("Measure", *(it.title for it in plans)),
        rows=tuple(rows),
        caption=caption,
        word_columns=(0,),
    )


def _fleet_rows(plans: Sequence[Scenario]) -> list[tuple[Entry, ...]]:
    """What the number of vehicles leaves out."""
    fleets = [it.plan for it in plans]
    rows = {"Unit hours a week": [amount(it.unit_hours) for it in fleets]}
    if any(map(has_kinds, fleets)):
        rows["Kinds"] = [kinds_text(it.units) for it in fleets]
    if any(it.posts for it in fleets):
        rows["Posting table"] = ["yes" if it.posts else "no" for it in fleets]
    return [tuple(map(Entry, (label, *texts))) for label, texts in rows.items()]


def entries(measure: Measure, services: Sequence[Figures], *, from_first: bool) -> list[Entry]:
    """Ties are all marked, unless every plan ties."""
    values = [measure.value(it) for it in services]
    sign = {"higher": 1, "lower": -1, None: 0}[measure.better]
    top = max((sign * it for it in values if it is not None), default=0.0)
    best = [it is not None and math.isclose(sign * it, top, abs_tol=1e-12) for it in values]
    row = []
    for service, value, is_best in zip(services, values, best, strict=True):
        change = measure.change_text(service, services[0]) if from_first else None
        gain = sign * ((value or 0) - (values[0] or 0)) if change else 0
        tone: Literal["good", "bad", ""] = "good" if gain > 0 else "bad" if gain < 0 else ""
        marked = bool(sign) and is_best and not all(best)
        row.append(Entry(measure.text(service), change or "", tone, marked))
    return row


def solver_table(plans: Iterable[Scenario]) -> Table:
    from_models = [(it.title, it.result) for it in plans if it.result]
    rows = [
        (
            title,
            MODELS[result.model].methods.get(result.method, result.method)
            if result.method != "auto"
            else "Automatic",
            "Proven best for its goal" if result.status == "optimal" else "Best found, not proven",
            amount(result.objective),
            None if result.bound is None else amount(result.bound),
            _gap_text(result),
            f"{result.seconds:.1f}",
        )
        for title, result in from_models
    ]
    columns = ("Plan", "Method", "Status", "Objective", "Bound", "Gap", "Seconds")
    return Table(
        title="Solver status",
        columns=columns,
        rows=rows,
        word_columns=(0, 1, 2),
        caption="Each model has its own objective, so these cannot be compared between rows, and a "
        "proof says nothing of what callers would get. No plan can beat the bound; the gap is the "
        "most that a better plan could gain.",
    )


def _gap_text(result: Result) -> str:
    if result.gap is None:
        return "unknown"
    return "<0.01%" if result.status != "optimal" and result.gap < 1e-4 else f"{result.gap:.2%}"

"""What a suggestion is ranked by, and how it is reported."""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.errors import InputError
from emscore.scoring.measures import MEASURES, Measure
from emscore.scoring.scenario import Scenario
from emscore.text import listing

# A scorecard's field, and the model that makes it as good as it can be.
GOALS = {
    "covered_share": "mclp",
    "mean_minutes": "p-median",
    "max_minutes": "p-center",
    "expected_covered_share": "mexclp",
}
RANKED = "Ranked with every vehicle free. Try one to see what callers would get."
_DIGITS = 10  # figures that agree this far are tied


@dataclass(frozen=True, eq=False, kw_only=True)
class Suggestion:
    title: str
    scenario: Scenario
    detail: str = ""
    proven: bool = True  # no plan that answers the same question is better


@dataclass(frozen=True)
class Suggestions:
    rows: tuple[Suggestion, ...]
    before: Scenario  # what their effects are measured from
    notes: tuple[str, ...] = ()  # what has no row, and why


def goal_measure(goal: str) -> Measure:
    if goal not in GOALS:
        raise InputError(f"There is no goal {goal!r}. The goals are {listing(GOALS)}.")
    return MEASURES[goal]


def effect_text(goal: str, scenario: Scenario, before: Scenario) -> str:
    measure, card = goal_measure(goal), scenario.scorecard
    if scenario is before:
        return f"{measure.label} {measure.text(card)}"
    change = measure.change_text(card, before.scorecard) or "about the same"
    text = f"{measure.label} {measure.text(card)} ({change})"
    if cut_off := MEASURES["unreachable_share"].change_text(card, before.scorecard):
        return f"{text}, no route {cut_off}"
    return text


def standings(
    goal: str, demand: Floats, minutes: Floats, in_reach: Ints, busy: float | Floats
) -> Floats:
    """A row for each plan, to sort by from left to right, the best first.

    `minutes` and `in_reach` have plans in rows and the zones with demand in columns. The times
    leave out zones with no route, so cutting a zone off must not pass for an improvement.
    """
    goal_measure(goal)
    share, routed = demand / demand.sum(), np.isfinite(minutes)
    times, cut_off = np.where(routed, minutes, 0.0), ~routed @ share
    mean = times @ share / np.maximum(routed @ share, np.finfo(float).tiny)
    if goal == "mean_minutes":
        keys = (cut_off, mean, times.max(axis=1))
    elif goal == "max_minutes":
        keys = (cut_off, times.max(axis=1), mean)
    else:
        away = np.minimum(np.reshape(busy, (-1, 1)), 1.0) * (goal == "expected_covered_share")
        keys = (away**in_reach @ share, cut_off, mean)
    return np.column_stack(keys).round(_DIGITS)

"""Where callers are reached in time, and which plan does best for them."""

import math

import numpy as np

from emscore.findings import ZoneValues
from emscore.scoring.scenario import Scenario


def zones_in_time(scenario: Scenario) -> ZoneValues | None:
    """Each zone's expected share in time, by the first standard that asks for a share there."""
    expected = scenario.scorecard.expected
    values = np.full(len(scenario.region.zones), np.nan)
    left, used = np.ones(len(values), dtype=bool), []
    for it in expected.verdicts if expected else ():
        if it.standard.share and it.by_zone is not None:
            zones = left & it.standard.zones_in(scenario.region)
            values[zones], left = it.by_zone[zones], left & ~zones
            used += [it.standard] * bool(zones.any())
    if not used:
        return None
    first, target = used[0], used[0].target
    is_plain = len(used) == 1 and first.clock == "call" and not first.priority
    within = f"within {first.minutes:.3g} min" if is_plain else "in time"
    # Blue turns to orange at the standard, and a zone on the line passes.
    ends = (target * 5 / 9, target * 5 / 6, target - 1e-9, (1 + target) / 2)
    return ZoneValues(
        key="expected_in_time_share",
        title=f"Expected {within}",
        values=values,
        better="higher",
        ends=ends if target < 1 else (0.9999,),
    )


def standing(scenario: Scenario) -> tuple[float, float]:
    """Higher is better for callers: on the standards, then on the mean, as finely as both show."""
    expected = scenario.scorecard.expected
    if expected is None or expected.overloaded:
        return -math.inf, scenario.plan.vehicles
    results = [
        it.value if it.standard.share else -it.value / it.standard.minutes
        for it in expected.verdicts
        if it.value is not None
    ]
    on_standards = sum(results) if results else expected.covered_share or 0.0
    return round(on_standards, 3), -round(expected.mean_minutes or 0.0, 1)


def is_worse(plan: Scenario, other: Scenario | None) -> bool:
    """Whether the plan is expected to do worse for callers. Not where either has no figures."""
    if not (other and other.scorecard.expected and plan.scorecard.expected):
        return False
    return standing(plan) < standing(other)

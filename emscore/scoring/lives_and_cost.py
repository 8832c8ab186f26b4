"""Survival and cost: the figures that a plan has only where a curve or prices were given."""

from collections.abc import Sequence

from emscore.findings import ZoneValues
from emscore.scoring.measures import AddedFigures, Measure
from emscore.scoring.scenario import Scenario
from emscore.survival import TITLES, survival_chance

LIVES_AND_COST = "Survival and cost"
SURVIVAL_MAP = "survival_share"
_ESTIMATE = "It is an estimate from a survival curve, not a forecast."
ADDED_MEASURES = {
    measure.key: measure
    for measure in (
        Measure(
            "expected_survival",
            "Survival",
            "chance",
            "higher",
            "The mean chance of surviving a cardiac arrest, by the first arrival at the most "
            f"urgent calls, with vehicles out on other calls. {_ESTIMATE}",
        ),
        Measure(
            "expected_survivors",
            "Survivors a year",
            "people",
            "higher",
            f"That chance times the cardiac arrests of a year. {_ESTIMATE}",
        ),
        Measure(
            "survival",
            "Survival, all free",
            "chance",
            "higher",
            "The mean chance of surviving a cardiac arrest if every vehicle were free. A zone "
            f"counts in proportion to its demand. {_ESTIMATE}",
        ),
        Measure(
            "survivors",
            "Survivors a year, all free",
            "people",
            "higher",
            f"That chance times the cardiac arrests of a year. {_ESTIMATE}",
        ),
        Measure(
            "yearly_cost",
            "Cost a year",
            "amount",
            "lower",
            "The units' hours on duty at their prices, and the stations, for 365 days.",
        ),
    )
}


def added_figures(plan: Scenario) -> AddedFigures:
    card, survivors = plan.scorecard, plan.survivors
    return AddedFigures(
        expected_survival=card.expected.survival if card.expected else None,
        expected_survivors=survivors["expected"] if survivors else None,
        survival=card.survival,
        survivors=survivors["all_free"] if survivors else None,
        yearly_cost=plan.cost.total if plan.cost else None,
    )


def added_measures(plans: Sequence[Scenario]) -> list[Measure]:
    """Those that any of the plans has. Survivors are counted one way, and not for an overload."""
    figures = list(map(added_figures, plans))
    keys = [key for key in ADDED_MEASURES if any(vars(it)[key] is not None for it in figures)]
    is_overloaded = any(it.scorecard.expected and it.scorecard.expected.overloaded for it in plans)
    is_spare = "expected_survivors" in keys or is_overloaded
    return [ADDED_MEASURES[key] for key in keys if not (is_spare and key == "survivors")]


def survival_caveat(plan: Scenario) -> str:
    """Empty without a curve."""
    if (curve := plan.terms.survival) is None:
        return ""
    source = "your own curve"
    if isinstance(curve, str):
        source = f"another population's curve ({TITLES[curve]})"
    return f"Survival is an estimate from {source}. Use it to compare plans, not as a forecast."


def survival_by_zone(plan: Scenario) -> ZoneValues | None:
    """As simulated where it was, or else with every vehicle free."""
    if (curve := plan.terms.survival) is None:
        return None
    expected = plan.scorecard.expected
    for it in expected.findings if expected else ():
        if isinstance(it, ZoneValues) and it.key == SURVIVAL_MAP:
            return it
    return ZoneValues(
        key=SURVIVAL_MAP,
        title="Chance of survival, every vehicle free",
        values=survival_chance(curve, plan.dispatch.minutes),
        better="higher",
    )

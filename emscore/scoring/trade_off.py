"""What is traded for what, and who gains and loses, from the figures."""

import math
from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats
from emscore.scoring.in_time import is_worse, standing
from emscore.scoring.measures import ALL_FREE, EXPECTED_MEASURES, MEASURES
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted, listing, percent

NOTICEABLE_MINUTES = 0.5
_AIMS = {"mean_minutes": "the mean time", "max_minutes": "the worst time", "envy": "envy"}


def trade_off(plans: Sequence[Scenario], today: Scenario | None = None) -> str:
    """Which plan does best for callers, and then what is traded with every vehicle free."""
    compared = [today, *plans] if today and len(plans) < 2 else plans
    when_free = _when_free(compared)
    if not (when_free and all(it.scorecard.expected for it in compared)):
        return when_free
    return f"{best_text(plans, today)} {ALL_FREE}: {when_free}"


def expected_text(plan: Scenario) -> str:
    """The figures that `standing` goes by, for the middle of a sentence."""
    expected = plan.scorecard.expected
    assert expected is not None
    if expected.overloaded:
        return "an overloaded fleet"
    results = [
        f"{percent(it.value)} in time" if it.standard.share else f"{it.value:.1f} min"
        for it in expected.verdicts
        if it.value is not None
    ]
    names = [it.standard.name for it in expected.verdicts if it.value is not None]
    if len(results) > 1:
        results = [f"{result} for {name}" for result, name in zip(results, names, strict=True)]
    return listing([*results, f"a mean of {EXPECTED_MEASURES['mean_minutes'].text(expected)}"])


def best_text(plans: Sequence[Scenario], today: Scenario | None) -> str:
    """Which is best for callers, and which are worse than today. All have expected figures."""
    every = [today, *plans] if today else plans
    best = max(every, key=standing)
    if (expected := best.scorecard.expected) and expected.overloaded:
        return (
            f"Every fleet is overloaded: the work needs at least {expected.least_fleet} vehicles."
        )
    is_larger = best.plan.unit_hours > min(it.plan.unit_hours for it in every) + 1e-6
    size = counted(best.plan.vehicles, "vehicle")
    if any(it.plan.has_hours for it in every):
        size = f"{amount(best.plan.unit_hours)} unit hours a week"
    fleet = f", with {size}," * is_larger
    text = f"{best.title}{fleet} is expected to do best for callers: {expected_text(best)}."
    if today and today is not best:
        text += f" Today's deployment has {expected_text(today)}."
    if worse := [it.title for it in plans if is_worse(it, today)]:
        text += f" Expected to do worse than today: {listing(worse)}."
    return text


def _when_free(plans: Sequence[Scenario]) -> str:
    """The plan that covers most, then the two largest gains that others make on it."""
    if len(plans) < 2:
        return ""
    widest = min(plans, key=lambda it: (-it.scorecard.covered_share, _figure(it, "mean_minutes")))
    card = widest.scorecard
    if all(it.plan == widest.plan for it in plans):
        return "All these plans are the same, so nothing is traded."
    gains = {}
    for key in _AIMS:
        alike = [it for it in plans if comparable(key, [widest, it])]
        best = min(alike, key=lambda it: _figure(it, key))
        if _figure(best, key) < _figure(widest, key) < math.inf and (
            MEASURES[key].text(best.scorecard) != MEASURES[key].text(card)
        ):
            gains[key] = (_figure(best, key) / _figure(widest, key), best)
    fewest = min(it.plan.vehicles for it in plans)
    fleet = f", with {counted(card.vehicles, 'vehicle')}" * (card.vehicles > fewest)
    first = (
        f"{widest.title} covers the most: {percent(card.covered_share)} within "
        f"{card.standard_minutes:g} min{fleet}."
    )
    if not card.covered_share:
        first = (
            f"No plan reaches any zone within {card.standard_minutes:g} min at the mean delay. "
            f"{widest.title} is the quickest{fleet}."
        )
    if not gains:
        aims = [aim for key, aim in _AIMS.items() if comparable(key, plans)]
        price = f"; its price is the fleet, where another has {fewest}" if fleet else ""
        return f"{first} No other plan beats it on {' or on '.join(aims)}{price}."
    rivals: dict[Scenario, list[str]] = {}
    for key, (_, best) in sorted(gains.items(), key=lambda item: item[1][0]):
        rivals.setdefault(best, []).append(key)
    trades = [_trade(widest, rival, keys) for rival, keys in list(rivals.items())[:2]]
    return f"{first} Against it, {'; '.join(trades)}."


def comparable(key: str, plans: Sequence[Scenario]) -> bool:
    """Envy weighs each zone's nearest vehicles, and another fleet may get other weights."""
    return key != "envy" or len({it.scorecard.envy_weights for it in plans}) == 1


def minutes_saved(before: Scenario, after: Scenario) -> Floats:
    """By zone. Infinite where a route is won or lost, and 0 where neither plan has one."""
    was, now = before.dispatch.minutes, after.dispatch.minutes
    was = np.r_[was, now[len(was) :]]  # a future's new zones
    return np.subtract(was, now, out=np.zeros(len(was)), where=was != now)


def gains_text(before: Scenario, after: Scenario) -> str:
    saved, demand = minutes_saved(before, after), after.region.zones.demand
    sooner, later = (
        percent(demand[sign * saved > NOTICEABLE_MINUTES].sum() / demand.sum()) for sign in (1, -1)
    )
    text = (
        f"Going from {before.title} to {after.title} with every vehicle free, {sooner} of demand "
        f"is reached over half a minute sooner and {later} over half a minute later."
    )
    worst = int(np.where(demand > 0, saved, np.inf).argmin())
    if saved[worst] >= -NOTICEABLE_MINUTES:
        return text
    loss = f"{-saved[worst]:.1f} min later" if np.isfinite(saved[worst]) else "its only route"
    return f"{text} The zone that loses most is {after.region.zones.labels[worst]}: {loss}."


def _figure(plan: Scenario, key: str) -> float:
    value = MEASURES[key].value(plan.scorecard)
    return math.inf if value is None else value


def _trade(widest: Scenario, rival: Scenario, keys: list[str]) -> str:
    ours, theirs = widest.scorecard, rival.scorecard
    cuts = listing(
        f"{_AIMS[key]} from {MEASURES[key].text(ours)} to {MEASURES[key].text(theirs)}"
        for key in keys
    )
    lost = (ours.covered_share - theirs.covered_share) * ours.demand
    unit = widest.region.zones.demand_unit
    price = "with the same coverage"
    if lost > 1e-9 * ours.demand:
        less = "less demand" if unit == "demand" else f"{unit} fewer"
        price = f"but covers {percent(theirs.covered_share)} ({amount(lost)} {less})"
    fleet = f", with {counted(theirs.vehicles, 'vehicle')} instead of {ours.vehicles},"
    return f"{rival.title}{fleet * (ours.vehicles != theirs.vehicles)} cuts {cuts}, {price}"

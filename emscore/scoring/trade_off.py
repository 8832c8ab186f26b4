"""What is traded for what, and who gains and loses, from the figures."""

import math
from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats
from emscore.scoring.measures import MEASURES
from emscore.scoring.scenario import Scenario
from emscore.text import amount, counted, listing, percent

NOTICEABLE_MINUTES = 0.5
_AIMS = {"mean_minutes": "the mean time", "max_minutes": "the worst time", "envy": "envy"}


def trade_off(plans: Sequence[Scenario]) -> str:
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
    return np.subtract(was, now, out=np.zeros(len(was)), where=was != now)


def gains_text(before: Scenario, after: Scenario) -> str:
    saved, demand = minutes_saved(before, after), after.region.zones.demand
    sooner, later = (
        percent(demand[sign * saved > NOTICEABLE_MINUTES].sum() / demand.sum()) for sign in (1, -1)
    )
    text = (
        f"Going from {before.title} to {after.title}, {sooner} of demand is reached over half a "
        f"minute sooner and {later} over half a minute later."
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

"""One step from a plan: the best next station and the least harmful closure. All are tried."""

from collections.abc import Callable

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.region import TOLERANCE_MINUTES
from emscore.scoring.dispatch import Stands, at_speed
from emscore.scoring.scenario import Scenario
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.edits import EditedPlan
from emscore.study.what_if.goals import RANKED, Suggestion, Suggestions, standings
from emscore.text import counted
from emscore.units import AMBULANCE, Unit, kinds_of

_CELLS_AT_ONCE = 1_000_000
_ALL_ON_DUTY = "The ranking has every unit on duty at its own site, and at its kind's speed."


def best_additions(
    edited: EditedPlan, goal: str, rules: SiteRules, *, most: int = 5, kind: str = AMBULANCE
) -> Suggestions:
    """One more vehicle of this kind, at a new station or at one of the plan's."""
    now, usable = edited.now, edited.takes_a_vehicle(rules)
    if rules.max_stations is not None and now.scorecard.station_count >= rules.max_stations:
        usable &= now.counts > 0
    region, speed = now.region, kinds_of([Unit("", kind)], now.terms.kinds)[0].speed_factor

    def effect(sites: Ints) -> tuple[Floats, Ints]:
        minutes = at_speed(region, region.minutes[:, sites].T, speed)
        reaches = minutes <= now.terms.standard + TOLERANCE_MINUTES
        return np.minimum(now.dispatch.minutes, minutes), now.in_reach + reaches

    sites = np.flatnonzero(usable)
    rows = []
    for j in _ranked(edited, goal, sites, np.ones_like(now.counts), effect)[:most]:
        what = "Add a vehicle at" if now.counts[j] else "Open"
        units = [*now.plan.units, Unit(region.sites.ids[j], kind)]
        rows.append(_suggestion(edited, j, units, what))
    return Suggestions(tuple(rows), now, _tried(now, len(sites), len(usable), "site"))


def least_harmful_closures(
    edited: EditedPlan, goal: str, rules: SiteRules, *, most: int = 5
) -> Suggestions:
    """A station closes, and its vehicles leave the fleet."""
    now, stations = edited.now, np.flatnonzero(edited.now.counts)
    if len(stations) == 1:
        return Suggestions((), now, ("The plan's only station cannot close.",))
    closable = (now.counts > 0) & (rules.lower == 0) & ~edited.is_locked
    if rules.max_moves is not None:
        moves_left = max(rules.max_moves - rules.moves(now.counts), 0)
        closable &= np.minimum(now.counts, rules.today) <= moves_left
    stands = Stands.of(now.region, now.plan, now.terms.kinds)
    minutes = np.array([stands.minutes[:, stands.site == j].min(axis=1) for j in stations])
    reaches = (stands.minutes <= now.terms.standard + TOLERANCE_MINUTES) * stands.counts
    in_reach = np.array([reaches[:, stands.site == j].sum(axis=1) for j in stations])
    first, second = np.partition(minutes, 1, axis=0)[:2]

    def effect(sites: Ints) -> tuple[Floats, Ints]:
        closing = stations.searchsorted(sites)
        nearest = np.asarray(np.where(first == minutes[closing], second, first), dtype=float)
        return nearest, now.in_reach - in_reach[closing]

    sites = np.flatnonzero(closable)
    rows = []
    for j in _ranked(edited, goal, sites, -now.counts, effect)[:most]:
        units = [it for it in now.plan.units if it.site != now.region.sites.ids[j]]
        detail = f"Frees {counted(int(now.counts[j]), 'vehicle')}."
        rows.append(_suggestion(edited, j, units, "Close", detail))
    return Suggestions(tuple(rows), now, _tried(now, len(sites), len(stations), "station"))


def _ranked(
    edited: EditedPlan,
    goal: str,
    sites: Ints,
    change: Ints,
    effect: Callable[[Ints], tuple[Floats, Ints]],
) -> list[int]:
    """`sites`, the best first, when each in turn has its vehicles changed by `change`.

    `effect` gives the minutes and the vehicles in reach, by site and zone.
    """
    if not len(sites):
        return []
    now, demand = edited.now, edited.region.zones.demand
    served = demand > 0
    keys = []
    for some in np.array_split(sites, 1 + len(sites) * len(served) // _CELLS_AT_ONCE):
        minutes, reach = effect(some)
        fleets = (now.plan.vehicles + change[some]).tolist()
        busy = np.array([now.terms.grown(now.region).busy_fraction(fleet) for fleet in fleets])
        keys.append(standings(goal, demand[served], minutes[:, served], reach[:, served], busy))
    return [int(j) for j in sites[np.lexsort(np.vstack(keys).T[::-1])]]


def _suggestion(
    edited: EditedPlan, j: int, units: list[Unit], what: str, detail: str = ""
) -> Suggestion:
    title = f"{what} {edited.label(edited.region.sites.ids[j])}"
    return Suggestion(title=title, scenario=edited.scored(edited.with_units(units)), detail=detail)


def _tried(now: Scenario, tried: int, every: int, noun: str) -> tuple[str, ...]:
    left_out = f" Locks and site rules leave out {every - tried:,}." if tried < every else ""
    notes = (f"Tried {counted(tried, noun)}, one at a time.{left_out}", RANKED)
    return notes if now.plan.is_plain else (*notes, _ALL_ON_DUTY)

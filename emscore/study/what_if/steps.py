"""One step from a plan: the best next station and the least harmful closure. All are tried."""

from collections.abc import Callable

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.plan import Plan
from emscore.region import TOLERANCE_MINUTES
from emscore.scoring.dispatch import vehicles_in_reach
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.edits import EditedPlan
from emscore.study.what_if.goals import RANKED, Suggestion, Suggestions, standings
from emscore.text import counted

_CELLS_AT_ONCE = 1_000_000


def best_additions(
    edited: EditedPlan, goal: str, rules: SiteRules, *, most: int = 5
) -> Suggestions:
    """One more vehicle, at a new station or at one of the plan's."""
    now, usable = edited.now, edited.takes_a_vehicle(rules)
    if rules.max_stations is not None and now.scorecard.station_count >= rules.max_stations:
        usable &= now.counts > 0

    def nearest(sites: Ints) -> Floats:
        return np.minimum(now.dispatch.minutes, now.region.minutes[:, sites].T)

    sites = np.flatnonzero(usable)
    rows = []
    for j in _ranked(edited, goal, sites, np.ones_like(now.counts), nearest)[:most]:
        what = "Add a vehicle at" if now.counts[j] else "Open"
        rows.append(_suggestion(edited, j, now.counts[j] + 1, what))
    return Suggestions(tuple(rows), now, _tried(len(sites), len(usable), "site"))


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
    first, second = np.partition(now.region.minutes[:, stations], 1, axis=1)[:, :2].T

    def nearest(sites: Ints) -> Floats:
        return np.asarray(np.where(first == now.region.minutes[:, sites].T, second, first))

    sites = np.flatnonzero(closable)
    rows = [
        _suggestion(edited, j, 0, "Close", f"Frees {counted(int(now.counts[j]), 'vehicle')}.")
        for j in _ranked(edited, goal, sites, -now.counts, nearest)[:most]
    ]
    notes = _tried(len(sites), len(stations), "station")
    return Suggestions(tuple(rows), now, notes)


def _ranked(
    edited: EditedPlan, goal: str, sites: Ints, change: Ints, nearest: Callable[[Ints], Floats]
) -> list[int]:
    """`sites`, the best first, when each in turn has its vehicles changed by `change`."""
    if not len(sites):
        return []
    now, region = edited.now, edited.region
    served, standard = region.zones.demand > 0, now.terms.standard
    in_reach = vehicles_in_reach(region, now.counts, standard)
    keys = []
    for some in np.array_split(sites, 1 + len(sites) * len(served) // _CELLS_AT_ONCE):
        reaches = standard + TOLERANCE_MINUTES >= region.minutes[:, some].T
        reach = in_reach + reaches * change[some, None]
        fleets = (now.plan.vehicles + change[some]).tolist()
        busy = np.array([now.terms.busy_fraction(fleet) for fleet in fleets])
        minutes, demand = nearest(some)[:, served], region.zones.demand[served]
        keys.append(standings(goal, demand, minutes, reach[:, served], busy))
    return [int(j) for j in sites[np.lexsort(np.vstack(keys).T[::-1])]]


def _suggestion(
    edited: EditedPlan, j: int, vehicles: int, what: str, detail: str = ""
) -> Suggestion:
    site = edited.region.sites.ids[j]
    scenario = edited.scored(Plan({**edited.now.plan.stations, site: vehicles}))
    return Suggestion(title=f"{what} {edited.label(site)}", scenario=scenario, detail=detail)


def _tried(tried: int, every: int, noun: str) -> tuple[str, ...]:
    left_out = f" Locks and site rules leave out {every - tried:,}." if tried < every else ""
    return (f"Tried {counted(tried, noun)}, one at a time.{left_out}", RANKED)

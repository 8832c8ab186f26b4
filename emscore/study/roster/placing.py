"""Where any number of ambulances stand round the clock, beside the units that stay."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from emscore.arrays import Ints
from emscore.busy.search.plan_search import PlanSearch
from emscore.busy.search.screen import Screen
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.common import MOST_VEHICLES
from emscore.models.base.site_rules import first_plan
from emscore.plan import Plan
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.shifts import CrewedVehicle
from emscore.text import counted
from emscore.units import Unit

_USUAL_BUSY = 0.4


def search_for(brief: RosterBrief, plan: Plan) -> PlanSearch:
    """Over the sites that the rules allow, and those where the plan's units stand."""
    usable = (brief.rules.upper > 0) | (plan.counts(brief.region.sites) > 0)
    return PlanSearch(brief.region, brief.operations, usable, brief.seed)


def one_step(screen: Screen, counts: Ints, rules: SiteRules, change: int, busy: float) -> Ints:
    """With one vehicle more or fewer, in an hour when they are out for this share of the time."""
    fleet, screen = int(counts.sum()) + change, copy(screen)
    screen.least_load = busy * fleet
    return screen.resized(counts, replace(rules, vehicles=fleet))


class Placer:
    """Its counts and rules are of the ambulances alone. `stations` limits those of all units."""

    def __init__(self, brief: RosterBrief, search: PlanSearch, stations: int | None) -> None:
        self.brief, self.search, self.load = brief, search, search.screen.least_load
        rules, kept = brief.rules, brief.kept.counts(brief.region.sites)
        lower, upper, today = (
            (it - kept).clip(0) for it in (rules.lower, rules.upper, rules.today)
        )
        self.rules = replace(rules, lower=lower, upper=upper, today=today, max_stations=stations)
        if stations is not None and kept.any():
            self._keep_to(stations, kept)
        room = np.sort(self.rules.upper)[::-1][: self.rules.most_stations].sum()
        self.most = min(int(room), brief.values["max_vehicles"] or MOST_VEHICLES)
        self.fewest = max(int(lower.sum()), 1)
        if self.most < self.fewest:
            raise InfeasibleError(
                f"The site rules leave room for {counted(self.most, 'ambulance')}, and need "
                f"{self.fewest}. Allow more sites, or more ambulances {see('max_vehicles')}."
            )
        self.stations = stations
        self._found: dict[int, Ints] = {}

    def _keep_to(self, stations: int, kept: Ints) -> None:
        """The other units' sites are stations already. The rest are chosen here, one by one."""
        rules = replace(self.rules, upper=self.rules.upper.clip(0, 1), max_stations=None)
        counts = np.minimum((kept > 0) | (rules.lower > 0), rules.upper)
        for _ in range(stations - np.count_nonzero(kept + counts)):
            counts = one_step(self.search.screen, counts, rules, 1, _USUAL_BUSY)
        self.rules = replace(rules, upper=self.rules.upper * (counts > 0))

    def plan(self, counts: Ints) -> Plan:
        ids = self.brief.region.sites.ids
        sites = np.repeat(np.arange(len(counts)), counts)
        return self.brief.plan_with([Unit(ids[j], self.brief.kind) for j in sites])

    def counts_of(self, vehicles: Sequence[CrewedVehicle]) -> Ints:
        sites = self.brief.region.sites
        return np.bincount(sites.positions(it.site for it in vehicles), minlength=len(sites))

    def rules_for(self, fleet: int) -> SiteRules:
        """A fleet that is smaller than today's may need more moves than the limit."""
        rules = replace(self.rules, vehicles=fleet)
        if rules.max_moves is None:
            return rules
        return replace(rules, max_moves=max(rules.max_moves, rules.fewest_moves()))

    def rough(self, fleet: int, run: Run) -> Ints:
        """By the screen alone, from the nearest fleet that has been placed."""
        if fleet not in self._found:
            screen, rules = self.search.screen, self.rules_for(fleet)
            near = min(self._found, key=lambda it: abs(it - fleet), default=None)
            counts = screen.resized(rules.today if near is None else self._found[near], rules)
            counts = counts if rules.allows(counts) else first_plan(rules, self.brief.seed)
            self._found[fleet] = screen.settled(counts, screen.even_busy(fleet), [rules], run)
        return self._found[fleet]

    def best(self, fleet: int, run: Run) -> Ints:
        """By the search that Recommend makes."""
        search, rules, start = self.search, [self.rules_for(fleet)], self.rough(fleet, run)
        if self.brief.kept.units:
            search = search.of_group(self.plan(start), Unit("", self.brief.kind).group)
        starts = [start, search.screen.resized(rules[0].today, rules[0])]
        shaped = search.reshaped([it for it in starts if rules[0].allows(it)], rules, run)
        self._found[fleet] = search.refined(shaped, rules, run)
        return self._found[fleet]

    def ladder(self, counts: Ints, most: int) -> list[int]:
        """Sites in their order of worth: the first so many are a good plan for that many."""
        screen, fleet, order = self.search.screen, int(counts.sum()), list[int]()
        busy, rules = min(self.load / fleet, 0.7), self.rules_for(fleet)
        less = counts
        while less.any():
            is_bare = less.sum() <= rules.lower.sum()
            eased = replace(rules, lower=rules.lower * (not is_bare))
            less, before = one_step(screen, less, eased, -1, busy), less
            order.insert(0, int((before - less).argmax()))
        while len(order) < most:
            rules = self.rules
            if rules.max_moves is not None and rules.moves(counts) > rules.max_moves:
                back = np.minimum(rules.today, rules.upper)
                rules = replace(rules, upper=np.maximum(counts, back))
            counts, before = one_step(screen, counts, rules, 1, busy), counts
            if counts.sum() == before.sum():
                break
            order.append(int((counts - before).argmax()))
        return order

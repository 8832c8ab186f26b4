"""The search for a roster: within hours or a budget, or the cheapest that meets the standards."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from emscore.arrays import Ints
from emscore.busy.evaluator import paired
from emscore.busy.search.confirming import verdict_text
from emscore.busy.search.sample import margin
from emscore.busy.stress import StressTest
from emscore.errors import InfeasibleError, StoppedError
from emscore.messages import see
from emscore.plan import Plan
from emscore.run import Run
from emscore.scoring.cost import yearly_cost
from emscore.study.recommend.fleet_size import refuse_the_impossible, smallest_that
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.drafts import Drafter
from emscore.study.roster.placing import Placer, search_for
from emscore.study.roster.polish import polished
from emscore.study.roster.purse import Purse
from emscore.study.roster.shifts import CrewedVehicle, all_day
from emscore.study.roster.trials import Trials, rank_of
from emscore.text import amount, counted, listing
from emscore.units import WEEK_HOURS

ROSTER, ROUND_THE_CLOCK = "Roster", "Round the clock"
_STATION_LIMITS = 7  # that are tried, where stations have a price
_FINEST, _RETRIES = 0.005, 4  # the cheapest roster's hours are found to this share


@dataclass(frozen=True, eq=False, kw_only=True)
class Outcome:
    vehicles: list[CrewedVehicle]
    tested: StressTest  # against the round-the-clock plan, on calls that the search never saw
    is_level: bool  # nothing better than that plan was found, and it is the answer
    level_is_allowed: bool  # it keeps the rules, and can be made of the shifts
    ran_out: bool
    hours_left: float = 0.0


class RosterSearch:
    def __init__(self, brief: RosterBrief, run: Run) -> None:
        run.step("Working out the driving times")
        self.brief, self.search = brief, search_for(brief, brief.kept)
        self.trials, self.purse = Trials(self.search.sample), Purse(brief)
        self.run = run.within(0.9 * brief.values["time_limit"])  # the rest is for confirming
        self.all_day = all_day(brief.values["shift_hours"])
        # A stop ends the search, but its plan is still worth its figures.
        self.evaluator = replace(brief.evaluator, run=Run(progress=run.progress))
        self._tests: dict[object, StressTest] = {}
        self._placer = cache(partial(Placer, brief, self.search))  # by the limit on stations
        self._ran_out = False

    def within_hours(self, hours: float) -> Outcome:
        """`hours` are for the ambulances."""
        placer = self._placer(self.brief.rules.max_stations)
        if hours < WEEK_HOURS * placer.fewest:
            kept = self.brief.kept.unit_hours
            raise InfeasibleError(
                f"To keep {counted(placer.fewest, 'ambulance')} on duty all week"
                f"{', one at each required site,' * (placer.fewest > 1)} takes "
                f"{amount(WEEK_HOURS * placer.fewest)} hours"
                f"{f', beside the {amount(kept)} of the other units' * bool(kept)}. Give more "
                f"hours {see('unit_hours')}."
            )
        return self._for_hours(placer, placer, lambda _: hours)

    def within_budget(self, budget: float) -> Outcome:
        def hours(placer: Placer) -> float:
            return self.purse.hours(budget, placer.stations)

        def merit(placer: Placer, *, whole: bool) -> float:
            """Of the round-the-clock plan that the money buys, or between it and the next."""
            fleet = min(hours(placer) / WEEK_HOURS, placer.most)
            if fleet < placer.fewest:
                return -math.inf
            sizes = [math.floor(fleet)] + [math.ceil(fleet)] * (not whole)
            played = self.trials.played([placer.plan(placer.rough(it, self.run)) for it in sizes])
            merits = [self.search.sample.merit(it.sums) for it in played]
            return float(np.interp(fleet, sizes, merits))

        most = math.ceil(1.5 * self.purse.hours(budget, 0) / WEEK_HOURS)
        placer, level = (
            self._with_best_limit(partial(merit, whole=it), most) for it in (False, True)
        )
        if (short := WEEK_HOURS * level.fewest - hours(level)) > 0:
            raise InfeasibleError(
                f"A budget of {amount(budget)} {see('budget')} is too small. The least service, "
                f"with {counted(level.fewest, 'ambulance')} round the clock, costs "
                f"{amount(budget + short * self.purse.weekly_hour)} a year."
            )
        return self._for_hours(placer, level, hours)

    def _for_hours(
        self, placer: Placer, level: Placer, hours: Callable[[Placer], float]
    ) -> Outcome:
        """The round-the-clock plan may do best with another limit on stations than the roster."""
        fleet, own_fleet = (min(int(hours(it) / WEEK_HOURS), it.most) for it in (level, placer))
        counts = self._placed(level, fleet, 0.4)
        start = counts if placer is level else self._placed(placer, own_fleet, 0.3)
        try:
            drafter = Drafter(placer, start, self.run)
            if vehicles := drafter.draft(hours(placer)):
                vehicles = polished(vehicles, drafter, self.trials, self.run)
        except StoppedError:
            vehicles = None
        outcome = self._outcome(level, counts, vehicles, self._is_better)
        used = outcome.tested.plan.unit_hours - self.brief.kept.unit_hours
        left = hours(level if outcome.is_level else placer) - used
        return replace(outcome, hours_left=0 if self.run.stop.is_set() else left)

    def cheapest(self) -> Outcome:
        if not self.brief.kept.units and self.brief.ambulance.speed_factor <= 1:
            refuse_the_impossible(self.search.screen, self.brief.operations)

        def saving(placer: Placer) -> float:
            fleet = self._smallest(placer)
            plan = fleet and placer.plan(placer.rough(fleet, self.run))
            return -self._cost(plan) if plan else -math.inf

        free = self._placer(self.brief.rules.max_stations)
        placer = self._with_best_limit(saving, self._smallest(free) or self._most(free), free)
        counts, passes = self._smallest_confirmed(placer)
        try:
            vehicles = self._fewest_hours(Drafter(placer, counts, self.run), placer.plan(counts))
        except StoppedError:
            vehicles = None
        if not (vehicles or passes):
            verdicts = self._test(placer.plan(counts)).score.verdicts
            results = listing(f"{verdict_text(it)} for {it.standard.text}" for it in verdicts)
            self.run.step("Giving up")
            raise InfeasibleError(
                "No roster found clearly meets the standards. With "
                f"{counted(int(counts.sum()), 'ambulance')} round the clock, the most that the "
                f"rules allow or that could be of use, the simulation gives {results}. Allow more "
                "sites or ambulances, or ease the standards."
            )
        return self._outcome(
            placer, counts, vehicles, lambda ours, level: self._cost(ours) < self._cost(level)
        )

    def _fewest_hours(self, drafter: Drafter, level: Plan) -> list[CrewedVehicle] | None:
        """A roster must beat each standard by as much as the last simulation may be off."""
        most, verdicts = (
            level.unit_hours - self.brief.kept.unit_hours,
            self._test(level).score.verdicts,
        )
        spare = [
            abs(margin(it.standard, it.interval[1]) - margin(it.standard, it.interval[0])) / 2
            for it in verdicts
            if it.interval
        ]
        step = max(min(self.brief.values["shift_hours"]), round(_FINEST * most))
        draft = cache(lambda steps: drafter.draft(steps * step))

        def is_enough(steps: int) -> bool:
            vehicles = draft(steps)
            return bool(
                vehicles and self.trials.least_margin(self.brief.plan_of(vehicles), spare) >= 0
            )

        fewest = math.ceil(WEEK_HOURS * max(drafter.placer.load, drafter.placer.fewest) / step)
        top = math.ceil(most * (1 if self.all_day else 1.25) / step)
        steps = _first_that(is_enough, min(fewest, top), top)
        for retry in range(_RETRIES):
            if vehicles := draft(min(steps + 2**retry - 1, top)):
                better = polished(vehicles, drafter, self.trials, self.run.share(0.5))
                for found in (better, vehicles):
                    if self._passes(self.brief.plan_of(found)):
                        return self._trimmed(found, drafter, spare)
        return None

    def _trimmed(
        self, vehicles: list[CrewedVehicle], drafter: Drafter, spare: list[float]
    ) -> list[CrewedVehicle]:
        """Without the shifts that are missed least, while the standards are still clearly met."""
        best = vehicles
        while not self.run.over and (vehicles := drafter.less_one_shift(vehicles)):
            self.run.progress("Taking away the shifts that are missed least")
            plan = self.brief.plan_of(vehicles)
            if self.trials.least_margin(plan, spare) < 0 or not self._passes(plan):
                break
            best = vehicles
        return best

    def _most(self, placer: Placer) -> int:
        """Past a few spare vehicles at every station, more change nothing that can be measured."""
        useful = math.ceil(4 * placer.load) + 2 * min(placer.rules.most_stations, 100) + 4
        return min(placer.most, placer.fewest + useful)

    def _smallest(self, placer: Placer) -> int | None:
        def is_enough(fleet: int) -> bool:
            self.run.step(f"Trying {counted(fleet, 'ambulance')} round the clock")
            return self.trials.least_margin(placer.plan(placer.rough(fleet, self.run))) >= 0

        first = min(max(placer.fewest, math.ceil(2 * placer.load)), most := self._most(placer))
        return smallest_that(is_enough, first, placer.fewest, most)

    def _smallest_confirmed(self, placer: Placer) -> tuple[Ints, bool]:
        most = self._most(placer)
        placed = cache(lambda fleet: self._placed(placer, fleet, 0.15))
        first = self._smallest(placer) or most
        fleet = smallest_that(
            lambda it: self._passes(placer.plan(placed(it))), first, placer.fewest, most
        )
        return placed(fleet or most), fleet is not None

    def _with_best_limit(
        self, merit: Callable[[Placer], float], most: int, free: Placer | None = None
    ) -> Placer:
        """Where stations have a price, fewer of them leave more money for hours."""
        rules, kept = self.brief.rules, self.brief.kept.counts(self.brief.region.sites)
        if not self.purse.station:
            return self._placer(rules.max_stations)
        fewest = max(int(np.count_nonzero(rules.lower + kept)), 1)
        most = max(min(most + len(self.brief.kept.stations), rules.most_stations), fewest)

        @cache
        def tried(stations: int) -> tuple[float, int, Placer | None]:
            self.run.step(f"Trying {counted(stations, 'station')}")
            try:
                placer = self._placer(stations)
                return merit(placer), -stations, placer
            except InfeasibleError:
                return -math.inf, -stations, None

        for _ in range(2):
            limits = np.unique(
                np.geomspace(fewest, most, _STATION_LIMITS).round().astype(int)
            ).tolist()
            best = max(range(len(limits)), key=lambda k: tried(limits[k])[:2])
            fewest, most = limits[max(best - 1, 0)], limits[min(best + 1, len(limits) - 1)]
        found, _, placer = tried(limits[best])
        if free and found == -math.inf:
            return free
        return placer or self._placer(most)

    def _placed(self, placer: Placer, fleet: int, share: float) -> Ints:
        counts = placer.best(fleet, run := self.run.share(share))
        self._ran_out |= run.over
        return counts

    def _test(self, plan: Plan) -> StressTest:
        if plan.units not in self._tests:
            title = ROSTER if plan.has_hours else ROUND_THE_CLOCK
            self._tests[plan.units] = self.evaluator.test(self.brief.scenario(plan, title))
        return self._tests[plan.units]

    def _passes(self, plan: Plan) -> bool:
        return all(it.outcome in ("pass", "no calls") for it in self._test(plan).score.verdicts)

    def _cost(self, plan: Plan) -> float:
        cost = yearly_cost(plan, self.brief.operations)
        return cost.total if cost and cost.units else plan.unit_hours

    def _is_better(self, ours: Plan, level: Plan) -> bool:
        """With the same hours it must be clearly so, since one plan all week is simpler to run."""
        pair = paired(self._test(ours), self._test(level))
        if not pair.changes:
            return not pair.score.overloaded or (
                self._test(level).score.overloaded and ours.unit_hours > level.unit_hours
            )
        is_clear = ours.unit_hours > level.unit_hours or any(
            it.low > 0 or it.high < 0
            for key, it in pair.changes.items()
            if key == "mean_minutes" or key.startswith("standard_")
        )
        return is_clear and rank_of(pair) > rank_of(self._test(level))

    def _outcome(
        self,
        placer: Placer,
        counts: Ints,
        vehicles: list[CrewedVehicle] | None,
        is_better: Callable[[Plan, Plan], bool],
    ) -> Outcome:
        ids, shifts = self.brief.region.sites.ids, self.all_day
        level, is_allowed = placer.plan(counts), bool(shifts) and placer.rules.allows(counts)
        if not (vehicles or is_allowed):
            self.run.step("Giving up")
            lengths = listing(f"{it:g}" for it in self.brief.values["shift_hours"])
            raise InfeasibleError(
                f"No roster was found that keeps the site rules and an ambulance always on duty, "
                f"with shifts of {lengths} hours {see('shift_hours')}. Allow other lengths, more "
                "hours, more ambulances or more moves."
            )
        is_level = not vehicles or (
            is_allowed and not is_better(self.brief.plan_of(vehicles), level)
        )
        if is_level or not vehicles:
            sites = np.repeat(np.arange(len(counts)), counts)
            vehicles = [CrewedVehicle(ids[j], shifts) for j in sites]
        return Outcome(
            vehicles=vehicles,
            tested=paired(self._test(self.brief.plan_of(vehicles)), self._test(level)),
            is_level=is_level,
            level_is_allowed=is_allowed,
            ran_out=(self._ran_out or self.run.over) and not self.run.stop.is_set(),
        )


def _first_that(passes: Callable[[int], bool], fewest: int, most: int) -> int:
    """By halves. `most` is taken to pass."""
    while fewest < most:
        middle = (fewest + most) // 2
        fewest, most = (fewest, middle) if passes(middle) else (middle + 1, most)
    return most

"""The smallest fleet found that meets the standards: on the search's calls, then on fresh ones."""

import math
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from emscore.arrays import Ints
from emscore.busy.queueing.in_time import InTime
from emscore.busy.search.confirming import stations_table, verdict_text
from emscore.busy.stress import StressTest
from emscore.errors import InfeasibleError
from emscore.findings import Table
from emscore.messages import see
from emscore.models.base.common import MOST_VEHICLES
from emscore.models.base.site_rules import first_plan
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard, Verdict
from emscore.study.recommend.advice import (
    SEARCH_PARAMETERS,
    Advice,
    SearchRequest,
)
from emscore.text import counted, listing

if TYPE_CHECKING:
    from emscore.busy.search.screen import Screen

_TRIES = 144  # single moves, for a fleet that is close to the line


def smallest_fleet(
    region: Region,
    *,
    standards: Sequence[Standard] = (),
    run: Run | None = None,
    **settings: Any,
) -> Advice:
    """The smallest fleet found whose simulation clearly meets the standards.

    Args:
        region: Where, with its travel times.
        standards: What the fleet must meet. By default, 90% within `standard`.
        run: Takes the progress line, and can stop the work.
        **settings: As for `improve_plan`, without `max_changes`.

    Returns:
        That fleet's plan. It is no proof that a smaller one would fail.

    Raises:
        InputError: A setting is unknown or out of range.
        InfeasibleError: No fleet within the site rules meets the standards.
    """
    brief, run = SearchRequest.of(region, standards, SEARCH_PARAMETERS, settings), run or Run()
    rules = brief.rules(None)
    run.step("Checking whether any fleet can meet the standards")
    plans = _Plans(brief, rules, run)
    refuse_the_impossible(plans.search.screen, brief.operations)
    fewest, most = _fleet_range(brief, rules, plans.search.screen.least_load)
    tests: dict[int, StressTest] = {}

    def passes_simulation(fleet: int) -> bool:
        plan = Plan.from_counts(region.sites, plans.refined(fleet))
        named = Run(stop=run.stop, progress=lambda text: run.progress(f"{fleet} vehicles: {text}"))
        tests[fleet] = brief.simulated(plan, fleet, named)
        return all(it.outcome in ("pass", "no calls") for it in tests[fleet].score.verdicts)

    first = min(max(fewest, math.ceil(2 * plans.search.screen.least_load)), most)
    roughly = smallest_that(
        lambda it: plans.search.meets_standards(plans.rough(it)), first, fewest, most
    )
    fleet = smallest_that(passes_simulation, roughly or most, fewest, most)
    scores = {size: it.score for size, it in tests.items()}
    if fleet is None:
        raise InfeasibleError(
            f"No fleet found clearly meets the standards. With {counted(most, 'vehicle')}, "
            f"the most that the site rules allow or that could be of use, the simulation gives "
            f"{_results(scores[most].verdicts)}. Allow more sites, stations or vehicles at one "
            "site, or ease the standards."
        )
    summary = (
        f"{counted(fleet, 'vehicle')}: the simulation confirms {_results(scores[fleet].verdicts)}."
    )
    if fewer := scores.get(fleet - 1):
        summary += f" The best plan found for {fleet - 1} gives {_results(fewer.verdicts)}."
    notes = [Note("This is the smallest fleet found, not a proof that no smaller one would do.")]
    if plans.ran_out:
        text = f"The search ran out of time, so a smaller fleet may do {see('search_seconds')}."
        notes.append(Note(text, warning=True))
    counts = plans.refined(fleet)
    return Advice(
        title=f"Smallest fleet found, {counted(fleet, 'vehicle')}",
        brief=brief,
        tested=tests[fleet],
        confirmed=True,
        summary=summary,
        findings=(
            _fleets_table(brief, tests),
            stations_table(region, region.sites.today, counts, was="Today"),
        ),
        notes=(*notes, *scores[fleet].notes),
    )


def smallest_that(passes: Callable[[int], bool], first: int, fewest: int, most: int) -> int | None:
    """One that passes where one fewer does not: in doubling steps from `first`, then by halves."""
    passes = cache(passes)
    failing, passing, fleet, step = fewest - 1, most + 1, first, 1
    while passing - failing > 1:
        failing, passing = (failing, fleet) if passes(fleet) else (fleet, passing)
        if passing > most:
            fleet = min(failing + step, most)
        elif failing < fewest:
            fleet = max(passing - step, fewest)
        else:
            fleet = (failing + passing) // 2
        step *= 2
    return passing if passing <= most else None


class _Plans:
    """The best plan found for each fleet, begun from that of the nearest fleet tried."""

    def __init__(self, brief: SearchRequest, rules: SiteRules, run: Run) -> None:
        self.brief, self.run, self.search = brief, run, brief.search(rules.upper > 0)
        self.seconds_left, self.ran_out = float(brief.values["search_seconds"]), False
        self.found: dict[int, Ints] = {}
        self._refined: set[int] = set()

    def rough(self, fleet: int) -> Ints:
        if fleet not in self.found:
            self.found[fleet] = self._timed(self.search.reshaped, [self._start(fleet)], fleet)
        return self.found[fleet]

    def refined(self, fleet: int) -> Ints:
        if fleet not in self._refined:
            self._refined.add(fleet)
            start = self.search.best_of([self.rough(fleet), self._start(fleet)])
            self.found[fleet] = self._timed(
                partial(self.search.refined, tries=_TRIES), start, fleet
            )
        return self.found[fleet]

    def _timed(self, step: Callable[..., Ints], start: object, fleet: int) -> Ints:
        self.run.step(f"Placing {counted(fleet, 'vehicle')}")
        run = self.run.within(allowed := self.seconds_left / 4)
        counts = step(start, (self.brief.rules(fleet),), run)
        self.seconds_left -= allowed - run.seconds_left
        self.ran_out |= run.over
        return counts

    def _start(self, fleet: int) -> Ints:
        rules = self.brief.rules(fleet)
        counts = rules.lower if rules.max_moves is None else rules.today
        if others := self._refined.intersection(self.found) - {fleet} or set(self.found) - {fleet}:
            counts = self.found[min(sorted(others), key=lambda it: abs(it - fleet))]
        counts = self.search.screen.resized(counts, rules)
        return counts if rules.allows(counts) else first_plan(rules, self.brief.values["seed"])


def _fleet_range(brief: SearchRequest, rules: SiteRules, load: float) -> tuple[int, int]:
    rooms = np.sort(rules.upper)[::-1][: rules.most_stations]
    fewest = max(1, int(rules.lower.sum()), int(brief.operations.off_duty.max()) + 1)
    if rules.max_moves is not None:
        opened = int(np.maximum(rules.lower - rules.today, 0).sum())
        fewest = max(fewest, int(rules.today.sum()) - rules.max_moves + opened)
    # Past a few spare vehicles at every station, more change nothing that can be measured.
    useful = fewest + math.ceil(4 * load) + 4 * len(rooms) + 4
    most = min(int(rooms.sum()), useful, MOST_VEHICLES)
    brief.rules(max(fewest, most))  # refuses, with the reason, if even the fewest do not fit
    return fewest, most


def refuse_the_impossible(screen: "Screen", operations: Operations) -> None:
    """No fleet beats a vehicle that is always free at every site that may have one."""
    drive = screen.drive.min(axis=1)
    for standard, inside in zip(operations.standards, screen.inside, strict=True):
        weights = screen.weights * inside
        if standard.share is None:
            weights = weights * np.isfinite(drive)
            values = np.nan_to_num(drive, posinf=0) + operations.delay_minutes(standard.clock)
        else:
            values = InTime(operations, standard.clock, standard.minutes).at_once(drive)
        if weights.any() and not standard.met_by(best := float(weights @ values / weights.sum())):
            reached = verdict_text(Verdict(standard=standard, value=best))
            raise InfeasibleError(
                f"No fleet can meet {standard.name} ({standard.text}). Even with a vehicle always "
                f"free at every site, it comes to {reached}. "
                "It needs sites nearer to the calls, a shorter delay or an easier standard."
            )


def _results(verdicts: Sequence[Verdict]) -> str:
    return listing(
        f"{verdict_text(it)} for {it.standard.text}"
        + ", which is too close to call" * (it.outcome == "too close to call")
        for it in verdicts
    )


def _fleets_table(brief: SearchRequest, tests: dict[int, StressTest]) -> Table:
    return Table(
        key="fleets",
        title="The fleets that were simulated",
        columns=("Vehicles", "Standard", "Queueing model", "Simulation (95% interval)", "Outcome"),
        rows=[
            (fleet, seen.standard.text, expected, verdict_text(seen), seen.outcome)
            for fleet, it in sorted(tests.items())
            for expected, seen in zip(brief.by_queueing(it.plan), it.score.verdicts, strict=True)
        ],
        caption="Each has the best plan found for it, and calls of its own. A fleet passes only "
        "when the whole interval meets the standard.",
    )

"""The smallest fleet found that meets the standards, first by queueing and then by simulation."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.busy.stress import StressTest
from emscore.errors import InfeasibleError
from emscore.findings import Table
from emscore.messages import see
from emscore.models.base.common import MOST_VEHICLES
from emscore.models.base.site_rules import first_plan
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard, Verdict
from emscore.study.recommend.advice import (
    SEARCH_PARAMETERS,
    Advice,
    SearchRequest,
    stations_table,
    verdict_text,
)
from emscore.study.recommend.search import Candidate, MoveSearch, all_met
from emscore.text import counted, listing

_TRIES = 48  # moves that are tried in vain before a plan is left as it is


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
    plans = _Plans(brief, run)
    _refuse_the_impossible(plans.search, rules)
    fewest, most = _fleet_range(brief, rules, plans.search.screen.least_load)
    tests: dict[int, StressTest] = {}

    def passes_simulation(fleet: int) -> bool:
        plan = Plan.from_counts(region.sites, plans.best(fleet).counts)
        named = Run(stop=run.stop, progress=lambda text: run.progress(f"{fleet} vehicles: {text}"))
        tests[fleet] = brief.simulated(plan, fleet, named)
        return all_met(tests[fleet].score.verdicts)

    first = min(max(fewest, math.ceil(2 * plans.search.screen.least_load)), most)
    by_model = smallest_that(lambda it: all_met(plans.best(it).verdicts), first, fewest, most)
    fleet = smallest_that(passes_simulation, by_model or most, fewest, most)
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
    counts = plans.best(fleet).counts
    return Advice(
        title=f"Smallest fleet found, {counted(fleet, 'vehicle')}",
        brief=brief,
        tested=tests[fleet],
        confirmed=True,
        summary=summary,
        findings=(
            _fleets_table(plans, scores),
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

    def __init__(self, brief: SearchRequest, run: Run) -> None:
        self.brief, self.run = brief, run
        self.search = MoveSearch(brief.region, brief.operations, brief.standards)
        self.seconds_left, self.ran_out = float(brief.values["search_seconds"]), False
        self.found: dict[int, Candidate] = {}

    def best(self, fleet: int) -> Candidate:
        if fleet not in self.found:
            self.run.step(f"Placing {counted(fleet, 'vehicle')}")
            rules, allowed = self.brief.rules(fleet), self.seconds_left / 4
            start, run = self.search.trial(self._start(rules, fleet)), self.run.within(allowed)
            self.found[fleet] = self.search.improved(start, (rules,), run, tries=_TRIES)
            self.seconds_left -= allowed - run.seconds_left
            self.ran_out |= run.over
        return self.found[fleet]

    def _start(self, rules: SiteRules, fleet: int) -> Ints:
        screen, counts = self.search.screen, rules.lower.copy()
        if self.found:
            counts = self.found[min(self.found, key=lambda it: abs(it - fleet))].counts.copy()
        elif rules.max_moves is not None:
            counts = np.clip(rules.today, rules.lower, rules.upper)
        while counts.sum() > fleet:
            spare = counts > np.maximum(rules.lower, rules.today * (rules.max_moves is not None))
            counts[screen.least_missed(counts, spare if spare.any() else counts > rules.lower)] -= 1
        counts = screen.grown(counts, fleet, rules.upper, rules.most_stations)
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


def _refuse_the_impossible(search: MoveSearch, rules: SiteRules) -> None:
    """No fleet beats a vehicle that is always free at every site that may have one."""
    model = search.model
    drive = model.drive[:, rules.upper > 0].min(axis=1)
    for standard in search.standards:
        weights = model.weights * standard.zones_in(model.region)
        if standard.share is None:
            weights = weights * np.isfinite(drive)
            values = np.nan_to_num(drive, posinf=0) + model.operations.delay_minutes(standard.clock)
        else:
            values = model.in_time(standard.clock, standard.minutes).at_once(drive)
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


def _fleets_table(plans: _Plans, scores: dict[int, ExpectedFigures]) -> Table:
    return Table(
        key="fleets",
        title="The fleets that were simulated",
        columns=("Vehicles", "Standard", "Queueing model", "Simulation (95% interval)", "Outcome"),
        rows=[
            (fleet, seen.standard.text, verdict_text(expected), verdict_text(seen), seen.outcome)
            for fleet, score in sorted(scores.items())
            for expected, seen in zip(plans.found[fleet].verdicts, score.verdicts, strict=True)
        ],
        caption="Each has the best plan found for it, and calls of its own. A fleet passes only "
        "when the whole interval meets the standard.",
    )

"""Where and when one more shift does most good."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emscore.busy.evaluator import REPLAYED, paired, with_saved
from emscore.busy.search.confirming import change_text, verdict_text
from emscore.busy.search.plan_search import PlanSearch
from emscore.busy.search.sample import BLOCKS
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.errors import InfeasibleError
from emscore.findings import Cell, Table
from emscore.messages import see
from emscore.plan import Plan
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.need import calls_by_hour
from emscore.study.roster.parameters import DAY_SETS, ONE_MORE_PARAMETERS
from emscore.study.roster.placing import one_step, search_for
from emscore.study.roster.shifts import WeeklyShift, cover_of, shift_words
from emscore.study.roster.trials import rank_of
from emscore.text import amount
from emscore.units import Unit, kinds_of

_SITES, _SITES_SHOWN = 10, 5
_STARTS_APART, _OTHER_STARTS = 4, 3


@dataclass(frozen=True, eq=False, kw_only=True)
class AddedShift:
    """One more ambulance on one shift, and what it would bring.

    Attributes:
        label: Its station and hours, in words.
        unit: The ambulance.
        scenario: The whole plan with it, and its expected figures.
        changes: Those figures less the plan's without it, as in `StressTest`.
    """

    label: str
    unit: Unit
    scenario: Scenario
    changes: Mapping[str, Estimate]


@dataclass(frozen=True, eq=False, kw_only=True)
class ShiftRanking:
    """The best sites for one more shift, and the best of them at other starts.

    Attributes:
        shifts: The best first.
        summary: The best in words.
        table: All of them, with their intervals.
    """

    shifts: tuple[AddedShift, ...]
    summary: str
    table: Table


def one_more_shift(scenario: Scenario, *, run: Run | None = None, **settings: Any) -> ShiftRanking:
    """Rank one more ambulance's shift by site and start, for any plan.

    The likeliest sites and all 24 starts are tried on the search's own calls. The best are then
    simulated beside the plan on fresh calls, which give the figures and the order.

    Args:
        scenario: The plan. What is left out is taken from its `stress_settings`.
        run: Takes the progress line, and can stop the work.
        **settings: `added_hours` (12), `added_days` ("daily", "mon-fri", "fri-sat" or "sat-sun"),
            the site rules of `solve`, and the keywords of `with_expected`.

    Raises:
        InputError: A setting is unknown or out of range, or nothing tells the rate of calls.
        InfeasibleError: The site rules leave no room for another ambulance.
    """
    run, asked = run or Run(), with_saved(settings, scenario.stress_settings)
    asked.pop(REPLAYED, None)
    brief = RosterBrief.of(
        scenario.region, scenario.plan, ONE_MORE_PARAMETERS, asked, run, scenario.terms
    )
    run.step("Working out the driving times")
    choices = _likeliest(brief, search_for(brief, brief.start), run)
    tests = []
    for k, plan in enumerate([brief.start, *(_with(brief, *it) for it in choices)]):
        text = f"Simulating {k + 1} of {len(choices) + 1} plans on fresh calls"
        run.step(text)
        evaluator = replace(brief.evaluator, run=Run(stop=run.stop))
        tests.append(evaluator.test(brief.scenario(plan, "One more shift")))
    found = [(*it, paired(test, tests[0])) for it, test in zip(choices, tests[1:], strict=True)]
    found.sort(key=lambda it: rank_of(it[2]), reverse=True)
    labels = brief.region.sites.distinct_labels
    shifts = tuple(
        AddedShift(
            label="{}, {} {}–{}".format(labels[site], *shift_words(shift)),
            unit=_unit(brief, site, shift),
            scenario=test.plain,
            changes=test.changes,
        )
        for site, shift, test in found
    )
    tested = [it[2] for it in found]
    return ShiftRanking(
        shifts=shifts, summary=_summary(shifts[0], tested[0]), table=_table(shifts, tested)
    )


def _unit(brief: RosterBrief, site: str, shift: WeeklyShift) -> Unit:
    return Unit(site, brief.kind, shift.spans, brief.call_signs(1, brief.start)[0])


def _with(brief: RosterBrief, site: str, shift: WeeklyShift) -> Plan:
    plan = brief.start
    units = [*plan.units, _unit(brief, site, shift)]
    return Plan(None, plan.new_sites, units=units, posts=plan.posts)


def _likeliest(brief: RosterBrief, search: PlanSearch, run: Run) -> list[tuple[str, WeeklyShift]]:
    def ranked(choices: Sequence[tuple[str, WeeklyShift]]) -> list[tuple[str, WeeklyShift]]:
        items = [(0, _with(brief, *it)) for it in choices]
        played = brief.workers.play([search.sample], items, BLOCKS, run)
        merits = [-search.sample.merit(it.sums) for it in played]
        return [choices[k] for k in np.argsort(merits, kind="stable")]

    length, days = brief.values["added_hours"], DAY_SETS[brief.values["added_days"]]
    shifts = [WeeklyShift(start, length, days) for start in range(24)]
    run.step("Trying every start")
    site = next(_sites(brief, search, WeeklyShift(0, 24, days)))
    by_start = [shift for _, shift in ranked([(site, it) for it in shifts])]
    run.step("Trying the likeliest sites")
    by_site = ranked([(it, by_start[0]) for it in _sites(brief, search, by_start[0])])
    shown = by_site[:_SITES_SHOWN]
    if by_site[0][0] != site:  # the best start may be another there
        by_start = [shift for _, shift in ranked([(by_site[0][0], it) for it in shifts])]
        shown[0] = (by_site[0][0], by_start[0])
    starts = by_start[:1]
    for shift in by_start:
        apart = (abs((shift.start - it.start + 12) % 24 - 12) for it in starts)
        if len(starts) <= _OTHER_STARTS and min(apart) >= _STARTS_APART:
            starts.append(shift)
    return shown + [(by_site[0][0], it) for it in starts[1:]]


def _sites(brief: RosterBrief, search: PlanSearch, shift: WeeklyShift) -> Iterator[str]:
    """By the screen, in turn for the shift's hours with many, middling and few on duty."""
    plan, sites, rules = brief.start, brief.region.sites, brief.rules
    counts = plan.counts(sites)
    is_open = counts < rules.upper
    if rules.max_stations is not None and len(plan.stations) >= rules.max_stations:
        is_open &= counts > 0
    if not is_open.any():
        raise InfeasibleError(
            "The site rules leave no room for another ambulance. Allow more at one site "
            f"{see('max_per_site')}, or more stations {see('max_stations')}."
        )
    carries = [it.transports for it in kinds_of(plan.units, brief.operations.kinds)]
    duty = (np.array([it.duty_by_hour for it in plan.units]) > 0.5) & np.c_[carries]
    homes, calls = sites.positions(it.site for it in plan.units), calls_by_hour(brief.operations)
    hours = sorted(np.flatnonzero(cover_of(shift)), key=lambda it: duty[:, it].sum())
    for turn in range(min(_SITES, int(is_open.sum()))):
        hour = hours[len(hours) * (3, 1, 5)[turn % 3] // 6]
        on = np.bincount(homes[duty[:, hour]], minlength=len(sites))
        busy = search.screen.least_load * calls[hour] / calls.mean() / (on.sum() + 1)
        free = replace(rules, lower=on, upper=on + is_open, max_moves=None, max_stations=None)
        site = int((one_step(search.screen, on, free, 1, busy) - on).argmax())
        is_open[site] = False
        yield sites.ids[site]


def _summary(best: AddedShift, tested: StressTest) -> str:
    if tested.score.overloaded:
        return "The fleet is overloaded even with one more shift, so no gain can be given."
    verdict, words = tested.score.verdicts[0], f"One more shift does most at {best.label}"
    if not (change := best.changes.get("standard_1")):
        return f"{words}: it gives {verdict_text(verdict)} for {verdict.standard.text}."
    gain = change_text(change, is_share=verdict.standard.share is not None)
    return f"{words}: {gain} on {verdict.standard.text}."


def _table(shifts: Sequence[AddedShift], tests: Sequence[StressTest]) -> Table:
    first = tests[0]
    assert first.other is not None
    standards, calls = first.operations.standards, first.operations.calls_per_hour * 24 * 365
    rows: list[tuple[Cell, ...]] = []
    for shift, changes in ((it, it.changes) for it in shifts):
        kinds = {f"standard_{k}": it.share is not None for k, it in enumerate(standards, 1)}
        texts = (
            change_text(changes[key], is_share=is_share) if key in changes else None
            for key, is_share in (kinds | {"mean_minutes": False}).items()
        )
        saved = changes.get("covered_share")
        rows.append((shift.label, *texts, round(saved.value * calls) if saved else None))
    price = ""
    if first.cost and first.other.cost and first.cost.units and first.other.cost.units:
        price = f", which cost {amount(first.cost.units - first.other.cost.units)} a year"
        price += " without any new station" * bool(first.cost.stations)
    return Table(
        key="one_more_shift",
        title="One more shift, the best first",
        columns=(
            "Station and hours",
            *(it.text for it in standards),
            "Average response",
            f"More calls a year within {first.terms.standard:g} min",
        ),
        rows=rows,
        caption=(
            f"Each adds {amount(shifts[0].unit.weekly_hours)} hours a week{price}. Changes have "
            "95% intervals, from the same simulated calls with and without it. Where intervals "
            "overlap, the order may be chance."
        ),
        word_columns=(0,),
    )

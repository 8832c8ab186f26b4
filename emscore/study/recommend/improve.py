"""Improve a plan under the queueing model, and let the simulation judge the gain."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.errors import InputError
from emscore.findings import Cell, Table
from emscore.messages import see
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard
from emscore.study.recommend.advice import (
    IMPROVE_PARAMETERS,
    MAX_CHANGES,
    Advice,
    SearchRequest,
    stations_table,
    verdict_text,
)
from emscore.study.recommend.search import Candidate, MoveSearch, margin
from emscore.text import counted, listing, percent
from emscore.travel.new_sites import with_new_sites

_OTHER_FIGURES = {
    "mean_minutes": "Average response",
    "p90_minutes": "90th percentile",
    "wait_share": "Calls that find no vehicle free",
}


def improve_plan(
    region: Region,
    plan: Plan,
    *,
    standards: Sequence[Standard] = (),
    run: Run | None = None,
    **settings: Any,
) -> Advice:
    """Move vehicles one at a time while the queueing model gains, then simulate both plans.

    Args:
        region: Where, with its travel times.
        plan: The plan to start from. It must keep the site rules.
        standards: What to do better on. By default, 90% within `standard`.
        run: Takes the progress line, and can stop the work.
        **settings: `standard` (8 minutes), `max_changes` (vehicles moved from this plan),
            `search_seconds` (60), the site rules of `solve`, `operations` or the keywords of
            `operations_for`, and the simulation's `replications`, `days`, `warm_up_days`, `seed`.

    Returns:
        The best plan found, which may be the same one. It comes with no proof.

    Raises:
        InputError: A setting is unknown or out of range, or the plan breaks the site rules.
    """
    region, run = with_new_sites(region, plan.new_sites), run or Run()
    brief = SearchRequest.of(region, standards, IMPROVE_PARAMETERS, settings)
    operations, counts = brief.operations, plan.counts(region.sites)
    if not counts.any():
        raise InputError("The plan has no vehicles. Give it at least one.")
    rules = brief.rules(plan.vehicles)
    _check_rules(region, rules, counts)
    from_plan = replace(rules, today=counts, max_moves=brief.values[MAX_CHANGES.name])
    run.step("Solving the queueing model")
    search = MoveSearch(region, operations, brief.standards)
    start, searching = search.trial(counts), run.within(brief.values["search_seconds"])
    best = search.improved(start, (rules, from_plan), searching)
    notes: tuple[Note, ...] = ()
    if searching.over:
        text = f"The search ran out of time, so more may be gained {see('search_seconds')}."
        notes = (Note(text, warning=True),)

    if best is start:
        tested = brief.simulated(plan, 0, run)
        summary = "No move of one vehicle was found that improves this plan within the rules."
        return Advice(
            title="Unchanged plan",
            brief=brief,
            tested=tested,
            confirmed=False,
            summary=summary + " The fleet is overloaded." * tested.score.overloaded,
            findings=(),
            notes=(*notes, *tested.score.notes),
        )
    stations = Plan.from_counts(region.sites, best.counts).stations
    kept_sites = {site: at for site, at in plan.new_sites.items() if site in stations}
    better = replace(plan, stations=stations, new_sites=kept_sites)
    paired = brief.simulated(better, 0, run, against=plan)
    confirmed, words = judgement(paired)
    if failed := [it.standard.text for it in paired.score.verdicts if it.outcome == "fail"]:
        words += f" The new plan does not meet {listing(failed)}."
    return Advice(
        title="Improved plan" if confirmed else "Changed plan, gain not confirmed",
        brief=brief,
        tested=paired,
        confirmed=confirmed,
        summary=f"Move {counted(from_plan.moves(best.counts), 'vehicle')}. {words}",
        findings=(
            _gains_table(paired, start, best),
            stations_table(region, counts, best.counts, was="This plan"),
        ),
        notes=(*notes, *paired.score.notes),
    )


def judgement(paired: StressTest) -> tuple[bool, str]:
    """Confirmed when some standard is clearly better, and none clearly worse and then not met."""
    if paired.score.overloaded:
        return False, "The gain is not confirmed: in the simulation the fleet is overloaded."
    if paired.other and paired.other.score.overloaded:
        return True, "The simulation confirms it: the fleet is overloaded before, and not after."
    better, worse, is_harmed = [], [], False
    for k, verdict in enumerate(paired.score.verdicts, 1):
        if change := paired.changes.get(f"standard_{k}"):
            standard = verdict.standard
            gains = [margin(standard, it) - margin(standard, 0) for it in (change.low, change.high)]
            text = f"{standard.name} {_change_text(change, is_share=standard.share is not None)}"
            if min(gains) > 0:
                better.append(text)
            elif max(gains) < 0:
                worse.append(text)
                is_harmed |= verdict.outcome != "pass"
    price = f" It is worse on {listing(worse)}." if worse else ""
    if better and not is_harmed:
        return True, f"The simulation confirms the gain: {listing(better)}.{price}"
    if worse:
        gain = f" It is better on {listing(better)}." if better else ""
        return False, f"The simulation does not confirm the gain.{price}{gain}"
    return False, (
        "The simulation does not confirm a gain on the standards: the difference is within chance. "
        "Keep the plan as it is, or try more runs."
    )


def _change_text(change: Estimate, *, is_share: bool) -> str:
    scale, unit = (100, "points") if is_share else (1, "min")
    value, low, high = (f"{scale * it:+.2f}" for it in (change.value, change.low, change.high))
    return f"{value} {unit} ({low} to {high})"


def _gains_table(paired: StressTest, start: Candidate, best: Candidate) -> Table:
    def change(key: str, is_share: bool) -> str | None:
        found = paired.changes.get(key)
        return _change_text(found, is_share=is_share) if found else None

    rows: list[tuple[Cell, ...]] = []
    assert paired.other is not None
    before, options = paired.other.score, paired.runs
    both = zip(before.verdicts, paired.score.verdicts, strict=True)
    for k, (old, new) in enumerate(both):
        shown = (f"{verdict_text(replace(it, interval=None))}, {it.outcome}" for it in (old, new))
        expected = " to ".join(verdict_text(it.verdicts[k]) for it in (start, best))
        difference = change(f"standard_{k + 1}", new.standard.share is not None)
        rows.append((new.standard.text, *shown, difference, expected))
    for key, label in _OTHER_FIGURES.items():
        is_share = key.endswith("_share")
        values = (getattr(it, key) for it in (before, paired.score))
        texts = (
            it if it is None else percent(it) if is_share else f"{it:.2f} min" for it in values
        )
        rows.append((label, *texts, change(key, is_share), None))
    return Table(
        key="gains",
        title="Both plans on the same simulated calls",
        columns=("Figure", "This plan", "New plan", "Change (95% interval)", "Queueing model"),
        rows=rows,
        caption=f"{options['replications']} runs of {options['days']:g} days, with seed "
        f"{options['seed']}. The search saw none of these calls.",
    )


def _check_rules(region: Region, rules: SiteRules, counts: Ints) -> None:
    if rules.allows(counts):
        return
    broken = np.flatnonzero((counts < rules.lower) | (counts > rules.upper))
    if len(broken):
        cause = f"has too few or too many at {listing(region.sites.labels[j] for j in broken)}"
    elif rules.max_moves is not None and rules.moves(counts) > rules.max_moves:
        cause = f"is {counted(rules.moves(counts), 'move')} from today's {see('max_moves')}"
    else:
        cause = f"uses {np.count_nonzero(counts)} stations {see('max_stations')}"
    raise InputError(
        f"The plan breaks the site rules before any move: it {cause}. Start from a plan that was "
        "solved with these rules, or ease them."
    )

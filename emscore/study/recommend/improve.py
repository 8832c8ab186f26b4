"""Improve a plan, and let fresh simulated calls judge the gain."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.busy.search.confirming import gains_table, judgement, stations_table
from emscore.errors import InputError
from emscore.messages import see
from emscore.plan import Plan, todays_plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard
from emscore.study.recommend.advice import (
    IMPROVE_PARAMETERS,
    MAX_CHANGES,
    Advice,
    SearchRequest,
)
from emscore.text import counted, listing
from emscore.travel.new_sites import with_new_sites


def improve_plan(
    region: Region,
    plan: Plan,
    *,
    standards: Sequence[Standard] = (),
    run: Run | None = None,
    **settings: Any,
) -> Advice:
    """Search from a plan as `recommend` does, then simulate both plans on fresh calls.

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
    counts = plan.counts(region.sites)
    if not counts.any():
        raise InputError("The plan has no vehicles. Give it at least one.")
    rules = brief.rules(plan.vehicles)
    _check_rules(region, rules, counts)
    from_plan = replace(rules, today=counts, max_moves=brief.values[MAX_CHANGES.name])
    run.step("Getting ready")
    searching, both = run.within(brief.values["search_seconds"]), (rules, from_plan)
    search = brief.search(rules.upper > 0)
    if plan.is_plain:
        best = search.refined(search.reshaped([counts], both, searching), both, searching)
        better = replace(plan, stations=Plan.from_counts(region.sites, best).stations)
    else:
        from emscore.busy.search.mixed_fleet import placed_by_group  # Numba is slow to load

        limits = [(rules, todays_plan(region)), (from_plan, plan)]
        better = placed_by_group(search, plan, limits, searching)
    notes: tuple[Note, ...] = ()
    if searching.over:
        text = f"The search ran out of time, so more may be gained {see('search_seconds')}."
        notes = (Note(text, warning=True),)

    if better == plan:
        tested = brief.simulated(plan, 0, run)
        summary = "No move was found that improves this plan within the rules."
        return Advice(
            title="Unchanged plan",
            brief=brief,
            tested=tested,
            confirmed=False,
            summary=summary + " The fleet is overloaded." * tested.score.overloaded,
            findings=(),
            notes=(*notes, *tested.score.notes),
        )
    used = {*better.stations, *(it.site for it in better.posts)}
    better = replace(better, new_sites={k: at for k, at in plan.new_sites.items() if k in used})
    gone = Counter((it.site, it.group) for it in plan.units)
    moves = (gone - Counter((it.site, it.group) for it in better.units)).total()
    paired = brief.simulated(better, 0, run, against=plan)
    confirmed, words = judgement(paired)
    if failed := [it.standard.text for it in paired.score.verdicts if it.outcome == "fail"]:
        words += f" The new plan does not meet {listing(failed)}."
    return Advice(
        title="Improved plan" if confirmed else "Changed plan, gain not confirmed",
        brief=brief,
        tested=paired,
        confirmed=confirmed,
        summary=f"Move {counted(moves, 'vehicle')}. {words}",
        findings=(
            gains_table(paired, [brief.by_queueing(it) for it in (plan, better)]),
            stations_table(region, counts, paired.counts, was="This plan"),
        ),
        notes=(*notes, *paired.score.notes),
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

"""Suggestions that take a model: around the locks, a few moves from today, and near the best."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from emscore.errors import InfeasibleError, InputError
from emscore.messages import Message, marked
from emscore.models.availability import robust_mexclp
from emscore.models.availability.varying_times import DRIVING_SHAPE, PREPARATION_SHAPE
from emscore.models.base.common import (
    FORBIDDEN,
    MAX_MOVES,
    MAX_PER_SITE,
    SKIP_UNREACHABLE,
    VEHICLES,
)
from emscore.models.catalogue import model_named
from emscore.models.proof import objective_text, proof_text
from emscore.models.solve import TIME_LIMIT, solve
from emscore.plan import Plan, Result
from emscore.run import Run
from emscore.scoring.moves import moves_table
from emscore.scoring.scenario import Scenario
from emscore.study.what_if.carrying import placed_like
from emscore.study.what_if.edits import EditedPlan
from emscore.study.what_if.goals import (
    GOALS,
    RANKED,
    Suggestion,
    Suggestions,
    goal_measure,
    standings,
)
from emscore.study.what_if.rules import planner_rules, rule_values
from emscore.text import amount, counted, listing, percent

_LEAST_SECONDS = 0.1
# So that each goal's model counts as the scorecard does.
_AS_SCORED = {
    SKIP_UNREACHABLE.name: True,
    PREPARATION_SHAPE.name: "fixed",
    DRIVING_SHAPE.name: "fixed",
}


def reoptimise(edited: EditedPlan, settings: Mapping[str, Any], run: Run) -> EditedPlan:
    """The model of `settings` (`solve`'s keywords) places the plan's unlocked vehicles afresh."""
    result = _solve(edited, settings, _limited(run, settings))
    locks = f" around {counted(len(edited.locked), 'locked station')}" if edited.locked else ""
    warnings = [marked(note.text) for note in result.notes if note.warning]
    warnings += _unseen(edited.now, result.plan)
    said = Message(" ".join([f"Re-optimised{locks}.", proof_text(result), *warnings]))
    return edited.with_plan(edited.placed_like(result.plan), said)


def best_moves(
    edited: EditedPlan, goal: str, settings: Mapping[str, Any], run: Run, *, most: int = 5
) -> Suggestions:
    """The best plan for today's fleet with at most 1, 2, ... `most` vehicles moved."""
    goal_measure(goal)
    today = Scenario.today(edited.region, **vars(edited.now.terms))
    values, fleet = rule_values(edited.region, settings), today.plan.vehicles
    limit = values[MAX_MOVES.name]
    last = min(most, fleet, most if limit is None else limit)
    values[MAX_PER_SITE.name] = values[MAX_PER_SITE.name] or fleet
    asked = {**values, "model": GOALS[goal], "seed": settings.get("seed", 0), **_AS_SCORED}
    rules, run = planner_rules(edited.region, settings), _limited(run, settings)
    stays = all(today.plan.stations.get(site) == count for site, count in edited.held.items())
    best = today if stays and rules.allows(today.counts) else None
    rows, notes = [], [f"The site rules allow {counted(limit, 'move')}."] if last == limit else []
    for k in range(1, last + 1):
        title = f"Up to {counted(k, 'move')}"
        if run.stop.is_set():
            notes.append(f"Stopped before {counted(k, 'move')} could be tried.")
            break
        run.progress(title)
        part = _quiet(run.share(1 / (last + 1 - k)))
        try:
            result = _solve(edited, asked | {MAX_MOVES.name: k}, part, vehicles=fleet)
        except InfeasibleError as error:
            notes.append(f"{title}: no plan. {marked(error)}")
            continue
        found = edited.scored(placed_like(today.plan, result.plan, today.terms.kinds))
        # A move that gains nothing on the goal is not worth making.
        gains = best is None or _standing(goal, found) < _standing(goal, best)
        best = found if gains or best is None else best
        detail = f"{_moves_text(best)}." if gains else "No better than with fewer moves."
        proven = result.status == "optimal" and today.plan.is_plain
        if today.plan.is_plain:
            detail += " Proven best for this goal." if proven else f" {_gap_text(result)}"
        rows.append(Suggestion(title=title, scenario=best, detail=detail, proven=proven))
    return Suggestions(tuple(rows), today, (*notes, RANKED, *_unseen(today, Plan())))


def near_best(edited: EditedPlan, settings: Mapping[str, Any], run: Run) -> Suggestions:
    """The model's best plan, then its best with each of that plan's sites in turn not for sale."""
    run = _limited(run, settings)
    run.progress("Finding the best plan")
    best = _solve(edited, settings, _quiet(run.share(0.3)))
    forbidden = rule_values(edited.region, settings)[FORBIDDEN.name]
    fixed = (planner_rules(edited.region, settings).lower > 0) | edited.is_locked
    ids = edited.region.sites.ids
    sites = [ids[j] for j in np.flatnonzero(best.plan.counts(edited.region.sites) * ~fixed)]
    found: dict[frozenset[tuple[str, int]], tuple[Result, list[str]]] = {}
    notes = []
    if kept := len(best.plan.stations) - len(sites):
        notes.append(f"Kept in every plan: {counted(kept, 'locked or required station')}.")
    for done, site in enumerate(sites):
        if run.over:
            notes.append(f"Ended with {counted(len(sites) - done, 'site')} not tried.")
            break
        run.progress(f"Without {edited.label(site)}: {done + 1} of {len(sites)}")
        without = {**settings, FORBIDDEN.name: (*forbidden, site)}
        try:
            result = _solve(edited, without, _quiet(run.share(1 / (len(sites) - done))))
        except InfeasibleError as error:
            notes.append(f"No plan without {edited.label(site)}. {marked(error)}")
            continue
        same = found.setdefault(frozenset(result.plan.stations.items()), (result, []))
        same[1].append(edited.label(site))
    rows = [_row(edited, "The best plan", best, f"{objective_text(best, edited.region)}.")]
    for result, names in sorted(found.values(), key=lambda it: _loss(it[0], best)):
        opened = [edited.label(it) for it in result.plan.stations if it not in best.plan.stations]
        instead = f" Uses {listing(opened, most=4)}." if opened else ""
        detail = _loss_text(result, best) + instead
        rows.append(_row(edited, f"Without {listing(names)}", result, detail))
    if not model_named(best.model).simulates:
        notes.append("Ranked by the model's own goal, not by what callers would get.")
    return Suggestions(tuple(rows), rows[0].scenario, (*notes, *_unseen(edited.now, best.plan)))


def _solve(
    edited: EditedPlan, settings: Mapping[str, Any], run: Run, *, vehicles: int | None = None
) -> Result:
    """On the edited plan's travel times and terms, with its fleet and its locks."""
    model = model_named(settings["model"])
    if model.anywhere:
        raise InputError(
            f"“{model.title}” places one station of its own, not a fleet. Choose another model."
        )
    limit = settings.get(MAX_PER_SITE.name)
    if crowded := [
        edited.label(it) for it, count in edited.held.items() if count > (limit or count)
    ]:
        raise InfeasibleError(
            f"Locked with more than the {counted(limit or 0, 'vehicle')} that one site may hold: "
            f"{listing(crowded)}. Unlock it, or raise that limit."
        )
    given = {
        **settings,
        **vars(edited.now.terms),
        VEHICLES.name: vehicles or edited.now.plan.vehicles,
    }
    return solve(
        model.name,
        edited.region,
        method=settings.get("method", "auto"),
        time_limit=max(run.seconds_left, _LEAST_SECONDS),
        seed=settings.get("seed", 0),
        progress=run.progress,
        stop=run.stop,
        locked=edited.held,
        stress_settings=settings.get("stress_settings"),
        **{it.name: given.get(it.name) for it in model.parameters},
    )


def _unseen(scenario: Scenario, found: Plan) -> list[str]:
    """A warning, where the plan has more to it than the model saw."""
    text = (
        "The model took every unit for an ambulance on duty all week. The units keep their kinds "
        "and hours, which the model did not weigh."
    )
    return [text] * (found.is_plain and not scenario.plan.is_plain)


def _limited(run: Run, settings: Mapping[str, Any]) -> Run:
    return run.within(settings.get(TIME_LIMIT.name) or TIME_LIMIT.default or 0.0)


def _quiet(run: Run) -> Run:
    return replace(run, progress=lambda text: None)


def _standing(goal: str, scenario: Scenario) -> list[float]:
    """Without the figure that only breaks ties."""
    region = scenario.region
    served = region.zones.demand > 0
    in_reach = scenario.in_reach[None, served]
    minutes, busy = scenario.dispatch.minutes[None, served], scenario.scorecard.busy_fraction
    return list(standings(goal, region.zones.demand[served], minutes, in_reach, busy)[0, :2])


def _moves_text(scenario: Scenario) -> str:
    return ". ".join(
        f"From {source} to {target}" + ("" if vehicles == 1 else f" ({vehicles} vehicles)")
        for _, source, target, vehicles, _ in moves_table(scenario.region, scenario.counts).rows
    )


def _gap_text(result: Result) -> str:
    if result.gap is None:
        return "Best found, without proof."
    return f"Best found: another could be up to {percent(result.gap)} better."


def _row(edited: EditedPlan, title: str, result: Result, detail: str) -> Suggestion:
    proven = result.status == "optimal"
    detail += " Proven." if proven else f" {_gap_text(result)}"
    scenario = edited.scored(edited.placed_like(result.plan))
    return Suggestion(title=title, scenario=scenario, detail=detail, proven=proven)


def _loss(result: Result, best: Result) -> float:
    return (best.objective - result.objective) * (1 if model_named(best.model).maximise else -1)


def _loss_text(result: Result, best: Result) -> str:
    if best.model == robust_mexclp.MODEL.name:
        return "This model's goal shifts with the sites on offer, so go by the scorecard."
    warnings = [{note for note in it.notes if note.warning} for it in (result, best)]
    if result.parameters.get(SKIP_UNREACHABLE.name) and warnings[0] != warnings[1]:
        return "It leaves out other zones, so the model's goal cannot be compared."
    loss = _loss(result, best)
    if abs(loss) <= 1e-9 * abs(best.objective):
        return "Just as good on the model's goal."
    size = percent(abs(loss / best.objective)) if best.objective else amount(abs(loss))
    return f"{size} {'worse' if loss > 0 else 'better'} on the model's goal."

"""Find the least unequal plan, for p-envy and gini, and say what it costs in speed."""

import math

import numpy as np

from emscore.arrays import Ints
from emscore.errors import InfeasibleError
from emscore.findings import Figure
from emscore.messages import see
from emscore.models.base.common import ENVY_DEPTH, WEIGHTS
from emscore.models.base.model import Answer, Request
from emscore.models.base.reach import Served, require_routes
from emscore.models.equity.findings import convergence, plans_tried, price_of_equality
from emscore.models.equity.parameters import PATIENCE, REPLICATIONS, TABU_LIST, TENURE
from emscore.region import Note
from emscore.solvers.enumeration import enumerate_plans, has_few_plans
from emscore.solvers.equity.objective import Inequality
from emscore.solvers.equity.program import fits_program, solve_inequality
from emscore.solvers.found import Found
from emscore.solvers.nearest.problems import least_total_time
from emscore.solvers.tabu import TabuSettings, tabu_search

# Work is counted in times looked at, never in seconds, so that a seed repeats on any machine.
_ENUMERATION_WORK = 5e8
_SEARCH_WORK = 1.5e8
_THREADS_FROM_WORK = 200_000
_FEWEST_REPLICATIONS = 8
_SCOUT_ZONES = 300
_NOTABLY_SLOWER = 1.25


def least_inequality(request: Request, served: Served, goal: Inequality, *, name: str) -> Answer:
    """The plan and the story of its search. `name` is what the charts call the objective."""
    goal, rules, run = goal.in_runs(), request.rules, request.run.share(0.95)
    assert rules.vehicles is not None
    plan_work = len(goal.shares) * (len(goal.weights) + rules.vehicles / 4) + 1000
    method, notes = request.method, list(served.notes)
    if method == "auto":
        few = has_few_plans(rules, int(_ENUMERATION_WORK / plan_work), run.share(0.2))
        method = "enumerate" if few else "tabu"
    elif method == "exact" and not fits_program(goal, rules):
        method = "tabu"
        text = "The region is too large for the integer program, so the tabu search made this plan."
        notes.append(Note(text, warning=True))

    settings = _tabu_settings(request, goal, warm_up=request.method == "auto" and method != "tabu")
    searches = tabu_search(
        goal, rules, request.start, settings, run if method == "tabu" else run.share(0.5)
    )
    best = min(searches, key=lambda search: search.cost)
    found = Found(best.counts, best.cost, 0.0)
    findings = convergence(searches, goal.penalty, name)
    if method == "exact":
        found = solve_inequality(goal, rules, found.counts, run)
    elif method == "enumerate":
        listed = enumerate_plans(goal, rules, run, batch=math.ceil(5e6 / plan_work))
        cost, counts = min([*listed.leaders, (found.cost, found.counts)], key=lambda it: it[0])
        found = Found(counts, cost, cost if listed.complete else 0.0)
        findings += plans_tried(listed, request.region.sites, goal.penalty, name)
    if run.over and not found.proven and not run.stop.is_set():
        notes.append(Note("Time ran out before the method was done. More may give a better plan."))
    if found.cost >= goal.penalty:
        _refuse_for_routes(request, served, goal, proven=found.bound >= goal.penalty)

    if not request.run.over:
        findings.insert(0, _speed_given_up(request, served, found.counts, notes))
    return Answer(
        counts=found.counts,
        objective=found.cost,
        bound=found.bound if found.bound > 0 or found.proven else None,
        method=method,
        notes=tuple(notes),
        findings=tuple(findings),
    )


def _tabu_settings(request: Request, goal: Inequality, *, warm_up: bool) -> TabuSettings:
    vehicles = int(request.start.sum())
    # A move changes a zone's time at rank l with a chance of about l in the number of vehicles.
    step_work = goal.minutes.size * (1 + len(goal.weights) ** 2 / (2 * vehicles))
    affordable = int(_SEARCH_WORK / (step_work * (50 + 8 * vehicles)))
    replications = min(max(affordable, _FEWEST_REPLICATIONS), TabuSettings.replications)
    scout_zones = max(_SCOUT_ZONES, 8 * vehicles)
    return TabuSettings(
        remember_plans=request[TABU_LIST] == "solution",
        tenure=request[TENURE],
        replications=request[REPLICATIONS] or (1 if warm_up else replications),
        patience=request[PATIENCE] or 20 + 2 * vehicles,
        threaded=step_work >= _THREADS_FROM_WORK,
        scout=goal.coarser(scout_zones) if len(goal.shares) >= 3 * scout_zones else None,
    )


def _refuse_for_routes(request: Request, served: Served, goal: Inequality, *, proven: bool) -> None:
    if len(goal.weights) == 1:
        require_routes(request, served, Found(request.start, math.inf, math.inf if proven else 0))
    raise InfeasibleError(
        f"Envy counts each zone's {len(goal.weights)} nearest vehicles, but no plan "
        f"{'within the site rules gives' if proven else 'was found that gives'} every zone with "
        f"demand a route from that many. Count fewer vehicles "
        f"{see(ENVY_DEPTH.name, WEIGHTS.name)}, or check the roads or the matrix."
    )


def _speed_given_up(request: Request, served: Served, counts: Ints, notes: list[Note]) -> Figure:
    """Equality can be had by making everyone wait, so say what a plan made for speed would give."""
    minutes, demand = served.minutes, served.demand
    faster = least_total_time(minutes, demand, request.rules, counts, request.run, effort="swap")
    mean = float(np.average(minutes[:, counts > 0].min(axis=1), weights=demand))
    fast = faster.cost / demand.sum()
    if mean > _NOTABLY_SLOWER * fast:
        text = (
            f"This plan is even but slow: the mean response takes {mean:.1f} min, where the same "
            f"vehicles could reach {fast:.1f} min. Compare it with p-median before choosing it."
        )
        notes.append(Note(text, warning=True))
    return price_of_equality(mean, fast)

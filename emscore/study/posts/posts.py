"""Make a posting table for a plan, or judge the one that it has."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import Any

import numpy as np

from emscore.arrays import Ints
from emscore.busy.assumptions import call_rate
from emscore.busy.evaluator import Evaluator, realistic, with_saved
from emscore.errors import InputError
from emscore.messages import see
from emscore.models.solve import SEED, TIME_LIMIT
from emscore.parameters import Parameter
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.posts.move_up import MoveUp
from emscore.units import kinds_of

POSTS_AT = Parameter[str](
    name="posts_at",
    kind="choice",
    label="Ambulances may wait at",
    help="Street posts gain more than stations alone, but crews have no room to rest there.",
    choices={"sites": "Any candidate site", "stations": "Today's and the plan's stations"},
    default="sites",
)


def posts(
    region: Region,
    plan: Plan | None = None,
    *,
    posts_at: str = "sites",
    standard: float | None = None,
    time_limit: float = 60.0,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    stop: Event | None = None,
    **settings: Any,
) -> MoveUp:
    """Where the free ambulances should wait, for each number of them that is free.

    The table is nested, so one change in that number means one move at most. It is the best found
    on simulated calls, with no proof, and is judged on fresh ones. First responders stay put.

    Args:
        region: Where, with its travel times.
        plan: By default today's. One that has a posting table keeps it, and is only judged.
        posts_at: "sites" for any site that is not forbidden, or "stations" for those that exist or
            have a unit of the plan.
        standard: The minutes within which a call is in time. By default 8, or an example's own.
        time_limit: Seconds for the search and its judging, of which a city needs only part.
        seed: Fixes the search's calls and those that judge it.
        progress: Is given a line of text now and then.
        stop: Once it is set, the best table so far is judged and comes back.
        **settings: `longest_move` in minutes, and the other keywords of `with_expected`.

    Returns:
        The plan with its table, beside the same units going home and dynamic MEXCLP.

    Raises:
        InputError: There is no plan, a setting is out of range, or nothing tells the rate of calls.
    """
    terms: dict[str, Any] = {"standard": standard}
    scenario = Scenario.of(region, plan, **terms) if plan else Scenario.today(region, **terms)
    if not (settings.get("calls_per_hour") or settings.get("operations")):
        call_rate(region, [])  # refuses where it cannot even be guessed
    seed = SEED.read(seed, region)
    run = Run(seed=seed, stop=stop or Event(), progress=progress or (lambda text: None))
    run = run.within(TIME_LIMIT.read(time_limit, region))
    scenario = replace(scenario, stress_settings={"seed": run.seed, **settings})
    if scenario.plan.posts:
        return judged_posts(scenario, run)
    return with_new_posts(scenario, POSTS_AT.read(posts_at, region), run)


def judged_posts(scenario: Scenario, run: Run) -> MoveUp:
    from emscore.study.posts.policies import policies_of  # Numba is slow to load

    return policies_of(scenario, _evaluator(scenario, run))


def with_new_posts(scenario: Scenario, posts_at: str, run: Run) -> MoveUp:
    from emscore.busy.search.post_search import nested_posts  # Numba is slow to load
    from emscore.study.posts.policies import policies_of

    # A stop ends the search, but its table is still worth its figures.
    evaluator, plan = _evaluator(scenario, Run(progress=run.progress)), scenario.plan
    if not any(it.transports for it in kinds_of(plan.units, evaluator.operations.kinds)):
        raise InputError(f"The plan has no ambulance to move up {see('kinds')}.")
    searching, room = run.share(0.8), _room(scenario, posts_at)
    table = nested_posts(scenario.region, plan, evaluator.operations, room, searching)
    notes = []
    if searching.over:
        why = "was stopped" if run.stop.is_set() else f"ran out of time {see('time_limit')}"
        notes.append(Note(f"The search {why}, so more may be gained."))
    title = scenario.title if plan.posts else f"{scenario.title} with move-up"
    posted = replace(scenario.plain, plan=replace(plan, posts=table), title=title, result=None)
    found = policies_of(replace(posted, settings={}), evaluator)
    return replace(found, notes=(*notes, *found.notes))


def _evaluator(scenario: Scenario, run: Run) -> Evaluator:
    """Under the scenario's own operations."""
    settings = {"operations": scenario.operations} if scenario.operations else {}
    asked = realistic(with_saved(settings, scenario.stress_settings))
    asked["method"] = "simulation"
    return Evaluator.of(scenario.region, scenario.terms, run=run, **asked)


def _room(scenario: Scenario, posts_at: str) -> Ints:
    """By site: as the sites file allows, and never less than the plan has there."""
    sites, counts = scenario.region.sites, scenario.counts
    is_open = ~sites.forbidden & (sites.is_existing | (counts > 0) | (posts_at == "sites"))
    room = np.minimum(sites.max_vehicles, counts.sum()).astype(np.int64) * is_open
    return np.asarray(np.maximum(room, counts))

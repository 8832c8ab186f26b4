"""From the sidebar's inputs to a plan, and the quick plans that stand in for Recommend's."""

from collections import deque
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from threading import Lock
from typing import Any

from dashboard.state.answers import SolveInputs
from emscore.models.base.common import MAX_PER_SITE, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.models.solve import solve
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.travel.times import with_travel

RECOMMEND = "recommend"
MODEL_ORDER = (RECOMMEND, *(name for name in MODELS if name != RECOMMEND))
_STAND_IN_SECONDS = 2.0
_QUICK_SECONDS = 5.0


@dataclass
class _Shared:
    inputs: SolveInputs
    scenario: Scenario | None = None
    turn: Lock = field(default_factory=Lock)


_shared: deque[_Shared] = deque(maxlen=64)  # the examples' recommendations, for every browser
_sharing = Lock()


def first_model(region: Region) -> str:
    return str(region.suggested.get("model") or RECOMMEND)


def timed(region: Region, inputs: SolveInputs) -> Region:
    return region if inputs.travel == region.travel else with_travel(region, inputs.travel)


def solved(region: Region, inputs: SolveInputs, run: Run) -> Scenario:
    if inputs.travel != region.travel:
        run.step("Working out the travel times")
    region, settings = timed(region, inputs), inputs.settings
    settings["stress_settings"] = inputs.stress_settings
    result = solve(region=region, progress=run.progress, stop=run.stop, **settings)
    scenario = Scenario.of(region, result, title=MODELS[inputs.model].title)
    return replace(scenario, settings=inputs.settings)


def remembered_plan(inputs: SolveInputs) -> Scenario | None:
    return next((it.scenario for it in tuple(_shared) if it.inputs == inputs), None)


def solved_for_everyone(region: Region, inputs: SolveInputs, run: Run) -> Scenario:
    """For an example. Of two browsers that ask the same, the second waits for the first."""
    with _sharing:
        if not (shared := next((it for it in _shared if it.inputs == inputs), None)):
            _shared.append(shared := _Shared(inputs))
    run.progress("Trying plans on simulated calls")
    while not shared.turn.acquire(timeout=0.1):
        if run.stop.is_set():
            return solved(region, inputs, run)
    try:
        scenario = shared.scenario or solved(region, inputs, run)
        if not run.stop.is_set():
            shared.scenario = scenario
        return scenario
    finally:
        shared.turn.release()


def stand_in_for(region: Region, inputs: SolveInputs, run: Run) -> Scenario:
    """The p-median plan under the same rules."""
    parameters = dict(inputs.parameters)
    parameters[MAX_PER_SITE.name] = parameters[MAX_PER_SITE.name] or parameters[VEHICLES.name]
    seconds = min(inputs.time_limit, _STAND_IN_SECONDS)
    quick = replace(
        inputs, model="p-median", method="swap", time_limit=seconds, parameters=parameters
    )
    return replace(solved(region, quick, run), title="Stand-in (p-median)")


def for_one_quick_run(inputs: SolveInputs) -> dict[str, Any]:
    """Keywords of `solve`, for a planner who waits at the map."""
    if not MODELS[inputs.model].simulates:
        return inputs.settings | {"stress_settings": inputs.stress_settings}
    seconds = min(inputs.time_limit, _QUICK_SECONDS)
    return inputs.settings | {"time_limit": seconds, "stress_settings": inputs.stress_settings}


def for_many_runs(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords of `solve`. A search that solves again and again cannot wait for a simulation."""
    if not MODELS[settings["model"]].simulates:
        return dict(settings)
    kept = {name: it for name, it in settings.items() if name != "stress_settings"}
    return kept | {"model": "mexclp", "method": "search"}

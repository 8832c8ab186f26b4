"""Run a model: read its parameters, solve, check the plan, and say what is proven."""

import math
import time
from collections.abc import Callable, Mapping
from threading import Event
from typing import Any

from emscore.errors import InputError
from emscore.models.base.common import MAX_MOVES, MAX_PER_SITE, VEHICLES
from emscore.models.base.model import Answer, Model, Request
from emscore.models.base.parameters import Parameter
from emscore.models.base.site_rules import first_plan, no_candidates, site_rules
from emscore.models.catalogue import model_named
from emscore.plan import Plan, Result
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.envy import envy_weights
from emscore.scoring.terms import Terms
from emscore.solvers.found import PROOF_GAP
from emscore.text import listing

TIME_LIMIT = Parameter[float](
    name="time_limit",
    kind="number",
    label="Time limit",
    unit="seconds",
    help="When it is up, you get the best plan so far and how far from the best it can be.",
    default=60.0,
    above=0,
    step=10,
)
SEED = Parameter[int](
    name="seed",
    kind="whole",
    label="Seed",
    help="Fixes the search's random choices, so that a run that ends in time can be repeated.",
    default=0,
    at_least=0,
    below=2**31,
)


def solve(
    model: str,
    region: Region,
    *,
    method: str = "auto",
    time_limit: float = 60.0,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    stop: Event | None = None,
    locked: Mapping[str, int] | None = None,
    **parameters: object,
) -> Result:
    """Find a plan. `parameters` are the model's own; None stands for a parameter's default.

    When `time_limit` seconds are up or `stop` is set, the best plan so far comes back.
    `locked` gives sites that keep exactly so many vehicles, which count in the fleet.
    """
    began = time.monotonic()
    chosen = model_named(model)
    if method not in chosen.methods:
        raise InputError(f"{model} has no method {method!r}. It has {listing(chosen.methods)}.")
    run = Run(
        deadline=began + TIME_LIMIT.read(time_limit, region),
        seed=SEED.read(seed, region),
        stop=stop or Event(),
        progress=progress or (lambda text: None),
    )
    values, notes = read_parameters(chosen, region, parameters)
    envy_weights(Terms.of(region, values), 1)  # terms that cannot be scored must not cost a run
    if chosen.anywhere and locked:
        raise InputError(f"{model} places one station of its own, so it cannot keep locked ones.")
    sites = region.sites
    rules = no_candidates(sites) if chosen.anywhere else site_rules(sites, values, locked)
    start = first_plan(rules, run.seed)
    answer = chosen.solve(
        Request(region=region, values=values, rules=rules, start=start, method=method, run=run)
    )
    if not rules.allows(answer.counts):
        raise RuntimeError(f"{model} made a plan that breaks the site rules.")
    bound = _tidy_bound(chosen, answer)
    proven = bound is not None and math.isclose(answer.objective, bound, rel_tol=PROOF_GAP)
    if run.stop.is_set() and not proven:
        notes.append(Note("Stopped early: this is the best plan found by then."))
    stations = Plan.from_counts(region.sites, answer.counts).stations
    return Result(
        model=model,
        plan=Plan({**stations, **dict.fromkeys(answer.new_sites, 1)}, answer.new_sites),
        status="optimal" if proven else "feasible",
        objective=answer.objective,
        bound=bound,
        method=answer.method,
        seconds=time.monotonic() - began,
        seed=run.seed,
        parameters=values,
        notes=(*notes, *answer.notes),
        findings=answer.findings,
        front=answer.front,
    )


def read_parameters(
    model: Model, region: Region, given: Mapping[str, object]
) -> tuple[dict[str, Any], list[Note]]:
    given = {name: value for name, value in given.items() if value is not None}
    declared = {parameter.name: parameter for parameter in model.parameters}
    notes = []
    if VEHICLES.name in given and VEHICLES.name not in declared:
        fleet = given.pop(VEHICLES.name)
        text = f"{model.name} works out the vehicles itself; the {fleet} given played no part."
        notes.append(Note(text, warning=True))
    if unknown := [name for name in given if name not in declared]:
        raise InputError(
            f"{model.name} cannot honour {listing(unknown)}. "
            f"Its parameters are {listing(declared, most=99)}."
        )
    values = {}
    for name, parameter in declared.items():
        value = (
            parameter.read(given[name], region) if name in given else parameter.default_for(region)
        )
        if value is None and parameter.required:
            raise InputError(f"{model.name} needs a value for {parameter.labelled}.")
        values[name] = value
    if MAX_PER_SITE.name in values:
        values[MAX_PER_SITE.name] = values[MAX_PER_SITE.name] or model.max_per_site
    if values.get(MAX_MOVES.name) is not None and not region.sites.today.any():
        text = "No site has vehicles today, so the limit on moves holds for every plan."
        notes.append(Note(text, warning=True))
    return values, notes


def _tidy_bound(model: Model, answer: Answer) -> float | None:
    """The bound to the last whole unit where that applies, and rid of rounding noise."""
    if answer.bound is None or not math.isfinite(answer.bound):
        return None
    sign = -1 if model.maximise else 1
    bound, objective = sign * answer.bound, sign * answer.objective
    noise = PROOF_GAP * max(1.0, abs(objective))
    if bound > objective + 10 * noise:
        raise RuntimeError(f"{model.name} made a plan that beats its own bound.")
    if answer.whole_units:
        bound = math.ceil(bound - min(noise, 0.01))
    return answer.objective if bound >= objective - 1e-12 else float(sign * bound)

"""Run a model: read its parameters, solve, check the plan, and say what is proven."""

import math
import time
from collections.abc import Callable, Mapping
from dataclasses import replace
from threading import Event
from typing import Any

from emscore.errors import InputError
from emscore.models.base.common import MAX_MOVES, MAX_PER_SITE, VEHICLES
from emscore.models.base.model import Answer, Model, Request
from emscore.models.base.site_rules import first_plan, no_candidates, site_rules
from emscore.models.catalogue import model_named
from emscore.models.read_files import with_files_read
from emscore.parameters import Parameter
from emscore.plan import Plan, Result, todays_plan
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
    help="When it is up, you get the best plan so far, with any bound on a better one.",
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
    stress_settings: Mapping[str, Any] | None = None,
    **parameters: object,
) -> Result:
    """Find a plan with one model.

    The plan is checked against the site rules, and is called optimal only with proof. The first
    solve after an install compiles the engines, which takes seconds that no limit can cut short.

    Args:
        model: One of `list_models()`, such as `"p-median"`.
        region: From `load_region` or `load_example`.
        method: One of the model's methods, which `emscore models` lists. `"auto"` chooses.
        time_limit: Seconds, above 0. When they are up, the best plan so far comes back.
        seed: From 0 to 2**31 - 1. It repeats a run that ends within its time limit.
        progress: Called with a line of text as the work goes on.
        stop: Set it from another thread to end early, with the best plan so far.
        locked: By site id, the exact number of vehicles that stay there. They count in the
            fleet. `minimax` takes none.
        stress_settings: How the service runs, as keywords of `with_expected`. `recommend` plans
            for them, and the models with a busy fraction take the length of a job.
        **parameters: The model's own, all listed on the manual's page "Parameters". One that is
            left out or None gets an example region's suggestion, or else its default. Most
            models take `vehicles` (default: as many as stand at the sites today) and the site
            rules: `required` and `forbidden` (site ids), `max_per_site`, `max_stations` and
            `max_moves`. All take the terms of scoring: `standard` (minutes, default 8), `busy`
            (a share), `calls_per_hour`, `service_minutes`, `weights` and `envy_depth`.
            `minimax`'s `blocks` and `surface` are pairs of a value and a shape, or the path of
            a file, which is read before the clock starts.

    Returns:
        The plan, its status, objective and bound, the values used, and the model's notes and
        findings. `Scenario.of(region, result)` scores it.

    Raises:
        InputError: The model, the method or a parameter is unknown, a value is missing or out of
            range, or a file cannot be read.
        InfeasibleError: No plan can meet the request, or none was found in time.
        RuntimeError: The model is at fault: its plan breaks the site rules or beats its own bound.
    """
    chosen = model_named(model)
    given = with_files_read([chosen], region, parameters)
    given |= {"method": method, "time_limit": time_limit, "seed": seed, "locked": locked}
    given["stress_settings"] = with_files_read([], region, stress_settings or {})
    run = Run(stop=stop or Event(), progress=progress or (lambda text: None))
    return solve_model(chosen, region, given, run)


def solve_model(model: Model, region: Region, given: Mapping[str, Any], run: Run) -> Result:
    """`given` has `solve`'s settings as values, never paths. Its time limit starts here."""
    began = time.monotonic()
    settings, notes = read_settings(model, region, given)
    run = replace(run, deadline=began + settings[TIME_LIMIT.name], seed=settings[SEED.name])
    values = {it.name: settings[it.name] for it in model.parameters}
    method, locked = settings["method"], settings.get("locked")
    envy_weights(Terms.of(region, values), 1)  # terms that cannot be scored must not cost a run
    if model.anywhere and locked:
        raise InputError(
            f"{model.name} places one station of its own, so it cannot keep locked ones."
        )
    sites = region.sites
    rules = no_candidates(sites) if model.anywhere else site_rules(sites, values, locked)
    start = first_plan(rules, run.seed)
    answer = model.solve(
        Request(
            region=region,
            values=values,
            rules=rules,
            start=start,
            method=method,
            run=run,
            stress_settings=settings.get("stress_settings", {}),
        )
    )
    if not rules.allows(answer.counts):
        raise RuntimeError(f"{model.name} made a plan that breaks the site rules.")
    bound = _tidy_bound(model, answer)
    proven = bound is not None and math.isclose(answer.objective, bound, rel_tol=PROOF_GAP)
    if run.stop.is_set() and not proven:
        notes.append(Note("Stopped early: this is the best plan found by then."))
    stations = Plan.from_counts(region.sites, answer.counts).stations
    stations = {**stations, **dict.fromkeys(answer.new_sites, 1)}
    if not (answer.units or model.anywhere or todays_plan(region).is_plain):
        text = (
            "Today's units have kinds or hours of their own. This model places ambulances that are "
            "on duty all week, so it is not like for like. Recommend keeps both."
        )
        notes.append(Note(text, warning=True))
    return Result(
        model=model.name,
        plan=Plan(stations, answer.new_sites, units=answer.units),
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


def read_settings(
    model: Model, region: Region, given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Note]]:
    """Checked, and with the defaults filled in, so that like runs look alike."""
    given = {name: value for name, value in given.items() if value is not None}
    values = {"model": given.pop("model", model.name), "method": given.pop("method", "auto")}
    if (method := values["method"]) not in model.methods:
        raise InputError(f"{model.name} has no method {method!r}. It has {listing(model.methods)}.")
    for it in (TIME_LIMIT, SEED):
        values[it.name] = it.read(given.pop(it.name, it.default), region)
    if locked := given.pop("locked", None):
        values["locked"] = dict(sorted(locked.items(), key=lambda lock: str(lock[0])))
    if stress_settings := model.planned_for(given.pop("stress_settings", {})):
        values["stress_settings"] = {
            k: it for k, it in sorted(stress_settings.items()) if it is not None
        }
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

"""Run several models on one fleet and one set of rules, and score all plans on the same terms."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from threading import Event
from typing import Any

from emscore.errors import EmsError, InfeasibleError, InputError
from emscore.messages import Message, marked, see
from emscore.models.base.common import MAX_PER_SITE, VEHICLES, scoring_terms
from emscore.models.catalogue import MODELS, model_named
from emscore.models.classic.survival import CURVE
from emscore.models.read_files import with_files_read
from emscore.models.solve import SEED, TIME_LIMIT, solve
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.comparison import Comparison
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import score
from emscore.scoring.terms import SERVICE_TERMS, Terms
from emscore.study.compare.judging import checked_operations, under
from emscore.text import listing
from emscore.travel.new_sites import with_new_sites
from emscore.unit_words import has_kinds

DEFAULT_MODELS = ("p-median", "mclp", "p-center", "p-envy")


def compare(
    region: Region,
    models: str | Iterable[str] = DEFAULT_MODELS,
    *,
    scenarios: Iterable[Scenario] = (),
    today: bool = True,
    time_limit: float = 60.0,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    stop: Event | None = None,
    stress_settings: Mapping[str, Any] | None = None,
    expected: bool = True,
    **parameters: Any,
) -> Comparison:
    """Run several models with one fleet, and score all the plans on the same terms.

    Every plan gets its expected figures under the same operations and on the same simulated calls,
    unless no rate of calls is given and the region has none.

    Args:
        region: Where, with its travel times.
        models: Their names, as a list or joined with commas. One that finds no plan is listed in
            `failures`, and the others go on.
        scenarios: More plans to set beside them. They are scored afresh.
        today: Whether to include today's deployment, where the region has one.
        time_limit: Seconds for each model, by default 60.
        seed: Fixes the searches' random choices.
        progress: Is given a line of text now and then.
        stop: Once it is set, the model at work keeps its best plan and no other begins.
        stress_settings: How the service runs, and its `standards`, as keywords of `with_expected`.
            By default, those of the first given plan that has any. `recommend` plans for them.
        expected: False leaves out the expected figures, for a report that judges by a stress test.
        **parameters: As for `solve`. Each model gets those that it has.

    Returns:
        The plans side by side, to print or to pass to `report`.

    Raises:
        InputError: A model, a parameter or a setting is unknown, or there is nothing to compare.
        InfeasibleError: No model found a plan, and none was given.
    """
    names = model_names(models)
    given = with_files_read([MODELS[name] for name in names], region, checked(region, parameters))
    given |= {"time_limit": TIME_LIMIT.read(time_limit, region), "seed": SEED.read(seed, region)}
    scenarios = tuple(scenarios)
    if stress_settings is None:
        saved = next((it.stress_settings for it in scenarios if it.stress_settings), {})
        overridden = {"method", *parameters}
        stress_settings = {name: it for name, it in saved.items() if name not in overridden}
        kinds = next((it.terms.kinds for it in scenarios if it.terms.kinds), None)
        stress_settings = {"kinds": kinds, **stress_settings}
    stress = checked_operations(region, stress_settings)
    if any(CURVE in MODELS[name].parameters for name in names):  # then all are judged by its curve
        given.setdefault(CURVE.name, stress.get(CURVE.name, CURVE.default))
    terms = terms_for(region, given)
    run = Run(stop=stop or Event(), progress=progress or (lambda text: None))
    solved, failures = [], {}
    for number, name in enumerate(names, 1):
        if run.stop.is_set():
            failures[name] = "Stopped before its turn."
            continue
        run.progress(f"{model_title(name)}, {number} of {len(names)}")
        try:
            solved.append(solved_by(name, region, terms, given, run.stop, stress))
        except EmsError as error:
            failures[name] = Message(error)
        except Exception as error:  # a fault in one model must not cost the others' plans
            logging.getLogger(__name__).exception("%s failed", name)
            failures[name] = f"It failed inside the program ({type(error).__name__})."
    if not (solved or scenarios):
        if not names:
            raise InputError(f"There is nothing to compare. Choose a model {see('models')}.")
        reasons = " ".join(f"{name}: {marked(reason)}" for name, reason in failures.items())
        raise InfeasibleError(f"No model found a plan. {reasons}")
    has_today = today and region.sites.today.any()
    comparison = Comparison(
        region=region,
        terms=terms,
        solved=tuple(solved),
        today=Scenario.today(region, **vars(terms)) if has_today else None,
        failures=failures,
        settings=given,
        notes=tuple(_setting_notes(names, given)),
        stress_settings=stress,
    )
    if expected:  # a stop ends the searches, but their plans are still worth their figures
        comparison = judged_under(comparison, stress, Run(progress=run.progress))
    for scenario in scenarios:
        comparison = joined_by(comparison, scenario, expected=expected)
    return comparison


def judged_under(comparison: Comparison, stress: Mapping[str, Any], run: Run) -> Comparison:
    """With every plan's expected figures for these keywords of `with_expected`."""
    notes = [*comparison.notes]

    def judged(plan: Scenario) -> Scenario:
        named = replace(run, progress=lambda text: run.progress(f"{plan.title}: {text}"))
        plan, warnings = under(plan, stress, named)
        notes.extend(warnings)
        return plan

    return replace(
        comparison,
        today=comparison.today and judged(comparison.today),
        solved=tuple(map(judged, comparison.solved)),
        joined=tuple(map(judged, comparison.joined)),
        stress_settings=stress,
        futures=None,
        notes=tuple(dict.fromkeys(notes)),
    )


def joined_by(comparison: Comparison, scenario: Scenario, *, expected: bool = True) -> Comparison:
    """With one more plan. A solver's proof is dropped where the plan is scored differently now."""
    region, terms, notes = comparison.region, comparison.terms, comparison.notes
    taken = {it.title for it in comparison.scenarios}
    titles = (scenario.title + f" ({n})" * (n > 1) for n in range(1, len(taken) + 2))
    title = next(it for it in titles if it not in taken)
    if len({(it.unchanged or it).zones.ids for it in (scenario.region, region)}) > 1:
        raise InputError(f"{title!r} is a plan for other zones than those of {region.name}.")
    timed = with_new_sites(region, scenario.plan.new_sites)
    card = score(timed, scenario.plan, terms)
    scored = replace(scenario.plain, title=title, region=timed, terms=terms, scorecard=card)
    bare = replace(scored, operations=None, stress_settings={})
    scored, warnings = under(bare, comparison.stress_settings) if expected else (bare, ())
    notes = (*notes, *warnings)
    if has_kinds(scenario.plan) and not scored.terms.kinds:
        text = f"{title}: its units all count as ambulances here. Say what each kind does"
        notes = (*notes, Note(f"{text} {see('kinds')}.", warning=True))
    of_operations = {name: vars(terms)[name] for name in (*SERVICE_TERMS, "stage_minutes")}
    if replace(scenario.terms, **of_operations) != terms or scenario.region.travel != region.travel:
        scored = replace(scored, result=None, settings={})
        text = f"{title} was made with other travel or scoring settings, and is scored on these."
        notes = (*notes, Note(text))
    elif scenario.region.changes != region.changes:
        scored = replace(scored, result=None, settings={})
        here = "this future" if region.changes else "the world as it is today"
        made = "another future" if scenario.region.changes else "today"
        notes = (*notes, Note(f"{title} was made for {made}, and is scored here in {here}."))
    return replace(comparison, joined=(*comparison.joined, scored), notes=notes)


def solved_by(
    name: str,
    region: Region,
    terms: Terms,
    settings: Mapping[str, Any],
    stop: Event,
    stress: Mapping[str, Any],
) -> Scenario:
    own = {it.name for it in (*MODELS[name].parameters, TIME_LIMIT, SEED)}
    asked = {key: value for key, value in settings.items() if key in own}
    result = solve(name, region, stop=stop, stress_settings=stress, **asked)
    scenario = Scenario.of(region, result, title=model_title(name), **vars(terms))
    return replace(scenario, settings={"model": name, **asked})


def terms_for(region: Region, settings: Mapping[str, Any]) -> Terms:
    """Those that a model would be solved with."""
    return Terms.of(region, {it.name: it.default_for(region) for it in scoring_terms()}, settings)


def model_title(name: str) -> str:
    return f"{MODELS[name].title} ({name})"


def model_names(models: str | Iterable[str]) -> list[str]:
    names = map(str.strip, models.split(",") if isinstance(models, str) else models)
    return [model_named(name).name for name in dict.fromkeys(names) if name]


def checked(region: Region, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Read once, so that a slip is one error and not a failure of every model."""
    known = {it.name: it for model in MODELS.values() for it in model.parameters}
    if unknown := [name for name in parameters if name not in known]:
        raise InputError(f"No model has a parameter {listing(unknown)}.")
    shared = {it.name for it in (VEHICLES, *scoring_terms())}
    return {
        name: known[name].read(value, region) if name in shared else value
        for name, value in parameters.items()
        if value is not None
    }


def _setting_notes(names: list[str], given: Mapping[str, Any]) -> Iterable[Note]:
    models = [MODELS[name] for name in names]
    taken = {it.name for model in models for it in (*model.parameters, TIME_LIMIT, SEED)}
    if models and (idle := [it for it in given if it not in (*taken, VEHICLES.name, CURVE.name)]):
        yield Note(f"None of these models uses {listing(idle)}.", warning=True)
    if own_fleet := [it.name for it in models if VEHICLES not in it.parameters]:
        yield Note(f"The chosen number of vehicles does not apply to {listing(own_fleet)}.")
    single = [it.name for it in models if it.max_per_site == 1]
    if MAX_PER_SITE.name not in given and 0 < len(single) < len(models):
        yield Note(
            f"A site holds one vehicle at most under {listing(single)}, and may hold more under "
            f"the others. For one rule, set “{MAX_PER_SITE.label}”."
        )

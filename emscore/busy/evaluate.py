"""The public ways to the evaluator."""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal, overload
from weakref import WeakKeyDictionary

from emscore.busy.assumptions import has_call_rate, settled
from emscore.busy.evaluator import Evaluator, realistic, with_saved
from emscore.busy.parameters import OPERATION_PARAMETERS
from emscore.busy.stress import StressTest
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.files.service.keywords import with_tables_read
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Scorecard
from emscore.scoring.terms import SERVICE_TERMS
from emscore.standards import Standard

_MOST_REMEMBERED = 32  # today's plan is asked for beside every other
_EXPECTED: WeakKeyDictionary[Region, deque[tuple[object, ExpectedFigures]]] = WeakKeyDictionary()


@overload
def evaluate(
    region: Region, plan: Plan, *, method: Literal["static"] = ..., **settings: Any
) -> Scorecard: ...


@overload
def evaluate(
    region: Region, plan: Plan, *, method: Literal["hypercube", "simulation"], **settings: Any
) -> ExpectedFigures: ...


def evaluate(
    region: Region, plan: Plan, *, method: str = "static", **settings: Any
) -> Scorecard | ExpectedFigures:
    """A plan's figures. For both kinds at once, take the `scorecard` of a `stress_test`.

    Args:
        region: Where, with its travel times.
        plan: Where the vehicles stand.
        method: "static" takes every vehicle to be free. "hypercube" (the queueing model) and
            "simulation" let them be out on other calls.
        **settings: `standard` in minutes. For "static", the other fields of `Terms`; otherwise the
            keywords of `stress_test`.

    Returns:
        The scorecard, or with busy vehicles its `expected` part.

    Raises:
        InputError: The plan has no vehicles or an unknown site, or a setting is out of range.
    """
    if method == "static":
        return Scenario.of(region, plan, **with_tables_read(settings)).scorecard
    scenario = Scenario.of(region, plan, standard=settings.pop("standard", None))
    return stress_test(scenario, method=method, **settings).score


def stress_test(
    scenario: Scenario,
    *,
    method: str = "simulation",
    standards: Sequence[Standard] | None = None,
    against: Scenario | None = None,
    replay: CallLog | None = None,
    workers: int | None = None,
    cluster: str | None = None,
    run: Run | None = None,
    **settings: Any,
) -> StressTest:
    """Judge a plan with vehicles out on other calls.

    What is left out is taken from the scenario's `stress_settings`, if it has been tested before.

    Args:
        scenario: The plan, with its travel times and its response standard.
        method: "simulation", or "hypercube" for the queueing model, which is quick but leaves out
            busy hours, shifts and the room at hospitals.
        standards: What it is held to. By default, 90% within the response standard.
        against: Another plan, to meet the same calls on the same travel times.
        replay: A log whose calls take the place of random ones, for the simulation.
        workers: How many local processes share the runs. It does not change the result.
        cluster: The address of a Dask scheduler to use in their place.
        run: Takes the progress line, and can stop the work.
        **settings: Either `operations`, or the keywords of `operations_for`. For the simulation
            also `replications` (20), `days` (28, or with spread calls enough for about 100,000),
            `warm_up_days` (2) and `seed` (0).

    Returns:
        The scenario with its operations and expected figures, to export, report or save.

    Raises:
        InputError: A setting is unknown or out of range, nothing tells the rate of calls, or a
            standard names a district or priority that does not exist.
    """
    if method == "static":
        raise InputError("A stress test is by hypercube or simulation. For static, use evaluate.")
    settings |= {} if standards is None else {"standards": standards}
    settings |= {"method": method, "replay": replay, "workers": workers, "cluster": cluster}
    asked = with_saved(settings, scenario.stress_settings)
    return Evaluator.of(scenario.region, scenario.terms, run=run, **asked).test(scenario, against)


def with_expected(
    scenario: Scenario, *, guess_rate: bool = False, run: Run | None = None, **settings: Any
) -> Scenario:
    """The scenario with what callers would get, as the pages, the exports and `--json` give it.

    It is a stress test with realistic defaults: vehicles are sent from the road, calls are spread
    over their zones, and about 100,000 are simulated. The delay and the spreads stay as given.

    Args:
        scenario: What is left out is taken from its `stress_settings`.
        guess_rate: Whether a rate of calls may be guessed from the number of people.
        run: Takes the progress line, and can stop the work.
        **settings: The keywords of `stress_test`, other than `against`.

    Returns:
        The scenario with its `operations` and `scorecard.expected`. Where no rate of calls is given
        and the region has none from a log or as an example, both are None.

    Raises:
        InputError: As for `stress_test`.
    """
    asked, region = realistic(with_saved(settings, scenario.stress_settings)), scenario.region
    rate = asked.get("calls_per_hour", scenario.terms.calls_per_hour)
    if not (
        rate
        or guess_rate
        or has_call_rate(region)
        or asked.get("operations")
        or asked.get("replay")
    ):
        terms = [it for it in OPERATION_PARAMETERS if it.name in SERVICE_TERMS and it.name in asked]
        values = settled(region, terms, {it.name: asked[it.name] for it in terms})
        scenario = scenario.on_terms(**values)
        when_free = replace(scenario.scorecard, expected=None)
        return replace(scenario.plain, scorecard=when_free, operations=None)
    evaluator = Evaluator.of(region, scenario.terms, run=run, **asked)
    question = (scenario.plan, scenario.terms.standard, evaluator.settings, evaluator.operations)
    known = _EXPECTED.setdefault(region, deque(maxlen=_MOST_REMEMBERED))
    expected = next((it for was, it in tuple(known) if was == question), None)
    if expected is None or evaluator.replay:
        expected = evaluator.test(scenario).score
        known.append((question, expected))
    return evaluator.judged(scenario, expected)

"""The public ways to the evaluator."""

from collections.abc import Sequence
from typing import Any, Literal, overload

from emscore.busy.evaluator import Evaluator, with_saved
from emscore.busy.stress import StressTest
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import Scorecard
from emscore.standards import Standard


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
        return Scenario.of(region, plan, **settings).scorecard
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
            also `replications` (20), `days` (28), `warm_up_days` (2) and `seed` (0).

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

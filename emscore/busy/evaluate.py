"""The public `evaluate`: one call for all three methods."""

from typing import Any, Literal, overload

from emscore.plan import Plan
from emscore.region import Region
from emscore.scoring import scorecard
from emscore.scoring.expected import BusyScore
from emscore.scoring.scenario import Scenario


@overload
def evaluate(
    region: Region, plan: Plan, *, method: Literal["static"] = ..., **settings: Any
) -> scorecard.Scorecard: ...
@overload
def evaluate(
    region: Region, plan: Plan, *, method: Literal["hypercube", "simulation"], **settings: Any
) -> BusyScore: ...
def evaluate(
    region: Region, plan: Plan, *, method: str = "static", **settings: Any
) -> scorecard.Scorecard | BusyScore:
    """Score a plan with every vehicle free, or with busy ones as `stress_test` does.

    The settings are named as the flags of `emscore evaluate` are, such as `standard`.
    """
    if method == "static":
        return scorecard.evaluate(region, plan, **settings)
    from emscore.busy.stress import stress_test  # Numba is slow to load

    scenario = Scenario.of(region, plan, standard=settings.pop("standard", None))
    return stress_test(scenario, method=method, **settings).score

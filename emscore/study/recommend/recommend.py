"""The public way to Recommend."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import Any

from emscore.busy.assumptions import call_rate
from emscore.busy.evaluate import with_expected
from emscore.models.recommend.recommend import MODEL
from emscore.models.solve import solve
from emscore.region import Region
from emscore.scoring.scenario import Scenario


def recommend(
    region: Region,
    *,
    time_limit: float = 60.0,
    seed: int = 0,
    progress: Callable[[str], None] | None = None,
    stop: Event | None = None,
    **settings: Any,
) -> Scenario:
    """The plan found that does best for callers, with vehicles out on other calls.

    It starts from today's plan and the paper models', improves on simulated calls, and confirms on
    fresh ones. If nothing clearly beats today's plan, that is the plan. There is no proof.

    Args:
        region: Its sites say where the vehicles stand today.
        time_limit: Seconds for the search, of which a city needs only part.
        seed: Fixes the search's calls and those that confirm it.
        progress: Is given a line of text now and then.
        stop: Once it is set, the best plan so far comes back.
        **settings: `vehicles` (by default today's fleet), `standard`, `locked` and the site rules,
            as for `solve`; and `standards` and the other keywords of `with_expected`.

    Returns:
        The scenario with its expected figures. Its `findings` hold the `advice` in words, the
        `moves`, the `gains` over today and what a `few_moves` alone would bring.

    Raises:
        InputError: A setting is unknown or out of range, or nothing tells the rate of calls.
        InfeasibleError: No plan keeps the site rules.
    """
    own = {"locked", *(it.name for it in MODEL.parameters)}
    asked = {name: it for name, it in settings.items() if name in own}
    stress: dict[str, Any] = {name: it for name, it in settings.items() if name not in own}
    stress["seed"] = seed
    if not (settings.get("calls_per_hour") or settings.get("operations")):
        call_rate(region, [])  # refuses where it cannot even be guessed
    asked |= {"time_limit": time_limit, "seed": seed}
    result = solve(
        MODEL.name, region, progress=progress, stop=stop, stress_settings=stress, **asked
    )
    scenario = replace(Scenario.of(region, result, title="Recommended plan"), settings=asked)
    return with_expected(scenario, guess_rate=True, **stress)

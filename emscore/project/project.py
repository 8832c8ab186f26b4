"""A region with its settings and named scenarios."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count
from typing import Any

import numpy as np

from emscore.errors import InputError
from emscore.models.base.common import MAX_PER_SITE, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.region import Places, Region
from emscore.scoring.scenario import Scenario
from emscore.text import listing

MAX_NAME_LENGTH = 80


@dataclass(frozen=True, eq=False)
class Project:
    """`settings` are keywords of `solve`: model, method, time_limit, seed and the parameters.

    A scenario is known by its title, and has the travel times that it was made with.
    """

    region: Region
    settings: Mapping[str, Any] = field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()

    def __post_init__(self) -> None:
        if len(set(self.names)) < len(self.names):
            raise InputError(f"Each scenario needs its own name. They are {listing(self.names)}.")

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(scenario.title for scenario in self.scenarios)

    def scenario(self, name: str) -> Scenario:
        if name not in self.names:
            known = listing(map(repr, self.names), most=30) or "none"
            raise InputError(f"The project has no scenario {name!r}. It has {known}.")
        return self.scenarios[self.names.index(name)]

    def with_scenario(self, scenario: Scenario, name: str | None = None) -> "Project":
        """A project with one more. A name that is taken gets a number, so nothing is replaced."""
        brought = {id_ for it in (*self.scenarios, scenario) for id_ in it.plan.new_sites}
        if not _same_places(self.region, scenario.region, brought):
            raise InputError(
                f"The scenario has other zones or sites than the project's region, "
                f"{self.region.name}. Save it in a project of its own."
            )
        title = free_name(scenario.title if name is None else name, self.names)
        return replace(self, scenarios=(*self.scenarios, replace(scenario, title=title)))


def free_name(wanted: str, taken: Iterable[str]) -> str:
    """The name on one line, with (2), (3) and so on added if it is taken."""
    name, taken = " ".join(wanted.split())[:MAX_NAME_LENGTH].strip(), set(taken)
    if not name:
        raise InputError("A scenario needs a name.")
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    return next(name for name in names if name not in taken)


def settings_of(scenario: Scenario) -> dict[str, Any]:
    """What to ask for to make it again, as far as that is known."""
    settings: dict[str, Any] = {VEHICLES.name: scenario.plan.vehicles}
    if result := scenario.result:
        settings = {"model": result.model, "seed": result.seed, **result.parameters}
        # The model's own limit is not a choice of the planner's, to be put on other models.
        if settings.get(MAX_PER_SITE.name) == MODELS[result.model].max_per_site:
            settings[MAX_PER_SITE.name] = None
    return {**settings, **scenario.settings, **vars(scenario.terms)}


def _same_places(one: Region, other: Region, brought: set[str]) -> bool:
    """Apart from the sites that plans have brought with them."""

    def alike(ours: Places, theirs: Places) -> bool:
        ids, others = ([id_ for id_ in it.ids if id_ not in brought] for it in (ours, theirs))
        if ids != others or ours.xy_km is None or theirs.xy_km is None:
            return ids == others
        gaps_km = ours.xy_km[ours.positions(ids)] - theirs.xy_km[theirs.positions(ids)]
        return bool((np.abs(gaps_km) <= 0.001).all())

    return one.crs == other.crs and alike(one.zones, other.zones) and alike(one.sites, other.sites)

"""A region with its settings and named scenarios."""

from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from itertools import count
from typing import Any

import numpy as np

from emscore.changes import Changes
from emscore.errors import InputError
from emscore.models.base.common import MAX_PER_SITE, VEHICLES
from emscore.models.catalogue import MODELS
from emscore.plan import Plan
from emscore.region import Places, Region
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.scenario import Scenario
from emscore.text import listing

MAX_NAME_LENGTH = 80


@dataclass(frozen=True, kw_only=True)
class WhatIfStep:
    """One edit on the What if page.

    Attributes:
        start: The scenario that the edits start from here. None where it is the last step's.
        plan: The plan after the edit.
        locked: The ids of the stations that are locked then.
        said: The edit in words.
        is_undone: Whether it has been undone, and can be redone.
    """

    start: Scenario | None
    plan: Plan
    locked: tuple[str, ...] = ()
    said: str = ""
    is_undone: bool = False


@dataclass(frozen=True, eq=False)
class Project:
    """A region and all the work on it: everything that a figure depends on, bar single calls.

    Attributes:
        region: With the travel settings in use.
        settings: Keywords of `solve`: the model, method, time limit, seed and parameters.
        scenarios: Each has its own title, travel times, terms and operations.
        stress_settings: Keywords of `stress_test`: the method, standards, operations and runs.
        comparison: The plans that were last compared.
        fleet_curves: That comparison at other sizes of fleet.
        report_settings: Keywords of `report`: its title, remarks and method.
        what_if: The edits that are being tried, oldest first.
        changes: The changes to the world that are being tried, oldest first.
        pages: What else the dashboard's pages showed. Its keys are the dashboard's own.

    Raises:
        InputError: Two scenarios have one name.
    """

    region: Region
    settings: Mapping[str, Any] = field(default_factory=dict)
    scenarios: tuple[Scenario, ...] = ()
    _: KW_ONLY
    stress_settings: Mapping[str, Any] = field(default_factory=dict)
    comparison: Comparison | None = None
    fleet_curves: FleetCurves | None = None
    report_settings: Mapping[str, Any] = field(default_factory=dict)
    what_if: tuple[WhatIfStep, ...] = ()
    changes: tuple[Changes, ...] = ()
    pages: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if len(set(self.names)) < len(self.names):
            raise InputError(f"Each scenario needs its own name. They are {listing(self.names)}.")

    @property
    def names(self) -> tuple[str, ...]:
        """The scenarios' titles, oldest first."""
        return tuple(scenario.title for scenario in self.scenarios)

    def scenario(self, name: str) -> Scenario:
        """One of the scenarios.

        Args:
            name: Its title.

        Raises:
            InputError: The project has none of that name.
        """
        if name not in self.names:
            known = listing(map(repr, self.names), most=30) or "none"
            raise InputError(f"The project has no scenario {name!r}. It has {known}.")
        return self.scenarios[self.names.index(name)]

    def with_scenario(self, scenario: Scenario, name: str | None = None) -> "Project":
        """The same project with one more scenario. Nothing is replaced.

        Args:
            scenario: A stress test is kept with its operations and expected figures.
            name: In place of its title. A name that is taken gets a number.

        Raises:
            InputError: The name is empty, or the scenario has other zones or sites.
        """
        brought = {id_ for it in (*self.scenarios, scenario) for id_ in it.plan.new_sites}
        if not _same_places(self.region, scenario.region, brought):
            raise InputError(
                f"The scenario has other zones or sites than the project's region, "
                f"{self.region.name}. Save it in a project of its own."
            )
        title = free_name(scenario.title if name is None else name, self.names)
        return replace(self, scenarios=(*self.scenarios, replace(scenario.plain, title=title)))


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
    """Apart from the sites that plans have brought with them, and a future's new zones."""

    def alike(ours: Places, theirs: Places) -> bool:
        ids, others = ([id_ for id_ in it.ids if id_ not in brought] for it in (ours, theirs))
        if ids != others or ours.xy_km is None or theirs.xy_km is None:
            return ids == others
        gaps_km = ours.xy_km[ours.positions(ids)] - theirs.xy_km[theirs.positions(ids)]
        return bool((np.abs(gaps_km) <= 0.001).all())

    zones = ((it.unchanged or it).zones for it in (one, other))
    return one.crs == other.crs and alike(*zones) and alike(one.sites, other.sites)

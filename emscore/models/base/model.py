"""What a model declares, what it is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from emscore.arrays import Ints
from emscore.busy.stage_minutes import STAGE_SETTINGS
from emscore.findings import Cell, Finding
from emscore.parameters import Parameter
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.solvers.rules import SiteRules
from emscore.units import Unit

T = TypeVar("T")

AUTO = {"auto": "Choose for me"}
"""The method that every model has. Add others with `AUTO | {"name": "Label"}`."""
EXACT = {"exact": "Integer program, with proof"}
SWAP = {"swap": "Quick search, without proof"}
SEARCH = {"search": "Search alone, with a rougher bound"}


@dataclass(frozen=True, kw_only=True)
class Card:
    """The model in a planner's words, for the dashboard, `emscore models` and reports.

    Attributes:
        goal: What it makes best, in a sentence.
        use_when: The situation that it suits.
        trade_off: What it gives up or overlooks.
        source: The paper that it comes from, or its author.
    """

    goal: str
    use_when: str
    trade_off: str
    source: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    """What a model is asked. `request[PARAMETER]` is the value of a parameter that it declares.

    Attributes:
        region: `region.minutes[i, j]` is the response time from site j to zone i, delay
            included, and infinite where there is no route.
        values: Every declared parameter by name, checked and with defaults filled in.
        rules: The site rules, as `lower` and `upper` vehicles by site, `today`, `vehicles`,
            `max_moves` and `max_stations`. `rules.allows(counts)` checks a plan, and
            `rules.add_to(program)` adds the vehicles and their rules to a `Program`.
        start: Vehicles by site of some plan within the rules; all 0 without `VEHICLES`.
        method: One of the model's `methods`.
        run: The clock. Nothing interrupts a model: it must answer once `run.over` is true.
            `run.seed` is for random choices, and `run.progress(text)` tells the planner.
        stress_settings: The keywords of `stress_test`, as far as the model plans for them.
    """

    region: Region
    values: Mapping[str, Any]
    rules: SiteRules
    start: Ints
    method: str
    run: Run
    stress_settings: Mapping[str, Any] = field(default_factory=dict)

    def __getitem__(self, parameter: Parameter[T]) -> T:
        return cast(T, self.values[parameter.name])

    @property
    def terms(self) -> Terms:
        """The values of the `scoring_terms`, on which the plan will be scored."""
        return Terms.of(self.region, self.values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """What a model answers. `solve` checks the plan against the rules and decides its status.

    Attributes:
        counts: Vehicles at every site, as integers in the order of `region.sites`.
        objective: The plan's value, in the model's `objective_unit`. Work it out from `counts`,
            not from a solver's word: nothing else checks it.
        bound: A value that no plan can beat, or None. The plan is `"optimal"` only if the two
            are within a millionth of each other.
        method: The method that made the plan.
        notes: What the planner should know about it.
        findings: Figures, tables, charts and values by zone, each with a key of its own.
        whole_units: Whether every plan's objective is a whole number, so that the bound may be
            rounded to one.
        new_sites: For a model that builds `anywhere`: by id, the longitude and latitude (or a
            plain region's x and y) of each new station. Each gets one vehicle.
        front: A record for each site that no other beats, for `minimax`'s page and JSON.
        units: Where they differ in kind or hours, the vehicles behind `counts`.
    """

    counts: Ints
    objective: float
    bound: float | None
    method: str
    notes: tuple[Note, ...] = ()
    findings: tuple[Finding, ...] = ()
    whole_units: bool = False
    new_sites: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    front: tuple[Mapping[str, Cell], ...] = ()
    units: tuple[Unit, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Model:
    """A model's declaration. Its flags, its inputs on the page and its sweeps follow from it.

    Attributes:
        name: What `solve` takes, such as `"least-late"`.
        title: A few words for planners.
        card: What it is for.
        objective_label: What its objective is called.
        objective_unit: The objective's unit, or `""`. `{demand}` stands for the region's unit
            of demand, as in `"{demand} × minutes"`.
        objective_meaning: A sentence on how to read its value, with its scale. None by default.
        maximise: Whether a higher objective is better. By default a lower one is.
        parameters: All that it takes: `scoring_terms()`, `SITE_RULES`, `VEHICLES` unless it
            sizes the fleet, and its own.
        methods: Each method's label by its name, `AUTO` among them.
        max_per_site: The most vehicles at one site unless the planner says otherwise, or None
            for no limit.
        anywhere: Whether it makes sites of its own. It then has no fleet and no site rules, and
            answers with `new_sites`. False by default.
        simulates: Whether its plan depends on how the service runs, in `request.stress_settings`.
        solve: Makes the plan. For a request that cannot be met it raises `InputError` or
            `InfeasibleError`, whose message the planner sees.
    """

    name: str
    title: str
    card: Card
    objective_label: str
    objective_unit: str
    objective_meaning: str = ""
    maximise: bool = False
    parameters: tuple[Parameter[Any], ...]
    methods: Mapping[str, str]
    max_per_site: int | None
    anywhere: bool = False
    simulates: bool = False
    solve: Callable[[Request], Answer]

    @property
    def takes_busy(self) -> bool:
        """Whether its plan depends on how busy the vehicles are."""
        return self.simulates or any(it.name == "busy" and not it.group for it in self.parameters)

    def planned_for(self, stress_settings: Mapping[str, Any]) -> dict[str, Any]:
        """Those settings that its plan depends on.

        Args:
            stress_settings: Keywords of `stress_test`.
        """
        if self.simulates:
            return dict(stress_settings)
        return {
            k: it for k, it in stress_settings.items() if self.takes_busy and k in STAGE_SETTINGS
        }

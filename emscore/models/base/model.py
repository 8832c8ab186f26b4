"""What a model declares, what it is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar, cast

from emscore.arrays import Ints
from emscore.findings import Cell, Finding
from emscore.models.base.parameters import Parameter
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.solvers.rules import SiteRules

T = TypeVar("T")

AUTO = {"auto": "Choose for me"}
EXACT = {"exact": "Integer program, with proof"}
SWAP = {"swap": "Quick search, without proof"}


@dataclass(frozen=True, kw_only=True)
class Card:
    """The model in a planner's words."""

    goal: str
    use_when: str
    trade_off: str
    source: str


@dataclass(frozen=True, eq=False, kw_only=True)
class Request:
    region: Region
    values: Mapping[str, Any]
    rules: SiteRules
    start: Ints  # some plan within the rules; no vehicles where the model sizes the fleet
    method: str
    run: Run

    def __getitem__(self, parameter: Parameter[T]) -> T:
        return cast(T, self.values[parameter.name])

    @property
    def terms(self) -> Terms:
        return Terms.of(self.region, self.values)


@dataclass(frozen=True, eq=False, kw_only=True)
class Answer:
    """`objective` is worked out from `counts`, never taken from a solver."""

    counts: Ints
    objective: float
    bound: float | None
    method: str
    notes: tuple[Note, ...] = ()
    findings: tuple[Finding, ...] = ()
    whole_units: bool = False  # every plan's objective is a whole number
    new_sites: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # a vehicle at each
    front: tuple[Mapping[str, Cell], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Model:
    name: str
    title: str
    card: Card
    objective_label: str
    objective_unit: str  # "{demand}" stands for the region's unit of demand
    maximise: bool = False
    parameters: tuple[Parameter[Any], ...]
    methods: Mapping[str, str]  # name -> label
    max_per_site: int | None  # unless the planner says otherwise
    anywhere: bool = False  # it makes sites of its own, so it has no fleet and no site rules
    solve: Callable[[Request], Answer]

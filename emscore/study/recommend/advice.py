"""What the two searches share: what they are asked, and how they answer."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from emscore.arrays import Ints
from emscore.busy.assumptions import operations_for, settled
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.simulation.estimates import Estimate
from emscore.findings import Finding, Table
from emscore.models.base import common
from emscore.models.base.parameters import Parameter
from emscore.models.base.site_rules import site_rules
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.scoring.expected import BusyScore
from emscore.scoring.scenario import Scenario
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard, Verdict, plain_standard
from emscore.text import percent

SEARCH_SECONDS = Parameter[float](
    name="search_seconds",
    kind="number",
    label="Time for trying moves",
    unit="seconds",
    help="The search keeps its best plan when this runs out. The simulation comes on top.",
    default=60.0,
    above=0,
    step=15,
)
SEARCH_PARAMETERS: tuple[Parameter[Any], ...] = (
    SEARCH_SECONDS,
    *(it for it in common.SITE_RULES if it is not common.MAX_PER_SITE),
    replace(common.MAX_PER_SITE, help="Left empty, only the limits in the sites file apply."),
)
MAX_CHANGES = Parameter[int | None](
    name="max_changes",
    kind="whole",
    label="Most vehicles moved from this plan",
    help="Left empty, any may move. The site rules' own limit counts from today's stations.",
    at_least=0,
)
IMPROVE_PARAMETERS = (MAX_CHANGES, *SEARCH_PARAMETERS)
SHARED_PARAMETERS = (common.STANDARD, *OPERATION_PARAMETERS, *RUN_PARAMETERS)


@dataclass(frozen=True, eq=False)
class SearchRequest:
    region: Region
    operations: Operations
    standards: tuple[Standard, ...]
    values: Mapping[str, Any]  # every setting of the search and of the runs, checked

    @classmethod
    def of(
        cls,
        region: Region,
        standards: Sequence[Standard],
        own: Sequence[Parameter[Any]],
        given: Mapping[str, Any],
    ) -> "SearchRequest":
        values = settled(region, (*own, *SHARED_PARAMETERS), given)
        operations = operations_for(
            region, **{it.name: values[it.name] for it in OPERATION_PARAMETERS}
        )
        chosen = tuple(standards) or (plain_standard(values["standard"]),)
        return cls(region, operations, chosen, values)

    def rules(self, vehicles: int | None) -> SiteRules:
        return site_rules(self.region.sites, {**self.values, common.VEHICLES.name: vehicles})

    def run_options(self, draw: int) -> dict[str, Any]:
        """Each `draw` has calls of its own, which a stress test with the same seed never met."""
        options = {it.name: self.values[it.name] for it in RUN_PARAMETERS}
        return options | {
            "seed": (options["seed"] + 1_000_003 * (draw + 1)) % 2**32,
            "standards": self.standards,
            "standard_minutes": self.values["standard"],
        }


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """`confirmed` says whether the simulation bears it out, and `summary` says so in words."""

    title: str
    brief: SearchRequest
    plan: Plan
    confirmed: bool
    summary: str
    score: BusyScore  # of `plan`, by simulation
    changes: Mapping[str, Estimate] = field(default_factory=dict)  # from the plan it began with
    findings: tuple[Finding, ...]
    notes: tuple[Note, ...]

    @property
    def region(self) -> Region:
        return self.brief.region

    def scenario(self) -> Scenario:
        """The plan on the terms that it was found with, to keep, map or export."""
        names = ("standard", "calls_per_hour", "service_minutes")
        terms = {name: self.brief.values[name] for name in names}
        return Scenario.of(self.region, self.plan, title=self.title, **terms)

    def as_json(self) -> dict[str, Any]:
        figures = ("covered_share", "mean_minutes", "p90_minutes", "wait_share", "mean_utilisation")
        return {
            "seed": self.brief.values["seed"],
            "parameters": dict(self.brief.values),
            "vehicles": self.plan.vehicles,
            "confirmed": self.confirmed,
            "summary": self.summary,
            "simulation": {key: getattr(self.score, key) for key in (*figures, "intervals")},
            "difference": {key: asdict(it) for key, it in self.changes.items()},
        }


def verdict_text(verdict: Verdict) -> str:
    def text(value: float) -> str:
        return f"{value:.2f} min" if verdict.standard.share is None else percent(value)

    if verdict.value is None:
        return "overloaded" if verdict.overloaded else "no calls"
    ends = " ({} to {})".format(*map(text, verdict.interval)) if verdict.interval else ""
    return text(verdict.value) + ends


def stations_table(region: Region, before: Ints, after: Ints, *, was: str) -> Table:
    labels = region.sites.distinct_labels.values()
    return Table(
        key="changes",
        title="Stations that change",
        columns=("Station", was, "New plan"),
        rows=[
            (label, int(old), int(new))
            for label, old, new in zip(labels, before, after, strict=True)
            if old != new
        ],
    )

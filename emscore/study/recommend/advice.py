"""What the two searches share: what they are asked, and how they answer."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import TYPE_CHECKING, Any

from emscore.arrays import Flags
from emscore.busy.assumptions import settled
from emscore.busy.evaluate import stress_test
from emscore.busy.evaluator import Evaluator
from emscore.busy.parameters import OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.queueing.hypercube import hypercube
from emscore.busy.queueing.region_model import PatchyRoutesError
from emscore.busy.search.confirming import verdict_text
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.stress import StressTest
from emscore.findings import Finding
from emscore.models.base import common
from emscore.models.base.site_rules import site_rules
from emscore.operations import Operations
from emscore.parameters import Parameter
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.solvers.rules import SiteRules
from emscore.standards import Standard

if TYPE_CHECKING:
    from emscore.busy.search.plan_search import PlanSearch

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
    stress_settings: Mapping[str, Any]

    @classmethod
    def of(
        cls,
        region: Region,
        standards: Sequence[Standard],
        own: Sequence[Parameter[Any]],
        given: Mapping[str, Any],
    ) -> "SearchRequest":
        whole = given.get("operations")
        values = settled(
            region,
            (*own, *SHARED_PARAMETERS),
            {k: it for k, it in given.items() if k != "operations"},
        )
        asked: dict[str, Any] = {it.name: given.get(it.name) for it in OPERATION_PARAMETERS} | {
            "operations": whole
        }
        terms = Terms(standard=values["standard"])
        judge = Evaluator.of(
            region, terms, method="hypercube", standards=standards or None, **asked
        )
        stress = {it.name: values[it.name] for it in RUN_PARAMETERS} | dict(judge.settings)
        return cls(region, judge.operations, judge.operations.standards, values, stress)

    def rules(self, vehicles: int | None) -> SiteRules:
        return site_rules(self.region.sites, {**self.values, common.VEHICLES.name: vehicles})

    def search(self, usable: Flags) -> "PlanSearch":
        from emscore.busy.search.plan_search import PlanSearch  # Numba is slow to load

        return PlanSearch(self.region, self.operations, usable, self.values["seed"])

    def by_queueing(self, plan: Plan) -> list[str]:
        """For each standard, what the queueing model makes of the plan: a second opinion."""
        try:
            score = hypercube(self.region, plan, self.operations, standards=self.standards)
        except PatchyRoutesError:
            return ["–"] * len(self.standards)
        return [verdict_text(it) for it in score.verdicts]

    def scenario(self, plan: Plan) -> Scenario:
        names = ("standard", "calls_per_hour", "service_minutes")
        return Scenario.of(self.region, plan, **{name: self.values[name] for name in names})

    def simulated(self, plan: Plan, draw: int, run: Run, against: Plan | None = None) -> StressTest:
        """Each `draw` has calls of its own, which a stress test with the same seed never met."""
        seed = (self.values["seed"] + 1_000_003 * (draw + 1)) % 2**32
        settings = {**self.stress_settings, "method": "simulation", "seed": seed, "run": run}
        other = self.scenario(against) if against else None
        return stress_test(self.scenario(plan), against=other, **settings)


@dataclass(frozen=True, eq=False, kw_only=True)
class Advice:
    """A plan that a search with busy vehicles has found.

    Attributes:
        title: What to call the plan.
        brief: What the search was asked, for the program's own use. What it holds may change.
        tested: The plan's simulation, on calls that the search never saw.
        confirmed: Whether that bears the search out.
        summary: The same in words, with the figures.
        findings: Tables of what changes, and of what was tried.
        notes: What was assumed, and whether time ran out.
    """

    title: str
    brief: SearchRequest
    tested: StressTest
    confirmed: bool
    summary: str
    findings: tuple[Finding, ...]
    notes: tuple[Note, ...]

    @property
    def region(self) -> Region:
        """With the travel times that the search used."""
        return self.brief.region

    @property
    def plan(self) -> Plan:
        """The plan that was found."""
        return self.tested.plan

    @property
    def score(self) -> ExpectedFigures:
        """Its simulated figures."""
        return self.tested.score

    @property
    def changes(self) -> Mapping[str, Estimate]:
        """Its figures less those of the plan that the search began with, if it has changed."""
        return self.tested.changes

    def scenario(self) -> Scenario:
        """The plan with its operations and simulated figures, to keep, map or export."""
        return replace(self.tested.plain, title=self.title)

    def as_json(self) -> dict[str, Any]:
        """The keys that `emscore improve` and `emscore fleet-size` add to a plan's."""
        figures = ("covered_share", "mean_minutes", "p90_minutes", "wait_share", "mean_utilisation")
        kinds = self.brief.values.get("kinds")
        return {
            "seed": self.brief.values["seed"],
            "parameters": {**self.brief.values, "kinds": kinds and [asdict(it) for it in kinds]},
            "vehicles": self.plan.vehicles,
            "confirmed": self.confirmed,
            "summary": self.summary,
            "simulation": {key: getattr(self.score, key) for key in (*figures, "intervals")},
            "difference": {key: asdict(it) for key, it in self.changes.items()},
        }

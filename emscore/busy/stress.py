"""A scenario as the evaluator hands it back, showing its figures with busy vehicles."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from emscore.busy import findings as busy_findings
from emscore.busy.simulation.estimates import Estimate
from emscore.findings import Finding, Table
from emscore.operations import Operations
from emscore.region import Note
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario

if TYPE_CHECKING:  # Numba is slow to load
    from emscore.busy.simulation.simulate import SimulationRuns


@dataclass(frozen=True, eq=False, kw_only=True)
class StressTest(Scenario):
    """A scenario whose findings are those of the test, so that maps and exports show them.

    Attributes:
        operations: What the figures rest on.
        runs: The simulation's `replications`, `days`, `warm_up_days` and `seed`.
        trial: The runs themselves, for the program's own use. What they hold may change.
        other: The plan that it was held against, on the same calls.
        changes: This plan's figures less the other's, by field of `score`, and by standard as
            `standard_1` and so on. There are none if either fleet is overloaded.
    """

    operations: Operations
    runs: Mapping[str, Any] = field(default_factory=dict)
    trial: "SimulationRuns | None" = None
    other: "StressTest | None" = None
    changes: dict[str, Estimate] = field(default_factory=dict)

    @property
    def score(self) -> ExpectedFigures:
        """The scorecard's expected figures."""
        assert self.scorecard.expected is not None
        return self.scorecard.expected

    @property
    def notes(self) -> tuple[Note, ...]:
        """The test's notes, then the scenario's."""
        return (*self.score.notes, *super().notes)

    @cached_property
    def comparison(self) -> Table | None:
        """Both plans' figures and their differences, where there is another plan."""
        if self.other is None or (self.score.overloaded and self.other.score.overloaded):
            return None
        return busy_findings.difference_table(
            self.score, self.other.score, self.changes, self.other.title
        )

    @cached_property
    def details(self) -> tuple[Finding, ...]:
        """The findings that lie behind the headline and the verdicts."""
        failing = busy_findings.failing_zones(self.region, self.score.verdicts)
        by_vehicle = busy_findings.utilisation_table(self.region, self.score)
        basis = busy_findings.operations_table(self.operations)
        return (*self.score.findings, *([failing] if failing.rows else []), by_vehicle, basis)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every figure, table and shading of the test."""
        return (
            *busy_findings.figures(self.score),
            *busy_findings.verdict_maps(self.score.verdicts),
            busy_findings.verdict_table(self.score.verdicts),
            *([self.comparison] if self.comparison else []),
            *self.details,
        )

    def as_json(self) -> dict[str, Any]:
        """What `emscore evaluate --json` prints with busy vehicles."""
        score, content = self.score, super().as_json()
        apart = ("method", "verdicts", "findings", "notes")
        card = {key: value for key, value in vars(score).items() if key not in apart}
        unprinted = ("standards", "origins", "notes")
        operations = {k: it for k, it in asdict(self.operations).items() if k not in unprinted}
        return content | {
            "method": score.method,
            "seed": self.runs.get("seed"),
            "parameters": operations | dict(self.runs),
            "scorecard": card | {"vehicles": self.plan.vehicles},
            "static_scorecard": content["scorecard"],
            "standards": score.as_json()["standards"],
            "difference": self.other and {key: asdict(it) for key, it in self.changes.items()},
        }

"""Test a scenario with busy vehicles, by either method."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from functools import cached_property
from typing import Any

from emscore.busy import findings as busy_findings
from emscore.busy.assumptions import operations_for, settled
from emscore.busy.parameters import MOST_URGENT, OPERATION_PARAMETERS, RUN_PARAMETERS
from emscore.busy.queueing.hypercube import hypercube
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.simulation.replay import replay_of
from emscore.busy.simulation.simulate import SimulationRuns, difference, run_trial
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.findings import Finding, Table
from emscore.messages import see
from emscore.operations import Operations
from emscore.region import Note
from emscore.run import Run
from emscore.runners.choose import map_for
from emscore.scoring.expected import BusyScore
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard, plain_standard
from emscore.travel.new_sites import with_new_sites


@dataclass(frozen=True, eq=False, kw_only=True)
class StressTest(Scenario):
    """A scenario whose findings are those of the test, so that maps and exports show them."""

    operations: Operations
    score: BusyScore
    runs: Mapping[str, Any] = field(default_factory=dict)  # the simulation's settings
    trial: SimulationRuns | None = None
    other: "StressTest | None" = None
    changes: dict[str, Estimate] = field(default_factory=dict)  # this plan's less the other's

    @property
    def notes(self) -> tuple[Note, ...]:
        return (*self.score.notes, *super().notes)

    @cached_property
    def comparison(self) -> Table | None:
        if self.other is None or (self.score.overloaded and self.other.score.overloaded):
            return None
        return busy_findings.difference_table(
            self.score, self.other.score, self.changes, self.other.title
        )

    @cached_property
    def details(self) -> tuple[Finding, ...]:
        failing = busy_findings.failing_zones(self.region, self.score.verdicts)
        by_vehicle = busy_findings.utilisation_table(self.region, self.score)
        return (*self.score.findings, *([failing] if failing.rows else []), by_vehicle)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return (
            *busy_findings.figures(self.score),
            *busy_findings.verdict_maps(self.score.verdicts),
            busy_findings.verdict_table(self.score.verdicts),
            *([self.comparison] if self.comparison else []),
            *self.details,
        )

    def as_json(self) -> dict[str, Any]:
        score, content = self.score, super().as_json()
        apart = ("method", "verdicts", "findings", "notes")
        card = {key: value for key, value in vars(score).items() if key not in apart}
        operations = asdict(self.operations)
        del operations["notes"]
        return content | {
            "method": score.method,
            "seed": self.runs.get("seed"),
            "parameters": operations | dict(self.runs),
            "scorecard": card | {"vehicles": self.plan.vehicles},
            "static_scorecard": content["scorecard"],
            "standards": [
                asdict(it.standard)
                | {"value": it.value, "interval": it.interval, "outcome": it.outcome}
                for it in score.verdicts
            ],
            "difference": self.other and {key: asdict(it) for key, it in self.changes.items()},
        }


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
    """Test a plan with busy vehicles, and perhaps another on the same calls and travel times.

    The settings are named as the flags of `emscore evaluate` are. Without `standards`, the plan is
    held to 90% within the scenario's response standard. `workers` or `cluster` says where the
    simulation's runs are made, which does not change the result.
    """
    if method not in ("simulation", "hypercube"):
        raise InputError(f"The method is static, hypercube or simulation, not {method!r}.")
    if replay is not None and method != "simulation":
        raise InputError(f"Only the simulation can replay a call log {see('method=simulation')}.")
    region, terms = scenario.region, scenario.terms
    values = settled(region, (*OPERATION_PARAMETERS, *RUN_PARAMETERS), settings)
    runs = {it.name: values[it.name] for it in RUN_PARAMETERS if method == "simulation"}
    given = {it.name: settings.get(it.name) for it in OPERATION_PARAMETERS}
    for name in ("calls_per_hour", "service_minutes"):
        given[name] = settings.get(name, getattr(terms, name))
    replayed = None
    if replay is not None:
        replayed = replay_of(region, replay, most_urgent=values[MOST_URGENT.name])
        start, end = replayed.span_minutes
        given |= {"calls_per_hour": 60 * len(replayed.zone) / (end - start)}
        given |= {"hourly_pattern": "even", "weekday_pattern": None}
    operations = operations_for(region, **given)
    options: dict[str, Any] = {
        "standards": (plain_standard(terms.standard),) if standards is None else tuple(standards),
        "standard_minutes": terms.standard,
        "run": run,
    }

    def test(it: Scenario) -> StressTest:
        trial = None
        if method == "simulation":
            how = {"replay": replayed, "map": map_for(workers, cluster, run or Run()), **runs}
            trial = run_trial(it.region, it.plan, operations, **options, **how)
        score = trial.score if trial else hypercube(it.region, it.plan, operations, **options)
        own = vars(it.plain)
        return StressTest(**own, operations=operations, score=score, runs=runs, trial=trial)

    tested = test(scenario)
    if against is None:
        return tested
    other = test(replace(against, region=with_new_sites(region, against.plan.new_sites)))
    return replace(tested, other=other, changes=_changes(tested, other))


def _changes(tested: StressTest, other: StressTest) -> dict[str, Estimate]:
    if tested.trial and other.trial:
        return dict(difference(tested.trial, other.trial).changes)
    if tested.score.overloaded or other.score.overloaded:
        return {}
    ours, theirs = (
        {key: getattr(score, key) for key in busy_findings.FIGURES}
        | {f"standard_{k}": it.value for k, it in enumerate(score.verdicts, 1)}
        for score in (tested.score, other.score)
    )
    return {
        key: Estimate(now - then, now - then, now - then)
        for key, now in ours.items()
        if now is not None and (then := theirs[key]) is not None
    }

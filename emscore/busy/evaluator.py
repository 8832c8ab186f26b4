"""The one evaluator: it judges any plan, whoever made it, by any of the three methods."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

import numpy as np

from emscore.busy.assumptions import operations_for, settled
from emscore.busy.findings import FIGURES
from emscore.busy.job_times import least_load, places_for
from emscore.busy.parameters import MOST_URGENT, OPERATION_PARAMETERS, RUN_PARAMETERS, USUAL_DAYS
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.simulation.replay import Replay, replay_of
from emscore.busy.stage_minutes import stage_minutes
from emscore.busy.stress import StressTest
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.future.apply import operations_in
from emscore.messages import named, see
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import TOLERANCE_MINUTES, Note, Region
from emscore.run import Run
from emscore.scoring.dispatch import Stands
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import SERVICE_TERMS, Terms
from emscore.standards import Standard, Verdict, plain_standard
from emscore.text import listing
from emscore.travel.call_places import seen_from
from emscore.travel.new_sites import with_new_sites
from emscore.units import WEEK_HOURS, VehicleKind, kinds_of

METHODS = {
    "static": "Every vehicle free",
    "hypercube": "Busy vehicles, by queueing model",
    "simulation": "Busy vehicles, by simulation",
}
REPLAYED = "replayed"  # in saved settings, the name of the log: its calls are never saved
_ENOUGH_CALLS, _MOST_WEEKS = 100_000, 2_000
_FROM_TERMS = ("calls_per_hour", "service_minutes")


@dataclass(frozen=True, eq=False, kw_only=True)
class Evaluator:
    """Every plan that it is given meets the same operations and, if simulated, the same calls."""

    method: str
    operations: Operations
    runs: Mapping[str, Any]
    settings: Mapping[str, Any]  # the keywords of `stress_test` that make it again
    replay: Replay | None = None
    workers: int | None = None
    cluster: str | None = None
    run: Run = field(default_factory=Run)

    @classmethod
    def of(
        cls,
        region: Region,
        terms: Terms,
        *,
        method: str,
        operations: Operations | None = None,
        standards: Sequence[Standard] | None = None,
        replay: CallLog | None = None,
        notes: Sequence[Note] = (),
        run: Run | None = None,
        **settings: Any,
    ) -> "Evaluator":
        """The keywords are those of `stress_test`. `notes` are added to every result's."""
        if method not in METHODS:
            raise InputError(f"The method is static, hypercube or simulation, not {method!r}.")
        if replay is not None and method != "simulation":
            raise InputError(
                f"Only the simulation can replay a call log {see('method=simulation')}."
            )
        if replay is not None and (region.changes.growth or region.changes.new_zones):
            raise InputError(
                f"A replay {see('replay')} has the log's own calls, so it cannot show growth or a "
                "new neighbourhood. Leave it out, and calls are drawn at random."
            )
        where = {name: settings.pop(name, None) for name in ("workers", "cluster")}
        notes = [*notes]
        if (replayed := settings.pop(REPLAYED, None)) and replay is None:
            text = (
                f"The saved test replayed {replayed}, and single calls are never saved. These "
                f"figures are for random calls. Give the log again {see('replay')}."
            )
            notes.append(Note(text, warning=True))
        values = settled(region, (*OPERATION_PARAMETERS, *RUN_PARAMETERS), settings)
        asked = {name: values[name] for name, it in settings.items() if it is not None}
        given = {it.name: asked[it.name] for it in OPERATION_PARAMETERS if it.name in asked}
        calls = None
        if replay is not None:
            calls = replay_of(region, replay, most_urgent=values[MOST_URGENT.name])
            asked[REPLAYED] = replay.name
        if operations is None:
            for name in _FROM_TERMS:
                asked[name] = given[name] = (
                    asked.get(name) if name in settings else vars(terms)[name]
                )
            given = {it: vars(terms)[it] for it in SERVICE_TERMS if it not in settings} | given
            operations = _assumed(region, given, method, calls)
        elif given:
            raise InputError(f"Give either operations or {listing(map(named, given))}, not both.")
        else:
            asked["operations"] = operations
            operations = operations_in(region, operations)
        if standards is None:
            standards = operations.standards or (plain_standard(terms.standard),)
        else:
            asked["standards"] = tuple(standards)
        notes = [*operations.notes, *notes, *_stand_ins(region, operations, method)]
        values["days"] = values["days"] or _days(operations, values["replications"])
        return cls(
            method=method,
            operations=replace(operations, standards=tuple(standards), notes=tuple(notes)),
            runs={it.name: values[it.name] for it in RUN_PARAMETERS if method == "simulation"},
            settings={"method": method, **asked},
            replay=calls,
            run=run or Run(),
            **where,
        )

    def verdicts(self, scenario: Scenario) -> tuple[tuple[Verdict, ...], tuple[Note, ...]]:
        """How the plan fares against each standard, and the notes that are about this plan."""
        if self.method == "static":
            return tuple(self._when_free(scenario, it) for it in self.operations.standards), ()
        score = self.test(scenario).score
        return score.verdicts, tuple(it for it in score.notes if it not in self.operations.notes)

    def test(self, scenario: Scenario, against: Scenario | None = None) -> StressTest:
        """With busy vehicles. `against` is put on the scenario's own travel times and standard."""
        scenario = self.rescored(scenario)
        tested = self._tested(scenario, scenario.terms.standard)
        if against is None:
            return tested
        region = with_new_sites(scenario.region, against.plan.new_sites)
        other = self._tested(
            self.rescored(replace(against, region=region)), scenario.terms.standard
        )
        return paired(tested, other)

    def _tested(self, scenario: Scenario, standard_minutes: float) -> StressTest:
        from emscore.busy.queueing.hypercube import hypercube  # these are slow to load
        from emscore.busy.simulation.simulate import run_trial
        from emscore.runners.choose import map_for

        region, plan, trial = scenario.region, scenario.plan, None
        options: dict[str, Any] = {"standard_minutes": standard_minutes, "run": self.run}
        options["standards"] = self.operations.standards
        if self.method == "simulation":
            options |= {"replay": self.replay, "map": map_for(self.workers, self.cluster, self.run)}
            trial = run_trial(region, plan, self.operations, **options, **self.runs)
        expected = trial.score if trial else hypercube(region, plan, self.operations, **options)
        if expected.overloaded:
            expected = _with_least_fleet(scenario, self.operations, expected)
        return StressTest(**vars(self.judged(scenario, expected)), runs=self.runs, trial=trial)

    def rescored(self, scenario: Scenario) -> Scenario:
        """With these operations' kinds, prices and curve behind its all-free figures too."""
        terms = {name: getattr(self.operations, name) for name in SERVICE_TERMS}
        if "operations" not in self.settings:
            terms["stage_minutes"] = stage_minutes(scenario.region, self.settings)
        is_described = terms["kinds"] != (VehicleKind(),)
        return scenario.on_terms(**terms | {"kinds": terms["kinds"] if is_described else None})

    def judged(self, scenario: Scenario, expected: ExpectedFigures) -> Scenario:
        scenario = self.rescored(scenario)
        return replace(
            scenario.plain,
            scorecard=replace(scenario.scorecard, expected=expected),
            operations=self.operations,
            stress_settings=self.settings,
        )

    def _when_free(self, scenario: Scenario, standard: Standard) -> Verdict:
        region = scenario.region
        counting = standard.zones_in(region) & (region.zones.demand > 0)
        if not counting.any():
            return Verdict(standard=standard, value=None)
        delay = self.operations.delay_minutes(standard.clock) - region.travel.delay_minutes
        units, kinds = scenario.plan.units, self.operations.kinds
        if standard.arrival == "ambulance":
            carry = (it.transports for it in kinds_of(units, kinds))
            units = tuple(compress(units, carry)) or units
        minutes = Stands.of(region, Plan(units=units), kinds).dispatch().minutes[counting] + delay
        in_time = minutes <= standard.minutes + TOLERANCE_MINUTES
        figures = minutes if standard.share is None else in_time
        value = float(np.average(figures, weights=region.zones.demand[counting]))
        return Verdict(standard=standard, value=value)


def _assumed(
    region: Region, given: dict[str, Any], method: str, calls: Replay | None
) -> Operations:
    if method == "static":  # only the delays count, so any call rate will do
        return operations_for(region, **given | {"calls_per_hour": 1.0})
    if calls is None:
        return operations_for(region, **given)
    start, end = calls.span_minutes
    rate = 60 * len(calls.zone) / (end - start)
    even = {"calls_per_hour": rate, "hourly_pattern": "even", "weekday_pattern": None}
    operations = operations_for(region, **given | even)
    return replace(operations, origins={**operations.origins, "calls_per_hour": ("log", rate)})


def _days(operations: Operations, runs: int) -> float:
    """Whole weeks. A quiet region needs years for its figures to hold still to a few tenths."""
    if not operations.spreads_calls:
        return USUAL_DAYS
    weeks = round(_ENOUGH_CALLS / (runs * operations.calls_per_hour * WEEK_HOURS))
    return 7.0 * min(max(weeks, 2), _MOST_WEEKS)


def _stand_ins(region: Region, operations: Operations, method: str) -> Iterator[Note]:
    if method == "static":
        return
    is_matrix = region.travel.source == "matrix"
    if places := places_for(region, operations):
        how = "as the log's calls were" if places.by_calls else "evenly"
        yield Note(
            f"Each zone's calls are spread over it {how}, at {len(places.zone):,} places in all."
        )
    elif region.zones.shapes is not None and (is_matrix or not operations.spreads_calls):
        advice = ", as in the matrix" if is_matrix else f" {see('call_places')}"
        text = (
            f"A zone's calls all come from one point{advice}. That flatters where zones are large."
        )
        yield Note(text)
    if region.zones.day_parts is not None and method == "simulation":
        yield Note("Random calls move between the zones through the day, as the log's did.")
    if is_matrix and operations.sent_from_road and method == "simulation":
        yield Note(
            "A matrix has no times from the road, so a vehicle on its way back is timed from the "
            "candidate site that is nearest to where it would be."
        )


def _with_least_fleet(
    scenario: Scenario, operations: Operations, expected: ExpectedFigures
) -> ExpectedFigures:
    """Not from the runs, in which an overloaded fleet's drives grow ever longer."""
    region = seen_from(scenario.region, np.flatnonzero(scenario.counts), None)
    plan = scenario.plan
    absent = operations.off_duty.mean() + plan.vehicles - plan.unit_hours / WEEK_HOURS
    load = least_load(region, operations) + absent
    return replace(expected, least_fleet=max(int(load), plan.vehicles) + 1)


def paired(tested: StressTest, other: StressTest) -> StressTest:
    """Both come from one evaluator."""
    return replace(tested, other=other, changes=_changes(tested, other))


def _changes(tested: StressTest, other: StressTest) -> dict[str, Estimate]:
    if tested.score.overloaded or other.score.overloaded:
        return {}
    if tested.trial and other.trial:
        return tested.trial.less(other.trial)
    ours, theirs = (
        {key: getattr(score, key) for key in FIGURES}
        | {f"standard_{k}": it.value for k, it in enumerate(score.verdicts, 1)}
        for score in (tested.score, other.score)
    )
    return {
        key: Estimate(now - then, now - then, now - then)
        for key, now in ours.items()
        if now is not None and (then := theirs[key]) is not None
    }


def with_saved(settings: Mapping[str, Any], saved: Mapping[str, Any]) -> dict[str, Any]:
    """Saved keywords fill in those left out, unless one side has whole operations to override."""
    names = {"operations", *(it.name for it in OPERATION_PARAMETERS)}
    is_whole = "operations" in settings or ("operations" in saved and names & set(settings))
    return {k: it for k, it in saved.items() if not (is_whole and k in names)} | dict(settings)


def realistic(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Keywords of `stress_test`, with the defaults of the expected figures for those left out."""
    if settings.get("operations") is not None:
        return {"method": "simulation", **settings}
    usual = {"method": "simulation", "free_again": "road", "call_places": "spread"}
    return {**settings, **{name: settings.get(name) or it for name, it in usual.items()}}

"""A posting table against going home, with dynamic MEXCLP as a yardstick, on the same calls."""

from dataclasses import replace

import numpy as np

from emscore.busy.evaluator import Evaluator
from emscore.busy.simulation.estimates import Estimate
from emscore.busy.simulation.experiment import Experiment
from emscore.busy.simulation.fleet import Posting
from emscore.busy.simulation.simulate import SimulationRuns, run_experiment
from emscore.region import TOLERANCE_MINUTES, Note
from emscore.runners.choose import map_for
from emscore.scoring.scenario import Scenario
from emscore.study.posts.move_up import POLICIES, MoveUp, Policy
from emscore.text import counted
from emscore.travel.call_places import seen_from
from emscore.travel.route_speed import km_per_minute

_YEAR_HOURS = 365 * 24


def policies_of(scenario: Scenario, evaluator: Evaluator) -> MoveUp:
    """The scenario's plan has a posting table, and the evaluator simulates."""
    at_home = replace(scenario, plan=replace(scenario.plan, posts=()))
    tested = evaluator.test(scenario, against=at_home)
    table, home = tested.trial, tested.other.trial if tested.other else None
    assert table is not None
    assert home is not None
    yardstick = with_dynamic_mexclp(table, min(home.score.mean_utilisation, 0.99))
    workers = map_for(evaluator.workers, evaluator.cluster, evaluator.run)
    runs = run_experiment(table.region, yardstick, len(table.tallies), evaluator.run, workers)
    trials = (home, table, runs)
    speed = km_per_minute(scenario.region, table.experiment.fleet.sites)
    policies = {key: _policy(it, home, speed) for key, it in zip(POLICIES, trials, strict=True)}
    notes = []
    if others := {it.site for it in scenario.plan.posts} - set(scenario.plan.stations):
        text = (
            f"The table uses {counted(len(others), 'post')} where the plan has no unit. Part of "
            "its gain may come from those places, and so could be had by moving units there."
        )
        notes.append(Note(text))
    return MoveUp(scenario=tested.plain, policies=policies, notes=tuple(notes))


def with_dynamic_mexclp(table: SimulationRuns, busy: float) -> Experiment:
    """At the same posts and stations. Places that the same ones cover count as one zone."""
    experiment, fleet = table.experiment, table.experiment.fleet
    demand = seen_from(table.region, fleet.sites, experiment.stream.places).zones.demand
    allowed = experiment.standard_minutes - experiment.stream.operations.delay_minutes("call")
    in_time = fleet.out * fleet.pace[fleet.carries].mean() <= allowed + TOLERANCE_MINUTES
    covers, zone = np.unique(in_time, axis=0, return_inverse=True)
    posting = Posting(
        wanted=fleet.posting.wanted[:0],
        covered=np.ascontiguousarray(covers.T.nonzero()[1]),
        first_covered=np.r_[0, np.cumsum(covers.sum(axis=0))],
        weights=np.bincount(zone.ravel(), demand).astype(float),
        busy=busy,
    )
    return replace(experiment, fleet=fleet._replace(posting=posting))


def _policy(trial: SimulationRuns, home: SimulationRuns, speed: float | None) -> Policy:
    def per_shift(key: str) -> float:
        total, shifts = np.sum([it.ratios[key] for it in trial.tallies], axis=0)
        return float(total / shifts)

    operations, fleet = trial.experiment.stream.operations, trial.experiment.fleet
    ours, theirs = trial.score.covered_share, home.score.covered_share
    saved: Estimate | None = None
    if ours is not None and theirs is not None and theirs < 1 and trial is not home:
        saved = trial.less(home)["covered_share"]
    late, driven = 1 - (theirs or 0), per_shift("cruised_per_shift")
    cruising = operations.cruising_speed if operations.sent_from_road else 1
    return Policy(
        late_share=None if ours is None else 1 - ours,
        mean_minutes=trial.score.mean_minutes,
        late_saved_share=saved.value / late if saved else None,
        late_saved_interval=(saved.low / late, saved.high / late) if saved else None,
        late_saved_per_year=saved.value * operations.calls_per_hour * _YEAR_HOURS
        if saved
        else None,
        moves_per_shift=per_shift("moves_per_shift"),
        driving_minutes_per_shift=driven * float(fleet.pace.mean()) / cruising,
        km_per_shift=None if speed is None else driven * speed,
    )

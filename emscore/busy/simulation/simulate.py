"""Simulate a plan, or two plans on the same calls."""

import builtins
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from emscore.busy.parameters import REPLICATIONS
from emscore.busy.simulation.estimates import Estimate, estimate
from emscore.busy.simulation.experiment import Experiment, Tally, experiment_for, replicate
from emscore.busy.simulation.replay import Replay, replay_of
from emscore.busy.simulation.scoring import FIGURES, pseudo_values, score_of
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.messages import see
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.terms import Terms
from emscore.standards import Standard
from emscore.travel.new_sites import with_new_sites

Mapper: TypeAlias = Callable[[Callable[[int], Tally], Iterable[int]], Iterable[Tally]]
MOST_CALLS = 20_000_000  # every response time is held, for the percentile


@dataclass(frozen=True, eq=False, kw_only=True)
class SimulationRuns:
    """A plan's runs. From `experiment`, any of them can be played again for its records."""

    region: Region
    experiment: Experiment
    tallies: Sequence[Tally]
    score: ExpectedFigures

    def less(self, other: "SimulationRuns") -> dict[str, Estimate]:
        """Run by run: where both met the same calls, most of the luck cancels."""
        ours, theirs = pseudo_values(self.tallies), pseudo_values(other.tallies)
        keys = (*FIGURES, *(key for key in ours if key.startswith("standard_")))
        return {it: estimate(ours[it] - theirs[it]) for it in keys if it in ours and it in theirs}


def run_trial(
    region: Region,
    plan: Plan,
    operations: Operations,
    *,
    standards: Sequence[Standard] = (),
    standard_minutes: float | None = None,
    seed: int | None = None,
    replications: int | None = None,
    days: float | None = None,
    warm_up_days: float | None = None,
    replay: CallLog | Replay | None = None,
    run: Run | None = None,
    map: Mapper = builtins.map,
) -> SimulationRuns:
    """`map` may be a process pool's: the result is the same. None stands for the default."""
    region, run = with_new_sites(region, plan.new_sites), run or Run()
    count = REPLICATIONS.read(
        REPLICATIONS.default if replications is None else replications, region
    )
    experiment = experiment_for(
        region,
        plan,
        operations,
        standards=standards,
        standard_minutes=standard_minutes or Terms.of(region).standard,
        seed=seed,
        days=days,
        warm_up_days=warm_up_days,
        replay=replay_of(region, replay) if isinstance(replay, CallLog) else replay,
    )
    if (calls := experiment.calls_in_a_run * count) > MOST_CALLS:
        raise InputError(
            f"That is {calls:,.0f} calls in all, and {MOST_CALLS:,} is the most. Ask for fewer "
            f"runs {see('replications')} or days {see('days')}."
        )
    return run_experiment(region, experiment, count, run, map)


def run_experiment(
    region: Region, experiment: Experiment, count: int, run: Run, map: Mapper
) -> SimulationRuns:
    run.step(f"Simulating run 1 of {count}")
    one = partial(replicate, experiment, run=run if map is builtins.map else None)
    tallies = []
    for tally in map(one, range(count)):
        tallies.append(tally)
        run.step(f"Simulating run {min(len(tallies) + 1, count)} of {count}")
    score = score_of(region, experiment, tallies)
    return SimulationRuns(region=region, experiment=experiment, tallies=tallies, score=score)

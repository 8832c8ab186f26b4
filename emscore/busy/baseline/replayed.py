"""A log's calls played again on the model: their times, places and priorities, and nothing else."""

from dataclasses import replace

import numpy as np
import pandas as pd

from emscore.busy.assumptions import operations_for, settled
from emscore.busy.parameters import MOST_URGENT
from emscore.busy.simulation.experiment import experiment_for, played
from emscore.busy.simulation.replay import replay_of
from emscore.busy.simulation.state import NONE
from emscore.calls import CallLog
from emscore.plan import todays_plan
from emscore.region import Region
from emscore.run import Run

_MOST_RUNS = 200


def replayed(region: Region, log: CallLog, seed: int, run: Run, *, calls: int) -> pd.DataFrame:
    """A row for each simulated call, in as many whole runs as bring about so many."""
    blind = replace(log, minutes={}, set_aside={}, transported=None, unit_rows=None)
    order = settled(region, [MOST_URGENT], {})[MOST_URGENT.name]
    experiment = experiment_for(
        region,
        todays_plan(region),
        operations_for(region, calls_per_hour=1),  # the log has its own
        standard_minutes=1,
        seed=seed,
        replay=replay_of(region, blind, most_urgent=order),
    )
    fleet, runs = experiment.fleet, []
    names = np.array([*experiment.stream.operations.priorities], dtype=object)
    for k in range(int(np.clip(round(calls / len(log)), 1, _MOST_RUNS))):
        run.step("Playing the log's calls on the model")
        drawn, outcomes, _ = played(experiment, k, run)
        sent = outcomes.vehicle != NONE
        columns = {
            "priority": names[drawn.rank] if log.priorities is not None else "",
            "hour": (drawn.received // 60 % 24).astype(np.int64),
            "zone": drawn.zone,
            "site": np.where(sent, fleet.sites[fleet.station[outcomes.vehicle]], NONE),
            "response": outcomes.arrived - drawn.received,
            "travel": outcomes.arrived - outcomes.dispatched - drawn.turnout,
            "wait": outcomes.dispatched - drawn.ready,
            "busy": outcomes.free_again - outcomes.engaged,
        }
        runs.append(pd.DataFrame(columns))
    return pd.concat(runs, ignore_index=True)

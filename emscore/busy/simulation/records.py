"""One flat record for each simulated call."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from emscore.busy.simulation.experiment import played
from emscore.busy.simulation.fleet import RESPONDS_FIRST
from emscore.busy.simulation.replay import DAY_MINUTES
from emscore.busy.simulation.simulate import SimulationRuns
from emscore.busy.simulation.state import NONE
from emscore.calls import WEEKDAYS


def call_records(trial: SimulationRuns) -> Iterator[pd.DataFrame]:
    """A table for each run, which is played again rather than kept. Warm-up calls are left out."""
    return (_records(trial, replication) for replication in range(len(trial.tallies)))


def _records(trial: SimulationRuns, replication: int) -> pd.DataFrame:
    region, experiment = trial.region, trial.experiment
    fleet, operations = experiment.fleet, experiment.stream.operations
    calls, outcomes, counts = played(experiment, replication)
    vehicle, sent = outcomes.vehicle, outcomes.vehicle != NONE
    # NONE is -1, which picks the blank at the end of each of these.
    sites = np.array([*(region.sites.ids[j] for j in fleet.sites[fleet.station]), ""])
    hospitals = np.array([*(region.hospitals.ids if region.hospitals else ()), ""])
    turnout = np.where(sent, calls.turnout, np.nan)
    on_scene = np.where(sent & (operations.service_minutes is None), calls.on_scene, np.nan)
    handover = calls.handover + np.r_[fleet.extra_handover, 0][outcomes.hospital]
    missed = np.where(outcomes.found_none, "never sent" if operations.queue else "lost", "no route")
    table = pd.DataFrame(
        {
            "run": replication + 1,
            "received_minute": calls.received,
            "weekday": np.array(WEEKDAYS)[(calls.received // DAY_MINUTES % 7).astype(int)],
            "hour": (calls.received // 60 % 24).astype(int),
            "zone": np.array(region.zones.ids)[calls.zone],
            "priority": np.array(list(operations.priorities))[calls.rank],
            "outcome": np.where(sent, "answered", missed),
            "site": sites[vehicle],
            "vehicle": pd.Series(vehicle + 1, dtype="Int64").where(sent),
            "hospital": hospitals[outcomes.hospital],
            "dispatch_minutes": calls.ready - calls.received,
            "wait_minutes": outcomes.dispatched - calls.ready,
            "turnout_minutes": turnout,
            "travel_minutes": np.maximum(outcomes.arrived - outcomes.dispatched - turnout, 0),
            "response_minutes": outcomes.first_arrived - calls.received,
            "on_scene_minutes": on_scene,
            "to_hospital_minutes": outcomes.at_hospital - outcomes.arrived - on_scene,
            "hospital_wait_minutes": outcomes.handover_began - outcomes.at_hospital,
            "handover_minutes": np.where(np.isnan(outcomes.at_hospital), np.nan, handover),
            "busy_minutes": outcomes.free_again - outcomes.engaged,
        }
    )[counts]
    if (fleet.role == RESPONDS_FIRST).any():
        first = pd.Series(outcomes.responder + 1, dtype="Int64")
        table["first_responder"] = first.where(first > 0)
        table["ambulance_minutes"] = (outcomes.arrived - calls.received)[counts]
    table.insert(1, "call", np.arange(1, len(table) + 1))
    return table

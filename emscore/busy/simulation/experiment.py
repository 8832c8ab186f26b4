"""A plan under test, and one run of it: a pure function that any process can call."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.job_times import places_for
from emscore.busy.parameters import DAYS, SEED, USUAL_DAYS, WARM_UP_DAYS
from emscore.busy.simulation.draws import COOL_DOWN_MINUTES, Calls, Stream, draw_calls
from emscore.busy.simulation.events import play
from emscore.busy.simulation.fleet import RESPONDS_FIRST, TAKES_CALL, FleetArrays, fleet_of
from emscore.busy.simulation.replay import DAY_MINUTES, Replay
from emscore.busy.simulation.state import NONE, Outcomes
from emscore.day_parts import shares_by_part
from emscore.errors import InputError
from emscore.messages import see
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.run import Run
from emscore.standards import Standard
from emscore.survival import survival_chance
from emscore.units import WEEK_HOURS

MOST_CALLS_IN_A_RUN = 2_000_000
SHIFT_HOURS = 12  # moves and driving are given for a shift of this length
_JAM_DAYS = 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Experiment:
    stream: Stream
    fleet: FleetArrays
    standard_minutes: float
    standards: tuple[tuple[Standard, Flags, int | None], ...]  # with their zones and priority

    @property
    def slack(self) -> float:
        """Minutes that are no more than the clock's own rounding."""
        return float(TOLERANCE_MINUTES + 8 * np.spacing(self.stream.end_minutes))

    @property
    def calls_in_a_run(self) -> float:
        stream = self.stream
        if stream.replay:
            return len(stream.replay.zone)
        return stream.operations.calls_per_hour * (stream.end_minutes + COOL_DOWN_MINUTES) / 60


@dataclass(frozen=True, eq=False, kw_only=True)
class Tally:
    """What one run comes to. A pair of sums, along the first axis, is the two ends of a ratio."""

    ratios: dict[str, Floats]
    response_minutes: Floats
    by_vehicle: Floats
    by_standard: list[Floats]  # each by zone
    by_priority: dict[str, Floats]
    by_hour_of_week: dict[str, Floats]
    survival_by_zone: Floats | None
    jammed: bool


def experiment_for(
    region: Region,
    plan: Plan,
    operations: Operations,
    *,
    standards: Sequence[Standard] = (),
    standard_minutes: float,
    seed: int | None = None,
    days: float | None = None,
    warm_up_days: float | None = None,
    replay: Replay | None = None,
) -> Experiment:
    first_seed, length, warm_up = (
        it.default_for(region) if value is None else it.read(value, region)
        for it, value in ((SEED, seed), (DAYS, days), (WARM_UP_DAYS, warm_up_days))
    )
    length = length or USUAL_DAYS
    start, end = warm_up * DAY_MINUTES, (warm_up + length) * DAY_MINUTES
    if replay:
        start, end = replay.span_minutes
        operations = replace(operations, priorities=replay.priorities or operations.priorities)
    experiment = Experiment(
        stream=Stream(
            operations=operations,
            zone_shares=region.zones.demand / region.zones.demand.sum(),
            shares_by_part=shares_by_part(region.zones, operations.week_pattern),
            start_minutes=start,
            end_minutes=end,
            seed=first_seed,
            replay=replay,
            places=places_for(region, operations),
        ),
        fleet=fleet_of(region, plan, operations),
        standard_minutes=standard_minutes,
        standards=tuple((it, it.zones_in(region), it.rank_in(operations)) for it in standards),
    )
    if experiment.calls_in_a_run > MOST_CALLS_IN_A_RUN:
        raise InputError(
            f"A run would have {experiment.calls_in_a_run:,.0f} calls, and {MOST_CALLS_IN_A_RUN:,} "
            f"is the most. Simulate fewer days {see('days')}, or check the calls per hour."
        )
    return experiment


def played(
    experiment: Experiment, replication: int, run: Run | None = None
) -> tuple[Calls, Outcomes, Flags]:
    """Every call of a run, what became of it, and whether it counts."""
    stream = experiment.stream
    calls = draw_calls(stream, replication)
    counts = (calls.received >= stream.start_minutes) & (calls.received < stream.end_minutes)
    return calls, play(calls, experiment.fleet, stream.operations, run), counts


def replicate(experiment: Experiment, replication: int, run: Run | None = None) -> Tally:
    stream = experiment.stream
    every_call, every_outcome, counts = played(experiment, replication, run)
    by_vehicle = _busy_and_on_duty(experiment, every_outcome)
    calls = Calls._make(values[counts] for values in every_call)
    outcomes = Outcomes._make(values[counts] for values in every_outcome)
    reached, every = outcomes.vehicle != NONE, np.ones(len(calls.zone))
    response = outcomes.first_arrived - calls.received
    is_timed = ~np.isnan(response)
    pairs = {
        "covered_share": (response <= experiment.standard_minutes + experiment.slack, every),
        "mean_minutes": (np.nan_to_num(response), is_timed),
        "wait_share": (outcomes.found_none, every),
        "mean_wait_minutes": (np.nan_to_num(outcomes.dispatched - calls.ready), reached),
    }
    busy = np.nan_to_num(outcomes.free_again - outcomes.engaged)
    ramped = outcomes.handover_began - outcomes.at_hospital
    others = {
        "mean_busy_minutes": (busy, reached),
        "unanswered_share": (~reached, every),
        "hospital_wait_minutes": (np.nan_to_num(ramped), ~np.isnan(ramped)),
    }
    survival_by_zone = None
    if curve := stream.operations.survival:
        urgent = calls.rank == 0
        others["survival"] = (survival_chance(curve, response) * urgent, urgent)
        survival_by_zone = _grouped(others["survival"], calls.zone, len(stream.zone_shares))
    if (experiment.fleet.role == RESPONDS_FIRST).any():
        others["responder_share"] = (outcomes.responder != NONE, every)
        others["ambulance_minutes"] = (np.nan_to_num(outcomes.arrived - calls.received), reached)
    ratios = {key: np.sum(pair, axis=1, dtype=float) for key, pair in (pairs | others).items()}
    ratios["mean_utilisation"] = by_vehicle.sum(axis=1)
    takers = (experiment.fleet.role == TAKES_CALL).any(axis=0)
    ratios["load"] = np.array([busy.sum(), by_vehicle[1, takers].sum()])
    shifts = by_vehicle[1].sum() / (60 * SHIFT_HOURS)
    ratios["moves_per_shift"] = np.array([outcomes.moves.sum(), shifts])
    ratios["cruised_per_shift"] = np.array([outcomes.cruised.sum(), shifts])
    by_standard = [
        _grouped(pair, calls.zone, len(stream.zone_shares))
        for pair in standard_pairs(experiment, calls, outcomes)
    ]
    hour = (calls.received // 60 % WEEK_HOURS).astype(np.int64)
    ranks = len(stream.operations.priorities)
    hourly = {key: pairs[key] for key in ("covered_share", "wait_share")}
    hourly["busy_minutes"] = (busy, reached)
    return Tally(
        ratios=ratios,
        response_minutes=response[is_timed],
        by_vehicle=by_vehicle,
        by_standard=by_standard,
        by_priority={key: _grouped(pair, calls.rank, ranks) for key, pair in pairs.items()},
        by_hour_of_week={key: _grouped(pair, hour, WEEK_HOURS) for key, pair in hourly.items()},
        survival_by_zone=survival_by_zone,
        jammed=stream.operations.queue and _jammed(stream, every_call, every_outcome),
    )


def standard_pairs(
    experiment: Experiment, calls: Calls, outcomes: Outcomes
) -> Iterator[tuple[Floats, Flags]]:
    """For each standard, by call: 1 if it is in time or else its minutes, and whether it counts."""
    for standard, zones, rank in experiment.standards:
        under = zones[calls.zone] & (rank is None or calls.rank == rank)
        arrived, sent = outcomes.arrived, outcomes.dispatched
        if standard.arrival == "first":
            arrived = outcomes.first_arrived
            sent = np.where(arrived == outcomes.responder_arrived, outcomes.responder_sent, sent)
        minutes = arrived - (calls.received if standard.clock == "call" else sent)
        if standard.clock == "travel":
            minutes -= calls.turnout
        if standard.share is None:
            yield np.nan_to_num(minutes) * under, under & ~np.isnan(minutes)
        else:
            yield np.where(minutes <= standard.minutes + experiment.slack, under, 0.0), under


def _grouped(pair: Sequence[np.ndarray], groups: np.ndarray, count: int) -> Floats:
    return np.array([np.bincount(groups, values, count) for values in pair], dtype=float)


def _busy_and_on_duty(experiment: Experiment, outcomes: Outcomes) -> Floats:
    """Minutes by vehicle, within the counted days. Overtime is in neither."""
    duty, vehicles = experiment.fleet.duty, np.arange(len(experiment.fleet.station))
    window = experiment.stream.start_minutes, experiment.stream.end_minutes
    vehicle, *spell = jobs_of(outcomes)
    began, ended = (duty.minutes_until(vehicle, np.clip(it, *window)) for it in spell)
    start, end = (duty.minutes_until(vehicles, np.full(len(vehicles), at)) for at in window)
    return np.array([np.bincount(vehicle, ended - began, len(vehicles)), end - start])


def jobs_of(outcomes: Outcomes) -> tuple[Ints, Floats, Floats]:
    """Each time that a vehicle was out: which, from when, and until when."""
    o, sent = outcomes, outcomes.vehicle != NONE
    went = ~np.isnan(o.responder_free)
    return (
        np.r_[o.vehicle[sent], o.responder[went]],
        np.r_[o.engaged[sent], o.responder_sent[went]],
        np.r_[o.free_again[sent], o.responder_free[went]],
    )


def _jammed(stream: Stream, calls: Calls, outcomes: Outcomes) -> bool:
    """Whether the run ends on a queue that has not cleared for days."""
    waited = outcomes.found_none & (calls.ready < stream.end_minutes)
    if not waited.any():
        return False
    joined = calls.ready[waited]
    left = np.maximum.accumulate(np.nan_to_num(outcomes.dispatched[waited], nan=np.inf))
    last_began = joined[np.r_[True, joined[1:] > left[:-1]]][-1]
    long_ago = stream.end_minutes - _JAM_DAYS * DAY_MINUTES
    return bool(left[-1] >= stream.end_minutes and last_began <= long_ago)

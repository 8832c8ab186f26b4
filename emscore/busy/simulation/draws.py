"""One run's calls, each with all of its random times.

Nothing here knows the plan, so two plans meet the same calls: common random numbers.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.simulation.replay import Replay
from emscore.day_parts import part_of
from emscore.fitted import SPREAD_OF, FittedTimes
from emscore.operations import Operations
from emscore.travel.call_places import CallPlaces
from emscore.units import WEEK_HOURS

# Calls keep coming after the last one that counts, since urgent ones may still overtake it.
COOL_DOWN_MINUTES = 720


@dataclass(frozen=True, eq=False, kw_only=True)
class Stream:
    """Where the calls come from. Those received between `start` and `end` are counted."""

    operations: Operations
    zone_shares: Floats
    start_minutes: float
    end_minutes: float
    seed: int
    replay: Replay | None = None
    places: CallPlaces | None = None  # None where a zone is one place
    shares_by_part: Floats | None = None  # of the day, where the calls move between the zones


class Calls(NamedTuple):
    """In order of `ready`, which is when the control room can send a vehicle. All in minutes."""

    received: Floats
    ready: Floats
    zone: Ints
    place: Ints
    rank: Ints
    turnout: Floats
    pace_out: Floats  # each drive as a multiple of its usual time
    pace_to_hospital: Floats
    pace_back: Floats
    on_scene: Floats
    length: Floats  # of a busy time that is given whole, as a multiple of its mean
    transported: Flags
    handover: Floats


def draw_calls(stream: Stream, replication: int) -> Calls:
    operations = stream.operations
    rng = np.random.default_rng([stream.seed, replication])
    received, zone, rank = _arrivals(stream, rng)
    count = len(received)

    fitted = operations.fitted_times or FittedTimes()

    def varied(mean: float, stage: str) -> Floats:
        """Drawn even with no spread, so that a change of one setting leaves the other draws."""
        normal = rng.standard_normal(count)
        if by_priority := fitted.multiples.get(stage):
            own = [by_priority.get(name, by_priority[""]) for name in operations.priorities]
            sizes = np.array([len(it) for it in own])
            picks = np.minimum(ndtr(normal) * sizes[rank], sizes[rank] - 1).astype(np.int64)
            return np.asarray(mean * np.concatenate(own)[(sizes.cumsum() - sizes)[rank] + picks])
        sigma = math.sqrt(math.log1p(getattr(operations, SPREAD_OF[stage]) ** 2))
        return mean * np.exp(sigma * (normal - sigma / 2))

    def pace() -> Floats:
        if not fitted.travel_by_hour:
            return varied(1, "travel")
        hour = (received // 60 % 24).astype(np.int64)
        return np.asarray(varied(1, "travel") * np.array(fitted.travel_by_hour)[hour])

    on_scene = varied(operations.on_scene_minutes, "on_scene")
    length = rng.standard_exponential(count)
    calls = Calls(
        received=received,
        ready=received + varied(operations.dispatch_minutes, "dispatch"),
        zone=zone,
        place=zone,
        rank=rank,
        turnout=varied(operations.turnout_minutes, "turnout"),
        pace_out=pace(),
        pace_to_hospital=pace(),
        pace_back=pace(),
        on_scene=on_scene,
        length=length,
        transported=rng.random(count) < operations.transport_share,
        handover=varied(operations.handover_minutes, "handover"),
    )
    if (places := stream.places) and stream.replay:
        calls = calls._replace(place=places.nearest(zone, stream.replay.xy_km))
    elif places:
        calls = calls._replace(place=places.drawn(zone, rng.random(count)))
    order = np.argsort(calls.ready, kind="stable")
    return Calls._make(values[order] for values in calls)


def _zones(stream: Stream, received: Floats, rng: np.random.Generator) -> Ints:
    """Either way takes one random number a call, so the later draws are the same."""
    if stream.shares_by_part is None:
        return rng.choice(len(stream.zone_shares), len(received), p=stream.zone_shares)
    part, chance = part_of((received // 60).astype(np.int64)), rng.random(len(received))
    zone = np.empty(len(received), dtype=np.int64)
    for k, running in enumerate(stream.shares_by_part.cumsum(axis=1)):
        zone[part == k] = (running / running[-1]).searchsorted(chance[part == k], "right")
    return zone


def _arrivals(stream: Stream, rng: np.random.Generator) -> tuple[Floats, Ints, Ints]:
    operations, replay = stream.operations, stream.replay
    pattern = np.array(operations.week_pattern or np.ones(WEEK_HOURS))
    if replay is None:
        hours = math.ceil((stream.end_minutes + COOL_DOWN_MINUTES) / 60)
        counts = rng.poisson(operations.calls_per_hour * np.resize(pattern, hours))
        received = 60 * np.sort(np.repeat(np.arange(hours), counts) + rng.random(counts.sum()))
        zone = _zones(stream, received, rng)
    else:
        received, zone = replay.received, replay.zone
        if step := replay.vague_minutes:
            received = (received // step + rng.random(len(received))) * step
        if replay.rank is not None:
            return received, zone, replay.rank
    shares = np.array(list(operations.priorities.values()))
    return received, zone, rng.choice(len(shares), len(received), p=shares / shares.sum())

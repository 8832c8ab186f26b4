"""A made-up ambulance service that writes a dispatch log. It shares no code with emscore.

It makes the example's log, and is what a fitted baseline is held against in tests and benchmarks.
"""

import heapq
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import pandas as pd

MONDAY = pd.Timestamp("2025-01-06")
STAMPS = (
    "Received",
    "Dispatched",
    "En route",
    "On scene",
    "Left scene",
    "At hospital",
    "Available",
)
# By priority, the most urgent first. Times are typical minutes.
PRIORITIES = pd.DataFrame(
    {
        "share": [0.3, 0.45, 0.25],
        "handling": [0.8, 1.1, 1.8],
        "turnout": [0.6, 0.8, 1.1],
        "pace": [0.72, 0.8, 1.0],  # as a multiple of the time in ordinary traffic
        "on_scene": [19.0, 16.0, 14.0],
        "transported": [0.8, 0.7, 0.5],
        "backed_up": [0.08, 0.0, 0.0],  # by a second vehicle, if one is free
    }
)
START_UP_MINUTES = 0.7
RUSH_HOURS, RUSH_PACE = (7, 8, 17, 18), 1.12


class Town(Protocol):
    """A place is whatever the town takes it to be."""

    hospitals: Mapping[str, Any]

    def addresses(self, count: int, rng: np.random.Generator) -> list[Any]: ...

    def minutes(self, start: Any, end: Any) -> float: ...

    def partway(self, start: Any, end: Any, share: float) -> Any: ...

    def lon_lat(self, place: Any) -> tuple[float, float]: ...


class BlockTown:
    """14 km square and nowhere real, with streets that run north and east. Places are in km."""

    KMH, WIDTH_KM = 42, 14

    def __init__(self, seed: int) -> None:
        rng = np.random.default_rng(seed)
        self.centres, self.sizes = rng.uniform(2.5, 11.5, (5, 2)), rng.dirichlet([4] * 5)
        self.hospitals = {f"Made-up hospital {k + 1}": tuple(self.centres[k]) for k in range(2)}
        # The first five stand by the centres.
        sites = np.vstack([self.centres + rng.normal(0, 0.5, (5, 2)), rng.uniform(2, 12, (7, 2))])
        self.sites = {f"S{k + 1}": tuple(place) for k, place in enumerate(sites.tolist())}

    def addresses(self, count: int, rng: np.random.Generator) -> list[Any]:
        near = self.centres[rng.choice(5, count, p=self.sizes)] + rng.normal(0, 1.2, (count, 2))
        anywhere = rng.uniform(0, self.WIDTH_KM, (count, 2))
        return np.where(rng.random((count, 1)) < 0.85, near, anywhere).tolist()

    def minutes(self, start: Any, end: Any) -> float:
        return (abs(start[0] - end[0]) + abs(start[1] - end[1])) * 60 / self.KMH

    def partway(self, start: Any, end: Any, share: float) -> Any:
        return tuple(a + share * (b - a) for a, b in zip(start, end, strict=True))

    def lon_lat(self, place: Any) -> tuple[float, float]:
        return -25 + place[0] / 111.3, 1 + place[1] / 110.6  # in the open Atlantic


@dataclass
class _Vehicle:
    name: str
    home: Any
    cleared_at: Any
    free_since: float = -math.inf
    back_by: float = -math.inf
    is_busy: bool = False


def dispatch_log(
    town: Town, plan: Mapping[str, Any], *, calls_per_hour: float, weeks: int, seed: int
) -> pd.DataFrame:
    """A row for each unit sent. `plan` has each unit's home. The calls follow the seed alone.

    The nearest free vehicle goes, also from its way home. If none is free, calls wait by priority.
    """
    calls = list(_calls(town, calls_per_hour, weeks, np.random.default_rng(seed)).itertuples())
    fleet = [_Vehicle(name, home, home) for name, home in plan.items()]
    events = [(call.received + call.handling, True, call.Index) for call in calls]
    heapq.heapify(events)
    waiting, rows = [], []

    def place(vehicle: _Vehicle, now: float) -> Any:
        if now >= vehicle.back_by:
            return vehicle.home
        share = (now - vehicle.free_since) / (vehicle.back_by - vehicle.free_since)
        return town.partway(vehicle.cleared_at, vehicle.home, share)

    def send(call: Any, now: float, *, is_backup: bool = False) -> bool:
        free = [k for k, it in enumerate(fleet) if not it.is_busy]
        if not free:
            return False
        drive, _, k = min(
            (town.minutes(place(fleet[k], now), call.place), fleet[k].free_since, k) for k in free
        )
        vehicle, hospital = fleet[k], ""
        pace = call.pace * (RUSH_PACE if now // 60 % 24 in RUSH_HOURS else 1)
        left = now + call.turnout * (1 if now >= vehicle.back_by else 0.5)  # the crew is aboard
        arrived = left + (START_UP_MINUTES + pace * drive) * call.luck
        clear = arrived + call.on_scene * (0.5 if is_backup else 1)
        vehicle.cleared_at, carrying = call.place, (math.nan, math.nan)
        if call.transported and not is_backup:
            hospital = min(
                town.hospitals, key=lambda it: town.minutes(call.place, town.hospitals[it])
            )
            vehicle.cleared_at = town.hospitals[hospital]
            there = clear + START_UP_MINUTES + town.minutes(call.place, vehicle.cleared_at)
            is_slow = hospital == next(iter(town.hospitals))
            carrying, clear = (clear, there), there + call.handover * (1.3 if is_slow else 1)
        vehicle.is_busy, vehicle.free_since = True, clear
        vehicle.back_by = clear + town.minutes(vehicle.cleared_at, vehicle.home)
        heapq.heappush(events, (clear, False, k))
        stamps = (call.received, now, left, arrived, *carrying, clear)
        who = (f"MADE-UP-{call.Index + 1:05}", call.priority, vehicle.name)
        rows.append((*who, *stamps, hospital, *town.lon_lat(call.place)))
        return True

    while events:
        now, is_call, k = heapq.heappop(events)
        if not is_call:
            fleet[k].is_busy = False
            if waiting:
                send(calls[heapq.heappop(waiting)[1]], now)
        elif not send(calls[k], now):
            heapq.heappush(waiting, (calls[k].priority, k))
        elif calls[k].backed_up:
            send(calls[k], now, is_backup=True)

    columns = ["Call id", "Priority", "Unit", *STAMPS, "Hospital", "Longitude", "Latitude"]
    log = pd.DataFrame(rows, columns=columns).sort_values(["Received", "Dispatched"], kind="stable")
    for stamp in STAMPS:
        log[stamp] = MONDAY + pd.to_timedelta((log[stamp] * 60).round(), unit="s")
    return log.round({"Longitude": 5, "Latitude": 5}).reset_index(drop=True)


def with_flaws(log: pd.DataFrame, seed: int) -> pd.DataFrame:
    """As in real logs: a button not pressed, or pressed hours late, and a clock that is out."""
    rng, log = np.random.default_rng(seed), log.copy()
    for stamp, share in {"En route": 0.01, "On scene": 0.015, "Available": 0.005}.items():
        log.loc[rng.random(len(log)) < share, stamp] = pd.NaT
    for stamp, hours in (("Available", 9), ("On scene", 12), ("On scene", -1)):
        log.loc[rng.random(len(log)) < 0.002, stamp] += pd.Timedelta(hours=hours)
    return log


def share_in_time(log: pd.DataFrame, minutes: float) -> float:
    """From the call to the first arrival, in a log without flaws."""
    taken = (log["On scene"] - log["Received"]).groupby(log["Call id"]).min()
    return float((taken <= pd.Timedelta(minutes=minutes)).mean())


def _calls(town: Town, per_hour: float, weeks: int, rng: np.random.Generator) -> pd.DataFrame:
    hour = np.arange(168 * weeks)
    rate = 1 + 0.45 * np.cos((hour - 15) * math.tau / 24)
    rate += 0.4 * np.isin((hour - 22) % 168, [day * 24 + k for day in (4, 5) for k in range(5)])
    hours = np.repeat(hour, rng.poisson(per_hour * rate / rate.mean()))
    count = len(hours)
    rank = rng.choice(len(PRIORITIES), count, p=PRIORITIES["share"])
    calls = PRIORITIES.iloc[rank].reset_index(drop=True)

    def tail(share: float, size: float) -> np.ndarray:
        return (rng.random(count) < share) * size * rng.pareto(3, count)

    calls["priority"] = rank + 1
    calls["received"] = np.sort(60 * (hours + rng.random(count)))
    calls["place"] = town.addresses(count, rng)
    calls["handling"] *= 0.2 + rng.gamma(3, 0.23, count) + tail(0.08, 4)
    calls["turnout"] *= 0.1 + rng.weibull(1.8, count)
    calls["luck"] = rng.lognormal(0, 0.18, count) + tail(0.04, 1.5)
    calls["on_scene"] *= rng.gamma(4, 0.25, count) + tail(0.05, 2)
    calls["handover"] = 6 + rng.lognormal(2.3, 0.55, count) + tail(0.1, 40)
    for chance in ("transported", "backed_up"):
        calls[chance] = rng.random(count) < calls[chance]
    return calls

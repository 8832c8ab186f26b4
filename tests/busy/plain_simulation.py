"""A second simulation of vehicles that are sent from the road, which shares no code with the first.

It is given the same calls. `drive(a, b)` is in minutes, and `partway(a, b, share)` a place.
"""

import heapq
import math
from dataclasses import dataclass


@dataclass
class Vehicle:
    home: tuple
    origin: tuple
    goal: tuple
    left: float = 0.0
    due: float = 0.0
    call: int | None = None
    clear_since: float = 0.0


def play(calls, homes, hospitals, drive, partway, *, cruising=0.7, divert=False):
    """Each call is a dict of ready, at, rank, turnout, on_scene, transported and handover."""
    fleet = [Vehicle(home, home, home) for home in homes]
    arrived, waiting, busy = [math.nan] * len(calls), [], 0.0
    events = [(call["ready"], 1, k, None) for k, call in enumerate(calls)]
    heapq.heapify(events)

    def place(vehicle, now):
        if now >= vehicle.due:
            return vehicle.goal
        share = max(now - vehicle.left, 0) / (vehicle.due - vehicle.left or 1)
        return partway(vehicle.origin, vehicle.goal, share)

    def send(number, k, now):
        vehicle, call = fleet[number], calls[k]
        here = place(vehicle, now)
        vehicle.origin, vehicle.goal, vehicle.call = here, call["at"], k
        vehicle.left = now + call["turnout"]
        vehicle.due = arrived[k] = vehicle.left + drive(here, call["at"])
        clear = arrived[k] + call["on_scene"]
        if call["transported"]:
            clear += min(drive(call["at"], it) for it in hospitals) + call["handover"]
        heapq.heappush(events, (clear, 0, number, (k, arrived[k])))

    def answer(k, now):
        def may_go(it):
            is_on_its_way = it.call is not None and now < arrived[it.call]
            return it.call is None or (
                divert and is_on_its_way and calls[it.call]["rank"] > calls[k]["rank"]
            )

        offers = [
            (
                round(drive(place(it, now), calls[k]["at"]), 9),
                it.call is not None,
                it.clear_since,
                n,
            )
            for n, it in enumerate(fleet)
            if may_go(it)
        ]
        if not offers:
            return waiting.append(k)
        number = min(offers)[-1]
        dropped = fleet[number].call
        send(number, k, now)
        return None if dropped is None else answer(dropped, now)

    last = 0.0
    while events:
        now, is_call, number, job = heapq.heappop(events)
        busy, last = busy + (now - last) * sum(it.call is not None for it in fleet), now
        if is_call:
            answer(number, now)
            continue
        vehicle, (k, arrival) = fleet[number], job
        if vehicle.call != k or arrived[k] != arrival:  # it was diverted
            continue
        here = calls[k]["at"]
        if calls[k]["transported"]:
            here = min(hospitals, key=lambda it: drive(calls[k]["at"], it))
        vehicle.origin, vehicle.goal, vehicle.call = here, vehicle.home, None
        vehicle.left = vehicle.clear_since = now
        vehicle.due = now + drive(here, vehicle.home) / cruising
        if waiting:
            waiting.remove(first := min(waiting, key=lambda it: (calls[it]["rank"], it)))
            send(number, first, now)
    return arrived, busy

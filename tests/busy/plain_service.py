"""A second simulation of shifts, first responders and move-up, sharing no code with the first.

It is given the same calls. Places are on a plane, and a kilometre takes a minute.
"""

import math
from collections import Counter
from dataclasses import dataclass

WEEK = 7 * 24 * 60
CRUISING = 0.7


@dataclass(eq=False)
class Crew:
    home: tuple
    hours: tuple = ((0, 168),)
    speed: float = 1.0
    carries: bool = True
    ranks: tuple = (0, 1, 2)
    job: int | None = None
    clear_at: float = math.inf

    def __post_init__(self):
        self.origin = self.goal = self.home
        self.left = self.due = 0.0

    def is_on(self, now):
        return any(60 * start <= now % WEEK < 60 * end for start, end in self.hours)

    def place(self, now):
        done = 1 if now >= self.due else (now - self.left) / (self.due - self.left)
        return tuple(a + done * (b - a) for a, b in zip(self.origin, self.goal, strict=True))

    def head_for(self, goal, now, origin):
        self.origin, self.goal, self.left = origin, goal, now
        self.due = now + math.dist(origin, goal) / self.speed / CRUISING


class Service:
    """`table[n]` lists where n free ambulances wait. No patient is taken to hospital."""

    def __init__(self, calls, crews, table=None, longest_move=math.inf):
        self.calls, self.crews, self.table, self.longest = calls, crews, table, longest_move
        self.ambulance, self.car = ([math.inf] * len(calls) for _ in range(2))
        self.waiting, self.moves, self.now = [], 0, 0.0

    def run(self):
        edges = {60 * hour for it in self.crews for span in it.hours for hour in span}
        weeks = range(int(self.calls[-1]["ready"] // WEEK) + 2)
        changes = {(WEEK * week + it, -1) for week in weeks for it in edges} - {(0, -1)}
        for at, k in sorted([*changes, *((it["ready"], k) for k, it in enumerate(self.calls))]):
            while (crew := min(self.crews, key=lambda it: it.clear_at)).clear_at < at:
                self.clear(crew)
            self.now = at
            if k < 0:
                self.serve_waiting()
            else:
                self.take(k)
        return self

    def free(self, carries):
        on_duty = (it for it in self.crews if it.job is None and it.is_on(self.now))
        return [it for it in on_duty if it.carries == carries]

    def nearest(self, k, carries):
        call = self.calls[k]
        offers = [
            (math.dist(it.place(self.now), call["at"]) / it.speed, it)
            for it in self.free(carries)
            if call["rank"] in it.ranks
        ]
        return min(offers, key=lambda it: it[0], default=(math.inf, None))

    def send(self, k, minutes, crew):
        call, crew.job = self.calls[k], k
        arrival = self.now + call["turnout"] + minutes
        if not crew.carries:
            self.car[k] = arrival
            return
        self.ambulance[k], crew.clear_at = arrival, arrival + call["on_scene"]
        for car in (it for it in self.crews if it.job == k and not it.carries):
            car.clear_at = max(self.car[k] + call["on_scene"], arrival)

    def take(self, k):
        ambulance, car = self.nearest(k, True), self.nearest(k, False)
        if car[0] < ambulance[0] - 1e-9:
            self.send(k, *car)
        if ambulance[1] is None:
            self.waiting.append(k)
        else:
            self.send(k, *ambulance)
            self.move_up()

    def clear(self, crew):
        self.now, here = crew.clear_at, self.calls[crew.job]["at"]
        post = self.choose_post(crew)
        if self.table:
            empty = self.lacking(len(self.free(True)) + 1)
            post = min(empty, key=lambda it: math.dist(here, it))
        crew.job, crew.clear_at = None, math.inf
        crew.head_for(post, self.now, here)
        if not self.serve_waiting():
            self.move_up()

    def choose_post(self, crew):
        return crew.home

    def serve_waiting(self):
        waited = len(self.waiting)
        for k in sorted(self.waiting, key=lambda it: (self.calls[it]["rank"], it)):
            ambulance, car = self.nearest(k, True), self.nearest(k, False)
            if ambulance[1]:
                self.waiting.remove(k)
                self.send(k, *ambulance)
            elif car[1] and self.car[k] == math.inf:
                self.send(k, *car)
        return len(self.waiting) < waited

    def lacking(self, free):
        return Counter(self.table[free]) - Counter(it.goal for it in self.free(True))

    def move_up(self):
        if not (self.table and (free := self.free(True))):
            return
        spare = Counter(it.goal for it in free) - Counter(self.table[len(free)])
        options = [
            (math.dist(it.place(self.now), post) / it.speed / CRUISING, n, post)
            for n, it in enumerate(free)
            if spare[it.goal]
            for post in self.lacking(len(free))
        ]
        if options and min(options)[0] <= self.longest:
            _, n, post = min(options)
            free[n].head_for(post, self.now, free[n].place(self.now))
            self.moves += 1

"""Time Edmonton's matrix with made-up turn restrictions. The target is twice the plain time."""

import time
from dataclasses import replace

import numpy as np

from benchmarks.reference import edmonton
from emscore.region import Region, Roads
from emscore.travel.times import with_travel
from emscore.travel.turns import turn_graph


def restricted(roads: Roads, count: int) -> Roads:
    """With banned turns at random forks. A fifth of them run through a third link."""
    graph, rng = turn_graph(roads), np.random.default_rng(0)

    def onward(drive: int) -> np.ndarray:
        return graph.drive[(graph.tail == graph.after[drive]) & (graph.drive != drive ^ 1)]

    turns = []
    for drive in rng.permutation(graph.drive).tolist():
        turn = [drive]
        if rng.random() < 0.2 and len(onward(drive)):
            turn.append(int(rng.choice(onward(drive))))
        if len(turns) < count and len(exits := onward(turn[-1])) > 1:
            turns.append((*turn, int(rng.choice(exits))))
    return replace(roads, banned_turns=tuple(turns))


def cpu_seconds(region: Region, roads: Roads) -> float:
    """The median of 9, each on a copy of the roads for which nothing has been worked out yet."""
    seconds = []
    for _ in range(9):
        started = time.process_time()
        with_travel(replace(region, roads=replace(roads)), region.travel)
        seconds.append(time.process_time() - started)
    return float(np.median(seconds))


if __name__ == "__main__":
    city, _ = edmonton(zones_as_sites=True)
    print(f"{len(city.sites)} sites, {len(city.zones)} zones, {len(city.roads.start):,} links")
    for wanted in (0, 1000, 3000):
        streets = restricted(city.roads, wanted)
        print(f"{streets.restriction_count:,} restrictions: {cpu_seconds(city, streets):.2f} s")

"""What every move would gain, if each vehicle near a place were out for the same share of time."""

import numpy as np
from numpy.typing import NDArray

from emscore.arrays import Floats, Ints
from emscore.solvers.compiled import inner, kernel

DEPTH = 4  # of a place's best vehicles


@kernel
def price_moves(
    worth: NDArray[np.float32], busy: Floats, sites: Ints, counts: Ints
) -> tuple[Floats, Floats, Floats]:
    """The gain of one more at each site, the loss of one fewer at each of `sites`, and by both
    what the newcomer gains on top once the other has left."""
    places, width = worth.shape
    added, lost, relief = np.zeros(width), np.zeros(len(sites)), np.zeros((len(sites), width))
    best, homes = np.zeros(DEPTH + 1), np.zeros(DEPTH + 1, dtype=np.int64)
    weights, without, losses = np.zeros(DEPTH), np.zeros((DEPTH + 1, DEPTH)), np.zeros(DEPTH)
    for i in range(places):
        best[:], homes[:] = 0.0, -1
        for k in range(len(sites)):
            for _ in range(min(counts[k], DEPTH + 1)):
                _rank(best, homes, worth[i, sites[k]], k)
        for rank in range(DEPTH):
            weights[rank] = (1 - busy[i]) * busy[i] ** rank
        for gone in range(DEPTH + 1):  # the last row is with none gone
            for rank in range(DEPTH):
                without[gone, rank] = best[rank + (rank >= gone)]
        for gone in range(DEPTH):
            losses[gone] = 0.0
            if homes[gone] >= 0 and (gone == 0 or homes[gone - 1] != homes[gone]):
                for rank in range(gone, DEPTH):
                    losses[gone] += weights[rank] * (best[rank] - best[rank + 1])
                lost[homes[gone]] += losses[gone]
        for j in range(width):
            if worth[i, j] > best[DEPTH]:
                gain = _gain(worth[i, j], without, DEPTH, weights)
                added[j] += gain
                for gone in range(DEPTH):
                    if losses[gone] > 0:
                        relief[homes[gone], j] += _gain(worth[i, j], without, gone, weights) - gain
    return added, lost, relief


@inner
def _rank(best: Floats, homes: Ints, worth: float, home: int) -> None:
    at = DEPTH + 1
    while at and worth > best[at - 1]:
        at -= 1
    if at <= DEPTH:
        for rank in range(DEPTH, at, -1):
            best[rank], homes[rank] = best[rank - 1], homes[rank - 1]
        best[at], homes[at] = worth, home


@inner
def _gain(worth: float, ranked: Floats, row: int, weights: Floats) -> float:
    """A newcomer takes a rank, and pushes the others down."""
    gain, above = 0.0, worth
    for rank in range(DEPTH):
        gain += weights[rank] * max(min(worth, above) - ranked[row, rank], 0.0)
        above = ranked[row, rank]
    return gain

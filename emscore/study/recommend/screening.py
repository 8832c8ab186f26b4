"""A quick guess at which moves pay, so that the queueing model is solved for the likely ones."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.queueing.region_model import QueueModel
from emscore.standards import Standard

_DEPTH = 4  # of a zone's nearest vehicles


class Screen:
    """Expected cover, as if the vehicles were all as busy, and independent of each other."""

    def __init__(self, model: QueueModel, standards: Sequence[Standard]) -> None:
        drive, called = model.drive, model.weights > 0
        routed = np.isfinite(drive)
        saved = np.where(routed, 1 + drive.max(where=routed, initial=0) - drive, 0)
        worth = 1e-4 * saved + 10 * routed
        for standard in standards:
            inside = standard.zones_in(model.region)
            if weight := model.weights[inside].sum():
                chance = model.in_time(standard.clock, standard.minutes)
                own = saved / standard.minutes if standard.share is None else chance.at_once(drive)
                worth += own * (inside / weight)[:, None]
        self.worth = (worth * model.weights[:, None])[called]
        least = model.busy_minutes.min(axis=1)
        reached = np.isfinite(least)
        self.least_load = float(  # vehicles kept busy, if each call had its handiest site
            model.operations.calls_per_hour / 60 * model.weights[reached] @ least[reached]
        )

    def move_gains(self, counts: Ints) -> Floats:
        """For a vehicle from each staffed site (rows) to each site."""
        weights, (best, homes) = self._weights(counts.sum()), self._nearest(counts)
        gains = _gains(self.worth, best, weights)
        rows = []
        for site in np.flatnonzero(counts).tolist():
            zones, without = _without(best, homes, site)
            change = _gains(self.worth[zones], without, weights) - gains[zones]
            rows.append(change.sum(axis=0) - _loss(best[zones], without, weights))
        return np.asarray(np.array(rows) + gains.sum(axis=0))

    def grown(self, counts: Ints, fleet: int, upper: Ints, most_stations: int) -> Ints:
        """With vehicles added one by one where they gain most, as far as there is room."""
        counts, weights = counts.copy(), self._weights(fleet)
        best = self._nearest(counts)[0]
        gains = _gains(self.worth, best, weights).sum(axis=0)
        while counts.sum() < fleet:
            room = (counts < upper) & ((counts > 0) | (np.count_nonzero(counts) < most_stations))
            if not room.any():
                break
            site = np.where(room, gains - 1e-12 * counts, -np.inf).argmax()
            counts[site] += 1
            zones = np.flatnonzero(self.worth[:, site] > best[:, -1])
            worth = self.worth[zones]
            gains -= _gains(worth, best[zones], weights).sum(axis=0)
            best[zones] = -np.sort(-np.c_[best[zones], worth[:, site]], axis=1)[:, :-1]
            gains += _gains(worth, best[zones], weights).sum(axis=0)
        return counts

    def least_missed(self, counts: Ints, among: Flags) -> int:
        weights, (best, homes) = self._weights(counts.sum()), self._nearest(counts)

        def loss(site: int) -> float:
            zones, without = _without(best, homes, site)
            return _loss(best[zones], without, weights)

        return int(min(np.flatnonzero(among).tolist(), key=loss))

    def _weights(self, fleet: int) -> Floats:
        busy = min(1.1 * self.least_load / max(fleet, 1), 0.8)
        return np.asarray((1 - busy) * busy ** np.arange(_DEPTH))

    def _nearest(self, counts: Ints) -> tuple[Floats, Ints]:
        """The worth and the site of each zone's best vehicles, with one in reserve."""
        homes = np.repeat(np.arange(len(counts)), np.minimum(counts, _DEPTH + 1))
        worth = np.pad(self.worth[:, homes], ((0, 0), (0, _DEPTH + 1)))
        order = np.argsort(-worth, axis=1, kind="stable")[:, : _DEPTH + 1]
        return np.take_along_axis(worth, order, axis=1), np.r_[homes, [-1] * (_DEPTH + 1)][order]


def _gains(worth: Floats, best: Floats, weights: Floats) -> Floats:
    """By zone and site, of one more vehicle: it takes a rank and pushes the others down."""
    gains, above = np.zeros(worth.shape), np.full((len(best), 1), np.inf)
    for rank, weight in enumerate(weights):
        now = best[:, rank, None]
        gains += weight * (np.clip(worth, now, above) - now)
        above = now
    return gains


def _without(best: Floats, homes: Ints, site: int) -> tuple[Ints, Floats]:
    """The zones that count on the site, and their best vehicles once it has one fewer."""
    zones = np.flatnonzero((homes[:, :_DEPTH] == site).any(axis=1))
    gone = np.cumsum(homes[zones, :_DEPTH] == site, axis=1) > 0
    return zones, np.where(gone, best[zones, 1:], best[zones, :_DEPTH])


def _loss(best: Floats, without: Floats, weights: Floats) -> float:
    return float((best[:, :_DEPTH] - without).sum(axis=0) @ weights)

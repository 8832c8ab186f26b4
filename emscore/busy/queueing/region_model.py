"""A region's calls under the hypercube model, ready to try one plan after another."""

from dataclasses import dataclass
from functools import cache, partial

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.busy.job_times import driving_minutes, mean_busy_minutes
from emscore.busy.queueing.exact import fits_exact
from emscore.busy.queueing.in_time import InTime
from emscore.busy.queueing.steady import Steady, steady_state
from emscore.errors import InputError
from emscore.messages import see
from emscore.operations import Operations
from emscore.region import Region
from emscore.standards import Standard, Verdict

_MANY_STATIONS = 40


class PatchyRoutesError(InputError):
    """Stations that share some zones but not others, which the model cannot describe."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Part:
    """Stations and the zones that they serve: the whole region, unless it has islands."""

    zones: Ints
    sites: Ints
    vehicles: Ints
    drive: Floats
    steady: Steady
    exact: bool
    mean_waits: Floats  # minutes, of the calls that do wait, by priority


class QueueModel:
    def __init__(self, region: Region, operations: Operations) -> None:
        self.region, self.operations = region, operations
        self.weights = region.zones.demand / region.zones.demand.sum()
        self.drive = driving_minutes(region)
        self.busy_minutes = np.maximum(mean_busy_minutes(region, operations), 1e-6)
        self.priority_shares = np.array(list(operations.priorities.values()))
        self.in_time = cache(partial(InTime, operations))
        self._zones_in = cache(lambda standard: standard.zones_in(region))

    def solve(self, counts: Ints, *, exact: bool | None = None) -> list[Part]:
        """Exactly where that is possible, unless `exact` says otherwise."""
        sites = np.flatnonzero(counts)
        routed = np.isfinite(self.drive[:, sites])
        if routed.all():
            return [self._part(np.arange(len(routed)), sites, counts, exact)]
        groups = np.unique(routed[self.weights > 0], axis=0)
        if (groups.sum(axis=0) > 1).any():
            label = self.region.sites.labels[sites[groups.sum(axis=0).argmax()]]
            raise PatchyRoutesError(
                f"The queueing model needs stations that share any zone to have routes to all the "
                f"same zones, and {label} shares only some of its zones with another. Fill in the "
                f"missing travel times, or use the simulation {see('method=simulation')}."
            )
        return [
            self._part(np.flatnonzero((routed == it).all(axis=1)), sites[it], counts, exact)
            for it in groups
            if it.any()
        ]

    def _part(self, zones: Ints, sites: Ints, counts: Ints, exact: bool | None) -> Part:
        vehicles, cells = counts[sites], np.ix_(zones, sites)
        exact = fits_exact(vehicles) if exact is None else exact
        rates, drive = self.weights[zones] * self.operations.calls_per_hour / 60, self.drive[cells]
        steady = steady_state(
            rates,
            np.argsort(drive, axis=1, kind="stable"),
            vehicles,
            self.busy_minutes[cells],
            queue=self.operations.queue,
            exact=exact,
            tolerance=1e-7 if exact else 1e-5 if len(sites) <= _MANY_STATIONS else 2e-4,
        )
        # Cobham's formula: a call waits for those that are more urgent, or as urgent and older.
        ahead = np.r_[0, np.cumsum(self.priority_shares)] * rates.sum() / steady.clearing_rate
        spare = np.maximum(1 - ahead, 1e-12)
        return Part(
            zones=zones,
            sites=sites,
            vehicles=vehicles,
            drive=drive,
            steady=steady,
            exact=exact,
            mean_waits=1 / (steady.clearing_rate * spare[:-1] * spare[1:]),
        )

    def verdict(self, parts: list[Part], standard: Standard) -> Verdict:
        """Calls that are lost or out of reach are late, but have no part in a mean."""
        inside, rank = self._zones_in(standard), standard.rank_in(self.operations)
        if any(it.steady.overloaded and inside[it.zones].any() for it in parts):
            return Verdict(standard=standard, value=None, overloaded=True)
        mix = self.priority_shares if rank is None else np.eye(len(self.priority_shares))[rank]
        is_mean = standard.share is None
        by_zone = np.full(len(inside), np.nan if is_mean else 0.0)
        weights = self.weights * inside
        for part in parts:
            if part.steady.overloaded:
                continue
            if is_mean:
                by_zone[part.zones], reached = self._mean_minutes(part, standard, mix)
                weights[part.zones] *= reached
            else:
                by_zone[part.zones] = self._share_in_time(part, standard, mix)
        by_zone[~inside] = np.nan
        known = ~np.isnan(by_zone)
        total = weights[known].sum()
        value = float(weights[known] @ by_zone[known] / total) if total else None
        return Verdict(standard=standard, value=value, by_zone=by_zone)

    def _share_in_time(self, part: Part, standard: Standard, mix: Floats) -> Floats:
        chance, steady = self.in_time(standard.clock, standard.minutes), part.steady
        share = np.einsum("ij,ij->i", steady.at_once, chance.at_once(part.drive))
        if steady.after_waiting.sum() > 1e-9:
            for weight, wait in zip(mix[mix > 0], part.mean_waits[mix > 0], strict=True):
                share += weight * (chance.after_waiting(part.drive, wait) @ steady.after_waiting)
        return np.asarray(np.minimum(share, 1))

    def _mean_minutes(self, part: Part, standard: Standard, mix: Floats) -> tuple[Floats, float]:
        steady = part.steady
        reached = 1.0 if self.operations.queue else 1 - steady.all_busy
        drive = np.einsum("ij,ij->i", steady.at_once, part.drive)
        minutes = (drive + part.drive @ steady.after_waiting) / reached
        if standard.clock == "call":
            minutes += steady.after_waiting.sum() * (mix @ part.mean_waits)
        return minutes + self.operations.delay_minutes(standard.clock), reached

    def percentile(self, parts: list[Part], share: float) -> float:
        """Of the minutes from call to arrival, over the calls that are reached."""
        at_once, waiting = [], []
        for part in parts:
            calls = self.weights[part.zones, None] * part.steady.at_once
            at_once.append((part.drive[calls > 1e-10], calls[calls > 1e-10]))
            if part.steady.after_waiting.sum() > 1e-9:
                calls = np.outer(self.weights[part.zones], part.steady.after_waiting).ravel()
                cells = np.round(np.minimum(part.drive.ravel(), 1e4) * 100).astype(np.int64)
                calls = np.bincount(cells, calls)
                drive, calls = np.flatnonzero(calls) / 100, calls[calls > 0]
                for weight, wait in zip(self.priority_shares, part.mean_waits, strict=True):
                    waiting.append((drive, weight * calls, wait))
        wanted = share * sum(it[1].sum() for it in (*at_once, *waiting))

        def is_enough(minutes: float) -> bool:
            chance = InTime(self.operations, "call", minutes)
            reached = sum(calls @ chance.at_once(drive) for drive, calls in at_once)
            reached += sum(calls @ chance.after_waiting(it, wait) for it, calls, wait in waiting)
            return bool(reached >= wanted * (1 - 1e-12))

        low, high = 0.0, 16.0
        while not is_enough(high):
            low, high = high, 2 * high
        for _ in range(20):
            middle = (low + high) / 2
            low, high = (low, middle) if is_enough(middle) else (middle, high)
        return round(high, 4)

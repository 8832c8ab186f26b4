"""Small changes to a roster's sites and starts. The screen proposes and the simulation decides."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from emscore.busy.search.sample import BLOCKS
from emscore.run import Run
from emscore.study.roster.drafts import Drafter
from emscore.study.roster.shifts import CrewedVehicle, on_duty_in, overlap
from emscore.study.roster.trials import Trials
from emscore.units import WEEK_HOURS

Change: TypeAlias = Mapping[int, CrewedVehicle]  # by position in the roster

_ROUNDS, _PATIENCE = 10, 3
_MOVES, _STARTS = 14, 10  # that race each other in a round
_HEATS = ((1, 8), (3, 4))  # blocks of calls, and the changes that go on after them
_HOURS_SCREENED = 10


def polished(
    vehicles: list[CrewedVehicle], drafter: Drafter, trials: Trials, run: Run
) -> list[CrewedVehicle]:
    """With the same hours, and no worse on the search's calls."""
    brief, idle = drafter.placer.brief, 0
    rng = np.random.default_rng(brief.seed)
    hours = sum(shift.weekly_hours for it in vehicles for shift in it.shifts)
    tried: list[Change] = []

    def changed(change: Change) -> list[CrewedVehicle]:
        return [change.get(k, it) for k, it in enumerate(vehicles)]

    for _ in range(_ROUNDS):
        if run.over or idle == _PATIENCE:
            break
        run.progress(f"Trying other sites and starts: {len(tried)} so far")
        changes: list[Change] = []
        for source, most in ((_moves, _MOVES), (_starts, _STARTS)):
            most += len(changes)
            for change in source(vehicles, drafter, rng):
                if len(changes) == most:
                    break
                if change not in tried and drafter.is_sound(changed(change), hours):
                    changes.append(change)
                    tried.append(change)
        for blocks, places in _HEATS:
            if changes and not run.over:
                ranking = trials.ranking([brief.plan_of(changed(it)) for it in changes], blocks)
                changes = [changes[k] for k in ranking[:places]]
        taken: set[int] = set()
        for change in changes:
            after = changed(change)
            is_open = not (run.over or taken & set(change)) and drafter.is_sound(after, hours)
            if is_open and trials.ranking([*map(brief.plan_of, (vehicles, after))], BLOCKS)[0]:
                vehicles, taken = after, taken | set(change)
        idle = 0 if taken else idle + 1
    return vehicles


def _moves(
    vehicles: list[CrewedVehicle], drafter: Drafter, rng: np.random.Generator
) -> Iterator[Change]:
    """The likeliest first, by the screen's gains in some hours drawn as the calls fall."""
    placer, sites = drafter.placer, drafter.placer.brief.region.sites
    screen, duty = placer.search.screen, np.array([on_duty_in(it.shifts) > 0.5 for it in vehicles])
    homes, gains = (
        sites.positions(it.site for it in vehicles),
        np.zeros((len(duty), len(screen.sites))),
    )
    points = (np.arange(_HOURS_SCREENED) + rng.random()) / _HOURS_SCREENED
    order = np.argsort(duty.sum(axis=0) + rng.random(WEEK_HOURS))
    for hour in order[(drafter.calls[order].cumsum() / drafter.calls.sum()).searchsorted(points)]:
        on = duty[:, hour]
        busy = screen.even_busy(round(duty.sum() / WEEK_HOURS)) * rng.uniform(0.6, 1.2)
        sources, gain = screen.moves(np.bincount(homes[on], minlength=len(sites)), busy, [])
        gains[on] += gain[sources.searchsorted(homes[on])]
    allowed = placer.rules.allows_moves(placer.counts_of(vehicles), homes[:, None], screen.sites)
    gains = np.where(allowed & gains.any(axis=1, keepdims=True), gains, -np.inf)
    targets = np.argsort(-gains, axis=1, kind="stable")[:, :3]
    best = np.take_along_axis(gains, targets, axis=1)
    for k, rank in zip(*np.unravel_index(np.argsort(-best, axis=None), best.shape), strict=True):
        if best[k, rank] > -np.inf:
            yield {int(k): replace(vehicles[k], site=sites.ids[screen.sites[targets[k, rank]]])}


def _starts(
    vehicles: list[CrewedVehicle], drafter: Drafter, rng: np.random.Generator
) -> Iterator[Change]:
    """A shift an hour earlier or later, the longest weeks first, give or take."""
    shifts = [
        (k, shift, step)
        for k, it in enumerate(vehicles)
        for shift in it.shifts * (it.shifts != drafter.all_day)
        for step in (-1, 1)
    ]
    for k, shift, step in sorted(shifts, key=lambda it: -it[1].weekly_hours * rng.random()):
        later, start = divmod(shift.start + step, 24)
        days = tuple(sorted((it + int(later)) % 7 for it in shift.days))
        moved = replace(shift, start=start, days=days)
        own = tuple(moved if it == shift else it for it in vehicles[k].shifts)
        if not overlap(own):
            yield {k: replace(vehicles[k], shifts=own)}

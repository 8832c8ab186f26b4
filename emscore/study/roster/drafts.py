"""From a round-the-clock plan to a roster for any number of hours."""

import math
from collections import Counter
from dataclasses import replace
from itertools import chain
from typing import TypeAlias

import numpy as np

from emscore.arrays import Ints
from emscore.plan import Plan
from emscore.run import Run
from emscore.study.roster.need import busy_by_hour, calls_by_hour
from emscore.study.roster.placing import Placer
from emscore.study.roster.programs import (
    ALL_WEEK_SHIFT,
    FUSS_HOURS,
    VEHICLE_HOURS,
    best_shifts,
    on_vehicles,
    shifts_to_choose,
)
from emscore.study.roster.shifts import (
    CrewedVehicle,
    WeeklyShift,
    all_day,
    cover_of,
    gathered,
    on_duty_in,
)
from emscore.study.roster.worth import gains_by_hour
from emscore.units import WEEK_HOURS

Crews: TypeAlias = list[list[WeeklyShift]]  # by vehicle

_PROGRAM_SECONDS = 120.0  # each; the limit on nodes usually ends it within a few
_PEAKS = (1.4, 4.0)  # the most on duty, over their mean number, lies within these


class Drafter:
    """Its work is needed for any roster at all, so only the stop switch ends it."""

    def __init__(self, placer: Placer, counts: Ints, run: Run) -> None:
        brief, self.placer = placer.brief, placer
        self.run = Run(seed=brief.seed, stop=run.stop, progress=run.progress)
        self.calls, lengths = calls_by_hour(brief.operations), brief.values["shift_hours"]
        busy = busy_by_hour(self.calls, 60 * placer.load / brief.operations.calls_per_hour)
        most = math.ceil((counts.sum() + 1) * np.clip(busy.max() / busy.mean(), *_PEAKS)) + 1
        if placer.rules.max_moves is not None:
            most = max(most, int(placer.rules.today.sum()) + 1)
        self.run.step("Ranking the sites")
        self.ladder = placer.ladder(counts, min(most, placer.most))
        sizes = range(1, len(self.ladder) + 1)
        self.fewest = next((n for n in sizes if placer.rules.allows(self._counts(n))), 1)
        self.all_day = all_day(lengths)
        self.choices = shifts_to_choose(lengths) + [ALL_WEEK_SHIFT] * bool(self.all_day)
        self.run.step("Simulating what each ambulance is worth at each hour")
        self.gains = gains_by_hour(
            placer.search.sample,
            placer.load,
            self._plan,
            len(self.ladder),
            seed=brief.seed,
            workers=brief.workers,
            run=self.run,
        )

    def draft(self, hours: float) -> list[CrewedVehicle] | None:
        """None if no shifts were found that keep the rules and always leave a vehicle on duty."""
        self.run.step(f"Choosing shifts for {hours:,.0f} hours")
        crewed, left_out = self._crewed(hours, 0)
        if left_out and self.all_day:
            # Shifts that overlap all round the clock may need more vehicles than are ever on duty.
            always = int(on_duty_in([*left_out, *chain(*crewed)]).min())
            crewed = max(crewed, self._crewed(hours, always)[0], key=self._worth)
        if not crewed:
            return None
        ids = self.placer.brief.region.sites.ids
        filled = zip(self.ladder, self._filled_up(crewed, hours), strict=False)
        vehicles = [
            CrewedVehicle(ids[site], self.all_day if ALL_WEEK_SHIFT in own else gathered(own))
            for site, own in filled
            if own
        ]
        return vehicles if self.is_sound(vehicles, hours) else None

    def _crewed(self, hours: float, all_week: int) -> tuple[Crews, list[WeeklyShift]]:
        """Each vehicle's shifts, and those for which no vehicle was free."""
        run = self.run.within(_PROGRAM_SECONDS)
        shifts = (
            best_shifts(self.choices, self.gains, hours, run, fewest=self.fewest, all_week=all_week)
            or []
        )
        whole = shifts.count(ALL_WEEK_SHIFT)
        crewed = [[ALL_WEEK_SHIFT] for _ in range(whole)] + on_vehicles(
            [it for it in shifts if it != ALL_WEEK_SHIFT],
            self.calls,
            len(self.ladder) - whole,
            self.run.within(_PROGRAM_SECONDS),
            fewest=max(self.fewest - whole, 0),
        )
        return crewed, list((Counter(shifts) - Counter(chain(*crewed))).elements())

    def _worth(self, crewed: Crews) -> float:
        on_duty = on_duty_in(chain(*crewed))
        return float(
            (self.gains * (on_duty[:, None] - np.arange(len(self.ladder))).clip(0, 1)).sum()
        )

    def _filled_up(self, crewed: Crews, hours: float) -> Crews:
        """Spare hours go to the best shifts that fit, on a further vehicle if it pays."""
        covers = np.array([cover_of(it) for it in self.choices])
        lengths, gains = covers.sum(axis=1), np.c_[self.gains, np.zeros(WEEK_HOURS)]
        while True:
            if all(crewed) and len(crewed) < len(self.ladder):
                crewed.append([])
            duty = np.array([on_duty_in(it) for it in crewed])
            left = hours - duty.sum()
            is_ready = duty.any(axis=1) | (left > VEHICLE_HOURS + FUSS_HOURS)
            fits = (covers @ duty.T == 0) & is_ready & (lengths <= left)[:, None]
            if not fits.any():
                return crewed
            worth = covers @ gains[np.arange(WEEK_HOURS), duty.sum(axis=0).astype(int)]
            best = int(np.where(fits.any(axis=1), worth / (lengths + 4 * FUSS_HOURS), -1).argmax())
            crewed[int(fits[best].argmax())].append(self.choices[best])

    def less_one_shift(self, vehicles: list[CrewedVehicle]) -> list[CrewedVehicle]:
        """Without the one that is worth least for its hours. Empty if none can be spared."""
        every = [(k, shift) for k, it in enumerate(vehicles) for shift in it.shifts]
        on_duty = on_duty_in(shift for _, shift in every)
        last = self.gains[np.arange(WEEK_HOURS), np.ceil(on_duty).astype(int) - 1]
        for k, shift in sorted(every, key=lambda it: cover_of(it[1]) @ last / it[1].weekly_hours):
            own = replace(vehicles[k], shifts=tuple(it for it in vehicles[k].shifts if it != shift))
            fewer = [*vehicles[:k], *[own] * bool(own.shifts), *vehicles[k + 1 :]]
            if fewer and self.is_sound(fewer, math.inf):
                return fewer
        return []

    def is_sound(self, vehicles: list[CrewedVehicle], hours: float) -> bool:
        on_duty = on_duty_in(shift for it in vehicles for shift in it.shifts)
        return bool(
            on_duty.min() >= 1 - 1e-9
            and on_duty.sum() <= hours + 1e-9
            and self.placer.rules.allows(self.placer.counts_of(vehicles))
        )

    def _counts(self, fleet: int) -> Ints:
        return np.bincount(self.ladder[:fleet], minlength=len(self.placer.rules.upper))

    def _plan(self, fleet: int) -> Plan:
        return self.placer.plan(self._counts(fleet))

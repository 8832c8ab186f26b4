"""One fixed sample of calls, on which every plan that a search tries is simulated."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.busy.search.screen import MEAN_WEIGHT
from emscore.busy.simulation.draws import Calls, draw_calls
from emscore.busy.simulation.estimates import divided
from emscore.busy.simulation.events import play
from emscore.busy.simulation.experiment import experiment_for, jobs_of, standard_pairs
from emscore.busy.simulation.fleet import fleet_of
from emscore.busy.simulation.state import NONE
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.standards import Standard
from emscore.units import WEEK_HOURS, Unit

BLOCKS = 8
_CALLS_IN_A_BLOCK = 16_000
_OWN_SEED = 7_654_321  # so that the calls that confirm a plan are never among these


@dataclass(eq=False)
class Candidate:
    """A plan, and what has come of it on the first blocks of the sample."""

    counts: Ints
    plan: Plan | None = None  # where the counts do not say it all
    sums: list[Floats] = field(default_factory=list)  # by block: each figure's two ends of a ratio
    busy_minutes: list[Floats] = field(default_factory=list)  # by block and vehicle


def margin(standard: Standard, value: float) -> float:
    """By how much it is met, as a share of the calls or of the mean allowed."""
    return 1 - value / standard.minutes if standard.share is None else value - standard.share


class Sample:
    def __init__(self, region: Region, operations: Operations, seed: int, some_plan: Plan) -> None:
        self.region, self.operations = region, operations
        weeks = math.ceil(_CALLS_IN_A_BLOCK / (operations.calls_per_hour * WEEK_HOURS))
        self._experiment = experiment_for(
            region,
            some_plan,
            operations,
            standards=operations.standards,
            standard_minutes=1,
            seed=(seed + _OWN_SEED) % 2**32,
            days=7 * min(weeks, 1_000),
            warm_up_days=0,
        )
        self.blocks = [draw_calls(self._experiment.stream, k) for k in range(BLOCKS)]

    def play_one_call(self) -> None:
        first = Calls._make(it[:1] for it in self.blocks[0])
        play(first, self._experiment.fleet, self.operations)

    def extend(self, candidate: Candidate, blocks: int) -> Candidate:
        """Play it on the blocks that it has yet to meet, up to so many."""
        if len(candidate.sums) >= blocks:
            return candidate
        fleet = fleet_of(self.region, self._plan_of(candidate), self.operations)
        for calls in self.blocks[len(candidate.sums) : blocks]:
            outcomes = play(calls, fleet, self.operations)
            reached = outcomes.vehicle != NONE
            response = (outcomes.first_arrived - calls.received)[reached].sum(), reached.sum()
            pairs = standard_pairs(self._experiment, calls, outcomes)
            sums = [(above.sum(), below.sum()) for above, below in pairs]
            candidate.sums.append(np.array([*sums, response, (reached.sum(), len(reached))], float))
            vehicle, began, ended = jobs_of(outcomes)
            away = np.bincount(vehicle, ended - began, len(fleet.station))
            candidate.busy_minutes.append(away.astype(float))
        return candidate

    def margins(self, sums: Sequence[Floats]) -> list[float]:
        """Of the standards under which any call came."""
        values = divided(np.sum(sums, axis=0).T)
        pairs = zip(self.operations.standards, values.tolist(), strict=False)
        return [margin(standard, value) for standard, value in pairs if not math.isnan(value)]

    def merit(self, sums: Sequence[Floats]) -> float:
        """A shortfall weighs ten times as much as room to spare, and the mean time settles ties."""
        mean_minutes, reached = np.nan_to_num(divided(np.sum(sums, axis=0)[-2:].T))
        met = sum(min(it, it / 10) for it in self.margins(sums))
        # Or a plan could shorten its mean by leaving calls without any vehicle.
        return float(met - MEAN_WEIGHT * mean_minutes + reached)

    def busy_by_unit(self, candidate: Candidate) -> Floats:
        """Each one's share of its hours on duty, roughly."""
        on_duty = np.array([it.weekly_hours for it in self._plan_of(candidate).units]) / WEEK_HOURS
        minutes = self._experiment.stream.end_minutes * on_duty
        return np.asarray(np.mean(candidate.busy_minutes, axis=0) / minutes)

    def utilisation(self, candidate: Candidate, group: Unit | None = None) -> Floats:
        """By site: of all the units there, or of one group's."""
        units = self._plan_of(candidate).units
        counted = np.array([group is None or it.group == group for it in units])
        sites, width = self.region.sites.positions(it.site for it in units), len(self.region.sites)
        busy = np.bincount(sites, self.busy_by_unit(candidate) * counted, width)
        return np.asarray(busy / np.maximum(np.bincount(sites, counted, width), 1))

    def _plan_of(self, candidate: Candidate) -> Plan:
        return candidate.plan or Plan.from_counts(self.region.sites, candidate.counts)

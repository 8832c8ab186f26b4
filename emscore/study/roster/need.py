"""The ambulances on duty in each hour of the week, against those that the calls need."""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.busy.job_times import least_load
from emscore.busy.queueing.erlang import erlang_b
from emscore.findings import Chart, Series
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Region
from emscore.travel.call_places import seen_from
from emscore.travel.new_sites import with_new_sites
from emscore.units import WEEK_HOURS, kinds_of

MOST_WAITING = 0.05  # of the calls, where there are enough ambulances


@dataclass(frozen=True, eq=False)
class Need:
    """Ambulances in each of the 168 hours from Monday 00:00. First responders are left out."""

    on_duty: Floats
    busy: Floats  # on average, if there were always enough
    needed: Ints
    job_minutes: float

    @property
    def short_hours(self) -> int:
        """The hours of the week with fewer on duty than are needed."""
        return int((self.on_duty < self.needed - 1e-9).sum())

    @property
    def chart(self) -> Chart:
        hours = list(range(WEEK_HOURS + 1))
        lines = {"On duty": self.on_duty, "Needed": self.needed, "Out on calls": self.busy}
        return Chart(
            key="duty_by_week_hour",
            title="Ambulances on duty against need",
            x_label="Hour of the week",
            y_label="Ambulances",
            series=tuple(
                Series(label, hours, np.r_[it, it[-1]].round(2).tolist(), "steps")
                for label, it in lines.items()
            ),
            caption=(
                f"Needed is the fewest with which {1 - MOST_WAITING:.0%} of calls find one free "
                f"somewhere, by Erlang's formula with jobs of {self.job_minutes:.0f} min. To have "
                f"one free nearby takes more. The plan has fewer in {self.short_hours} of the "
                f"week's {WEEK_HOURS} hours."
            ),
        )


def need_of(region: Region, plan: Plan, operations: Operations) -> Need:
    """A job is timed from the plan's handiest station. `.chart` draws the result."""
    region = with_new_sites(region, plan.new_sites)
    seen = seen_from(region, region.sites.positions(plan.stations), None)
    usual = 60 * least_load(seen, operations) / operations.calls_per_hour
    units = list(zip(plan.units, kinds_of(plan.units, operations.kinds), strict=True))
    units = [(unit, kind) for unit, kind in units if kind.transports] or units
    lengths = [kind.service_minutes or usual for _, kind in units]
    job = float(np.average(lengths, weights=[unit.weekly_hours for unit, _ in units]))
    on_duty = np.sum([unit.duty_by_hour for unit, _ in units], axis=0)
    if not plan.has_hours:
        on_duty = np.maximum(on_duty - np.resize(operations.off_duty, WEEK_HOURS), 0)
    busy = busy_by_hour(calls_by_hour(operations), job)
    return Need(on_duty, busy, fewest_for(busy, queue=operations.queue), job)


def calls_by_hour(operations: Operations) -> Floats:
    pattern: Floats = np.array(operations.week_pattern or (1.0,) * WEEK_HOURS)
    return operations.calls_per_hour * pattern


def busy_by_hour(calls: Floats, job_minutes: float) -> Floats:
    """The mean number of jobs under way, which lags behind the calls. Lengths are exponential."""
    job = max(job_minutes, 1e-6) / 60
    left, steady = np.exp(-1 / job), calls * job
    ago = np.arange(WEEK_HOURS)
    carried = left**ago / (left**ago).sum()  # the week repeats
    at_start = steady[(ago[:, None] - 1 - ago) % WEEK_HOURS] @ carried
    return np.asarray(steady + (at_start - steady) * job * (1 - left))


def none_free(vehicles: Ints, busy: Floats, *, queue: bool) -> Floats:
    """The share of calls that find none free: Erlang C where they wait, B where they are lost."""
    lost = erlang_b(vehicles, busy)
    if not queue:
        return lost
    return np.where(
        busy < vehicles, vehicles * lost / np.maximum(vehicles - busy * (1 - lost), 1e-12), 1
    )


def fewest_for(busy: Floats, *, queue: bool) -> Ints:
    vehicles = np.floor(busy * (1 - MOST_WAITING)).astype(np.int64) + 1
    while (short := none_free(vehicles, busy, queue=queue) > MOST_WAITING).any():
        vehicles += short
    return vehicles

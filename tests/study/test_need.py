from math import factorial

import numpy as np
import pytest

from emscore import Operations, Plan, Unit, VehicleKind
from emscore.study.roster.need import busy_by_hour, fewest_for, need_of
from tests.support import matrix_region


def erlang(vehicles, load, queue):
    terms = [load**k / factorial(k) for k in range(vehicles + 1)]
    if queue:
        if load >= vehicles:
            return 1
        terms[-1] *= vehicles / (vehicles - load)
    return terms[-1] / sum(terms)


@pytest.mark.parametrize("queue", [True, False])
def test_need_is_the_fewest_that_erlang_allows(queue):
    loads = np.array([0.01, 0.4, 1, 2.5, 7, 18, 60])
    expected = [next(n for n in range(1, 99) if erlang(n, it, queue) <= 0.05) for it in loads]
    assert fewest_for(loads, queue=queue).tolist() == expected


def test_jobs_under_way_follow_the_calls_as_small_steps_in_time_do():
    calls, jobs, seen = np.random.default_rng(0).uniform(0, 9, 168), 0.0, []
    for rate in np.repeat(np.tile(calls, 2), 600):
        jobs += (rate - jobs / 1.5) / 600
        seen.append(jobs)
    by_hour = np.reshape(seen, (2, 168, 600))[1].mean(axis=1)
    assert busy_by_hour(calls, 90) == pytest.approx(by_hour, rel=0.005)


def test_the_chart_counts_the_ambulances_on_duty():
    region = matrix_region([[1, 2]])
    a, b = region.sites.ids
    kinds = (VehicleKind(), VehicleKind("car", transports=False))
    operations = Operations(calls_per_hour=2, service_minutes=30, kinds=kinds)
    plan = Plan(units=[Unit(a), Unit(b, "car"), Unit(b, hours=((166, 1.5),))])
    need = need_of(region, plan, operations)
    on_duty, needed, busy = (it.y for it in need.chart.series)
    assert [on_duty[it] for it in (0, 1, 2, 165, 166)] == [2, 1.5, 1, 1, 2]
    assert (set(needed), set(busy), need.short_hours) == ({4}, {1}, 168)

import math
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

import emscore
from emscore.busy.assumptions import operations_for
from emscore.busy.job_times import mean_busy_minutes
from emscore.busy.simulation import events
from emscore.busy.simulation.records import call_records
from emscore.busy.simulation.simulate import run_trial
from emscore.calls import CallLog
from emscore.errors import InputError, StoppedError
from emscore.plan import Plan
from emscore.region import Hospitals
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.standards import Standard
from emscore.travel.times import with_travel
from tests.support import matrix_region, plane_region

ONE_PLACE = matrix_region([[0.0]])
LINE = plane_region(
    [[0, 0], [4, 0], [9, 0], [15, 0]],
    [4, 3, 2, 1.5],
    hospitals=Hospitals(ids=("near", "far"), xy_km=np.array([[4.0, 0], [15, 0]])),
)
LINE = with_travel(LINE, replace(LINE.travel, delay_minutes=2))
SPREAD_OUT = Plan({"z0": 2, "z2": 2})


def simulate(*arguments, **options):
    return run_trial(*arguments, **options).score


def erlang_b(servers, load):
    terms = [load**k / math.factorial(k) for k in range(servers + 1)]
    return terms[-1] / sum(terms)


def records(region, plan, options=None, **settings):
    options = {"replications": 2, **(options or {})}
    trial = run_trial(region, plan, operations_for(region, **settings), **options)
    return pd.concat(call_records(trial), ignore_index=True), trial.score


@pytest.mark.parametrize(("servers", "load"), [(1, 0.5), (3, 2), (10, 8)])
def test_erlang_c(servers, load):
    blocked = erlang_b(servers, load)
    waiting = blocked / (1 - load / servers * (1 - blocked))
    operations = operations_for(ONE_PLACE, calls_per_hour=load, service_minutes=60)
    score = simulate(ONE_PLACE, Plan({"s0": servers}), operations, days=1400 / load**0.7)
    assert score.wait_share == pytest.approx(waiting, abs=0.006)
    assert score.mean_utilisation == pytest.approx(load / servers, abs=0.004)
    assert score.mean_minutes == pytest.approx(60 * waiting / (servers - load), rel=0.04)
    assert score.p90_minutes == pytest.approx(60 * np.log(10 * waiting) / (servers - load), 0.04)
    assert score.utilisation["s0"] == pytest.approx([load / servers] * servers, abs=0.01)


@pytest.mark.parametrize("busy", [{"service_minutes": 60}, {"on_scene_minutes": 60}])
@pytest.mark.parametrize(("servers", "load"), [(3, 2), (4, 6)])
def test_erlang_b_whatever_the_distribution(servers, load, busy):
    settings = {"calls_per_hour": load, "when_busy": "lost", "transport_share": 0, **busy}
    score = simulate(
        ONE_PLACE, Plan({"s0": servers}), operations_for(ONE_PLACE, **settings), days=200
    )
    blocked = erlang_b(servers, load)
    assert score.wait_share == pytest.approx(blocked, abs=0.005)
    assert score.covered_share == pytest.approx(1 - score.wait_share)
    assert score.mean_utilisation == pytest.approx(load * (1 - blocked) / servers, abs=0.005)


def test_the_intervals_hold_the_truth_about_19_times_in_20():
    operations = operations_for(ONE_PLACE, calls_per_hour=2, service_minutes=60)
    scores = [
        simulate(ONE_PLACE, Plan({"s0": 3}), operations, seed=seed, replications=3)
        for seed in range(100)
    ]
    for key, truth in {"wait_share": 4 / 9, "mean_utilisation": 2 / 3}.items():
        held = [it.intervals[key][0] <= truth <= it.intervals[key][1] for it in scores]
        assert 0.89 <= np.mean(held) < 1


def test_light_traffic_gives_the_static_scorecard():
    static = emscore.evaluate(LINE, SPREAD_OUT, standard=6)
    busy = emscore.evaluate(
        LINE, SPREAD_OUT, method="simulation", standard=6, calls_per_hour=1, service_minutes=1e-6,
        days=300,
    )  # fmt: skip
    assert busy.wait_share == 0
    assert busy.covered_share == pytest.approx(static.covered_share, abs=0.004)
    assert busy.mean_minutes == pytest.approx(static.mean_minutes, rel=0.005)
    assert (busy.p90_minutes, busy.max_minutes) == pytest.approx(
        (static.p90_minutes, static.max_minutes)
    )


def test_littles_law_for_the_vehicles_and_for_the_queue():
    settings = {"calls_per_hour": 2, "travel_spread": 0.3, "delay_spread": 0.3}
    table, score = records(LINE, Plan({"z0": 3}), {"days": 700}, **settings)
    busy = mean_busy_minutes(LINE, operations_for(LINE, **settings))[:, 0]
    at_work = 2 / 60 * np.average(busy, weights=LINE.zones.demand)
    assert 3 * score.mean_utilisation == pytest.approx(at_work, rel=0.015)
    run = table[table.run == 1]
    joined = run.received_minute + run.dispatch_minutes
    moments = np.linspace(joined.min(), joined.max(), 200_000)
    came, went = (
        np.searchsorted(np.sort(it), moments) for it in (joined, joined + run.wait_minutes)
    )
    assert (came - went).mean() == pytest.approx(2 / 60 * run.wait_minutes.mean(), rel=0.02)


def test_ciw_gives_every_call_of_a_priority_queue_the_same_wait():
    import ciw

    settings = {"calls_per_hour": 2.5, "service_minutes": 60, "priority_shares": (2, 3, 5)}
    table, _ = records(ONE_PLACE, Plan({"s0": 3}), {"warm_up_days": 0, "days": 60}, **settings)
    classes = dict(iter(table[table.run == 1].groupby("priority")))
    network = ciw.create_network(
        arrival_distributions={
            name: [ciw.dists.Sequential([*np.diff(it.received_minute, prepend=0).tolist(), 1e9])]
            for name, it in classes.items()
        },
        service_distributions={
            name: [ciw.dists.Sequential(it.busy_minutes.tolist())] for name, it in classes.items()
        },
        priority_classes={name: int(name) - 1 for name in classes},
        number_of_servers=[3],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_time(60 * 1440)
    theirs = sorted(simulation.get_all_records(), key=lambda it: it.arrival_date)
    for name, ours in classes.items():
        waits = [it.waiting_time for it in theirs if it.customer_class == name][:-20]
        assert len(waits) > 500
        assert ours.wait_minutes[: len(waits)].tolist() == pytest.approx(waits, abs=1e-6)
    assert classes["3"].wait_minutes.mean() > 3 * classes["1"].wait_minutes.mean() > 0


def test_the_nearest_free_vehicle_goes_and_the_stages_add_up():
    table, _ = records(LINE, SPREAD_OUT, {"warm_up_days": 0, "days": 7}, calls_per_hour=2.5)
    km = {"z0": 0, "z1": 4, "z2": 9, "z3": 15, "near": 4, "far": 15}
    stands, free_at = {1: 0, 2: 0, 3: 9, 4: 9}, dict.fromkeys(range(1, 5), 0)
    for call in table[table.run == 1].itertuples():
        sent = call.received_minute + 1 + call.wait_minutes
        assert sent == pytest.approx(max(call.received_minute + 1, min(free_at.values())))
        drives = [abs(km[call.zone] - stands[v]) for v, at in free_at.items() if at <= sent + 1e-6]
        assert call.travel_minutes == pytest.approx(min(drives), abs=1e-6)
        assert call.response_minutes == pytest.approx(call.wait_minutes + 2 + min(drives))
        after = min(drives)
        if call.hospital:
            assert call.hospital == ("far" if call.zone == "z3" else "near")
            after = abs(km[call.hospital] - km[call.zone]) + call.handover_minutes
            after += abs(km[call.hospital] - stands[call.vehicle])
        assert call.busy_minutes == pytest.approx(1 + min(drives) + call.on_scene_minutes + after)
        free_at[call.vehicle] = sent + call.busy_minutes


def test_a_hospital_never_has_more_handovers_than_room():
    table, _ = records(LINE, Plan({"z0": 8}), calls_per_hour=3, hospital_room=1)
    taken = table[(table.run == 1) & (table.hospital != "")]
    stages = ["response", "on_scene", "to_hospital", "hospital_wait"]
    began = taken.received_minute + taken[[f"{it}_minutes" for it in stages]].sum(axis=1)
    for _, at_one in taken.assign(began=began).sort_values("began").groupby("hospital"):
        assert (np.diff(at_one.began) >= at_one.handover_minutes[:-1] - 1e-6).all()
    assert set(taken.hospital[taken.zone == "z0"]) == {"near", "far"}
    assert taken.hospital_wait_minutes.max() > 0


def test_shifts_stand_down_the_vehicle_that_is_missed_least():
    plan = Plan({"z0": 1, "z2": 2})
    table, _ = records(LINE, plan, calls_per_hour=1, off_duty="22,6,1")
    hour = (table.received_minute + 1 + table.wait_minutes + 1e-6) // 60 % 24
    night = (hour >= 22) | (hour < 6)
    assert (set(table.vehicle[night]), set(table.vehicle[~night])) == ({1, 2}, {1, 2, 3})


def test_calls_wait_for_the_morning_shift():
    settings = {"calls_per_hour": 1, "service_minutes": 1e-6, "off_duty": "0,6,1"}
    table, score = records(ONE_PLACE, Plan({"s0": 1}), **settings)
    until_six = np.maximum(360 - table.received_minute % 1440, 0)
    assert table.wait_minutes.tolist() == pytest.approx(until_six.tolist(), abs=1e-3)
    assert not score.overloaded


def test_calls_follow_the_hours_the_weekdays_and_the_priorities():
    patterns = {"hourly_pattern": "1,3", "weekday_pattern": "1,1,1,1,1,0,5"}
    table, _ = records(LINE, Plan({"z0": 90}), calls_per_hour=20, priority_shares="1,4", **patterns)
    assert len(table) == pytest.approx(2 * 28 * 24 * 20, rel=0.02)
    shares = [(table.hour >= 12), table.weekday == "Sunday", table.priority == "1"]
    assert [it.mean() for it in shares] == pytest.approx([0.75, 0.5, 0.2], abs=0.01)
    assert "Saturday" not in set(table.weekday)


def test_two_plans_meet_the_same_calls_which_narrows_their_difference():
    settings, other = (
        {"calls_per_hour": 2.5, "travel_spread": 0.3},
        Plan({"z0": 1, "z1": 1, "z2": 2}),
    )
    own = ["received_minute", "zone", "priority", "on_scene_minutes", "handover_minutes"]
    pd.testing.assert_frame_equal(
        *(records(LINE, it, **settings)[0][own] for it in (SPREAD_OUT, other))
    )
    found = emscore.stress_test(
        Scenario.of(LINE, SPREAD_OUT), against=Scenario.of(LINE, other), **settings
    )
    change = found.changes["mean_minutes"]
    assert change.value == pytest.approx(found.score.mean_minutes - found.other.score.mean_minutes)
    assert change.high - change.low < np.ptp(found.score.intervals["mean_minutes"]) / 3


def test_processes_and_short_kernel_calls_change_nothing(monkeypatch):
    operations = operations_for(LINE, calls_per_hour=2.5, priority_shares="1,1", off_duty="1,5,1")

    def figures(**options):
        return simulate(LINE, SPREAD_OUT, operations, replications=3, **options).intervals

    here = figures()
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        assert figures(map=pool.map) == here
    monkeypatch.setattr(events, "_STEPS", 500)
    assert figures() == here != figures(seed=1)


def test_stop():
    run = Run(progress=lambda text: run.stop.set())
    with pytest.raises(StoppedError):
        simulate(LINE, SPREAD_OUT, operations_for(LINE, calls_per_hour=1), run=run)


@pytest.mark.parametrize(
    ("region", "plan", "settings"),
    [
        (ONE_PLACE, {"s0": 2}, {"calls_per_hour": 2, "service_minutes": 60}),
        (
            ONE_PLACE,
            {"s0": 3},
            {"calls_per_hour": 2.5, "service_minutes": 60, "off_duty": "0,12,2"},
        ),
        (LINE, {"z0": 2}, {"calls_per_hour": 3}),
        # The fleet as a whole has time to spare, but not the island's one vehicle.
        (
            matrix_region([[1, np.inf], [np.inf, 1]]),
            {"s0": 1, "s1": 9},
            {"calls_per_hour": 3, "service_minutes": 60},
        ),
    ],
)
def test_an_overloaded_fleet_has_no_times(region, plan, settings):
    standards = [Standard(name="Any", minutes=1e6)]
    score = simulate(region, Plan(plan), operations_for(region, **settings), standards=standards)
    assert (score.overloaded, score.verdicts[0].outcome) == (True, "fail")
    assert (score.mean_minutes, score.p90_minutes, score.covered_share) == (None, None, None)
    assert "overloaded" in score.notes[0].text


def test_calls_with_no_route_count_as_late():
    region = matrix_region([[1], [np.inf]], [3, 1])
    table, score = records(region, Plan({"s0": 9}), calls_per_hour=2, service_minutes=10)
    assert set(table.outcome[table.zone == "z1"]) == {"no route"}
    assert score.covered_share == pytest.approx((table.zone == "z0").mean())
    assert (score.mean_minutes, score.wait_share) == pytest.approx((1, 0))


def test_a_replayed_log_serves_the_urgent_call_first():
    times = ["2024-01-03T10:00", "2024-01-03T10:05", "2024-01-03T10:10", "2024-01-03T11:00"]
    log = CallLog(
        name="log.csv",
        lon_lat=np.array([[0.1, 0], [4, 0], [0, 0], [90, 0]]),
        units=np.ones(4, dtype=int),
        received=np.array(times, dtype="datetime64[s]"),
        has_hours=True,
        priorities=np.array(["P10", "P10", "P2", "P2"], dtype=object),
    )
    settings = {"on_scene_minutes": 20, "stage_spread": 0, "transport_share": 0}
    table, score = records(LINE, Plan({"z0": 1}), {"replay": log}, calls_per_hour=1, **settings)
    assert table.wait_minutes[:3].tolist() == pytest.approx([0, 37, 11])
    assert (table.weekday[0], table.hour[0], table.zone[1]) == ("Wednesday", 10, "z1")
    assert "left out 1 call outside the zones" in score.notes[0].text


def test_calls_logged_by_the_hour_are_spread_over_it():
    log = CallLog(
        name="log.csv",
        lon_lat=np.zeros((12, 2)),
        units=np.ones(12, dtype=int),
        received=np.full(12, "2024-01-03T10:00", dtype="datetime64[s]"),
        has_hours=True,
    )
    settings = {"on_scene_minutes": 0.1, "stage_spread": 0, "transport_share": 0}
    table, score = records(LINE, Plan({"z0": 1}), {"replay": log}, calls_per_hour=1, **settings)
    assert set(table.hour) == {10}
    assert (table.wait_minutes > 0).mean() < 0.5  # all at once, 11 of the 12 would wait
    assert "at random minutes" in score.notes[0].text


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"calls_per_hour": None}, "how many calls"),
        ({"calls_per_hour": 1e-12}, "No call came in"),
        ({"calls_per_hour": 1e9}, "fewer days"),
        ({"off_duty": "22,6"}, "in threes"),
        ({"off_duty": "22,6,5"}, "stand down 5 vehicles at 00:00"),
        ({"hourly_pattern": "1,2,3,4,5"}, "has 5 numbers"),
        ({"hourly_pattern": "0,0"}, "all 0"),
        ({"replications": 1}, "2 or more"),
        ({"on_scene": 3}, "no setting on_scene"),
    ],
)
def test_refusals(settings, message):
    with pytest.raises(InputError, match=message):
        emscore.evaluate(LINE, SPREAD_OUT, method="simulation", **{"calls_per_hour": 1} | settings)

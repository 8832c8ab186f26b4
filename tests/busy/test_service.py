"""Hours, kinds and posting tables in the simulation, against a second one and against Erlang."""

import math
from dataclasses import replace

import numpy as np
import pytest

import emscore
from emscore import InputError, Plan, Post, Scenario, Standard, Unit, VehicleKind
from emscore.busy.simulation.experiment import played
from emscore.study.posts.policies import with_dynamic_mexclp
from emscore.travel.times import with_travel
from tests.busy.plain_service import Crew, Service
from tests.support import matrix_region, plane_region

XY = np.random.default_rng(5).uniform(0, 14, (30, 2))
PLACES = list(map(tuple, XY.tolist()))
DAYS, NIGHTS = (tuple((24 * d + a, (24 * d + a + 12) % 168) for d in range(7)) for a in (7.5, 20))
CAR = VehicleKind("car", 1.4, transports=False, priorities=("top",))
SERVICE = {"free_again": "road", "priority_shares": (1, 1, 2), "turnout_minutes": 1}
SERVICE |= {"transport_share": 0, "on_scene_minutes": 40, "days": 21, "replications": 2}


def trial_of(plan, rate, demand=None, **settings):
    region = plane_region(XY, demand=demand)
    region = with_travel(region, replace(region.travel, speed_kmh=60, detour=1))
    scenario = Scenario.of(region, plan)
    return emscore.stress_test(scenario, calls_per_hour=rate, **SERVICE, **settings).trial


def played_and_plain(experiment):
    calls, outcomes, _ = played(experiment, 0)
    assert outcomes.found_none.mean() > 0.02  # so the queue is tried too
    fields = ("ready", "rank", "turnout", "on_scene")
    return outcomes, [
        {"at": PLACES[zone], **{name: getattr(calls, name)[k] for name in fields}}
        for k, zone in enumerate(calls.zone)
    ]


def same_calls(plan, crews, rate, table=None, **settings):
    outcomes, calls = played_and_plain(trial_of(plan, rate, **settings).experiment)
    return outcomes, Service(calls, crews, table, settings.get("longest_move", math.inf)).run()


def test_shifts_and_first_responders_match_a_second_simulation_call_by_call():
    units = [Unit("z0"), Unit("z1"), Unit("z2", hours=DAYS), Unit("z3", hours=NIGHTS)]
    units += [Unit("z4", "car"), Unit("z5", "car", hours=DAYS)]
    crews = [Crew(PLACES[k], it.hours) for k, it in enumerate(units[:4])]
    crews += [Crew(PLACES[k], units[k].hours, 1.4, False, (0,)) for k in (4, 5)]
    ours, theirs = same_calls(Plan(units=units), crews, 2, kinds=(VehicleKind(), CAR))
    assert np.isfinite(theirs.car).sum() > 100
    assert ours.arrived == pytest.approx(theirs.ambulance)
    assert np.nan_to_num(ours.responder_arrived, nan=np.inf) == pytest.approx(theirs.car)


@pytest.mark.parametrize("limit", [{}, {"longest_move": 12}])
def test_a_posting_table_matches_a_second_simulation_call_by_call(limit):
    order = [7, 2, 11, 0, 20]
    posts = [Post(n, f"z{k}") for n in range(1, 6) for k in order[:n]]
    table = {n: [PLACES[k] for k in order[:n]] for n in range(1, 6)}
    plan = Plan({f"z{k}": 1 for k in order}, posts=posts)
    ours, theirs = same_calls(plan, [Crew(PLACES[k]) for k in order], 3, table, **limit)
    assert ours.moves.sum() == theirs.moves > 100
    assert ours.arrived == pytest.approx(theirs.ambulance)


def test_dynamic_mexclp_matches_the_papers_rule_call_by_call():
    homes, demand = PLACES[:5], np.random.default_rng(1).uniform(1, 2, len(XY))

    class ByMarginalCover(Service):
        def choose_post(self, crew):
            bound_for = [it.goal for it in self.free(True)]

            def added(post):
                in_reach = (sum(math.dist(it, zone) <= 7 for it in bound_for) for zone in PLACES)
                zones = zip(PLACES, demand, in_reach, strict=True)
                return sum(d * 0.6 * 0.4**k for at, d, k in zones if math.dist(post, at) <= 7)

            return max(homes, key=added)

    plan = Plan({f"z{k}": 1 for k in range(5)}, posts=[Post(1, "z0")])
    trial = trial_of(plan, 3, demand, dispatch_minutes=0)
    ours, calls = played_and_plain(with_dynamic_mexclp(trial, 0.4))
    theirs = ByMarginalCover(calls, [Crew(it) for it in homes]).run()
    assert ours.arrived == pytest.approx(theirs.ambulance)


def test_each_shift_loses_calls_as_erlang_says():
    def lost(vehicles, load=2):
        terms = [load**n / math.factorial(n) for n in range(vehicles + 1)]
        return terms[-1] / sum(terms)

    units = [Unit("s0")] * 2 + [Unit("s0", hours=((0, 84),))] * 2
    service = {"calls_per_hour": 12, "service_minutes": 10, "when_busy": "lost"}
    tested = emscore.stress_test(Scenario.of(matrix_region([[1]]), Plan(units=units)), **service)
    assert tested.score.wait_share == pytest.approx((lost(2) + lost(4)) / 2, abs=0.01)


def test_a_standard_is_stopped_by_the_arrival_that_it_names():
    region, plan = matrix_region([[7, 7]]), Plan(units=[Unit("s0"), Unit("s1", "car")])
    standards = [Standard(name=it, minutes=6, arrival=it) for it in ("first", "ambulance")]
    service = {"calls_per_hour": 0.01, "days": 700, "kinds": (VehicleKind(), CAR)}
    score = emscore.stress_test(Scenario.of(region, plan), standards=standards, **service).score
    first, ambulance = (it.value for it in score.verdicts)
    assert (first, ambulance) == (pytest.approx(1, abs=0.02), 0)


def test_a_priority_that_no_unit_answers_is_refused():
    only_urgent = (VehicleKind(priorities=("top",)),)
    scenario = Scenario.of(matrix_region([[1]]), Plan({"s0": 1}))
    with pytest.raises(InputError, match="No unit of the plan answers calls of priority"):
        emscore.stress_test(scenario, calls_per_hour=1, priority_shares=(1, 1), kinds=only_urgent)

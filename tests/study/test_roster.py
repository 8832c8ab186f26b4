import csv
import json
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import emscore
from emscore import InfeasibleError, InputError, Plan, Scenario, Unit, VehicleKind
from emscore.cli.main import main
from emscore.render.report.roster import roster_blocks
from emscore.run import Run
from tests.support import matrix_region, plane_region

XY_KM = [(3 * x, 3 * y) for x in range(4) for y in range(3)]
TOWN = plane_region(XY_KM, np.random.default_rng(0).uniform(1, 3, len(XY_KM)))
BY_DAY = {"calls_per_hour": 2.5, "hourly_pattern": [1, 1, 4, 5, 4, 2], "standard": 5}
FEW_CALLS = {"replications": 8, "days": 56}
QUICK = BY_DAY | FEW_CALLS | {"time_limit": 1e-6, "shift_hours": 12}  # the programs alone


def on_duty(plan):
    return sum(it.duty_by_hour for it in plan.units)


def test_a_roster_clearly_beats_recommend_with_the_same_hours_where_calls_peak_by_day():
    found = emscore.roster(TOWN, unit_hours=840, **BY_DAY | FEW_CALLS)
    level = emscore.recommend(TOWN, vehicles=5, **BY_DAY | FEW_CALLS)
    fresh = {"seed": 99, "days": 200}
    pair = emscore.stress_test(found.plain, against=level, **fresh)
    assert pair.changes["covered_share"].low > 0.04
    assert found.plan.unit_hours <= level.plan.unit_hours == 840
    duty = on_duty(found.plan).reshape(7, 24)
    assert duty[:, 14].min() > 5 > duty[:, 4].max() >= duty.min() >= 1
    ours, theirs = (it.scorecard.expected for it in (found.round_the_clock, level))
    assert ours.covered_share == pytest.approx(theirs.covered_share, abs=0.005)


def test_the_report_holds_the_shifts_against_a_round_the_clock_plan():
    region = matrix_region([[2.0]])
    day = Unit("s0", hours=[(24 * it + 8, 24 * it + 20) for it in range(7)])
    scenario = Scenario.of(region, Plan(units=[Unit("s0")] * 2 + [day] * 2))
    settings = {"calls_per_hour": 1.5, "hourly_pattern": [1, 1, 6, 6, 6, 1], "days": 14}
    blocks = list(roster_blocks(emscore.with_expected(scenario, **settings), Run()))
    level = emscore.with_expected(Scenario.of(region, Plan({"s0": 3})), **settings)
    assert "confirms the gain" in blocks[0]
    assert blocks[1].rows[0][1].startswith(f"{level.scorecard.expected.covered_share:.1%}")
    assert blocks[-1].key == "one_more_shift"


def test_even_calls_keep_everyone_round_the_clock():
    found = emscore.roster(TOWN, unit_hours=840, **QUICK | {"hourly_pattern": None})
    assert (found.plan.has_hours, found.plan.stations) == (
        False,
        found.round_the_clock.plan.stations,
    )
    assert any("no peak" in it.text for it in found.notes)


def test_hours_too_few_for_a_daily_shift_are_still_used():
    found = emscore.roster(TOWN, unit_hours=900, **QUICK | {"hourly_pattern": None})
    assert (found.plan.unit_hours, found.plan.vehicles) == (900, 6)


def test_the_commands_file_has_the_allowed_shifts_and_reads_back_to_its_figures(tmp_path, capsys):
    zones, plan = tmp_path / "zones.csv", tmp_path / "plan.csv"
    rows = (f"z{k},{48 + y / 111},{17 + x / 74},100" for k, (x, y) in enumerate(XY_KM))
    zones.write_text("\n".join(["id,lat,lon,population", *rows]))
    shared = [
        f"--zones={zones}",
        "--calls-per-hour=2",
        "--hourly-pattern=1,4,4,2",
        "--days=14",
        "--json",
    ]
    own = ["--unit-hours=700", "--shift-hours=8,10.5", "--time-limit=1e-6"]
    assert main(["roster", *shared, *own, f"--out={plan}"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert main(["evaluate", *shared, f"--plan={plan}"]) == 0
    again = json.loads(capsys.readouterr().out)
    assert [again[it] for it in ("stations", "unit_hours", "expected")] == [
        found[it] for it in ("stations", "unit_hours", "expected")
    ]
    assert 680 < found["unit_hours"] <= 700
    rows = csv.DictReader(plan.read_text(encoding="utf-8-sig").splitlines())
    ends = ([int(it[end][:2]) + int(it[end][3:]) / 60 for end in ("from", "to")] for it in rows)
    assert {(end - start) % 24 for start, end in ends} <= {8, 10.5}


def test_site_rules_hold_and_other_kinds_stay():
    kinds = [VehicleKind("als"), VehicleKind("car", transports=False)]
    car = Unit("z11", "car", ((8, 20),), "A1")
    rules = {"required": ["z0"], "forbidden": ["z4"], "max_per_site": 2, "max_stations": 4}
    start = Plan(units=[car, Unit("z1", "als")])
    found = emscore.roster(
        TOWN, plan=start, unit_hours=852, kinds=kinds, max_vehicles=6, **rules | QUICK
    )
    plan = found.plan
    assert [it for it in plan.units if it.kind != "als"] == [car]
    assert len({it.name for it in plan.units}) == plan.vehicles <= 7
    assert {"z0", "z4"} & set(plan.stations) == {"z0"}
    assert len(plan.stations) <= 4
    assert max(plan.stations.values()) <= 2
    assert plan.has_hours
    assert 830 < plan.unit_hours <= 852
    assert "Only the ambulances are rostered" in found.notes[0].text


def test_by_default_it_has_todays_hours_and_can_keep_todays_vehicles_in_place():
    today = np.array([1] * 7 + [0] * 5)
    region = replace(TOWN, sites=replace(TOWN.sites, today=today))
    found = emscore.roster(region, off_duty=[20, 8, 4], max_moves=0, **QUICK)
    assert found.plan.unit_hours == 7 * 168 - 4 * 84
    assert (found.counts >= today).all()
    assert found.operations.shifts == ()


def test_a_budget_pays_for_hours_and_stations():
    found = emscore.roster(TOWN, budget=5e6, hourly_cost=100, station_cost=2e5, **QUICK)
    for plan, least in ((found.plan, 4.7e6), (found.round_the_clock.plan, 4e6)):
        assert least < plan.unit_hours * 100 * 365 / 7 + len(plan.stations) * 2e5 <= 5e6


def test_the_cheapest_roster_meets_the_standard_with_fewer_hours_than_any_level_fleet():
    region = matrix_region([[2.0]])
    found = emscore.roster(region, cheapest=True, **QUICK | {"service_minutes": 60})
    fresh = {"seed": 99, "days": 200}
    assert emscore.stress_test(found.plain, **fresh).score.covered_share > 0.895
    level = Scenario.of(region, Plan({"s0": int(found.plan.unit_hours // 168)}), standard=5)
    settings = {**found.stress_settings, **fresh}
    assert emscore.stress_test(level, **settings).score.covered_share < 0.9
    assert found.plan.unit_hours < 0.9 * found.round_the_clock.plan.unit_hours


def test_one_more_shift_is_ranked_as_trying_every_site_and_start_would():
    region = matrix_region([[1, 9, 20], [9, 1, 20]], [3, 2])
    settings = {
        "calls_per_hour": 1,
        "service_minutes": 30,
        "hourly_pattern": [1, 1, 9, 1],
        **FEW_CALLS,
    }
    scenario = Scenario.of(region, Plan({"s0": 2}), standard=5)

    def share(*units):
        plan = Plan(units=[*scenario.plan.units, *units])
        return emscore.with_expected(
            Scenario.of(region, plan, standard=5), **settings
        ).scorecard.expected.covered_share

    def shift(site, start):
        return Unit(site, hours=[(24 * it + start, (24 * it + start + 6) % 168) for it in range(7)])

    every = [shift(site, it) for site in region.sites.ids for it in range(0, 24, 3)]
    ranking = emscore.one_more_shift(scenario, added_hours=6, **settings)
    best = ranking.shifts[0]
    assert replace(best.unit, name="") == max(every, key=share) == shift("s1", 12)
    gains = [it.changes["covered_share"].value for it in ranking.shifts]
    assert gains == sorted(gains, reverse=True)
    assert gains[0] == pytest.approx(share(best.unit) - share())


def test_one_more_shift_leaves_the_stand_downs_of_the_others():
    scenario = Scenario.of(matrix_region([[1]]), Plan({"s0": 3}))
    ranking = emscore.one_more_shift(scenario, calls_per_hour=1, off_duty=[0, 6, 1], days=7)
    assert ranking.shifts[0].scenario.plan.unit_hours == 3 * 168 - 42 + 84


def test_a_stop_keeps_a_plan():
    stop = Event()

    def progress(text):
        if text.startswith("Simulating what"):
            stop.set()

    found = emscore.roster(TOWN, unit_hours=840, stop=stop, progress=progress, **QUICK)
    assert (found.plan.unit_hours, found.plan.has_hours) == (840, False)
    assert any("stopped" in it.text for it in found.notes)


@pytest.mark.parametrize(
    ("settings", "error", "words"),
    [
        ({}, InputError, "say how many hours"),
        ({"unit_hours": 100}, InputError, "168 or more"),
        ({"unit_hours": 500, "cheapest": True}, InputError, "only one of"),
        ({"unit_hours": 500, "shift_hours": [8.1]}, InputError, "quarter of an hour"),
        ({"unit_hours": 500, "shift_hours": [36]}, InputError, "at most 24"),
        ({"unit_hours": 200, "required": ["z0", "z1"]}, InfeasibleError, "takes 336 hours"),
        ({"budget": 1e6}, InputError, "needs a price"),
        ({"budget": 1e5, "hourly_cost": 100}, InfeasibleError, "876,000 a year"),
        (
            {"cheapest": True, "forbidden": ["z0", "z1", "z2"], "standard": 1},
            InfeasibleError,
            "No fleet can",
        ),
    ],
)
def test_what_cannot_be_done_is_refused_with_its_cause(settings, error, words):
    with pytest.raises(error, match=words):
        emscore.roster(TOWN, **QUICK | settings)

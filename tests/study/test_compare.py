import itertools
import json
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import emscore
from emscore import Plan, Scenario
from emscore.cli.main import main
from emscore.models.catalogue import MODELS
from emscore.scoring.agreement import agreement_table, shared_stations
from emscore.scoring.trade_off import gains_text, minutes_saved
from emscore.standards import Standard
from emscore.study.compare.curves import fleet_curves, response_curves
from emscore.study.compare.equity import equity_tables, plan_equity
from emscore.study.compare.tables import score_table
from emscore.study.compare.verdicts import judge
from emscore.travel.times import with_travel
from tests.support import matrix_region, plane_region

THREE = ("p-median", "mclp", "p-center")


@pytest.fixture
def town():
    """With one vehicle: s0 is quickest on average, s1 covers most, s2 has the least worst time."""
    minutes = [[1, 5, 7, 9], [6, 5, 7, 9], [20, 15, 7, 9]]
    region = matrix_region(minutes, [70, 20, 10], districts="NNS", today=[0, 0, 0, 1])
    zones = replace(region.zones, demand_unit="people", groups={"Old": np.array([1.0, 0, 3])})
    return replace(region, zones=zones, suggested={"standard": 5})


def rows(table):
    return {row[0].text: row[1:] for row in table.rows}


def test_each_model_wins_its_own_row_at_the_brute_force_value():
    rng = np.random.default_rng(3)
    minutes, demand = rng.uniform(1, 20, (14, 7)), rng.integers(1, 50, 14)
    comparison = emscore.compare(matrix_region(minutes, demand), THREE, vehicles=2, forbidden="s0")
    times = [minutes[:, list(it)].min(axis=1) for it in itertools.combinations(range(1, 7), 2)]
    median, cover, center = (it.scorecard for it in comparison.plans)
    assert median.mean_minutes == pytest.approx(min(it @ demand for it in times) / demand.sum())
    assert cover.covered_share * demand.sum() == pytest.approx(
        max((it <= 8) @ demand for it in times)
    )
    assert center.max_minutes == min(it.max() for it in times)


def test_the_best_is_marked_with_the_change_from_today(town):
    table = rows(score_table(emscore.compare(town, THREE)))
    assert [(it.text, it.change, it.tone, it.best) for it in table["Worst time"]] == [
        ("9.0 min", "", "", False),
        ("20.0 min", "+11.0 min", "bad", False),
        ("15.0 min", "+6.0 min", "bad", False),
        ("7.0 min", "-2.0 min", "good", True),
    ]
    assert [it.best for it in table["Covered within 5 min"]] == [False, False, True, False]
    assert not any(it.best for it in (*table["Vehicles"], *table["Backup cover"]))


def test_the_trade_is_told_from_the_figures(town):
    assert emscore.compare(town, "p-median, mclp").trade_off == (
        "Most covered in time (mclp) covers the most: 90.0% within 5 min. Against it, Fastest on "
        "average (p-median) cuts the mean time from 6.0 min to 3.9 min, but covers 70.0% "
        "(20 people fewer)."
    )
    assert "nothing is traded" in emscore.compare(town, THREE, required="s2").trade_off
    larger = Scenario.of(town, Plan({"s0": 1, "s1": 1, "s2": 1}))
    assert "price is the fleet" in emscore.compare(town, "mclp", scenarios=[larger]).trade_off


def test_a_failure_leaves_the_others_and_a_slip_is_one_error(town):
    comparison = emscore.compare(town, ["lscp", "mclp"])  # nothing reaches z2 in 5 minutes
    assert [it.result.model for it in comparison.plans] == ["mclp"]
    assert "z2" in comparison.failures["lscp"]
    with pytest.raises(emscore.InfeasibleError, match="No model found a plan"):
        emscore.compare(town, "lscp")
    for slip, cause in [({"vehicles": 0}, "Vehicles"), ({"fleet": 2}, "fleet")]:
        with pytest.raises(emscore.InputError, match=cause):
            emscore.compare(town, THREE, **slip)


def test_a_fault_inside_one_model_is_reported_too(town, monkeypatch):
    monkeypatch.setitem(MODELS, "mclp", replace(MODELS["mclp"], solve=lambda request: 1 / 0))
    comparison = emscore.compare(town, THREE)
    assert len(comparison.plans) == 2
    assert "ZeroDivisionError" in comparison.failures["mclp"]


def test_a_stop_keeps_what_is_done(town):
    stop = Event()
    comparison = emscore.compare(town, THREE, stop=stop, progress=lambda text: stop.set())
    assert (len(comparison.plans), list(comparison.failures)) == (1, ["mclp", "p-center"])


def test_a_scenario_joins_on_the_same_times_and_terms_and_loses_a_stale_proof(town):
    slow = with_travel(town, replace(town.travel, delay_minutes=3))
    kept = Scenario.of(slow, emscore.solve("p-median", slow, standard=30), title="Kept")
    comparison = emscore.compare(town, "mclp", scenarios=[kept, kept])
    assert [it.title for it in comparison.joined] == ["Kept", "Kept (2)"]
    joined = comparison.joined[0]
    assert (joined.scorecard.covered_share, joined.scorecard.max_minutes) == (0.7, 20)
    assert joined.result is None


def test_envy_is_not_ranked_between_fleets_that_weigh_it_differently(town):
    envy = rows(score_table(emscore.compare(town, "p-median", vehicles=2)))["Envy"]
    assert not any(it.best or it.change for it in envy)


def test_gains_and_losses_count_routes_won_and_lost():
    region = matrix_region([[2, 5], [np.inf, 3], [np.inf, np.inf], [4, 4.2]], [1, 2, 3, 4])
    before, after = (Scenario.of(region, Plan({it: 1})) for it in ("s0", "s1"))
    assert minutes_saved(before, after).tolist() == pytest.approx([-3, np.inf, 0, -0.2])
    text = gains_text(before, after)
    assert all(it in text for it in ("20.0% of demand", "and 10.0%", "z0: 3.0 min"))
    curve = response_curves(emscore.compare(region, (), scenarios=[after])).series[0]
    assert dict(zip(curve.x, curve.y, strict=True)) == {0: 0, 3: 20, 4.2: 60, 5: 70, 8: 70}


def test_agreement_is_by_place():
    region = plane_region([[0, 0], [1, 0], [2, 0]])
    plans = [
        Scenario.of(region, Plan({"z0": 1, other: 1, "new_1": 1}, {"new_1": (x, 1.0)}))
        for other, x in (("z1", 0.0), ("z1", 1.0), ("z2", 2.0))
    ]
    assert shared_stations(plans) == ["z0"]
    assert [row[:2] for row in agreement_table(plans).rows] == [("z0", "3 of 3"), ("z1", "2 of 3")]


def test_equity_weighs_a_group_by_its_own_people(town):
    comparison = emscore.compare(town, THREE)
    districts, groups = map(rows, equity_tables(comparison, "mean_minutes"))
    assert [it.text for it in groups["Old"]] == ["9.0 min", "15.2 min", "12.5 min", "7.0 min"]
    gaps = districts["Gap between best and worst"]
    assert [it.text for it in gaps] == ["0.0 min", "17.9 min", "10.0 min", "0.0 min"]
    covered = rows(plan_equity(comparison.plans[1])[1])["Old"][1]
    assert (covered.text, covered.change, covered.tone) == ("25.0%", "-65.0 pts", "bad")


def test_fleet_curves_keep_the_envy_weights_and_report_missing_points(town):
    curves = fleet_curves(emscore.compare(town, "p-median"), [1, 2, 9])
    # Nearest times are (1, 6, 20) with one vehicle, and (1, 6, 7) with s0 and s2.
    assert [row[1:] for row in curves.table.rows] == [(1, 70, 4.3), (2, 70, 1.7)]
    assert curves.chart.series[0].texts == ("1", "2")
    assert any("9 vehicles" in it.text and it.warning for it in curves.notes)


def test_standards_follow_their_clock_district_and_method(town):
    region = with_travel(town, replace(town.travel, delay_minutes=2))
    plan = Scenario.of(region, Plan({"s1": 1}), calls_per_hour=0.5, service_minutes=60)
    standards = [
        Standard(name="Call", minutes=5),
        Standard(name="Drive", minutes=5, clock="travel"),
        Standard(name="South", minutes=20, share=None, district="s"),
    ]
    free = judge([Scenario.of(region, plan.plan)], standards)
    assert free.verdicts == ((),)
    assert [row[1].text for row in free.table.rows] == ["0.0%", "90.0%", "17.00 min"]
    assert [it.outcome for it in judge([plan], standards).verdicts[0]][::2] == ["fail", "fail"]
    busy = judge([plan], standards, "hypercube")
    # An M/M/1 queue at half load waits as long as one service.
    assert busy.verdicts[0][2].value == pytest.approx(17 + 60, rel=0.02)
    assert "hypercube" in busy.table.caption
    assert " to " in judge([plan], standards, "simulation").table.rows[2][1].text


def test_the_command_prints_one_object_and_writes_files(town, tmp_path, capsys):
    project = tmp_path / "town.emsproj"
    kept = Scenario.of(town, Plan({"s2": 1}))
    emscore.save_project(emscore.Project(town).with_scenario(kept, "=Mine"), project)
    words = ["compare", "--project", str(project), "--models", "mclp,lscp", "--join", "=Mine"]
    outs = ["--out", str(tmp_path / "c.csv"), "--out", str(project)]
    assert main([*words, "--json", "--fleets", "1,2", *outs]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert [it["stations"] for it in printed["plans"]] == [{"s1": 1}, {"s2": 1}]
    assert printed["plans"][0]["scorecard"]["by_group"]["Old"]["covered_share"] == 0.25
    assert (list(printed["failures"]), len(printed["fleets"])) == (["lscp"], 2)
    assert "\n'=Mine,1,1,0.0," in (tmp_path / "c.csv").read_text(encoding="utf-8-sig")
    assert len(emscore.load_project(project).scenarios) == 2
    assert main(words) == 0
    assert "90.0%* (+90.0 pts)" in capsys.readouterr().out
    assert main([*words, "--models", "p-mean"]) == 2

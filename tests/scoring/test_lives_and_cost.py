import json
import math
from dataclasses import replace

import pytest

import emscore
from emscore import Plan, Scenario
from emscore.cli.main import main
from emscore.render.export.sweeps import sweep_chart, sweep_table
from emscore.render.map.scene import shadings
from emscore.render.report.write import make_report, report_bytes
from emscore.run import Run
from emscore.scoring.lives_and_cost import survival_by_zone
from emscore.scoring.terms import Terms
from emscore.study.compare.costs import costed, plans_by_size
from emscore.study.compare.tables import score_table
from emscore.units import Unit, VehicleKind
from tests.models.brute import random_case
from tests.support import matrix_region, reference_file

LINE = matrix_region([[5, 9], [9, 2], [math.inf, 4]], [2, 1, 1], districts="aab", today=[1, 0])
GRID = emscore.load_example("grid")
SHORT = {"calls_per_hour": 0.5, "days": 28, "replications": 2}
CURVES = {
    "de-maio": lambda t: 1 / (1 + math.exp(0.679 + 0.262 * t)),
    "valenzuela": lambda t: 1 / (1 + math.exp(0.26 + 0.139 * t)),
    ((2, 0.5), (6, 0.1)): lambda t: 0.5 - 0.1 * min(max(t - 2, 0), 4),
}


def test_survival_has_the_published_values_and_is_nil_without_a_route():
    plan = Scenario.today(LINE, survival="de-maio", cardiac_arrests=100)
    assert survival_by_zone(plan).values == pytest.approx([0.120, 0.046, 0], abs=5e-4)
    assert plan.scorecard.survival == pytest.approx((2 * 0.120 + 0.046) / 4, abs=5e-4)
    assert plan.scorecard.by_district["b"].survival == 0
    assert plan.survivors == {"expected": None, "all_free": 100 * plan.scorecard.survival}
    bare = Scenario.today(LINE).as_json()
    assert bare["scorecard"]["survival"] is bare["survivors"] is bare["cost"] is None


def test_expected_survival_follows_erlangs_loss_formula():
    region, load = matrix_region([[5]]), 1.0
    operations = {"calls_per_hour": 1, "service_minutes": 60, "when_busy": "lost", "days": 140}
    plan = Scenario.of(region, Plan({"s0": 2}), survival="de-maio", cardiac_arrests=50)
    plan = emscore.with_expected(plan, **operations, replications=10)
    lost = load**2 / 2 / (1 + load + load**2 / 2)
    wanted = (1 - lost) * CURVES["de-maio"](5)
    assert plan.survivors["expected"] == pytest.approx(50 * wanted, rel=0.015)
    assert survival_by_zone(plan).values == pytest.approx([wanted], rel=0.015)


@pytest.mark.parametrize("curve", CURVES)
def test_the_model_equals_enumeration(curve):
    solved = 0
    for case in map(random_case, range(50)):
        chances = {
            plan: sum(
                share * CURVES[curve](t)
                for share, t in zip(
                    case.demand / case.demand.sum(), case.nearest(plan), strict=True
                )
                if t < math.inf
            )
            for plan in case.plans()
        }
        if chances:
            result = emscore.solve(
                "survival", case.region, vehicles=case.vehicles, survival=curve, **case.rules
            )
            best, solved = pytest.approx(max(chances.values())), solved + 1
            assert chances[case.counts_of(result)] == best
            assert (result.objective, result.bound, result.status) == (best, best, "optimal")
            assert Scenario.of(case.region, result).scorecard.survival == best
    assert solved > 20


def test_jakartas_published_survival(tmp_path, capsys):
    units, kinds = reference_file("jakarta/units.csv"), tmp_path / "kinds.csv"
    ambulances = tmp_path / "ambulances.csv"
    rows = units.read_text().splitlines()
    ambulances.write_text("\n".join(it for it in rows if "motorbike" not in it))
    kinds.write_text("kind,speed_factor,transports\nambulance,0.75,yes\nmotorbike,1.215,no")
    words = [
        "evaluate",
        "--demand-column=a1",
        "--survival=valenzuela",
        f"--kinds={kinds}",
        "--json",
    ]
    words += [f"--{it}={units.with_name(it + '.csv')}" for it in ("zones", "matrix")]
    for plan, published in ((ambulances, 0.216866), (units, 0.300745)):
        assert not main([*words, f"--plan={plan}"])
        assert round(json.loads(capsys.readouterr().out)["scorecard"]["survival"], 6) == published
    kinds.write_text("kind\nambulance\nmoped")
    assert main([*words, f"--plan={units}"])
    assert "units.csv, lines" in capsys.readouterr().err


def test_cost_counts_the_hours_that_are_worked():
    kinds = (VehicleKind(), VehicleKind("car", transports=False, hourly_cost=30))
    plan = Plan(units=[Unit("s0"), Unit("s1", "car", ((0, 84),))])
    priced = Scenario.of(LINE, plan, kinds=kinds, hourly_cost=100, station_cost=5000)
    assert priced.cost.total == pytest.approx(8760 * 100 + 4380 * 30 + 2 * 5000)
    in_part = priced.on_terms(hourly_cost=None)
    assert in_part.cost is None
    assert any("no price" in it.text for it in in_part.notes)
    by_day = emscore.with_expected(
        Scenario.of(LINE, Plan({"s1": 2})), hourly_cost=10, off_duty="22,6,1", **SHORT
    )
    assert by_day.cost.total == pytest.approx(365 * (24 + 16) * 10)


def test_compare_sweeps_and_the_report_have_both():
    stress = SHORT | {"hourly_cost": 100, "cardiac_arrests": 80}
    kept = emscore.with_expected(Scenario.of(GRID, emscore.solve("mclp", GRID)), **stress)
    comparison = emscore.compare(
        GRID, "p-median,survival", scenarios=[kept], stress_settings=stress
    )
    assert comparison.joined[0].result  # prices do not void a proof
    rows = {row[0].text: row[1:] for row in score_table(comparison).rows}
    median, own = (it.scorecard.survival for it in comparison.solved)
    assert own >= median
    assert "–" not in [it.text for it in (*rows["Survivors a year"], *rows["Cost a year"])]
    assert "survival_share" in shadings(comparison.solved[0])
    swept = emscore.sweep(
        "survival", GRID, over="vehicles=2,3", stress_settings=stress, workers=1, keep=False
    )
    assert sweep_chart(swept, "yearly_cost").series[0].y == pytest.approx([1_752_000, 2_628_000])
    assert "1,752,000" in sweep_table(swept).rows[0]
    alone = replace(comparison, solved=comparison.solved[1:], joined=())
    document = make_report(alone, other_fleets=[swept.scenario(2).plan])
    page = report_bytes(document, ".html").decode()
    for text in ("another population", "Survivors a year", "Cost against calls", "1,752,000"):
        assert text in page


def test_a_plan_is_beaten_by_one_that_does_more_for_no_more():
    region = matrix_region([[1, 20, 20]])
    sized, notes = plans_by_size(region, {"model": "p-median"}, [1, 9], Run())
    assert "No plan for 9 vehicles" in notes[0].text
    named = {"Far": Plan({"s1": 2})}
    costs = costed(region, Terms(), SHORT | {"hourly_cost": 1}, named, sized, Run())
    assert [(it[0], it[3], it[5]) for it in costs.table.rows] == [
        ("1 vehicle", "8,760", ""),
        ("Far", "17,520", "1 vehicle"),
    ]
    assert [it.x for it in costs.chart.series] == [[pytest.approx(17.52)], [pytest.approx(8.76)]]

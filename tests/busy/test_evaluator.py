"""One plan under one set of operations has one figure, whichever way it is asked for."""

import json
from dataclasses import replace

import pytest

import emscore
from emscore import Operations, Plan, Project, Scenario, Standard
from emscore.calls import CallSummary, StageTimes
from emscore.cli.main import main
from emscore.study.compare.verdicts import judge
from tests.support import matrix_region, plane_region

TOWN = plane_region([[0, 0], [4, 0], [9, 1]], [3, 2, 1])
PLAN = Plan({"z0": 1, "z2": 1})
STRICT = (Standard(name="Strict", minutes=5, share=0.95),)
ASKED = {"calls_per_hour": 0.7, "on_scene_minutes": 31, "days": 7, "replications": 3, "seed": 5}


@pytest.fixture(scope="module")
def tested():
    return emscore.stress_test(Scenario.of(TOWN, PLAN, standard=5), standards=STRICT, **ASKED)


def test_own_operations_give_erlangs_chance_of_waiting():
    operations = Operations(calls_per_hour=1, service_minutes=60)
    scenario = Scenario.of(matrix_region([[1]]), Plan({"s0": 2}))
    card = emscore.stress_test(scenario, method="hypercube", operations=operations).scorecard
    assert (card.covered_share, card.expected.wait_share) == (1, pytest.approx(1 / 3))
    with pytest.raises(emscore.InputError, match="either operations or calls_per_hour"):
        emscore.stress_test(scenario, operations=operations, calls_per_hour=2)


def test_every_way_in_gives_the_same_figure(tested):
    share = tested.scorecard.expected.covered_share
    assert share < tested.scorecard.covered_share
    alone = emscore.evaluate(TOWN, PLAN, method="simulation", standard=5, **ASKED)
    [[verdict]] = judge([tested.plain], STRICT, "simulation", ASKED).verdicts
    assert alone.covered_share == verdict.value == share


def test_a_saved_scenario_keeps_its_figure_and_gives_it_again(tested, tmp_path, capsys):
    path, share = tmp_path / "town.emsproj", tested.score.covered_share
    other = {"calls_per_hour": 0.2}
    emscore.save_project(Project(TOWN, stress_settings=other).with_scenario(tested, "Kept"), path)
    kept = emscore.load_project(path).scenario("Kept")
    assert kept.scorecard.expected.covered_share == share
    assert kept.operations == tested.operations
    assert emscore.stress_test(kept).score.covered_share == share
    assert emscore.stress_test(kept, on_scene_minutes=5).score.covered_share > share

    def printed(*more):
        command = ["evaluate", "--project", str(path), "--scenario=Kept", "--method=simulation"]
        assert main([*command, "--json", *more]) == 0
        output = capsys.readouterr()
        return json.loads(output.out), output.err

    again, said = printed()
    assert (again["scorecard"]["covered_share"], again["standards"][0]["name"]) == (share, "Strict")
    assert "on_scene_minutes 31" in said
    quieter, _ = printed("--calls-per-hour=0.1", "--standards=hessen")
    assert quieter["parameters"]["calls_per_hour"] == 0.1
    assert quieter["parameters"]["on_scene_minutes"] == 31
    assert quieter["standards"][0]["name"] == "Hessen Hilfsfrist"

    emscore.report(kept, tmp_path / "report.html", method="simulation")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert f"Strict (95% within 5 min from the call), at {share:.1%}" in page


def test_a_project_lends_its_operations_to_every_command(tmp_path, capsys):
    path = tmp_path / "town.emsproj"
    project = Project(
        TOWN, stress_settings={**ASKED, "standards": STRICT}, report_settings={"title": "Ours"}
    )
    emscore.save_project(project.with_scenario(Scenario.of(TOWN, PLAN), "Plain"), path)
    where = ["--project", str(path), "--scenario=Plain"]
    assert main(["improve", *where, "--max-changes=0", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["parameters"]["on_scene_minutes"] == 31
    assert main(["report", *where, "--method=hypercube", "--out", str(tmp_path / "r.html")]) == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    for words in ("<h1>Ours</h1>", "Strict", "at 0.7 calls an hour"):
        assert words in page


def test_a_replayed_figure_is_not_passed_off_as_repeated(tmp_path):
    rows = (f"2024-01-{day:02} 10:30,4,0" for day in range(1, 9))
    (tmp_path / "log.csv").write_text("\n".join(["received,x,y", *rows]))
    log, _ = emscore.read_calls(tmp_path / "log.csv", crs="plane")
    replayed = emscore.stress_test(Scenario.of(TOWN, PLAN), replay=log, calls_per_hour=1, days=2)
    again = emscore.stress_test(replayed.plain)
    assert any(it.warning and "replayed log.csv" in it.text for it in again.notes)
    assert not any("saved test" in it.text for it in replayed.notes)


def test_each_value_knows_its_source():
    counts = dict.fromkeys(("calls", "missing", "zero", "negative", "too_long"), 9)
    times = dict.fromkeys(("mean_minutes", "sd_minutes", "median_minutes", "p90_minutes"), 21.0)
    stages = dict.fromkeys(("on_scene", "handover"), StageTimes(**counts, **times))
    log = CallSummary(name="log", calls=9, rows=9, calls_per_hour=3.0, stages=stages)
    operations = emscore.operations_for(
        replace(TOWN, calls=log), handover_minutes=21, when_busy="lost"
    )
    wanted = {
        **dict.fromkeys(("calls_per_hour", "on_scene_minutes"), "log"),
        **dict.fromkeys(("handover_minutes", "queue"), "user"),
        **dict.fromkeys(("transport_share", "stage_spread", "dispatch_minutes"), "typical"),
    }
    assert {name: operations.source(name) for name in wanted} == wanted
    assert replace(operations, on_scene_minutes=9).source("on_scene_minutes") == "user"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("calls_per_hour", 0),
        ("handover_minutes", float("nan")),
        ("transport_share", 1.5),
        ("week_pattern", (1.0,) * 24),
        ("priorities", {"1": 0.5, "2": 0.2}),
    ],
)
def test_bad_operations_are_refused(name, value):
    with pytest.raises(emscore.InputError, match=name):
        Operations(**{"calls_per_hour": 1, name: value})

import json
import shutil

import pytest

import emscore
from emscore.cli.main import main
from tests.project.make_sample import sample_path, sample_region


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(sample_path(1), "town.emsproj")

    def run(line):
        code = main([*line.split(), "--json"])
        out, err = capsys.readouterr()
        return json.loads(out) if code == 0 else err

    return run


def test_a_projects_settings_are_defaults(run):
    assert run("solve p-median --project town.emsproj")["stations"] == {"B": 1}
    assert run("solve p-median --project town.emsproj --vehicles 2")["stations"] == {"A": 1, "B": 1}
    assert "played no part" not in str(run("solve lscp --project town.emsproj")["notes"])


def test_scenarios_are_added_and_keep_their_own_travel_and_terms(run):
    solve = "solve mclp --project town.emsproj --standard 5 --delay 2 --method exact --seed 4"
    solved = run(f"{solve} --out town.emsproj --out copy.emsproj --save-as slow")
    run("evaluate --project town.emsproj --out town.emsproj --save-as slow")
    project = emscore.load_project("town.emsproj")
    assert project.names == ("Two, delayed", "Today's deployment", "slow", "slow (2)")
    assert emscore.load_project("copy.emsproj").names == project.names[:3]
    assert project.region.travel.delay_minutes == 0

    picked = "--project town.emsproj --scenario slow"
    assert run(f"evaluate {picked}")["scorecard"] == solved["scorecard"]
    assert run(f"evaluate {picked} --standard 20")["scorecard"]["covered_share"] == 1
    mean = run(f"evaluate {picked} --delay 0")["scorecard"]["mean_minutes"]
    assert mean == pytest.approx(solved["scorecard"]["mean_minutes"] - 2)
    assert run(f"solve mclp {picked}") | {"seconds": 0} == solved | {"seconds": 0}


def test_a_project_needs_none_of_its_files_and_takes_no_other_region(run, tmp_path):
    zones = tmp_path / "zones.csv"
    zones.write_text("id,demand,x,y\n007,10,0,0\n008,1,3,4\n")
    solve = "solve p-median --zones zones.csv --crs plane --vehicles 1 --out"
    assert "other zones or sites" in run(f"{solve} town.emsproj")
    assert (tmp_path / "town.emsproj").read_bytes() == sample_path(1).read_bytes()
    run(f"{solve} new.emsproj")
    run(f"{solve} new.emsproj --speed 30")
    zones.unlink()
    assert len(emscore.load_project("new.emsproj").scenarios) == 2
    assert run("solve p-center --project new.emsproj")["objective"] == 5


def test_settings_cannot_name_files(run, tmp_path):
    settings = {"plan": "gone.csv", "zones": "gone.csv", "standard": 3}
    emscore.save_project(emscore.Project(sample_region(), settings), "odd.emsproj")
    assert run("evaluate --project odd.emsproj")["scorecard"]["standard_minutes"] == 3


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--project town.emsproj --scenario x", "no scenario 'x'. It has 'Two, delayed' and"),
        ("--example grid --scenario x", "Give --project"),
        ("--example grid --project town.emsproj", "either --example or --project"),
        ("--project town.emsproj --zones a.csv", "Leave out --zones, or --project"),
        ("--project town.emsproj --save-as x", "Give --out FILE.emsproj"),
    ],
)
def test_refusals(run, flags, message):
    assert message in run(f"evaluate {flags}")


def test_a_saved_stress_test_gives_its_figures_again(run):
    method = "--method simulation --workers 1"
    asked = "--calls-per-hour 2 --seed 7 --standards nfpa-1710 --on-scene-minutes 30 --delay 2"
    keep = "--replications 2 --days 3 --out grid.emsproj --save-as tested"
    first = run(f"evaluate --example grid {method} {asked} {keep}")
    assert run(f"evaluate --project grid.emsproj --scenario tested {method}") == first
    kept = emscore.load_project("grid.emsproj").scenario("tested").scorecard.expected
    assert kept.covered_share == first["details"]["covered_share"]


def test_a_report_says_when_the_projects_was_judged_otherwise(tmp_path, capsys):
    project = emscore.Project(
        emscore.load_example("p-envy"), report_settings={"method": "hypercube"}
    )
    emscore.save_project(project, tmp_path / "a.emsproj")
    words = ["--project", str(tmp_path / "a.emsproj"), "--out", str(tmp_path / "a.html")]
    assert main(["report", *words, "--models", "p-median", "--vehicles", "1"]) == 0
    assert "judged by --method hypercube, and this one is not" in capsys.readouterr().err

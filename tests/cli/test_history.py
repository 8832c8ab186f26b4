"""emscore history"""

import json
import shlex

import pandas as pd
import pytest

import emscore
from emscore.cli.main import main
from tests.planted_log import PLANTED, STATIONS, planted_log

CALLS, LATE = len(planted_log()), sum(PLANTED.values())


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    planted_log().to_csv("log.csv", index=False)
    (tmp_path / "stations.csv").write_text(STATIONS)

    def run(line, code=0):
        assert main(["history", *shlex.split(line)]) == code
        out, err = capsys.readouterr()
        return (json.loads(out) if "--json" in line and not code else out), err

    return run


def test_it_prints_the_observed_figures_and_the_causes(run):
    line = "--calls log.csv --stations stations.csv --crs plane --seed 1"
    printed, _ = run(f"{line} --json")
    assert printed["observed"]["calls"] == CALLS
    assert printed["observed"]["covered_share"] == pytest.approx(1 - LATE / CALLS)
    assert [it["outcome"] for it in printed["standards"]] == ["fail"]
    assert {it["Cause"]: it["Late calls"] for it in printed["findings"]["causes"]} == PLANTED
    assert run(f"{line} --standard 20 --json")[0]["observed"]["covered_share"] == 1
    text, _ = run(line)
    assert all(it in text for it in (*PLANTED, "007", "<b>B", "(--zones)"))


@pytest.mark.parametrize("places", [None, "", 0])
@pytest.mark.parametrize("more", ["", "--stations stations.csv --standards urban-rural"])
def test_a_log_needs_no_coordinates(run, places, more):
    frame = planted_log().drop(columns=["x", "y"])
    frame = frame if places is None else frame.assign(lat=places, lon=places)
    frame.to_csv("log.csv", index=False)
    printed, _ = run(f"--calls log.csv {more} --json")
    assert printed["observed"]["calls"] == CALLS
    assert any("--lat-column" in it for it in printed["missing"])


def test_a_call_with_no_place_counts_and_is_not_said_to_be_left_out(run):
    frame = planted_log()
    frame.loc[0, ["x", "y"]] = None
    frame.to_csv("log.csv", index=False)
    printed, said = run("--calls log.csv --stations stations.csv --crs plane --json")
    assert printed["observed"]["calls"] == CALLS
    assert "left out" not in said


def test_columns_and_filters_can_be_chosen(run):
    planted_log().rename(columns={"unit": "Wagen"}).to_csv("log.csv", index=False)
    line = "--calls log.csv --stations stations.csv --crs plane --json"
    printed, _ = run(f"{line} --unit-column Wagen --priorities 1")
    assert sum(it["Calls"] for it in printed["findings"]["units"]) == (CALLS + 1) // 2


def test_an_example_brings_its_log(run):
    printed, _ = run("--example coquimbo --json")
    assert "Too far from any station" in [it["Cause"] for it in printed["findings"]["causes"]]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("", "--calls"),
        ("--calls log.csv --crs plane --standard 0", "--standard"),
        ("--calls log.csv --crs plane --most-urgent red", "--most-urgent"),
        ("--calls words.csv", "--lat-column"),
    ],
)
def test_refusals_name_the_flag(run, tmp_path, line, words):
    (tmp_path / "words.csv").write_text("colour,size\nred,large\nblue,small\n")
    assert words in run(line, 2)[1]


def test_it_writes_the_same_figures_to_a_workbook_a_page_and_a_pdf(run, tmp_path):
    run("--calls log.csv --stations stations.csv --crs plane --out a.xlsx --out a.html --out a.pdf")
    sheets = pd.read_excel("a.xlsx", sheet_name=None, engine="calamine")
    assert dict(sheets["Causes"][["Cause", "Late calls"]].to_numpy()) == PLANTED
    areas = sheets["By station area"]
    assert (len(areas), areas["Calls"].sum(), areas["Late"].sum()) == (2, CALLS, LATE)
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert "Where calls were late" in page
    assert "&lt;b&gt;B" in page
    assert "<b>B" not in page
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_a_project_asks_for_its_log_and_warns_of_other_filters(run):
    region = emscore.load_region(
        calls="log.csv", stations="stations.csv", crs="plane", hours="6-22"
    )
    emscore.save_project(emscore.Project(region), "a.emsproj")
    assert "Give log.csv again, with its filters (" in run("--project a.emsproj", 2)[1]
    assert "flags choose all calls" in run("--project a.emsproj --calls log.csv")[1]
    assert "flags choose" not in run("--project a.emsproj --calls log.csv --hours 6-22")[1]

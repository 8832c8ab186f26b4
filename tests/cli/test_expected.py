"""What callers would get, from every verb, export and report."""

import csv
import io
import json
import shlex
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import emscore
from emscore import Plan, Scenario
from emscore.cli.main import main
from emscore.render.export.sheets import comparison_csv
from emscore.render.export.sweeps import first_figure, sweep_chart, sweep_table
from emscore.render.figures.summary import summarise
from emscore.render.map.scene import shadings, zone_layer
from emscore.render.report.document import Bullets, Command, Headline
from emscore.render.report.reproduce import command_for
from emscore.render.report.write import make_report

# A town and a far village. With all vehicles free, one in each reaches everybody. But the town's
# one is often out, so today's two in the town do better.
ZONES = "id,demand,x,y\ntown,95,0,0\nvillage,5,20,1\n"
FILES = "--zones zones.csv --crs plane --today now.csv"
REGION = f"{FILES} --delay 1"
BUSY = "--calls-per-hour 0.5 --job-minutes 40 --replications 4 --days 700"
OPERATIONS = {"calls_per_hour": 0.5, "job_minutes": 40, "replications": 4, "days": 700}


@pytest.fixture
def region(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "zones.csv").write_text(ZONES)
    (tmp_path / "now.csv").write_text("site,vehicles\ntown,2\n")
    return emscore.load_region(zones="zones.csv", today="now.csv", crs="plane", delay=1)


@pytest.fixture
def run(region, capsys):
    def run(line, code=0):
        assert main(shlex.split(line)) == code
        out, err = capsys.readouterr()
        return (json.loads(out) if "--json" in line and not code else out), err

    return run


def summary_of(document):
    blocks = document.sections[0].blocks
    headline = next(it for it in blocks if isinstance(it, Headline))
    return blocks[0], headline.figures, next(it for it in blocks if isinstance(it, Bullets)).items


def test_the_expected_figures_are_those_of_an_erlang_queue(run, tmp_path):
    (tmp_path / "one.csv").write_text("id,demand,x,y\ntown,1,0,0\n")
    queue = "--calls-per-hour 1 --service-minutes 60"
    expected = run(f"evaluate --zones one.csv --crs plane --today now.csv {queue} --json")[0][
        "expected"
    ]
    # In M/M/2 at half load a third of the calls wait, for an hour on average.
    assert expected["mean_utilisation"] == pytest.approx(0.5, abs=0.01)
    assert expected["covered_share"] == pytest.approx(1 - np.exp(-8 / 60) / 3, abs=0.01)


def test_one_plan_has_one_figure_whatever_the_verb(run):
    solved = run(f"solve p-median {REGION} {BUSY} --out p.csv --out p.emsproj --json")[0]
    swept = f"sweep p-median {REGION} {BUSY} --over vehicles=2 --workers 1 --no-keep --json"
    others = (
        run(f"evaluate {REGION} {BUSY} --plan p.csv --json")[0],
        run("evaluate --project p.emsproj --plan p.csv --json")[0],
        run(f"compare {REGION} {BUSY} --models p-median --json")[0]["plans"][0],
        run(swept)[0]["points"][0],
    )
    assert solved["scorecard"]["covered_share"] == 1
    assert solved["expected"]["covered_share"] < 0.8
    assert [it["expected"] for it in others] == [solved["expected"]] * 4


def test_the_terminal_leads_with_them_and_warns(run):
    out, err = run(f"solve p-median {FILES} {BUSY}")
    order = ("Proven best for the average drive", "worse for callers", "Missed:", "vehicle free\n")
    assert sorted(order, key=out.index) == list(order)
    assert "flatters every plan" in err
    out, _ = run(f"evaluate {REGION} --calls-per-hour 5 --service-minutes 60 --days 7")
    assert "at least 6 vehicles" in out


def test_without_a_rate_there_are_none_and_no_simulation_is_loaded(run):
    out, err = run(f"solve p-median {REGION} --standards hessen")
    assert "give --calls-per-hour" in out
    assert "--standards had no effect" in err
    assert run(f"compare {REGION} --models mclp --json")[0]["plans"][0]["expected"] is None
    script = (
        "import sys; from emscore.cli.main import main;"
        f"main('solve p-median {REGION} --seed 1 --json'.split());"
        "assert 'emscore.busy.simulation.events' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True)
    assert json.loads(done.stdout)["expected"] is None


def test_a_slip_in_the_operations_is_refused_and_a_plan_that_cannot_be_simulated_is_kept(run):
    assert "threes" in run(f"solve p-median {REGION} {BUSY} --off-duty 1,2", code=2)[1]
    printed, err = run(f"solve p-median {REGION} {BUSY} --off-duty 22,6,5 --json")
    assert (printed["expected"], sum(printed["stations"].values())) == (None, 2)
    assert "has no expected figures" in err


def test_recommend_moves_from_the_file_of_todays_vehicles(run, tmp_path):
    (tmp_path / "today.csv").write_text("site\nvillage\nvillage\nvillage\n")
    run(f"solve p-median {REGION} --vehicles 1 --out p.emsproj")
    for where in (REGION, "--project p.emsproj"):
        printed = run(f"recommend {where} {BUSY} --today today.csv --json")[0]
        assert sum(printed["stations"].values()) == 3
        assert printed["stations"]["town"] >= 2
        assert printed["expected"]["covered_share"] > 0.85
    out = run(f"recommend {REGION} {BUSY} --today today.csv")[0]
    assert all(it in out for it in ("confirms the gain", "Moves from today", "a few moves alone"))
    assert "Keep today's deployment" in run(f"recommend {REGION} {BUSY}")[0]
    assert "would be lost" in run(f"evaluate {REGION} --today today.csv --out today.csv", 2)[1]


def test_today_replaces_an_examples_fleet(run, tmp_path):
    site = emscore.load_example("p-envy").sites.ids[0]
    (tmp_path / "today.csv").write_text(f"site,vehicles\n{site},1\n")
    assert run("evaluate --example p-envy --today today.csv --json")[0]["stations"] == {site: 1}


def test_a_comparison_judges_every_plan_alike_and_leads_with_that(region):
    other = Scenario.of(region, Plan({"town": 2}), title="Kept")
    other = emscore.with_expected(other, calls_per_hour=2, on_scene_minutes=1, days=7)
    comparison = emscore.compare(
        region, "p-median,recommend", scenarios=[other], stress_settings=OPERATIONS
    )
    today, median, recommended, kept = (it.scorecard.expected for it in comparison.scenarios)
    assert today.covered_share == recommended.covered_share == kept.covered_share
    assert median.covered_share < today.covered_share - 0.1
    assert "worse than today: Fastest on average (p-median)." in comparison.trade_off
    rows = list(csv.reader(io.StringIO(comparison_csv(comparison).decode("utf-8-sig"))))
    assert (rows[0][1], float(rows[2][1])) == ("expected.covered_share", median.covered_share)

    summary = summarise(comparison.solved[0], comparison.today)
    first, points = summary.leading[0], 100 * (median.covered_share - today.covered_share)
    assert (first.before, first.change) == (f"{today.covered_share:.1%}", f"{points:+.1f} pts")
    assert summarise(comparison.solved[1]).advice.startswith("Keep today")


def test_a_swept_rate_reaches_the_simulation(region):
    settings = {"stress_settings": OPERATIONS | {"days": 70}, "workers": 1, "keep": False}
    swept = emscore.sweep("p-median", region, over="calls_per_hour=0.1,0.5,9", **settings)
    assert [it.operations.calls_per_hour for it in swept.scenarios.values()] == [0.1, 0.5, 9]
    quiet, busy = sweep_chart(swept, first_figure(swept)).series[0].y
    assert quiet > busy + 10
    assert sweep_table(swept).rows[2][1] == "overloaded"


def test_maps_and_workbooks_lead_with_them(region):
    free = Scenario.today(region)
    judged = emscore.with_expected(free, **OPERATIONS)
    assert [next(iter(shadings(it))) for it in (free, judged)] == ["time", "expected"]
    assert "every vehicle free" in zone_layer(judged, "time").title
    layer = zone_layer(judged, "expected")
    assert layer.styles[layer.style_positions[1]].label == "up to 50%"  # the village
    emscore.export(judged, "p.xlsx")
    sheets = pd.read_excel("p.xlsx", sheet_name=None, engine="openpyxl")
    assert sheets["Expected"]["value"][0] == pytest.approx(judged.scorecard.expected.covered_share)
    assert ["Calls per hour", "0.5", "Your setting"] in sheets["Operations"].to_numpy().tolist()
    assert sheets["Zones"]["expected_in_time_share"][1] < 0.05  # only a vehicle just leaving it


def test_a_report_puts_the_best_forward_and_opens_on_a_worse_one(region):
    comparison = emscore.compare(region, "p-median", stress_settings=OPERATIONS)
    opening, _, _ = summary_of(make_report(comparison))
    assert "“Today's deployment”. None of the other plans" in opening
    for options in ({}, {"method": "hypercube"}, {"method": "simulation"}, {"standards": "hessen"}):
        document = make_report(comparison, plan="p-median", remarks="Splendid.", **options)
        opening, figures, points = summary_of(document)
        assert opening.startswith("The plan in this report is expected to do worse")
        assert points[0].startswith("Missed")
        assert points[0].endswith(f"at {figures[0][1]}.")
        assert figures[0][1] in opening


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"seed": 5, "standards": "hessen", "divert": True, "hourly_pattern": (1, 3)},
        {"method": "simulation", "days": 70},
        {"method": "hypercube"},
    ],
)
def test_a_reports_commands_repeat_its_figures(region, run, options):
    comparison = emscore.compare(region, "p-median,mexclp", stress_settings=OPERATIONS)
    document = make_report(comparison, region_words=FILES.split(), **options)
    commands = [it.text for it in document.sections[-1].blocks if isinstance(it, Command)]
    [verdicts] = document.sections[5].blocks[0].rows
    for command, plan, shown in zip(commands, comparison.scenarios, verdicts[1:], strict=True):
        for part in command.split(" && "):
            again = run(part.removeprefix("emscore ") + " --json")[0]
        assert again["stations"] == plan.plan.stations
        assert shown.text.startswith(f"{again['expected']['standards'][0]['value']:.1%}")


def test_the_command_for_a_plan_gives_the_very_same_numbers(region, run):
    solved = Scenario.of(region, emscore.solve("mexclp", region, seed=3))
    judged = emscore.with_expected(solved, **OPERATIONS)
    again = run(command_for(judged, FILES.split()).removeprefix("emscore ") + " --json")[0]
    assert again["expected"]["mean_minutes"] == judged.scorecard.expected.mean_minutes
    assert again["objective"] == solved.result.objective


def test_a_report_keeps_the_figures_that_recommend_had_from_a_guessed_rate(region):
    zones = replace(region.zones, demand=400 * region.zones.demand, demand_unit="people")
    advised = emscore.recommend(replace(region, zones=zones), days=70)
    _, figures, _ = summary_of(make_report(advised))
    assert figures[0][:2] == ("Within 8 min", summarise(advised).leading[0].text)

import json
import re
from dataclasses import replace
from itertools import combinations
from threading import Event

import numpy as np
import pandas as pd
import pytest

import emscore
from emscore.cli.main import main
from emscore.errors import InputError
from emscore.models.catalogue import MODELS
from emscore.project import writing
from emscore.render.export.sweeps import figure_labels, first_figure, sweep_chart, sweep_table
from emscore.study.sweep import sweep as sweeping
from emscore.study.sweep.values import read_over, suggested_span, sweepable
from tests.support import ROOT, matrix_region

MINUTES = np.random.default_rng(3).uniform(1, 20, (12, 5))
REGION = matrix_region(MINUTES)


class Here:
    """A runner without processes, which are slow to start and have tests of their own."""

    def each(self, work, items, run):
        for position, item in enumerate(items):
            if not run.stop.is_set():
                yield position, work(item, run=run)


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("EMSCORE_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache" / "sweeps"


@pytest.fixture
def here(monkeypatch):
    monkeypatch.setattr(sweeping, "runner_for", lambda workers, cluster: Here())


def reused(region=REGION, over="vehicles=1:2", **options):
    return [it.reused for it in emscore.sweep("p-median", region, over=over, **options).points]


def test_points_match_brute_force_and_impossible_ones_say_why():
    swept = emscore.sweep("p-median", REGION, over="vehicles=0:6", workers=2)
    best = [
        min(MINUTES[:, sites].min(axis=1).mean() for sites in combinations(range(5), count))
        for count in range(1, 6)
    ]
    assert list(swept.table()["mean_minutes"][1:6]) == pytest.approx(best)
    assert sweep_chart(swept, first_figure(swept)).series[0].y == pytest.approx(best)
    assert [it.status for it in swept.points] == ["no_plan", *["optimal"] * 5, "no_plan"]
    assert "1 or more" in swept.points[0].reason
    with pytest.raises(emscore.EmsError) as alone:
        emscore.solve("p-median", REGION, vehicles=6)
    assert sweep_table(swept).rows[6][-1] == f"No plan. {alone.value}"
    with pytest.raises(InputError, match=re.escape(str(alone.value))):
        swept.scenario(6)


def test_each_point_is_scored_on_its_own_terms_and_shares_chart_as_percentages(here):
    swept = emscore.sweep("mclp", REGION, over={"standard": [9, 3, 6]}, vehicles=1, standard=99)
    best = [100 * (standard >= MINUTES).mean(axis=0).max() for standard in (3, 6, 9)]
    [series] = sweep_chart(swept, "covered_share").series
    assert (series.x, series.y) == ([3, 6, 9], pytest.approx(best))
    assert all(sweep_chart(swept, key).y_label == it for key, it in figure_labels(swept).items())


def test_an_envy_curve_says_when_its_weights_change_with_the_fleet(here):
    for depth, warned in ((None, True), (1, False)):
        swept = emscore.sweep("p-median", REGION, over="vehicles=1:2", envy_depth=depth)
        assert ("weights differ" in sweep_chart(swept, "envy").caption) == warned


def test_a_stopped_sweep_keeps_only_what_finished_and_resumes(cache):
    region, stop = emscore.load_example("grid"), Event()
    options = {"over": "vehicles=1:8", "workers": 1}
    first = emscore.sweep(
        "mclp", region, stop=stop, watch=lambda it: it.finished and stop.set(), **options
    )
    assert 0 < first.finished == len(list(cache.iterdir())) < 8
    assert "Stopped with" in first.notes[0].text
    second = emscore.sweep("mclp", region, **options)
    assert [it.reused for it in second.points] == [bool(it.scenario) for it in first.points]
    assert {it.status for it in second.points} == {"optimal"}
    assert second.scenario(1).as_json() == first.scenario(1).as_json()


def test_runs_are_reused_for_the_same_content_settings_and_version_only(here, monkeypatch):
    assert reused(keep=False) == reused() == [False, False]
    assert reused(matrix_region(MINUTES.copy()), "vehicles=2:3", standard="8") == [True, False]
    assert reused(over="standard=8,9", vehicles=2) == [True, False]
    assert reused(replace(REGION, minutes=MINUTES + 1e-9)) == [False, False]
    for change in ({"seed": 1}, {"time_limit": 9}, {"method": "swap"}, {"fresh": True}):
        assert reused(**change) == [False, False]
    assert reused(keep=False) == [False, False]
    monkeypatch.setattr(writing, "version", lambda name: "99")
    assert reused() == [False, False]


def test_damaged_or_swapped_runs_are_solved_again(here, tmp_path):
    folder = tmp_path / "runs"
    reused(over="vehicles=1:3", keep=folder)
    cut, swapped, sound = folder.iterdir()
    cut.write_bytes(cut.read_bytes()[:100])
    swapped.write_bytes(sound.read_bytes())
    swept = emscore.sweep("p-median", REGION, over="vehicles=1:3", keep=folder)
    assert "Passed over 2 kept runs" in swept.notes[0].text
    assert [it.plan.vehicles for it in swept.scenarios.values()] == [1, 2, 3]
    assert reused(over="vehicles=1:3", keep=folder) == [True] * 3


def test_an_unwritable_cache_costs_a_note_and_a_named_folder_is_refused(here, cache):
    cache.parent.write_text("a file where the folder should be")
    swept = emscore.sweep("p-median", REGION, over="vehicles=1:2")
    assert len(swept.scenarios) == 2
    assert "2 runs could not be kept" in swept.notes[0].text
    with pytest.raises(InputError, match="Cannot write"):
        reused(keep=cache)


@pytest.mark.parametrize(
    ("over", "values"),
    [
        ("vehicles=4:10:3", (4, 7, 10)),
        ("max-stations = 3, 1, 3", (1, 3)),
        ("standard=7:8", (7, 7.5, 8)),
        ("reliability=0.7:0.9:0.1", (0.7, 0.8, 0.9)),
        ({"busy": np.array([0.1 + 0.2])}, (0.3,)),
    ],
)
def test_values(over, values):
    assert read_over(MODELS["malp"], over)[1] == values


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"over": "vehicles"}, "one parameter and its values"),
        ({"over": "gamma=1:3"}, "no number called 'gamma'.*It has vehicles"),
        ({"over": "vehicles=5:2"}, "lower value to a higher"),
        ({"over": "vehicles=1:5:0"}, "steps above 0"),
        ({"over": "vehicles=1:1e30"}, "1 to 500 values"),
        ({"over": "vehicles=1:2:0.5"}, "whole numbers, not 1.5"),
        ({"over": "vehicles=1,nan"}, "'nan' is not a number"),
        ({"over": "vehicles=-2:0"}, "1 or more"),
        ({"over": "standard=1:2"}, "needs a value for Vehicles"),
        ({"over": "vehicles=1:2", "gamma": 1}, "cannot honour gamma"),
        ({"over": "vehicles=1:2", "method": "guess"}, "no method 'guess'"),
    ],
)
def test_bad_requests_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        emscore.sweep("p-median", REGION, **options)


def test_every_suggested_range_is_one_that_its_parameter_allows():
    region = emscore.load_example("grid")
    for model in MODELS.values():
        for name, parameter in sweepable(model).items():
            span = ":".join(map(str, suggested_span(parameter, region, {"vehicles": 6})))
            _, values = read_over(model, {name: span})
            assert len({parameter.read(it, region) for it in values}) > 1, name


def test_the_command_prints_and_writes_the_same_figures(here, tmp_path, capsys):
    command = ["sweep", "mclp", "--example", "grid", "--over"]
    files = [tmp_path / f"sweep.{it}" for it in ("csv", "xlsx", "emsproj")]
    assert main([*command, "vehicles=0:2", "--json", *(f"--out={it}" for it in files)]) == 0
    none, *points = json.loads(capsys.readouterr().out)["points"]
    assert (none["status"], none["objective"]) == ("no_plan", None)
    covered = pytest.approx([it["scorecard"]["covered_share"] for it in points])
    for table in (pd.read_csv(files[0]), pd.read_excel(files[1], engine="calamine")):
        assert list(table["covered_share"][1:]) == covered
        assert table["reason"][0] == none["reason"]
    saved = emscore.load_project(files[2]).scenarios
    assert [it.plan.stations for it in saved] == [it["stations"] for it in points]

    assert main([*command, "max_stations=1:2", "--vehicles", "9", "--max-per-site", "1"]) == 2
    printed = capsys.readouterr()
    assert printed.out.count("No plan.") == 2
    assert "No value has a plan" in printed.err
    assert main(["evaluate", "--example", "grid", "--workers", "2"]) == 2
    assert "leave out --workers" in capsys.readouterr().err


def test_the_manual_s_example_runs(here):
    page = (ROOT / "docs" / "reference" / "sweeps.md").read_text(encoding="utf-8")
    names = {}
    exec(re.search(r"```python\n(.*?)```", page, re.DOTALL)[1], names)
    assert names["scenario"].plan.vehicles == 4

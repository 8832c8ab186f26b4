import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import emscore
from emscore.busy.findings import result_text
from emscore.busy.standards_table import as_rows, read_standards, standards_in
from emscore.cli.main import main
from emscore.errors import InputError
from emscore.plan import Plan
from emscore.standards import PRESETS, Standard, Verdict, preset_for
from emscore.travel.times import with_travel
from tests.support import matrix_region

TOWN = matrix_region([[3], [10]], [3, 1], districts=["Urban", "Rural"])
TOWN = with_travel(TOWN, replace(TOWN.travel, delay_minutes=2))


def verdicts(standards, **settings):
    settings = {"calls_per_hour": 5, "service_minutes": 1e-6, "standards": standards} | settings
    return emscore.evaluate(TOWN, Plan({"s0": 2}), method="simulation", **settings).verdicts


def test_each_clock_counts_its_own_stages_in_its_own_district():
    means = [
        Standard(name=clock, minutes=4.5, share=None, clock=clock, district="urban")
        for clock in ("call", "dispatch", "travel")
    ]
    found = verdicts(means, dispatch_minutes=0.5)
    assert [it.value for it in found] == pytest.approx([5, 4.5, 3])
    assert [it.outcome for it in found] == ["fail", "pass", "pass"]
    assert np.isnan(found[0].by_zone[1])


def test_random_travel_is_lognormal_around_the_usual_time():
    (found,) = verdicts([Standard(name="A", minutes=12)], travel_spread=0.4)
    sigma = np.sqrt(np.log(1.16))
    chances = stats.lognorm(sigma, scale=np.array([3, 10]) * np.exp(-(sigma**2) / 2)).cdf(10)
    assert found.by_zone == pytest.approx(chances, abs=0.012)


def test_a_priority_is_judged_on_its_own_calls():
    standards = [Standard(name="A", minutes=9, share=None, priority=it) for it in ("top", "1", "2")]
    top, first, second = verdicts(standards, service_minutes=20, priority_shares="1,3")
    assert top.value == first.value < second.value / 2


def test_an_interval_across_the_line_settles_nothing():
    standard = Standard(name="A", minutes=8)
    intervals = [(0.9, 0.95), (0.89, 0.95), (0.85, 0.89)]
    outcomes = [Verdict(standard=standard, value=0.9, interval=it).outcome for it in intervals]
    assert outcomes == ["pass", "too close to call", "fail"]
    (few,) = verdicts([replace(standard, minutes=60)], calls_per_hour=0.2, days=1, replications=2)
    assert (few.value, few.outcome) == (1, "too close to call")


@pytest.mark.parametrize("field", ["district", "priority"])
def test_an_unknown_district_or_priority_is_refused(field):
    with pytest.raises(InputError, match=f"{field} 'Red'"):
        verdicts([Standard(name="A", minutes=8, **{field: "Red"})])


def test_presets_fit_the_region_and_survive_the_table():
    assert [it.district for it in preset_for(TOWN, "urban-rural")] == ["urban", "rural"]
    assert "everywhere" in preset_for(matrix_region([[1]]), "urban-rural")[0].name
    every = [it for preset in PRESETS.values() for it in preset]
    assert standards_in(dict(enumerate(as_rows(every)))) == every


def test_a_file_as_a_spreadsheet_saves_it(tmp_path):
    path = tmp_path / "standards.csv"
    rows = "A;08:59:00;90 %;1,0\nB;7,5;Mean;\nC;240 s;0,95;Red\n"
    path.write_text("Name;Minutes;Share;Priority\n" + rows, "utf-16")
    read = [(it.minutes, it.share, it.priority) for it in read_standards(path)[0]]
    assert read == [(8 + 59 / 60, 0.9, "1"), (7.5, None, None), (4, 0.95, "Red")]


def test_a_guessed_encoding_is_reported(tmp_path, caplog):
    path = tmp_path / "s.csv"
    path.write_text("name,minutes,share\nNørre,8,90%", encoding="cp850")
    assert emscore.standards_from(path, TOWN, encoding="cp850")[0].name == "Nørre"
    assert caplog.text == ""
    emscore.standards_from(path, TOWN)
    assert "s.csv does not say how its letters are encoded" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,minutes,share\nA,8,\n", "line 2: write the share"),
        ("name,minutes,share\nA,8,900\n", "line 2: .* at most 1"),
        ("name,minutes,share\nA,8:75,90\n", "line 2: write the minutes"),
        ("name,minutes,share,priorty\nA,8,90,1\n", "column 'priorty'"),
        ("name,threshold (s),share\nA,240,90\n", "give minutes"),
        ("name,share\nA,90\n", "needs 'minutes'"),
    ],
)
def test_a_bad_file_is_refused(tmp_path, text, message):
    (tmp_path / "s.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_standards(tmp_path / "s.csv")


def test_the_command_replays_compares_and_writes_its_records(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = {
        "zones.csv": "id,x,y\n=a,0,0\nb,12,0\n",
        "calls.csv": "received,x,y\n"
        + "".join(f"2024-01-{day} 10:30,{12 * (day == 13)},0\n" for day in range(13, 17)),
        "plan.csv": "site,vehicles\n=a,1\n",
        "other.csv": "site,vehicles\nb,1\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    command = "evaluate --zones zones.csv --calls calls.csv --crs plane --plan plan.csv --replay"
    options = "--method simulation --against other.csv --standards hessen --records r.csv --json"
    assert main(f"{command} {options} --out map.html --out all.xlsx --out p.emsproj".split()) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["scorecard"]["mean_minutes"] == pytest.approx(3)
    assert result["difference"]["mean_minutes"]["value"] == pytest.approx(-6)
    assert (result["standards"][0]["value"], result["standards"][0]["outcome"]) == (0.75, "fail")
    assert pd.read_csv("r.csv").zone.value_counts().to_dict() == {"'=a": 60, "b": 20}
    assert emscore.load_project("p.emsproj").scenarios[0].plan == Plan({"=a": 1})
    assert main(command.split()) == 2
    assert "--method simulation" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("share", "value", "text"),
    [
        (0.9, 0.8996, "89.96%"),
        (0.9, 0.9004, "90.0%"),
        (0.9, 0.85, "85.0%"),
        (None, 7.02, "7.02 min"),
    ],
)
def test_a_near_miss_is_not_rounded_onto_the_line(share, value, text):
    standard = Standard(name="Ours", minutes=7, share=share)
    assert result_text(Verdict(standard=standard, value=value)) == text

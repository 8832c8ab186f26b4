"""From a log to a project, and on to the verbs and the report that use it."""

import html
import io
import json
import re
import shlex
import zipfile
from contextlib import chdir, redirect_stdout

import numpy as np
import pandas as pd
import pytest

import emscore
from data.made_up_service import BlockTown, dispatch_log, share_in_time
from emscore.cli.main import main
from emscore.render.report.proof import PROOF_TITLE, UNCHECKED
from emscore.render.report.write import make_report, report_bytes
from tests.busy.made_up_town import TODAY, homes, write_town
from tests.render.test_report import pdf_text

FILES = "--calls calls.csv --stations stations.csv --sites sites.csv --hospitals hospitals.csv"
HELD_OUT_FROM = "2025-03-03"
FIT = f"baseline {FILES} --hold-out-from {HELD_OUT_FROM} --standard 9"


def run(line, code=0):
    with redirect_stdout(io.StringIO()) as out:
        assert main(shlex.split(line)) == code
    return json.loads(out.getvalue()) if "--json" in line else out.getvalue()


@pytest.fixture(scope="module")
def log():
    town = BlockTown(2)
    return dispatch_log(town, homes(town, TODAY), calls_per_hour=2, weeks=12, seed=0)


@pytest.fixture(scope="module", autouse=True)
def fit(tmp_path_factory, log):
    folder = tmp_path_factory.mktemp("baseline")
    write_town(folder, BlockTown(2), log, TODAY)
    with chdir(folder):
        yield run(f"{FIT} --out today.emsproj --json")


def test_the_json_has_the_held_out_days_beside_the_prediction(fit, log):
    held_out = log[log["Received"] >= HELD_OUT_FROM]
    assert fit["observed"]["calls"] == held_out["Call id"].nunique()
    assert fit["observed"]["covered_share"] == pytest.approx(share_in_time(held_out, 9))
    assert fit["predicted"] == pytest.approx(fit["observed"], rel=0.1)
    assert fit["outcome"] in ("holds", "roughly")
    assert fit["stations"] == TODAY
    assert fit["findings"]["station_correlation"] > 0.9


def test_the_project_needs_no_more_flags(fit, log, tmp_path):
    for flags in ("", "--replay calls.csv"):
        tested = run(f"evaluate --project today.emsproj --method simulation {flags} --json")
        assert tested["expected"]["covered_share"] == pytest.approx(share_in_time(log, 9), abs=0.03)
    advised = run(f"recommend --project today.emsproj --time-limit 3 --out {tmp_path}/p.csv --json")
    assert sum(advised["stations"].values()) == sum(TODAY.values())
    moved = run(
        f"evaluate --project today.emsproj --method simulation --plan {tmp_path}/p.csv --json"
    )
    assert moved["expected"]["covered_share"] > share_in_time(log, 9) + 0.05


def test_the_project_holds_no_single_calls(log):
    with zipfile.ZipFile("today.emsproj") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    text = b"".join(it for name, it in parts.items() if name.endswith(".json")).decode()
    assert "MADE-UP-" not in text
    assert not any(
        f"{it:%Y-%m-%d}{gap}{it:%H:%M}" in text for it in log["Received"] for gap in " T"
    )
    arrays = [np.load(io.BytesIO(it)) for name, it in parts.items() if name.endswith(".npy")]
    assert arrays
    assert not [it for it in arrays if it.dtype.kind == "M"]
    calls = log.drop_duplicates("Call id")
    fitted = (calls["Received"] < HELD_OUT_FROM).sum()
    assert not {len(log), len(calls), fitted, len(calls) - fitted} & {len(it) for it in arrays}


def test_fitting_again_keeps_the_scenarios_and_replaces_the_operations(tmp_path):
    out, now = tmp_path / "again.emsproj", tmp_path / "now.csv"
    given = {**TODAY, "S1": 3}
    pd.Series(given, name="vehicles").to_csv(now, index_label="site")
    run(f"evaluate {FILES} --method simulation --job-minutes 5 --days 7 --save-as Old --out {out}")
    text = run(f"{FIT} --today {now} --out {out}")
    project = emscore.load_project(out)
    assert text.startswith(project.region.baseline.verdict)
    assert project.names[0] == "Old"
    assert project.scenarios[1].plan.stations == given
    assert "job_minutes" not in project.stress_settings


@pytest.mark.parametrize("verb", ["history", "baseline"])
def test_the_example_brings_its_log_and_says_that_it_is_made_up(verb, capsys):
    assert run(f"{verb} --example coquimbo --json")["observed"]["calls"] > 1000
    assert "is made up" in capsys.readouterr().err
    run(f"{verb} --example grid", code=2)
    assert "--calls FILE" in capsys.readouterr().err


def test_the_report_has_the_proof_and_what_was_changed_since(fit):
    def texts(scenario, **operations):
        document = make_report(scenario, replications=2, days=14, **operations)
        page = re.sub("<[^>]*>", " ", report_bytes(document, ".html").decode())
        return " ".join(html.unescape(page).split()), pdf_text(report_bytes(document, ".pdf"))

    today = emscore.load_project("today.emsproj").scenarios[0]
    for text in texts(today):
        proof = text.partition(PROOF_TITLE)[2]
        assert fit["verdict"] in proof
        for side in ("observed", "predicted"):
            assert f"{fit[side]['p90_minutes']:.1f}" in proof
        assert UNCHECKED not in text
        assert "Changed since" not in text
    for text in texts(today, on_scene_minutes=5):
        assert re.search("Changed since[^.]*scene", text)
    for text in texts(emscore.Scenario.today(emscore.load_example("grid"))):
        assert UNCHECKED in text
        assert PROOF_TITLE not in text

"""Made-up files in the shape of public ones, through the command line."""

import json
from functools import reduce
from pathlib import Path

import pytest

from emscore.cli.main import main

CASES = Path(__file__).with_name("cases")
LOG = "calls log.csv"
MATRIX = "evaluate --plan plan.csv --matrix matrix.csv"
STATIONS = "evaluate --zones zones.csv --stations stations.csv"
ROADS = "evaluate --plan plan.csv --zones zones.csv --sites sites.csv --roads roads.geojson"
MEAN = "scorecard.mean_minutes"


@pytest.mark.parametrize(
    ("case", "command", "figure", "right", "said"),
    [
        ("sampled-days", LOG, "calls_per_hour", 3, "has no calls from"),
        ("response-in-seconds", LOG, "stages.response.mean_minutes", 6.5, "as seconds"),
        ("other-coordinate-names", LOG, "calls", 48, "'GeoX' as the x"),
        (
            "log-without-header",
            f"{LOG} --lat-column column1 --lon-column column2",
            "calls_per_hour",
            2,
            "'column 4' as the time of the call",
        ),
        ("matrix-in-hours", MATRIX, MEAN, 9, "in hours"),
        ("no-route-marker", MATRIX, MEAN, 6, "9999 was read as no route"),
        ("arcgis-matrix", MATRIX, MEAN, 6.5, "'Total_TravelTime'"),
        ("ids-as-floats", f"{MATRIX} --zones zones.csv", MEAN, 7, "'101.0'"),
        ("closed-stations", STATIONS, MEAN, 5.56, "'CLOSED'"),
        ("postcode-is-no-id", STATIONS, MEAN, 5.56, "'name' as the station id"),
        ("headerless-lon-first", STATIONS, MEAN, 5.56, "'column 1' as the longitude"),
        ("oneway-true-false", ROADS, MEAN, 5.56, "read as true"),
    ],
)
def test_the_right_figure_with_a_word_on_how(
    monkeypatch, capsys, case, command, figure, right, said
):
    monkeypatch.chdir(CASES / case)
    assert main([*command.split(), "--json"]) == 0
    printed = capsys.readouterr()
    assert reduce(dict.get, figure.split("."), json.loads(printed.out)) == pytest.approx(
        right, 2e-3
    )
    assert said in printed.out + printed.err


def test_a_log_whose_coordinates_could_be_either_way_round_asks_for_a_header(capsys):
    assert main(["calls", str(CASES / "log-without-header/log.csv")]) != 0
    assert "has no header row" in capsys.readouterr().err

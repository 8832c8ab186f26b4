import emscore
from emscore.render.figures.settings import readers_notes
from emscore.render.figures.tables import (
    band_table,
    district_table,
    scorecard_table,
    station_table,
    zone_table,
)
from emscore.render.figures.typeset import as_frame
from emscore.scoring.scenario import Scenario
from tests.render.scenarios import planned
from tests.support import matrix_region

INF = float("inf")
MINUTES = [[2, 9], [5, 9], [20, 13], [INF, INF]]


def scenario():
    region = matrix_region(MINUTES, [10, 30, 40, 20], districts="AABB", today=[0, 3])
    return planned(region, {0: 2, 1: 1}, standard=8)


def test_stations():
    assert as_frame(station_table(scenario())).to_dict("list") == {
        "Station": ["s0", "s1"],
        "Vehicles": [2, 1],
        "Vehicles today": [0, 3],
        "Zones served": [2, 1],
        "Demand": [40, 40],
        "Load per vehicle": [20, 40],
        "Mean time (min)": [4.2, 13],
    }


def test_demand_with_no_route_is_shown_apart_in_every_table():
    bands = as_frame(band_table(scenario()))
    assert bands["Response time"].tolist()[-2:] == ["over 12 min", "no route"]
    assert bands["Share (%)"].tolist() == [10, 30, 0, 0, 0, 40, 20]
    assert bands["Running total (%)"].tolist()[-1] == 100
    assert (
        as_frame(scorecard_table(scenario())).set_index("Measure")["Value"]["No route"] == "20.0%"
    )
    assert as_frame(district_table(scenario()))["No route (%)"].tolist() == [0, 33.3]
    cut_off = as_frame(zone_table(scenario())).iloc[3]
    assert cut_off[["Nearest station", "Response time (min)"]].isna().all()
    assert not cut_off["Covered"]


def test_nearly_all_is_not_rounded_to_all():
    region = matrix_region([[1], [30]], [99_999, 1], districts="AA")
    assert as_frame(district_table(planned(region, {0: 1})))["Covered (%)"].tolist() == [99.9]


def test_no_districts_is_an_empty_table():
    assert as_frame(district_table(planned(matrix_region(MINUTES), {0: 1}))).empty


def test_a_time_is_rounded_alike_in_every_table():
    plan = planned(matrix_region([[5.65]], [1]), {0: 1})
    worst = as_frame(scorecard_table(plan)).set_index("Measure")["Value"]["Worst time"]
    assert worst == f"{as_frame(zone_table(plan))['Response time (min)'][0]} min" == "5.7 min"


def test_an_exports_notes_name_no_flags():
    region = matrix_region([[1, 5], [6, 2]])
    result = emscore.solve("mexclp", region, vehicles=2)
    assert "(busy)" in result.notes[0].text
    texts = [note.text for note in readers_notes(Scenario.of(region, result))]
    assert texts[-1].endswith("Give your own busy fraction or the calls per hour.")

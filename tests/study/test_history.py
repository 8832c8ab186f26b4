"""A log's history against planted causes, a plain recount and San Francisco's known figures."""

import numpy as np
import pandas as pd
import pytest

import emscore
from emscore import InputError, Standard
from emscore.messages import settings_in
from tests.planted_log import PLANTED, STATIONS, ZONES, A, B, planted_log
from tests.support import reference_file

LONG = "Long drive, from an unknown start"


@pytest.fixture
def history_of(tmp_path):
    def history_of(frame, *, stations=STATIONS, zones=ZONES, **options):
        files = {"calls": frame.to_csv(index=False), "stations": stations, "zones": zones}
        paths = {name: tmp_path / f"{name}.csv" for name, text in files.items() if text}
        for name, path in paths.items():
            path.write_text(files[name])
        log, _ = emscore.read_calls(paths["calls"], crs="plane", keep_unplaced=True)
        region = emscore.load_region(**paths, crs="plane") if zones else None
        return emscore.history(log, region, **options)

    return history_of


def found(past, key):
    return past.as_json()["findings"][key]


def column(past, key, heading):
    return {next(iter(row.values())): row[heading] for row in found(past, key)}


def causes(past):
    return {name: n for name, n in column(past, "causes", "Late calls").items() if n}


def between(frame, start, end):
    return (frame[end] - frame[start]).dt.total_seconds() / 60


def test_each_late_call_gets_the_cause_that_was_planted(history_of):
    past = history_of(planted_log())
    assert causes(past) == PLANTED
    assert sum(column(past, "causes", "Share (%)").values()) == pytest.approx(100)
    assert column(past, "causes", "At most saved (calls)") == PLANTED | {"Cannot be told": None}
    losses = column(past, "causes", "Median loss (min)")
    assert [losses[it] for it in ("Call handling", "Turnout", "Slow drive")] == [6, 6, 6]
    assert past.missing == ()


def test_a_call_with_two_large_losses_is_saved_by_removing_neither(history_of):
    frame = planted_log()
    frame.loc[0, ["dispatched", "en_route", "on_scene"]] += pd.Timedelta(minutes=9)
    frame.loc[0, "on_scene"] += pd.Timedelta(minutes=7)
    past = history_of(frame)
    assert causes(past) == PLANTED | {"Call handling": 2}
    assert column(past, "causes", "At most saved (calls)") == PLANTED | {"Cannot be told": None}


def test_a_turnout_that_was_not_recorded_is_no_slow_drive(history_of):
    frame = planted_log()
    slow = between(frame, "dispatched", "en_route") == 7
    frame.loc[slow, "en_route"] = frame.dispatched
    assert causes(history_of(frame)) == {
        name: n for name, n in (PLANTED | {"Cannot be told": 7 + 3}).items() if name != "Turnout"
    }


@pytest.mark.parametrize(
    ("dropped", "expected", "setting"),
    [
        (["en_route"], {"Turnout": 0, "Slow drive": 6 + 3}, "en_route_column"),
        (
            ["unit"],
            {"Nearest station's vehicle away": 0, "Slow drive": 0, LONG: 4 + 6},
            "unit_column",
        ),
        (
            ["x", "y"],
            {"Nearest station's vehicle away": 0, "Too far from any station": 0, "Slow drive": 0}
            | {LONG: 4 + 5 + 6},
            "lat_column",
        ),
        (
            ["dispatched", "en_route"],
            dict.fromkeys(PLANTED, 0) | {"Too far from any station": 5, "Cannot be told": 23},
            "dispatched_column",
        ),
    ],
)
def test_a_poorer_log_tells_fewer_causes_and_says_why(history_of, dropped, expected, setting):
    frame = planted_log().drop(columns=dropped)
    past = history_of(frame, zones=ZONES if "x" in frame else None)
    assert causes(past) == {name: n for name, n in (PLANTED | expected).items() if n}
    assert any(setting in settings_in(it) for it in past.missing)
    assert (past.region is None) == (past.late is None) == ("x" not in frame)


def test_vehicles_that_wait_elsewhere_put_no_blame_on_stations(history_of):
    frame = planted_log()
    frame["x"] = np.random.default_rng(0).uniform(-8, 18, len(frame))
    past = history_of(frame)
    assert causes(past)[LONG] == 4 + 5 + 6
    assert not [name for name in column(past, "causes", "Late calls") if "station" in name]
    assert "Station (inferred)" not in found(past, "units")[0]


def test_the_groups_agree_with_a_recount(history_of):
    frame = planted_log()
    past, minutes = history_of(frame, standard=6), between(frame, "received", "on_scene")
    district = frame.x.gt(5).map({False: "West", True: "East"})
    groupings = {
        "by_priority": frame.priority.astype(str),
        "by_district": district,
        "by_month": frame.received.dt.strftime("%Y-%m"),
        "by_weekday": frame.received.dt.day_name(),
    }
    for key, groups in groupings.items():
        for heading, figure in {
            "Calls": len,
            "In time (%)": lambda it: 100 * (it <= 6).mean(),
            "Median (min)": np.median,
            "90th percentile (min)": lambda it: np.percentile(it, 90),
        }.items():
            expected = {name: figure(it) for name, it in minutes.groupby(groups)}
            assert column(past, key, heading) == pytest.approx(expected, abs=0.051)
    hour = 24 * frame.received.dt.day_of_week + frame.received.dt.hour
    assert dict(found(past, "in_time_by_week_hour")["In time"]) == pytest.approx(
        (100 * (minutes <= 6).groupby(hour).mean()).to_dict(), abs=0.01
    )
    late = (minutes > 6).groupby(district).mean()
    assert past.late.values == pytest.approx([late.West, late.East])


def test_each_standard_keeps_its_clock_priority_and_district(history_of):
    frame = planted_log()
    standards = [
        Standard(name="a", minutes=4, clock="travel"),
        Standard(name="b", minutes=5, clock="dispatch", priority="top"),
        Standard(name="c", minutes=6, share=None, district="west"),
    ]
    past = history_of(frame, standards=standards, most_urgent="highest")
    travel = between(frame, "en_route", "on_scene").dropna()
    dispatch = between(frame[frame.priority == 2], "dispatched", "on_scene").dropna()
    west = between(frame[frame.x < 5], "received", "on_scene")
    assert [it.value for it in past.verdicts] == pytest.approx(
        [(travel <= 4).mean(), (dispatch <= 5).mean(), west.mean()]
    )
    assert list(column(past, "by_priority", "Calls")) == ["2", "1"]
    assert sum(causes(past).values()) == (travel > 4).sum()
    assert not {"Call handling", "No vehicle free", "Turnout"} & causes(past).keys()
    with pytest.raises(InputError, match="North"):
        history_of(frame, standards=[Standard(name="d", minutes=8, district="North")])


def test_the_units_work_agrees_with_a_count_minute_by_minute(history_of):
    frame = planted_log()
    past, sent = history_of(frame), frame.dropna(subset="dispatched")
    assert column(past, "units", "Calls") == frame.unit.value_counts().to_dict()
    assert column(past, "units", "Station (inferred)") == {A: "A", B: "B"}
    hours = between(sent, "dispatched", "available").groupby(sent.unit).sum() / 60
    assert column(past, "units", "Busy (hours)") == pytest.approx(hours.to_dict(), abs=0.051)
    first, last = frame.received.min().floor("h"), frame.received.max().ceil("h")
    moments = pd.date_range(first, last, freq="5s", inclusive="left")
    out = sum((moments >= it.dispatched) & (moments < it.available) for it in sent.itertuples())
    expected = pd.Series(out).groupby(24 * moments.day_of_week + moments.hour).mean().to_dict()
    assert dict(found(past, "busy_by_week_hour")["Busy"]) == pytest.approx(expected, abs=0.001)
    assert found(past, "most_busy") == 2
    handover = column(past, "handover", "Median (min)")
    assert (handover["General"], handover["=St Mary"]) == (10, 15)


def test_calls_set_aside_are_counted_by_reason(history_of):
    frame = planted_log()
    frame.loc[0:0, "on_scene"] = pd.NaT
    frame.loc[1:2, "on_scene"] -= pd.Timedelta(hours=1)
    frame.loc[3:5, "on_scene"] += pd.Timedelta(days=1)
    frame.loc[6:9, ["x", "y"]] = np.nan
    frame.loc[10:14, "y"] = 50
    zones = 'id,wkt\nall,"POLYGON ((-9 -9, 19 -9, 19 9, -9 9, -9 -9))"\n'
    past = history_of(frame, zones=zones)
    assert column(past, "set_aside", "Calls") == {
        "No time of arrival, as when cancelled": 1,
        "Arrival before the call": 2,
        "A response of over 12 hours": 3,
        "No place": 4,
        "Outside the region": 5,
    }
    assert past.observed.calls == len(frame) - 1 - 2 - 3 - 5


@pytest.mark.parametrize("kept", [["x", "y"], ["received"], ["x", "y", "minutes"], ["minutes"]])
@pytest.mark.parametrize("calls", [1, 50])
def test_a_bare_log_gives_what_it_can(history_of, kept, calls):
    frame = planted_log()[:calls].assign(minutes=9)[kept]
    past = history_of(frame.rename(columns={"minutes": "response_minutes"}), zones=None)
    assert past.observed.calls == calls * ("minutes" in kept)
    assert past.missing
    if past.observed.calls:
        assert causes(past) == {"Cannot be told": calls}


def test_san_franciscos_medical_calls():
    path = reference_file("san_francisco/calls.csv")
    log, _ = emscore.read_calls(path, call_types="Medical Incident", keep_unplaced=True)
    past = emscore.history(log)
    assert past.observed.calls == 4099
    assert past.observed.median_minutes == pytest.approx(7.88, abs=0.005)
    assert past.observed.p90_minutes == pytest.approx(18.19, abs=0.005)
    assert next(iter(column(past, "by_priority", "Calls"))) == "3"
    late = round(4099 * (1 - past.observed.covered_share))
    assert sum(causes(past).values()) == late
    assert sum(filter(None, found(past, "late_calls").values())) == late

import json
from datetime import datetime, timedelta

import numpy as np
import pytest

from emscore import InputError, load_region, read_calls
from emscore.cli.main import main
from emscore.files.calls.summary import summarise
from emscore.files.formats import long_text
from emscore.files.templates import template_bytes
from emscore.render.figures.calls import calls_csv
from tests.support import reference_file

MONDAY = datetime(2024, 1, 1)
SQUARES = 'id,pop,wkt\nw,5,"POLYGON((1 1,3 1,3 3,1 3,1 1))"\ne,7,"POLYGON((3 1,5 1,5 3,3 3,3 1))"\n'


def hourly(hours, end="\n"):
    """A call in every hour from a Monday, and every third one urgent."""
    rows = (
        f"{k},words,{MONDAY + timedelta(hours=k, minutes=30)},{'AB'[k % 3 > 0]},"
        f"48.1{k % 7},17.1{k % 5}"
        for k in hours
    )
    return end.join(["id,remark,received,priority,lat,lon", *rows, ""])


def said(notes):
    return " ".join(note.text for note in notes)


def test_san_francisco_gives_its_published_figures():
    path = reference_file("san_francisco/calls.csv")
    everything, _ = read_calls(path)
    assert (everything.units.sum(), len(everything)) == (10_410, 5292)
    region = load_region(calls=path, call_types="Medical Incident", cell_km=2)
    response = region.calls.stages["response"]
    assert (region.zones.demand.sum(), response.calls) == (4227, 4099)
    assert (round(response.median_minutes, 2), round(response.p90_minutes, 2)) == (7.88, 18.19)
    assert region.suggested["calls_per_hour"] == pytest.approx(4227 / (14 * 24))


def test_virginia_beach_has_dates_alone_and_zero_for_missing():
    calls = summarise(read_calls(reference_file("virginia_beach/cardiac_arrests.csv"))[0])
    assert (calls.calls, calls.stages["response"].zero, calls.weekday_hour_calls) == (
        2706,
        373,
        None,
    )
    assert calls.calls_per_hour == pytest.approx(2706 / (365 + 365 + 181) / 24)


def test_stages_follow_the_first_unit_there_and_the_one_that_carried(write):
    log, _ = read_calls(
        write(
            "call id,date,time,dispatched,en route,on scene,transport,hospital,clear,lat,lon\n"
            "7,2024-03-04,23:50:00,23:53:00,23:55:00,00:06:00,00:26:00,00:41:00,01:11:00,48.1,17.1\n"
            "7,2024-03-04,23:50:00,23:52:00,23:52:30,23:58:00,,,00:10:00,48.1,17.1\n"
        )
    )
    assert {stage: it.item() for stage, it in log.minutes.items()} == {
        "response": 8,
        "call_handling": 2,
        "turnout": 0.5,
        "travel": 5.5,
        "on_scene": 20,
        "to_hospital": 15,
        "handover": 30,
        "busy": 78,
    }
    assert (log.units.tolist(), log.transported.tolist()) == ([2], [True])


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("response_minutes", ["4", "8", "", "0", "-3", "5000"]),
        ("Response time (s)", ["240", "480", "", "0", "-180", "300000"]),
    ],
)
def test_bad_times_are_counted_and_set_aside(write, name, values):
    rows = "".join(f"2024-01-13,{value},48.1,17.1\n" for value in values)
    it = summarise(read_calls(write(f"date,{name},lat,lon\n{rows}"))[0]).stages["response"]
    assert (it.calls, it.missing, it.zero, it.negative, it.too_long) == (2, 1, 1, 1, 1)
    assert it.mean_minutes == 6


def test_a_unit_with_no_place_still_counts_for_its_call(write):
    log, notes = read_calls(
        write(
            "id,priority,received,on scene,lat,lon\n"
            "1,2.0,2024-01-13 10:00,10:04,,\n1,2.0,2024-01-13 10:00,10:09,48.1,17.1\n"
            "2,1,2024-01-13 11:00,11:05,0,0\n"
        ),
        priorities=2,
    )
    assert (log.minutes["response"].tolist(), log.lon_lat.tolist()) == ([4], [[17.1, 48.1]])
    assert "left out 1 row (line 4)" in said(notes)


def test_a_response_time_is_a_duration_and_never_a_time_of_day(write):
    text = "date,Response Time,lat,lon\n2024-01-13,{},48.1,17.1\n"
    assert read_calls(write(text.format("0:07:30")))[0].minutes["response"].tolist() == [7.5]
    with pytest.raises(InputError, match="looks like times of day"):
        read_calls(write(text.format("08:14:02")))


def test_a_change_of_clocks_does_not_lengthen_a_response(write):
    text = "received,on scene,lat,lon\n2024-03-31T01:58+01:00,2024-03-31T03:04+02:00,48.1,17.1\n"
    assert read_calls(write(text))[0].minutes["response"].tolist() == [6]


@pytest.mark.parametrize(
    ("winter", "summer", "arrival", "warning"),
    [
        ("2024-01-02T03:30Z", "2024-07-02T03:30Z", "2024-07-02T03:37Z", "in UTC"),
        ("1704166200", "1719891000", "1719891420", "in UTC"),
        ("2024-01-02T03:30Z", "2024-07-02T03:30Z", "2024-07-01 23:37", "only some times"),
        ("2024-01-02T03:30Z", "2024-07-02T03:30Z", "23:37", "only some times"),
        ("2024-01-02T03:30Z", "2024-07-02T03:30Z", "03:37Z", "in UTC"),
        ("2024-01-01 22:30", "2024-07-01 23:30", "2024-07-02T03:37Z", "only some times"),
        ("2024-01-02T03:30Z", "2024-07-01T23:30-04:00", "2024-07-02T03:37Z", "as written"),
    ],
)
def test_utc_is_moved_to_the_regions_clock(write, winter, summer, arrival, warning):
    """New York is 5 hours behind in January and 4 in July."""
    path = write(f"received,on scene,lat,lon\n{winter},,40.7,-74\n{summer},{arrival},40.8,-74\n")
    assert warning in said(note for note in read_calls(path)[1] if note.warning)
    log, _ = read_calls(path, time_zone="america/new york", weekdays="mon", hours="22-24")
    assert log.received.tolist() == [datetime(2024, 1, 1, 22, 30), datetime(2024, 7, 1, 23, 30)]
    assert log.minutes["response"][1] == 7


@pytest.mark.parametrize(
    ("called", "arrived"),
    [
        ("2355", "0005"),
        ("235500", "000500"),
        ("1899-12-30 23:55:00", "1899-12-30 00:05:00"),
        ("0.996527778", "0.003472222"),
        ("20240313235500", "20240314000500"),
        ("13MAR2024:23:55:00", "14MAR2024:00:05:00"),
        ("13-MAR-24 11.55.00.000000 PM", "14-MAR-24 12.05.00.000000 AM"),
    ],
)
def test_times_as_databases_write_them(write, called, arrived):
    log, _ = read_calls(write(f"date,time,on scene,lat,lon\n2024-03-13,{called},{arrived},48,17\n"))
    assert log.received.tolist() == [datetime(2024, 3, 13, 23, 55)]
    assert log.minutes["response"].tolist() == [10]


def test_letters_that_name_a_time_zone(write):
    text = "received,on scene,lat,lon\n2024-03-10 01:58 {},2024-03-10 03:05 {},40.7,-74\n"
    log, _ = read_calls(write(text.format("EST", "EDT")))  # the clocks went forward in between
    assert log.minutes["response"].tolist() == [7]
    for letters, zone, hour in (("EST", "America/Chicago", 0), ("CST", "Asia/Shanghai", 1)):
        log, _ = read_calls(write(text.format(letters, letters)), time_zone=zone)
        assert log.received.tolist() == [datetime(2024, 3, 10, hour, 58)]
    for letters, zone in (("IST", None), ("AST", "Asia/Riyadh")):
        with pytest.raises(InputError, match=f"which time zone {letters} is"):
            read_calls(write(text.format(letters, letters)), time_zone=zone)


def test_an_hour_in_a_column_of_its_own(write):
    text = "date,Hour,response,lat,lon\n2024-03-13,0,6,48.1,17.1\n2024-03-13,{},8,48.1,17.1\n"
    log, _ = read_calls(write(text.format(23)), hours="22-24")
    assert log.received.tolist() == [datetime(2024, 3, 13, 23)]
    assert log.minutes["response"].tolist() == [8]
    for hour, words in ((24, "from 0 to 23"), ("", "hour is missing")):
        with pytest.raises(InputError, match=f"line 3.*{words}"):
            read_calls(write(text.format(hour)))
    assert not read_calls(write(text.format(24)), columns={"call_hour": "none"})[0].has_hours
    assert "choose it (columns['received'])" in said(read_calls(write(text.format("8:05")))[1])
    twelve = "".join(f"2024-03-13,{k % 12 + 1},48.1,17.1\n" for k in range(60))
    assert "If some are p.m." in said(read_calls(write(f"date,hour,lat,lon\n{twelve}"))[1])


def test_an_hour_neither_replaces_a_time_nor_starts_a_stage(write):
    text = "date,hour,on scene,lat,lon\n{},8,2024-03-13 08:50,48.1,17.1\n"
    assert "response" not in read_calls(write(text.format("2024-03-13")))[0].minutes
    log, notes = read_calls(write(text.format("2024-03-13 08:41")), columns={"call_hour": "hour"})
    assert log.minutes["response"].tolist() == [9]
    assert "'hour' was not used" in said(notes)


def test_ids_that_do_not_tell_calls_apart(write):
    text = "id,received,lat,lon\n{0},2024-03-13 08:05,48.1,17.1\n{0},2024-03-13 09:05,48.2,17.1\n"
    assert len(read_calls(write(text.format("NULL")))[0]) == 2
    assert "line 3 is far from" in said(read_calls(write(text.format("0")))[1])
    with pytest.raises(InputError, match="rounded the call ids"):
        read_calls(write(text.format("1.23457E+11")))


def test_columns_that_would_be_misread_are_reported(write):
    text = "date,{},lat,lon\n2024-03-13,{},48.1,17.1\n"
    assert "whatever 'calls' says" in said(read_calls(write(text.format("calls", 8)))[1])
    assert "'time' was not read" in said(read_calls(write(text.format("time", "08-05")))[1])
    with pytest.raises(InputError, match="fraction of a day"):
        read_calls(write(text.format("response time", 0.00694)))


def test_a_time_zone_that_is_unknown_or_idle_is_reported(write):
    with pytest.raises(InputError, match="not a time zone"):
        read_calls(write(hourly(range(3))), time_zone="Mars/Olympus")
    assert "changed nothing" in said(read_calls(write(hourly(range(3))), time_zone="UTC")[1])


def test_only_the_chosen_units_count_but_the_whole_period_does(write):
    path = write(
        "call id,unit type,received,dispatched,on scene,clear,lat,lon\n"
        "1,ENGINE,2024-03-04 08:00,08:01,08:04,08:20,48.1,17.1\n"
        "1,MEDIC,2024-03-04 08:00,08:02,08:09,08:52,48.1,17.1\n"
        "2,ENGINE,2024-03-04 09:00,09:01,09:05,09:20,48.1,17.2\n"
        "2,MEDIC,2024-03-04 09:00,09:03,,09:06,48.1,17.2\n"
        "3,ENGINE,2024-03-04 11:30,11:31,11:35,11:50,48.2,17.1\n"
    )
    assert "units of every type count ('ENGINE' and 'MEDIC')" in said(read_calls(path)[1])
    calls = load_region(calls=path, unit_types="medic", cell_km=5).calls
    assert (calls.calls, calls.rows, calls.calls_per_hour) == (2, 2, 2 / 4)
    assert (calls.stages["response"].calls, calls.stages["response"].mean_minutes) == (1, 9)
    assert calls.stages["busy"].mean_minutes == (50 + 3) / 2
    with pytest.raises(InputError, match="no call of unit type 'boat'"):
        read_calls(path, unit_types="boat")


@pytest.mark.parametrize(
    ("filters", "calls", "rate"),
    [
        ({}, 240, 1),
        ({"hours": "22-6"}, 80, 1),
        ({"weekdays": "sun-tue", "hours": [8, 9]}, 10, 1),
        ({"priorities": "a"}, 80, 1 / 3),
    ],
)
def test_the_rate_allows_for_the_hours_that_pass(write, filters, calls, rate):
    summary = summarise(read_calls(write(hourly(range(240))), **filters)[0])
    assert (summary.calls, summary.calls_per_hour) == (calls, pytest.approx(rate))


def test_the_week_shows_rates_though_some_days_come_twice(write):
    summary = summarise(read_calls(write(hourly(range(240))))[0])
    assert summary.weekday_calls.tolist() == [48, 48, 48, 24, 24, 24, 24]
    assert (summary.weekday_hour_rates == 1).all()


def test_a_mistyped_year_does_not_dilute_the_rate(write):
    log, notes = read_calls(write(hourly([-200_000, *range(100)])))
    assert summarise(log).calls_per_hour == 1
    assert "no calls from 8 March 2001 to 1 January 2024" in said(notes)


def test_an_id_that_is_used_again_next_day_is_another_call(write):
    days = "".join(f"1,2024-01-{day} 10:00,48.1,17.1\n" for day in (13, 13, 14))
    assert read_calls(write(f"id,received,lat,lon\n{days}"))[0].units.tolist() == [2, 1]


@pytest.mark.parametrize(
    ("filters", "words"),
    [
        ({"priorities": "C"}, "no call of priority 'C'. Choose from 'A' and 'B'"),
        ({"call_types": "Fire"}, "no column for the type"),
        ({"weekdays": "sat"}, "no call passes"),
        ({"weekdays": "someday"}, "not a weekday"),
        ({"hours": "8-25"}, "whole hours"),
    ],
)
def test_filters_that_cannot_apply(write, filters, words):
    with pytest.raises(InputError, match=words):
        read_calls(write(hourly(range(24))), **filters)


@pytest.mark.parametrize(
    "odd", ["", "\r\n", ",,,,,\r\n", "x,words,,,,\r\n", 'x,"a\r\nb",,,,\r\n', "x\r\n"]
)
def test_a_long_file_reads_the_same_by_the_quick_way(write, monkeypatch, odd):
    text = (
        hourly(range(700), "\r\n").replace("\n600,", f"\n{odd}600,").replace("48.15,17.11", "0,0")
    )
    quick, quick_notes = read_calls(write(text))
    monkeypatch.setattr(long_text, "HEAD_LINES", 10**6)
    plain, plain_notes = read_calls(write(text))
    assert (calls_csv(quick), quick_notes) == (calls_csv(plain), plain_notes)
    assert len(quick) == 680


@pytest.fixture
def scattered(write):
    xy = np.random.default_rng(0).uniform([0.5, 1], [5, 3], (300, 2)).round(4)
    return xy, write("x,y\n" + "".join(f"{x},{y}\n" for x, y in xy), "calls.csv")


def test_calls_go_to_their_polygon_and_the_rest_are_counted(write, scattered):
    xy, calls = scattered
    region = load_region(calls=calls, zones=write(SQUARES), crs="plane")
    outside, west, east = np.histogram(xy[:, 0], [0, 1, 3, 5])[0]
    assert (region.zones.demand.tolist(), region.calls.calls) == ([west, east], west + east)
    assert f"left out {outside} calls" in said(region.notes)
    chosen = load_region(calls=calls, zones=write(SQUARES), crs="plane", columns={"demand": "pop"})
    assert (chosen.zones.demand.tolist(), chosen.calls.calls) == ([5, 7], west + east)


def test_calls_go_to_the_nearest_point_zone_or_to_cells(write, scattered):
    xy, calls = scattered
    region = load_region(calls=calls, zones=write("id,x,y\na,1,1\nb,2,3\nc,5,2\n"), crs="plane")
    nearest = np.linalg.norm(xy[:, None] - [[1, 1], [2, 3], [5, 2]], axis=2).argmin(axis=1)
    assert region.zones.demand.tolist() == np.bincount(nearest).tolist()
    assert load_region(calls=calls, grid="hex", cell_km=1, crs="plane").zones.demand.sum() == 300


def test_the_command_line_gives_totals_and_single_calls_only_when_asked(write, capsys):
    path = write(template_bytes("calls").replace(b"Traffic", b"=1+1"), "calls.csv")
    cleaned = path.with_name("cleaned.csv")
    assert (
        main(
            [
                "solve",
                "p-median",
                "--calls",
                str(path),
                "--vehicles",
                "1",
                "--cell-km",
                "2",
                "--json",
            ]
        )
        == 0
    )
    printed = capsys.readouterr().out
    assert json.loads(printed)["calls"]["calls_per_hour"] == 3 / 16
    assert "48.151" not in printed
    assert main(["calls", str(path), "--priorities", "1", "--single-calls", str(cleaned)]) == 0
    assert "Call to first arrival" in capsys.readouterr().out
    assert "'=1+1" in cleaned.read_text()
    again, _ = read_calls(cleaned)
    assert again.minutes["response"] == pytest.approx([8.6, 9 + 1 / 3], abs=1e-4)


@pytest.mark.parametrize(
    ("cell", "hospital", "is_time", "warns"),
    [
        ("General", ["General"], False, False),
        ("2024-03-14 10:30:00", None, True, False),
        ("10h30 approx", ["10h30 approx"], False, True),
        ("", None, False, False),
    ],
)
def test_a_hospital_column_holds_names_or_times(tmp_path, cell, hospital, is_time, warns):
    path = tmp_path / "log.csv"
    path.write_text(
        "received,lat,lon,Unit,Vehicle,Hospital,available\n"
        f"2024-03-14 10:00:00,47,9,007,van,{cell},2024-03-14 11:00:00\n"
    )
    log, notes = read_calls(path)
    rows = log.unit_rows
    assert rows.unit.tolist() == ["007"]
    assert (None if rows.hospital is None else rows.hospital.tolist()) == hospital
    assert ("handover" in log.minutes) == is_time
    assert any(it.warning for it in notes) == warns

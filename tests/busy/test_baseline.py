"""The baseline against what the independent simulation was told, which its log does not say."""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest

import emscore
from data.made_up_service import (
    PRIORITIES,
    STAMPS,
    START_UP_MINUTES,
    BlockTown,
    dispatch_log,
    with_flaws,
)
from emscore.busy.baseline.corrections import corrections, todays_stations
from emscore.busy.baseline.stages import stage_of
from emscore.busy.simulation.draws import Stream, draw_calls
from emscore.errors import InputError
from emscore.fitted import FittedTimes
from emscore.travel.times import with_travel
from tests.busy.made_up_town import TODAY, homes, write_town
from tests.support import reference_file

TOWN = BlockTown(3)


@cache
def town_log(calls_per_hour=1.5, weeks=16):
    plan = homes(TOWN, TODAY)
    return dispatch_log(TOWN, plan, calls_per_hour=calls_per_hour, weeks=weeks, seed=1)


def fitted(folder, table, today_file=None, **options):
    """All twelve sites are given as stations, and four of them are staffed."""
    paths = write_town(folder, TOWN, table)
    region = emscore.load_region(**paths, directions="rectilinear", today=today_file)
    if today_file:
        options["today"] = emscore.Scenario.today(region).plan
    return emscore.baseline(region, emscore.read_calls(paths["calls"])[0], **options)


@pytest.fixture(scope="module")
def region(tmp_path_factory):
    return fitted(tmp_path_factory.mktemp("town"), with_flaws(town_log(), 1))


def figures(region):
    return {it.key: getattr(it, "value", None) for it in region.baseline.proof}


def test_it_finds_the_stations_the_start_up_and_the_speed(region):
    assert todays_stations(region) == TODAY
    operations = emscore.operations_for(region)
    assert operations.shifts == ()
    assert operations.start_up_minutes == pytest.approx(START_UP_MINUTES, abs=0.25)
    pace = PRIORITIES["share"] @ PRIORITIES["pace"] * 1.07  # with the luck's mean and rush hours
    assert region.travel.speed_kmh == pytest.approx(BlockTown.KMH / pace, rel=0.07)
    drives = operations.fitted_times.multiples["travel"]
    assert np.median(drives["3"]) / np.median(drives["1"]) == pytest.approx(1.3, abs=0.1)
    assert operations.source("on_scene_minutes") == operations.source("start_up_minutes") == "log"


def test_the_proof_is_of_the_last_quarter_of_the_days(region):
    log, proof = town_log(), region.baseline
    late = log[log["Received"] >= "2025-03-31"]
    minutes = (late["On scene"] - late["Received"]).groupby(late["Call id"]).min().dt.seconds / 60
    assert proof.held_out == "the days from 2025-03-31 on"
    assert proof.observed.median_minutes == pytest.approx(minutes.median(), rel=0.01)
    assert proof.predicted.median_minutes == pytest.approx(minutes.median(), rel=0.05)
    assert proof.outcome == "holds"
    assert figures(region)["station_correlation"] > 0.98
    assert figures(region)["predicted_busy"] == pytest.approx(
        figures(region)["observed_busy"], 0.05
    )


def test_held_out_outcomes_change_the_verdict_and_not_the_prediction(region, tmp_path):
    slowed = with_flaws(town_log(), 1)
    slowed.loc[slowed["Received"] >= "2025-03-31", list(STAMPS[3:])] += pd.Timedelta(minutes=4)
    proof = fitted(tmp_path, slowed).baseline
    assert proof.predicted == region.baseline.predicted
    assert proof.outcome == "fails"
    assert "does not reproduce" in proof.verdict
    assert any(it.startswith("By priority") for it in proof.doubts)


def test_waiting_for_a_vehicle_is_not_taken_for_call_handling(tmp_path):
    def handling(log):
        return (log["Dispatched"] - log["Received"]).dt.total_seconds().mean() / 60

    busy, true = town_log(4.0, 8), handling(town_log(0.3, 60))
    assert handling(busy) > 2 * true
    assert emscore.operations_for(fitted(tmp_path, busy)).dispatch_minutes == pytest.approx(
        true, rel=0.15
    )


def test_units_that_work_by_day_are_found(tmp_path):
    night = dispatch_log(
        TOWN, homes(TOWN, {"S1": 2, "S6": 2}), calls_per_hour=1.5, weeks=16, seed=1
    )
    by_day = [it["Received"].dt.hour.between(8, 19) for it in (town_log(), night)]
    region = fitted(tmp_path, pd.concat([town_log()[by_day[0]], night[~by_day[1]]]))
    off = emscore.operations_for(region).off_duty
    assert todays_stations(region) == TODAY
    assert off[[1, 2, 3]].tolist() == [2] * 3
    assert not off[10:19].any()


def test_a_file_of_vehicles_gives_their_stations_and_hours(tmp_path):
    path = tmp_path / "today.csv"
    rows = ["A,S1,,,", "B,S1,mon-sun,8,20:00", "C,S6,,22,6", "D,S7,,,", "E,S8,,,"]
    path.write_text("\n".join(["unit,site,days,from,to", *rows]))
    region = fitted(tmp_path, town_log(), path)
    assert todays_stations(region) == {"S1": 2, "S6": 1, "S7": 1, "S8": 1}
    wanted = [1] * 6 + [2] * 2 + [1] * 12 + [2] * 2 + [1] * 2
    on_duty = sum(it.duty_by_hour for it in emscore.Scenario.today(region).plan.units)
    assert (5 - on_duty).tolist() == wanted * 7
    assert not emscore.operations_for(region).shifts  # other plans have their own hours
    path.write_text("unit,site,from,to\nA,S1,8,late")
    with pytest.raises(InputError, match="no time of day"):
        emscore.with_today(region, path)


def test_units_with_no_home_are_named_as_waiting_at_posts(tmp_path):
    log = town_log().copy()
    log["Unit"] = np.random.default_rng(0).integers(12, size=len(log))
    region = fitted(tmp_path, log)
    assert region.baseline.outcome != "holds"
    assert any("street posts" in it for it in region.baseline.doubts)
    advice = emscore.recommend(region, vehicles=int(region.sites.today.sum()) + 1, time_limit=1)
    assert advice.findings[0].value.startswith("The log does not show")


@pytest.mark.parametrize(
    ("dropped", "named"),
    [
        (["Unit"], "no units' stations"),
        (["En route"], "no time for the turnout"),
        (["Available"], "length of a job"),
        (["Dispatched", "En route"], "could not be told apart"),
    ],
)
def test_a_log_that_lacks_a_column_gives_what_it_can(dropped, named, tmp_path):
    paths = write_town(tmp_path, TOWN, town_log().drop(columns=dropped))
    region = emscore.load_region(**paths, directions="rectilinear")
    log, _ = emscore.read_calls(paths["calls"])
    proof = emscore.baseline(region, log, today=emscore.Plan(TODAY)).baseline
    assert any(named in it for it in proof.doubts)
    assert proof.predicted.covered_share == pytest.approx(proof.observed.covered_share, abs=0.05)


def test_a_log_with_no_dates_holds_out_random_calls(tmp_path):
    log = town_log().drop_duplicates("Call id")
    minutes = (log["On scene"] - log["Received"]).dt.total_seconds() / 60
    proof = fitted(
        tmp_path, log[["Longitude", "Latitude"]].assign(response_minutes=minutes)
    ).baseline
    assert proof.observed.calls == pytest.approx(len(log) / 4, abs=2)
    assert proof.predicted.median_minutes == pytest.approx(minutes.median(), rel=0.1)
    assert any("no dates" in it for it in proof.doubts)


def test_it_says_what_it_needs(tmp_path):
    with pytest.raises(InputError, match="no response times"):
        fitted(tmp_path, town_log().drop(columns="On scene"))
    with pytest.raises(InputError, match="leaves 0 calls"):
        fitted(tmp_path, town_log(), hold_out_from="2020-01-01")
    calls = tmp_path / "calls.csv"
    with pytest.raises(InputError, match="Give the stations"):
        emscore.baseline(emscore.load_region(calls=calls), emscore.read_calls(calls)[0])


def test_a_stage_keeps_its_mean_and_tail_and_caps_the_wild():
    rng = np.random.default_rng(0)
    minutes, priority = rng.exponential(1, 20_000), np.repeat(["a", "b"], 10_000).astype(object)
    minutes[10_000:] *= 3
    minutes[:3] = 5_000
    stage = stage_of(minutes, priority)
    assert stage.capped == 3
    operations = emscore.Operations(
        calls_per_hour=500,
        priorities={"a": 0.5, "b": 0.5},
        on_scene_minutes=stage.mean,
        fitted_times=FittedTimes(multiples={"on_scene": stage.multiples}),
    )
    stream = Stream(
        operations=operations, zone_shares=np.ones(1), start_minutes=0, end_minutes=9_000, seed=0
    )
    calls = draw_calls(stream, 0)
    for rank, mean in enumerate((1, 3)):
        drawn = calls.on_scene[calls.rank == rank]
        assert drawn.mean() == pytest.approx(mean, rel=0.03)
        assert np.quantile(drawn, 0.98) == pytest.approx(mean * np.log(50), rel=0.08)


def test_every_value_can_be_corrected_and_is_then_named(region):
    def mean(region, **settings):
        today = emscore.Scenario.today(region)
        return emscore.with_expected(
            today, replications=4, **settings
        ).scorecard.expected.mean_minutes

    assert corrections(region, emscore.operations_for(region)) == []
    later = with_travel(
        region, replace(region.travel, delay_minutes=region.travel.delay_minutes + 1)
    )
    assert mean(later) == pytest.approx(mean(region) + 1, abs=0.15)
    assert corrections(later) == ["Minutes before a vehicle leaves"]
    assert mean(region, on_scene_minutes=60) > mean(region) + 0.3
    steady = emscore.operations_for(region, travel_spread=0)
    assert "travel" not in steady.fitted_times.multiples
    assert corrections(region, steady) == ["Spread of driving times"]


def test_a_start_up_time_counts_as_driving_and_once(region):
    plain = replace(region, baseline=None, suggested={})
    travel = emscore.Standard(name="Travel", minutes=9, share=None, clock="travel")
    quiet = {"calls_per_hour": 0.01, "standards": [travel], "days": 700}
    none, some = (
        emscore.stress_test(emscore.Scenario.today(plain), start_up_minutes=it, **quiet).score
        for it in (0, 1)
    )
    assert some.mean_minutes == pytest.approx(none.mean_minutes, abs=0.02)
    assert some.verdicts[0].value == pytest.approx(none.verdicts[0].value + 1, abs=0.02)


def test_san_franciscos_engines_are_found_at_their_numbered_stations():
    names = {"calls": "calls.csv", "stations": "stations.csv", "roads": "roads.zip"}
    files = {role: reference_file(f"san_francisco/{name}") for role, name in names.items()}
    region = emscore.load_region(**files, unit_types="ENGINE")
    log, _ = emscore.read_calls(files["calls"], unit_types="ENGINE")
    proof = emscore.baseline(region, log).baseline
    units = next(it for it in proof.fitted if it.key == "fitted_units").rows
    assert sum(home == f"Station {int(unit[1:])}" for unit, home, *_ in units) >= 42
    assert proof.outcome == "holds"

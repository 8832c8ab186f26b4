"""Logs drawn at a known rate, of which parts are then lost."""

import numpy as np
import pytest

from emscore.calls import CallLog
from emscore.files.calls.coverage import watched_hours
from emscore.files.table.input_table import Reading

MONDAY = np.datetime64("2024-01-01T00:00:00")
BY_HOUR = 1 + 0.6 * np.sin((np.arange(24) - 9) * np.pi / 12)


def drawn(daily, seed=0, spread=0.0):
    """The hours since the start, for calls with these daily means, which vary by `spread`."""
    rng = np.random.default_rng(seed)
    daily = np.asarray(daily, dtype=float)
    if spread:
        daily = daily * rng.gamma(spread**-2, spread**2, len(daily))
    counts = rng.poisson(np.outer(daily, BY_HOUR / 24).ravel())
    return np.repeat(np.arange(len(counts)), counts) + rng.random(counts.sum())


def read(hours, timed=True):
    """The calls a day, and the warnings."""
    received = MONDAY + (3600 * (hours if timed else hours // 24 * 24)).astype("timedelta64[s]")
    ones = np.ones(len(hours), dtype=int)
    log = CallLog(name="log", lon_lat=ones, units=ones, received=received, has_hours=timed)
    reading = Reading()
    rate = 24 * len(hours) / watched_hours(log, reading).sum()
    return rate, " ".join(note.text for note in reading.notes if note.warning)


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize(
    "daily",
    [
        *([rate] * 730 for rate in (0.05, 0.3, 1, 2, 3, 5, 10, 40)),
        [600] * 30,
        [20] * 120 + [0.3] * 245,  # a ski resort
        [60] * 120 + [2] * 245,
        [15, 15, 15, 15, 15, 0.7, 0.5] * 52,  # mostly planned journeys
    ],
    ids=lambda daily: f"{daily[0]}-{daily[-1]}",
)
def test_the_empty_days_of_a_whole_log_are_real(daily, timed):
    for seed in range(5):
        hours = drawn(daily, seed, spread=0.2)
        span = np.ptp(hours // 1) + 1 if timed else 24 * (np.ptp(hours // 24) + 1)
        assert read(hours, timed) == (pytest.approx(24 * len(hours) / span), "")


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("rate", [6, 20, 670])
@pytest.mark.parametrize("sample", ["weekly", "every other", "at random", "two months"])
def test_a_sample_of_days_has_the_rate_of_those_days(sample, rate, timed):
    days = np.arange(200)
    kept = {
        "weekly": days % 7 == 2,
        "every other": days % 2 == 0,
        "at random": np.random.default_rng(1).random(200) < 0.3,
        "two months": (days < 30) | (days >= 170),
    }[sample]
    hours = drawn(rate * kept)
    found, warning = read(hours, timed)
    assert found == pytest.approx(len(hours) / kept.sum(), rel=0.05)
    assert "has no calls from" in warning


def test_a_sample_with_too_few_calls_to_tell_its_days_is_reported():
    assert "if the log is a sample of days" in read(drawn(1.5 * (np.arange(365) % 7 == 2)))[1]


def test_an_outage_of_some_hours_is_taken_out():
    hours = drawn([300] * 7)
    hours = hours[(hours < 56) | (hours >= 68)]
    assert read(hours)[0] == pytest.approx(24 * len(hours) / 156)
    assert "no calls from 8:00 on 3 January 2024 to 20:00" in read(hours)[1]


@pytest.mark.parametrize("timed", [True, False])
def test_late_entries_at_the_end_of_an_export_leave_the_rate_alone(timed):
    hours = drawn([670] * 2)
    strays = -24 * np.random.default_rng(2).uniform(2, 400, 25)
    found, warning = read(np.r_[hours, strays], timed)
    assert found == pytest.approx(len(hours) / 2)
    assert "only 25 calls on" in warning


def test_an_export_of_dates_that_is_cut_in_the_middle_of_a_day():
    hours = drawn([200] * 6)
    found, warning = read(hours[hours < 5 * 24 + 8], timed=False)
    assert found == pytest.approx((hours < 5 * 24).sum() / 5)
    assert "on 6 January 2024" in warning


def test_hours_that_are_empty_on_every_day_are_left_to_the_user():
    hours = drawn([30] * 60)
    found, warning = read(hours[(hours % 24 >= 8) & (hours % 24 < 20)])
    assert found < 24
    assert "no calls in 12 of the 24 hours on any day" in warning

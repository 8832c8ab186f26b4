from functools import cache
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

from emscore.run import Run
from emscore.study.roster import programs
from emscore.study.roster.programs import ALL_WEEK_SHIFT, best_shifts, on_vehicles
from emscore.study.roster.shifts import WeeklyShift, all_day, shift_words


@cache
def hours_of(shift):
    return [(24 * d + shift.start + k) % 168 for d in shift.days for k in range(shift.length)]


def on_duty(shifts):
    return np.bincount([hour for it in shifts for hour in hours_of(it)], minlength=168)


@pytest.mark.parametrize("seed", range(4))
def test_the_shifts_are_the_best_of_all_that_fit_the_hours(seed):
    rng = np.random.default_rng(seed)
    days = [tuple(range(7)), (0, 1, 2, 3, 4), (5, 6)]
    choices = [ALL_WEEK_SHIFT, WeeklyShift(8, 12), WeeklyShift(20, 12)] + [
        WeeklyShift(int(rng.integers(24)), int(rng.choice([8, 12])), days[k % 3]) for k in range(5)
    ]
    gains = (
        np.resize(rng.uniform(0.2, 3, 24), 168)[:, None]
        * [9, 4, 2, 1]
        * rng.uniform(1, 2, (168, 1))
    )
    hours = int(rng.integers(200, 330))
    last = np.sort(gains, axis=None)[::-1][hours]

    def worth(shifts):
        if sum(len(hours_of(it)) for it in shifts) > hours:
            return -np.inf
        count = on_duty(shifts)
        if count.min() < 1 or count.max() > 4:
            return -np.inf
        fuss = programs.FUSS_HOURS * len(shifts) + programs.VEHICLE_HOURS * count.max()
        return gains.cumsum(axis=1)[np.arange(168), count - 1].sum() / last - fuss

    every = (it for n in range(1, 6) for it in combinations_with_replacement(choices, n))
    found = best_shifts(choices, gains, hours, Run(), close_enough=0)
    assert worth(found) == pytest.approx(max(map(worth, every)))


def test_no_shifts_are_given_where_none_can_cover_the_week():
    days_only = [WeeklyShift(8, 12), WeeklyShift(10, 12)]
    assert best_shifts(days_only, np.ones((168, 3)), 400, Run()) is None


@pytest.mark.parametrize("seed", range(4))
def test_the_best_sites_get_the_shifts_that_meet_most_calls(seed):
    rng = np.random.default_rng(seed)
    shifts = [WeeklyShift(int(it), int(rng.choice([6, 8, 12]))) for it in rng.integers(24, size=5)]
    calls = rng.uniform(0, 2, 168)

    def worth(crewed):
        counts = np.array([on_duty(it) for it in crewed])
        met = counts @ (calls / calls.mean() + 0.01)
        return met @ (2 - np.arange(3) / 3) if counts.max() <= 1 else -np.inf

    every = (
        [[it for it, own in zip(shifts, owners, strict=True) if own == k] for k in range(3)]
        for owners in product(range(4), repeat=5)
    )
    assert worth(on_vehicles(shifts, calls, 3, Run())) == pytest.approx(max(map(worth, every)))


@pytest.mark.parametrize(
    ("lengths", "expected"),
    [((8, 10, 12), [12, 12]), ((8, 10), [8, 8, 8]), ((10, 14), [14, 10]), ((10,), [])],
)
def test_a_day_is_crewed_by_the_fewest_shifts(lengths, expected):
    assert [it.length for it in all_day(lengths)] == expected


def test_a_shift_reads_as_in_a_plan_file():
    assert shift_words(WeeklyShift(20, 10.5, (4, 5, 6))) == ("fri-sun", "20:00", "06:30")
    assert shift_words(WeeklyShift(7, 24, (0, 6))) == ("mon,sun", "07:00", "07:00")

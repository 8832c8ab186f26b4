from dataclasses import asdict, replace

import numpy as np
import pytest

import emscore
from emscore import Plan, Scenario, Unit
from tests.support import matrix_region

NIGHT_CAR = Unit("a", kind="car", hours=((22, 30),), name="R1")


def test_stations_follow_from_units_and_units_from_stations():
    plan = Plan(units=[Unit("b"), Unit("a"), Unit("b")])
    assert (plan.stations, plan.vehicles) == ({"a": 1, "b": 2}, 3)
    assert plan == Plan({"a": 1, "b": 2, "c": 0})
    assert plan != Plan(units=[Unit("b"), NIGHT_CAR, Unit("b")])
    assert asdict(plan)["stations"] == plan.stations


def test_a_unit_that_moves_keeps_its_kind_and_hours():
    plan = Plan(units=[NIGHT_CAR, Unit("b")])
    moved = replace(plan, stations={"b": 1, "c": 2})
    assert moved.units == (Unit("b"), Unit("c"), replace(NIGHT_CAR, site="c"))
    assert replace(plan, stations={}).units == ()
    assert replace(plan, new_sites={"a": (1, 2)}).units == plan.units


def test_hours_are_those_that_any_of_the_spans_covers():
    rng = np.random.default_rng(0)
    for _ in range(200):
        starts = rng.integers(0, 168, rng.integers(1, 5)).tolist()
        spans = [(start, (start + int(rng.integers(1, 168))) % 168) for start in starts]
        covered = {(a + k) % 168 for a, b in spans for k in range((b - a) % 168)}
        unit = Unit("a", hours=spans)
        assert [hour for a, b in unit.hours for hour in range(a, b)] == sorted(covered)
        assert unit.weekly_hours == len(covered)
        assert unit == Unit("a", hours=spans[::-1])


@pytest.mark.parametrize("hours", [(), [(8, 8)], [(8, 200)], [(-1, 4)], [8, 20], [("8", "20")]])
def test_bad_hours_are_refused(hours):
    with pytest.raises(emscore.InputError, match="'R1' needs hours on duty"):
        Unit("a", hours=hours, name="R1")


def test_a_slip_of_many_zeros_is_refused_before_it_takes_the_memory():
    with pytest.raises(emscore.InputError, match="10,000,000,000 vehicles"):
        Plan({"a": 10**10})


def test_figures_that_ignore_kinds_and_hours_say_so():
    region = matrix_region([[1, 2]])
    assert Scenario.of(region, Plan({"s0": 1})).notes == ()
    kinds, hours = Scenario.of(region, Plan(units=[replace(NIGHT_CAR, site="s0")])).notes
    assert kinds.warning
    assert "'car' count as ambulances" in kinds.text
    assert "every unit to be on duty" in hours.text

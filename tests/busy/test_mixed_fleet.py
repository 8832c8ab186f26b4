"""Recommend with kinds and hours, against trying every plan."""

from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

import emscore
from emscore import InputError, Plan, Scenario, Unit, VehicleKind
from emscore.scoring.moves import moves_table
from tests.support import plane_region

KINDS = (VehicleKind(speed_factor=0.8), VehicleKind("car", 1.5, transports=False))
SERVICE = {"calls_per_hour": 0.8, "standard": 5, "kinds": KINDS}
DAYS = tuple((24 * day + 8, 24 * day + 20) for day in range(7))


def town(*today):
    region = plane_region([[0, 0], [4, 1], [7, 0], [12, 2], [16, 0]], demand=[5, 1, 3, 1, 2])
    sites = replace(region.sites, today=Plan(units=today).counts(region.sites))
    return replace(region, sites=sites, today_units=today)


def test_a_mixed_fleet_is_placed_as_well_as_by_trying_every_plan():
    region = town()
    found = emscore.recommend(region, vehicles=3, responders=1, **SERVICE)
    assert Counter(it.kind for it in found.plan.units) == {"ambulance": 2, "car": 1}
    runs = {"replications": 2, "days": 150, "operations": found.operations}

    def share(plan):
        return emscore.stress_test(
            Scenario.of(region, plan, standard=5), **runs
        ).score.covered_share

    ids = region.sites.ids
    every = [
        share(Plan(units=[*map(Unit, pair), Unit(car, "car")]))
        for pair, car in product(combinations_with_replacement(ids, 2), ids)
    ]
    assert share(found.plan) >= max(every) - 0.01 > np.median(every) + 0.1


def test_todays_kinds_hours_and_call_signs_are_kept_and_each_move_counts():
    today = (Unit("z3", name="A1"), Unit("z4", hours=DAYS, name="A2"), Unit("z4", "car", name="R"))
    found = emscore.recommend(town(*today), max_moves=1, **SERVICE)
    assert {(it.name, it.group) for it in found.plan.units} == {(it.name, it.group) for it in today}
    assert len(set(found.plan.units) - set(today)) == 1


def test_a_swap_of_two_kinds_is_two_moves():
    region = town(Unit("z0"), Unit("z2", "car"))
    rows = moves_table(region, Plan(units=[Unit("z2"), Unit("z0", "car")])).rows
    assert sorted(it[0] for it in rows) == ["Move: ambulance", "Move: car"]


def test_improving_a_plan_keeps_its_units():
    plan = Plan(units=[Unit("z4"), Unit("z4", hours=DAYS), Unit("z4", "car")])
    advice = emscore.improve_plan(town(), plan, **SERVICE)
    assert advice.confirmed
    assert Counter(it.group for it in advice.plan.units) == Counter(it.group for it in plan.units)


def test_first_responders_need_a_kind_and_an_ambulance():
    with pytest.raises(InputError, match="kind of vehicle that does not transport"):
        emscore.recommend(town(), vehicles=2, responders=1, calls_per_hour=1)
    with pytest.raises(InputError, match="none is left to take patients"):
        emscore.recommend(town(), vehicles=2, responders=2, **SERVICE)

import re
from dataclasses import replace
from threading import Event

import numpy as np
import pytest

import emscore
from emscore.models.base.site_rules import site_rules
from emscore.models.catalogue import MODELS
from tests.support import matrix_region, plane_region

NONE = np.inf
MINUTES = [[1, 5, 9], [6, 2, 8], [12.341, 14, 15]]


def test_the_smallest_standard_that_is_named_works_and_no_smaller_one_does():
    region = matrix_region(MINUTES)
    with pytest.raises(emscore.InfeasibleError, match=r"1 zone within 8 min.*z2") as refusal:
        emscore.solve("lscp", region, standard=8)
    smallest = float(re.search(r"would work is ([\d.]+) min", str(refusal.value))[1])
    assert emscore.solve("lscp", region, standard=smallest).objective == 1
    with pytest.raises(emscore.InfeasibleError):
        emscore.solve("lscp", region, standard=smallest - 0.01)


def test_the_smallest_standard_leaves_forbidden_sites_out():
    with pytest.raises(emscore.InfeasibleError, match="would work is 14 min"):
        emscore.solve("lscp", matrix_region(MINUTES), standard=13, forbidden="s0")


@pytest.mark.parametrize("model", ["p-median", "p-center", "lscp"])
def test_a_zone_with_no_route_is_named_and_can_be_left_out(model):
    region = matrix_region([[1, 5], [NONE, NONE], [3, 4]])
    with pytest.raises(emscore.InfeasibleError, match=r"z1 \(no route\).*skip_unreachable"):
        emscore.solve(model, region, vehicles=1)
    result = emscore.solve(model, region, vehicles=1, skip_unreachable=True)
    assert result.plan.stations == {"s0": 1}
    assert any(note.warning and "z1" in note.text for note in result.notes)


@pytest.mark.parametrize("model", ["p-median", "p-center"])
def test_islands_say_how_many_vehicles_they_need(model):
    region = matrix_region([[1, NONE, NONE], [NONE, 1, NONE], [NONE, NONE, 1]])
    with pytest.raises(emscore.InfeasibleError, match="3 vehicles would do"):
        emscore.solve(model, region, vehicles=2)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"vehicles": 4}, "4 vehicles do not fit: the 3 sites that may be used can hold 3"),
        ({"vehicles": 1, "required": "s0,s1"}, r"2 sites are required \(s0 and s1\)"),
        ({"required": ["s1"], "forbidden": ["s1"]}, "Both required and closed to vehicles: s1"),
        ({"forbidden": "s0, s1, s2"}, "Every site is forbidden"),
        ({"max_moves": 0}, "At least 1 vehicle must leave.*vehicles at s0 pass"),
        ({"vehicles": 1, "max_moves": 1, "max_per_site": 2}, "shrinks from 3 to 1. Allow 2 moves"),
        ({"max_moves": 0, "max_per_site": 3, "max_stations": 1}, "cannot be gathered at 1 station"),
    ],
)
def test_rules_that_cannot_all_hold_say_which(parameters, message):
    with pytest.raises(emscore.InfeasibleError, match=message):
        emscore.solve("mclp", matrix_region(MINUTES, today=[2, 1, 0]), **parameters)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"vehicles": None}, r"needs a value for Vehicles \(vehicles\)"),
        ({"vehicles": 1.5}, "must be a whole number, 1 or more"),
        ({"vehicles": True}, "must be a whole number"),
        ({"standard": "nan"}, "must be a number, above 0"),
        ({"required": "s9"}, "no site with the id 's9'"),
        ({"capacity": 5}, "cannot honour capacity"),
        ({"method": "magic"}, "has no method 'magic'"),
        ({"time_limit": 0}, "Time limit"),
    ],
)
def test_bad_parameters_are_named(parameters, message):
    with pytest.raises(emscore.InputError, match=message):
        emscore.solve("p-median", matrix_region(MINUTES), **{"vehicles": 1, **parameters})


def test_float_noise_does_not_uncover_a_zone():
    assert emscore.solve("mclp", matrix_region([[0.1 + 0.2]]), vehicles=1, standard=0.3).objective


@pytest.mark.parametrize("model", ["p-median", "mclp", "lscp", "p-center"])
def test_a_stopped_run_still_gives_a_plan_and_does_not_call_it_optimal(model):
    region = plane_region(np.random.default_rng(0).uniform(0, 40, (150, 2)))
    stop = Event()
    result = emscore.solve(model, region, vehicles=6, stop=stop, progress=lambda _: stop.set())
    assert result.plan.vehicles >= 6
    assert result.status == "feasible"
    assert any("Stopped early" in note.text for note in result.notes)


def test_spare_vehicles_of_a_full_cover_shorten_the_trips():
    region = plane_region([[0, 0], [1, 0], [5, 0], [6, 0]], demand=[1, 9, 9, 1])
    for seed in range(5):
        result = emscore.solve("mclp", region, vehicles=2, standard=30, seed=seed)
        assert result.plan.stations == {"z1": 1, "z2": 1}


def test_a_region_in_the_models_place_is_not_printed_whole():
    with pytest.raises(emscore.InputError, match=r"^The model's name comes first.*a Region\.$"):
        emscore.solve(matrix_region(MINUTES), "p-median")


def with_stations(existing, today=(0, 0, 0, 0)):
    """Four places in a row, with nearly all demand at the first."""
    region = plane_region([[0, 0], [2, 0], [4, 0], [6, 0]], [50, 1, 1, 1])
    flags = existing and np.array(existing, dtype=bool)
    return replace(region, sites=replace(region.sites, existing=flags, today=np.array(today)))


@pytest.mark.parametrize("model", [name for name, it in MODELS.items() if not it.anywhere])
def test_every_model_keeps_to_existing_stations(model):
    region = with_stations([0, 0, 1, 0], today=(0, 0, 0, 1))
    region = replace(region, suggested={"vehicles": 2, "standard": 5, "capacity": 60})
    plan = emscore.solve(model, region, existing_only=True).plan
    assert plan.vehicles
    assert set(plan.stations) <= set(region.sites.ids[2:])


def test_in_an_old_project_the_stations_are_the_sites_with_vehicles():
    region = with_stations(None, today=(0, 0, 0, 1))
    first, *_, last = region.sites.ids
    assert emscore.solve("p-median", region).plan.stations == {first: 1}
    assert emscore.solve("p-median", region, existing_only=True).plan.stations == {last: 1}


def test_existing_stations_that_cannot_do_are_refused():
    region = with_stations([0, 0, 1, 1])
    ids = region.sites.ids
    for place, rules, words in [
        (with_stations(None), {}, "the region has none"),
        (region, {"vehicles": 3}, "the 2 existing stations that may be used can hold 2"),
        (region, {"required": ids[:1]}, "a new site is required or locked"),
        (region, {"locked": {ids[0]: 1}}, "a new site is required or locked"),
        (region, {"forbidden": ids[2:]}, "all of them are forbidden"),
    ]:
        with pytest.raises(emscore.InfeasibleError, match=words):
            emscore.solve("p-median", place, existing_only=True, **{"vehicles": 1} | rules)


def test_site_rules_need_no_value_for_existing_only():
    values = {"required": (), "forbidden": (), "max_per_site": 1}
    values |= {"max_moves": None, "max_stations": None}
    assert site_rules(with_stations([0, 0, 1, 1]).sites, values).upper.tolist() == [1, 1, 1, 1]

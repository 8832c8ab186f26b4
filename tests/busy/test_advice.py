import json
from itertools import combinations_with_replacement
from threading import Event

import numpy as np
import pytest

import emscore
from emscore.busy.search.confirming import judgement
from emscore.cli.main import main
from emscore.errors import InfeasibleError, InputError, StoppedError
from emscore.plan import Plan
from emscore.run import Run
from emscore.standards import Standard
from emscore.study.recommend.fleet_size import smallest_that
from tests.support import matrix_region

CALLS = {"calls_per_hour": 1.5, "service_minutes": 40}
ROAD = 5 * np.abs(np.subtract.outer(np.arange(6), np.arange(6)))


def road(**sites):
    return matrix_region(ROAD, [5, 1, 1, 2, 1, 6], **sites)


def test_the_search_reaches_the_best_of_all_plans_and_the_simulation_confirms_it():
    region = road()

    def covered(plan):
        return emscore.evaluate(region, plan, method="hypercube", **CALLS).covered_share

    every = combinations_with_replacement(range(6), 4)
    best = max(covered(Plan.from_counts(region.sites, np.bincount(it))) for it in every)
    advice = emscore.improve_plan(region, Plan({"s2": 4}), **CALLS)
    assert covered(advice.plan) == pytest.approx(best, abs=1e-4)
    change = advice.changes["standard_1"]
    assert advice.confirmed
    expected = best - covered(Plan({"s2": 4}))
    assert change.value == pytest.approx(expected, abs=change.high - change.low)
    again = emscore.improve_plan(region, advice.plan, **CALLS)
    assert (again.plan, again.confirmed) == (advice.plan, False)
    assert again.summary.startswith("No move")


def test_the_search_keeps_to_the_rules():
    region, plan = road(today=[0, 0, 4, 0, 0, 0]), Plan({"s2": 4})

    def stations(**rules):
        return emscore.improve_plan(region, plan, replications=2, **CALLS, **rules).plan.stations

    assert stations(max_moves=1)["s2"] == stations(max_changes=1)["s2"] == 3
    assert len(stations(max_stations=2)) == 2
    found = stations(required="s2", forbidden="s4")
    assert "s2" in found
    assert "s4" not in found
    with pytest.raises(InputError, match="too many at s2"):
        stations(max_per_site=2)


def test_a_loss_or_a_tie_is_not_confirmed():
    region, good, bad = road(), Plan({"s1": 2, "s4": 2}), Plan({"s2": 4})
    operations = emscore.improve_plan(region, good, max_changes=0, **CALLS).brief.operations
    for standard in (
        Standard(name="Share", minutes=8),
        Standard(name="Mean", minutes=5, share=None),
    ):
        for plan, other, words in [
            (good, bad, "confirms"),
            (bad, good, "worse"),
            (bad, bad, "chance"),
        ]:
            ours, theirs = (emscore.Scenario.of(region, it) for it in (plan, other))
            paired = emscore.stress_test(
                ours, against=theirs, operations=operations, standards=[standard]
            )
            confirmed, text = judgement(paired)
            assert confirmed == (plan is good)
            assert words in text


def test_the_fleet_for_one_station_is_erlangs():
    # With 3 erlangs, Erlang B loses 11.0% of the calls at 5 vehicles and 5.2% at 6.
    given = {"calls_per_hour": 3, "service_minutes": 60, "when_busy": "lost"}
    advice = emscore.smallest_fleet(matrix_region([[2]]), **given)
    assert advice.plan.stations == {"s0": 6}
    assert "for 5 gives" in advice.summary
    with pytest.raises(InfeasibleError, match="With 4 vehicles"):
        emscore.smallest_fleet(matrix_region([[2]]), max_per_site=4, **given)


def test_the_simulation_adds_the_vehicles_that_busy_hours_need():
    even = emscore.smallest_fleet(road(), **CALLS)
    peaked = emscore.smallest_fleet(road(), hourly_pattern=(0, 0, 0, 1), **CALLS)
    assert peaked.plan.vehicles > even.plan.vehicles
    assert peaked.score.verdicts[0].interval[0] >= 0.9


def test_a_standard_that_no_fleet_can_meet_is_explained():
    with pytest.raises(InfeasibleError, match=r"always free at every site, it comes to 62\.5%"):
        emscore.smallest_fleet(road(), forbidden="s4,s5", **CALLS)


def test_stop_ends_both_searches():
    run = Run(stop=(stop := Event()), progress=lambda text: "Trying" in text and stop.set())
    with pytest.raises(StoppedError):
        emscore.improve_plan(road(), Plan({"s2": 4}), run=run, **CALLS)
    stop.clear()
    with pytest.raises(StoppedError):
        emscore.smallest_fleet(road(), run=run, **CALLS)


def test_the_smallest_that_passes_is_found_from_anywhere():
    for first in range(3, 21):
        found = [smallest_that(lambda it, at=at: it >= at, first, 3, 20) for at in range(2, 22)]
        assert found == [3, *range(3, 21), None]


def test_both_commands(tmp_path, capsys):
    (zones := tmp_path / "zones.csv").write_text("id,x,y,demand\na,0,0,1\nb,20,0,1\n")
    (plan := tmp_path / "plan.csv").write_text("site,vehicles\na,4\n")
    flags = ["--zones", str(zones), "--crs", "plane", "--calls-per-hour", "0.5"]
    project = tmp_path / "kept.emsproj"
    assert main(["improve", *flags, "--plan", str(plan), "--json", "--out", str(project)]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert (printed["stations"], printed["confirmed"]) == ({"a": 2, "b": 2}, True)
    assert emscore.load_project(project).scenario("Improved plan").plan == Plan({"a": 2, "b": 2})
    assert main(["fleet-size", *flags, "--standards", "hessen"]) == 0
    # Each town brings 0.17 erlangs: one vehicle misses about 15% of them, and two about 1%.
    assert "3 vehicles: the simulation confirms" in capsys.readouterr().out

"""Edits and suggestions, against every plan of small random problems."""

from dataclasses import replace

import numpy as np
import pytest

import emscore
from emscore import evaluate
from emscore.errors import InfeasibleError, InputError
from emscore.models.solve import solve
from emscore.plan import Plan
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.what_if.clicks import picked_up, put_down
from emscore.study.what_if.edits import EditedPlan, EditHistory
from emscore.study.what_if.goals import GOALS
from emscore.study.what_if.rules import broken_rules, planner_rules
from emscore.study.what_if.searches import best_moves, near_best, reoptimise
from emscore.study.what_if.steps import best_additions, least_harmful_closures
from tests.models.brute import Case
from tests.support import matrix_region, plane_region

SITES = 6


def draft_of(region, stations, **terms):
    return EditedPlan.of(Scenario.of(region, Plan(stations), **terms))


def problem(seed, *, no_route=0.0):
    """Today's plan keeps the rules. Two seeds in three lock a station, one of them with two."""
    rng = np.random.default_rng(seed)
    minutes = rng.uniform(0, 12, (9, SITES)).round(seed % 2)
    minutes[rng.random(minutes.shape) < no_route] = np.inf
    region = matrix_region(minutes, [0, *rng.integers(1, 50, 8)], today=[2, 1, 1, 0, 0, 0])
    options = {
        "required": ["s2"],
        "forbidden": ["s5"],
        "max_per_site": 2,
        "max_stations": 3,
        "max_moves": int(rng.integers(1, 3)),
    }
    rules = {name: value for name, value in options.items() if rng.random() < 0.35}
    edited = EditedPlan.of(Scenario.today(region, standard=4, calls_per_hour=0.8))
    return Case(region, rules, 4, 4), edited.toggle_lock(f"s{seed % 3}") if seed % 3 < 2 else edited


def cost(case, counts, goal):
    """The demand cut off (where the goal is a time) and the goal, lower being better."""
    served = case.demand > 0
    times, demand = case.nearest(counts)[served], case.demand[served]
    routed = np.isfinite(times)
    if goal == "mean_minutes":
        return demand[~routed].sum(), np.average(times[routed], weights=demand[routed])
    if goal == "max_minutes":
        return demand[~routed].sum(), times[routed].max()
    near = (case.minutes[served] <= case.standard) @ np.array(counts)
    busy = 0.8 / sum(counts)
    return 0, demand @ (near == 0 if goal == "covered_share" else busy**near)


def allowed(case, edited, vehicles, **more_rules):
    case = replace(case, vehicles=vehicles, rules=case.rules | more_rules)
    held = {int(site[1:]): count for site, count in edited.held.items()}
    plans = case.plans(default_per_site=None)
    return [it for it in plans if all(it[j] == count for j, count in held.items())]


def for_model(case, edited, model, **more_rules):
    """Most models put one vehicle at a site unless told otherwise; a lock passes that."""
    plans = allowed(case, edited, 4, **more_rules)
    if model == "mexclp" or "max_per_site" in case.rules:
        return plans
    return [it for it in plans if (np.array(it)[~edited.is_locked] <= 1).all()]


@pytest.mark.parametrize("goal", GOALS)
def test_single_steps_are_ranked_as_brute_force_ranks_them(goal):
    for seed in range(24):
        case, edited = problem(seed, no_route=0.3 * (seed % 4 == 0))
        rules, now = planner_rules(case.region, case.rules), edited.now.counts
        one_more = [it for it in allowed(case, edited, 5) if (it >= now).all()]
        closed = [tuple(now * (np.arange(SITES) != j)) for j in range(3)]
        closed = [it for it in closed if it in allowed(case, edited, sum(it))]
        for rank, plans in ((best_additions, one_more), (least_harmful_closures, closed)):
            found = [tuple(it.scenario.counts) for it in rank(edited, goal, rules, most=99).rows]
            assert sorted(found) == sorted(plans)
            costs = np.ravel([cost(case, it, goal) for it in found])
            assert costs == pytest.approx(np.ravel(sorted(cost(case, it, goal) for it in plans)))


@pytest.mark.parametrize("goal", GOALS)
def test_best_moves_match_brute_force(goal):
    for seed in range(9):
        case, edited = problem(seed)
        rows = best_moves(edited, goal, case.rules, Run(), most=3).rows
        assert len(rows) == case.rules.get("max_moves", 3)
        for k, row in enumerate(rows, 1):
            plans, counts = allowed(case, edited, 4, max_moves=k), tuple(row.scenario.counts)
            assert counts in plans
            assert row.proven
            least = min(cost(case, it, goal) for it in plans)
            assert cost(case, counts, goal) == pytest.approx(least)


@pytest.mark.parametrize(("goal", "model"), GOALS.items())
def test_reoptimising_is_best_among_the_plans_that_keep_the_locks(goal, model):
    for seed in range(18):
        case, edited = problem(seed)
        settings = {"model": model, "vehicles": 1, **case.rules}
        if not (plans := for_model(case, edited, model)):
            with pytest.raises(InfeasibleError):
                reoptimise(edited, settings, Run())
            continue
        after = reoptimise(edited, settings, Run())
        assert tuple(after.now.counts) in plans
        assert "Proven best" in after.said
        least = min(cost(case, it, goal) for it in plans)
        assert cost(case, after.now.counts, goal) == pytest.approx(least)


@pytest.mark.parametrize(
    ("model", "own"),
    [
        ("lscp", {"standard": 12}),
        ("p-envy", {}),
        ("gini", {}),
        ("malp", {}),
        ("r-malp", {}),
        ("robust-mexclp", {}),
        ("capacitated-p-median", {"capacity": 200}),
        ("balanced", {}),
    ],
)
def test_the_other_models_keep_a_locked_pair(model, own):
    case, edited = problem(0)
    fleet = {} if model == "lscp" else {"vehicles": 4}
    plan = solve(model, case.region, locked=edited.held, time_limit=5, **fleet, **own).plan
    assert plan.stations["s0"] == 2
    assert plan.vehicles == (2 if model == "lscp" else 4)


def test_near_best_plans_are_the_best_without_each_site():
    checked = 0
    for seed in range(9):
        case, edited = problem(seed)
        if not (plans := for_model(case, edited, "p-median")):
            continue
        costs = {it: cost(case, it, "mean_minutes")[1] for it in plans}
        best, *others = near_best(edited, {"model": "p-median", **case.rules}, Run()).rows
        least = min(costs.values())
        assert best.scenario.scorecard.mean_minutes == pytest.approx(least)
        assert len({tuple(it.scenario.counts) for it in (best, *others)}) == 1 + len(others)
        for j in np.flatnonzero(best.scenario.counts):
            rows = [it for it in others if f"s{j}" in it.title]
            without = [value for it, value in costs.items() if not it[j]]
            assert len(rows) == bool(without)
            for row in rows:
                assert costs[tuple(row.scenario.counts)] == pytest.approx(min(without))
                loss = min(without) / least - 1
                assert row.detail.startswith(f"{loss:.1%} worse" if loss > 1e-9 else "Just as")
                checked += 1
    assert checked > 10


def test_a_stopped_search_says_what_it_did_not_try():
    _, edited = problem(2)
    run = Run()
    run.stop.set()
    assert "Stopped before 1 move" in best_moves(edited, "mean_minutes", {}, run).notes[0]
    found = near_best(edited, {"model": "p-median"}, run)
    assert (len(found.rows), found.notes[0]) == (1, "Ended with 4 sites not tried.")


def test_clicks_snap_to_the_nearest_usable_site_or_make_a_new_one():
    region = plane_region([(0, 0), (4, 0), (10, 0)])
    edited = draft_of(region, {"z0": 2})
    added = put_down(edited, (5, 0), {"forbidden": ["z1"], "max_per_site": 2})
    assert added.now.plan.stations == {"z0": 2, "z2": 1}
    assert "z2" in added.said
    assert "5.0 km" in added.said
    moved = put_down(edited, (0.1, 0), {}, source=picked_up(edited, (9, 9)))
    assert moved.now.plan.stations == {"z1": 2}
    new = put_down(edited, (10, 3), {}, exact=True)
    assert list(new.now.plan.new_sites.values()) == [(10, 3)]
    assert new.now.scorecard.mean_minutes == pytest.approx((0 + 4 + 3) / 3)
    assert evaluate(region, new.now.plan) == new.now.scorecard


def test_edits_that_cannot_be_made_say_why():
    region = matrix_region([[1, 2, 3]], forbidden=[False, False, True])
    edited, rules = draft_of(region, {"s0": 1}), planner_rules(region, {})
    locked = edited.toggle_lock("s0")
    for edit, reason in (
        (lambda: edited.remove("s0"), "needs a vehicle"),
        (lambda: edited.remove("s1"), "has no vehicles"),
        (lambda: edited.add("s2", rules), "must stay empty"),
        (lambda: edited.add("s9", rules), "no site with the id"),
        (lambda: locked.move("s0", "s1", rules), "is locked"),
        (lambda: locked.add("s0", rules), "is locked"),
        (lambda: put_down(edited, (0, 0), {}), "no coordinates"),
        (lambda: reoptimise(edited, {"model": "minimax"}, Run()), "not a fleet"),
    ):
        with pytest.raises(InputError, match=reason):
            edit()


def test_broken_rules_are_named():
    region = matrix_region([[1, 2, 3]], today=[1, 0, 0])
    asked = {"required": "s0", "forbidden": "s1", "max_per_site": 1, "max_stations": 1}
    rules = planner_rules(region, asked | {"max_moves": 0})
    assert broken_rules(region, np.array([1, 0, 0]), rules) == []
    assert len(broken_rules(region, np.array([0, 1, 2]), rules)) == 5


def test_undo_and_redo_walk_the_edits_and_a_new_edit_ends_the_redo():
    first = draft_of(matrix_region([[1, 2]]), {"s0": 1, "s1": 1})
    second, other = first.remove("s0"), first.toggle_lock("s1")
    history = EditHistory((first,)).then(second)
    assert history.undo().undo().edited is first
    assert history.undo().redo().redo().edited is second
    assert history.undo().then(other).redo().edited is other


def test_edits_come_back_from_a_project_with_their_new_sites_locks_and_redo(tmp_path):
    region = plane_region([[0, 0], [4, 0], [9, 1]], [3, 2, 1])
    car = emscore.Unit("z0", kind="car", hours=((8, 20),))
    first = EditedPlan.of(Scenario.of(region, Plan(units=[car, emscore.Unit("z1")]), standard=3))
    wider, site = first.with_site_at((7.5, 0.5))
    moved = wider.move("z0", site, planner_rules(wider.region, {}))
    history = EditHistory((first,)).then(moved).then(moved.toggle_lock(site))
    history = history.then(EditedPlan.of(Scenario.of(region, Plan({"z2": 1})))).undo()
    assert replace(car, site=site) in moved.now.plan.units

    emscore.save_project(emscore.Project(region, what_if=history.steps), tmp_path / "a.emsproj")
    back = EditHistory.of(emscore.load_project(tmp_path / "a.emsproj").what_if)
    assert (len(back.done), len(back.undone)) == (3, 1)
    for got, wanted in zip(
        (*back.done, *back.undone), (*history.done, *history.undone), strict=True
    ):
        assert (got.now.plan, got.locked, got.said) == (wanted.now.plan, wanted.locked, wanted.said)
        assert (got.now.scorecard, got.start.plan) == (wanted.now.scorecard, wanted.start.plan)
    assert back.edited.label(site) == "New site 1"

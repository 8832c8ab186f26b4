"""The engines of p-envy and gini on their own, with no good start to hide behind."""

from dataclasses import dataclass
from itertools import islice, pairwise
from threading import Event

import numpy as np
import pytest

from emscore.models.base.site_rules import site_rules
from emscore.run import Run
from emscore.solvers.enumeration import enumerate_plans, every_plan, has_few_plans
from emscore.solvers.equity.objective import Inequality
from emscore.solvers.equity.program import solve_inequality
from emscore.solvers.rules import SiteRules
from emscore.solvers.tabu import TabuSettings, moved, tabu_search, walk
from tests.models.brute import random_case
from tests.models.equity import double_sum, gini_by_pairs


def free_rules(sites, vehicles, per_site=1):
    none = np.zeros(sites, dtype=np.int64)
    return SiteRules(lower=none, upper=none + per_site, today=none, vehicles=vehicles)


def ruled_cases(seeds):
    unset = {"required": (), "forbidden": (), "max_per_site": 1}
    unset |= {"max_moves": None, "max_stations": None}
    for seed in range(seeds):
        case = random_case(seed, no_route_share=0.3)
        if plans := list(case.plans()):
            yield (
                case,
                site_rules(case.region.sites, unset | case.rules | {"vehicles": case.vehicles}),
                plans,
            )


def goal_of(minutes, demand, depth):
    """Envy at `depth` ranks or, at none, the Gini coefficient; and the same by pairs."""
    weights = np.arange(max(depth, 1), 0, -1.0)
    goal = Inequality(
        minutes=minutes,
        shares=demand / demand.sum() if depth else np.ones(len(demand)),
        weights=weights,
        needs_routes=demand > 0,
        relative=not depth,
    )
    if depth:
        return goal, lambda counts: double_sum(minutes, demand, counts, weights)
    return goal, lambda counts: gini_by_pairs(minutes, demand, counts)


def test_every_plan_is_listed_once():
    for case, rules, plans in ruled_cases(400):
        listed = [np.bincount(it, minlength=len(rules.upper)) for it in every_plan(rules, Run())]
        assert sorted(map(tuple, listed)) == sorted(plans), case
        assert has_few_plans(rules, len(plans), Run())
        assert not has_few_plans(rules, len(plans) - 1, Run())


def test_enumeration_keeps_the_five_best_and_knows_when_it_was_cut_short():
    rng = np.random.default_rng(0)
    goal, _ = goal_of(rng.uniform(0, 9, (150, 9)), rng.random(150), 3)
    rules, stop = free_rules(9, 4), Event()
    costs = sorted(goal.cost(np.bincount(it, minlength=9)) for it in every_plan(rules, Run()))
    whole = enumerate_plans(goal, rules, Run(), batch=20)
    assert (whole.tried, whole.complete) == (126, True)
    assert [cost for cost, _ in whole.leaders] == costs[:5]
    cut = enumerate_plans(goal, rules, Run(stop=stop, progress=lambda _: stop.set()), batch=20)
    assert (cut.tried, cut.complete) == (20, False)


@pytest.mark.parametrize("depth", [0, 1, 3, 4])
def test_floors_lie_just_below_the_costs(depth):
    for seed in range(10):
        rng = np.random.default_rng(seed)
        minutes, demand = rng.uniform(0, 9, (40, 7)).round(seed % 3), rng.integers(0, 3, 40) + 0.0
        minutes[rng.random(minutes.shape) < np.where(demand, 0.02 * (seed % 2), 0.5)[:, None]] = (
            np.inf
        )
        goal, by_pairs = goal_of(minutes, demand, depth)
        goal, counts = goal.in_runs(), rng.multinomial(4, np.full(7, 1 / 7))
        plans = [moved(counts, counts.argmax(), target) for target in range(7)]
        costs = np.array([goal.cost(plan) for plan in plans])
        assert np.where(costs < goal.penalty, costs, np.inf) == pytest.approx(
            list(map(by_pairs, plans))
        )
        for floors in (
            goal.move_floors(counts, counts.argmax(), np.arange(7)),
            goal.plan_floors(np.array([np.repeat(np.arange(7), plan) for plan in plans])),
        ):
            assert (floors <= costs * (1 + 1e-12)).all(), seed
            assert np.median(floors / costs) > 0.99, seed


@pytest.mark.parametrize("gini", [False, True])
def test_the_program_finds_the_best_plan_from_the_worst(gini):
    for case, rules, plans in ruled_cases(50):
        goal, by_pairs = goal_of(case.minutes, case.demand, 0 if gini else min(case.vehicles, 2))
        if np.isinf(case.minutes[case.demand > 0][:, rules.upper > 0]).all(axis=1).any():
            continue
        least = min(map(by_pairs, plans))
        found = solve_inequality(goal, rules, np.array(max(plans, key=by_pairs)), Run())
        assert by_pairs(found.counts) == pytest.approx(least)
        assert found.bound == pytest.approx(least, abs=1e-9)


def test_the_program_finds_a_plan_in_which_nobody_waits():
    goal, _ = goal_of(np.array([[0.0, 5], [0, 6]]), np.ones(2), 0)
    found = solve_inequality(goal, free_rules(2, 1), np.array([0, 1]), Run())
    assert (found.counts.tolist(), found.cost, found.proven) == ([1, 0], 0, True)


@dataclass(eq=False)
class WorstTime:
    """Another objective, which offers the search no help."""

    minutes: np.ndarray

    def cost(self, counts):
        return float(self.minutes[:, counts > 0].min(axis=1).max())

    def move_floors(self, counts, source, targets):
        return np.zeros(len(targets))


def test_the_search_takes_any_objective():
    goal, rules = WorstTime(np.random.default_rng(1).random((30, 10))), free_rules(10, 3)
    least = min(goal.cost(np.bincount(it, minlength=10)) for it in every_plan(rules, Run()))
    start, settings = rules.any_plan(np.random.default_rng(0)), TabuSettings(replications=4)
    searches = tabu_search(goal, rules, start, settings, Run())
    assert len(searches) == 4
    assert min(it.cost for it in searches) == least < goal.cost(start)


@pytest.mark.parametrize("remember_plans", [False, True])
def test_each_step_is_the_best_move_that_is_not_tabu_or_beats_all_so_far(remember_plans):
    aspired = barred = 0
    for seed in range(12):
        rng = np.random.default_rng(seed)
        goal, _ = goal_of(rng.random((12, 14)), np.ones(12), 2)
        rules, settings = free_rules(14, 4), TabuSettings(remember_plans=remember_plans)
        plans = [rules.any_plan(rng)]
        for after, cost in islice(walk(goal, rules, plans[0], settings, rng), 40):
            source, recent = (after - plans[-1]).argmin(), plans[-16:]
            swaps = [set(np.flatnonzero(one - other)) for one, other in pairwise(recent)]
            least, free, tabu = min(map(goal.cost, plans)), [], []
            for target in np.flatnonzero(plans[-1] == 0):
                plan = moved(plans[-1], source, target)
                seen = any((plan == old).all() for old in recent)
                is_tabu = seen if remember_plans else {source, target} in swaps
                (tabu if is_tabu else free).append(goal.cost(plan))
            assert cost == min(free + [it for it in tabu if it < least] or tabu)
            aspired += cost in tabu
            barred += cost > min(free + tabu)
            plans.append(after)
    assert barred
    assert bool(aspired) != remember_plans  # a plan seen before cannot beat all those so far


def test_a_search_with_a_scout_ends_where_no_move_helps():
    rng = np.random.default_rng(0)
    goal, _ = goal_of(rng.random((90, 60)), rng.random(90), 2)
    rules, settings = free_rules(60, 3), TabuSettings(replications=1, scout=goal.coarser(5))
    (search,) = tabu_search(goal, rules, rules.any_plan(rng), settings, Run())
    counts = search.counts
    assert search.cost == goal.cost(counts)
    assert search.cost <= min(
        goal.cost(moved(counts, source, target))
        for source in np.flatnonzero(counts)
        for target in np.flatnonzero(counts == 0)
    )

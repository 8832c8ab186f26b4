import itertools
from dataclasses import replace

import numpy as np
import pytest

from emscore.run import Run
from emscore.solvers.capacity import records
from emscore.solvers.capacity.anneal import anneal
from emscore.solvers.capacity.bound import relax
from emscore.solvers.capacity.budget import BudgetedRules
from emscore.solvers.capacity.lopt import reductions
from emscore.solvers.capacity.problem import CapacityProblem
from emscore.solvers.capacity.recombine import StationPool, recombine
from emscore.solvers.capacity.start import allocated

SITES, VEHICLES = 12, 4


def random_problem(seed):
    """Whole minutes, so that many sites tie, and limits on moves and money that bind."""
    rng = np.random.default_rng(seed)
    places = rng.uniform(0, 12, (30, 2))
    today, load = np.bincount(rng.integers(0, SITES, VEHICLES), None, SITES), rng.uniform(0, 9, 30)
    rules = BudgetedRules(
        lower=np.zeros(SITES, dtype=int),
        upper=np.full(SITES, VEHICLES),
        today=today,
        vehicles=VEHICLES,
        max_moves=[None, 3][seed % 2],
        open_cost=rng.uniform(0, 5, SITES),
        close_cost=rng.uniform(0, 5, SITES),
        budget=[np.inf, np.inf, 12][seed % 3],
    )
    return CapacityProblem(
        minutes=np.linalg.norm(places[:, None] - places[:SITES], axis=2).round(),
        demand=rng.uniform(0, 9, 30),
        load=load,
        capacity=1.25 * load.sum() / VEHICLES,
        rules=rules,
        tie_order=rng.permutation(SITES),
        nearest_only=True,
    )


@pytest.mark.parametrize("listed", [4, SITES])
def test_search_and_bound_enclose_the_optimum_however_short_the_lists(listed, monkeypatch):
    monkeypatch.setattr(records, "_SHORTEST_LIST", listed)
    monkeypatch.setattr(records, "_STATIONS_IN_LIST", 0)
    for seed in range(6):
        problem = random_problem(seed)
        stands = itertools.combinations_with_replacement(range(SITES), VEHICLES)
        every = (np.bincount(it, None, SITES) for it in stands)
        best = problem.better(*(problem.nearest(it) for it in every if problem.rules.allows(it)))
        neighbours, start = records.Neighbours.of(problem), allocated(problem, problem.rules.today)
        found = anneal(problem, neighbours, start, Run(seed=seed), trials=30_000)
        assert problem.rules.allows(found.counts), seed
        assert found.cost == pytest.approx(best.cost), seed
        relaxed = relax(problem, neighbours, found, Run())
        assert 0.6 * best.cost < relaxed.bound <= best.cost + 1e-9, seed
        assert relaxed.pairs_below(problem, best.cost)[np.arange(30), best.site_of].all(), seed


@pytest.mark.parametrize(("max_moves", "least"), [(None, 4), (1, 5)])
def test_the_good_halves_of_two_plans_are_put_together_within_the_rules(max_moves, least):
    places, none = np.array([0, 1, 2, 100, 101, 102]), np.zeros(6, dtype=int)
    rules = BudgetedRules(
        lower=none,
        upper=none + 1,
        today=np.array([1, 0, 0, 1, 0, 0]),
        vehicles=2,
        max_moves=max_moves,
        open_cost=np.zeros(6),
        close_cost=np.zeros(6),
    )
    problem = CapacityProblem(
        minutes=1.0 * abs(places[:, None] - places),
        demand=np.ones(6),
        load=np.ones(6),
        capacity=3,
        rules=rules,
        tie_order=np.arange(6),
    )
    # Each town costs 2 with its vehicle in the middle, and 3 otherwise.
    one, other = (problem.nearest(np.bincount(it, None, 6)) for it in ([1, 3], [0, 4]))
    pool = StationPool(problem)
    pool.add(other.counts, other.site_of)
    relaxed = relax(problem, records.Neighbours.of(problem), one, Run())
    found = recombine(problem, pool, one, relaxed, Run())
    assert (one.cost, other.cost, found.cost) == (5, 5, least)
    assert rules.allows(found.counts)


def test_the_threshold_on_the_papers_own_figures_is_28_minutes_and_then_widens():
    """Its longest time is 279 minutes, and 50 of its 273 vehicles are placed ahead."""
    small = random_problem(0)
    minutes = np.where(np.arange(30)[:, None] % SITES == np.arange(SITES), 1.0, 279.0)
    problem = replace(
        small,
        minutes=minutes,
        load=np.append(50 * 25_000, np.full(29, 1000.0)),
        capacity=25_000,
        rules=replace(small.rules, upper=np.full(SITES, 273), vehicles=273),
    )
    first, second, *_, last = (threshold for _, threshold in reductions(problem, 1.5))
    assert (round(first, 1), round(second, 1), last) == (28.0, 42.0, np.inf)

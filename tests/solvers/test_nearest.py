import itertools
from dataclasses import replace

import numpy as np
import pytest

from emscore.run import Run
from emscore.solvers.nearest import engine, group_bound, problems, swap_kernels
from emscore.solvers.nearest.lists import cheapest_sites, covering_sites
from emscore.solvers.nearest.problems import least_missed, least_total_time
from emscore.solvers.nearest.search import SwapSearch
from emscore.solvers.rules import SiteRules

SITES, VEHICLES = 14, 4


def problem(seed):
    """Times with no geometry behind them leave a wide gap for the branching to close."""
    rng = np.random.default_rng(seed)
    minutes, demand = rng.uniform(0, 20, (40, SITES)), rng.uniform(1, 9, 40)
    if seed % 2:
        minutes, demand = minutes.round(), demand.round()
    lower, upper, today = np.zeros(SITES, int), np.ones(SITES, int), np.zeros(SITES, int)
    lower[0], upper[1], upper[2] = seed % 3 == 0, seed % 4 != 0, 2
    today[rng.choice(np.arange(2, SITES), 3, replace=False)] = 1
    today[2] += seed % 5 == 0
    rules = SiteRules(
        lower=lower,
        upper=upper,
        today=today,
        vehicles=VEHICLES,
        max_moves=[None, 1, 2][seed % 7 % 3],
        max_stations=3 if seed % 11 == 0 else None,
    )
    return minutes, demand, rules, rules.any_plan(rng)


def every_plan(rules):
    stands = itertools.combinations_with_replacement(range(SITES), VEHICLES)
    return [counts for it in stands if rules.allows(counts := np.bincount(it, minlength=SITES))]


@pytest.mark.parametrize("prover", ["branching", "HiGHS"])
def test_the_proof_finds_the_optimum_with_no_help_from_the_search(prover, monkeypatch):
    monkeypatch.setattr(SwapSearch, "descend", lambda self, counts, run: counts)
    monkeypatch.setattr(SwapSearch, "anneal", lambda self, counts, *_: counts)
    effort = "auto" if prover == "branching" else "exact"
    for seed in range(24):
        minutes, demand, rules, start = problem(seed)
        if start is None:
            continue
        nearest = np.array([minutes[:, plan > 0].min(axis=1) for plan in every_plan(rules)])
        median = least_total_time(minutes, demand, rules, start, Run(), effort=effort)
        cover = least_missed(minutes <= 3, demand, rules, start, Run(), effort=effort)
        for found, costs in ((median, nearest @ demand), (cover, (nearest > 3) @ demand)):
            assert rules.allows(found.counts), seed
            assert found.cost == pytest.approx(costs.min()), seed
            assert costs.min() * (1 - 1e-5) <= found.bound <= costs.min() * (1 + 1e-12), seed


def test_a_proof_cut_short_never_passes_the_optimum(monkeypatch):
    monkeypatch.setattr(SwapSearch, "descend", lambda self, counts, run: counts)
    monkeypatch.setattr(SwapSearch, "anneal", lambda self, counts, *_: counts)
    monkeypatch.setattr(engine, "_FIRST_SPELL_STEPS", 1)
    monkeypatch.setattr(engine, "_BRIEF_ENTRIES", -1)
    unproven = 0
    for seed in range(24):
        minutes, demand, rules, start = problem(seed)
        if start is not None:
            least = min(demand @ minutes[:, plan > 0].min(axis=1) for plan in every_plan(rules))
            found = least_total_time(minutes, demand, rules, start, Run(), effort="brief")
            assert found.bound <= least * (1 + 1e-12), seed
            assert not found.proven or found.cost == pytest.approx(least), seed
            unproven += not found.proven
    assert unproven > 3


@pytest.mark.parametrize(("most_nodes", "used_in_group"), [(20_000, 20), (20_000, 4), (2, 20)])
def test_groups_tighten_the_covering_bound_and_never_pass_the_optimum(
    most_nodes, used_in_group, monkeypatch
):
    monkeypatch.setattr(group_bound, "_STEPS", 250)
    monkeypatch.setattr(group_bound, "_MOST_NODES", most_nodes)
    monkeypatch.setattr(group_bound, "_USED_IN_GROUP", used_in_group)
    tighter = 0
    for seed in range(12):
        minutes, demand, rules, _ = problem(seed)
        rules, reaches = replace(rules, max_moves=None), minutes <= 4
        least = min(demand @ ~reaches[:, plan > 0].any(axis=1) for plan in every_plan(rules))
        lists = covering_sites(reaches, rules.upper > 0, demand)
        start = rules.any_plan(np.random.default_rng(seed))
        root = engine.Engine(lists, demand, rules, start, Run())._relax()
        bound = root.by_groups(np.inf, Run())
        assert bound <= least + 1e-9, seed
        tighter += bound > root.bound + 0.1
    if (most_nodes, used_in_group) == (20_000, 20):
        assert tighter >= 4


def test_lists_that_start_too_short_grow_until_the_answer_is_true(monkeypatch):
    def one_site(costs_of, usable, length, below):
        return cheapest_sites(costs_of, usable, length // 60, below)

    monkeypatch.setattr(problems, "cheapest_sites", one_site)
    for seed in (1, 2, 7):
        minutes, demand, rules, start = problem(seed)
        least = min(demand @ minutes[:, plan > 0].min(axis=1) for plan in every_plan(rules))
        found = least_total_time(minutes, demand, rules, start, Run())
        assert (found.cost, found.bound) == pytest.approx((least, least))


def test_every_price_stays_right_as_vehicles_move_and_stack():
    rng = np.random.default_rng(0)
    costs, none = rng.integers(0, 9, (30, 7)).astype(float), np.zeros(7, int)
    rules = SiteRules(lower=none, upper=none + 3, today=rng.integers(0, 2, 7), vehicles=4)
    search = SwapSearch(cheapest_sites(lambda rows: costs[rows], none == 0, 7, np.zeros(30)), rules)
    prices = search._priced(rules.any_plan(rng))
    for _ in range(200):
        vehicle, site = rng.integers(4), rng.integers(7)
        if site == prices.stands[vehicle]:
            continue
        before = costs[:, prices.counts > 0].min(axis=1).sum()
        price = prices.loss[vehicle] - prices.gain[site] - prices.extra[vehicle, site]
        change = swap_kernels.move(*search._problem, prices, vehicle, site)
        assert price == change == costs[:, prices.counts > 0].min(axis=1).sum() - before
        assert prices.tally[swap_kernels.MOVES] == rules.moves(prices.counts)
        assert prices.tally[swap_kernels.STATIONS] == np.count_nonzero(prices.counts)

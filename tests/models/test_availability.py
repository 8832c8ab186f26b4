import itertools
from fractions import Fraction

import numpy as np
import pytest

import emscore
from emscore.models.availability.reliable_cover import vehicles_needed
from emscore.run import Run
from emscore.solvers.coverage.goal import Coverage
from emscore.solvers.coverage.programs import malp_program, r_malp_program
from emscore.solvers.integer import solve_program
from emscore.solvers.rules import SiteRules
from tests.models.brute import random_case
from tests.models.coverage_cases import details, notes, san_francisco
from tests.support import matrix_region, plane_region

RELIABILITY_FOR_B = {1: 0.5, 2: 0.75, 3: 0.875}  # at a busy fraction of 0.5


def square(side):
    return plane_region(list(itertools.product(range(side), repeat=2)))


def covered(case, counts, needed):
    return case.demand[(case.minutes <= case.standard) @ np.array(counts) >= needed].sum()


@pytest.mark.parametrize(("model", "per_site"), [("malp", 1), ("r-malp", None)])
def test_equals_brute_force(model, per_site):
    stacked = 0
    for seed in range(75):
        case = random_case(seed)
        needed = min(1 + seed % 3, case.vehicles)
        values = {it: covered(case, it, needed) for it in case.plans(default_per_site=per_site)}
        options = {"vehicles": case.vehicles, "standard": case.standard, **case.rules}
        options |= {"busy": 0.5, "reliability": RELIABILITY_FOR_B[needed], "seed": seed}
        if not values:
            with pytest.raises(emscore.InfeasibleError):
                emscore.solve(model, case.region, **options)
            continue
        best = pytest.approx(max(values.values()))
        result = emscore.solve(model, case.region, **options)
        assert (values[case.counts_of(result)], result.objective) == (best, best), seed
        assert (result.status, result.bound) == ("optimal", best), seed
        searched = emscore.solve(model, case.region, method="search", **options)
        assert values[case.counts_of(searched)] == pytest.approx(searched.objective), seed
        assert searched.bound >= max(values.values()) - 1e-9, seed
        stacked += max(result.plan.stations.values()) > 1
    assert stacked


@pytest.mark.parametrize("published", [malp_program, r_malp_program])
def test_each_program_finds_the_best_plan_without_the_search(published):
    for seed in range(12):
        case, needed, rng = random_case(seed), 1 + seed % 3, np.random.default_rng(seed)
        none = np.zeros(len(case.region.sites), dtype=np.int64)
        rules = SiteRules(lower=none, upper=none + 2, today=none, vehicles=3)
        by_rank = 1.0 * (np.arange(3) == needed - 1)
        coverage = Coverage.of(case.minutes <= case.standard, case.demand, by_rank, case.minutes)
        written = published(coverage, rules, rules.any_plan(rng))
        outcome = solve_program(written.program, Run(), start=written.start)
        plans = (it for it in itertools.product(range(3), repeat=len(none)) if sum(it) == 3)
        assert -outcome.cost == pytest.approx(max(covered(case, it, needed) for it in plans))


def test_vehicles_needed_equals_exact_arithmetic():
    assert vehicles_needed(0.1, 0.99) == 2
    assert vehicles_needed(0, 0.99) == 1
    assert vehicles_needed(0.1, 0.999999999) == 9
    for busy, wanted in itertools.product(range(1, 100), range(1, 1000, 7)):
        risk = 1 - Fraction(wanted, 1000)
        exact = next(b for b in itertools.count(1) if Fraction(busy, 100) ** b <= risk)
        assert vehicles_needed(busy / 100, wanted / 1000) == exact
    for busy, power in itertools.product(range(1, 10), range(1, 7)):
        assert vehicles_needed(busy / 10, float(1 - Fraction(busy, 10) ** power)) == power


@pytest.mark.parametrize(("model", "zones"), [("r-malp", 5), ("malp", 2)])
def test_the_papers_three_by_three_grid(model, zones):
    result = emscore.solve(model, square(3), vehicles=2, standard=1, busy=0.1, reliability=0.99)
    assert (result.objective, result.status) == (zones, "optimal")


@pytest.mark.parametrize(("model", "people"), [("malp", 611272), ("r-malp", 671938)])
def test_san_francisco(model, people):
    result = emscore.solve(model, san_francisco(), vehicles=4, standard=5, busy=0.3)
    assert (result.objective, result.status) == (people, "optimal")


@pytest.mark.parametrize("needed", RELIABILITY_FOR_B)
def test_the_formulations_have_the_papers_constraints(needed):
    region, options = square(10), {"busy": 0.5, "reliability": RELIABILITY_FOR_B[needed]}
    result = emscore.solve("r-malp", region, vehicles=3, standard=1, method="search", **options)
    assert details(result, region)["formulation_sizes"] == [
        {"Formulation": "MALP", "Variables": 100 + 100 * needed, "Constraints": 100 * needed + 1},
        {"Formulation": "r-MALP", "Variables": 200, "Constraints": 101},
    ]


def test_reliability_by_zone_with_the_busy_fraction_from_the_calls():
    region = matrix_region([[1, 20], [1, 1], [20, 1], [20, 20]], [9, 9, 1, 1])
    options = {"calls_per_hour": 0.8, "service_minutes": 45, "reliability": 0.95}
    shown = details(emscore.solve("r-malp", region, vehicles=3, **options), region)
    assert (shown["busy_fraction"], shown["vehicles_needed"]) == (pytest.approx(0.2), 2)
    # The third vehicle adds no cover, so it goes where it shortens the trips.
    assert list(shown["reliability_share"].values()) == pytest.approx([0.96, 0.992, 0.8, 0])


def test_an_overloaded_fleet_is_refused():
    with pytest.raises(emscore.InfeasibleError, match=r"overloaded.*at least 4 "):
        emscore.solve("malp", square(3), vehicles=3, calls_per_hour=3)


def test_too_few_vehicles_get_remedies_that_work():
    options = {"region": square(3), "calls_per_hour": 1.8}
    with pytest.raises(emscore.InfeasibleError, match=r"takes 22 .*at least 4 .*to 0.19 or less"):
        emscore.solve("r-malp", vehicles=2, **options)
    assert emscore.solve("r-malp", vehicles=4, **options).objective == 9
    assert emscore.solve("r-malp", vehicles=2, reliability=0.19, **options).objective == 9


def test_sites_too_far_apart_and_an_assumed_busy_fraction_are_explained():
    result = emscore.solve("malp", square(3), vehicles=2, standard=0.5)
    assert (result.objective, result.status) == (0, "optimal")
    assert "No plan can make 9 zones count" in notes(result)
    assert "assumed to be busy 30%" in notes(result)


@pytest.mark.parametrize("model", ["mexclp", "r-malp"])
def test_the_length_of_a_job_gives_the_busy_fraction(model):
    region, job = matrix_region([[4, 9], [9, 6]]), {"job_minutes": 25, "days": 2}
    asked = {"vehicles": 4, "calls_per_hour": 2, "stress_settings": job}
    plan = emscore.compare(region, [model], **asked).solved[0]
    figure = next(it for it in plan.result.findings if it.key == "busy_fraction")
    busy = 2 * (5 + 25) / 60 / 4  # the mean drive is 5 min
    assert (figure.value, plan.scorecard.busy_fraction) == pytest.approx((busy, busy))
    assert plan.operations.service_minutes is None

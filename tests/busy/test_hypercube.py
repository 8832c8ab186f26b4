import math

import numpy as np
import pytest

import emscore
from emscore.busy.assumptions import operations_for
from emscore.busy.queueing.hypercube import hypercube
from emscore.busy.queueing.steady import steady_state
from emscore.errors import InputError
from emscore.plan import Plan
from emscore.standards import Standard
from tests.busy.fleets import utilisation_error
from tests.support import matrix_region, plane_region


def erlang_b(vehicles, load):
    terms = [load**k / math.factorial(k) for k in range(vehicles + 1)]
    return terms[-1] / sum(terms)


def erlang_c(vehicles, load):
    lost = erlang_b(vehicles, load)
    return lost / (1 - load / vehicles * (1 - lost))


def score(region, stations, *, exact=None, standards=(), **given):
    operations = operations_for(region, **given)
    return hypercube(region, Plan(stations), operations, exact=exact, standards=standards)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("stations", [{"s0": 5}, {"s0": 2, "s1": 1, "s2": 2}])
def test_erlang_b_and_c(exact, stations):
    region = matrix_region([[1, 2, 3], [3, 1, 2], [2, 3, 1]], [5, 1, 2])
    given = {"exact": exact, "calls_per_hour": 7, "service_minutes": 30}
    lost = score(region, stations, when_busy="lost", **given)
    assert lost.wait_share == pytest.approx(erlang_b(5, 3.5))
    assert lost.mean_utilisation == pytest.approx(0.7 * (1 - erlang_b(5, 3.5)))
    assert lost.covered_share == pytest.approx(1 - erlang_b(5, 3.5))
    queue = score(region, stations, **given)
    assert (queue.wait_share, queue.mean_utilisation) == pytest.approx((erlang_c(5, 3.5), 0.7))


def test_the_waits_are_those_of_the_textbook_queue():
    urgent = Standard(name="Urgent", minutes=9, share=None, priority="1")
    given = {"calls_per_hour": 4, "service_minutes": 30}
    found = score(matrix_region([[2]]), {"s0": 3}, **given)
    waits, clearing = erlang_c(3, 2), (6 - 4) / 60
    assert found.mean_minutes == pytest.approx(2 + waits / clearing)
    assert found.covered_share == pytest.approx(1 - waits * math.exp(-6 * clearing))
    assert found.p90_minutes == pytest.approx(2 + math.log(waits / 0.1) / clearing, abs=1e-3)
    ranked = score(
        matrix_region([[2]]), {"s0": 3}, standards=[urgent], priority_shares=(1, 3), **given
    )
    assert ranked.verdicts[0].value == pytest.approx(2 + waits / ((6 - 1) / 60))
    assert ranked.mean_minutes == pytest.approx(found.mean_minutes)


def test_a_chain_solved_on_paper():
    # Rates 2 and 1, service rate 1. Erlang gives none, one and both busy as 2, 6 and 9 in 17, and
    # the first alone balances as 4 p = 2 * 2/17 + 9/17, so p = 13/68 and the second's is 11/68.
    order, ones = np.array([[0, 1], [1, 0]]), np.ones((2, 2))
    found = steady_state(np.array([2.0, 1]), order, np.array([1, 1]), ones, queue=False, exact=True)
    assert found.utilisation == pytest.approx([49 / 68, 47 / 68])
    assert found.at_once == pytest.approx(np.array([[19, 13], [11, 21]]) / 68)


@pytest.mark.parametrize("queue", [True, False])
def test_the_approximation_is_within_two_points_of_the_exact_utilisations(queue):
    assert max(utilisation_error(seed, queue=queue) for seed in range(100)) < 0.02


@pytest.mark.parametrize("when_busy", ["queue", "lost"])
def test_the_exact_model_agrees_with_the_simulation(when_busy):
    region = matrix_region([[2, 6, 9], [7, 3, 5], [10, 6, 1], [4, 5, 12]], [4, 1, 2, 3])
    plan = Plan({"s0": 2, "s1": 1, "s2": 1})
    given = {"calls_per_hour": 3, "service_minutes": 45, "when_busy": when_busy}
    given |= {
        "dispatch_minutes": 1,
        "turnout_minutes": 1,
        "delay_spread": 0.4,
        "travel_spread": 0.3,
    }
    model = emscore.evaluate(region, plan, method="hypercube", **given)
    played = emscore.evaluate(region, plan, method="simulation", days=280, **given)
    for key in ("covered_share", "wait_share", "mean_minutes", "p90_minutes"):
        low, high = played.intervals[key]
        assert getattr(model, key) == pytest.approx(getattr(played, key), abs=high - low), key
    for site, busy in played.utilisation.items():
        assert model.utilisation[site][0] == pytest.approx(np.mean(busy), abs=0.005)


def test_a_large_fleet_with_busy_times_that_follow_travel_agrees_with_the_simulation():
    rng = np.random.default_rng(0)
    region = plane_region(rng.uniform(0, 50, (120, 2)), rng.lognormal(0, 0.7, 120))
    plan = Plan({site: 1 + (k < 8) for k, site in enumerate(region.sites.ids[:40])})
    model = emscore.evaluate(region, plan, method="hypercube", calls_per_hour=22)
    played = emscore.evaluate(region, plan, method="simulation", calls_per_hour=22)
    assert model.covered_share == pytest.approx(played.covered_share, abs=0.02)
    assert model.mean_utilisation == pytest.approx(played.mean_utilisation, abs=0.01)
    for site, busy in played.utilisation.items():
        assert model.utilisation[site][0] == pytest.approx(np.mean(busy), abs=0.04)


@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("rate", [4, 400])
def test_an_overloaded_fleet_has_no_times(exact, rate):
    region = matrix_region([[1, 2], [2, 1]])
    found = score(region, {"s0": 1, "s1": 1}, exact=exact, calls_per_hour=rate, service_minutes=30)
    assert found.overloaded
    assert (found.wait_share, found.mean_minutes, found.covered_share) == (1, None, None)


def test_islands_are_fleets_of_their_own_and_calls_out_of_reach_are_late():
    region = matrix_region([[1, np.inf], [np.inf, 1], [np.inf, np.inf]], [1, 2, 1])
    given = {"calls_per_hour": 4, "service_minutes": 60, "when_busy": "lost"}
    found = score(region, {"s0": 1, "s1": 3}, **given)
    assert found.covered_share == pytest.approx((1 - erlang_b(1, 1) + 2 - 2 * erlang_b(3, 2)) / 4)
    assert any("25.0% of the calls" in note.text for note in found.notes)
    with pytest.raises(InputError, match="use the simulation"):
        score(matrix_region([[1, np.inf], [1, 1]]), {"s0": 1, "s1": 1}, **given)

"""Edits and suggestions for plans with kinds, hours and posting tables."""

from dataclasses import replace

import numpy as np
import pytest

from emscore import Plan, Scenario, compare
from emscore.run import Run
from emscore.study.compare.tables import score_table
from emscore.study.what_if.edits import EditedPlan, EditHistory
from emscore.study.what_if.rules import planner_rules
from emscore.study.what_if.searches import reoptimise
from emscore.study.what_if.steps import best_additions, least_harmful_closures
from emscore.units import Post, Unit, VehicleKind
from tests.support import plane_region

KINDS = (VehicleKind(), VehicleKind("car", 2.0, False))
DAYS = tuple((24 * day + 8, 24 * day + 20) for day in range(7))
SETTINGS = {"model": "p-median", "max_per_site": 9}
RNG = np.random.default_rng(5)
REGION = plane_region(20 * RNG.random((25, 2)), RNG.integers(1, 9, 25))
RULES = planner_rules(REGION, SETTINGS)
UNITS = (Unit("z1", name="A1"), Unit("z1", hours=DAYS), Unit("z2", "car"), Unit("z3", name="A3"))


def table(*order):
    return [Post(free, site) for free in range(1, len(order) + 1) for site in order[:free]]


def edited_from(plan):
    return EditedPlan.of(Scenario.of(REGION, plan, kinds=KINDS, standard=5))


def test_edits_keep_kinds_and_hours_and_the_posts_that_hold():
    start = edited_from(Plan(units=UNITS, posts=table("z3", "z1", "z1")))
    moved = start.move("z3", "z7", RULES)
    assert moved.now.plan == Plan(
        units=[*UNITS[:3], Unit("z7", name="A3")], posts=table("z7", "z1", "z1")
    )
    assert start.remove("z3").now.plan == Plan(units=UNITS[:3], posts=table("z1", "z1"))
    assert start.remove("z1").now.plan == Plan(
        units=[UNITS[0], *UNITS[2:]], posts=table("z3", "z1")
    )
    one = start.move("z1", "z2", RULES, whole=False, unit=UNITS[0])
    assert set(one.now.plan.units) == {Unit("z2", name="A1"), *UNITS[1:]}
    added = moved.add("z9", RULES, "car")
    assert Unit("z9", "car") in added.now.plan.units
    assert added.said.startswith("Added a unit (car, all week) at z9. The posting table is kept")
    assert (
        EditHistory.of(EditHistory((start, moved, added)).steps).edited.now.plan == added.now.plan
    )


@pytest.mark.parametrize("goal", ["mean_minutes", "covered_share", "expected_covered_share"])
def test_steps_rank_as_scoring_every_plan_would(goal):
    edited, sign = edited_from(Plan(units=UNITS)), 1 if goal == "mean_minutes" else -1

    def ranked(fleets):
        cards = (edited_from(Plan(units=it)).now.scorecard for it in fleets)
        return sorted((getattr(it, goal) for it in cards), key=lambda it: sign * it)

    def found(suggestions):
        return pytest.approx([getattr(it.scenario.scorecard, goal) for it in suggestions.rows])

    for kind in ("car", "ambulance"):
        every = ranked([*UNITS, Unit(site, kind)] for site in REGION.sites.ids)
        assert every == found(best_additions(edited, goal, RULES, kind=kind, most=25))
    every = ranked([it for it in UNITS if it.site != site] for site in ("z1", "z2", "z3"))
    assert every == found(least_harmful_closures(edited, goal, RULES))


def test_a_model_s_plan_keeps_the_fleet_and_says_what_the_model_did_not_see():
    after = reoptimise(edited_from(Plan(units=UNITS)), SETTINGS, Run())
    assert {replace(it, site="") for it in after.now.plan.units} == {
        replace(it, site="") for it in UNITS
    }
    assert "did not weigh" in after.said


def test_plans_that_differ_only_in_hours_are_compared_as_two():
    plans = [Plan(units=[Unit("z1"), Unit("z3", hours=it)]) for it in (((0, 168),), DAYS)]
    comparison = compare(
        REGION,
        [],
        scenarios=[Scenario.of(REGION, it) for it in plans],
        stress_settings={"calls_per_hour": 0.3, "replications": 2, "days": 200},
    )
    whole, part = (it.scorecard.expected.mean_minutes for it in comparison.plans)
    assert whole < part
    rows = {row[0].text: [it.text for it in row[1:]] for row in score_table(comparison).rows}
    assert rows["Unit hours a week"] == ["336", "252"]
    assert "with 336 unit hours a week" in comparison.trade_off

import pytest

pytestmark = pytest.mark.browser


def test_a_fleet_on_the_chart_of_cost_can_be_opened(planner):
    planner.use("survival")
    planner.sees("another population")
    planner.click("Service")
    planner.click("Kinds and prices")
    planner.type("Cost of a unit hour", 100)
    planner.click("Cost")
    planner.sees("This plan costs 5,256,000 a year")
    planner.type("Fewest vehicles", 7)
    planner.type("Most vehicles", 7)
    planner.press("Add these fleets")
    planner.sees("6,132,000")
    planner.choose("Plan to open", "7 vehicles")
    planner.press("Show on the map")
    planner.sees("This plan costs 6,132,000 a year")

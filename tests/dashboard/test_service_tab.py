"""Units, hours and kinds typed into the page."""

import pytest
from playwright.sync_api import expect

import emscore

pytestmark = pytest.mark.browser


def type_in_cell(planner, row, column, text):
    """The table is a canvas, so it is walked by keyboard from the first call sign."""
    table, keys = planner.main.get_by_test_id("stDataFrame"), planner.page.keyboard

    def is_at(across, down):
        cell = table.get_by_test_id(f"glide-cell-{across + 1}-{down - 1}")
        expect(cell).to_have_attribute("aria-selected", "true")
        expect(cell).to_be_focused()  # a key that comes sooner is lost

    for _ in range(3):  # a click is lost while the table is being redrawn
        table.locator(".dvn-scroller").click(position={"x": 110, "y": 52}, delay=100)
        planner.settle()
        if table.locator("td[aria-selected=true]").count():
            break
    is_at(1, 1)
    for down in range(2, row + 1):
        keys.press("ArrowDown")
        is_at(1, down)
    for across in range(2, column + 1):
        keys.press("ArrowRight")
        is_at(across, row)
    keys.press("Enter")
    cell = planner.page.locator("#portal textarea")
    cell.fill(text)
    cell.press("Enter")
    planner.settle()


def test_typed_hours_and_kinds_are_judged_mapped_and_saved(planner, tmp_path):
    planner.use("p-median")
    before = planner.figure("Within 8 min")
    expect(planner.main.get_by_role("slider")).to_have_count(0)
    planner.click("Service")
    type_in_cell(planner, 2, 5, "late")
    planner.press("Use these units")
    planner.sees("The units, row 2")

    planner.click("Kinds and prices")
    (tmp_path / "kinds.csv").write_text("kind,speed_factor,hourly_cost\nambulance,1,90\ncar,2,40\n")
    planner.upload("Kinds of vehicle from a file", tmp_path / "kinds.csv")
    planner.choose("Survival curve", "De Maio")
    planner.click("Units and hours")
    planner.sees("Your changes are not in use yet")
    type_in_cell(planner, 2, 5, "12:00")
    planner.press("Use these units")
    planner.sees("924 unit hours a week")
    assert (after := planner.figure("Within 8 min")) < before

    planner.page.reload()
    planner.sees("Edited units")
    assert planner.figure("Within 8 min") == after
    planner.main.get_by_role("slider").press("ArrowRight")
    planner.sees("5 of 6 units on duty")
    assert planner.layers("off_duty")["stations"] == 5

    planner.press("Scenarios")
    planner.press("Keep as a scenario")
    planner.go("Project")
    [kept] = emscore.load_project(planner.download("Download", tmp_path)).scenarios
    assert kept.plan.unit_hours == 924
    assert [it.hourly_cost for it in kept.terms.kinds] == [90, 40]
    assert kept.operations.survival == "de-maio"

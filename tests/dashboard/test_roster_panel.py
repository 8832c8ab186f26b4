import pytest

pytestmark = pytest.mark.browser


def test_a_roster_goes_on_show_and_takes_one_more_shift_and_a_posting_table(planner, tmp_path):
    planner.click("Service")
    planner.click("Roster")
    planner.type("Unit hours a week", 900)
    planner.type("Shift lengths (hours)", 12)
    planner.press("Find roster")
    planner.wait()
    planner.sees("With 900 unit hours a week")
    planner.choose("Find", "Where one more shift")
    planner.press("Rank shifts")
    planner.wait()
    planner.press("mon-sun")
    planner.click("Units and hours")
    planner.sees("984 hours a week")
    planner.click("Move-up")
    planner.press("Make a posting table")
    planner.wait()
    planner.sees("What move-up gains, and what crews pay")
    assert planner.download("Card for dispatchers", tmp_path).read_bytes().startswith(b"%PDF")

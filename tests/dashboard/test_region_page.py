import pytest
from playwright.sync_api import expect

from emscore.files.templates import template_bytes
from tests.browser import repeat_ticks_late, stall_before

pytestmark = pytest.mark.browser
NAME = "<b>*A*</b> ${x} [y](z)"


def test_a_place_name_first_out_of_reach_and_then_found(planner, osm):
    osm.replies["roads"] = ["slow"]  # so that the progress bar is ticking when the page changes
    repeat_ticks_late(planner.page)
    planner.page.reload()
    planner.go("New region")
    planner.click("By place name")
    planner.type("Place", "Nowhere")
    planner.press("Build the region")
    planner.sees("Nowhere")
    planner.type("Place", "Twinton")
    planner.sees("Twinton, *Far* County, Farland (city, 123 km²)")
    planner.click("Twinton, Testland (village, 3.4 km²)")
    planner.press("Build the region")
    planner.sees("Twinton: Recommend")
    expect(planner.sidebar).to_contain_text("(estimated)")
    assert {"roads", "hospitals"} <= set(planner.layers())
    assert {"roads", "buildings"} <= set(osm.asked)
    assert planner.page.evaluate("window.lateTicks") > 0


def test_a_drawn_area_becomes_a_hexagonal_grid(planner):
    planner.go("New region")
    planner.click("Drawn on the map")
    planner.layers("drawings")
    for x, y in ((200, 60), (330, 70), (320, 220), (210, 200)):
        planner.map.locator(".leaflet-container").click(position={"x": x, "y": y})
    planner.map.get_by_role("button", name="Finish").click()
    planner.sees("The drawn area will be the boundary")
    planner.click("Hexagonal grid")
    planner.type("Cell width (km)", 2)
    planner.type("Name of the region", NAME)
    planner.press("Build the region")
    planner.sees(f"{NAME}: Recommend")
    assert planner.layers()["zones"] > 20


def test_a_bad_file_is_named_and_a_matrix_alone_gives_tables(planner, tmp_path):
    matrix, plan = tmp_path / "times.csv", tmp_path / "mine.csv"
    matrix.write_text("zone,A,B\nz1,1,9\nz2,-3,2\n")
    planner.go("New region")
    planner.drop(matrix, purpose="Travel matrix")
    planner.sees("times.csv, line 3")

    matrix.write_text("zone,A,B\nz1,1,9\nz2,3,2\n")
    planner.drop(matrix)
    planner.sees("ready to use")
    planner.press("Build the region")
    planner.sees("no coordinates")
    planner.type("Minutes to leave", 0)
    planner.use("p-median")
    planner.sees("mean 1.5 min")

    plan.write_text("site,vehicles\nB,1\n")
    planner.click("Score a plan file")
    planner.upload("A plan to put on the map and score", plan)
    planner.sees("mean 5.5 min")


def test_each_upload_opens_its_preview_on_a_connection_that_stalls(planner, tmp_path):
    for purpose in ("hospitals", "zones"):
        (tmp_path / f"{purpose}.csv").write_bytes(template_bytes(purpose))
    stall_before(planner.page, "Area and zones")  # between the row of tabs and its first label
    planner.page.reload()
    planner.go("New region")
    planner.drop(tmp_path / "hospitals.csv", purpose="Hospitals")
    planner.sees("hospitals.csv: ")
    planner.drop(tmp_path / "zones.csv", purpose="Zones or demand")
    planner.sees("zones.csv: ")
    assert planner.page.evaluate("window.heldBack")

    planner.page.get_by_role("radio", name="Hospitals").click()
    planner.sees("hospitals.csv: ")
    planner.main.get_by_role("button", name="Remove").last.click()
    planner.sees("zones.csv: ")
    planner.press("Remove")
    planner.sees("Drop a file to see how it is read")


def test_a_call_log_is_previewed_corrected_and_built(planner, tmp_path):
    calls, zones = tmp_path / "log.csv", tmp_path / "areas.csv"
    kinds = ["unit type", "engine", "medic", "medic", "medic"]
    rows = template_bytes("calls").decode("utf-8-sig").splitlines()
    calls.write_text("".join(f"{row},{kind}\n" for row, kind in zip(rows, kinds, strict=True)))
    zones.write_text("id,up,across\na,48.15,17.11\nb,48.18,17.09\nb,48.13,17.13\n")
    planner.go("New region")
    planner.drop(calls, purpose="Call log")
    planner.sees("its 4 rows are 3 calls")
    assert planner.layers("preview_markers")["preview_markers"] == 3
    planner.choose("Unit types", "medic")
    planner.sees("2 of 3 calls pass the filters (unit type 'medic')")
    planner.type("Hours", "12-24")
    planner.sees("2 of 3 calls pass the filters (unit type 'medic'; 12:00 to 24:00)")

    planner.drop(zones, purpose="Zones or demand")
    planner.sees("“Latitude” under Columns")
    planner.choose("Latitude", "up")
    planner.choose("Longitude", "across")
    planner.sees("areas.csv, lines 3 and 4")
    planner.click("Leave out bad rows")
    planner.click("Plan")
    planner.layers()
    planner.page.reload()
    planner.go("New region")
    expect(planner.page.get_by_role("radio", name="As in my file")).to_be_checked()
    planner.click("Your files")
    planner.page.get_by_role("radio", name="Call log").click()
    planner.sees("2 of 3 calls pass the filters (unit type 'medic'; 12:00 to 24:00)")
    planner.press("Build the region")
    planner.sees("My region: today")
    planner.go("Plan")
    expect(planner.sidebar).to_contain_text("2 zones, 2 calls")
    planner.layers()
    planner.page.get_by_role("tab", name="Calls").click()
    planner.sees("Calls per hour, by weekday and hour")

    planner.type("Standard (min)", 13)
    planner.go("New region")
    planner.go("Sites")
    planner.press("Use these sites")
    planner.sees("(edited)")
    planner.sees("Within 13 min")

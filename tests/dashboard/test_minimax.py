import pytest

from tests.browser import map_frame, map_layers

pytestmark = pytest.mark.browser


def test_drawing_a_block_changes_the_front(planner):
    planner.choose("Area to plan for", "One station, two hospitals")
    planner.sees("3 sites worth considering")
    assert {"a_circles", "hospital_regions"} <= set(planner.layers("worst_route"))

    planner.click("Draw blocks")
    planner.page.frame_locator("iframe[title*=st_folium]").locator(".ems-pen").wait_for()
    frame = map_frame(planner.page)
    map_layers(frame, "front")
    for x, y in [(50, 12), (62, 12), (62, 28), (50, 28), (50, 12)]:
        spot = frame.evaluate("([x, y]) => map.latLngToContainerPoint([y, x])", [x, y])
        frame.locator(".ems-pen").click(position=spot)
    planner.sees("4 sites worth considering")
    planner.type("Block 4: preference", 1)  # now it beats both of the example's blocks
    planner.sees("2 sites worth considering")

    planner.click("Draw blocks")
    before = planner.all_free()[1]
    planner.main.get_by_text("Site B: route").click()
    planner.main.locator(".st-key-all_free").get_by_text(f"mean {before}").wait_for(
        state="detached"
    )
    planner.press("Keep as a candidate site")
    planner.sees("with a new site")
    assert "316 sites" in planner.sidebar.inner_text()
    planner.page.reload()
    planner.sees("4 preference blocks")
    planner.sees("2 sites worth considering")

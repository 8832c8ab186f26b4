import io
from dataclasses import replace

import numpy as np
import pytest
import shapely
from PIL import Image

from emscore.geometry.projection import to_lon_lat
from emscore.render.export.formats import export
from emscore.render.map.scene import MapOptions, layers, shadings, zone_layer
from emscore.render.web.drawing import drawing_map
from emscore.render.web.leaflet import base_map, region_layers
from emscore.render.web.packing import OSM_TILE_URL
from tests.accessibility import violations
from tests.browser import map_layers
from tests.render.scenarios import AWKWARD_NAME, CRS, planned, town

pytestmark = pytest.mark.browser
DATE_LINE = CRS.replace("lon_0=17.000", "lon_0=179.950")
LAYER = "(name) => Object.values(map._layers).find((it) => it.options.name === name).getLayers()"


def opened(offline, tmp_path, scenario, options=None):
    export(scenario, tmp_path / "plan.html", options)
    offline.page.goto((tmp_path / "plan.html").as_uri())
    return offline.page


def test_the_exported_page_draws_and_switches_with_no_request(offline, tmp_path):
    scenario = planned(town(name=AWKWARD_NAME, source="roads"), title=AWKWARD_NAME)
    page = opened(offline, tmp_path, scenario)
    first = {"zones": 25, "roads": 2, "boundary": 1, "hospitals": 1, "today": 2, "stations": 2}
    assert map_layers(page) == first
    assert page.locator("h1").text_content() == AWKWARD_NAME
    assert page.locator("td").first.text_content() == f"{AWKWARD_NAME} 6"

    page.get_by_label("Reach within the standard").check()
    page.get_by_label("Hospitals").uncheck()
    assert set(map_layers(page)) ^ set(first) == {"reach", "hospitals"}
    for shading in shadings(scenario):
        page.get_by_label("Shade by").select_option(shading)
        zones = zone_layer(scenario, shading)
        fills = page.evaluate(f"({LAYER})('zones').map((zone) => zone.options.fillColor)")
        assert fills == [zones.styles[k].fill for k in zones.style_positions]
        legend = page.locator(".ems-label").all_text_contents()
        assert {style.label for style in zones.styles} <= set(legend)
    assert page.evaluate("window.ran") is None
    assert offline.errors == offline.blocked == []


@pytest.mark.parametrize("crs", [CRS, None, DATE_LINE], ids=["earth", "plane", "date line"])
def test_stations_stand_where_they_should_and_the_scale_is_true(offline, tmp_path, crs):
    page = opened(offline, tmp_path, planned(town(crs)))
    places = f"({LAYER})('stations').map((station) => station.getLatLng())"
    shown = np.array([(it["lng"], it["lat"]) for it in page.evaluate(places)])
    expected = to_lon_lat(np.array([[2.0, 2.0], [6.0, 6.0]]), crs)
    assert shown % 360 == pytest.approx(expected % 360, abs=1e-4)

    first, second = page.evaluate(f"{places}.map((it) => map.latLngToContainerPoint(it))")
    pixels_per_km = (second["x"] - first["x"]) / 4
    assert 45 < pixels_per_km < 60  # the town's 10 km fill the map's height
    bar = page.locator(".leaflet-control-scale-line")
    km = float(bar.text_content().removesuffix(" km"))
    assert bar.bounding_box()["width"] == pytest.approx(km * pixels_per_km, abs=2)


def test_a_hospital_at_a_station_is_not_hidden(offline, tmp_path):
    region = town()
    at_a_station = replace(region.hospitals, xy_km=region.sites.xy_km[[6]])
    page = opened(offline, tmp_path, planned(replace(region, hospitals=at_a_station)))
    page.locator(".ems-hospitals").hover(timeout=5000)  # fails if a station covers its middle
    assert page.locator(".ems-tip").last.text_content() == "Town"


def test_the_fullest_legend_fits_a_low_map_that_was_hidden_at_first(offline, tmp_path):
    region = town()
    minutes = region.minutes.copy()
    minutes[3] = np.inf
    sites = replace(region.sites, forbidden=np.arange(25) == 1)
    scenario = planned(replace(region, minutes=minutes, sites=sites))
    export(scenario, tmp_path / "plan.html", MapOptions(layers=frozenset(layers(scenario))))
    page, html = offline.page, (tmp_path / "plan.html").read_text(encoding="utf-8")
    page.set_content(html.replace('id="plan-map"', 'id="plan-map" hidden style="height:450px"'))
    page.locator("#plan-map").evaluate("frame => { frame.hidden = false; }")
    page.wait_for_function("map.getZoom() > 11 && map.getZoom() < 13")
    spare = page.locator(".ems-legend").evaluate("box => box.clientHeight - box.scrollHeight")
    assert spare == 0


def test_a_map_whose_tiles_fail_is_complete(offline, tmp_path):
    options = MapOptions(tile_url="absent/{z}/{x}/{y}.png", tile_credit="<b>Tiles</b>")
    page = opened(offline, tmp_path, planned(town()), options)
    assert {"zones", "roads", "stations"} <= set(map_layers(page, "tiles"))
    assert "<b>Tiles</b>" in page.locator(".leaflet-control-attribution").text_content()
    assert page.locator(".ems-tiled").count() == 0
    assert offline.errors == []


@pytest.mark.parametrize("status", [200, 403, None], ids=["reached", "refused", "silent"])
def test_the_background_shows_only_where_its_server_answers(offline, tmp_path, status):
    picture, asked, page = io.BytesIO(), [], offline.page
    Image.new("RGB", (256, 256), "beige").save(picture, "png")

    def serve(route):
        asked.append(route.request.headers["referer"])
        if status:  # OpenStreetMap refuses with a picture
            open_to_all = {"access-control-allow-origin": "*"}
            route.fulfill(status=status, body=picture.getvalue(), headers=open_to_all)

    options = MapOptions(tile_url=OSM_TILE_URL, tile_credit="Tiles © OpenStreetMap")
    export(planned(town()), tmp_path / "plan.html", options)
    page.route("https://tile.openstreetmap.org/**", serve)
    page.route("**/secret-plan", lambda route: route.fulfill(path=tmp_path / "plan.html"))
    page.goto("http://127.0.0.1:8501/secret-plan")
    assert map_layers(page, "stations")["zones"] == 25
    credit = page.get_by_role("link", name="Tiles © OpenStreetMap")
    if status == 200:
        page.locator(".ems-tiled").wait_for()
        assert credit.get_attribute("href") == "https://www.openstreetmap.org/copyright"
    else:
        page.wait_for_timeout(300)
        assert (len(asked), credit.count(), page.locator(".leaflet-tile").count()) == (1, 0, 0)
    assert set(asked) == {"http://127.0.0.1:8501/"}
    assert offline.errors == offline.blocked == []


def test_names_keep_apart_and_the_keyboard_reads_a_station(offline, tmp_path):
    region = town()
    names = tuple(f"Village {letter}" for letter in "ABCDEFGHIJKLMNOPQRSTUVWXY")
    scenario = planned(replace(region, zones=replace(region.zones, names=names)))
    page = opened(offline, tmp_path, scenario)
    captions = page.locator(".ems-caption").all_text_contents()
    assert {"Town 6", "Town 18", "Town", "Village Y"} <= set(captions)
    corners = "(all) => all.map((it) => it.getBoundingClientRect()).map((it) => it.toJSON())"
    boxes = np.array(
        [
            shapely.box(it["left"], it["top"], it["right"], it["bottom"])
            for it in page.locator(".ems-caption, .ems-stations").evaluate_all(corners)
        ]
    )
    assert shapely.intersects(boxes[:, None], boxes).sum() == len(boxes)

    page.get_by_role("img", name="Town 6. Vehicles: 1").focus()
    page.keyboard.press("Tab")
    assert page.locator(".ems-tip .ems-title").last.text_content() == "Town 18"
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        assert violations(page) == []


def test_a_region_with_no_plan_as_a_plain_folium_map(offline, tmp_path):
    region, options = town(), MapOptions()
    canvas = base_map(region).add_child(*region_layers(region, options))
    canvas.save(tmp_path / "region.html")
    offline.page.goto((tmp_path / "region.html").as_uri())
    offline.page.evaluate(f"() => {{ window.map = {canvas.get_name()}; }}")
    usual = {"zones", "roads", "boundary", "hospitals", "today", "place_names"}
    assert set(map_layers(offline.page)) == usual
    assert offline.errors == offline.blocked == []


def test_drawing_with_no_region_says_when_the_world_map_is_missing(offline, tmp_path):
    drawing_map(None, MapOptions(tile_url="absent/{z}/{x}/{y}.png")).save(tmp_path / "world.html")
    offline.page.goto((tmp_path / "world.html").as_uri())
    assert "upload a boundary" in offline.page.get_by_text("out of reach").text_content()
    assert offline.errors == offline.blocked == []

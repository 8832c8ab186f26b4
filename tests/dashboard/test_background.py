import pytest

from dashboard.widgets import map_panel
from emscore.render.web.packing import OSM_TILE_URL

OWN = "https://maps.example/{z}/{x}/{y}.png"


@pytest.mark.parametrize(
    ("setting", "url"), [(None, OSM_TILE_URL), (OWN, OWN), ("off", None), ("", None)]
)
def test_tiles_are_on_unless_the_planner_or_the_server_says_no(monkeypatch, setting, url):
    monkeypatch.delenv("EMSCORE_TILE_URL", raising=False)
    if setting is not None:
        monkeypatch.setenv("EMSCORE_TILE_URL", setting)
    monkeypatch.setattr(map_panel.st, "session_state", {})
    assert map_panel.background().tile_url == url
    map_panel.st.session_state["background"] = False
    assert map_panel.background().tile_url is None
    assert map_panel.background(always=True).tile_url == url

import numpy as np
import pytest
from matplotlib.colors import to_hex

from emscore.render.export.poster import poster
from emscore.render.map.scene import MapOptions, layers, plan_scene, shadings
from tests.render.scenarios import planned, town


def drawn(scenario, options):
    scene = plan_scene(scenario, options)
    figure = poster(scenario, scene)
    figure.canvas.draw()
    return scene, figure, *figure.axes


@pytest.mark.parametrize("shading", shadings(planned(town())))
def test_zones_are_printed_in_their_legends_colours(shading):
    scenario = planned(town())
    scene, figure, canvas, on_map = drawn(scenario, MapOptions(shading, frozenset()))
    (zones,) = scene.layers
    for text in canvas.texts:  # a region's name stands on it
        text.set_visible(False)
    figure.canvas.draw()
    pixels = np.asarray(figure.canvas.buffer_rgba())[::-1] / 255
    points = on_map.transData.transform(scenario.region.zones.xy_km).astype(int)
    printed = [to_hex(pixels[y, x]) for x, y in points]
    classes = np.resize(zones.style_positions, 25)  # the one hospital's region holds every zone
    assert printed == [zones.styles[k].fill for k in classes]
    assert {style.label for style in zones.styles} <= {text.get_text() for text in canvas.texts}


def test_the_page_says_everything_and_keeps_it_on_the_paper():
    scenario = planned(town(name="Ñuñoa $5 \\x $6"), title="A very long title, " * 20)
    scene, figure, canvas, on_map = drawn(scenario, MapOptions(layers=frozenset(layers(scenario))))
    texts = [text.get_text() for text in canvas.texts]
    assert {style.label for layer in scene.layers for style in layer.styles} <= set(texts)
    assert {"N", "Covered within 3 min", "Ñuñoa $5 \\x $6 · 3 vehicles at 2 stations"} <= set(texts)
    assert any(text.startswith("Data by Ñuñoa") for text in texts)
    for text in canvas.texts:
        assert all(figure.bbox.contains(*corner) for corner in text.get_window_extent().corners())

    (bar,) = (line for line in canvas.lines if len(line.get_xdata()) == 4)
    ends = (canvas.transData - on_map.transData).transform(bar.get_xydata())
    assert f"{np.ptp(ends[:, 0]):.4g} km" in texts
    across, up = np.diff(on_map.transData.transform([(0, 0), (1, 1)]), axis=0)[0]
    assert across == pytest.approx(up)

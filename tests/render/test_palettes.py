"""Colours, as readers with each kind of colour blindness see them."""

import re

import numpy as np
import pytest
from colorspacious import cspace_convert
from matplotlib.colors import to_rgb
from scipy.spatial.distance import pdist

from emscore.render.figures.series_colours import COLOURS
from emscore.render.map import gains, shading
from emscore.render.web.packing import asset

APART = (shading.NO_DEMAND.fill, shading.NO_ROUTE.fill)
PALETTES = {
    "time": (*shading.WITHIN_STANDARD, *shading.OVER_STANDARD, *APART),
    "a model's own": (*shading.GOOD_TO_BAD, shading.NO_FIGURE.fill, *APART),
    "workload": (*shading.WORKLOAD_COLOURS, *APART),
    "demand": (*shading.DEMAND_COLOURS, *APART),
    "districts": (*shading.DISTRICT_COLOURS, *APART),
    "gains": (*gains._CLASSES.values(), *APART),
    "charts": COLOURS,
}
LEAST_DIFFERENCE = 8  # in CAM02-UCS, where about 1 is just noticeable side by side
KINDS = ("protanomaly", "deuteranomaly", "tritanomaly")


def least_difference(colours, kind):
    """By Machado, Oliveira and Fernandes's simulation, at full severity."""
    vision = {"name": "sRGB1+CVD", "cvd_type": kind or KINDS[0], "severity": 100 * bool(kind)}
    seen = cspace_convert([to_rgb(it) for it in colours], vision, "sRGB1").clip(0, 1)
    return pdist(cspace_convert(seen, "sRGB1", "CAM02-UCS")).min()


def contrast(*pair):
    dark, light = sorted(cspace_convert([to_rgb(it) for it in pair], "sRGB1", "XYZ1")[:, 1])
    return (light + 0.05) / (dark + 0.05)


@pytest.mark.parametrize("name", PALETTES)
def test_every_two_colours_of_a_palette_stay_apart(name):
    assert min(least_difference(PALETTES[name], it) for it in (None, *KINDS)) >= LEAST_DIFFERENCE


def test_the_check_catches_red_beside_green():
    red_and_green = ("#d62728", "#2ca02c")
    assert least_difference(red_and_green, None) > 50
    assert least_difference(red_and_green, "deuteranomaly") < LEAST_DIFFERENCE


@pytest.mark.parametrize("block", asset("theme.css").split("@media"), ids=["light", "dark"])
def test_text_and_charts_have_the_contrast_that_wcag_asks(block):
    theme = dict(re.findall(r"--ems-(\w+): (#\w+)", block))
    inks = [theme[it] for it in ("ink", "muted", "link", "good", "bad")]
    grounds = [theme[it] for it in ("page", "card", "panel", "paper", "best")]
    assert min(contrast(ink, ground) for ink in inks for ground in grounds) >= 4.5
    assert min(contrast(it, theme["page"]) for it in COLOURS) >= 3
    assert np.isclose(contrast("black", "white"), 21, atol=0.01)

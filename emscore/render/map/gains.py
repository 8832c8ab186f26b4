"""The map of who gains and who loses when one plan takes another's place."""

from dataclasses import replace

import numpy as np

from emscore.render.map.marks import Tooltips
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.map.shading import NO_ROUTE, shaded, with_shares
from emscore.scoring.scenario import Scenario
from emscore.scoring.trade_off import NOTICEABLE_MINUTES, minutes_saved

LARGE_MINUTES = 2.0
# ColorBrewer's purple to green, so that it is not taken for the scale of response times.
_CLASSES = {
    "over 2 min sooner": "#1b7837",
    "0.5 to 2 min sooner": "#a6dba0",
    "about the same": "#e4e4e0",
    "0.5 to 2 min later": "#c2a5cf",
    "over 2 min later": "#762a83",
}
GAIN_COLOURS = tuple(_CLASSES.values())


def gains_scene(before: Scenario, after: Scenario, layers: frozenset[str]) -> Scene:
    """The stations are those of `after`."""
    region, saved = after.region, minutes_saved(before, after)
    size = (np.abs(saved)[:, None] > (NOTICEABLE_MINUTES, LARGE_MINUTES)).sum(axis=1)
    classes = (2 - np.sign(saved) * size).astype(np.int64)
    styles = [replace(NO_ROUTE, label=label, fill=fill) for label, fill in _CLASSES.items()]
    title, no_route = (
        "Change in response time, every vehicle free",
        np.isinf(after.dispatch.minutes),
    )
    zones = with_shares(region, shaded(region, title, styles, classes, no_route))
    times = {
        label: [f"{it:.1f} min" if it < np.inf else "no route" for it in plan.dispatch.minutes]
        for label, plan in (("Before", before), ("After", after))
    }
    times["Before"] += [""] * (len(saved) - len(times["Before"]))  # a future's new zones
    zones = replace(zones, tooltips=Tooltips(region.zones.labels, times))
    scene = plan_scene(after, MapOptions("none", layers))
    return replace(scene, layers=(zones, *scene.layers[1:]))

"""The map of who gains and who loses when one plan meets a future."""

from dataclasses import replace

import numpy as np

from emscore.render.map.gains import GAIN_COLOURS, gains_scene
from emscore.render.map.marks import Tooltips
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.map.shading import NO_FIGURE, NO_ROUTE, shaded, with_shares
from emscore.scoring.scenario import Scenario
from emscore.study.futures.effect import in_time_by_zone
from emscore.text import percent

_SMALL, _LARGE = 0.02, 0.1
_LABELS = ("up 10+ points", "up 2 to 10", "no clear change", "down 2 to 10", "down 10+ points")


def in_time_gains_scene(before: Scenario, after: Scenario, layers: frozenset[str]) -> Scene:
    """By the calls in time with busy vehicles, or without those figures by the response times."""
    if (found := in_time_by_zone(before, after)) is None:
        return gains_scene(before, after, layers)
    region, (was, now, luck) = after.region, found
    change = np.where(np.abs(now - was) > luck, now - was, 0)
    size = (np.abs(change)[:, None] > (_SMALL, _LARGE)).sum(axis=1)
    classes = np.where(np.isnan(now - was), len(_LABELS), 2 - np.sign(change) * size)
    styles = [
        replace(NO_ROUTE, label=k, fill=it) for k, it in zip(_LABELS, GAIN_COLOURS, strict=True)
    ]
    styles += [replace(NO_FIGURE, label="new, or few calls")] * bool(np.isnan(now - was).any())
    title, no_route = "Change in calls reached in time", np.isinf(after.dispatch.minutes)
    zones = with_shares(region, shaded(region, title, styles, classes.astype(np.int64), no_route))
    facts = {
        label: ["" if np.isnan(it) else percent(it) for it in shares]
        for label, shares in (("In time before", was), ("In time after", now))
    }
    zones = replace(zones, tooltips=Tooltips(region.zones.labels, facts))
    scene = plan_scene(after, MapOptions("none", layers))
    return replace(scene, layers=(zones, *scene.layers[1:]))

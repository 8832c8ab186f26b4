"""What the map shows of the model: the preferences, the front, and why the site is the best."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.findings import Sketch
from emscore.geometry.cells import polygons_only
from emscore.models.minimax.findings import ChosenSite
from emscore.models.minimax.front import letter
from emscore.models.minimax.preference import Preference
from emscore.text import amount
from emscore.travel.directions import a_distance

_MOST_CONTOURS = 10

_Mark = tuple[BaseGeometry, str, str, float]  # shape, kind, label, value


def sketches(
    outcome: ChosenSite, preference: Preference, levels: int, area: BaseGeometry
) -> list[Sketch]:
    routes, (scenes, tied) = outcome.routes, outcome.critical
    xy, metric = outcome.chosen.xy_km, routes.metric
    weighted = routes.weighted_km(xy)
    kinds = ["worst"] * tied + ["other"] * (len(scenes) - tied)
    points = [
        (shapely.Point(routes.scenes_xy[i]), kind, f"Route of {amount(weighted[i])} weighted km", r)
        for i, kind, r in zip(scenes, kinds, weighted[scenes], strict=True)
    ]
    radii = np.r_[routes.radii_km[scenes], outcome.chosen.worst / routes.w1]
    rims = shapely.boundary(metric.circles(np.vstack([routes.scenes_xy[scenes], xy]), radii))
    circles = [
        (rim, kind, f"A-circle of radius {amount(km)} km", km)
        for rim, kind, km in zip(rims, [*kinds, "covering"], radii, strict=True)
        if km > 0
    ]
    front = [
        (shapely.Point(site.xy_km), "site", letter(position), site.preference)
        for position, site in enumerate(outcome.front)
    ]
    numbers = [
        (block.point_on_surface(), "block", str(k + 1), preference.values[k])
        for k, block in enumerate(preference.polygons[: preference.block_count])
    ]
    drawn = {
        "preference": _preferences(preference, levels, area),
        "block_numbers": numbers,
        "front": front if len(front) > 1 else [],
        "worst_route": _route(outcome, int(scenes[0])),
        "critical_points": points,
        "a_circles": circles,
        "a_voronoi": _cells(outcome),
    }
    return [_sketch(key, marks) for key, marks in drawn.items() if marks]


def _sketch(key: str, marks: list[_Mark]) -> Sketch:
    shapes, kinds, labels, values = zip(*marks, strict=True)
    return Sketch(
        key=key, shapes=np.array(shapes), kinds=kinds, labels=labels, values=np.array(values)
    )


def _preferences(preference: Preference, levels: int, area: BaseGeometry) -> list[_Mark]:
    marks: list[_Mark] = []
    for k, (shape, value) in enumerate(zip(preference.polygons, preference.values, strict=True)):
        kind, name = (
            ("block", f"Block {k + 1}") if k < preference.block_count else ("level", "Level")
        )
        marks.append((shape.boundary, kind, f"{name}: preference {value:g}", value))
    for level in preference.steps(min(levels, _MOST_CONTOURS)):
        land = polygons_only(np.array([shapely.union_all(preference.graded(level)) & area]))[0]
        if not land.is_empty:
            marks.append((land.boundary, "level", f"Level: preference {level:g}", level))
    return marks


def _route(outcome: ChosenSite, scene: int) -> list[_Mark]:
    routes, hospitals = outcome.routes, outcome.hospitals
    assert hospitals.xy_km is not None
    scene_xy, hospital = routes.scenes_xy[scene], routes.hospital[scene]
    legs = {
        "scene": ("the scene", outcome.chosen.xy_km, scene_xy),
        "hospital": (hospitals.labels[hospital], scene_xy, hospitals.xy_km[hospital]),
    }
    return [
        (line, kind, f"{amount(line.length)} km to {goal}", line.length)
        for kind, (goal, start, end) in legs.items()
        for line in [shapely.LineString(routes.metric.path(start, end))]
    ]


def _cells(outcome: ChosenSite) -> list[_Mark]:
    """The model's own hospital regions, where the region's travel gives others."""
    region, routes = outcome.region, outcome.routes
    if region.travel.source == "a-distance" and a_distance(region)[0] == routes.metric:
        return []
    return [
        (cell.boundary, "cell", label, cell.area)
        for cell, label in zip(routes.cells, outcome.hospitals.labels, strict=True)
        if not cell.is_empty
    ]

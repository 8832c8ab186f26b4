"""A scene on paper, on the region's own plane so that the scale bar is true."""

import math
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from scipy.spatial.distance import cdist

from emscore.arrays import Floats, Shapes
from emscore.render.map.base_map import shape_paths
from emscore.render.map.marks import INK, PAPER, Layer, Style, caption_order
from emscore.render.map.scene import Scene
from emscore.render.printing.canvas import POINTS_PER_PIXEL, RULE, PrintCanvas
from emscore.render.printing.captions import Captions

FOOT_POINTS = 20  # kept clear for the scale bar
LARGEST_DOT_PIXELS = 8


def draw_map(canvas: PrintCanvas, scene: Scene, box: tuple[float, float, float, float]) -> Axes:
    """`box` is the frame's left, top, width and height."""
    left, top, width, height = box
    west, south, east, north = scene.bounds_km
    scale = min((width - 28) / (east - west), (height - 28 - FOOT_POINTS) / (north - south))
    x0 = (west + east - width / scale) / 2
    y1 = (south + north + (height - FOOT_POINTS) / scale) / 2
    axes = canvas.frame(*box)
    axes.set(xlim=(x0, x0 + width / scale), ylim=(y1 - height / scale, y1), facecolor=PAPER)
    axes.spines[:].set(color=RULE, linewidth=0.7)
    frame = shapely.box(left, top, left + width, top + height)
    taken = [  # by what a name must not cover: the scale bar, the arrow, and then the markers
        shapely.box(left, top + height - FOOT_POINTS - 2, left + width / 4 + 14, top + height),
        shapely.box(left + width - 26, top, left + width, top + 42),
    ]
    marked: dict[Layer, Floats] = {}

    def scaled(xy_km: Floats) -> Floats:
        return np.asarray((xy_km - (x0, y1)) * (scale, -scale) + (left, top))

    def on_paper(points: Shapes) -> Floats:
        return scaled(np.column_stack([shapely.get_x(points), shapely.get_y(points)]))

    for depth, layer in enumerate(scene.layers):
        if layer.kind in ("areas", "lines"):
            _draw_shapes(axes, layer)
        if layer.kind == "lines" and layer.captions:
            taken.extend(shapely.transform(layer.shapes, scaled))
        if layer.kind != "markers":
            continue
        points = on_paper(layer.shapes)
        for above in scene.layers[depth + 1 :]:
            if layer.gives_way and above.texts:
                needed = (layer.styles[0].size + above.styles[0].size) * POINTS_PER_PIXEL / 2
                points = _stepped_aside(points, on_paper(above.shapes), needed)
        inside = shapely.contains_xy(frame, *points.T)
        for k, style in enumerate(layer.styles):
            chosen = np.flatnonzero(inside & (layer.style_positions == k))
            texts = [layer.texts[i] if layer.texts else style.text for i in chosen.tolist()]
            draw_markers(canvas, points[chosen], style, texts, zorder=10 + depth)
            if style.size > LARGEST_DOT_PIXELS:
                radius = style.size * POINTS_PER_PIXEL / 2
                taken.extend(shapely.buffer(shapely.points(points[chosen]), radius))
        marked[layer] = points
    captions = Captions(canvas, frame, taken)
    for layer in caption_order(scene.layers):
        is_marked = layer.kind == "markers"
        captions.write(layer, marked[layer] if is_marked else on_paper(layer.caption_points))
    _draw_scale_bar(canvas, left + 12, top + height - 10, scale, width / 4)
    # A plain x, y region has no north.
    _draw_arrow(canvas, left + width - 18, top + 14, "y" if scene.base_map.crs is None else "N")
    return axes


def stroke(style: Style) -> dict[str, Any]:
    """A style's line, as keywords for a Matplotlib collection or patch."""
    dash = style.dash and (0, tuple(length / style.width for length in style.dash))
    return {
        "edgecolor": (style.stroke, style.opacity) if style.stroke else "none",
        "linewidth": style.width * POINTS_PER_PIXEL,
        "linestyle": dash or "solid",
    }


def draw_markers(
    canvas: PrintCanvas, points: Floats, style: Style, texts: list[str], *, zorder: float = 5
) -> None:
    size = (style.size - style.width) * POINTS_PER_PIXEL
    look = {"facecolor": style.fill or "none", **stroke(style)}
    marker = "s" if style.square else "o"
    if style.fill is None:  # a bare ring would be lost on a dark zone
        look["path_effects"] = [withStroke(linewidth=look["linewidth"] + 1.2, foreground="white")]
    if not any(texts):
        canvas.axes.scatter(
            points[:, 0], points[:, 1], s=size**2, marker=marker, zorder=zorder, **look
        )
        return
    # One by one, so that where two overlap, the upper hides the text of the lower.
    for row, ((x, y), text) in enumerate(zip(points, texts, strict=True)):
        level = zorder + row / len(points)
        canvas.axes.scatter(x, y, s=size**2, marker=marker, zorder=level, **look)
        font = size * (0.62 if len(text) == 1 else 0.5)
        lettering = {"color": style.stroke, "weight": "bold", "ha": "center", "zorder": level}
        canvas.write(x, y + 0.36 * font, text, font, va="baseline", **lettering)


def _draw_shapes(axes: Axes, layer: Layer) -> None:
    for k, style in enumerate(layer.styles):
        shapes = layer.shapes[layer.style_positions == k]
        # A path for each area, since zones that overlap would cut holes in a single one.
        groups = shapes[:, None] if layer.kind == "areas" else [shapes]
        paths = [_path(group) for group in groups if not shapely.is_empty(group).all()]
        look = {"facecolor": style.fill or "none", "joinstyle": "round", **stroke(style)}
        if style.cased:
            edge = stroke(Style(label="", stroke="white", width=style.width + 2.5))
            axes.add_collection(PathCollection(paths, **look | edge), autolim=False)
        axes.add_collection(PathCollection(paths, **look), autolim=False)


def _path(shapes: Shapes) -> Path:
    paths, _ = shape_paths(shapely.orient_polygons(shapes))  # holes must run the other way
    corners, path_of = shapely.get_coordinates(paths, return_index=True)
    return Path(corners, np.where(np.diff(path_of, prepend=-1), Path.MOVETO, Path.LINETO))


def _stepped_aside(points: Floats, others: Floats, needed: float) -> Floats:
    """Each point, moved straight away from the nearest of the others if that is too close."""
    away = points - others[cdist(points, others).argmin(axis=1)] + (1e-6, -1e-6)
    return np.asarray(points + away * np.maximum(needed / np.hypot(*away.T) - 1, 0)[:, None])


def _draw_scale_bar(
    canvas: PrintCanvas, x: float, y: float, points_per_km: float, room: float
) -> None:
    decade = 10.0 ** math.floor(math.log10(room / points_per_km))
    km = max(n * decade for n in (1, 2, 5) if n == 1 or n * decade * points_per_km <= room)
    end = x + km * points_per_km
    canvas.rule([x, x, end, end], [y - 4, y, y, y - 4], INK, 1.0)
    label = f"{km:,g} km" if km >= 1 else f"{km * 1000:g} m"
    canvas.write((x + end) / 2, y - 6, label, 7, ha="center")


def _draw_arrow(canvas: PrintCanvas, x: float, y: float, label: str) -> None:
    canvas.write(x, y, label, 8, ha="center", weight="bold")
    for side, fill in ((-1, INK), (1, "white")):
        outline = ([x, x + 5 * side, x], [y + 7, y + 25, y + 20])
        canvas.axes.fill(*outline, facecolor=fill, edgecolor=INK, linewidth=0.6)

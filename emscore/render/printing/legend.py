"""A map's legend on paper."""

from dataclasses import replace

import numpy as np
from matplotlib.patches import Polygon, Rectangle

from emscore.render.map.marks import Layer, Style, legend_order
from emscore.render.map.scene import Scene
from emscore.render.printing.canvas import LINE_SPACING, MUTED, RULE, PrintCanvas
from emscore.render.printing.plotting import draw_markers, stroke

LEGEND_WIDTH = 138
ROW = 13
SMALL_PRINT = 6.5


def write_legend(canvas: PrintCanvas, scene: Scene, x: float, top: float) -> None:
    for layer in legend_order(scene.layers):
        top = _write_layer(canvas, layer, x, top)


def _write_layer(canvas: PrintCanvas, layer: Layer, x: float, y: float) -> float:
    """Returns where the next layer's entries start."""
    right = x + LEGEND_WIDTH
    title = canvas.wrap(layer.title, 9.5, LEGEND_WIDTH, most=3, weight="bold")
    y = canvas.write_lines(x, y, title, 9.5, weight="bold")
    if layer.detail_title:
        detail = canvas.wrap(layer.detail_title, SMALL_PRINT, LEGEND_WIDTH, most=2)
        y = canvas.write_lines(right, y + 2, detail, SMALL_PRINT, color=MUTED, ha="right")
    for styles in layer.legend:
        style = styles[0]
        if style.heading:
            canvas.write(x, y + ROW / 2 + 2, style.heading, 7.5, weight="bold")
            y += ROW + 2
        _draw_swatch(canvas, layer, styles, x, y + ROW / 2)
        room = LEGEND_WIDTH - 24 - 28 * bool(style.detail)
        label = canvas.wrap(style.label, 7.5, room, most=2) if style.detail else [style.label]
        canvas.write_lines(x + 24, y + (ROW - 7.5 * LINE_SPACING) / 2, label, 7.5)
        canvas.write(right, y + ROW / 2, style.detail, 7.5, color=MUTED, ha="right")
        y += ROW + 7.5 * LINE_SPACING * (len(label) > 1)
    if layer.title:
        canvas.rule([x, right], [y + 6, y + 6])
        y += 12
    return y


def _draw_swatch(
    canvas: PrintCanvas, layer: Layer, styles: list[Style], x: float, y: float
) -> None:
    style = styles[0]
    if layer.kind == "markers":
        small = replace(style, size=min(style.size, 18))
        draw_markers(canvas, np.array([[x + 9, y]]), small, ["1" if layer.texts else style.text])
    elif layer.kind == "lines":
        for k, line in enumerate(styles):
            level = y + 3 * k - 1.5 * (len(styles) - 1)
            ends = [(x, level), (x + 18, level)]
            canvas.axes.add_patch(Polygon(ends, closed=False, **stroke(line)))
    else:
        step = 18 / len(styles[:4])
        for k, stripe in enumerate(styles[:4]):
            corner = (x + k * step, y - 5)
            canvas.axes.add_patch(Rectangle(corner, step, 10, fc=stripe.fill, ec=RULE, lw=0.4))

"""The report's maps and charts, as pictures that print the same everywhere."""

import io

import numpy as np

from emscore.calls import WEEKDAYS
from emscore.findings import Chart
from emscore.render.figures.series_colours import COLOURS
from emscore.render.map.scene import Scene
from emscore.render.printing.canvas import MUTED, RULE, PrintCanvas
from emscore.render.printing.legend import LEGEND_WIDTH, write_legend
from emscore.render.printing.plotting import draw_map
from emscore.render.report.document import Picture

WIDTH_POINTS = 500
MAP_POINTS = 325  # two fit a page, with their titles
DPI = 190
_ROW = 11
_MOST_DOTS = 25  # more would hide a second line that runs close by


def map_picture(title: str, scene: Scene, caption: str = "") -> Picture:
    canvas = PrintCanvas(WIDTH_POINTS, MAP_POINTS)
    draw_map(canvas, scene, (1, 1, WIDTH_POINTS - LEGEND_WIDTH - 14, MAP_POINTS - 2))
    write_legend(canvas, scene, WIDTH_POINTS - LEGEND_WIDTH - 1, 0)
    return _picture(canvas, title, caption)


def chart_picture(chart: Chart) -> Picture:
    canvas = PrintCanvas(WIDTH_POINTS, 215 + _ROW * ((len(chart.series) + 1) // 2))
    axes = canvas.figure.add_axes((0.09, 1 - 180 / canvas.height, 0.89, 174 / canvas.height))
    axes.spines[:].set(color=RULE)
    axes.grid(color=RULE, linewidth=0.4)
    axes.tick_params(labelsize=7.5, colors=MUTED, length=0)
    if chart.key.endswith("_by_week_hour"):
        axes.set_xticks(range(0, 168, 24), [it[:3] for it in WEEKDAYS], ha="left")
    canvas.write(WIDTH_POINTS * 0.535, 201, chart.x_label, 8, ha="center")
    canvas.write(8, 93, chart.y_label, 8, ha="center", va="center", rotation=90)
    if chart.key.endswith("_by_week_hour"):
        axes.set_xticks(range(0, 168, 24), [it[:3] for it in WEEKDAYS], ha="left")
    for k, series in enumerate(chart.series):
        dashed = series.mark == "dashes"
        colour = MUTED if dashed else COLOURS[k % len(COLOURS)]
        line = "--" if dashed else "-" if k < len(COLOURS) else ":"
        is_point, shape = series.mark == "points", "o" if k < len(COLOURS) else "s"
        axes.plot(
            series.x,
            series.y,
            color=colour,
            linestyle="" if is_point else line,
            linewidth=1.3,
            drawstyle="steps-post" if series.mark == "steps" else "default",
            marker=shape
            if is_point or (series.mark == "line" and len(series.x) <= _MOST_DOTS)
            else "",
            markersize=6 if is_point else 3.5,
        )
        for text, point in zip(series.texts, np.column_stack([series.x, series.y]), strict=False):
            axes.annotate(text, point, (3, 3), textcoords="offset points", size=7, color=colour)
        x, y = 45 + 230 * (k % 2), 217 + _ROW * (k // 2)
        if is_point:
            canvas.axes.plot(x + 8, y, color=colour, marker=shape, markersize=6)
        else:
            canvas.axes.plot([x, x + 16], [y, y], color=colour, linestyle=line, linewidth=1.6)
        canvas.write(x + 21, y, "".join(canvas.wrap(series.label, 7.5, 200, most=1)), 7.5)
    return _picture(canvas, chart.title, chart.caption)


def _picture(canvas: PrintCanvas, title: str, caption: str) -> Picture:
    file = io.BytesIO()
    canvas.figure.savefig(file, format="png", dpi=DPI)
    aspect = canvas.height / canvas.width
    return Picture(title=title, png=file.getvalue(), aspect=aspect, caption=caption)

"""The map on an A4 page, as PNG or PDF."""

import io
import json

from matplotlib.figure import Figure

from emscore.busy.findings import operations_table
from emscore.render.figures.settings import readers_notes, settings_json
from emscore.render.figures.summary import summarise
from emscore.render.map.scene import MapOptions, Scene, plan_scene
from emscore.render.printing.canvas import LINE_SPACING, MUTED, PrintCanvas
from emscore.render.printing.legend import LEGEND_WIDTH, SMALL_PRINT, write_legend
from emscore.render.printing.plotting import draw_map
from emscore.scoring.scenario import Scenario
from emscore.travel.times import describe_travel

DPI = 300
A4_POINTS = (841.89, 595.28)
MARGIN = 32
TALL = 1.35  # a region this many times as high as it is wide gets an upright page


def png_bytes(scenario: Scenario, options: MapOptions) -> bytes:
    return _saved(scenario, options, "png", settings_key="Description")


def pdf_bytes(scenario: Scenario, options: MapOptions) -> bytes:
    return _saved(scenario, options, "pdf", settings_key="Subject")


def poster(scenario: Scenario, scene: Scene) -> Figure:
    west, south, east, north = scene.base_map.bounds_km
    canvas = PrintCanvas(*(A4_POINTS[::-1] if north - south > TALL * (east - west) else A4_POINTS))
    width = canvas.width - 2 * MARGIN
    top, bottom = _write_heading(canvas, scenario, width), _write_foot(canvas, scenario, width)
    draw_map(canvas, scene, (MARGIN, top, width - LEGEND_WIDTH - 16, bottom - top))
    write_legend(canvas, scene, canvas.width - MARGIN - LEGEND_WIDTH, top)
    return canvas.figure


def _saved(scenario: Scenario, options: MapOptions, kind: str, *, settings_key: str) -> bytes:
    metadata = {"Title": scenario.title, settings_key: json.dumps(settings_json(scenario))}
    file = io.BytesIO()
    figure = poster(scenario, plan_scene(scenario, options))
    figure.savefig(file, format=kind, dpi=DPI, metadata=metadata)
    return file.getvalue()


def _write_heading(canvas: PrintCanvas, scenario: Scenario, width: float) -> float:
    """Returns where the map may start."""
    title = canvas.wrap(scenario.title, 18, width, most=2, weight="bold")
    y = canvas.write_lines(MARGIN, MARGIN - 6, title, 18, weight="bold")
    summary = summarise(scenario)
    subtitle = canvas.wrap(summary.subtitle, 10, width, most=2)
    y = canvas.write_lines(MARGIN, y, subtitle, 10, color=MUTED) + 10
    x = float(MARGIN)
    figures = [(it.label, it.text) for it in summary.leading or summary.brief]
    for label, figure in figures:
        canvas.rule([x, x], [y, y + 28], width=1.4)
        canvas.write(x + 8, y + 4, label, 7.5, color=MUTED)
        canvas.write(x + 8, y + 19, figure, 13, weight="bold")
        taken = max(canvas.measure(label, 7.5), canvas.measure(figure, 13, weight="bold"))
        x += taken + width / len(figures) / 4.5
    y += 34
    for remark in summary.remarks:
        y = canvas.write_lines(MARGIN, y, canvas.wrap(remark, 8, width, most=2), 8, color=MUTED)
    return y + 6


def _write_foot(canvas: PrintCanvas, scenario: Scenario, width: float) -> float:
    """Returns where the map must end."""
    region = scenario.region
    basis = [describe_travel(region), "Every vehicle is taken to be free."]
    if operations := scenario.operations:
        rows = operations_table(operations).rows
        listed = "; ".join(f"{label}: {value} ({source})" for label, value, source in rows)
        basis[1] = f"{listed.capitalize()}."
    if scenario.result is not None:
        basis.append(summarise(scenario).status)
    if region.zones.estimated:
        basis.append("Demand is an estimate.")
    notes = sorted(readers_notes(scenario), key=lambda note: not note.warning)
    lines = [
        *canvas.wrap(" ".join(basis), SMALL_PRINT, width),
        *canvas.wrap(" ".join(note.text for note in notes), SMALL_PRINT, width, most=4),
        *canvas.wrap(" · ".join((*region.credits, "Made with emscore")), SMALL_PRINT, width),
    ]
    top = canvas.height - MARGIN + 8 - len(lines) * SMALL_PRINT * LINE_SPACING
    canvas.write_lines(MARGIN, top, lines, SMALL_PRINT, color=MUTED)
    return top - 7

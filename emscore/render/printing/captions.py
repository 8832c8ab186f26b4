"""Names on a printed map: as many as there is room for, and none over another."""

import math
from dataclasses import dataclass, field
from itertools import product
from typing import Any

import numpy as np
import shapely
from matplotlib.patheffects import withStroke
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats
from emscore.render.map.hospital_regions import EDGE_COLOUR
from emscore.render.map.marks import INK, Layer
from emscore.render.printing.canvas import LINE_SPACING, POINTS_PER_PIXEL, PrintCanvas

MOST_CAPTIONS = 30  # of a layer; one with more markers than this goes without
_MOST_TRIED = 150  # measuring a name is slow
_POINTS_PER_PLACE = 7500  # square points of map for each place name
_WIDEST_POINTS = 95
_AROUND = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_ON = ((0, 0), *_AROUND)
_PLACES_APART_POINTS = 14
_HALO = [withStroke(linewidth=1.8, foreground="white", alpha=0.9)]


@dataclass(frozen=True)
class _Lettering:
    size: float
    font: dict[str, str]
    sides: tuple[tuple[int, int], ...]  # steps to the right and down, best first


_LETTERING = {
    "markers": _Lettering(6, {"weight": "bold", "color": INK}, _AROUND),
    "lines": _Lettering(6.5, {"weight": "bold", "color": INK}, _AROUND),
    "areas": _Lettering(6.5, {"weight": "bold", "style": "italic", "color": EDGE_COLOUR}, _ON),
    "names": _Lettering(6, {"style": "italic", "color": INK}, _ON),
}


@dataclass
class Captions:
    canvas: PrintCanvas
    frame: shapely.Polygon
    taken: list[BaseGeometry]
    written: set[str] = field(default_factory=set)
    places: list[shapely.Polygon] = field(default_factory=list)  # where place names stand

    def write(self, layer: Layer, points: Floats) -> None:
        """Each caption on the first side of its point that is free. One with none is left out."""
        assert layer.captions is not None
        inside = np.flatnonzero(shapely.contains_xy(self.frame, *points.T)).tolist()
        is_places = layer.kind == "names"
        if layer.kind == "markers" and len(inside) > MOST_CAPTIONS:
            return
        left = math.ceil(self.frame.area / _POINTS_PER_PLACE) if is_places else MOST_CAPTIONS
        gap = layer.styles[0].size * POINTS_PER_PIXEL / 2 + 3.5 if layer.kind == "markers" else 8
        for k in inside[:_MOST_TRIED]:
            text = layer.captions[k]
            if left and text.strip() and not (is_places and text in self.written):
                left -= self._place(text, points[k], gap, layer.kind)

    def _place(self, text: str, point: Floats, gap: float, kind: str) -> bool:
        look, is_place = _LETTERING[kind], kind == "names"
        canvas, size = self.canvas, look.size
        font: dict[str, Any] = look.font
        lines = canvas.wrap(text, size, _WIDEST_POINTS, most=3, **font)
        across = max(canvas.measure(line, size, **font) for line in lines) / 2
        up = len(lines) * size * LINE_SPACING / 2
        reaches = (1,) if kind == "markers" else (1, 1.9)  # further off, it might name another
        for far, (right, down) in product(reaches, look.sides):
            reach = far * gap / (math.hypot(right, down) or 1)
            x, y = point + np.array([right * (reach + across), down * (reach + up)])
            box = shapely.box(x - across, y - up, x + across, y + up)
            if is_place and shapely.dwithin(box, self.places, _PLACES_APART_POINTS).any():
                return False
            if self.frame.contains(box) and not shapely.intersects(box, self.taken).any():
                self.taken.append(box)
                self.places += [box] * is_place
                self.written.add(text)
                align = ("center", "left", "right")[right]
                drawn = {"ha": align, "path_effects": _HALO, "zorder": 50, **font}
                canvas.write_lines(x - right * across, y - up, lines, size, **drawn)
                return True
        return False

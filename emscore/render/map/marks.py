"""What a map is made of, whether Leaflet or Matplotlib draws it.

Shapes are in km on the region's plane. Widths and sizes are in screen pixels.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import shapely

from emscore.arrays import Ints, Shapes

INK = "#16263d"
PAPER = "#f1f3f5"  # behind the region


@dataclass(frozen=True, kw_only=True)
class Style:
    """How some shapes look, and what the legend calls them. Equal labels share one entry."""

    label: str
    detail: str = ""  # a figure beside the label
    heading: str = ""  # starts a new group in the legend
    fill: str | None = None
    stroke: str | None = None
    width: float = 1.0
    opacity: float = 1.0  # of the stroke
    dash: tuple[float, float] | None = None
    size: float = 0.0  # a marker's diameter
    square: bool = False
    cased: bool = False  # a line with a white edge, which shows on any colour
    text: str = ""  # on the marker, unless the layer has its own for each


@dataclass(frozen=True)
class Tooltips:
    """A title for each shape, and under it one line for each fact that is not empty."""

    titles: Sequence[str]
    facts: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Layer:
    name: str
    kind: Literal["areas", "lines", "markers", "names"]  # names are captions and nothing else
    shapes: Shapes
    styles: tuple[Style, ...]
    style_of: Ints | None = None  # by shape; None gives them all the first style
    title: str = ""  # above its legend entries
    detail_title: str = ""  # above their figures
    texts: Sequence[str] | None = None  # on the markers
    captions: Sequence[str] | None = None  # by shape, written in this order while there is room
    tooltips: Tooltips | None = None
    gives_way: bool = False  # its markers step out from under the numbered ones
    framed: bool = False  # the view widens to take it in

    @property
    def style_positions(self) -> Ints:
        return np.zeros(len(self.shapes), np.int64) if self.style_of is None else self.style_of

    @property
    def caption_points(self) -> Shapes:
        """Where each caption belongs: at a point, halfway along a line, or deep inside an area."""
        if self.kind == "lines":
            return np.asarray(shapely.line_interpolate_point(self.shapes, 0.5, normalized=True))
        if self.kind == "areas":
            return np.asarray(shapely.get_point(shapely.maximum_inscribed_circle(self.shapes), 0))
        return self.shapes

    @property
    def legend(self) -> list[list[Style]]:
        """The styles of each legend entry."""
        entries: dict[str, list[Style]] = {}
        for style in self.styles:
            entries.setdefault(style.label, []).append(style)
        return list(entries.values())


def legend_order(layers: Sequence[Layer]) -> list[Layer]:
    """Titled scales first, then the other layers from the top of the map down."""
    downwards = [layer for layer in layers[::-1] if layer.kind != "names"]
    return sorted(downwards, key=lambda layer: not layer.title)


def caption_order(layers: Sequence[Layer]) -> list[Layer]:
    """The layers that have captions, from the top down. Place names get the room that is left."""
    downwards = [layer for layer in layers[::-1] if layer.captions]
    return sorted(downwards, key=lambda layer: layer.kind == "names")

"""How the shapes that a model has drawn for itself look on the map."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from emscore.findings import Sketch
from emscore.render.map.base_map import base_map_of
from emscore.render.map.marks import INK, Layer, Style, Tooltips
from emscore.scoring.scenario import Scenario

_GREEN, _ROUTE, _CIRCLE, _WHITE = "#00692e", "#e0007a", "#5217c4", "#ffffff"
_MOST_LETTERED = 60  # more markers than this would hide the map


@dataclass(frozen=True)
class Look:
    label: str
    kind: Literal["lines", "markers"]
    styles: Mapping[str, Style]  # by the sketch's kinds
    lettered: str = ""  # if each label goes on its marker, what to call it: "Site", say
    framed: bool = False
    captioned: bool = False  # each label is written beside its shape


# By the sketch's key, from the top of the map down.
LOOKS = {
    "front": Look(
        "Sites worth considering",
        "markers",
        {"site": Style(label="Site worth considering", fill=_WHITE, stroke=INK, width=2, size=17)},
        lettered="Site",
    ),
    "critical_points": Look(
        "Critical points",
        "markers",
        {
            "worst": Style(label="Scene of a worst route", fill=_ROUTE, stroke=_WHITE, size=12),
            "other": Style(label="Other critical point", fill=_WHITE, stroke=_ROUTE, size=7),
        },
    ),
    "block_numbers": Look(
        "Block numbers",
        "markers",
        {"block": Style(label="Block number", fill=_GREEN, stroke=_WHITE, size=14, square=True)},
        lettered="Block",
    ),
    "worst_route": Look(
        "Worst route",
        "lines",
        {
            "scene": Style(label="Worst route to the scene", stroke=_ROUTE, width=4, cased=True),
            "hospital": Style(
                label="Onward to hospital", stroke=INK, width=2.6, dash=(5, 6), cased=True
            ),
        },
        framed=True,
        captioned=True,
    ),
    "a_circles": Look(
        "A-circles",
        "lines",
        {
            "covering": Style(label="Covering A-circle", stroke=_CIRCLE, width=2.2),
            "worst": Style(label="Small A-circle", stroke=_CIRCLE, width=1.3),
            "other": Style(label="Small A-circle", stroke=_CIRCLE, width=0.8, opacity=0.35),
        },
    ),
    "preference": Look(
        "Site preference",
        "lines",
        {
            "block": Style(label="Preference block", stroke=_GREEN, width=2.2),
            "level": Style(label="Preference level", stroke=_GREEN, width=1, opacity=0.8),
        },
    ),
    "a_voronoi": Look(
        "The model’s hospital regions",
        "lines",
        {"cell": Style(label="The model’s hospital region", stroke=INK, width=1, dash=(2, 3))},
    ),
}


def sketch_layer(key: str, scenario: Scenario) -> Layer | None:
    sketch = next(
        (it for it in scenario.findings if isinstance(it, Sketch) and it.key == key), None
    )
    if sketch is None:
        return None
    look = LOOKS[key]
    if look.lettered:
        shown = slice(_MOST_LETTERED)
        labels = sketch.labels[shown]
        (style,) = look.styles.values()
        return Layer(
            name=key,
            kind=look.kind,
            shapes=sketch.shapes[shown],
            styles=tuple(replace(style, text=label) for label in labels),
            style_of=np.arange(len(labels)),
            tooltips=Tooltips(
                [f"{look.lettered} {label}" for label in labels],
                {"Preference": [f"{value:g}" for value in sketch.values[shown]]},
            ),
            gives_way=True,
        )
    kinds = [kind for kind in look.styles if kind in sketch.kinds]
    return Layer(
        name=key,
        kind=look.kind,
        # A long straight line on the plane is a curve in longitude and latitude.
        shapes=shapely.segmentize(sketch.shapes, 1000 * base_map_of(scenario.region).detail_km),
        styles=tuple(look.styles[kind] for kind in kinds),
        style_of=np.array([kinds.index(kind) for kind in sketch.kinds]),
        tooltips=Tooltips(sketch.labels),
        captions=sketch.labels if look.captioned else None,
        framed=look.framed,
    )

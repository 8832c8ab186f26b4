"""Moves from today's stations to the plan's, as arrows."""

import numpy as np
import shapely

from emscore.arrays import Floats
from emscore.render.map.base_map import base_map_of, positions_km
from emscore.render.map.marks import Layer, Style, Tooltips
from emscore.scoring.moves import moves_from_today
from emscore.scoring.scenario import Scenario

MOVE_COLOUR = "#c4008f"
_HEAD_SHARE = 1 / 55  # of the region's width
_HEAD_AT = 0.62  # of the way: at the end it would lie under the station's marker


def moves(scenario: Scenario) -> Layer:
    region = scenario.region
    xy_km, labels = positions_km(region.sites), region.sites.labels
    west, south, east, north = base_map_of(region).bounds_km
    head_km = _HEAD_SHARE * max(east - west, north - south)
    drawn = [
        (move.source, move.target, move.vehicles)
        for move in moves_from_today(region, scenario.plan)
        if move.source is not None and move.target is not None
    ]
    width = 2.4 if len(drawn) <= 30 else 1.4
    return Layer(
        name="moves",
        kind="lines",
        shapes=np.array([_arrow(xy_km[a], xy_km[b], head_km) for a, b, _ in drawn], dtype=object),
        styles=(Style(label="Move from today", stroke=MOVE_COLOUR, width=width),),
        tooltips=Tooltips(
            [f"{labels[a]} to {labels[b]}" for a, b, _ in drawn],
            {"Vehicles moved": [str(vehicles) for _, _, vehicles in drawn]},
        ),
    )


def _arrow(start: Floats, end: Floats, head_km: float) -> shapely.MultiLineString:
    along = end - start
    back = -along * min(head_km / (float(np.hypot(*along)) or 1.0), 0.3)
    tip, side = start + _HEAD_AT * along, 0.55 * np.array([-back[1], back[0]])
    return shapely.MultiLineString([[start, end], [tip + back + side, tip, tip + back - side]])

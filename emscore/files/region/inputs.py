"""The inputs of one region, checked against each other and placed on one plane."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Shapes
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.files.formats.read import read_table
from emscore.files.matrix.read import TravelTable
from emscore.files.places.locations import located
from emscore.files.table.coordinates import PLANE, distance_problem
from emscore.files.table.input_table import InputTable, Reading
from emscore.geometry.projection import local_crs
from emscore.geometry.shapes import on_plane, polygons_of

if TYPE_CHECKING:
    from emscore.roads.streets import StreetData

_TABLES = ("zones", "sites", "stations", "hospitals")
_BOUNDARY, _ROADS = "The boundary", "The road network"


@dataclass(frozen=True, eq=False, kw_only=True)
class RegionInputs:
    """Shapes are in longitude and latitude until `placed`; `streets` and `calls` stay so."""

    reading: Reading
    zones: InputTable | None = None
    sites: InputTable | None = None
    stations: InputTable | None = None
    hospitals: InputTable | None = None
    calls: CallLog | None = None
    boundary: BaseGeometry | None = None
    matrix: TravelTable | None = None
    streets: "StreetData | None" = None
    crs: str | None = None

    def layers(self) -> list[tuple[str, Shapes]]:
        """Whatever has coordinates, with what to call it; what defines the region comes first."""
        tables = [getattr(self, name) for name in _TABLES]
        found = [(t.name, t.shapes) for t in tables if t is not None and t.shapes is not None]
        if self.streets is not None:
            last = len(found) - (self.hospitals is not None and self.hospitals.shapes is not None)
            roads = (_ROADS, self.streets.links.geometry.to_numpy())
            found.insert(last if self.zones is not None else 0, roads)
        if self.calls is not None:
            some = shapely.points(self.calls.lon_lat[:: len(self.calls) // 5000 + 1])
            found.insert(self.zones is not None, (self.calls.name, some))
        if self.boundary is not None:
            found.insert(0, (_BOUNDARY, np.array([self.boundary])))
        return found


def read_boundary(given: str | Path | BaseGeometry, reading: Reading) -> BaseGeometry:
    """All polygons of a file, or a Shapely polygon, as one area."""
    if isinstance(given, BaseGeometry):
        cells, shapes = pd.DataFrame(index=[1]), np.array([given])
        table = InputTable(
            name=_BOUNDARY, cells=cells, reading=reading, row_word="shape", shapes=shapes
        )
    else:
        table = read_table(given, "boundary", reading)
    return boundary_in(located(table))


def boundary_in(table: InputTable) -> BaseGeometry:
    shapes = np.array([]) if table.shapes is None else table.shapes.copy()
    # Drawing tools and GPS tracks give an outline as a closed line.
    rings = shapely.is_closed(shapes) if len(shapes) else np.zeros(0, dtype=bool)
    shapes[rings] = shapely.build_area(shapely.node(shapes[rings].astype(object)))
    areas = shapely.area(shapes.astype(object)) > 0
    if not areas.any():
        raise InputError(f"{table.name} has no polygon. A boundary must enclose an area.")
    if not areas.all():
        table.note(f"left out {table.where(~areas)}, since a boundary is made of polygons.")
    return polygons_of(shapely.union_all(shapes[areas]))


def placed(inputs: RegionInputs) -> RegionInputs:
    """The same inputs in kilometres, on a plane centred on the region."""
    layers = inputs.layers()
    if inputs.reading.crs == PLANE or not layers:
        return inputs
    (anchor_name, anchor), *others = layers
    other = anchor_name.lower() if anchor_name in (_BOUNDARY, _ROADS) else anchor_name
    for name, shapes in others:
        problem, certain = distance_problem(name, shapes, other, anchor)
        if certain:
            raise InputError(problem)
        if problem:
            inputs.reading.warn(problem)
    crs = local_crs(shapely.get_coordinates(shapely.envelope(anchor[:: len(anchor) // 5000 + 1])))
    moved: dict[str, Any] = {
        purpose: replace(table, shapes=on_plane(table.shapes, crs))
        for purpose in _TABLES
        if (table := getattr(inputs, purpose)) is not None and table.shapes is not None
    }
    boundary = inputs.boundary and on_plane(np.array([inputs.boundary]), crs)[0]
    return replace(inputs, crs=crs, boundary=boundary, **moved)

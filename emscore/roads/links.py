"""Lines cut into links wherever they meet."""

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from emscore.arrays import Floats, Ints
from emscore.roads.streets import LON_LAT


def split_at_junctions(
    points: Floats, point_ids: Ints, line_of: Ints, attributes: pd.DataFrame
) -> GeoDataFrame:
    """Links from the vertices of all lines, listed line after line.

    Lines meet where their vertices share an id. `line_of` gives each vertex's row of `attributes`.
    A junction's number is the rank of its id.
    """
    moves_on = np.r_[True, (np.diff(point_ids) != 0) | (np.diff(line_of) != 0)]
    points, point_ids, line_of = points[moves_on], point_ids[moves_on], line_of[moves_on]
    _, number, uses = np.unique(point_ids, return_inverse=True, return_counts=True)
    new_line = np.diff(line_of) != 0
    cuts = np.flatnonzero((uses[number] > 1) | np.r_[True, new_line] | np.r_[new_line, True])
    on_one_line = line_of[cuts[:-1]] == line_of[cuts[1:]]
    first, last = cuts[:-1][on_one_line], cuts[1:][on_one_line]

    sizes = last - first + 1
    link_of = np.repeat(np.arange(len(first)), sizes)
    vertices = np.arange(sizes.sum()) + (first - (np.cumsum(sizes) - sizes))[link_of]
    table = attributes.iloc[line_of[first]].reset_index(drop=True)
    return GeoDataFrame(
        table.assign(start=number[first], end=number[last]),
        geometry=shapely.linestrings(points[vertices], indices=link_of) if len(first) else [],
        crs=LON_LAT,
    )

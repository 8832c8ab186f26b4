"""Areas from OpenStreetMap's ways, and the one that a file is an extract of."""

from collections.abc import Sequence

import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Floats

_MOST_ROADS = 0.75  # of the roads' vertices; extracts run a little past their border
_LARGEST_AREA_RATIO = 10  # to the rectangle round the roads


def enclosed_area(lines: Sequence[Sequence[Sequence[float]]]) -> BaseGeometry:
    """What the lines enclose, less any holes. Empty if they do not close."""
    drawn = [shapely.LineString(line) for line in lines if len(line) > 1]
    return shapely.build_area(shapely.node(shapely.MultiLineString(drawn)))


def extract_outline(
    road_points: Floats, borders: Sequence[BaseGeometry], box: BaseGeometry | None
) -> BaseGeometry | None:
    """The border that holds most of the roads, or else the file's own box, if either fits."""
    largest_area = _LARGEST_AREA_RATIO * shapely.MultiPoint(road_points).envelope.area

    def share(area: BaseGeometry) -> float:
        if area.area > largest_area:
            return 0.0
        return float(shapely.intersects_xy(area, *road_points.T).mean())

    best = max(borders, key=lambda border: (share(border), -border.area), default=None)
    if best is not None and share(best) >= _MOST_ROADS:
        return best
    # Roads that cross a small box are kept whole, so ask less of it.
    return box if box is not None and share(box) >= _MOST_ROADS / 2 else None

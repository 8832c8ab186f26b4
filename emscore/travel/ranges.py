"""How near to a site, and how far from it, a call in a zone can be."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial.distance import cdist

from emscore.arrays import Floats, Shapes
from emscore.geometry.cells import voronoi_cells
from emscore.messages import see
from emscore.region import Note, Region
from emscore.run import Run
from emscore.text import amount, counted
from emscore.travel.straight import straight_km


@dataclass(frozen=True, eq=False)
class Ranges:
    """Zones in rows, sites in columns. The notes say where the figures come from."""

    middle: Floats
    half_width: Floats
    unit: str
    notes: tuple[Note, ...]


def distance_ranges(region: Region, run: Run, *, cells_for_points: bool = False) -> Ranges:
    """From a pair of matrices, or else polygons, or else with no width."""
    zones, matrix, sites_xy = region.zones, region.matrix, region.sites.xy_km
    if matrix is not None and matrix.half_width is not None:
        text = "Distance ranges run from the matrix to the matrix of far ends."
        return _with_routes(matrix.values, matrix.half_width, matrix.unit, text)
    if sites_xy is not None and zones.shapes is not None:
        return _across(zones.shapes, sites_xy, "each zone", run)
    if sites_xy is not None and zones.xy_km is not None and cells_for_points:
        cells = voronoi_cells(zones.xy_km, region.boundary)
        return _across(cells, sites_xy, "the land around each zone's point", run)
    text = (
        "Distances have no range here, so Gamma changes nothing. For ranges, give zones as "
        f"polygons, add a matrix of far ends {see('far_matrix')}, or, with coordinates, let calls "
        f"come from the land around each point {see('point_zones=cells')}."
    )
    if matrix is not None:
        return _with_routes(matrix.values, np.zeros(matrix.values.shape), matrix.unit, text)
    assert zones.xy_km is not None
    assert sites_xy is not None
    km = straight_km(zones.xy_km, sites_xy, region.crs)
    return Ranges(km, np.zeros(km.shape), "km", (Note(text),))


def _across(shapes: Shapes, sites_xy: Floats, what: str, run: Run) -> Ranges:
    run.progress("Measuring the distance ranges")
    points, hulls = shapely.points(sites_xy), shapely.convex_hull(shapes)
    near, far = np.empty((2, len(shapes), len(points)))
    rough = 0
    for zone, shape in enumerate(shapes):
        to_corners = cdist(shapely.get_coordinates(hulls[zone]), sites_xy)
        far[zone] = to_corners.max(axis=0)
        late = run.over
        near[zone] = to_corners.min(axis=0) if late else shapely.distance(shape, points)
        rough += late
    notes = [Note(f"Distance ranges are straight lines to the near and far ends of {what}.")]
    if rough:
        text = (
            f"Time ran short, so the nearest corner stands for the near end of "
            f"{counted(rough, 'zone')}. Allow more time {see('time_limit')}."
        )
        notes.append(Note(text, warning=True))
    return Ranges((near + far) / 2, np.maximum(far - near, 0) / 2, "km", tuple(notes))


def _with_routes(middle: Floats, half_width: Floats, unit: str, text: str) -> Ranges:
    """Every vehicle's distance to every zone counts, so a missing route needs a figure."""
    routed, notes = np.isfinite(middle), [Note(text)]
    penalty = 2 * float((middle + half_width).max(where=routed, initial=0.0)) or 1.0
    if not routed.all():
        text = (
            f"With no route, {counted(int((~routed).sum()), 'pair')} of site and zone count in the "
            f"distance as {amount(penalty)} {unit}, twice the longest trip."
        )
        notes.append(Note(text, warning=True))
    return Ranges(np.where(routed, middle, penalty), half_width, unit, tuple(notes))

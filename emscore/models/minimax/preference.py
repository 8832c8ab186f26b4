"""How well a station would suit each place: blocks and surfaces, on the region's plane."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Shapes
from emscore.errors import InputError
from emscore.geometry.a_distance import ADistance
from emscore.geometry.cells import polygons_only
from emscore.geometry.preference_shapes import PreferenceShapes
from emscore.geometry.projection import to_plane
from emscore.geometry.shapes import on_plane
from emscore.geometry.surfaces import Facets, Peak
from emscore.models.base.model import Request
from emscore.models.minimax.parameters import BLOCKS, PEAK, SURFACE
from emscore.region import Note
from emscore.text import counted, listing

_SLIVER = 1e-6  # of the smaller block: an overlap below this is rounding


@dataclass(frozen=True, eq=False, kw_only=True)
class Preference:
    """Where several give a place a value, the highest counts."""

    polygons: Shapes  # the blocks, then a surface's contours
    values: Floats
    block_count: int
    surfaces: tuple[Peak | Facets, ...]

    def steps(self, count: int) -> list[float]:
        tops = [surface.top for surface in self.surfaces if surface.top > 0]
        return sorted({top * (step / count) for top in tops for step in range(1, count + 1)})

    def graded(self, level: float) -> Shapes:
        """Where a surface reaches the level."""
        return np.array([it for surface in self.surfaces for it in surface.reaching(level)], object)


def preference_of(
    request: Request, area: BaseGeometry, metric: ADistance, notes: list[Note]
) -> Preference:
    crs = request.region.crs
    blocks, values = _placed(request[BLOCKS], "block", crs, notes)
    if (others := shapely.get_dimensions(blocks) < 2).any():
        raise InputError(f"A block must be a polygon: see {_named(others, 'block')}.")
    _check_blocks(blocks, area, notes)
    shapes, heights = _placed(request[SURFACE], "surface shape", crs, notes)
    contours = shapely.get_dimensions(shapes) == 2
    surfaces: list[Peak | Facets] = []
    if not contours.all():
        surfaces.append(_facets(shapes[~contours], heights[~contours], area, notes))
    if len(shapes) and not area.intersects(shapely.geometrycollections(shapes).convex_hull):
        notes.append(Note("The surface lies outside the area, and plays no part.", warning=True))
    if peak := request[PEAK]:
        surfaces.append(_peak(peak, crs, metric))
        if not shapely.intersects(surfaces[-1].reaching(0), area).any():
            notes.append(Note("The peak lies too far outside the area to play a part.", True))
    return Preference(
        polygons=np.concatenate([blocks, shapes[contours]]),
        values=np.r_[values, heights[contours]],
        block_count=len(blocks),
        surfaces=tuple(surfaces),
    )


def _placed(
    preferences: PreferenceShapes, noun: str, crs: str | None, notes: list[Note]
) -> tuple[Shapes, Floats]:
    notes += preferences.notes
    shapes = shapely.from_wkt(np.array([text for _, text in preferences], dtype=object))
    if crs and (far := (np.abs(shapely.bounds(shapes)) > [360, 90, 360, 90]).any(axis=1)).any():
        raise InputError(f"Shapes must be in longitude and latitude: see {_named(far, noun)}.")
    broken = (shapely.get_dimensions(shapes) == 2) & ~shapely.is_valid(shapes)
    shapes[broken] = polygons_only(shapes[broken])
    if (flat := shapely.is_empty(shapes)).any():
        raise InputError(f"No area is enclosed by {_named(flat, noun)}. Draw it again.")
    if broken.any():
        text = (
            f"Repaired an outline that crosses itself, keeping its loops: {_named(broken, noun)}."
        )
        notes.append(Note(text, warning=True))
    return on_plane(shapes, crs), np.array([value for value, _ in preferences], dtype=float)


def _check_blocks(blocks: Shapes, area: BaseGeometry, notes: list[Note]) -> None:
    if (outside := ~shapely.intersects(area, blocks)).any():
        text = f"Outside the area, and so playing no part: {_named(outside, 'block')}."
        notes.append(Note(text, warning=True))
    pairs = shapely.STRtree(blocks).query(blocks, "intersects")
    pairs = pairs[:, pairs[0] < pairs[1]]
    shared = shapely.area(shapely.intersection(*blocks[pairs]))
    pairs = pairs[:, shared > _SLIVER * shapely.area(blocks)[pairs].min(axis=0)]
    if pairs.size:
        named = listing(f"{one + 1} with {other + 1}" for one, other in sorted(pairs.T.tolist()))
        text = f"Blocks overlap ({named}). Where they do, the higher value counts."
        notes.append(Note(text, warning=True))


def _facets(points: Shapes, values: Floats, area: BaseGeometry, notes: list[Note]) -> Facets:
    xy, row = shapely.get_coordinates(points, return_index=True)
    places, place_of = np.unique(xy, axis=0, return_inverse=True)
    highest = np.zeros(len(places))
    np.maximum.at(highest, place_of, values[row])
    if repeats := len(xy) - len(places):
        text = f"The surface repeats {counted(repeats, 'point')}. The higher value counts."
        notes.append(Note(text, warning=True))
    if not shapely.multipoints(places).convex_hull.buffer(1e-6).covers(area):
        notes.append(Note("Beyond its outermost points, the surface's preference is 0."))
    return Facets(places, highest)


def _peak(numbers: tuple[float, ...], crs: str | None, metric: ADistance) -> Peak:
    if len(numbers) != 3 or numbers[2] <= 0 or (crs and abs(numbers[0]) > 90):
        place = "latitude, longitude" if crs else "x, y"
        raise InputError(
            f"{PEAK.labelled} must be three numbers: {place} and a distance above 0 km."
        )
    place_xy = np.array([numbers[1::-1] if crs else numbers[:2]])
    return Peak(metric, to_plane(place_xy, crs)[0], numbers[2])


def _named(marked: Flags, noun: str) -> str:
    return f"{noun}{'s' * int(marked.sum() > 1)} {listing(np.flatnonzero(marked) + 1)}"

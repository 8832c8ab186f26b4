"""A stand-in for demand, where there is no file of people or calls."""

from dataclasses import dataclass

import numpy as np
import shapely

from emscore.arrays import Floats, Shapes
from emscore.geometry.projection import shapes_to_plane, to_plane
from emscore.region import FERRY, Note
from emscore.roads.streets import StreetData

# Below these, the buildings or the residential streets have been mapped only here and there.
_FEWEST_BUILDINGS = 20
_FEWEST_BUILDINGS_PER_KM = 10  # of residential street
_LEAST_RESIDENTIAL_SHARE = 0.1
_PIECE_KM = 0.1


@dataclass(frozen=True, eq=False, kw_only=True)
class DemandEstimate:
    xy_km: Floats
    weights: Floats
    unit: str  # a plural noun
    note: Note


def estimate_demand(streets: StreetData, crs: str | None) -> DemandEstimate:
    """Weighted points from buildings, or else along residential streets, or else all roads."""
    links, buildings = streets.links[streets.links["highway"] != FERRY], streets.buildings
    lines = shapes_to_plane(links.geometry.to_numpy(), crs)
    residential = links["highway"].isin(["residential", "living_street"]).to_numpy()
    # A download has roads beyond its outline, but no buildings there to compare them with.
    inside = True if streets.boundary is None else links.intersects(streets.boundary).to_numpy()
    km = shapely.length(lines) * inside
    residential_km = km[residential].sum()

    if len(buildings) >= max(_FEWEST_BUILDINGS, _FEWEST_BUILDINGS_PER_KM * residential_km):
        return DemandEstimate(
            xy_km=to_plane(shapely.get_coordinates(buildings.geometry.to_numpy()), crs),
            weights=buildings["weight"].to_numpy(dtype=float),
            unit="homes and premises",
            note=_note(
                "the mapped buildings, without sheds, garages and the like, and with a block of "
                "flats counted as several homes"
            ),
        )
    if residential_km > _LEAST_RESIDENTIAL_SHARE * km.sum():
        basis = "the length of residential streets, because too few buildings are mapped"
        return _along(lines[residential], "km of residential street", basis)
    basis = "the length of roads, because too few buildings and residential streets are mapped"
    return _along(lines, "km of road", basis)


def _along(lines: Shapes, unit: str, basis: str) -> DemandEstimate:
    """A point in the middle of each short piece, so that a long road is spread over its zones."""
    km = shapely.length(lines)
    pieces = np.ceil(km / _PIECE_KM).astype(int)
    line_of = np.repeat(np.arange(len(lines)), pieces)
    position = np.arange(len(line_of)) - np.searchsorted(line_of, line_of) + 0.5
    weights = km[line_of] / pieces[line_of]
    points = shapely.line_interpolate_point(lines[line_of], position * weights)
    return DemandEstimate(
        xy_km=shapely.get_coordinates(points), weights=weights, unit=unit, note=_note(basis)
    )


def _note(basis: str) -> Note:
    return Note(
        f"Demand is an estimate from {basis}. It counts neither people nor calls: "
        "add a file of either before you rely on the figures.",
        warning=True,
    )

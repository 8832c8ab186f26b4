"""Which coordinate system a table is in, and whether its places make sense on Earth."""

from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from scipy.spatial import KDTree

from emscore.arrays import Floats, Shapes
from emscore.errors import InputError
from emscore.files.table.input_table import InputTable, Reading
from emscore.messages import see
from emscore.roads.crs_text import check_crs_text
from emscore.text import amount
from emscore.travel.straight import EARTH_RADIUS_KM, on_unit_sphere

PLANE = "plane"
_NEAR_KM = 50.0
_FAR_KM = 500.0


def parse_crs(text: str) -> CRS:
    check_crs_text(f"{text!r:.60}", str(text))
    try:
        return CRS.from_user_input(text)
    except ProjError:
        raise InputError(
            f"{text!r} is not a coordinate system. Give a code such as EPSG:27700, or 'plane' for "
            "plain x, y in kilometres."
        ) from None


def in_degrees(table: InputTable, axes: str) -> InputTable:
    """A table's shapes in longitude and latitude; on the plain plane they stay as they are."""
    given = table.reading.crs
    if given == PLANE:
        if axes == "degrees" or (table.crs is not None and table.crs.is_projected):
            raise InputError(
                f"{table.name} has coordinates on the Earth, but the coordinate system is 'plane'. "
                f"Leave that out {see('crs')}, or give x and y in kilometres."
            )
        return table
    points = shapely.get_coordinates(table.shapes)
    small = bool(np.median(np.abs(points)) <= 360)
    crs = table.crs
    if given and crs is not None and crs.is_geographic and not small:
        crs = None  # GeoJSON and its converters claim degrees for anything
    if crs is None and given:
        crs = parse_crs(given)
        in_km = crs.is_projected and crs.axis_info[0].unit_conversion_factor >= 1000
        if crs.is_projected and small and (axes == "degrees" or not in_km):
            table.note(f"the coordinates were read as degrees, being too small for {given}.")
            crs = None
    elif not small and (crs is None or crs.is_geographic):
        raise InputError(
            f"{table.name} has coordinates such as {points[0, 0]:.10g}, {points[0, 1]:.10g}, which "
            "are not longitude and latitude. Name their coordinate system "
            f"{see('crs=EPSG:27700')}, say, or 'plane' for plain x, y in kilometres."
        )
    elif crs is None and axes == "xy":
        _check_plain_xy(table, points)
    return table if crs is None else replace(table, shapes=_converted(table, crs), crs=None)


def _check_plain_xy(table: InputTable, points: Floats) -> None:
    bulk = np.quantile(points, [0.1, 0.9], axis=0, method="nearest")
    if (np.round(points, 1) == points).all() or np.ptp(bulk, axis=0).min() > 5:
        raise InputError(
            f"{table.name}: x and y, such as {points[0, 0]:g}, {points[0, 1]:g}, could be plain "
            f"kilometres or degrees. Say which {see('crs=plane', 'crs=EPSG:4326')}."
        )
    table.note(
        "read x as longitude and y as latitude. If they are plain kilometres, say so "
        f"{see('crs=plane')}."
    )


def _converted(table: InputTable, crs: CRS) -> Shapes:
    problem = f"{table.name}: its coordinate system, {crs.name},"
    fix = "Save the file in WGS 84 (EPSG:4326)."
    check_crs_text(table.name, crs.to_wkt())
    try:
        move = Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform
    except ProjError:
        raise InputError(f"{problem} cannot be placed on the Earth. {fix}") from None
    shapes = shapely.transform(table.shapes, lambda xy: np.column_stack(move(*xy.T.copy())))
    lost = ~np.isfinite(shapely.bounds(shapes)).all(axis=1)
    fix = f"Check them, and the coordinate system {see('crs')}."
    table.refuse(lost, f"the coordinates lie outside {crs.name}.", fix=fix)
    return np.asarray(shapes)


def check_degrees(table: InputTable) -> None:
    """Refuse impossible and swapped coordinates, and report rows that lie far from the rest."""
    bounds = shapely.bounds(table.shapes)
    lon, lat = np.abs(bounds[:, ::2]).max(axis=1), np.abs(bounds[:, 1::2]).max(axis=1)
    swapped, fix = "latitude and longitude look swapped", "Swap them back."
    too_high = (lat > 90) & (lat <= 180) & (lon <= 90)
    table.refuse(too_high, f"{swapped}: a latitude cannot pass 90.", fix=fix)
    impossible = (lat > 90) | (lon > 360)
    table.refuse(impossible, "this is no longitude and latitude.", fix="Check the decimal mark.")
    points = bounds[:, :2]
    middle = np.quantile(points, 0.5, axis=0, method="nearest")[None]
    table.reading.middles.append((middle[0, 0], middle[0, 1]))
    if len(points) < 3:
        return
    km = _km_to(middle, points)
    usual_km = _NEAR_KM + 4 * np.quantile(km, 0.75, method="lower")
    far = km > usual_km + _FAR_KM
    if not far.any():
        return
    problem = f"{swapped}: the other way round, this would lie among the other rows."
    table.refuse(far & (_km_to(middle, points[:, ::-1]) < usual_km), problem, fix=fix)
    table.warn(
        f"{table.where(far)} lies up to {amount(km.max())} km from the other rows. Check the "
        "coordinates, and their signs."
    )


def fits_other_files(reading: Reading, lon_lat: Floats) -> bool:
    """Whether a point lies near the places of the files that were read before."""
    middles = np.array(reading.middles).reshape(-1, 2)
    return bool(len(middles) and _km_to(middles, lon_lat[None])[0] < _FAR_KM)


def distance_problem(name: str, shapes: Shapes, other: str, anchor: Shapes) -> tuple[str, bool]:
    """What to say if two layers lie far apart (else ''), and whether it is surely a mistake."""
    ours, theirs = _sample(shapes), _sample(anchor)
    hulls = shapely.convex_hull([shapely.multipoints(ours), shapely.multipoints(theirs)])
    gap_km = _km_to(theirs, ours).min()
    if gap_km < _NEAR_KM or shapely.intersects(*hulls):
        return "", False
    apart = f"{name} lies {amount(gap_km)} km from {other}."
    if _km_to(theirs, ours[:, ::-1]).min() < _NEAR_KM:
        return f"{apart} Latitude and longitude look swapped in one of them. Swap them back.", True
    fix = f"Check that they are of the same area, and their coordinate system {see('crs')}."
    return f"{apart} {fix}", bool(gap_km > _FAR_KM)


def _sample(shapes: Shapes, most: int = 5000) -> Floats:
    points = shapely.get_coordinates(shapes[:: len(shapes) // most + 1])
    return np.asarray(points[:: len(points) // most + 1])


def _km_to(targets: Floats, lon_lat: Floats) -> Floats:
    """From each point to the nearest target, over the Earth's surface."""
    chords, _ = KDTree(on_unit_sphere(targets)).query(on_unit_sphere(lon_lat))
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chords / 2, 1.0)))

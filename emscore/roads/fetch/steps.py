"""The steps of a download, as its child process takes them.

OSMnx has process-wide settings, patches the socket module and cannot be interrupted. In a process
of its own it disturbs nobody and can be killed.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from emscore.errors import InputError, ServiceError
from emscore.geometry.projection import local_crs, shapes_to_lon_lat, shapes_to_plane
from emscore.messages import marked
from emscore.roads.fetch.cache import cached
from emscore.roads.fetch.places import PlaceMatch, choose_place, split_code
from emscore.roads.fetch.queries import OsmQueries
from emscore.roads.fetch.service import OsmService
from emscore.roads.network import BUFFER_KM
from emscore.roads.osm.tags import FACILITY_TAGS

Report: TypeAlias = Callable[[str, Any], None]


def look_up(place: str, service: OsmService, report: Report) -> list[PlaceMatch]:
    """All that goes by the name, whichever match its code picks."""
    name, _ = split_code(place)
    report("step", f"Looking up {name}")
    queries = OsmQueries(service, lambda text: report("busy", text))
    rows = cached(service, [service.nominatim_url, name.casefold()], lambda: queries.places(name))
    return [PlaceMatch(**row) for row in rows]


def gather(
    area: str | BaseGeometry, service: OsmService, report: Report, *, buildings: bool
) -> None:
    """Report the "place", "outline", "roads", "facilities" and "buildings" as each arrives."""

    queries = OsmQueries(service, lambda text: report("busy", text))
    if isinstance(area, str):
        choice = choose_place(area, look_up(area, service, report))
        report("place", choice.note)
        report("step", f"Found {choice.match.label}")
        try:
            outline, surroundings, km2 = _measure(choice.match.outline, service)
        except InputError as error:
            raise InputError(f"{marked(error)} {marked(choice.note.text)}") from error
    else:
        outline, surroundings, km2 = _measure(area, service)
    report("outline", outline.wkb_hex)

    def download(part: str, within: BaseGeometry, fetch: Callable[[], Any]) -> Any:
        report("step", f"Downloading {part} from OpenStreetMap")
        return cached(service, [service.overpass_url, part, within.wkb_hex], fetch)

    if not (roads := download("roads", surroundings, lambda: queries.roads(surroundings))):
        raise ServiceError("OpenStreetMap sent no roads for this area. Check that it is on land.")
    report("roads", roads)
    wanted = {key: [v for k, v in FACILITY_TAGS if k == key] for key, _ in FACILITY_TAGS}
    part = "hospitals and stations"
    report(
        "facilities", download(part, surroundings, lambda: queries.features(surroundings, wanted))
    )
    if buildings:
        if km2 > service.most_building_km2:
            raise ServiceError(f"The area is over the limit of {service.most_building_km2:,g} km².")
        tags = {"building": True}
        report("buildings", download("buildings", outline, lambda: queries.features(outline, tags)))


def _measure(area: BaseGeometry, service: OsmService) -> tuple[BaseGeometry, BaseGeometry, float]:
    """The valid outline, the same with a margin for routes that leave it, and the km² asked for."""
    lon_lat = shapely.get_coordinates(area)
    if not (np.abs(lon_lat) <= (180, 90)).all():
        raise InputError("The area to download must be in longitude and latitude.")
    outline = shapely.make_valid(area, method="structure", keep_collapsed=False)
    if outline.geom_type not in ("Polygon", "MultiPolygon") or not outline.area:
        raise InputError("The area to download must be a polygon. Draw one, or name a place.")
    crs = local_crs(lon_lat)
    on_plane = shapes_to_plane(np.array([outline]), crs)
    km2 = float(on_plane[0].convex_hull.area)  # OSMnx asks for the whole hull
    if not km2 <= service.most_km2:
        raise InputError(
            f"The area spans {km2:,.0f} km², and downloads are limited to {service.most_km2:,g}. "
            "Choose a smaller area, or load an .osm.pbf extract as the roads file."
        )
    margin = shapely.simplify(shapely.buffer(on_plane, BUFFER_KM + 0.1), 0.1)
    surroundings = shapes_to_lon_lat(margin, crs)[0]
    if surroundings.bounds[2] - surroundings.bounds[0] > 180:
        raise InputError(
            "The area reaches the date line. Load an .osm.pbf extract as the roads file."
        )
    return outline, surroundings, km2

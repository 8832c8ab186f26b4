"""A region with a site that its files did not have."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from emscore.arrays import Floats
from emscore.errors import InputError
from emscore.geometry.projection import to_plane
from emscore.messages import see
from emscore.region import Region, Sites
from emscore.travel.times import driving_minutes, unrouted_notes

NEW_SITE_NAME = "New site"


def check_new_sites(region: Region) -> None:
    """Refuse a region in which a new site could not be timed."""
    if not region.has_map:
        raise InputError(
            "A new site needs a map, and this region's zones or sites have no coordinates. Give "
            "them lat and lon (or x and y) columns."
        )
    if region.travel.source == "matrix":
        raise InputError(
            "The matrix has times from its own sites only, so it cannot time a new one. Choose "
            f"roads, straight lines or A-distance as the travel source {see('travel')}."
        )


def with_site(region: Region, id_: str, xy_km: Floats, *, name: str = NEW_SITE_NAME) -> Region:
    """The region with one more candidate, listed last. Only its times are worked out."""
    check_new_sites(region)
    site = Sites.vacant((id_,), names=(name,), xy_km=np.reshape(xy_km, (1, 2)).astype(float))
    driving, notes = driving_minutes(replace(region, sites=site), region.travel)
    minutes = np.hstack([region.minutes, driving + region.travel.delay_minutes])
    minutes.setflags(write=False)
    if matrix := region.matrix:  # which has no route from it, should travel go back to that
        column = ((0, 0), (0, 1))
        matrix = replace(
            matrix,
            values=np.pad(matrix.values, column, constant_values=np.inf),
            half_width=None if matrix.half_width is None else np.pad(matrix.half_width, column),
        )
    stale = unrouted_notes(region, region.minutes)
    notes = (*(it for it in region.travel_notes if it not in stale), *notes)
    return replace(
        region,
        sites=region.sites.followed_by(site),
        minutes=minutes,
        matrix=matrix,
        travel_notes=(*dict.fromkeys(notes), *unrouted_notes(region, minutes)),
    )


def with_new_sites(region: Region, places: Mapping[str, tuple[float, float]]) -> Region:
    """With those of a plan's `new_sites` that it lacks."""
    for id_, place in places.items():
        if id_ not in region.sites.ids:
            region = with_site(region, id_, to_plane(np.array([place]), region.crs))
    return region

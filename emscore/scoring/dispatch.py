"""Who answers each zone when the nearest vehicle is always sent."""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.region import TOLERANCE_MINUTES, Region

NO_SITE = -1


@dataclass(frozen=True, eq=False)
class Dispatch:
    """Who answers each zone.

    Attributes:
        site: By zone, its nearest station's position among the sites; -1 where none has a route.
        minutes: By zone, that station's response time.
    """

    site: Ints
    minutes: Floats

    def totals(self, zone_values: Floats, site_count: int) -> Floats:
        """The zones' values, added up by the site that answers them.

        Args:
            zone_values: A number for each zone.
            site_count: How many sites the region has.
        """
        reached = self.site != NO_SITE
        return np.bincount(self.site[reached], zone_values[reached], site_count).astype(float)


def nearest_dispatch(region: Region, counts: Ints) -> Dispatch:
    """A tie goes to the id that sorts first, so that the order of a file's rows never matters."""
    stations = np.array(sorted(np.flatnonzero(counts), key=lambda j: region.sites.ids[j]))
    times = region.minutes[:, stations]
    minutes = times.min(axis=1)
    first_nearest = (times <= minutes[:, None] + TOLERANCE_MINUTES).argmax(axis=1)
    return Dispatch(np.where(np.isfinite(minutes), stations[first_nearest], NO_SITE), minutes)


def vehicles_in_reach(region: Region, counts: Ints, standard_minutes: float) -> Ints:
    """By zone: how many vehicles stand within the standard."""
    stations = np.flatnonzero(counts)
    within = region.minutes[:, stations] <= standard_minutes + TOLERANCE_MINUTES
    return within @ counts[stations]

"""Who answers each zone when the nearest vehicle is always sent."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.plan import Plan
from emscore.region import TOLERANCE_MINUTES, Region
from emscore.units import VehicleKind, kinds_of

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


@dataclass(frozen=True, eq=False)
class Stands:
    """A plan's vehicles, with an entry for each site and speed, in the order of the sites' ids."""

    site: Ints
    counts: Ints
    minutes: Floats  # by zone and entry

    @classmethod
    def of(cls, region: Region, plan: Plan, kinds: Sequence[VehicleKind] | None) -> "Stands":
        speeds = (it.speed_factor for it in kinds_of(plan.units, kinds))
        counts = Counter(zip((it.site for it in plan.units), speeds, strict=True))
        site = region.sites.positions(site for site, _ in counts)
        minutes = at_speed(region, region.minutes[:, site], np.array([it for _, it in counts]))
        return cls(site, np.array([*counts.values()], dtype=np.int64), minutes)

    @classmethod
    def alike(cls, region: Region, counts: Ints) -> "Stands":
        site = np.array(sorted(np.flatnonzero(counts), key=lambda j: region.sites.ids[j]), np.int64)
        return cls(site, counts[site], region.minutes[:, site])

    def dispatch(self) -> Dispatch:
        """A tie goes to the id that sorts first, so the order of a file's rows never matters."""
        minutes = self.minutes.min(axis=1)
        first_nearest = (self.minutes <= minutes[:, None] + TOLERANCE_MINUTES).argmax(axis=1)
        return Dispatch(np.where(np.isfinite(minutes), self.site[first_nearest], NO_SITE), minutes)

    def in_reach(self, standard_minutes: float) -> Ints:
        """By zone: how many vehicles stand within the standard."""
        return (self.minutes <= standard_minutes + TOLERANCE_MINUTES) @ self.counts


def at_speed(region: Region, minutes: Floats, speed: Floats | float) -> Floats:
    """The region's response times for a faster or slower vehicle. The delay stays."""
    delay = region.travel.delay_minutes
    return minutes if np.all(speed == 1) else delay + (minutes - delay) / speed


def nearest_dispatch(region: Region, counts: Ints) -> Dispatch:
    return Stands.alike(region, counts).dispatch()


def vehicles_in_reach(region: Region, counts: Ints, standard_minutes: float) -> Ints:
    return Stands.alike(region, counts).in_reach(standard_minutes)

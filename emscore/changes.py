"""A future, as the ways in which it differs from today.

Places and shapes are in longitude and latitude, or in x and y where the region is a plain plane.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields

import shapely

from emscore.errors import InputError

CHANGES = "changes"  # the topic of the notes on a future
MOST_GROWTH = 100.0


def _as_wkt(shape: object, dimensions: tuple[int, ...], what: str) -> str:
    """Text compares by value, and can be saved."""
    found = shapely.from_wkt(shape, on_invalid="ignore") if isinstance(shape, str) else shape
    if (
        not isinstance(found, shapely.Geometry)
        or found.is_empty
        or not math.isfinite(found.length + sum(found.bounds))
        or shapely.get_dimensions(found) not in dimensions
    ):
        raise InputError(f"{what}, as WKT or from Shapely, not {shape!r:.60}.")
    return str(shapely.to_wkt(shapely.force_2d(found), rounding_precision=-1))


@dataclass(frozen=True)
class Growth:
    """Demand is multiplied: in some zones, a district or an area, or with none of these everywhere.

    Attributes:
        factor: 1.2 is a fifth more, and 0.9 a tenth less. From 0 to 100.
        zones: Their ids.
        district: Its name.
        area: A polygon, as WKT. A zone with a shape grows for the share of it that lies inside.

    Raises:
        InputError: The factor is out of range, or more than one kind of place is given.
    """

    factor: float
    zones: tuple[str, ...] = ()
    district: str | None = None
    area: str | None = None

    def __post_init__(self) -> None:
        if not 0 <= self.factor <= MOST_GROWTH:
            raise InputError(
                f"A factor of growth is from 0 to {MOST_GROWTH:g}, not {self.factor:g}. For a "
                "fifth more, give 1.2."
            )
        object.__setattr__(self, "zones", _texts(self.zones))
        if self.area is not None:
            object.__setattr__(self, "area", _as_wkt(self.area, (2,), "Growth needs a polygon"))
        if bool(self.zones) + (self.district is not None) + (self.area is not None) > 1:
            raise InputError("Growth is in some zones, a district or an area. Give one of them.")


@dataclass(frozen=True)
class NewZone:
    """A new neighbourhood. It joins the nearest zone's district, and is no candidate site.

    Attributes:
        name: Also its id.
        shape: A point or a polygon, as WKT.
        demand: In the unit of the region's demand.

    Raises:
        InputError: The demand is not above 0, or the shape is a line.
    """

    name: str
    shape: str
    demand: float

    def __post_init__(self) -> None:
        if not 0 < self.demand < math.inf:
            raise InputError(f"The demand of {self.name!r} must be above 0, not {self.demand:g}.")
        what = "A neighbourhood is a point or a polygon"
        object.__setattr__(self, "shape", _as_wkt(self.shape, (0, 2), what))


@dataclass(frozen=True)
class NewHospital:
    """A hospital that opens.

    Attributes:
        name: Also its id.
        place: Longitude and latitude.

    Raises:
        InputError: The place is not two numbers.
    """

    name: str
    place: tuple[float, float]

    def __post_init__(self) -> None:
        if len(self.place) != 2 or not all(map(math.isfinite, self.place)):
            raise InputError(f"The place of {self.name!r} is two numbers, not {self.place!r:.60}.")
        object.__setattr__(self, "place", tuple(map(float, self.place)))


@dataclass(frozen=True)
class SlowerHandover:
    """Handovers take longer.

    Attributes:
        minutes: How much longer on average, above 0.
        hospital: The id of the one hospital where they do. None is every hospital.

    Raises:
        InputError: The minutes are not above 0, or are more than a day.
    """

    minutes: float
    hospital: str | None = None

    def __post_init__(self) -> None:
        if not 0 < self.minutes <= 24 * 60:
            raise InputError(
                f"A slower handover adds above 0 and up to 1,440 minutes, not {self.minutes:g}."
            )


@dataclass(frozen=True, kw_only=True)
class Changes:
    """How a future differs from today. `with_changes` applies it to a region.

    Two combine with `+`, in either order to the same effect. One that changes nothing is false.

    Attributes:
        growth: Of today's zones. Where two overlap, their factors multiply.
        new_zones: New neighbourhoods.
        closed_roads: Lines and polygons, as WKT. A road is closed where a line crosses it, and for
            as far as it runs through a polygon.
        closed_hospitals: Their ids.
        new_hospitals: Those that open.
        slower_handovers: Their minutes add up.

    Raises:
        InputError: A closure is not a line or a polygon.
    """

    growth: tuple[Growth, ...] = ()
    new_zones: tuple[NewZone, ...] = ()
    closed_roads: tuple[str, ...] = ()
    closed_hospitals: tuple[str, ...] = ()
    new_hospitals: tuple[NewHospital, ...] = ()
    slower_handovers: tuple[SlowerHandover, ...] = ()

    def __post_init__(self) -> None:
        what = "Roads are closed by a line or a polygon"
        shapes = (self.closed_roads,) if isinstance(self.closed_roads, str) else self.closed_roads
        object.__setattr__(self, "closed_roads", [_as_wkt(it, (1, 2), what) for it in shapes])
        object.__setattr__(self, "closed_hospitals", _texts(self.closed_hospitals))
        for it in fields(self):
            object.__setattr__(self, it.name, tuple(getattr(self, it.name)))

    def __bool__(self) -> bool:
        return any(vars(self).values())

    def __add__(self, other: "Changes") -> "Changes":
        return Changes(**{name: it + getattr(other, name) for name, it in vars(self).items()})


def _texts(ids: Iterable[object]) -> tuple[str, ...]:
    return (ids,) if isinstance(ids, str) else tuple(dict.fromkeys(map(str, ids)))

"""Everything that is known about an area before a model runs.

All geometry is in kilometres on a local plane; `Region.crs` says where on Earth that plane lies.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any, ClassVar, Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Ints, Shapes
from emscore.calls import CallSummary
from emscore.errors import InputError
from emscore.messages import Message, marked
from emscore.text import amount, counted, listing

# A time that passes the standard by less than this is float noise, and counts as covered.
TOLERANCE_MINUTES = 1e-9


@dataclass(frozen=True)
class Note:
    """Something the planner should know about the data or the result, as plain text."""

    text: str
    warning: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", Message(self.text))

    def about(self, subject: str) -> "Note":
        """The same note, begun with what it is about."""
        return Note(f"{subject}: {marked(self.text)}", self.warning)


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """Things known by an id. Every array of a subclass follows the order of `ids`."""

    noun: ClassVar[str] = "place"

    ids: tuple[str, ...]
    names: tuple[str, ...] | None = None
    xy_km: Floats | None = None

    def __post_init__(self) -> None:
        if repeated := [id_ for id_, count in Counter(self.ids).items() if count > 1]:
            raise InputError(f"Each {self.noun} needs its own id. Repeated: {listing(repeated)}.")

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        """What to call each one: its name, or failing that its id."""
        return tuple(
            name or id_ for id_, name in zip(self.ids, self.names or self.ids, strict=True)
        )

    @cached_property
    def distinct_labels(self) -> dict[str, str]:
        """By id: the label, with the id added where two share a name."""
        uses = Counter(self.labels)
        return {
            id_: label if uses[label] == 1 else f"{label} ({id_})"
            for id_, label in zip(self.ids, self.labels, strict=True)
        }

    @cached_property
    def _position(self) -> dict[str, int]:
        return {id_: position for position, id_ in enumerate(self.ids)}

    def positions(self, ids: Iterable[str]) -> Ints:
        ids = list(ids)
        if unknown := [repr(id_) for id_ in ids if id_ not in self._position]:
            raise InputError(
                f"The region has no {self.noun} with the id {listing(unknown)}. "
                f"Its {self.noun} ids are {listing(map(repr, self.ids), most=5)}."
            )
        return np.array([self._position[id_] for id_ in ids], dtype=np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Zones(Places):
    """Where calls come from. `xy_km` is the point that an ambulance drives to."""

    noun: ClassVar[str] = "zone"

    demand: Floats
    load: Floats | None = None
    districts: tuple[str, ...] | None = None
    shapes: Shapes | None = None  # the zones' own polygons; None for point zones
    demand_unit: str = "demand"  # a plural noun, such as "people" or "calls"
    estimated: bool = False
    groups: Mapping[str, Floats] = field(default_factory=dict)  # how many of each live in a zone

    @property
    def workload(self) -> Floats:
        """The work that each zone gives a vehicle: its load, or failing that its demand."""
        return self.demand if self.load is None else self.load


@dataclass(frozen=True, eq=False, kw_only=True)
class Sites(Places):
    """Where vehicles may stand, and where they stand today."""

    noun: ClassVar[str] = "site"

    today: Ints
    required: Flags
    forbidden: Flags
    max_vehicles: Floats  # infinite where the site sets no limit of its own
    open_cost: Floats | None = None  # for each vehicle gained; NaN where the site gives none
    close_cost: Floats | None = None  # for each vehicle lost, likewise

    @classmethod
    def vacant(
        cls,
        ids: tuple[str, ...],
        *,
        names: tuple[str, ...] | None = None,
        xy_km: Floats | None = None,
    ) -> "Sites":
        """Candidates with no vehicles today and no rules of their own."""
        return cls(
            ids=ids,
            names=names,
            xy_km=xy_km,
            today=np.zeros(len(ids), dtype=np.int64),
            required=np.zeros(len(ids), dtype=bool),
            forbidden=np.zeros(len(ids), dtype=bool),
            max_vehicles=np.full(len(ids), np.inf),
        )

    def only(self, kept: Ints | Flags) -> "Sites":
        """A copy of some of the sites, given as positions or as a flag for each."""
        positions = np.arange(len(self))[kept]
        columns: dict[str, Any] = {
            name: tuple(it[j] for j in positions) if isinstance(it, tuple) else it[positions]
            for name in (column.name for column in fields(self))
            if (it := getattr(self, name)) is not None
        }
        return Sites(**columns)

    def filled(self) -> "Sites":
        """The same sites, with empty names and NaN costs where they had none at all."""
        unknown = np.full(len(self), np.nan)
        return replace(
            self,
            names=self.names or ("",) * len(self),
            open_cost=unknown if self.open_cost is None else self.open_cost,
            close_cost=unknown.copy() if self.close_cost is None else self.close_cost,
        )

    def followed_by(self, more: "Sites") -> "Sites":
        """Both lists as one, which has coordinates only if both have.

        Raises:
            InputError: If an id is in both.
        """
        first, second = self.filled(), more.filled()
        columns: dict[str, Any] = {}
        for column in fields(self):
            ours, theirs = getattr(first, column.name), getattr(second, column.name)
            if isinstance(ours, tuple):
                columns[column.name] = ours + theirs
            elif ours is not None and theirs is not None:
                columns[column.name] = np.concatenate([ours, theirs])
        return Sites(**columns)


@dataclass(frozen=True, eq=False, kw_only=True)
class Hospitals(Places):
    noun: ClassVar[str] = "hospital"


@dataclass(frozen=True, eq=False, kw_only=True)
class Roads:
    """Links between junctions. A link runs from `start` to `end`, and back if `two_way`."""

    junction_xy_km: Floats
    start: Ints
    end: Ints
    two_way: Flags
    length_km: Floats
    classes: tuple[str, ...]  # OpenStreetMap's highway values, such as "primary"
    posted_kmh: Floats  # NaN where the data gives no speed
    lines: Shapes


@dataclass(frozen=True, eq=False)
class Matrix:
    """The user's own travel table: zones in rows, sites in columns, infinite for no route."""

    values: Floats
    unit: Literal["min", "km"]
    half_width: Floats | None = None  # where `values` are the middles of ranges


@dataclass(frozen=True, kw_only=True)
class Travel:
    """How distances become response times."""

    source: Literal["roads", "straight", "a-distance", "matrix"]
    delay_minutes: float = 0.0
    speed_kmh: float = 60.0  # for straight lines, A-distance and distance matrices
    detour: float = 1.0  # road length over straight-line length
    road_speeds_kmh: Mapping[str, float] = field(default_factory=dict)  # the planner's, by class
    a_directions: str | tuple[float, ...] = "45-degree"  # a preset's name, "streets" or degrees
    speed_factor: float = 1.0  # on the speeds of roads, and of a matrix of times


@dataclass(frozen=True, eq=False, kw_only=True)
class Region:
    """`minutes[i, j]` is the response time from site j to zone i, delay included.

    It is infinite where there is no route. `crs` is None for plain x, y coordinates.
    """

    name: str
    zones: Zones
    sites: Sites
    travel: Travel
    minutes: Floats
    hospitals: Hospitals | None = None
    boundary: BaseGeometry | None = None
    roads: Roads | None = None
    matrix: Matrix | None = None
    calls: CallSummary | None = None
    crs: str | None = None
    notes: tuple[Note, ...] = ()
    travel_notes: tuple[Note, ...] = ()  # made anew whenever the travel settings change
    credits: tuple[str, ...] = ()
    suggested: Mapping[str, object] = field(default_factory=dict)  # an example's parameters

    @property
    def has_map(self) -> bool:
        return self.zones.xy_km is not None and self.sites.xy_km is not None

    @property
    def summary(self) -> str:
        zones = self.zones
        estimated = " (estimated)" if zones.estimated else ""
        demand = f"{amount(zones.demand.sum())} {zones.demand_unit}{estimated}"
        parts = (counted(len(zones), "zone"), demand, counted(len(self.sites), "site"))
        return ", ".join(dict.fromkeys(parts))  # where each zone counts as 1, its unit is "zones"

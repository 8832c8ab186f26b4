"""Everything that is known about an area before a model runs.

All geometry is in kilometres on a local plane; `Region.crs` says where on Earth that plane lies.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import compress
from typing import Any, ClassVar, Literal

import numpy as np
from shapely.geometry.base import BaseGeometry

from emscore.arrays import Flags, Floats, Ints, Shapes
from emscore.calls import CallSummary
from emscore.changes import Changes
from emscore.errors import InputError
from emscore.fitted import Baseline
from emscore.messages import Message, marked
from emscore.text import amount, counted, listing
from emscore.units import Unit

# A time that passes the standard by less than this is float noise, and counts as covered.
TOLERANCE_MINUTES = 1e-9
FERRY = "ferry"  # the class of a link that is a crossing
TODAY = "today"  # the topic of the notes on where today's vehicles come from


@dataclass(frozen=True)
class Note:
    """Something the planner should know about the data or the result.

    Attributes:
        text: Plain sentences. Where they point at a setting, they give the Python keyword.
        warning: Whether the figures may be wrong unless the planner checks. Default: False.
        topic: "today" if it holds only until today's vehicles are replaced, "unplaced" if it is
            about calls left out for having no place, "hospitals" if it is about those of the
            street map, or "changes" if it is about a future. Default: "".
    """

    text: str
    warning: bool = False
    topic: str = field(default="", repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "text", Message(self.text))

    def about(self, subject: str) -> "Note":
        """The same note, begun with what it is about.

        Args:
            subject: Such as a plan's title. A colon follows it.
        """
        return Note(f"{subject}: {marked(self.text)}", self.warning, self.topic)


@dataclass(frozen=True, eq=False, kw_only=True)
class Places:
    """Things known by an id: the base of `Zones`, `Sites` and `Hospitals`.

    Every array follows the order of `ids`, and `len` gives their number.

    Attributes:
        noun: What messages call one of them.
        ids: Distinct, and compared as text, so "007" is not "7".
        names: For people to read; they may repeat or be empty. None if there are none.
        xy_km: A row of x, y for each, in km on the region's plane. None without coordinates.

    Raises:
        InputError: If an id is repeated.
    """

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
        """Where each of these ids stands in the arrays, counted from 0.

        Args:
            ids: As text.

        Raises:
            InputError: If an id is unknown.
        """
        ids = list(ids)
        if unknown := [repr(id_) for id_ in ids if id_ not in self._position]:
            raise InputError(
                f"The region has no {self.noun} with the id {listing(unknown)}. "
                f"Its {self.noun} ids are {listing(map(repr, self.ids), most=5)}."
            )
        return np.array([self._position[id_] for id_ in ids], dtype=np.int64)


@dataclass(frozen=True, eq=False, kw_only=True)
class Zones(Places):
    """Where calls come from. These are `Places`, whose `xy_km` is where an ambulance drives to.

    Attributes:
        demand: How much each zone counts, 0 or more, in `demand_unit`.
        load: The work that each zone gives a vehicle, in any unit. None if it is the demand.
        districts: The name of each zone's district. None if there are no districts.
        shapes: Each zone's polygon, in km on the region's plane. None for point zones.
        demand_unit: A plural noun, such as "people" or "calls". Default: "demand".
        estimated: Whether the demand was estimated from buildings, streets or area.
        groups: By the name of a population group, how many of it each zone has.
        call_cells: Where inside its zone the calls lie, if the demand is a log's calls: rows of x
            and y in km, the zone's position, and a number of calls. A row is a square cell of 250 m
            or more, at its centre or at the zone's own point. A zone's rows add up to its demand;
            it has none if it has under 20 calls or is no larger than a cell. None without any rows.
        day_parts: How a log's calls move through the day: a row for each zone, and a column for
            each six hours from midnight, with its share of the calls then over its share in the
            whole week. Zones with under 20 calls share one row. None where they do not move.
    """

    noun: ClassVar[str] = "zone"

    demand: Floats
    load: Floats | None = None
    districts: tuple[str, ...] | None = None
    shapes: Shapes | None = None
    demand_unit: str = "demand"
    estimated: bool = False
    groups: Mapping[str, Floats] = field(default_factory=dict)
    call_cells: Floats | None = None
    day_parts: Floats | None = None

    @property
    def workload(self) -> Floats:
        """The work that each zone gives a vehicle: its load, or failing that its demand."""
        return self.demand if self.load is None else self.load


@dataclass(frozen=True, eq=False, kw_only=True)
class Sites(Places):
    """Where vehicles may stand, and where they stand today. These are `Places`.

    Attributes:
        today: The vehicles at each site now.
        required: Whether a plan must use the site.
        forbidden: Whether a plan may not use the site.
        max_vehicles: The most that each site holds; infinite where it sets no limit of its own.
        open_cost: The cost of each vehicle that a site gains over today, in the budget's currency.
            NaN where a site gives none, and the model's default holds; may be None if no site does.
        close_cost: Likewise, for each of today's vehicles that a site loses.
        existing: Whether the site is a station already: one from the stations file, an ambulance
            station on the street map, or one flagged so in the sites file. None if nothing says so,
            as in an old project. `is_existing` adds those with vehicles today.
    """

    noun: ClassVar[str] = "site"

    today: Ints
    required: Flags
    forbidden: Flags
    max_vehicles: Floats
    open_cost: Floats | None = None
    close_cost: Floats | None = None
    existing: Flags | None = None

    @property
    def is_existing(self) -> Flags:
        """Whether each site is an existing station: flagged so, or with vehicles today."""
        return self.today > 0 if self.existing is None else self.existing | (self.today > 0)

    @classmethod
    def vacant(
        cls,
        ids: tuple[str, ...],
        *,
        names: tuple[str, ...] | None = None,
        xy_km: Floats | None = None,
    ) -> "Sites":
        """Candidates with no vehicles today and no rules. The arguments are those of `Places`.

        Args:
            ids: One for each site.
            names: Likewise, if they have any.
            xy_km: Their places on the region's plane, if they are known.
        """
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
        """A copy of some of the sites.

        Args:
            kept: Their positions, or a flag for each site.
        """
        positions = np.arange(len(self))[kept]
        columns: dict[str, Any] = {
            name: tuple(it[j] for j in positions) if isinstance(it, tuple) else it[positions]
            for name in (column.name for column in fields(self))
            if (it := getattr(self, name)) is not None
        }
        return Sites(**columns)

    def filled(self) -> "Sites":
        """The same sites, with empty names, NaN costs and `existing` where they had none at all."""
        unknown = np.full(len(self), np.nan)
        return replace(
            self,
            names=self.names or ("",) * len(self),
            open_cost=unknown if self.open_cost is None else self.open_cost,
            close_cost=unknown.copy() if self.close_cost is None else self.close_cost,
            existing=self.is_existing,
        )

    def followed_by(self, more: "Sites") -> "Sites":
        """Both lists as one, which has coordinates only if both have.

        Args:
            more: The sites that come last.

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
    """Where patients are taken. These are `Places`, with nothing added."""

    noun: ClassVar[str] = "hospital"


@dataclass(frozen=True, eq=False, kw_only=True)
class Roads:
    """A road network, as links between junctions. All but the first array have an entry per link.

    A turn lists the links that it takes, in order: link `k` is `2 * k` if driven from its start,
    and `2 * k + 1` if driven from its end. Use `only` to drop links, since it renumbers the turns.

    Attributes:
        junction_xy_km: A row of x, y for each junction, in km on the region's plane.
        start: The row of the junction at which each link starts.
        end: The row of the junction at which it ends.
        two_way: Whether it can also be driven from `end` to `start`.
        length_km: Its length along the road.
        classes: Its class, as a rule one of OpenStreetMap's highway values, such as "primary",
            or "ferry".
        posted_kmh: Its speed limit in km/h, or a ferry's timetabled speed; NaN where the data gives
            none.
        lines: Its course from `start` to `end`, as a Shapely line on the region's plane.
        top_kmh: The most that its surface and class allow, in km/h; infinite where they set no
            bound. None if that holds for all.
        banned_turns: Turns that may not be made, each of two links or more.
        forced_turns: Turns that a vehicle on their first link must complete.
        closed: Stretches that cannot be driven: rows of a link's position, and the shares of its
            length at which the stretch begins and ends. Vehicles drive up to one from either end of
            the link, and no turn that takes the link is restricted. None if all are open.
    """

    junction_xy_km: Floats
    start: Ints
    end: Ints
    two_way: Flags
    length_km: Floats
    classes: tuple[str, ...]
    posted_kmh: Floats
    lines: Shapes
    top_kmh: Floats | None = None
    banned_turns: tuple[tuple[int, ...], ...] = ()
    forced_turns: tuple[tuple[int, ...], ...] = ()
    closed: Floats | None = None

    @cached_property
    def is_closed(self) -> Flags:
        """Whether each link has a closed stretch."""
        return np.isin(np.arange(len(self.start)), () if self.closed is None else self.closed[:, 0])

    @property
    def restriction_count(self) -> int:
        """The number of banned and forced turns."""
        return len(self.banned_turns) + len(self.forced_turns)

    @cached_property
    def is_ferry(self) -> Flags:
        """Whether each link is a crossing by ferry."""
        return np.array([name == FERRY for name in self.classes], dtype=bool)

    def only(self, kept: Flags) -> "Roads":
        """Some of the links, between the same junctions. A turn that loses a link is lifted.

        Args:
            kept: A flag for each link.
        """
        position = np.cumsum(kept) - 1

        def renumbered(turns: tuple[tuple[int, ...], ...]) -> tuple[tuple[int, ...], ...]:
            whole = (turn for turn in turns if all(kept[it // 2] for it in turn))
            return tuple(tuple(2 * int(position[it // 2]) + it % 2 for it in t) for t in whole)

        closed = self.closed
        if closed is not None:
            link = closed[:, 0].astype(np.int64)
            closed = np.c_[position[link], closed[:, 1:]][kept[link]]
        return Roads(
            closed=closed,
            junction_xy_km=self.junction_xy_km,
            start=self.start[kept],
            end=self.end[kept],
            two_way=self.two_way[kept],
            length_km=self.length_km[kept],
            classes=tuple(compress(self.classes, kept)),
            posted_kmh=self.posted_kmh[kept],
            lines=self.lines[kept],
            top_kmh=None if self.top_kmh is None else self.top_kmh[kept],
            banned_turns=renumbered(self.banned_turns),
            forced_turns=renumbered(self.forced_turns),
        )


@dataclass(frozen=True, eq=False)
class Matrix:
    """The user's own travel times or distances, in the order of the region's zones and sites.

    Attributes:
        values: Zones in rows and sites in columns, without the delay; infinite for no route.
        unit: "min" or "km", whatever the file was in.
        half_width: With a matrix of far ends, half of each range from near end to far end, in
            `unit`; `values` are then the middles. Otherwise None.
    """

    values: Floats
    unit: Literal["min", "km"]
    half_width: Floats | None = None


@dataclass(frozen=True, kw_only=True)
class Travel:
    """How distances become response times. A setting that the source does not use is ignored.

    Attributes:
        source: "roads", "straight" (lines), "a-distance" or "matrix".
        delay_minutes: Before a vehicle leaves, 0 or more; added to every time. Default: 0.
        speed_kmh: For straight lines, A-distance and a matrix of distances. Default: 60.
        detour: Road length over straight-line length, 1 or more, for straight lines. Default: 1.
        road_speeds_kmh: By class of road. Other classes keep their posted speeds, or else a guess.
        a_directions: For A-distance: two or more angles in degrees anticlockwise from east,
            "rectilinear", "45-degree" (the default), or "streets" to fit them to the roads.
        speed_factor: Multiplies the speeds on roads, and divides a matrix of times. Default: 1.
        turn_restrictions: Whether ambulances "obey" (the default) or "ignore" those of the roads.
    """

    source: Literal["roads", "straight", "a-distance", "matrix"]
    delay_minutes: float = 0.0
    speed_kmh: float = 60.0
    detour: float = 1.0
    road_speeds_kmh: Mapping[str, float] = field(default_factory=dict)
    a_directions: str | tuple[float, ...] = "45-degree"
    speed_factor: float = 1.0
    turn_restrictions: Literal["obey", "ignore"] = "obey"


@dataclass(frozen=True, eq=False, kw_only=True)
class Region:
    """An area's zones and sites, and the response times between them.

    Make one with `load_region` or `load_example`. It does not change: `with_sites` gives a new one.

    Attributes:
        name: What maps and reports call it.
        zones: Where calls come from.
        sites: Where vehicles may stand, and where they stand today.
        travel: The settings with which `minutes` was worked out.
        minutes: `minutes[i, j]` is the response time from site j to zone i, delay included. It is
            infinite where there is no route.
        hospitals: Where patients are taken, or None.
        place_names: The towns and quarters of a street map, the most important first, or None.
        boundary: The outline, in km on the region's plane, or None.
        roads: The road network, or None.
        matrix: The user's own times or distances, or None.
        calls: The totals of a call log, or None. Single calls are never kept.
        crs: The PROJ definition of the plane that all geometry lies on, in km. None for plain x, y,
            or where there are no coordinates.
        notes: The guesses made in reading the files, and what was left out.
        travel_notes: Likewise for the response times; made anew when the travel settings change.
        credits: The sources of the data, to show with maps and reports.
        suggested: Values that suit the region, by parameter: an example's, or a log's call rate.
        baseline: The model of today that `baseline` fitted to a log, with its proof, or None.
        today_units: The kinds, hours and call signs of the vehicles in `sites.today`, if known.
        changes: What `with_changes` has applied. The zones, roads and hospitals are those after it.
        unchanged: The region that they were applied to, or None.
    """

    name: str
    zones: Zones
    sites: Sites
    travel: Travel
    minutes: Floats
    hospitals: Hospitals | None = None
    place_names: Places | None = None
    boundary: BaseGeometry | None = None
    roads: Roads | None = None
    matrix: Matrix | None = None
    calls: CallSummary | None = None
    crs: str | None = None
    notes: tuple[Note, ...] = ()
    travel_notes: tuple[Note, ...] = ()
    credits: tuple[str, ...] = ()
    suggested: Mapping[str, object] = field(default_factory=dict)
    baseline: Baseline | None = None
    today_units: tuple[Unit, ...] = ()
    changes: Changes = field(default_factory=Changes)
    unchanged: "Region | None" = field(default=None, repr=False)

    @property
    def call_growth(self) -> float:
        """Its calls as a multiple of today's. They keep step with the demand."""
        today = self.unchanged
        return float(self.zones.demand.sum() / today.zones.demand.sum()) if today else 1.0

    @property
    def has_map(self) -> bool:
        """Whether both the zones and the sites have coordinates."""
        return self.zones.xy_km is not None and self.sites.xy_km is not None

    @property
    def summary(self) -> str:
        """Its size in a few words, such as "200 zones, 932,546 people, 217 sites"."""
        zones = self.zones
        estimated = " (estimated)" if zones.estimated else ""
        demand = f"{amount(zones.demand.sum())} {zones.demand_unit}{estimated}"
        parts = (counted(len(zones), "zone"), demand, counted(len(self.sites), "site"))
        return ", ".join(dict.fromkeys(parts))  # where each zone counts as 1, its unit is "zones"

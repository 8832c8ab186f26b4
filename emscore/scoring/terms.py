"""The terms on which a plan is scored. Plans can be compared when their terms are the same."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from emscore.errors import InputError
from emscore.messages import named
from emscore.region import Region
from emscore.survival import Curve, checked_curve
from emscore.units import VehicleKind

DEFAULT_STANDARD_MINUTES = 8.0
DEFAULT_BUSY_FRACTION = 0.3
DEFAULT_SERVICE_MINUTES = 60.0
# The operations have these too, under the same names.
SERVICE_TERMS = ("kinds", "survival", "cardiac_arrests", "hourly_cost", "station_cost")
_ABOVE_ZERO = (
    "calls_per_hour",
    "service_minutes",
    "stage_minutes",
    "envy_depth",
    "cardiac_arrests",
)


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The terms of the figures with every vehicle free, named as the parameters that set them.

    Attributes:
        standard: The response standard in minutes, delay included.
        busy: The share of the time that a vehicle is out, from 0 to below 1.
        calls_per_hour: In the whole region. It gives the busy fraction where that is None.
        service_minutes: How long a call keeps a vehicle. None is taken as `stage_minutes`, or 60.
        weights: In envy, of the nearest vehicle, the second and so on: a rule's name, or numbers.
        envy_depth: How many vehicles such a rule counts.
        kinds: The kinds of vehicle. None where every unit is an ambulance.
        survival: "de-maio", "valenzuela", or pairs of minutes and the chance of survival.
        cardiac_arrests: In the region in a year.
        hourly_cost: Of a unit's hour on duty, where its kind has no price of its own.
        station_cost: Of a station for a year.
        stage_minutes: How long a call keeps a vehicle by a baseline or a job's given length.

    Raises:
        InputError: A value is out of its range.
    """

    standard: float = DEFAULT_STANDARD_MINUTES
    busy: float | None = None
    calls_per_hour: float | None = None
    service_minutes: float | None = None
    weights: str | tuple[float, ...] = "linear"
    envy_depth: int | None = None
    kinds: tuple[VehicleKind, ...] | None = None
    survival: Curve | None = None
    cardiac_arrests: float | None = None
    hourly_cost: float | None = None
    station_cost: float | None = None
    stage_minutes: float | None = None

    def __post_init__(self) -> None:
        if isinstance(self.kinds, str | Path):
            raise InputError("Scoring reads no files. Give it what `read_kinds` returns.")
        if self.kinds is not None:
            object.__setattr__(self, "kinds", tuple(self.kinds))
        if self.survival is not None:
            object.__setattr__(self, "survival", checked_curve(self.survival))
        for name in ("hourly_cost", "station_cost"):
            if (value := getattr(self, name)) is not None and not 0 <= value < math.inf:
                raise InputError(f"{named(name)} must be 0 or more, not {value:g}.")
        if not 0 < self.standard < math.inf:
            raise InputError(f"The standard must be above 0 minutes, not {self.standard:g}.")
        if self.busy is not None and not 0 <= self.busy < 1:
            raise InputError(
                f"The busy fraction must be 0 or more and below 1, not {self.busy:g}. At 1 the "
                "fleet is overloaded."
            )
        for name in _ABOVE_ZERO:
            if (value := getattr(self, name)) is not None and not 0 < value < math.inf:
                raise InputError(f"{named(name)} must be above 0, not {value:g}.")

    @classmethod
    def of(cls, region: Region, *sources: Mapping[str, Any]) -> "Terms":
        """The terms that apply where several have a say.

        Args:
            region: Its suggestions come first.
            *sources: Settings by name, each over the one before. None and other names don't count.
        """
        names = [field.name for field in fields(cls)]
        return cls(
            **{
                name: source[name]
                for source in (region.suggested, *sources)
                for name in names
                if source.get(name) is not None
            }
        )

    def changed(self, **changes: Any) -> "Terms":
        """The same terms, but for some.

        Args:
            **changes: By field. None leaves a term as it is.
        """
        return replace(self, **{name: it for name, it in changes.items() if it is not None})

    def grown(self, region: Region) -> "Terms":
        """With a future's calls in place of today's, to work with. A scenario keeps today's.

        Args:
            region: Its `call_growth` applies.
        """
        counts = {name: getattr(self, name) for name in ("calls_per_hour", "cardiac_arrests")}
        return self.changed(**{name: it and it * region.call_growth for name, it in counts.items()})

    def busy_fraction(self, vehicles: int) -> float:
        """As typed in, or from the calls (then it may pass 1), or else 0.3.

        Args:
            vehicles: The fleet that shares the calls.
        """
        if self.busy is not None:
            return self.busy
        if self.calls_per_hour is None:
            return DEFAULT_BUSY_FRACTION
        service_hours = (self.service_minutes or self.stage_minutes or DEFAULT_SERVICE_MINUTES) / 60
        return self.calls_per_hour * service_hours / vehicles

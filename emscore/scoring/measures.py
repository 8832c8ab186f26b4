"""The scorecard's rows in a planner's words, for pages, terminals and spreadsheets alike."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias

from emscore.findings import Entry
from emscore.region import Zones
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.scorecard import Service, TimeBand
from emscore.text import amount, percent

ALL_FREE = "With every vehicle free"
WHEN_BUSY = "Expected, with vehicles out on calls"


@dataclass(frozen=True, kw_only=True)
class AddedFigures:
    """Those that a plan has only where a survival curve or prices were given."""

    expected_survival: float | None
    expected_survivors: float | None
    survival: float | None
    survivors: float | None
    yearly_cost: float | None


Figures: TypeAlias = Service | ExpectedFigures | AddedFigures | None


class Heading(Entry):
    """The first cell of a row that only names the rows below it."""


@dataclass(frozen=True)
class Measure:
    key: str  # the scorecard's field
    label: str
    kind: Literal["share", "chance", "minutes", "index", "amount", "people"]
    better: Literal["higher", "lower"] | None
    meaning: str

    @property
    def is_load(self) -> bool:
        return self.key.endswith("load_per_vehicle")

    @property
    def unit(self) -> str:
        """For a heading over bare numbers. A share is then given in percent."""
        return {"share": "%", "chance": "%", "minutes": "min"}.get(self.kind, "")

    def label_at(self, standard_minutes: float) -> str:
        return self.label + f" within {standard_minutes:g} min" * (self.key == "covered_share")

    def value(self, service: Figures) -> float | None:
        value: float | None = getattr(service, self.key, None)
        return value

    def text(self, service: Figures) -> str:
        value = self.value(service)
        if value is None:
            return "overloaded" if getattr(service, "overloaded", False) else "–"
        if self.kind == "minutes":
            return f"{value:.1f} min"
        if form := {"index": ".3f", "chance": ".2%", "people": ",.1f"}.get(self.kind):
            return format(value, form)
        return percent(value) if self.kind == "share" else amount(value)

    def change_text(self, service: Figures, before: Figures) -> str | None:
        """The signed difference from `before`; None where it rounds to nothing."""
        now, then = self.value(service), self.value(before)
        if now is None or then is None:
            return None
        text = {
            "share": f"{100 * (now - then):+.1f} pts",
            "chance": f"{100 * (now - then):+.2f} pts",
            "people": f"{now - then:+,.1f}",
            "minutes": f"{now - then:+.1f} min",
            "index": f"{now - then:+.3f}",
            "amount": ("+" if now > then else "-") + _difference(now, then),
        }[self.kind]
        return text if any(digit in text for digit in "123456789") else None


def _difference(now: float, then: float) -> str:
    """No finer than the four digits to which the figures themselves are shown."""
    larger = max(abs(now), abs(then))
    decimals = 3 - math.floor(math.log10(larger)) if 0 < larger < 1000 else 0
    return amount(round(abs(now - then), min(decimals, 6)))


def load_unit(zones: Zones) -> str:
    """Empty where the load is a column of its own, or demand has no unit."""
    return zones.demand_unit if zones.load is None and zones.demand_unit != "demand" else ""


MEASURES = {
    measure.key: measure
    for measure in (
        Measure("vehicles", "Vehicles", "amount", None, "The size of the fleet."),
        Measure("station_count", "Stations", "amount", None, "Sites with at least one vehicle."),
        Measure(
            "covered_share",
            "Covered",
            "share",
            "higher",
            "The share of demand with a vehicle within the standard, when all vehicles are free.",
        ),
        Measure(
            "backup_share",
            "Backup cover",
            "share",
            "higher",
            "The share of demand with a second vehicle within the standard, for when the first "
            "is out.",
        ),
        Measure(
            "expected_covered_share",
            "Cover by formula",
            "share",
            "higher",
            "The share of demand that finds a free vehicle within the standard, if each vehicle is "
            "busy for the busy fraction of the time, independently of the others. It is MEXCLP's "
            "formula, and leaves out waits and busy hours.",
        ),
        Measure(
            "busy_fraction",
            "Busy fraction",
            "share",
            None,
            "The share of the time that a vehicle is taken to be out. It is an assumption: set it, "
            "or the calls per hour, among the parameters.",
        ),
        Measure(
            "mean_minutes",
            "Mean time",
            "minutes",
            "lower",
            "The average response time. A zone counts in proportion to its demand.",
        ),
        Measure(
            "p90_minutes",
            "90th percentile",
            "minutes",
            "lower",
            "Nine tenths of all demand is reached within this time.",
        ),
        Measure(
            "max_minutes",
            "Worst time",
            "minutes",
            "lower",
            "The longest response time to any zone that has demand.",
        ),
        Measure(
            "gini",
            "Inequality (Gini)",
            "index",
            "lower",
            "0 when everyone waits equally long, and nearer 1 the more the waits differ. A zone "
            "counts in proportion to its demand.",
        ),
        Measure(
            "gini_unweighted",
            "Inequality between zones (Gini)",
            "index",
            "lower",
            "The same, with every zone counted once, whatever its demand.",
        ),
        Measure(
            "envy",
            "Envy",
            "amount",
            "lower",
            "The minutes by which a zone waits longer than each better-served zone, added up, and "
            "averaged over demand. Backup vehicles count too, by the envy weights. It is 0 when "
            "all wait alike and grows with the number of zones, so compare it within one region.",
        ),
        Measure(
            "mean_load_per_vehicle",
            "Mean load per vehicle",
            "amount",
            None,
            "All the load that is reached, divided by the number of vehicles.",
        ),
        Measure(
            "max_load_per_vehicle",
            "Busiest vehicle",
            "amount",
            "lower",
            "The highest load on one vehicle when each zone is served by its nearest station, "
            "whose vehicles share the work equally.",
        ),
        Measure(
            "unreachable_share",
            "No route",
            "share",
            "lower",
            "The share of demand that no station has a route to. It counts as not covered, and "
            "is left out of the times.",
        ),
    )
}

# The fields of the expected figures that lead wherever a plan has them.
EXPECTED_MEASURES = {
    measure.key: measure
    for measure in (
        Measure(
            "covered_share",
            "Reached",
            "share",
            "higher",
            "The share of all calls that are reached within the standard, with vehicles out on "
            "other calls.",
        ),
        Measure(
            "mean_minutes",
            "Mean response",
            "minutes",
            "lower",
            "The average from the call to arrival, with any wait for a free vehicle.",
        ),
        Measure(
            "p90_minutes",
            "90% reached within",
            "minutes",
            "lower",
            "Nine answered calls in ten take no longer, with any wait for a free vehicle.",
        ),
        Measure(
            "mean_utilisation",
            "Time busy",
            "share",
            None,
            "The share of its hours on duty that a vehicle is out.",
        ),
    )
}
# As columns of a file, beside those with every vehicle free. They are named as in the JSON.
EXPECTED_COLUMNS = {f"expected.{key}": it for key, it in EXPECTED_MEASURES.items()}


def band_label(band: TimeBand) -> str:
    if band.to_minutes is None:
        return f"over {band.from_minutes:.4g} min"
    if not band.from_minutes:
        return f"up to {band.to_minutes:.4g} min"
    return f"{band.from_minutes:.4g} to {band.to_minutes:.4g} min"

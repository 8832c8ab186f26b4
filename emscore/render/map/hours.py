"""A plan at one hour of the week: the units on duty, and that hour's calls."""

from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Floats
from emscore.calls import WEEKDAYS
from emscore.day_parts import DAY_PARTS, PART_HOURS, part_of, shares_by_part
from emscore.errors import InputError
from emscore.findings import Chart
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.render.map.base_map import with_demand
from emscore.scoring.scenario import Scenario
from emscore.scoring.scorecard import score
from emscore.text import amount, counted, percent
from emscore.units import ALL_WEEK, Unit

IN_TIME_BY_HOUR = "in_time_by_week_hour"


@dataclass(frozen=True, eq=False, kw_only=True)
class HourScenario(Scenario):
    """Scored with the units on duty, all free, on that hour's demand."""

    week: Scenario
    hour: int

    @property
    def notes(self) -> tuple[Note, ...]:
        own = Note(hour_text(self.week, self.hour))
        return (own, *self.region.notes, *self.region.travel_notes)

    @property
    def usual_demand(self) -> Floats:
        """In the average hour, so that every hour can be drawn on one scale."""
        return _demand(self.week, None)[0]


def hour_name(hour: int) -> str:
    return f"{WEEKDAYS[hour // 24]} {hour % 24:02d}:00"


def on_duty(plan: Plan, hour: int) -> list[Unit]:
    """As the hour begins."""
    return [it for it in plan.units if any(start <= hour < end for start, end in it.hours)]


def region_at(scenario: Scenario, hour: int) -> Region:
    return with_demand(scenario.region, *_demand(scenario, hour))


def at_hour(scenario: Scenario, hour: int) -> HourScenario:
    if isinstance(scenario, HourScenario):
        return scenario if scenario.hour == hour else at_hour(scenario.week, hour)
    if not (units := on_duty(scenario.plan, hour)):
        raise InputError(f"No unit is on duty on {hour_name(hour)}. Choose another hour.")
    units = [replace(it, hours=ALL_WEEK) for it in units]  # the rest of the week plays no part
    region, plan = region_at(scenario, hour), Plan(None, scenario.plan.new_sites, units=units)
    return HourScenario(
        title=f"{scenario.title}, on {hour_name(hour)}",
        region=region,
        plan=plan,
        terms=scenario.terms,
        scorecard=score(region, plan, scenario.terms),
        week=scenario,
        hour=hour,
    )


def in_time_by_hour(scenario: Scenario) -> Chart | None:
    """The simulation makes it where the hours of the week differ."""
    found = scenario.scorecard.expected.findings if scenario.scorecard.expected else ()
    return next((it for it in found if isinstance(it, Chart) and it.key == IN_TIME_BY_HOUR), None)


def hour_text(scenario: Scenario, hour: int) -> str:
    """Who is on duty, the calls, and what callers would get."""
    plan, operations = scenario.plan, scenario.operations
    units = f"{len(on_duty(plan, hour))} of {counted(plan.vehicles, 'unit')}"
    said = [f"{hour_name(hour)}: {units} on duty."]
    if operations and not plan.has_hours and (off := int(operations.off_duty[hour % 24])):
        said.append(f"The operations stand down {off} of them, which the map does not show.")
    if operations:
        factor = _rate_factor(scenario, hour)
        level = f", {factor:.0%} of the average" * bool(operations.week_pattern)
        said.append(
            f"Calls: {amount(round(operations.calls_per_hour * factor, 2))} an hour{level}."
        )
    if scenario.region.zones.day_parts is not None:
        start = (part := int(part_of(hour))) * PART_HOURS
        span = f"{start:02d}:00 to {start + PART_HOURS:02d}:00"
        said.append(f"They lie as the log's do in the {DAY_PARTS[part]} ({span}).")
    if chart := in_time_by_hour(scenario):
        shares = dict(zip(chart.series[0].x, chart.series[0].y, strict=True))
        if hour in shares:
            within = f"{shares[hour]:.0f}% within {scenario.terms.standard:g} min"
            said.append(f"With vehicles out on calls, about {within}.")
    return " ".join(said)


def cover_text(scenario: HourScenario) -> str:
    share = percent(scenario.scorecard.covered_share)
    return f"With all on duty free, as the map shows it, {share}."


def _rate_factor(scenario: Scenario, hour: int | None) -> float:
    pattern = scenario.operations and scenario.operations.week_pattern
    return pattern[hour] if pattern and hour is not None else 1.0


def _demand(scenario: Scenario, hour: int | None) -> tuple[Floats, str]:
    """By zone, with its unit. An hour without calls keeps a trace, so that it can be scored."""
    zones, operations = scenario.region.zones, scenario.operations
    shares = zones.demand / zones.demand.sum()
    if hour is not None:
        moving = shares_by_part(zones, operations.week_pattern if operations else None)
        shares = shares if moving is None else moving[part_of(hour)]
    if operations is None:
        return np.asarray(shares * zones.demand.sum()), zones.demand_unit
    rate = operations.calls_per_hour * max(_rate_factor(scenario, hour), 1e-9)
    return np.asarray(shares * rate), "calls an hour"

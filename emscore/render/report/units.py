"""The report's account of a plan whose units have hours or kinds."""

from collections.abc import Iterator

from emscore.findings import Table
from emscore.plan import Plan
from emscore.render.map.hours import in_time_by_hour
from emscore.render.report.document import Block, Bullets
from emscore.render.report.pictures import chart_picture
from emscore.scoring.scenario import Scenario
from emscore.study.roster.need import need_of
from emscore.text import amount, counted
from emscore.unit_rows import shift_texts
from emscore.unit_words import has_kinds, kind_text
from emscore.units import ALL_WEEK, Unit

UNITS_TITLE = "Units and hours"


def has_units_to_list(plan: Plan) -> bool:
    return plan.has_hours or has_kinds(plan)


def unit_blocks(scenario: Scenario) -> Iterator[Block]:
    plan, labels = scenario.plan, scenario.region.sites.distinct_labels
    yield Table(
        title="The plan's units",
        columns=("Call sign", "Station", "Kind", "On duty", "Hours a week"),
        rows=[
            (it.name or None, labels[it.site], it.kind, _duty_text(it), amount(it.weekly_hours))
            for it in plan.units
        ],
        caption=f"{counted(plan.vehicles, 'unit')}, {amount(plan.unit_hours)} hours a week."
        + " A shift belongs to the day on which it starts." * plan.has_hours,
        word_columns=(0, 1, 2, 3),
    )
    if scenario.operations:
        yield chart_picture(need_of(scenario.region, plan, scenario.operations).chart)
    else:  # which would list them among the assumptions
        yield Bullets(tuple(f"{it.name}: {kind_text(it)}." for it in scenario.terms.kinds or ()))
    if chart := in_time_by_hour(scenario):
        yield chart_picture(chart)


def _duty_text(unit: Unit) -> str:
    if unit.hours == ALL_WEEK:
        return "All week"
    shifts = shift_texts(unit.hours)
    return "; ".join(f"{days.title()} {start} to {end}" for days, start, end in shifts)

"""What a planner tells the roster's searches."""

from dataclasses import replace
from typing import Any

from emscore.models.base import common
from emscore.models.solve import TIME_LIMIT
from emscore.parameters import Parameter
from emscore.units import WEEK_HOURS

UNIT_HOURS = Parameter[float | None](
    name="unit_hours",
    kind="number",
    label="Unit hours a week",
    help="The hours on duty of all units together: 168 for each that works round the clock. Left "
    "empty, as many as the plan that you begin with has.",
    at_least=WEEK_HOURS,
    at_most=WEEK_HOURS * common.MOST_VEHICLES,
    step=12,
)
BUDGET = Parameter[float | None](
    name="budget",
    kind="number",
    label="Budget a year",
    help="For units and stations, in place of the hours. It needs the price of a unit's hour.",
    above=0,
    step=10_000,
)
CHEAPEST = Parameter[bool](
    name="cheapest",
    kind="switch",
    label="Cheapest that meets the standards",
    help="In place of hours or a budget. Without prices, it is the one with the fewest hours.",
    default=False,
)
SHIFT_HOURS = Parameter[tuple[float, ...]](
    name="shift_hours",
    kind="numbers",
    label="Shift lengths",
    unit="hours",
    help="Those that crews may work, 8, 10 and 12 unless given. Shifts start on the hour.",
    default=(8.0, 10.0, 12.0),
    at_least=2,
    at_most=24,
)
MAX_VEHICLES = Parameter[int | None](
    name="max_vehicles",
    kind="whole",
    label="Most ambulances",
    help="How many the service has to put on the road. Left empty, there is no limit.",
    at_least=1,
    group=common.RULES,
)
RULES: tuple[Parameter[Any], ...] = (
    *(it for it in common.SITE_RULES if it is not common.MAX_PER_SITE),
    replace(common.MAX_PER_SITE, help="Left empty, only the limits in the sites file apply."),
)
SEARCH_LIMIT = replace(
    TIME_LIMIT,
    help="For trying sites and starts. A first roster and the last simulation come on top.",
)
ROSTER_PARAMETERS: tuple[Parameter[Any], ...] = (
    UNIT_HOURS,
    BUDGET,
    CHEAPEST,
    SHIFT_HOURS,
    SEARCH_LIMIT,
    MAX_VEHICLES,
    *RULES,
)

EVERY_DAY = tuple(range(7))
DAY_SETS = {"daily": EVERY_DAY, "mon-fri": EVERY_DAY[:5], "fri-sat": (4, 5), "sat-sun": (5, 6)}
ADDED_HOURS = Parameter[float](
    name="added_hours",
    kind="number",
    label="Length of the added shift",
    unit="hours",
    help="Of one more shift.",
    default=12.0,
    at_least=2,
    at_most=24,
)
ADDED_DAYS = Parameter[str](
    name="added_days",
    kind="choice",
    label="Days of the added shift",
    help="Those on which it starts.",
    default="daily",
    choices={
        "daily": "Every day",
        "mon-fri": "Monday to Friday",
        "fri-sat": "Friday and Saturday",
        "sat-sun": "Saturday and Sunday",
    },
)
ONE_MORE_PARAMETERS: tuple[Parameter[Any], ...] = (ADDED_HOURS, ADDED_DAYS, *RULES)

"""What the planner can set in both models with a capacity."""

from typing import Any

from emscore.models.base.common import SITE_RULES, SKIP_UNREACHABLE, VEHICLES, scoring_terms
from emscore.parameters import Parameter

_COSTS = "Budget"

CAPACITY = Parameter[float | None](
    name="capacity",
    kind="number",
    label="Capacity of a vehicle",
    help="The most load that one vehicle may carry. A zone's load is its demand, unless the zones "
    "have a load column. Left empty, the model chooses a capacity and says which.",
    above=0,
)
BUDGET = Parameter[float | None](
    name="budget",
    kind="number",
    label="Budget for changes",
    help="The most that opening and closing may cost in all, in any currency. Left empty, there "
    "is no limit.",
    at_least=0,
    group=_COSTS,
)
OPEN_COST = Parameter[float](
    name="open_cost",
    kind="number",
    label="Cost of opening",
    help="For each vehicle that a site gains over today. The sites file's open_cost column "
    "overrides it.",
    default=0.0,
    at_least=0,
    group=_COSTS,
)
CLOSE_COST = Parameter[float](
    name="close_cost",
    kind="number",
    label="Cost of closing",
    help="For each of today's vehicles that a site loses. The sites file's close_cost column "
    "overrides it.",
    default=0.0,
    at_least=0,
    group=_COSTS,
)
_RULES = (*SITE_RULES, SKIP_UNREACHABLE, BUDGET, OPEN_COST, CLOSE_COST)
PARAMETERS: tuple[Parameter[Any], ...] = (VEHICLES, CAPACITY, *scoring_terms(), *_RULES)

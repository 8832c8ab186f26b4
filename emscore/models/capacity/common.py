"""What the two models with a capacity share: their parameters, and the problem that they pose."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.model import Request
from emscore.models.base.parameters import Parameter
from emscore.models.base.reach import zones_to_serve
from emscore.region import Note
from emscore.scoring.measures import load_unit
from emscore.solvers.capacity.budget import BudgetedRules
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.text import amount, counted

COSTS = "Budget"
USUAL_HEADROOM = 1.25  # the capacity over the mean load, where none is given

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
    group=COSTS,
)
OPEN_COST = Parameter[float](
    name="open_cost",
    kind="number",
    label="Cost of opening",
    help="For each vehicle that a site gains over today. The sites file's open_cost column "
    "overrides it.",
    default=0.0,
    at_least=0,
    group=COSTS,
)
CLOSE_COST = Parameter[float](
    name="close_cost",
    kind="number",
    label="Cost of closing",
    help="For each of today's vehicles that a site loses. The sites file's close_cost column "
    "overrides it.",
    default=0.0,
    at_least=0,
    group=COSTS,
)
BUDGETING: tuple[Parameter[Any], ...] = (BUDGET, OPEN_COST, CLOSE_COST)


@dataclass(frozen=True, eq=False)
class CapacityRequest:
    problem: CapacityProblem  # over the zones that have demand or load
    zones: Ints  # their positions in the region
    start: Ints  # a plan within the rules and the budget
    notes: tuple[Note, ...]


def pose(request: Request, *, nearest_only: bool) -> CapacityRequest:
    """Without a capacity from the planner, the problem has the usual one."""
    region, zones = request.region, request.region.zones
    # A zone with load but no demand needs a route too.
    needy = replace(zones, demand=np.where(zones.demand > 0, zones.demand, zones.workload))
    served = zones_to_serve(replace(request, region=replace(region, zones=needy)))
    rules, notes = _budgeted(request)
    problem = CapacityProblem(
        minutes=np.ascontiguousarray(served.minutes, dtype=float),
        demand=zones.demand[served.chosen].astype(float),
        load=zones.workload[served.chosen].astype(float),
        capacity=1.0,
        rules=rules,
        tie_order=np.argsort(sorted(range(len(region.sites)), key=region.sites.ids.__getitem__)),
        nearest_only=nearest_only,
    )
    usual = max(USUAL_HEADROOM * problem.load.sum() / rules.fleet_size, problem.capacity_floor)
    return CapacityRequest(
        replace(problem, capacity=request[CAPACITY] or typeable(usual, digits=3) or 1.0),
        np.flatnonzero(served.chosen),
        _affordable(rules, request.start),
        (*served.notes, *notes),
    )


def typeable(value: float, *, digits: int = 4) -> float:
    """Rounded upwards, so that the figure works when it is typed in."""
    if value <= 0:
        return 0.0
    places = digits - 1 - math.floor(math.log10(value))
    return round(math.ceil(value * 10.0**places * (1 - 1e-12)) / 10.0**places, places)


def typed(value: float) -> str:
    """As `amount` writes it, but never less than the value."""
    return amount(math.ceil(value * (1 - 1e-12)) if value >= 1000 else typeable(value))


def load_text(request: Request, figure: str) -> str:
    return f"{figure} {load_unit(request.region.zones)}".rstrip()


def shortfall(request: Request, problem: CapacityProblem) -> str:
    """Why the capacity cannot work, where a sum shows it; otherwise nothing."""
    total, fleet, capacity = problem.load.sum(), problem.rules.fleet_size, problem.capacity
    if total > capacity * fleet:
        needed = math.ceil(total / capacity * (1 - 1e-12))
        return (
            f" The load is {amount(total)} in all, and the fleet can carry "
            f"{amount(capacity * fleet)}: at this capacity it takes at least "
            f"{counted(needed, 'vehicle')}."
        )
    largest, most = problem.load.max(), int(problem.rules.upper.max())
    if largest > capacity * most:
        zones = request.region.zones
        name = zones.labels[int(np.flatnonzero(zones.workload == largest)[0])]
        return (
            f" Zone {name} alone has a load of {amount(largest)}, which takes "
            f"{counted(math.ceil(largest / capacity), 'vehicle')} at one site, and no site may "
            f"hold more than {most} {see('max_per_site')}."
        )
    return ""


def require_all_routes(request: Request, problem: CapacityProblem, plan: Allocation) -> None:
    """Refuse when even the plan that was sought without a capacity leaves a zone with no route."""
    if math.isinf(plan.cost):
        fleet = counted(problem.rules.fleet_size, "vehicle")
        budget = "" if request[BUDGET] is None else " and the budget"
        raise InfeasibleError(
            f"No plan for {fleet} within the site rules{budget} was found that has a route to "
            "every zone, because parts of the region are not connected. Add vehicles or loosen "
            "the rules."
        )


def _budgeted(request: Request) -> tuple[BudgetedRules, list[Note]]:
    sites, budget = request.region.sites, request[BUDGET]

    def costs(own: Floats | None, usual: float) -> Floats:
        own = np.full(len(sites), np.nan) if own is None else own
        return np.where(np.isnan(own), usual, own)

    rules = BudgetedRules(
        **vars(request.rules),
        open_cost=costs(sites.open_cost, request[OPEN_COST]),
        close_cost=costs(sites.close_cost, request[CLOSE_COST]),
        budget=math.inf if budget is None else budget,
    )
    if budget is None or rules.open_cost.any() or rules.close_cost.any():
        return rules, []
    text = (
        "Opening and closing cost nothing, so the budget holds for every plan. Give their costs "
        f"{see(OPEN_COST.name, CLOSE_COST.name)}."
    )
    return rules, [Note(text, warning=True)]


def _affordable(rules: BudgetedRules, start: Ints) -> Ints:
    if rules.allows(start):
        return start
    unlimited = replace(rules, budget=math.inf)
    cheapest = unlimited.closest_plan(rules.today, rules.open_cost, rules.close_cost)
    assert cheapest is not None
    if not rules.allows(cheapest):
        raise InfeasibleError(
            f"The cheapest way to place {counted(rules.fleet_size, 'vehicle')} within the site "
            f"rules costs {typed(rules.spending(cheapest))}, but the budget {BUDGET.see} is "
            f"{amount(rules.budget)}. Raise it, or change the fleet or the rules."
        )
    return cheapest

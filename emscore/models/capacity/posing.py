"""From a request to the solvers' problem with a capacity, or to the reason why it has no plan."""

import math
from dataclasses import dataclass, replace

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.errors import InfeasibleError
from emscore.messages import see
from emscore.models.base.model import Request
from emscore.models.base.reach import zones_to_serve
from emscore.models.capacity.parameters import BUDGET, CAPACITY, CLOSE_COST, OPEN_COST
from emscore.models.capacity.wording import typeable, typeable_text
from emscore.region import Note
from emscore.solvers.capacity.budget import BudgetedRules
from emscore.solvers.capacity.problem import Allocation, CapacityProblem
from emscore.text import amount, counted

USUAL_HEADROOM = 1.25  # the capacity over the mean load, where none is given


@dataclass(frozen=True, eq=False)
class PosedProblem:
    problem: CapacityProblem  # over the zones that have demand or load
    zones: Ints  # their positions in the region
    start: Ints  # a plan within the rules and the budget
    notes: tuple[Note, ...]


def pose(request: Request, *, nearest_only: bool) -> PosedProblem:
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
    return PosedProblem(
        replace(problem, capacity=request[CAPACITY] or typeable(usual, digits=3) or 1.0),
        np.flatnonzero(served.chosen),
        _affordable(rules, request.start),
        (*served.notes, *notes),
    )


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
            f"rules costs {typeable_text(rules.spending(cheapest))}, but the budget {BUDGET.see} "
            f"is {amount(rules.budget)}. Raise it, or change the fleet or the rules."
        )
    return cheapest

"""Balanced: the least total response time, within capacity under nearest dispatch."""

from dataclasses import replace

from emscore.findings import Chart, Finding, Series, Table
from emscore.models.base.model import AUTO, EXACT, Answer, Card, Model, Request
from emscore.models.capacity.findings import workload_findings
from emscore.models.capacity.parameters import CAPACITY, PARAMETERS
from emscore.models.capacity.posing import pose, require_all_routes
from emscore.models.capacity.wording import load_text, shortfall, typeable, typeable_text
from emscore.region import Note
from emscore.solvers.capacity.engine import search, solve_capacitated
from emscore.solvers.capacity.frontier import least_capacity, trace, undominated
from emscore.solvers.capacity.problem import Allocation, CapacityProblem, Solved
from emscore.solvers.capacity.records import Neighbours
from emscore.solvers.capacity.start import first_allocation

MOST_SLOWDOWN = 0.1  # of the mean time: what evenness may cost where no capacity is given


def _solve(request: Request) -> Answer:
    posed = pose(request, nearest_only=True)
    problem, run, notes = posed.problem, request.run, list(posed.notes)
    neighbours, prove = Neighbours.of(problem), request.method == "exact"
    start = first_allocation(problem, posed.start, run.seed)
    front: list[Allocation] = []
    if request[CAPACITY] is None:
        front = trace(problem, neighbours, start, run.share(0.6))
        require_all_routes(request, problem, front[0])
        start = [it for it in front if it.cost <= front[0].cost * (1 + MOST_SLOWDOWN)][-1]
        problem = replace(problem, capacity=start.busiest or 1.0)
    solved = solve_capacitated(problem, neighbours, start, run, prove=prove)
    plan = solved.best
    if not problem.holds(plan):
        plan, proven = least_capacity(problem, neighbours, plan, run)
        require_all_routes(request, problem, plan)
        if not problem.holds(plan):
            lightest = replace(problem, capacity=plan.busiest)
            plan = search(lightest, neighbours, plan, run).best
            notes.append(_over_capacity(request, problem, solved, plan, proven))
    findings = workload_findings(request, replace(posed, problem=problem), plan)
    if front:
        notes.append(_chosen_point(request, problem))
        findings = (*_trade_off(problem, undominated([*front, plan]), plan), *findings)
    return Answer(
        counts=plan.counts,
        objective=plan.cost,
        bound=solved.bound if problem.holds(plan) else None,
        method=request.method,
        notes=tuple(notes),
        findings=findings,
        whole_units=problem.whole_costs,
    )


def _over_capacity(
    request: Request, problem: CapacityProblem, solved: Solved, plan: Allocation, proven: bool
) -> Note:
    within = f"every vehicle within a capacity of {problem.capacity:,.10g}"
    fact = (
        f"No plan keeps {within}" if solved.impossible else f"No plan was found that keeps {within}"
    )
    return Note(
        f"{fact} when the nearest is sent.{shortfall(request, problem)} This is the "
        f"closest {'there is' if proven else 'found'}: its busiest vehicle needs a capacity of "
        f"{load_text(request, typeable_text(plan.busiest))}.",
        warning=True,
    )


def _chosen_point(request: Request, problem: CapacityProblem) -> Note:
    return Note(
        "No capacity was given. Of the plans traced, this is the most even whose mean time is "
        f"within {MOST_SLOWDOWN:.0%} of the fastest. Its status and bound are for a capacity of "
        f"{load_text(request, typeable_text(problem.capacity))}."
    )


def _trade_off(
    problem: CapacityProblem, front: list[Allocation], plan: Allocation
) -> tuple[Finding, ...]:
    def mean_minutes(it: Allocation) -> float:
        return it.cost / (float(problem.demand.sum()) or 1.0)

    chart = Chart(
        key="load_front",
        title="Busiest load against mean time",
        x_label="Load of the busiest vehicle",
        y_label="Mean response time (min)",
        series=(
            Series("Plans found", [it.busiest for it in front], list(map(mean_minutes, front))),
            Series("This plan", [plan.busiest], [mean_minutes(plan)], "points"),
        ),
        caption="Further left the work is more even, and the mean time longer.",
    )
    table = Table(
        key="load_front_points",
        title="The plans on the curve",
        columns=("Capacity", "Mean response time (min)"),
        rows=[(typeable(it.busiest, digits=5), round(mean_minutes(it), 3)) for it in front],
        caption="Type one of these capacities to plan for it.",
    )
    return chart, table


MODEL = Model(
    name="balanced",
    title="Even workload, nearest sent",
    card=Card(
        goal="Makes the mean response time shortest while no vehicle has more than its capacity, "
        "even though the nearest is always sent.",
        use_when="Dispatchers send the nearest vehicle, and some crews are overworked.",
        trade_off="Only the stations' places can even out the work, so the mean time rises more "
        "than with fixed districts.",
        source="This project's own, after Jánošíková, Gábrišová and Ježek, Load Balancing "
        "Location of Emergency Medical Service Stations (2015)",
    ),
    objective_label="Total response time",
    objective_unit="{demand} × minutes",
    objective_meaning="Each zone's demand times its response time, added up.",
    parameters=PARAMETERS,
    methods=AUTO | EXACT,
    max_per_site=None,
    solve=_solve,
)

"""Capacitated p-median: each zone is given a station, and no station more than it can carry."""

from dataclasses import replace

from emscore.errors import InfeasibleError
from emscore.models.base.model import AUTO, EXACT, Answer, Card, Model, Request
from emscore.models.capacity import decompositions
from emscore.models.capacity.findings import load_figure, workload_findings
from emscore.models.capacity.parameters import CAPACITY, PARAMETERS
from emscore.models.capacity.posing import PosedProblem, pose, require_all_routes
from emscore.models.capacity.wording import load_text, shortfall, typeable, typeable_text
from emscore.region import Note
from emscore.solvers.capacity.budget import NOISE
from emscore.solvers.capacity.engine import solve_capacitated
from emscore.solvers.capacity.frontier import least_capacity
from emscore.solvers.capacity.problem import Allocation, CapacityProblem, Solved
from emscore.solvers.capacity.records import Neighbours
from emscore.solvers.capacity.start import first_allocation, tidied
from emscore.text import amount, counted

_LEAST_CAPACITY_SECONDS = 10


def _solve(request: Request) -> Answer:
    posed = pose(request, nearest_only=False)
    if request.method in ("decomp", "lopt-decomp"):
        return _by_district(request, posed)
    posed, solved = _within_capacity(request, posed)
    problem, plan = posed.problem, tidied(posed.problem, solved.best)
    if not problem.holds(plan):
        raise RuntimeError("The assignment breaks the capacity.")
    notes = [*posed.notes, *_capacity_note(request, problem)]
    if (busiest := problem.nearest(plan.counts).busiest) > problem.capacity * NOISE:
        text = (
            "The capacity holds as assigned. If dispatchers send the nearest vehicle instead, the "
            f"busiest carries {load_text(request, amount(busiest))}; the balanced model plans "
            "for that."
        )
        notes.append(Note(text))
    return Answer(
        counts=plan.counts,
        objective=plan.cost,
        bound=solved.bound,
        method=request.method,
        notes=tuple(notes),
        findings=workload_findings(request, posed, plan),
        whole_units=problem.whole_costs,
    )


def _within_capacity(request: Request, posed: PosedProblem) -> tuple[PosedProblem, Solved]:
    """A plan that holds, at a higher capacity if the usual one fails and none was given."""
    problem, run = posed.problem, request.run
    neighbours = Neighbours.of(problem)
    start = first_allocation(problem, posed.start, run.seed)
    if problem.capacity * NOISE < problem.capacity_floor:
        solved = Solved(start, float("inf"))
    elif request.method.startswith("lopt"):
        solved, notes = decompositions.solve_by_lopt(request, problem, neighbours, start)
        posed = replace(posed, notes=(*posed.notes, *notes))
    else:
        solved = solve_capacitated(problem, neighbours, start, run, prove=request.method == "exact")
    if problem.holds(solved.best):
        return posed, solved
    lightest, proven = least_capacity(
        problem, neighbours, solved.best, run.share(0.5).within(_LEAST_CAPACITY_SECONDS)
    )
    require_all_routes(request, problem, lightest)
    if problem.holds(lightest):
        return posed, replace(solved, best=lightest)
    if request[CAPACITY] is not None:
        raise InfeasibleError(_too_little(request, problem, solved, lightest, proven))
    roomier = replace(problem, capacity=typeable(lightest.busiest, digits=3))
    solved = solve_capacitated(roomier, neighbours, lightest, run, prove=request.method == "exact")
    return replace(posed, problem=roomier), solved


def _by_district(request: Request, posed: PosedProblem) -> Answer:
    first = None
    if request.method == "lopt-decomp":
        posed, solved = _within_capacity(replace(request, run=request.run.share(0.7)), posed)
        first = solved.best.counts
    problem = posed.problem
    plan, notes = decompositions.solve_by_decomp(request, posed, first)
    excess, stations = problem.excess(plan)
    if stations:
        text = (
            f"Decomp does not enforce the capacity of {amount(problem.capacity)}: the plan passes "
            f"it at {counted(stations, 'station')}, by {load_text(request, amount(excess))} in "
            f"all, and the busiest vehicle carries {amount(plan.busiest)}."
        )
        notes.append(Note(text, warning=True))
    meaning = "The load beyond what the stations' vehicles may carry, over all stations."
    over = load_figure(request, "excess_load", "Over capacity", excess, meaning)
    return Answer(
        counts=plan.counts,
        objective=plan.cost,
        bound=None,  # a plan that may pass the capacity may also beat any bound
        method=request.method,
        notes=(*posed.notes, *_capacity_note(request, problem), *notes),
        findings=(over, *workload_findings(request, posed, plan)),
    )


def _capacity_note(request: Request, problem: CapacityProblem) -> list[Note]:
    if request[CAPACITY] is not None or not problem.load.any():
        return []
    ratio = problem.capacity * problem.rules.fleet_size / problem.load.sum()
    text = (
        f"No capacity was given, so it is {load_text(request, amount(problem.capacity))} for a "
        f"vehicle: {ratio:.2f} times the mean load."
    )
    return [Note(text)]


def _too_little(
    request: Request, problem: CapacityProblem, solved: Solved, lightest: Allocation, proven: bool
) -> str:
    capacity = f"{problem.capacity:,.10g}"
    fleet, works = counted(problem.rules.fleet_size, "vehicle"), typeable_text(lightest.busiest)
    if solved.impossible:
        fact = f"A capacity of {capacity} is too little for {fleet} within the site rules."
    else:
        fact = f"No plan for {fleet} within a capacity of {capacity} was found in the time allowed."
    floor = typeable_text(problem.capacity_floor)
    if proven or floor == works:
        least = f"The least capacity that works is {works}."
    else:
        least = f"The least that could work is {floor}, and {works} is known to work."
    return (
        f"{fact}{shortfall(request, problem)} {least} Raise the capacity "
        f"{CAPACITY.see}, add vehicles or loosen the rules."
    )


MODEL = Model(
    name="capacitated-p-median",
    title="Fastest within a workload limit",
    card=Card(
        goal="Gives each zone a station, so that the mean response time is shortest and no "
        "vehicle has more than its capacity.",
        use_when="Stations have fixed districts, and some crews are overworked.",
        trade_off="A zone may be given a farther station. If dispatchers send the nearest vehicle "
        "anyway, the limit no longer holds.",
        source="Jánošíková, Gábrišová and Ježek, Load Balancing Location of Emergency Medical "
        "Service Stations (2015)",
    ),
    objective_label="Total response time, as assigned",
    objective_unit="{demand} × minutes",
    objective_meaning="Each zone's demand times the time from the station it is given, added up.",
    parameters=(*PARAMETERS, *decompositions.PARAMETERS),
    methods=AUTO | EXACT | decompositions.METHODS,
    max_per_site=None,
    solve=_solve,
)

"""Maximum expected covering: the most calls reached in time when vehicles are often busy."""

from emscore.arrays import Ints
from emscore.findings import Chart, Series
from emscore.models.availability.expected_cover import (
    COVER_AXIS,
    CUT_SHORT,
    STATIONS_AXIS,
    ExpectedCover,
    station_limits,
)
from emscore.models.availability.varying_times import VARYING_TIMES
from emscore.models.base.common import BUSY, SITE_RULES, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, EXACT, SEARCH, Answer, Card, Model, Request
from emscore.solvers.coverage.goal import Goal
from emscore.solvers.coverage.search import quick_search
from emscore.solvers.coverage.solve import solve_goal
from emscore.solvers.coverage.ties import shorten_trips


def _solve(request: Request) -> Answer:
    cover, rules, run = ExpectedCover.of(request), request.rules, request.run
    goal = Goal(cover.coverage)
    found, method = solve_goal(goal, rules, request.start, run.share(0.85), method=request.method)
    counts = shorten_trips(
        cover.coverage, request.region.minutes, rules, found.counts, run.share(0.3)
    )

    run.progress("Trying other numbers of stations")
    plans, limits, curve_run = [counts], [], run.share(0.9)
    for limited, start in station_limits(rules, run):
        if curve_run.over:
            break
        start = min([*filter(limited.allows, plans), start], key=goal.cost)
        plans.append(quick_search(goal, limited, start, curve_run))
        limits.append(limited)
    if not found.proven:
        counts = min(filter(rules.allows, plans), key=goal.cost)
    curve = {it.most_stations: max(map(cover.share, filter(it.allows, plans))) for it in limits}
    return Answer(
        counts=counts,
        objective=cover.coverage.value(counts),
        bound=0.0 - found.bound,
        method=method,
        notes=(*cover.notes, CUT_SHORT) if curve_run.over else cover.notes,
        findings=(*cover.findings(counts), _chart(cover, counts, curve)),
    )


def _chart(cover: ExpectedCover, counts: Ints, curve: dict[int, float]) -> Chart:
    return Chart(
        key="cover_by_stations",
        title="What more stations would cover",
        caption="The same fleet at fewer or more stations. The other plans are not proven best.",
        x_label=STATIONS_AXIS,
        y_label=COVER_AXIS,
        series=(
            Series("Best plan found", list(curve), [100 * share for share in curve.values()]),
            Series("This plan", [int((counts > 0).sum())], [100 * cover.share(counts)], "points"),
        ),
    )


MODEL = Model(
    name="mexclp",
    title="Most covered when busy",
    card=Card(
        goal="Reaches the most calls within the standard, allowing for vehicles that are out.",
        use_when="Vehicles are often busy, so a second one near a town may beat a first elsewhere.",
        trade_off="Every vehicle is taken to be equally busy, whatever the others are doing.",
        source="Daskin, A Maximum Expected Covering Location Model (1983)",
    ),
    objective_label="Demand expected to be covered",
    objective_unit="{demand}",
    objective_meaning="Each zone counts by the chance that a vehicle in reach is free.",
    maximise=True,
    parameters=(VEHICLES, *scoring_terms(BUSY), *VARYING_TIMES, *SITE_RULES),
    methods=AUTO | EXACT | SEARCH,
    max_per_site=None,
    solve=_solve,
)

"""The model: from today's plan and the papers' to the best one found, confirmed on fresh calls."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from emscore.arrays import Ints
from emscore.busy.assumptions import has_call_rate, typical_rate
from emscore.busy.evaluator import Evaluator, realistic
from emscore.errors import EmsError
from emscore.messages import see
from emscore.models.availability import mexclp
from emscore.models.base.common import SITE_RULES, VEHICLES, scoring_terms
from emscore.models.base.model import AUTO, Answer, Card, Model, Request
from emscore.models.classic import mclp, p_median
from emscore.models.recommend.advice import advised
from emscore.models.recommend.fleet import RESPONDERS, fleet_for
from emscore.plan import Plan, todays_plan
from emscore.region import Note
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.text import call_rate_text
from emscore.units import Unit

if TYPE_CHECKING:
    from emscore.busy.search.plan_search import PlanSearch

_PAPERS = ((p_median.MODEL, "swap"), (mclp.MODEL, "swap"), (mexclp.MODEL, "search"))
_FEW_MOVES, _TRIES_FOR_FEW = 3, 48


def _solve(request: Request) -> Answer:
    from emscore.busy.search.plan_search import PlanSearch  # Numba is slow to load

    region, run, evaluator = request.region, request.run, _evaluator(request)
    run.progress("Working out the driving times")
    search = PlanSearch(region, evaluator.operations, request.rules.upper > 0, run.seed)
    searching = search.after_compiling(run).share(0.85)  # the rest is for confirming
    fleet = fleet_for(request, evaluator.operations)
    if Plan(units=[*fleet, *todays_plan(region).units]).is_plain:
        best, few = _placed_alike(request, search, searching)
    else:
        best, few = _placed_mixed(request, search, fleet, searching)
    # A stop ends the search, but its plan is still worth its figures.
    answer = advised(request, replace(evaluator, run=Run(progress=run.progress)), best, few)
    if searching.over and not run.stop.is_set():
        text = f"The search ran out of time, so more may be gained {see('time_limit')}."
        answer = replace(answer, notes=(*answer.notes, Note(text)))
    return answer


def _placed_alike(request: Request, search: "PlanSearch", run: Run) -> tuple[Plan, list[Plan]]:
    """The best plan found, and the best within one, two and three moves of today's."""
    rules, sites = request.rules, request.region.sites
    few = [rules.today]
    for limited, share in _few_moves(rules, run.share(0.25)):
        few.append(search.refined(few[-1], [limited], share, tries=_TRIES_FOR_FEW))
    starts = [
        search.screen.resized(rules.today, rules),
        *few[1:][-1:],
        *_papers_plans(request, run.share(0.3)),
    ]
    starts = [it for it in starts if rules.allows(it)] or [request.start]
    best = search.refined(search.reshaped(starts, [rules], run.share(0.6)), [rules], run)
    units = request.region.today_units  # for their call signs
    plans = [Plan(Plan.from_counts(sites, it).stations, units=units) for it in (best, *few[1:])]
    return plans[0], plans[1:]


def _placed_mixed(
    request: Request, search: "PlanSearch", fleet: list[Unit], run: Run
) -> tuple[Plan, list[Plan]]:
    from emscore.busy.search.mixed_fleet import placed_by_group

    rules, today = request.rules, todays_plan(request.region)
    few = [today]
    if Plan(units=fleet) == today:
        for limited, share in _few_moves(rules, run.share(0.25)):
            few.append(placed_by_group(search, few[-1], [(limited, today)], share, tries=0))
    counts = search.screen.resized(rules.today, rules)
    counts = counts if rules.allows(counts) else request.start
    start = Plan(Plan.from_counts(request.region.sites, counts).stations, units=fleet)
    start = few[-1] if len(few) > 1 else start
    return placed_by_group(search, start, [(rules, today)], run), few[1:]


def _evaluator(request: Request) -> Evaluator:
    region, terms, settings = request.region, request.terms, realistic(request.stress_settings)
    rate = settings.get("calls_per_hour") or terms.calls_per_hour or settings.get("operations")
    if not (rate or has_call_rate(region) or region.zones.demand_unit == "people"):
        settings["calls_per_hour"] = rate = typical_rate(region, request[VEHICLES])[0]
        text = f"The {call_rate_text(rate)} are a guess to suit this fleet {see('calls_per_hour')}."
        settings["notes"] = [Note(text, warning=True)]
    settings["method"] = "simulation"
    return Evaluator.of(region, terms, **settings)


def _few_moves(rules: SiteRules, run: Run) -> Iterator[tuple[SiteRules, Run]]:
    """The rules and the time for one, two and three moves, if today's plan keeps the others."""
    limit = _FEW_MOVES if rules.max_moves is None else rules.max_moves
    most = min(_FEW_MOVES, rules.fleet_size, limit) if rules.allows(rules.today) else 0
    for moves in range(1, most + 1):
        yield replace(rules, max_moves=moves), run.share(1 / (most + 1 - moves))


def _papers_plans(request: Request, run: Run) -> list[Ints]:
    """Each by its quick method. One that has no plan under these rules is passed over."""
    plans = []
    for k, (model, method) in enumerate(_PAPERS):
        run.progress(f"Starting from “{model.title}”")
        values = {it.name: it.default_for(request.region) for it in model.parameters}
        values |= request.values
        asked = replace(
            request, values=values, method=method, run=run.share(1 / (len(_PAPERS) - k))
        )
        with suppress(EmsError):
            plans.append(model.solve(asked).counts)
    return plans


MODEL = Model(
    name="recommend",
    title="Recommend",
    card=Card(
        goal=(
            "Reaches the most callers in time, with vehicles out on other calls as they really are."
        ),
        use_when="You want the plan that would do best on the street, and its gain over today.",
        trade_off="It is the best plan found, with no proof, and only as right as the calls a day "
        "and the times that you give it.",
        source="Simulation, from today's plan and those of p-median, MCLP and MEXCLP",
    ),
    objective_label="Calls expected in time",
    objective_unit="%",
    objective_meaning="It is the share of simulated calls, with vehicles out on other calls.",
    maximise=True,
    parameters=(VEHICLES, RESPONDERS, *scoring_terms(), *SITE_RULES),
    methods=AUTO,
    max_per_site=None,
    simulates=True,
    solve=_solve,
)

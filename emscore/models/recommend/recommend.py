"""The model: from today's plan and the papers' to the best one found, confirmed on fresh calls."""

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
from emscore.region import Note
from emscore.run import Run
from emscore.solvers.rules import SiteRules
from emscore.text import amount

if TYPE_CHECKING:
    from emscore.busy.search.plan_search import PlanSearch

_PAPERS = ((p_median.MODEL, "swap"), (mclp.MODEL, "swap"), (mexclp.MODEL, "search"))
_FEW_MOVES, _TRIES_FOR_FEW = 3, 48


def _solve(request: Request) -> Answer:
    from emscore.busy.search.plan_search import PlanSearch  # Numba is slow to load

    region, rules, run = request.region, request.rules, request.run
    evaluator, today = _evaluator(request), region.sites.today
    run.progress("Working out the driving times")
    search = PlanSearch(region, evaluator.operations, rules.upper > 0, run.seed)
    searching = run.share(0.85)  # the rest is for confirming
    few = _few_moves(search, rules, searching.share(0.25)) if rules.allows(today) else []
    starts = [
        search.screen.resized(today, rules),
        *few[-1:],
        *_papers_plans(request, searching.share(0.3)),
    ]
    starts = [it for it in starts if rules.allows(it)] or [request.start]
    best = search.reshaped(starts, [rules], searching.share(0.6))
    best = search.refined(best, [rules], searching)
    # A stop ends the search, but its plan is still worth its figures.
    answer = advised(request, replace(evaluator, run=Run(progress=run.progress)), best, few)
    if searching.over and not run.stop.is_set():
        text = f"The search ran out of time, so more may be gained {see('time_limit')}."
        answer = replace(answer, notes=(*answer.notes, Note(text)))
    return answer


def _evaluator(request: Request) -> Evaluator:
    region, terms, settings = request.region, request.terms, realistic(request.stress_settings)
    rate = settings.get("calls_per_hour") or terms.calls_per_hour or settings.get("operations")
    if not (rate or has_call_rate(region) or region.zones.demand_unit == "people"):
        settings["calls_per_hour"] = rate = typical_rate(region, request[VEHICLES])[0]
        text = (
            f"The {amount(rate)} calls an hour are a guess to suit this fleet "
            f"{see('calls_per_hour')}."
        )
        settings["notes"] = [Note(text, warning=True)]
    settings["method"] = "simulation"
    return Evaluator.of(region, terms, **settings)


def _few_moves(search: "PlanSearch", rules: SiteRules, run: Run) -> list[Ints]:
    """The best plans found within one, two and three moves of today's."""
    plans = [rules.today]
    most = min(
        _FEW_MOVES, rules.fleet_size, _FEW_MOVES if rules.max_moves is None else rules.max_moves
    )
    for moves in range(1, most + 1):
        limited, share = [replace(rules, max_moves=moves)], run.share(1 / (most + 1 - moves))
        plans.append(search.refined(plans[-1], limited, share, tries=_TRIES_FOR_FEW))
    return plans[1:]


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
    maximise=True,
    parameters=(VEHICLES, *scoring_terms(), *SITE_RULES),
    methods=AUTO,
    max_per_site=None,
    simulates=True,
    solve=_solve,
)

"""What the hours of any plan gain, and where more would do most, at the plan's own stations."""

from dataclasses import replace
from typing import Any

from emscore.busy.evaluator import REPLAYED, paired
from emscore.busy.stress import StressTest
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.parameters import ROSTER_PARAMETERS
from emscore.study.roster.placing import Placer, search_for
from emscore.study.roster.search import ROUND_THE_CLOCK
from emscore.units import WEEK_HOURS

_SECONDS = 30.0


def at_own_stations(scenario: Scenario) -> dict[str, Any]:
    """A plan does not know the site rules that it was made under, but its stations keep them."""
    sites, own = scenario.region.sites, scenario.plan.stations
    pairs = zip(sites.ids, sites.required, strict=True)
    return {"forbidden": [it for it, is_required in pairs if not (is_required or it in own)]}


def against_round_the_clock(scenario: Scenario, run: Run) -> StressTest | None:
    """Both without move-up. None where the ambulances' hours do not keep one on duty all week."""
    settings = {name: it for name, it in scenario.stress_settings.items() if name != REPLAYED}
    plan = replace(scenario.plan, posts=())
    brief = RosterBrief.of(
        scenario.region,
        plan,
        ROSTER_PARAMETERS,
        settings | at_own_stations(scenario),
        run,
        scenario.terms,
    )
    placer = Placer(brief, search_for(brief, plan), None)
    fleet = min(int((plan.unit_hours - brief.kept.unit_hours) / WEEK_HOURS), placer.most)
    if fleet < placer.fewest:
        return None
    level = placer.plan(placer.best(fleet, run.within(_SECONDS)))
    titled = ((plan, scenario.title), (level, ROUND_THE_CLOCK))
    return paired(*(brief.evaluator.test(brief.scenario(*it)) for it in titled))

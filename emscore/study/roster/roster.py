"""The public way to a roster."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, replace
from threading import Event
from typing import Any

from emscore.busy.simulation.estimates import Estimate
from emscore.errors import InputError
from emscore.findings import Finding
from emscore.messages import named, see
from emscore.plan import Plan, todays_plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.study.roster import findings
from emscore.study.roster.brief import RosterBrief
from emscore.study.roster.need import need_of
from emscore.study.roster.parameters import BUDGET, CHEAPEST, ROSTER_PARAMETERS, UNIT_HOURS
from emscore.study.roster.search import ROSTER, RosterSearch
from emscore.text import listing
from emscore.travel.new_sites import with_new_sites


@dataclass(frozen=True, eq=False, kw_only=True)
class Roster(Scenario):
    """A scenario that `roster` has found, with the plan that it was held against.

    Attributes:
        asked: The settings of the search, defaults included.
        summary: What it takes and what it gains, in words.
        round_the_clock: The best plan found whose ambulances all work all week, on the same calls.
        changes: The roster's figures less that plan's, as in `StressTest`.
        rows: The plan file's, by column: one for each crew's shift.
        own_findings: The `gains` over that plan, `duty_against_need`, and the `shifts`.
        own_notes: What the search left out or assumed.
    """

    asked: Mapping[str, Any]
    summary: str
    round_the_clock: Scenario
    changes: Mapping[str, Estimate]
    rows: tuple[Mapping[str, str], ...]
    own_findings: tuple[Finding, ...]
    own_notes: tuple[Note, ...]

    @property
    def notes(self) -> tuple[Note, ...]:
        """The search's notes, then the scenario's."""
        return (*self.own_notes, *super().notes)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The roster's tables and its chart."""
        return self.own_findings

    def as_json(self) -> dict[str, Any]:
        """What `emscore roster --json` prints."""
        level = self.round_the_clock.as_json()
        return super().as_json() | {
            "seed": self.stress_settings.get("seed", 0),
            "parameters": dict(self.asked),
            "summary": self.summary,
            "unit_hours": self.plan.unit_hours,
            "units": [dict(it) for it in self.rows],
            "round_the_clock": {key: level[key] for key in ("stations", "expected", "cost")}
            | {"unit_hours": self.round_the_clock.plan.unit_hours},
            "difference": {key: asdict(it) for key, it in self.changes.items()},
        }


def roster(
    region: Region,
    *,
    plan: Plan | None = None,
    progress: Callable[[str], None] | None = None,
    stop: Event | None = None,
    **settings: Any,
) -> Roster:
    """Choose the ambulances' shifts and sites, and confirm them on fresh simulated calls.

    Where no shifts do clearly better than the best round-the-clock plan found, that is the answer.
    It is the best found, with no proof. Crews' names and labour rules are left out.

    Args:
        region: Where, with its travel times and any log's calls by hour.
        plan: Its units of other kinds than the ambulance stay as they are, and its hours are the
            default. By default, today's.
        progress: Is given a line of text now and then.
        stop: Once it is set, the best plan so far comes back.
        **settings: One of `unit_hours` (a week, of all units), `budget` (a year; it needs
            `hourly_cost`) and `cheapest=True` (that clearly meets the standards). Then
            `shift_hours` (8, 10 and 12), `max_vehicles`, `time_limit` (60 s), `standard` and the
            site rules as for `solve`, and the keywords of `with_expected`, among them `standards`,
            `seed`, `workers` and `cluster`.

    Raises:
        InputError: A setting is unknown or out of range, or nothing tells the rate of calls.
        InfeasibleError: The hours or the budget are too few to keep an ambulance on duty, no
            roster keeps the rules, or none meets the standards where that is asked.
    """
    start, run = plan or todays_plan(region), Run()
    run = Run(stop=stop or run.stop, progress=progress or run.progress)
    region = with_new_sites(region, start.new_sites)
    brief = RosterBrief.of(region, start, ROSTER_PARAMETERS, settings, run)
    hours, budget, cheapest = _aim(brief)
    search = RosterSearch(brief, run)
    if cheapest:
        outcome = search.cheapest()
    elif budget:
        outcome = search.within_budget(budget)
    else:
        outcome = search.within_hours(hours - brief.kept.unit_hours)
    tested = outcome.tested
    assert tested.other is not None
    return Roster(
        **vars(replace(tested.plain, title=ROSTER)),
        asked=brief.values,
        summary=findings.summary_of(outcome, is_cheapest=cheapest),
        round_the_clock=tested.other.plain,
        changes=tested.changes,
        rows=findings.plan_rows(brief, outcome),
        own_findings=(
            *[findings.against_table(tested)] * (not outcome.is_level),
            need_of(region, tested.plan, tested.operations).chart,
            findings.shifts_table(brief, outcome),
        ),
        own_notes=findings.notes_of(brief, outcome, was_stopped=run.stop.is_set()),
    )


def _aim(brief: RosterBrief) -> tuple[float, float | None, bool]:
    values = brief.values
    given = [it.name for it in (UNIT_HOURS, BUDGET, CHEAPEST) if values[it.name]]
    if len(given) > 1:
        raise InputError(f"Give only one of {listing(map(named, given))}.")
    if not (given or brief.start.units):
        raise InputError(
            f"No site has vehicles today, so say how many hours there are {see('unit_hours')}, or "
            f"how much money {see('budget')}, or ask for the cheapest roster {see('cheapest')}."
        )
    if not values["shift_hours"] or any(4 * it % 1 for it in values["shift_hours"]):
        raise InputError(
            f"Give the lengths of shifts {see('shift_hours')} to a quarter of an hour."
        )
    return values["unit_hours"] or brief.start.unit_hours, values["budget"], values["cheapest"]

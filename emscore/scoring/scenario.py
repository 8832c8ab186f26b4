"""A plan in its region with its scorecard: what maps, tables and exports are made from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields
from functools import cached_property
from typing import Any

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.findings import Finding, ZoneValues, findings_as_json
from emscore.messages import see
from emscore.plan import Plan, Result
from emscore.region import Note, Region
from emscore.scoring.dispatch import Dispatch, nearest_dispatch
from emscore.scoring.observed import calls_as_json
from emscore.scoring.scorecard import Scorecard, score
from emscore.scoring.terms import Terms
from emscore.travel.new_sites import with_new_sites


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    title: str
    region: Region
    plan: Plan
    terms: Terms
    scorecard: Scorecard
    result: Result | None = None  # None when no model made the plan
    settings: Mapping[str, Any] = field(default_factory=dict)  # what `solve` was asked, if known

    @classmethod
    def of(
        cls, region: Region, outcome: Plan | Result, *, title: str | None = None, **terms: Any
    ) -> "Scenario":
        """Score a plan as `evaluate` does, or a result on the terms that it was solved with."""
        plan, result = (outcome, None) if isinstance(outcome, Plan) else (outcome.plan, outcome)
        region = with_new_sites(region, plan.new_sites)
        settled = Terms.of(region, result.parameters if result else {}).changed(**terms)
        return cls(
            title=title or (f"{result.model} plan" if result else "Plan"),
            region=region,
            plan=plan,
            terms=settled,
            scorecard=score(region, plan, settled),
            result=result,
        )

    @classmethod
    def today(cls, region: Region, **terms: Any) -> "Scenario":
        """Score the vehicles where they stand today."""
        if not region.sites.today.any():
            raise InputError(
                f"No site has vehicles today. Give a plan {see('plan')}, today's stations "
                f"{see('stations')} or a vehicles column in the sites file."
            )
        plan = Plan.from_counts(region.sites, region.sites.today)
        return cls.of(region, plan, title="Today's deployment", **terms)

    @property
    def plain(self) -> "Scenario":
        """Without what a subclass adds, such as a stress test, which a project does not keep."""
        return Scenario(**{it.name: getattr(self, it.name) for it in fields(Scenario)})

    @property
    def notes(self) -> tuple[Note, ...]:
        of_result = self.result.notes if self.result else ()
        return (*self.region.notes, *self.region.travel_notes, *of_result)

    @property
    def findings(self) -> tuple[Finding, ...]:
        return self.result.findings if self.result else ()

    @property
    def zone_values(self) -> list[ZoneValues]:
        return [it for it in self.findings if isinstance(it, ZoneValues)]

    @cached_property
    def counts(self) -> Ints:
        return self.plan.counts(self.region.sites)

    @cached_property
    def dispatch(self) -> Dispatch:
        return nearest_dispatch(self.region, self.counts)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints. The solver's keys are null for a plan that no model made."""
        region, result = self.region, self.result
        solver_keys = ("model", "status", "objective", "bound", "method", "seconds", "seed")
        return {
            **{key: getattr(result, key) if result else None for key in solver_keys},
            "parameters": dict(result.parameters) if result else {},
            "region": region.name,
            "travel": asdict(region.travel),
            "stations": dict(self.plan.stations),
            **({"new_sites": dict(self.plan.new_sites)} if self.plan.new_sites else {}),
            **({"front": list(result.front)} if result and result.front else {}),
            "scorecard": asdict(self.scorecard),
            "details": findings_as_json(self.findings, region.zones.ids),
            "calls": region.calls and calls_as_json(region.calls),
            "notes": [note.text for note in self.notes],
        }

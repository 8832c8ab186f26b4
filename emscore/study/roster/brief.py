"""What a roster's search is asked, checked: the operations, the rules, and the units that stay."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from emscore.busy.assumptions import settled
from emscore.busy.evaluator import Evaluator, realistic
from emscore.busy.simulation.fleet import fleet_of
from emscore.models.base.common import scoring_terms
from emscore.models.base.site_rules import site_rules
from emscore.operations import Operations
from emscore.parameters import Parameter
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.solvers.rules import SiteRules
from emscore.standards import check_standards
from emscore.study.roster.shifts import CrewedVehicle
from emscore.study.roster.trials import Workers
from emscore.units import AMBULANCE, WEEK_HOURS, Unit, VehicleKind, kinds_of

_WITH_OPERATIONS = ("calls_per_hour", "service_minutes")


@dataclass(frozen=True, eq=False, kw_only=True)
class RosterBrief:
    region: Region
    terms: Terms
    values: Mapping[str, Any]  # the search's own settings
    evaluator: Evaluator  # which stands no vehicle down: every unit here has its own hours
    start: Plan  # today's, or the one that is given
    had_stand_downs: bool

    @classmethod
    def of(
        cls,
        region: Region,
        start: Plan,
        own: Sequence[Parameter[Any]],
        settings: Mapping[str, Any],
        run: Run,
        terms: Terms | None = None,
    ) -> "RosterBrief":
        """`settings` has the `own` parameters, the terms, and the keywords of `with_expected`."""
        names, scoring = {it.name for it in own}, {it.name for it in scoring_terms()}
        values = settled(region, own, {k: it for k, it in settings.items() if k in names})
        given = {k: it for k, it in settings.items() if k in scoring and it is not None}
        scored = settled(region, scoring_terms(), given)
        terms = (terms or Terms.of(region)).changed(**{name: scored[name] for name in given})
        apart = names | scoring.difference(_WITH_OPERATIONS)
        stress = realistic({k: it for k, it in settings.items() if k not in apart})
        stress["method"] = "simulation"
        evaluator = Evaluator.of(region, terms, run=run, **stress)
        operations = evaluator.operations
        check_standards(operations.standards, region, operations)
        if operations.shifts:
            start = _with_own_hours(region, start, operations)
            whole = stress.get("operations")
            stress |= {"operations": replace(whole, shifts=())} if whole else {"off_duty": ()}
            evaluator = Evaluator.of(region, terms, run=run, **stress)
        return cls(
            region=region,
            terms=terms,
            values=values,
            evaluator=evaluator,
            start=start,
            had_stand_downs=bool(operations.shifts),
        )

    @property
    def operations(self) -> Operations:
        return self.evaluator.operations

    @property
    def seed(self) -> int:
        return int(self.evaluator.runs["seed"])

    @property
    def workers(self) -> Workers:
        return Workers(self.evaluator.workers, self.evaluator.cluster)

    @cached_property
    def rules(self) -> SiteRules:
        """On all the units together, for a fleet of any size."""
        return site_rules(self.region.sites, self.values)

    @cached_property
    def ambulance(self) -> VehicleKind:
        """The kind that is rostered."""
        return kinds_of([Unit("", AMBULANCE)], self.operations.kinds)[0]

    @property
    def kind(self) -> str:
        return self.ambulance.name

    @cached_property
    def kept(self) -> Plan:
        """The units of other kinds."""
        units = self.start.units
        kinds = zip(units, kinds_of(units, self.operations.kinds), strict=True)
        return Plan(units=[unit for unit, kind in kinds if kind.name != self.kind])

    def call_signs(self, vehicles: int, beside: Plan | None = None) -> list[str]:
        taken = {it.name.casefold() for it in (beside or self.kept).units}
        free = (name for k in count(1) if (name := f"A{k}").casefold() not in taken)
        return [next(free) for _ in range(vehicles)]

    def plan_of(self, vehicles: Sequence[CrewedVehicle]) -> Plan:
        named = zip(vehicles, self.call_signs(len(vehicles)), strict=True)
        return self.plan_with([Unit(it.site, self.kind, it.hours, name) for it, name in named])

    def plan_with(self, ambulances: Sequence[Unit]) -> Plan:
        units = [*ambulances, *self.kept.units]
        used = {it.site for it in units}
        return Plan(
            None, {k: it for k, it in self.start.new_sites.items() if k in used}, units=units
        )

    def scenario(self, plan: Plan, title: str) -> Scenario:
        return Scenario.of(self.region, plan, title=title, **vars(self.terms))


def _with_own_hours(region: Region, plan: Plan, operations: Operations) -> Plan:
    """With the hours that the operations' shifts leave each unit, as the simulation has them."""
    if plan.has_hours or plan.vehicles <= operations.off_duty.max():
        return plan
    duty = fleet_of(region, plan, operations).duty
    spans = np.c_[duty.begins[:-1], duty.begins[1:]].clip(0, 60 * WEEK_HOURS) / 60
    units = [
        replace(unit, hours=tuple(map(tuple, spans[on].tolist())))
        for unit, on in zip(plan.units, duty.on.T, strict=True)
        if on.any()
    ]
    return Plan(None, plan.new_sites, units=units, posts=plan.posts)

"""A plan in its region with its scorecard: what maps, tables and exports are made from."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from itertools import compress
from typing import Any

from emscore.arrays import Ints
from emscore.errors import InputError
from emscore.findings import Finding, ZoneValues, findings_as_json
from emscore.messages import see
from emscore.operations import Operations
from emscore.plan import Plan, Result, todays_plan
from emscore.region import Note, Region
from emscore.scoring.cost import YearlyCost, hourly_prices, yearly_cost
from emscore.scoring.dispatch import Dispatch, Stands
from emscore.scoring.observed import calls_as_json
from emscore.scoring.scorecard import Scorecard, score
from emscore.scoring.terms import Terms
from emscore.text import listing
from emscore.travel.cut_off import cut_off
from emscore.travel.new_sites import with_new_sites
from emscore.unit_rows import unit_rows
from emscore.units import AMBULANCE


@dataclass(frozen=True, eq=False, kw_only=True)
class Scenario:
    """A plan with everything that its figures depend on. A project saves it whole.

    Attributes:
        title: Its name.
        region: With the travel times that it was scored on, and the `changes` of its future.
        plan: Where the vehicles stand.
        terms: What the figures with every vehicle free are counted against.
        scorecard: Its figures.
        result: How a model came by the plan. None when no model made it.
        settings: The keywords that `solve` was given, if they are known.
        operations: What `scorecard.expected` rests on. None where there are no such figures.
        stress_settings: The keywords with which `stress_test` judges it, unless told otherwise.
    """

    title: str
    region: Region
    plan: Plan
    terms: Terms
    scorecard: Scorecard
    result: Result | None = None
    settings: Mapping[str, Any] = field(default_factory=dict)
    operations: Operations | None = None
    stress_settings: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(
        cls, region: Region, outcome: Plan | Result, *, title: str | None = None, **terms: Any
    ) -> "Scenario":
        """Score a plan with every vehicle free.

        Args:
            region: It gains the plan's new sites, if there are any.
            outcome: A plan, or a result, which brings the terms that it was solved with.
            title: By default "Plan", or the model's name.
            **terms: Fields of `Terms` to change, such as `standard` in minutes.

        Raises:
            InputError: The plan has no vehicles, or a site that the region lacks.
        """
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
        """Score the vehicles where they stand today.

        Args:
            region: Its sites say where that is.
            **terms: Fields of `Terms` to change, such as `standard` in minutes.

        Raises:
            InputError: No site has vehicles today.
        """
        if not region.sites.today.any():
            raise InputError(
                f"No site has vehicles today. Give a plan {see('plan')}, today's stations "
                f"{see('stations')} or a vehicles column in the sites file."
            )
        return cls.of(region, todays_plan(region), title="Today's deployment", **terms)

    def on_terms(self, **changes: Any) -> "Scenario":
        """The same plan, scored again with every vehicle free where that changes anything.

        Args:
            **changes: Fields of `Terms`. None takes a value away.
        """
        if (terms := replace(self.terms, **changes)) == self.terms:
            return self
        return replace(self, terms=terms, scorecard=score(self.region, self.plan, terms))

    @property
    def plain(self) -> "Scenario":
        """As a project keeps it: with any expected figures, but without a stress test's runs."""
        return Scenario(**{it.name: getattr(self, it.name) for it in fields(Scenario)})

    @property
    def notes(self) -> tuple[Note, ...]:
        """What the planner should know about the data and the plan."""
        notes = (*self.region.notes, *self.region.travel_notes)
        named = sorted({it.kind for it in self.plan.units if it.kind.casefold() != AMBULANCE})
        if named and not self.terms.kinds:
            text = f"Units of the kind {listing(map(repr, named))} count as ambulances."
            notes += (Note(f"{text} Say what each kind does {see('kinds')}.", warning=True),)
        if self.plan.has_hours:
            text = "The figures with every vehicle free also take every unit to be on duty."
            notes += (Note(text),)
        prices = hourly_prices(self.plan, self.terms)
        if None in prices and set(prices) != {None}:
            text = f"Some units have no price {see('hourly_cost')}, so no cost is given."
            notes += (Note(text, warning=True),)
        elif self.cost and self.cost.units is None:
            text = f"The cost is of the stations alone. Give the units' too {see('hourly_cost')}."
            notes += (Note(text, warning=True),)
        if self.terms.cardiac_arrests and not self.terms.survival:
            text = f"Survivors can be counted only with a survival curve {see('survival')}."
            notes += (Note(text, warning=True),)
        return notes + (self.result.notes if self.result else ())

    @property
    def all_notes(self) -> tuple[Note, ...]:
        """Those notes, and what the expected figures assume."""
        expected = self.scorecard.expected
        return tuple(dict.fromkeys((*self.notes, *(expected.notes if expected else ()))))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The model's own figures, tables and charts."""
        return self.result.findings if self.result else ()

    @property
    def zone_values(self) -> list[ZoneValues]:
        """The findings that a map can be shaded by."""
        return [it for it in self.findings if isinstance(it, ZoneValues)]

    @cached_property
    def cost(self) -> YearlyCost | None:
        """Of running the plan for a year. None without prices."""
        return yearly_cost(self.plan, self.operations or self.terms)

    @property
    def survivors(self) -> dict[str, float | None] | None:
        """A year's, as "expected" and "all_free". None without a curve and the cardiac arrests."""
        card, arrests = self.scorecard, self.terms.grown(self.region).cardiac_arrests
        if arrests is None or card.survival is None:
            return None
        chance = card.expected.survival if card.expected else None
        expected = None if chance is None else arrests * chance
        return {"expected": expected, "all_free": arrests * card.survival}

    @property
    def is_today(self) -> bool:
        """Whether the plan is today's deployment, with the same kinds, hours and posts."""
        ours, todays = (
            [replace(unit, name="") for unit in it.units]
            for it in (self.plan, todays_plan(self.region))
        )
        return ours == todays and not self.plan.posts

    @cached_property
    def counts(self) -> Ints:
        """The vehicles at each of the region's sites."""
        return self.plan.counts(self.region.sites)

    @cached_property
    def dispatch(self) -> Dispatch:
        """Each zone's nearest station, and its response time."""
        return self._stands.dispatch()

    @cached_property
    def in_reach(self) -> Ints:
        """By zone, how many vehicles stand within the standard."""
        return self._stands.in_reach(self.terms.standard)

    @cached_property
    def _stands(self) -> Stands:
        return Stands.of(self.region, self.plan, self.terms.kinds)

    def as_json(self) -> dict[str, Any]:
        """What `--json` prints. The solver's keys are null for a plan that no model made."""
        region, result = self.region, self.result
        when_free = asdict(replace(self.scorecard, expected=None))
        del when_free["expected"]
        solver_keys = ("model", "status", "objective", "bound", "method", "seconds", "seed")
        return {
            **{key: getattr(result, key) if result else None for key in solver_keys},
            "parameters": dict(result.parameters) if result else {},
            "region": region.name,
            "travel": asdict(region.travel),
            **({"changes": _changes_json(region)} if region.changes else {}),
            "stations": dict(self.plan.stations),
            **({"new_sites": dict(self.plan.new_sites)} if self.plan.new_sites else {}),
            **_beyond_stations(self.plan),
            **({"front": list(result.front)} if result and result.front else {}),
            "scorecard": when_free,
            "expected": self.scorecard.expected and self.scorecard.expected.as_json(),
            "cost": self.cost and asdict(self.cost),
            "survivors": self.survivors,
            "details": findings_as_json(self.findings, region.zones.ids),
            "calls": region.calls and calls_as_json(region.calls),
            "notes": [note.text for note in self.all_notes],
        }


def _changes_json(region: Region) -> dict[str, Any]:
    parted = cut_off(region)
    places = {"zones": region.zones, "sites": region.sites, "hospitals": region.hospitals}
    return asdict(region.changes) | {
        "call_growth": region.call_growth,
        "cut_off": {
            name: list(compress(it.ids, getattr(parted, name))) if it and parted else []
            for name, it in places.items()
        },
    }


def _beyond_stations(plan: Plan) -> dict[str, Any]:
    if plan.is_plain:
        return {}
    posts = [asdict(it) for it in plan.posts]
    return {"unit_hours": plan.unit_hours, "units": unit_rows(plan.units), "posts": posts}

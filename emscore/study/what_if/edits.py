"""A plan under the planner's hand. Each edit gives a new one, so undoing is going back."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from emscore.arrays import Flags, Floats
from emscore.errors import InputError
from emscore.geometry.projection import to_lon_lat, to_plane
from emscore.messages import Message, marked
from emscore.plan import NEW_SITE_PREFIX, Plan
from emscore.project.project import WhatIfStep
from emscore.region import Region
from emscore.scoring.scenario import Scenario
from emscore.solvers.rules import SiteRules
from emscore.study.what_if.carrying import placed_like, posts_text, with_units
from emscore.text import amount, counted
from emscore.travel.new_sites import NEW_SITE_NAME, with_new_sites, with_site
from emscore.units import ALL_WEEK, AMBULANCE, Unit

Place = tuple[float, float]  # longitude and latitude, or plain x and y


@dataclass(frozen=True, eq=False, kw_only=True)
class EditedPlan:
    start: Scenario
    now: Scenario  # on the same travel times and terms
    locked: frozenset[str] = frozenset()
    said: str = ""  # the edit that led here

    @classmethod
    def of(cls, start: Scenario) -> "EditedPlan":
        return cls(start=start, now=start, said=f"Started from “{start.title}”.")

    @property
    def region(self) -> Region:
        return self.now.region

    @property
    def held(self) -> dict[str, int]:
        """The vehicles at each locked station."""
        return {site: self.now.plan.stations[site] for site in sorted(self.locked)}

    @property
    def is_locked(self) -> Flags:
        return Plan(self.held).counts(self.region.sites) > 0

    def label(self, site: str) -> str:
        self.region.sites.positions([site])
        return self.region.sites.distinct_labels[site]

    def takes_a_vehicle(self, rules: SiteRules) -> Flags:
        """By site: whether it has room, and is neither ruled out nor locked."""
        return (self.now.counts < rules.upper) & ~self.is_locked

    def scored(self, plan: Plan) -> Scenario:
        """Any plan on the same terms. It carries the places of the new sites that it uses."""
        region = with_new_sites(self.region, plan.new_sites)
        used = dict.fromkeys([*plan.stations, *(it.site for it in plan.posts)])
        new = [site for site in used if site.startswith(NEW_SITE_PREFIX)]
        places = {}
        if new and (xy_km := region.sites.xy_km) is not None:
            lon_lat = to_lon_lat(xy_km[region.sites.positions(new)], region.crs).tolist()
            places = {site: (x, y) for site, (x, y) in zip(new, lon_lat, strict=True)}
        terms = vars(self.now.terms)
        return Scenario.of(region, replace(plan, new_sites=places), title="What if", **terms)

    def with_plan(self, plan: Plan, said: str) -> "EditedPlan":
        for site, vehicles in self.held.items():
            if plan.stations.get(site) != vehicles:
                raise InputError(f"{self.label(site)} is locked. Unlock it first.")
        if not plan.vehicles:
            raise InputError("A plan needs a vehicle. Add another before you remove the last.")
        if more := posts_text(self.now.plan, plan):
            said = Message(marked(said) + more)
        return replace(self, now=self.scored(plan), said=said)

    def placed_like(self, plan: Plan) -> Plan:
        """A model's plan, with the kinds and hours of this one's units."""
        return placed_like(self.now.plan, plan, self.now.terms.kinds)

    def with_units(self, units: Iterable[Unit]) -> Plan:
        return with_units(self.now.plan, units, self.now.terms.kinds)

    def units_at(self, site: str) -> list[Unit]:
        self._vehicles_at(site)
        return [it for it in self.now.plan.units if it.site == site]

    def add(self, site: str, rules: SiteRules, kind: str = AMBULANCE) -> "EditedPlan":
        """A unit that is on duty all week."""
        self._check_room(site, 1, rules)
        unit = Unit(site, kind)
        said = f"Added {self._called([unit], 'a vehicle')} at {self.label(site)}."
        return self._changed([], [unit], said)

    def remove(self, site: str, unit: Unit | None = None) -> "EditedPlan":
        """One unit, by default that with the fewest hours. The station closes with its last."""
        leaving, label = [unit or self._spare(site)], self.label(site)
        said = f"Removed {self._called(leaving, 'a vehicle')} from {label}."
        return self._changed(
            leaving, [], said if self._vehicles_at(site) > 1 else f"Closed {label}."
        )

    def move(
        self,
        source: str,
        target: str,
        rules: SiteRules,
        *,
        whole: bool = True,
        unit: Unit | None = None,
    ) -> "EditedPlan":
        """The station with all its units, or else one of them, chosen as for `remove`."""
        leaving = self.units_at(source) if whole else [unit or self._spare(source)]
        if source == target:
            raise InputError(f"The station is at {self.label(source)} already. Pick another site.")
        self._check_room(target, len(leaving), rules)
        route = f"from {self.label(source)} to {self.label(target)}"
        said = f"Moved {self._called(leaving, counted(len(leaving), 'vehicle'))} {route}."
        return self._changed(leaving, [replace(it, site=target) for it in leaving], said)

    def toggle_lock(self, site: str) -> "EditedPlan":
        self._vehicles_at(site)
        said = f"{'Unlocked' if site in self.locked else 'Locked'} {self.label(site)}."
        return replace(self, locked=self.locked ^ {site}, said=said)

    def with_site_at(self, place: Place) -> tuple["EditedPlan", str]:
        """The same plan with one more candidate site, and that site's id."""
        # Named by its place, so that two scenarios never mean different spots by one id.
        site = f"{NEW_SITE_PREFIX}{place[0]:.5f}_{place[1]:.5f}"
        return self._with_site(site, place), site

    def _with_site(self, site: str, place: Place) -> "EditedPlan":
        region = self.region
        if site not in region.sites.ids:
            number = 1 + sum(it.startswith(NEW_SITE_PREFIX) for it in region.sites.ids)
            name = f"{NEW_SITE_NAME} {number}"
            region = with_site(region, site, _on_plane(place, region), name=name)
        return replace(self, now=replace(self.now, region=region))

    def nearest(self, place: Place, among: Flags) -> tuple[str, float]:
        """The id of the nearest of some sites, and the kilometres to it."""
        sites = self.region.sites
        if sites.xy_km is None:
            raise InputError("The sites have no coordinates. Pick one from the list.")
        if not among.any():
            raise InputError("No site has room for that. Unlock a station or loosen a site rule.")
        km = np.where(among, np.hypot(*(sites.xy_km - _on_plane(place, self.region)).T), np.inf)
        return sites.ids[int(km.argmin())], float(km.min())

    def _vehicles_at(self, site: str) -> int:
        if site not in self.now.plan.stations:
            raise InputError(f"{self.label(site)} has no vehicles. Pick a station of the plan.")
        return self.now.plan.stations[site]

    def _check_room(self, site: str, vehicles: int, rules: SiteRules) -> None:
        [j] = self.region.sites.positions([site])
        if self.now.counts[j] + vehicles > (room := int(rules.upper[j])):
            rule = f"may hold {counted(room, 'vehicle')}" if room else "must stay empty"
            raise InputError(f"{self.label(site)} {rule}. Pick another site, or change that rule.")

    def _spare(self, site: str) -> Unit:
        return min(reversed(self.units_at(site)), key=lambda it: it.weekly_hours)

    def _called(self, units: Sequence[Unit], plainly: str) -> str:
        is_plain = self.now.plan.is_plain and all(it == Unit(it.site) for it in units)
        return plainly if is_plain or len(units) > 1 else f"a unit ({unit_text(units[0])})"

    def _changed(self, leaving: list[Unit], joining: list[Unit], said: str) -> "EditedPlan":
        staying = Counter(self.now.plan.units) - Counter(leaving)
        return self.with_plan(self.with_units([*staying.elements(), *joining]), said)


def unit_text(unit: Unit) -> str:
    hours = "all week" if unit.hours == ALL_WEEK else f"{amount(unit.weekly_hours)} h a week"
    return ", ".join(filter(None, [unit.name, unit.kind, hours]))


@dataclass(frozen=True)
class EditHistory:
    done: tuple[EditedPlan, ...]
    undone: tuple[EditedPlan, ...] = ()  # the next to redo comes last

    @classmethod
    def of(cls, steps: Sequence[WhatIfStep]) -> "EditHistory":
        """As it was when `steps` were saved."""
        edits: list[EditedPlan] = []
        for step in steps:
            edited = EditedPlan.of(step.start) if step.start else edits[-1]
            for site, place in step.plan.new_sites.items():
                edited = edited._with_site(site, place)
            now = edited.now if step.plan == edited.now.plan else edited.scored(step.plan)
            edits.append(replace(edited, now=now, locked=frozenset(step.locked), said=step.said))
        done = sum(not it.is_undone for it in steps)
        return cls(tuple(edits[:done]), tuple(reversed(edits[done:])))

    @cached_property
    def steps(self) -> tuple[WhatIfStep, ...]:
        """For saving: the plans alone, without a table of times for every new site."""
        edits = (*self.done, *reversed(self.undone))
        return tuple(
            WhatIfStep(
                start=None if k and it.start is edits[k - 1].start else it.start,
                plan=it.now.plan,
                locked=tuple(sorted(it.locked)),
                said=it.said,
                is_undone=k >= len(self.done),
            )
            for k, it in enumerate(edits)
        )

    @property
    def edited(self) -> EditedPlan:
        return self.done[-1]

    def then(self, edited: EditedPlan) -> "EditHistory":
        return EditHistory((*self.done, edited))

    def undo(self) -> "EditHistory":
        if len(self.done) == 1:
            return self
        return EditHistory(self.done[:-1], (*self.undone, self.edited))

    def redo(self) -> "EditHistory":
        return EditHistory((*self.done, *self.undone[-1:]), self.undone[:-1])


def _on_plane(place: Place, region: Region) -> Floats:
    xy_km = to_plane(np.array([place], dtype=float), region.crs)
    if not np.isfinite(xy_km).all():
        raise InputError("That spot is too far from the region. Pick one inside it.")
    return xy_km

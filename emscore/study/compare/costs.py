"""What plans cost, against the calls that they reach in time."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from emscore.errors import EmsError, InputError
from emscore.findings import Chart, Series, Table
from emscore.messages import marked
from emscore.models.base.common import VEHICLES
from emscore.models.solve import solve
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.scenario import Scenario
from emscore.scoring.terms import Terms
from emscore.study.compare.curves import MOST_FLEETS
from emscore.study.compare.judging import under
from emscore.text import amount, counted, percent


@dataclass(frozen=True, eq=False, kw_only=True)
class CostedPlans:
    """Plans on the same travel times, operations and prices."""

    named: Sequence[Scenario]
    sized: Sequence[Scenario] = ()  # one way of planning, for a range of fleets
    notes: tuple[Note, ...] = ()

    @property
    def plans(self) -> list[Scenario]:
        """Those that have a cost, from the cheapest."""
        return sorted((it for it in (*self.named, *self.sized) if it.cost), key=_cost)

    @property
    def chart(self) -> Chart | None:
        """None with no point to draw."""
        if not (drawn := [it for it in self.plans if _share(it) is not None]):
            return None
        dearest = _cost(drawn[-1])
        scale, unit = (1e6, "millions") if dearest >= 2e6 else (1e3, "thousands")

        def points(plans: Sequence[Scenario]) -> tuple[list[float], list[float]]:
            return [_cost(it) / scale for it in plans], [100 * (_share(it) or 0) for it in plans]

        series = [Series(it.title, *points([it]), "points") for it in self.named if it in drawn]
        if sized := [it for it in drawn if it in self.sized]:
            sizes = tuple(str(it.plan.vehicles) for it in sized)
            series.append(Series("By number of vehicles", *points(sized), texts=sizes))
        left_out = " A plan with no expected share has no point." * (len(drawn) < len(self.plans))
        return Chart(
            key="cost",
            title="Cost against calls in time",
            x_label=f"Cost a year ({unit})",
            y_label=f"Expected within {drawn[0].terms.standard:g} min (%)",
            series=tuple(series),
            caption=f"Each point is a plan. Upper left is better.{left_out}",
        )

    @property
    def table(self) -> Table:
        plans = self.plans
        rows = [
            (
                it.title,
                it.plan.vehicles,
                amount(it.cost.weekly_unit_hours),
                amount(it.cost.total),
                _share_text(it),
                next((other.title for other in plans if _beats(other, it)), ""),
            )
            for it in plans
            if it.cost
        ]
        columns = ("Plan", "Vehicles", "Unit hours a week", "Cost a year", "In time", "Beaten by")
        return Table(
            key="costs",
            title="What each plan costs",
            columns=columns,
            rows=rows,
            caption="A plan is beaten by one that costs no more and reaches more calls in time, or "
            "as many for less.",
            word_columns=(0, 5),
        )


def costed(
    region: Region,
    terms: Terms,
    settings: Mapping[str, Any],
    named: Mapping[str, Plan],
    sized: Iterable[Plan],
    run: Run,
) -> CostedPlans:
    """`settings` are keywords of `with_expected`, and `named` is by title. A stop keeps a part."""
    notes: list[Note] = []

    def judged(plans: Iterable[tuple[str, Plan]]) -> list[Scenario]:
        done = []
        for title, plan in plans:
            if run.stop.is_set():
                notes.append(Note("Stopped early, so some plans are missing.", warning=True))
                break
            run.progress(f"Judging {title}")
            try:
                scenario, warnings = under(
                    Scenario.of(region, plan, title=title, **vars(terms)), settings
                )
            except InputError as error:
                notes.append(Note(f"{title} is left out. {marked(error)}", warning=True))
                continue
            notes.extend(warnings)
            if not (scenario.cost or warnings):
                notes.append(Note(f"{title} is left out: some of its units have no price.", True))
            done.append(scenario)
        return done

    plans = CostedPlans(
        named=judged(named.items()),
        sized=judged((counted(it.vehicles, "vehicle"), it) for it in sized),
    )
    return replace(plans, notes=tuple(dict.fromkeys(notes)))


def plans_by_size(
    region: Region, settings: Mapping[str, Any], sizes: Sequence[int], run: Run
) -> tuple[list[Plan], list[Note]]:
    """`settings` are keywords of `solve`. A stop keeps the plans that are done."""
    if not 0 < len(sizes) <= MOST_FLEETS:
        raise InputError(f"Give from 1 to {MOST_FLEETS} sizes of fleet.")
    plans, notes = [], []
    for size in sizes:
        if run.stop.is_set():
            break
        run.progress(f"Planning for {counted(size, 'vehicle')}")
        try:
            asked = {**settings, VEHICLES.name: size}
            plans.append(solve(region=region, stop=run.stop, **asked).plan)
        except EmsError as error:
            notes.append(Note(f"No plan for {counted(size, 'vehicle')}. {marked(error)}", True))
    return plans, notes


def _cost(plan: Scenario) -> float:
    return plan.cost.total if plan.cost else 0.0


def _share(plan: Scenario) -> float | None:
    expected = plan.scorecard.expected
    return expected.covered_share if expected else None


def _share_text(plan: Scenario) -> str:
    if (share := _share(plan)) is not None:
        return percent(share)
    return "overloaded" if plan.scorecard.expected else "–"


def _beats(one: Scenario, other: Scenario) -> bool:
    """By the figures as they are shown."""
    if (ours := _share(one)) is None or (theirs := _share(other)) is None:
        return False
    gain, saving = round(ours, 3) - round(theirs, 3), round(_cost(other)) - round(_cost(one))
    return min(gain, saving) >= 0 and max(gain, saving) > 0

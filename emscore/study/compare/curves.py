"""Response-time curves, and coverage against envy across fleet sizes."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from emscore.errors import EmsError, InputError
from emscore.findings import Chart, Series, Table
from emscore.messages import marked, see
from emscore.models.base.common import VEHICLES
from emscore.models.catalogue import MODELS
from emscore.region import Note
from emscore.run import Run
from emscore.scoring.comparison import Comparison, FleetCurves
from emscore.scoring.envy import DEFAULT_DEPTH
from emscore.scoring.measures import ALL_FREE
from emscore.scoring.scenario import Scenario
from emscore.study.compare.comparison import model_title, solved_by
from emscore.text import counted

MOST_FLEETS = 20
_MOST_STEPS = 300


def response_curves(comparison: Comparison) -> Chart:
    # Today's comes last, so that a model has the colour that it has among the fleet curves.
    plans = [*comparison.plans, *filter(None, [comparison.today])]
    standard = comparison.terms.standard
    slowest = max(standard, *(it.scorecard.max_minutes or 0.0 for it in plans))
    line = Series(f"Standard, {standard:g} min", [standard, standard], [0, 100], "dashes")
    return Chart(
        key="response_curves",
        title="Response-time curves",
        x_label="Response time (min)",
        y_label="Demand reached (%)",
        series=(*(_curve(it, slowest) for it in plans), line),
        caption=f"{ALL_FREE}. Higher is better. Where two curves cross, one plan is quicker for "
        "those nearby and the other for those far away.",
    )


def usual_fleets(comparison: Comparison) -> list[int]:
    """Five sizes around the one compared."""
    sized = [it for it in comparison.solved if it.result and VEHICLES.name in it.result.parameters]
    fleet = (sized or comparison.plans)[0].plan.vehicles
    step = max(1, round(fleet / 10))
    return [size for k in range(-2, 3) if (size := fleet + k * step) > 0]


def fleet_curves(
    comparison: Comparison, fleets: Iterable[object], run: Run | None = None
) -> FleetCurves:
    """Solve each model again for each size. A stop keeps the points that are done."""
    region, terms, run = comparison.region, comparison.terms, run or Run()
    sizes = sorted({VEHICLES.read(size, region) for size in fleets})
    models = [it.result.model for it in comparison.solved if it.result]
    models = [name for name in models if VEHICLES in MODELS[name].parameters]
    if not 0 < len(sizes) <= MOST_FLEETS or not models:
        raise InputError(
            f"Coverage against envy needs from 1 to {MOST_FLEETS} fleet sizes {see('fleets')}, and "
            "a model that takes a number of vehicles."
        )
    notes = []
    # Left to itself, envy would count more backup vehicles in a larger fleet.
    if isinstance(terms.weights, str):
        terms = replace(terms, envy_depth=min(terms.envy_depth or DEFAULT_DEPTH, sizes[0]))
        nearest = counted(terms.envy_depth or 0, "nearest vehicle")
        notes.append(Note(f"Here envy counts each zone's {nearest}, whatever the fleet."))
    points: list[tuple[str, int, float, float]] = []
    for name, size in ((name, size) for size in sizes for name in models):
        if run.stop.is_set():
            notes.append(Note("Stopped early, so some points are missing.", warning=True))
            break
        label = f"{name} with {counted(size, 'vehicle')}"
        run.progress(label)
        asked = {**comparison.settings, VEHICLES.name: size, "envy_depth": terms.envy_depth}
        try:
            stress = comparison.stress_settings
            card = solved_by(name, region, terms, asked, run.stop, stress).scorecard
        except EmsError as error:
            notes.append(Note(f"No point for {label}. {marked(error)}", warning=True))
            continue
        if card.envy is None:
            text = f"No point for {label}: a zone lacks one of the vehicles that envy counts."
            notes.append(Note(text, warning=True))
        else:
            points.append((model_title(name), size, 100 * card.covered_share, card.envy))
    return _drawn(points, terms.standard, tuple(notes))


def _drawn(
    points: list[tuple[str, int, float, float]], standard: float, notes: tuple[Note, ...]
) -> FleetCurves:
    covered, title = f"Covered within {standard:g} min (%)", "Coverage against envy"
    by_model = {name: [it for it in points if it[0] == name] for name, *_ in points}
    series = (
        Series(name, shares, envies, texts=tuple(map(str, sizes)))
        for name, its in by_model.items()
        for _, sizes, shares, envies in [zip(*its, strict=True)]
    )
    chart = Chart(
        key="fleet_curves",
        title=title,
        x_label=covered,
        y_label="Envy (minutes)",
        series=tuple(series),
        caption=f"{ALL_FREE}. Each point is a plan, marked with its number of vehicles. Lower "
        "right is better.",
    )
    table = Table(
        key="fleets",
        title=f"{title}, by fleet size",
        columns=("Model", "Vehicles", covered, "Envy"),
        rows=[
            (name, size, round(share, 1), round(envy, 2))
            for its in by_model.values()
            for name, size, share, envy in its
        ],
    )
    return FleetCurves(chart=chart, table=table, notes=notes)


def _curve(plan: Scenario, slowest: float) -> Series:
    minutes, demand = plan.dispatch.minutes, plan.region.zones.demand
    steps = np.unique(minutes[(demand > 0) & np.isfinite(minutes)])
    if len(steps) > _MOST_STEPS:
        steps = np.quantile(steps, np.linspace(0, 1, _MOST_STEPS), method="nearest")
    steps = np.unique([0.0, *steps, plan.terms.standard, slowest])
    reached = (minutes <= steps[:, None] + 1e-9) @ demand / demand.sum()
    return Series(plan.title, steps.tolist(), (100 * reached).tolist(), "steps")

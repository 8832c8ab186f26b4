"""A score with busy vehicles, as findings in a planner's words."""

import math
from collections.abc import Sequence

from emscore.busy.parameters import (
    AFTER_ARRIVAL,
    CALL_PLACES,
    FREE_AGAIN,
    HOURLY_PATTERN,
    OPERATION_PARAMETERS,
    PRIORITY_SHARES,
)
from emscore.busy.simulation.estimates import Estimate
from emscore.findings import Cell, Figure, Table, ZoneValues
from emscore.operations import Operations
from emscore.region import Region
from emscore.scoring.expected import ExpectedFigures
from emscore.standards import Verdict
from emscore.text import amount, listing, percent
from emscore.unit_words import kind_text
from emscore.units import VehicleKind

# By field: the label, the meaning, and whether more is better (None: neither).
FIGURES = {
    "covered_share": ("Within {:g} min", "The share of all calls reached within {:g} min.", True),
    "mean_minutes": ("Mean time", "From the call to arrival, any wait included.", False),
    "p90_minutes": ("90th percentile", "Nine answered calls in ten take no longer.", False),
    "wait_share": ("No vehicle free", "The share of calls that find every vehicle out.", False),
    "mean_utilisation": (
        "Time busy",
        "The share of its hours on duty that a vehicle is out.",
        None,
    ),
}
_OPERATIONS = {
    "week_pattern": HOURLY_PATTERN.label,
    "priorities": PRIORITY_SHARES.label,
    "spreads_calls": CALL_PLACES.label,
    **{it.name: it.label for it in OPERATION_PARAMETERS if it.kind == "number"},
    "drives_back": FREE_AGAIN.label,
}
_BY_STAGE = tuple(it.name for it in AFTER_ARRIVAL)
_ORIGINS = {"user": "Your setting", "log": "The call log", "typical": "Assumed"}


def value_text(value: float | None, *, is_share: bool) -> str:
    return "–" if value is None else percent(value) if is_share else f"{value:.1f} min"


def interval_text(interval: tuple[float, float] | None, *, is_share: bool) -> str:
    if interval is None:
        return ""
    low, high = interval
    return f"{percent(low)} to {percent(high)}" if is_share else f"{low:.2f} to {high:.2f} min"


def figures(score: ExpectedFigures) -> list[Figure]:
    """Those that the score has: an overloaded fleet has no times."""
    return [
        Figure(
            key=key,
            label=label.format(score.standard_minutes),
            value=value,
            text=value_text(value, is_share=not key.endswith("_minutes")),
            meaning=meaning.format(score.standard_minutes),
        )
        for key, (label, meaning, _) in FIGURES.items()
        if (value := getattr(score, key)) is not None
    ]


def figure_interval(score: ExpectedFigures, key: str) -> str:
    return interval_text(score.intervals.get(key), is_share=not key.endswith("_minutes"))


def result_text(verdict: Verdict) -> str:
    """A near miss gets more decimals, so that 90.0% never stands beside a missed 90%."""
    standard, value = verdict.standard, verdict.value
    if verdict.overloaded:
        return "overloaded"
    if value is None or standard.met_by(value):
        return value_text(value, is_share=bool(standard.share))
    scale, unit = (100, "%") if standard.share else (1, " min")
    missing = (n for n in range(1, 9) if not standard.met_by(round(scale * value, n) / scale))
    if (decimals := next(missing, 1)) > 1:
        return f"{scale * value:.{decimals}f}{unit}"
    return value_text(value, is_share=bool(standard.share))


def verdict_text(verdict: Verdict) -> str:
    standard = verdict.standard
    return f"{standard.name}: {standard.text}. This plan gives {result_text(verdict)}."


def verdict_table(verdicts: Sequence[Verdict]) -> Table:
    rows = [
        (
            it.standard.name,
            it.standard.text,
            result_text(it),
            interval_text(it.interval, is_share=bool(it.standard.share)) or "–",
            it.outcome.capitalize(),
        )
        for it in verdicts
    ]
    unsure = any(it.outcome == "too close to call" for it in verdicts)
    return Table(
        key="verdicts",
        title="Standards",
        columns=("Standard", "Asks for", "Result", "95% interval", "Verdict"),
        rows=rows,
        caption="Too close to call: the interval straddles the line. More runs narrow it." * unsure,
    )


def verdict_maps(verdicts: Sequence[Verdict]) -> list[ZoneValues]:
    """The standard is where blue turns to orange."""
    maps = []
    for k, it in enumerate(verdicts, 1):
        if it.by_zone is None:
            continue
        name, target, is_mean = it.standard.name, it.standard.target, it.standard.share is None
        if is_mean:
            ends = [target * step for step in (0.75, 1, 1.25, 1.5)]
        elif target < 1:  # a zone on the line passes
            ends = [target * 5 / 9, target * 5 / 6, target - 1e-9, (1 + target) / 2]
        else:
            ends = [0.9999]
        maps.append(
            ZoneValues(
                key=f"standard_{k}_{'minutes' if is_mean else 'share'}",
                title=f"{name}: {'mean minutes' if is_mean else 'calls in time'}",
                values=it.by_zone,
                better="lower" if is_mean else "higher",
                ends=tuple(ends),
            )
        )
    return maps


def failing_zones(region: Region, verdicts: Sequence[Verdict], *, most: int = 10) -> Table:
    """For each standard, the zones that fall furthest short, weighed by their demand."""
    zones = region.zones
    rows: list[tuple[Cell, ...]] = []
    for it in verdicts:
        values = [] if it.by_zone is None else it.by_zone.tolist()
        short = [
            (abs(value - it.standard.target) * zones.demand[i], i, value)
            for i, value in enumerate(values)
            if not math.isnan(value) and zones.demand[i] and not it.standard.met_by(value)
        ]
        rows += [
            (it.standard.name, zones.labels[i], value_text(value, is_share=bool(it.standard.share)))
            for _, i, value in sorted(short, reverse=True)[:most]
        ]
    return Table(
        key="failing_zones",
        title="Where it falls short most",
        columns=("Standard", "Zone", "Result"),
        rows=rows,
        caption="By the shortfall times the zone's demand.",
    )


def utilisation_table(region: Region, score: ExpectedFigures) -> Table:
    labels = region.sites.distinct_labels
    return Table(
        key="time_busy",
        title="Time busy, by vehicle",
        columns=("Station", "Vehicle", "Busy (%)"),
        rows=[
            (labels[site], k, round(100 * share, 1))
            for site, shares in score.utilisation.items()
            for k, share in enumerate(shares, 1)
        ],
    )


def difference_table(
    score: ExpectedFigures, other: ExpectedFigures, changes: dict[str, Estimate], other_title: str
) -> Table:
    """`changes` is by field, and by standard as `standard_1` and so on."""
    lines = [
        (key, label, getattr(score, key), getattr(other, key), not key.endswith("_minutes"), more)
        for key, (label, _, more) in FIGURES.items()
    ]
    for k, (ours, theirs) in enumerate(zip(score.verdicts, other.verdicts, strict=True), 1):
        share = ours.standard.share is not None
        lines.append((f"standard_{k}", ours.standard.name, ours.value, theirs.value, share, share))
    simulated = score.method == "simulation"
    rows = [
        (
            label.format(score.standard_minutes) if key in FIGURES else label,
            *(
                "overloaded" if its.overloaded else value_text(value, is_share=is_share)
                for its, value in ((score, now), (other, then))
            ),
            *_change(changes.get(key), is_share, more_is_better, simulated),
        )
        for key, label, now, then, is_share, more_is_better in lines
    ]
    return Table(
        key="comparison",
        title=f"Against {other_title}",
        columns=("Figure", "This plan", "The other", "Difference", "95% interval", "This plan is"),
        rows=rows,
        caption="Both plans met the same calls, so the luck of the draw mostly cancels."
        * simulated,
    )


def _change(
    change: Estimate | None, is_share: bool, more_is_better: bool | None, simulated: bool
) -> tuple[str, str, str]:
    if change is None:
        return "–", "–", "–"
    scale, unit = (100, "pts") if is_share else (1, "min")
    value, low, high = (f"{scale * it:+z.2f}" for it in (change.value, change.low, change.high))
    if max(abs(change.low), abs(change.high)) < 1e-9:
        word = "the same"
    elif change.low <= 0 <= change.high:
        word = "not clearly different"
    elif more_is_better is None:
        word = "busier" if change.value > 0 else "less busy"
    else:
        word = "better" if (change.value > 0) == more_is_better else "worse"
    return f"{value} {unit}", f"{low} to {high}" if simulated else "–", word


def operations_table(operations: Operations) -> Table:
    """The values that the figures rest on, and where each came from."""
    unused: tuple[str, ...] = (
        ("service_minutes",) if operations.service_minutes is None else _BY_STAGE
    )
    unused += ("cruising_speed",) * (not operations.sent_from_road)
    unused += ("start_up_minutes",) * (not operations.start_up_minutes)
    unused += ("drives_back",) * (operations.service_minutes is not None)
    back = "road" if operations.sent_from_road else "station" if operations.drives_back else "clear"
    texts = {
        "drives_back": FREE_AGAIN.choices[back],
        "spreads_calls": CALL_PLACES.choices["spread" if operations.spreads_calls else "point"],
        "week_pattern": "Varying" if operations.week_pattern else "Even",
        "priorities": listing(f"{k}: {percent(it)}" for k, it in operations.priorities.items())
        if len(operations.priorities) > 1
        else "One for all calls",
    }
    rows = []
    for name, label in _OPERATIONS.items():
        if name not in unused and getattr(operations, name, None) is not None:
            text = texts.get(name) or amount(getattr(operations, name))
            unit = " min" * name.endswith("_minutes")
            rows.append((label, text + unit, _ORIGINS[operations.source(name)]))
    if operations.kinds != (VehicleKind(),):
        source = _ORIGINS[operations.source("kinds")]
        rows += [(f"Kind of vehicle: {it.name}", kind_text(it), source) for it in operations.kinds]
    future = {
        "Calls, as a multiple of today's": (operations.call_growth, 1, ""),
        "Of the handover, more than today": (operations.extra_handover_minutes, 0, " min"),
        **{
            f"More at hospital {k}": (it, 0, " min")
            for k, it in operations.extra_handover_at.items()
        },
    }
    rows += [
        (k, amount(it) + unit, "This future") for k, (it, no, unit) in future.items() if it != no
    ]
    columns = ("Setting", "Value", "Source")
    return Table(key="operations", title="How the service runs", columns=columns, rows=rows)

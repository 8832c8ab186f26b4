"""Modelled against observed, on the calls that the fit never saw."""

from itertools import pairwise

import numpy as np

from emscore.arrays import Flags, Floats
from emscore.busy.calibration.fit import Fit
from emscore.busy.calibration.observed import Observed
from emscore.findings import Cell, Chart, Figure, Series, Table
from emscore.region import Travel

_BAND_ENDS_KM = (0, 1, 2, 3, 5, 10, 20, np.inf)


def fit_figures(fit: Fit, travel: Travel, *, by_factor: bool) -> tuple[Figure, ...]:
    spread = "The standard deviation from call to call, as a share of the average."
    speed = (
        ("speed_factor", "Speed factor", travel.speed_factor, "×", "On the usual speeds.")
        if by_factor
        else ("speed_kmh", "Speed", travel.speed_kmh, " km/h", "At the detour factor as it is set.")
    )
    rows = (
        (
            *("delay_minutes", "Delay", travel.delay_minutes, " min"),
            "The average part of a response that does not grow with the drive.",
        ),
        speed,
        ("delay_spread", "Spread of the delay", round(fit.delay_spread, 2), "", spread),
        ("travel_spread", "Spread of driving times", round(fit.travel_spread, 2), "", spread),
    )
    return tuple(
        Figure(key=key, label=label, value=value, text=f"{value:g}{unit}", meaning=meaning)
        for key, label, value, unit, meaning in rows
    )


def held_out_table(calls: Observed, fit: Fit, delay_before: float) -> Table:
    levels, drive = np.array([0.5, 0.9]), calls.drive[calls.held_out]
    rows = zip(
        ("Median", "90th percentile"),
        np.quantile(calls.minutes[calls.held_out], levels).tolist(),
        fit.pooled(drive, levels).tolist(),
        np.quantile(drive + delay_before, levels).tolist(),
        strict=True,
    )
    return Table(
        key="held_out",
        title="Modelled against observed, on the calls held out",
        columns=("Response", "Observed (min)", "Fitted (min)", "Error (%)", "Before the fit (min)"),
        rows=[
            (
                name,
                round(seen, 2),
                round(fitted, 2),
                round(100 * (fitted / seen - 1), 1),
                round(old, 2),
            )
            for name, seen, fitted, old in rows
        ],
        caption=f"Fitted on {(~calls.held_out).sum():,} calls and tried on {len(drive):,} others: "
        f"{calls.split}. Before the fit is the travel settings alone, with no spread.",
    )


def call_errors(calls: Observed, fit: Fit) -> tuple[Floats, Floats, float]:
    """For each call: its modelled median, and how far off that is. Then the constant guess."""
    modelled = fit.percentiles(calls.drive, np.array([0.5]))[0]
    guess = float(np.median(calls.minutes[~calls.held_out]))
    return modelled, np.abs(modelled - calls.minutes), guess


def band_table(calls: Observed, fit: Fit) -> Table:
    modelled, errors, guess = call_errors(calls, fit)

    def row(label: str, chosen: Flags) -> tuple[Cell, ...]:
        seen = calls.minutes[chosen]
        figures = (
            *(np.median(seen), np.median(modelled[chosen])),
            *(errors[chosen].mean(), np.abs(seen - guess).mean()),
        )
        return (label, len(seen), *(round(float(it), 2) for it in figures))

    bands = {
        f"{low} to {high} km" if high < np.inf else f"Over {low} km": (
            calls.held_out & (calls.km >= low) & (calls.km < high)
        )
        for low, high in pairwise(_BAND_ENDS_KM)
    }
    return Table(
        key="by_distance",
        title="Error by distance from the nearest station",
        columns=(
            *("Distance", "Calls", "Observed median (min)", "Fitted median (min)"),
            *("Error of the fit (min)", "Error of a constant guess (min)"),
        ),
        rows=[row(*it) for it in (*bands.items(), ("All", calls.held_out)) if it[1].any()],
        caption="How far off a single held-out call is, on average. The constant guess is "
        f"{guess:.1f} min for every call, the median of those fitted. Distances are straight.",
    )


def held_out_chart(calls: Observed, fit: Fit) -> Chart:
    percents = np.arange(2.0, 99.0, 2.0)
    curves = (
        ("Observed", np.quantile(calls.minutes[calls.held_out], percents / 100)),
        ("Fitted", fit.pooled(calls.drive[calls.held_out], percents / 100)),
    )
    return Chart(
        key="held_out_curve",
        title="Held-out calls reached, by time",
        x_label="Minutes from the call",
        y_label="Calls reached (%)",
        series=tuple(
            Series(label, minutes.tolist(), percents.tolist(), "dashes" if k else "line")
            for k, (label, minutes) in enumerate(curves)
        ),
    )

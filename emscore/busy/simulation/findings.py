"""What only the simulation can show."""

from collections.abc import Mapping, Sequence

import numpy as np

from emscore.busy.simulation.estimates import Estimate, divided
from emscore.busy.simulation.experiment import Experiment, Tally
from emscore.findings import Cell, Chart, Figure, Finding, Series, Table, ZoneValues
from emscore.scoring.lives_and_cost import SURVIVAL_MAP

_FEWEST_URGENT_CALLS = 3  # in a zone, for it to have a figure
_MINUTES = {
    "mean_wait_minutes": ("Mean wait", "In the queue for a vehicle, over all answered calls."),
    "mean_busy_minutes": ("Busy time per call", "From dispatch until free again, on average."),
    "ambulance_minutes": ("Ambulance's mean time", "From the call, whoever was there first."),
    "hospital_wait_minutes": ("Wait at hospital", "Until there is room, for the average patient."),
}


def findings_of(
    experiment: Experiment, tallies: Sequence[Tally], figures: Mapping[str, Estimate], calls: int
) -> tuple[Finding, ...]:
    stream = experiment.stream
    found: list[Finding] = [
        Figure(
            key="simulated_calls",
            label="Calls simulated",
            value=calls,
            text=f"{calls:,}",
            meaning=f"In {len(tallies):,} runs with the seed {stream.seed}, warm-up left out.",
        )
    ]
    found += [
        Figure(key=key, label=label, value=it.value, text=f"{it.value:.1f} min", meaning=meaning)
        for key, (label, meaning) in _MINUTES.items()
        if (it := figures.get(key))
        if key != "hospital_wait_minutes" or stream.operations.hospital_room
    ]
    if stream.operations.survival:
        found.append(_survival(tallies))
    found.append(_by_hour(experiment, tallies))
    is_moving = stream.shares_by_part is not None
    if stream.operations.week_pattern or is_moving or len(experiment.fleet.duty.on) > 1:
        found.append(_by_week_hour(experiment, tallies))
    if len(stream.operations.priorities) > 1:
        found.append(_by_priority(experiment, tallies))
    return tuple(found)


def _survival(tallies: Sequence[Tally]) -> ZoneValues:
    sums = np.sum([it.survival_by_zone for it in tallies if it.survival_by_zone is not None], 0)
    values = divided(sums, at_least=_FEWEST_URGENT_CALLS)
    return ZoneValues(
        key=SURVIVAL_MAP, title="Expected chance of survival", values=values, better="higher"
    )


def _by_hour(experiment: Experiment, tallies: Sequence[Tally]) -> Chart:
    def series(key: str, label: str) -> Series:
        by_day = np.reshape([it.by_hour_of_week[key] for it in tallies], (len(tallies), 2, 7, 24))
        shares = divided(by_day.sum(axis=(0, 2)))
        hours = np.flatnonzero(~np.isnan(shares))
        return Series(label, hours.tolist(), (100 * shares[hours]).tolist())

    return Chart(
        key="by_hour",
        title="Through the day",
        x_label="Hour of the call",
        y_label="Calls (%)",
        series=(
            series("covered_share", f"Reached within {experiment.standard_minutes:g} min"),
            series("wait_share", "No vehicle free"),
        ),
    )


def _by_week_hour(experiment: Experiment, tallies: Sequence[Tally]) -> Chart:
    sums = np.sum([it.by_hour_of_week["covered_share"] for it in tallies], axis=0)
    hours = np.flatnonzero(sums[1])
    shares, calls = divided(sums)[hours], sums[1, hours]
    chance = 196 * np.sqrt(np.mean(shares * (1 - shares) / calls))
    within = f"within {experiment.standard_minutes:g} min"
    return Chart(
        key="in_time_by_week_hour",
        title=f"Expected {within}, through the week",
        x_label="Hour of the call",
        y_label="Calls (%)",
        series=(Series(f"Reached {within}", hours.tolist(), (100 * shares).round(1).tolist()),),
        caption=f"An hour has about {np.median(calls):,.0f} simulated calls, so a jump of "
        f"{chance:.1f} points may be chance, and more when the fleet is busy. More runs smooth it.",
    )


def _by_priority(experiment: Experiment, tallies: Sequence[Tally]) -> Table:
    titles = {
        "covered_share": f"Within {experiment.standard_minutes:g} min (%)",
        "mean_minutes": "Mean time (min)",
        "mean_wait_minutes": "Mean wait (min)",
    }
    sums = {key: np.sum([it.by_priority[key] for it in tallies], axis=0) for key in titles}
    columns: list[Sequence[Cell]] = [
        list(experiment.stream.operations.priorities),
        sums["covered_share"][1].astype(int).tolist(),
        *(
            np.round(divided(pair) * (100 if key.endswith("_share") else 1), 2).tolist()
            for key, pair in sums.items()
        ),
    ]
    return Table(
        key="by_priority",
        title="By priority",
        columns=("Priority", "Calls", *titles.values()),
        rows=list(zip(*columns, strict=True)),
        caption="The most urgent first.",
    )

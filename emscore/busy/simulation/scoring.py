"""From the runs' tallies to a score."""

from collections.abc import Sequence

import numpy as np

from emscore.arrays import Floats
from emscore.busy.simulation.estimates import (
    bounded,
    divided,
    estimate,
    percentile_values,
    ratio_values,
)
from emscore.busy.simulation.experiment import Experiment, Tally
from emscore.busy.simulation.findings import findings_of
from emscore.busy.simulation.fleet import TAKES_CALL
from emscore.errors import InputError
from emscore.messages import see
from emscore.region import Note, Region
from emscore.scoring.expected import ExpectedFigures
from emscore.standards import Verdict
from emscore.text import counted, percent

FIGURES = (
    "covered_share",
    "mean_minutes",
    "p90_minutes",
    "wait_share",
    "mean_utilisation",
    "survival",
)
_FEWEST_CALLS_IN_A_ZONE = 5
_NEAR_THE_LIMIT = 0.9


def pseudo_values(tallies: Sequence[Tally]) -> dict[str, Floats]:
    """By figure, and by standard as `standard_1` and so on. Those with no calls are absent."""
    values = {key: ratio_values([it.ratios[key] for it in tallies]) for key in tallies[0].ratios}
    values["p90_minutes"] = percentile_values([it.response_minutes for it in tallies], 0.9)
    for k in range(len(tallies[0].by_standard)):
        pairs = [it.by_standard[k].sum(axis=1) for it in tallies]
        values[f"standard_{k + 1}"] = ratio_values(pairs)
    return {key: found for key, found in values.items() if found is not None}


def score_of(region: Region, experiment: Experiment, tallies: Sequence[Tally]) -> ExpectedFigures:
    values, stream, fleet = pseudo_values(tallies), experiment.stream, experiment.fleet
    if "wait_share" not in values:
        raise InputError(
            f"No call came in. Simulate more days {see('days')}, or more calls per hour."
        )
    calls = int(sum(it.ratios["wait_share"][1] for it in tallies))
    figures = {
        key: bounded(
            estimate(found),
            is_share=not key.endswith(("_minutes", "_per_shift")),
            trials=calls if key.endswith("_share") else None,
        )
        for key, found in values.items()
        if key != "load" and not key.startswith("standard_")
    }
    overloaded, load_notes = _load(region, experiment, tallies, float(values["load"].mean()))
    kept = ("wait_share", "mean_utilisation") if overloaded else FIGURES
    shown = {key: figures[key] for key in kept if key in figures}
    times = {key: it.value for key, it in shown.items()}
    busy = np.nan_to_num(divided(np.sum([it.by_vehicle for it in tallies], axis=0)))
    longest = [float(it.response_minutes.max()) for it in tallies if len(it.response_minutes)]
    notes = [*load_notes, *(stream.replay.notes if stream.replay else ())]
    if (unanswered := figures["unanswered_share"].value) > 1e-12 and not overloaded:
        why = "had no route" if stream.operations.queue else "went elsewhere or had no route"
        text = f"{percent(unanswered)} of calls {why}. They count as late, and have no time."
        notes.append(Note(text, warning=stream.operations.queue))
    return ExpectedFigures(
        method="simulation",
        standard_minutes=experiment.standard_minutes,
        wait_share=times["wait_share"],
        mean_utilisation=times["mean_utilisation"],
        utilisation={
            region.sites.ids[site]: tuple(busy[fleet.station == k].tolist())
            for k, site in enumerate(fleet.sites)
            if k in fleet.station
        },
        covered_share=times.get("covered_share"),
        mean_minutes=times.get("mean_minutes"),
        p90_minutes=times.get("p90_minutes"),
        survival=times.get("survival"),
        max_minutes=None if overloaded else max(longest, default=None),
        intervals={key: (it.low, it.high) for key, it in shown.items()},
        overloaded=overloaded,
        verdicts=tuple(
            Verdict(standard=it[0], value=None, overloaded=True)
            if overloaded
            else _verdict(experiment, tallies, k, values.get(f"standard_{k + 1}"))
            for k, it in enumerate(experiment.standards)
        ),
        findings=() if overloaded else findings_of(experiment, tallies, figures, calls),
        notes=(*notes, *stream.operations.notes),
    )


def _verdict(
    experiment: Experiment, tallies: Sequence[Tally], k: int, values: Floats | None
) -> Verdict:
    standard = experiment.standards[k][0]
    if values is None:
        return Verdict(standard=standard, value=None)
    by_zone = np.sum([it.by_standard[k] for it in tallies], axis=0)
    found = bounded(estimate(values), is_share=standard.share is not None, trials=by_zone[1].sum())
    return Verdict(
        standard=standard,
        value=found.value,
        interval=(found.low, found.high),
        by_zone=divided(by_zone, at_least=_FEWEST_CALLS_IN_A_ZONE),
    )


def _load(
    region: Region, experiment: Experiment, tallies: Sequence[Tally], load: float
) -> tuple[bool, list[Note]]:
    """Whether the queue grows without end. `load` is the work as a share of the time on duty."""
    stream, fleet = experiment.stream, experiment.fleet
    takers = (fleet.role == TAKES_CALL).any(axis=0)
    operations = stream.operations
    on_duty = fleet.duty._replace(on=fleet.duty.on[:, takers]).mean_on
    jams = sum(it.jammed for it in tallies)
    connected = np.isfinite(region.minutes[:, fleet.sites][region.zones.demand > 0]).all()
    are_alike = (fleet.whole == operations.service_minutes).all() and fleet.role.all()
    if operations.service_minutes and are_alike and connected and not stream.replay:
        # No run need tell.
        load, jams = operations.calls_per_hour * operations.service_minutes / 60 / on_duty, 0
    if not operations.queue:
        return False, []
    if load >= 1 - 1e-12:
        cause = (
            f"the calls bring work for {load * on_duty:,.1f} vehicles, with {on_duty:.4g} on duty"
        )
    elif jams:
        cause = f"{jams} of {counted(len(tallies), 'run')} ended on a queue that had stood for days"
    else:
        text = (
            "The fleet is close to its limit, where waits build up slowly. Check that the figures "
            f"hold with a longer warm-up {see('warm_up_days')} and more days {see('days')}."
        )
        return False, [Note(text, warning=True)] if load > _NEAR_THE_LIMIT else []
    text = (
        f"The fleet is overloaded: {cause}. Waits would depend only on how long the run is, so no "
        "response times are given. Add vehicles, or check the calls and the busy time."
    )
    return True, [Note(text, warning=True)]

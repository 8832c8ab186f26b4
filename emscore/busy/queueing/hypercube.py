"""A plan's score under the hypercube queueing model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from emscore.arrays import Ints
from emscore.busy.job_times import places_for
from emscore.busy.queueing.exact import MOST_STATES, fits_exact
from emscore.busy.queueing.region_model import Part, QueueModel
from emscore.errors import InputError
from emscore.findings import Finding, Table, ZoneValues
from emscore.operations import Operations
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.scoring.expected import ExpectedFigures
from emscore.scoring.terms import Terms
from emscore.standards import Standard, Verdict, check_standards, plain_standard
from emscore.text import listing, percent
from emscore.travel.call_places import CallPlaces, seen_from
from emscore.travel.new_sites import with_new_sites
from emscore.units import VehicleKind


def hypercube(
    region: Region,
    plan: Plan,
    operations: Operations,
    *,
    standards: Sequence[Standard] = (),
    standard_minutes: float | None = None,
    exact: bool | None = None,
    run: Run | None = None,
) -> ExpectedFigures:
    """The steady state at the average call rate: exact for a small fleet, unless `exact` says."""
    region = with_new_sites(region, plan.new_sites)
    counts = plan.counts(region.sites)
    if not counts.any():
        raise InputError("The plan has no vehicles. Give it at least one.")
    if exact and not fits_exact(counts[counts > 0]):
        raise InputError(
            f"The exact model takes up to {MOST_STATES:,} states, which is 12 vehicles that stand "
            "alone. Use the approximation for this fleet."
        )
    check_standards(standards, region, operations)
    (run or Run()).step("Solving the queueing model")
    places = places_for(region, operations)
    region, counts = seen_from(region, np.flatnonzero(counts), places), counts[counts > 0]
    model = QueueModel(region, operations)
    parts = model.solve(counts, exact=exact)
    minutes = standard_minutes or Terms.of(region).standard
    overloaded = any(it.steady.overloaded for it in parts)
    busy = np.zeros(len(counts))
    for part in parts:
        busy[part.sites] = part.steady.utilisation
    mean = Standard(name="Mean", minutes=minutes, share=None)
    return ExpectedFigures(
        method="hypercube",
        standard_minutes=minutes,
        wait_share=float(sum(model.weights[it.zones].sum() * it.steady.all_busy for it in parts)),
        mean_utilisation=float(busy @ counts / counts.sum()),
        utilisation={
            region.sites.ids[j]: (float(busy[j]),) * counts[j] for j in np.flatnonzero(counts)
        },
        covered_share=model.verdict(parts, plain_standard(minutes)).value,
        mean_minutes=model.verdict(parts, mean).value,
        p90_minutes=model.percentile(parts, 0.9) if parts and not overloaded else None,
        overloaded=overloaded,
        verdicts=tuple(_by_zone(model.verdict(parts, it), places) for it in standards),
        findings=() if overloaded else _dispatch_findings(model, parts, places),
        notes=(*operations.notes, *_notes(model, parts, counts, plan)),
    )


def _by_zone(verdict: Verdict, places: CallPlaces | None) -> Verdict:
    if places is None or verdict.by_zone is None:
        return verdict
    return replace(verdict, by_zone=places.by_zone(verdict.by_zone))


def _dispatch_findings(
    model: QueueModel, parts: list[Part], places: CallPlaces | None
) -> tuple[Finding, ...]:
    region, rows = model.region, []
    by_nearest = np.full(len(region.zones), np.nan)
    for part in parts:
        shares = part.steady.at_once + part.steady.after_waiting
        nearest, weights = part.drive.argmin(axis=1), model.weights[part.zones]
        by_nearest[part.zones] = shares[np.arange(len(nearest)), nearest]
        answered = weights @ shares
        own = np.bincount(nearest, weights * by_nearest[part.zones], len(part.sites))
        for site, count, calls, near in zip(part.sites, part.vehicles, answered, own, strict=True):
            label = region.sites.labels[site]
            further = round(100 * max(1 - float(near / calls), 0), 1) if calls else None
            rows.append((label, int(count), round(100 * float(calls), 1), further))
    return (
        Table(
            key="dispatch_shares",
            title="Who answers the calls",
            columns=("Station", "Vehicles", "Share of all calls (%)", "Of these, as back-up (%)"),
            rows=rows,
            caption="A back-up goes to a zone that has a nearer station, whose vehicles are out.",
        ),
        ZoneValues(
            key="nearest_station_share",
            title="Calls answered by the nearest station",
            values=places.by_zone(by_nearest) if places else by_nearest,
            better="higher",
        ),
    )


def _notes(model: QueueModel, parts: list[Part], counts: Ints, plan: Plan) -> Iterator[Note]:
    operations = model.operations
    how = "solved exactly" if all(it.exact for it in parts) else "approximated for this fleet"
    yield Note(f"The queueing model is {how}. It gives long-run averages, with no intervals.")
    ignored = {
        "busy and quiet hours": operations.week_pattern,
        "shifts": operations.shifts or plan.has_hours,
        "kinds of vehicle": operations.kinds != (VehicleKind(),),
        "move-up": plan.posts,
        "where a vehicle is on its way back": operations.sent_from_road,
        "the room at hospitals": operations.hospital_room,
    }
    if left_out := [name for name, given in ignored.items() if given]:
        text = (
            f"The queueing model leaves out {listing(left_out)}, so its figures are likely to be "
            "too good. The simulation includes them."
        )
        yield Note(text, warning=True)
    if (cut_off := 1 - sum(model.weights[it.zones].sum() for it in parts)) > 1e-9:
        text = f"No station has a route to {percent(cut_off)} of the calls. They count as late."
        yield Note(text, warning=True)
    steadies = [it.steady for it in parts]
    if any(it.overloaded for it in steadies):
        text = (
            f"The fleet of {counts.sum():,} is overloaded: calls come faster than it can finish "
            "them, so the queue grows without end. Add vehicles, or check the call rate."
        )
        yield Note(text, warning=True)
    elif operations.queue and any(it.backlog_load >= 1 and it.all_busy > 1e-6 for it in steadies):
        text = (
            "Once a long queue forms this fleet may not clear it, since each vehicle then drives "
            "to the oldest call, however far. Check it with the simulation."
        )
        yield Note(text, warning=True)
    if not all(it.settled for it in steadies):
        text = "The model did not settle, as happens close to overload. Use the simulation."
        yield Note(text, warning=True)

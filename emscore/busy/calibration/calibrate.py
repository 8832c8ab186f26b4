"""Fit the delay, the speed and their spreads to a call log."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from emscore.busy.assumptions import operations_for
from emscore.busy.calibration import findings
from emscore.busy.calibration.fit import FASTEST, SLOWEST, Fit, fit_responses
from emscore.busy.calibration.observed import Observed, observed_calls
from emscore.busy.parameters import DISPATCH, HOLD_OUT_SHARE, SEED, TURNOUT
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.findings import Finding, Table
from emscore.future.apply import as_logged
from emscore.messages import see
from emscore.plan import Plan
from emscore.region import Note, Region
from emscore.run import Run
from emscore.travel.new_sites import with_new_sites
from emscore.travel.times import settings_in_use, with_travel

_GOOD_ERROR_PERCENT = 10


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration:
    """Travel settings fitted to a call log, and how well they fit.

    Attributes:
        region: With the fitted delay and speed, and travel times worked out afresh. It suggests
            the two spreads, so a stress test on it uses them unless told otherwise.
        delay_spread: The standard deviation of the delay from call to call, as a share of its mean.
        travel_spread: The same for the driving time.
        findings: The fitted values, and fitted against observed times on the calls held out.
        notes: Warnings of a poor fit, and which calls were left out.
    """

    region: Region
    delay_spread: float
    travel_spread: float
    findings: tuple[Finding, ...]
    notes: tuple[Note, ...]

    @property
    def settings(self) -> dict[str, float]:
        """The spreads, as keywords of a stress test."""
        return {"delay_spread": self.delay_spread, "travel_spread": self.travel_spread}


def calibrate(
    region: Region,
    log: CallLog,
    *,
    plan: Plan | None = None,
    fit_from: date | str | None = None,
    hold_out_from: date | str | None = None,
    hold_out_share: float = 0.25,
    seed: int = 0,
    run: Run | None = None,
) -> Calibration:
    """Fit the delay, the speed and their spreads to observed response times.

    Each call is taken to be answered from the station with the quickest drive. Some calls are held
    out of the fit, to try it on. Of more than 40,000 usable calls, that many are drawn at random.

    Args:
        region: Its zones and sites need coordinates. With roads or a matrix of times the speed
            factor is fitted, and otherwise the speed in km/h.
        log: From `read_calls`, with response times.
        plan: Where the vehicles stood when the calls came in. By default, where they stand today.
        fit_from: Leave out the calls before this day, a date or text such as "2019-01-31".
        hold_out_from: Hold out the calls from this day on, in place of a random share.
        hold_out_share: The share that is otherwise held out, by default a quarter.
        seed: Fixes which calls those are.
        run: Takes the progress line, and can stop the work between its steps.

    Returns:
        The region with the fitted settings, and the evidence for them.

    Raises:
        InputError: There are no stations, coordinates or response times; a day is no date, or the
            log has no dates; the share is out of range; or fewer than 30 calls are left to fit or
            10 to hold out.
    """
    region = as_logged(region)
    region, run = with_new_sites(region, plan.new_sites if plan else {}), run or Run()
    stations = np.flatnonzero(region.sites.today if plan is None else plan.counts(region.sites))
    if not len(stations):
        raise InputError(
            "The fit needs to know where the vehicles stood when the calls came in. Give today's "
            f"stations {see('stations')} or a plan {see('plan')}."
        )
    run.step("Working out the drive to each call")
    calls = observed_calls(
        region,
        log,
        stations,
        fit_from=fit_from,
        hold_out_from=hold_out_from,
        hold_out_share=HOLD_OUT_SHARE.read(hold_out_share, region),
        seed=SEED.read(seed, region),
    )
    run.step("Fitting")
    # The fitted delay takes the place of any stages that the region suggested.
    kept = {k: v for k, v in region.suggested.items() if k not in (DISPATCH.name, TURNOUT.name)}
    a_minute = replace(region, suggested={}, travel=replace(region.travel, delay_minutes=1.0))
    dispatch_share = operations_for(a_minute, calls_per_hour=1).dispatch_minutes
    fitted = ~calls.held_out
    fit = fit_responses(calls.drive[fitted], calls.minutes[fitted], dispatch_share)

    by_factor = "speed_factor" in settings_in_use(region, region.travel.source)
    speed = "speed_factor" if by_factor else "speed_kmh"
    changes: dict[str, Any] = {
        "delay_minutes": round(fit.delay_minutes, 2),
        speed: float(f"{getattr(region.travel, speed) * fit.speed_ratio:.3g}"),
    }
    travel = replace(region.travel, **changes)
    spreads = {name: round(getattr(fit, name), 2) for name in ("delay_spread", "travel_spread")}
    run.step("Working out the travel times")
    table = findings.held_out_table(calls, fit, region.travel.delay_minutes)
    return Calibration(
        region=with_travel(replace(region, suggested=kept | spreads), travel),
        **spreads,
        findings=(
            *findings.fit_figures(fit, travel, by_factor=by_factor),
            findings.held_out_chart(calls, fit),
            table,
            findings.band_table(calls, fit),
        ),
        notes=(*_warnings(calls, fit, table), *calls.notes),
    )


def _warnings(calls: Observed, fit: Fit, held_out: Table) -> Iterator[Note]:
    errors = [abs(it) for *_, it, _ in held_out.rows if isinstance(it, float)]
    if max(errors) > _GOOD_ERROR_PERCENT:
        text = f"The fit is off by up to {max(errors):g}% on the held-out calls. Use it with care."
        yield Note(text, warning=True)
    _, misses, guess = findings.call_errors(calls, fit)
    if misses[calls.held_out].mean() > 0.95 * np.abs(calls.minutes - guess)[calls.held_out].mean():
        text = (
            "For a single call the fit is less than 5% better than a constant guess, so the drive "
            "from the nearest station explains little. Check that vehicles really set out from "
            "these stations; gains from moving them are uncertain."
        )
        yield Note(text, warning=True)
    if not SLOWEST * 1.05 < fit.speed_ratio < FASTEST / 1.05:
        text = (
            "The fitted speed is at the end of its range. Check the stations and the log's units."
        )
        yield Note(text, warning=True)
    yield Note(
        "The log's times include calls that waited or got a further vehicle. The stress test adds "
        "those again, so for a very busy fleet fit on quiet hours or on the top priority."
    )

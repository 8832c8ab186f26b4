"""Fit a model of today to some days of a log, and prove it on the others."""

from dataclasses import replace
from datetime import date

import numpy as np
import shapely

from emscore.arrays import Flags
from emscore.busy.baseline import fitted_values
from emscore.busy.baseline.corrections import todays_stations
from emscore.busy.baseline.evidence import Evidence, split
from emscore.busy.baseline.fleet import todays_fleet
from emscore.busy.baseline.homes import station_drives
from emscore.busy.baseline.model import fit_model
from emscore.busy.baseline.proof import Proof
from emscore.busy.baseline.replayed import replayed
from emscore.busy.baseline.road_classes import evener_speeds
from emscore.busy.calibration.observed import BLUR_KM
from emscore.busy.parameters import SEED
from emscore.busy.simulation.replay import zones_of
from emscore.busy.stage_minutes import stage_minutes
from emscore.calls import CallLog
from emscore.day_parts import fitted_day_parts, hours_of_calls
from emscore.errors import InputError
from emscore.files.calls.summary import summarise
from emscore.files.region.call_cells import call_cells
from emscore.future.apply import as_logged
from emscore.geometry.projection import to_lon_lat, to_plane
from emscore.messages import see
from emscore.plan import Plan
from emscore.region import Region
from emscore.run import Run
from emscore.scoring.terms import Terms
from emscore.text import counted
from emscore.travel.new_sites import with_new_sites

_CALLS_PLAYED = 200_000


def baseline(
    region: Region,
    log: CallLog,
    *,
    today: Plan | None = None,
    hold_out_from: date | str | None = None,
    fit_from: date | str | None = None,
    standard: float | None = None,
    seed: int = 0,
    run: Run | None = None,
) -> Region:
    """Fit a model of today to a dispatch log, and prove it on days that the fit never saw.

    What the log's columns cannot tell keeps its typical value, and is named among the doubts.

    Args:
        region: With its existing stations. Its zones and sites need coordinates. If it has no call
            log of its own, this log's calls become its demand.
        log: From `read_calls`, with response times.
        today: The vehicles that answered the calls. By default they are inferred from the log's
            units, or else are the region's.
        hold_out_from: Hold out the calls from this day on, a date or text such as "2020-04-18".
            By default the last quarter of the days, or of a log with no dates a random quarter.
        fit_from: Leave out the calls before this day.
        standard: The minutes that the shares in time are of. By default the region's.
        seed: Fixes the simulation's random times.
        run: Takes the progress line, and can stop the work.

    Returns:
        The region with the fitted travel settings, vehicles today and operations, which whatever
        is solved or tested on it then uses. Its `baseline` has the verdict and the proof.

    Raises:
        InputError: There are no stations, coordinates or response times; a day is no date; or fewer
            than 30 calls are left to fit or 10 to hold out.
    """
    region = as_logged(region)
    region, run = with_new_sites(region, today.new_sites if today else {}), run or Run()
    seed, minutes = SEED.read(seed, region), Terms.of(region, {"standard": standard}).standard
    run.step("Working out the drive to each call")
    calls, doubts = _usable_calls(region, log, today)
    to_fit, to_try, held_out = split(calls.log, hold_out_from, fit_from, seed)
    region = _with_calls(region, calls, to_fit)
    if calls.log.received is None:  # a day apart, so that no call meets another
        days = np.arange(len(calls.log)).astype("datetime64[D]").astype("datetime64[s]")
        calls = replace(calls, log=replace(calls.log, received=days))
    fitted, tried = calls.only(to_fit), calls.only(to_try)

    run.step("Finding the units' stations and hours")
    fleet, counts = todays_fleet(fitted, region, today), np.zeros_like(region.sites.today)
    counts[calls.drives.sites] = fleet.counts
    if speeds := evener_speeds(region, fitted, fleet):
        region = replace(region, travel=replace(region.travel, road_speeds_kmh=speeds))
        fitted, tried = (it.driven_on(region) for it in (fitted, tried))
    sites = replace(region.sites, today=counts, existing=region.sites.is_existing | (counts > 0))
    suggested = {name: it for name, it in region.suggested.items() if name != "vehicles"}
    region = replace(
        region, sites=sites, suggested=suggested, today_units=today.units if today else ()
    )
    model = replace(fit_model(region, fitted, fleet, seed, run), road_speeds_kmh=speeds)
    region = model.on(region)

    played = replayed(region, tried.log, seed, run, calls=_CALLS_PLAYED)
    proof = Proof(region, model, fleet, fitted, tried, played, minutes)
    assert region.baseline is not None
    proven = replace(
        region.baseline,
        log_name=log.name,
        held_out=held_out,
        standard_minutes=minutes,
        observed=proof.observed,
        predicted=proof.predicted,
        outcome=proof.outcome,
        shows_moves=proof.knows_distance,
        verdict=proof.verdict(held_out),
        doubts=(*proof.doubts(), *fitted_values.gaps(log, fitted, fleet), *doubts),
        fitted=fitted_values.tables(region, model, fleet, fitted),
        proof=proof.findings(),
        values={
            **region.baseline.values,
            "source": region.travel.source,
            "turn_restrictions": region.travel.turn_restrictions,
            "road_speeds_kmh": dict(region.travel.road_speeds_kmh),
            "today": todays_stations(region),
        },
    )
    suggested = {**region.suggested, "stage_minutes": stage_minutes(region, {})}
    return replace(region, baseline=proven, suggested=suggested)


def _usable_calls(region: Region, log: CallLog, today: Plan | None) -> tuple[Evidence, list[str]]:
    if "response" not in log.minutes:
        raise InputError(
            f"{log.name} has no response times. It needs the times of the call and of the arrival "
            f"{see('on_scene_column')}, or a column of minutes {see('response_column')}."
        )
    if not region.has_map:
        raise InputError("The zones and sites need coordinates, so that calls can be placed.")
    stations = np.flatnonzero(today.counts(region.sites) if today else region.sites.is_existing)
    if not len(stations):
        raise InputError(
            "A model of today needs to know where vehicles stand. Give the stations "
            f"{see('stations')} or today's vehicles {see('today')}."
        )
    xy_km = to_plane(log.lon_lat, region.crs)
    zone = zones_of(region.zones, xy_km)
    if region.zones.shapes is not None:  # rounded coordinates may lie just outside
        strays = np.flatnonzero((zone == len(region.zones)) & np.isfinite(xy_km).all(axis=1))
        near, zones = shapely.STRtree(region.zones.shapes).query_nearest(
            shapely.points(xy_km[strays]), max_distance=BLUR_KM, all_matches=False
        )
        inner = shapely.get_coordinates(shapely.point_on_surface(region.zones.shapes[zones]))
        zone[strays[near]], lon_lat = zones, log.lon_lat.copy()
        lon_lat[strays[near]] = to_lon_lat(inner, region.crs)
        log = replace(log, lon_lat=lon_lat)
    inside = zone < len(region.zones)
    drives = station_drives(region, np.where(inside[:, None], xy_km, np.nan), stations)
    routed = np.isfinite(drives.by_place.min(axis=1))[drives.place]
    if not routed.any():
        raise InputError(
            f"No call of {log.name} lies in the region with a route from a station. Check that "
            "the files are of the same area."
        )
    left_out = {"outside the zones or with no place": ~inside, "with no route": inside & ~routed}
    doubts = [
        f"Left out of both the fit and the proof: {counted(int(which.sum()), 'call')} {why}."
        for why, which in left_out.items()
        if which.any()
    ]
    return Evidence(log, zone, drives).only(routed), doubts


def _with_calls(region: Region, calls: Evidence, to_fit: Flags) -> Region:
    """When and where calls come is from all days. How they went is from the fitted ones alone."""
    summary, zones, suggested = summarise(calls.log), region.zones, dict(region.suggested)
    if region.calls is None or region.calls.filters != calls.log.filters:
        demand = np.bincount(calls.zone, minlength=len(zones)).astype(float)
        cells = call_cells(zones, to_plane(calls.log.lon_lat, region.crs), calls.zone)
        zones = replace(
            zones, demand=demand, demand_unit="calls", estimated=False, call_cells=cells
        )
        parts = fitted_day_parts(calls.zone, hours_of_calls(calls.log), len(zones))
        zones = replace(zones, day_parts=parts)
    if summary.calls_per_hour:
        suggested["calls_per_hour"] = summary.calls_per_hour
    known = summarise(calls.log.only(to_fit))
    outcomes = ("stages", "priority_response", "transported_share")
    summary = replace(summary, **{name: getattr(known, name) for name in outcomes})
    return replace(region, zones=zones, calls=summary, suggested=suggested)

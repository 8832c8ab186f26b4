"""Some days of a log, laid out by call for the fit and for the proof."""

from dataclasses import dataclass
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.baseline.homes import StationDrives, station_drives
from emscore.busy.baseline.jobs import Jobs, Spells, jobs_of, log_minutes, spells_of
from emscore.busy.calibration.observed import FEWEST_FITTED, FEWEST_HELD_OUT, read_day
from emscore.busy.priorities import NO_PRIORITY
from emscore.calls import CallLog
from emscore.errors import InputError
from emscore.files.calls.stages import first_rows
from emscore.geometry.projection import to_plane
from emscore.messages import see
from emscore.region import Region
from emscore.text import counted

_HELD_OUT_SHARE = 0.25


@dataclass(frozen=True, eq=False)
class Evidence:
    """Arrays are by call, with NaN where the log does not tell."""

    log: CallLog
    zone: Ints
    drives: StationDrives

    def only(self, keep: Flags) -> "Evidence":
        drives = StationDrives(self.drives.sites, self.drives.by_place, self.drives.place[keep])
        return Evidence(self.log.only(keep), self.zone[keep], drives)

    def driven_on(self, region: Region) -> "Evidence":
        """With the drives at that region's speeds."""
        xy_km = to_plane(self.log.lon_lat, region.crs)
        return Evidence(self.log, self.zone, station_drives(region, xy_km, self.drives.sites))

    @property
    def response(self) -> Floats:
        return self.log.minutes["response"]

    @cached_property
    def priority(self) -> NDArray[np.object_]:
        names = self.log.priorities
        if names is None:
            return np.full(len(self.log), "", dtype=object)
        return np.where(names == "", NO_PRIORITY, names)

    @cached_property
    def received(self) -> Floats:
        return log_minutes(self.log)

    @property
    def hour(self) -> Ints:
        return (self.received // 60 % 24).astype(np.int64)

    @cached_property
    def jobs(self) -> Jobs | None:
        return jobs_of(self.log)

    @cached_property
    def spells(self) -> Spells | None:
        return spells_of(self.jobs) if self.jobs else None

    @cached_property
    def first_row(self) -> Ints:
        """Among the unit rows: that of the unit which arrived first."""
        assert self.log.unit_rows is not None
        rows = self.log.unit_rows
        return first_rows(rows.call, rows.minutes.get("on_scene", np.zeros(len(rows.call))))

    @cached_property
    def first_job(self) -> Ints:
        """That unit's job, or -1."""
        assert self.jobs is not None
        job_of = pd.Index(self.jobs.row).get_indexer(pd.Index(self.first_row))
        return np.asarray(job_of, dtype=np.int64)

    @cached_property
    def way_there(self) -> dict[str, Floats]:
        """The stages of the first unit's response, which add up to it. Empty with no stamp between.

        Without a time of setting off, the turnout is part of the drive; without one of dispatch,
        it is part of the call handling.
        """
        at = self.log.unit_rows.minutes if self.log.unit_rows else {}
        between = [at[it][self.first_row] for it in ("dispatched", "en_route") if it in at]
        if not between or "on_scene" not in at:
            return {}
        sent, away = between[0], between[-1]
        stages = {"dispatch": sent, "turnout": away - sent, "travel": self.response - away}
        is_sound = np.logical_and.reduce([it >= 0 for it in stages.values()])
        if is_sound.sum() < min(FEWEST_FITTED, len(is_sound) / 4):
            return {}
        return {stage: np.where(is_sound, it, np.nan) for stage, it in stages.items()}

    @property
    def busy_minutes(self) -> Floats:
        """Of all the units that the call took."""
        assert self.jobs is not None
        return np.asarray(
            np.bincount(self.jobs.call, self.jobs.free - self.jobs.sent, len(self.log)), dtype=float
        )


def split(
    log: CallLog, hold_out_from: date | str | None, fit_from: date | str | None, seed: int
) -> tuple[Flags, Flags, str]:
    """The calls to fit, those to hold out, and the latter in words."""
    if log.received is None:
        if hold_out_from or fit_from:
            raise InputError(f"{log.name} has no dates to split by {see('received_column')}.")
        held_out = np.random.default_rng(seed).permutation(len(log)) < _HELD_OUT_SHARE * len(log)
        fitted, words = ~held_out, "a random quarter of the calls"
    else:
        days = log.received.astype("datetime64[D]")
        kept = days >= (read_day(fit_from, "fit_from") if fit_from else np.nanmin(days))
        if hold_out_from:
            first = read_day(hold_out_from, "hold_out_from")
        else:
            every = np.unique(days[kept] if kept.any() else days)
            first = every[-max(round(_HELD_OUT_SHARE * len(every)), 1)]
        fitted, held_out = kept & (days < first), kept & (days >= first)
        words = f"the days from {first} on"
    timed = ~np.isnan(log.minutes["response"])
    to_fit, to_try = int(np.sum(fitted & timed)), int(np.sum(held_out & timed))
    if to_fit < FEWEST_FITTED or to_try < FEWEST_HELD_OUT:
        raise InputError(
            f"Holding out {words} leaves {counted(to_fit, 'call')} with a response time to fit and "
            f"{to_try:,} to try the fit on; at least {FEWEST_FITTED} and {FEWEST_HELD_OUT} are "
            f"needed. Hold out other days {see('hold_out_from')}, or give a longer log."
        )
    return fitted, held_out, words

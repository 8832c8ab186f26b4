"""What a log shows of the vehicles: their jobs, their stations, and who reached each call."""

from dataclasses import dataclass

import numpy as np

from emscore.arrays import Flags, Floats, Ints
from emscore.busy.baseline.homes import Homes, StationDrives, from_home, homes_of, station_drives
from emscore.busy.baseline.jobs import Jobs, jobs_of, log_minutes, spells_of, waited_for_a_unit
from emscore.study.history.judged import JudgedCalls


@dataclass(frozen=True, eq=False, kw_only=True)
class LoggedFleet:
    """The arrays are by call, and are of the unit that arrived first."""

    jobs: Jobs | None
    drives: StationDrives | None  # None without stations or places
    homes: Homes | None
    sent_minutes: Floats  # after the call
    waited: Flags  # for a vehicle to come free
    home: Ints  # among the stations of the drives, or -1 where that is not known
    was_returning: Flags  # it had only just ended another job

    @property
    def waits_at_posts(self) -> bool:
        return self.homes is not None and not self.homes.are_real


def logged_fleet(calls: JudgedCalls) -> LoggedFleet:
    log, sites = calls.log, calls.region.sites
    jobs, rows, drives, homes = jobs_of(log), log.unit_rows, None, None
    stations = np.flatnonzero(sites.today if sites.today.any() else sites.is_existing)
    if len(stations) and calls.region.has_map and (calls.zone >= 0).any():
        xy_km = np.where(calls.zone[:, None] >= 0, calls.xy_km, np.nan)
        drives = station_drives(calls.region, xy_km, stations)
    sent, home = np.full(len(log), np.nan), np.full(len(log), -1)
    waited, was_returning = np.zeros((2, len(log)), dtype=bool)
    if rows is not None and {"dispatched", "on_scene"} <= rows.minutes.keys():
        order = np.lexsort((rows.minutes["on_scene"], rows.call))
        first = order[np.diff(rows.call[order], prepend=-1) > 0]
        sent[rows.call[first]] = rows.minutes["dispatched"][first]
        if jobs is not None:
            waited = waited_for_a_unit(jobs, spells_of(jobs), log_minutes(log))
            homes = homes_of(log, jobs, drives) if drives else None
            if homes is not None and homes.are_real:
                own = np.isin(jobs.row, first) & (jobs.unit >= 0)
                home[jobs.call[own]] = homes.station[jobs.unit[own]]
                was_returning[jobs.call[own]] = (~from_home(jobs) & (jobs.free_before >= 0))[own]
    return LoggedFleet(
        jobs=jobs,
        drives=drives,
        homes=homes,
        sent_minutes=sent,
        waited=waited,
        home=home,
        was_returning=was_returning,
    )

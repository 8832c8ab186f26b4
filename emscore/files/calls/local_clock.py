"""Times that state their distance from UTC, on the region's own clock."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from emscore.arrays import Floats
from emscore.files.table.input_table import InputTable
from emscore.files.table.timestamps import DAY, Timestamps
from emscore.messages import see

_ADVICE = f"name the region's time zone {see('time_zone')}, such as Europe/Berlin."


def on_local_clock(table: InputTable, found: Mapping[str, Timestamps]) -> dict[str, Timestamps]:
    """`found` has "received". Without a time zone, times stay as written, with a note."""
    zone, received = table.reading.time_zone, found["received"]
    ahead = np.concatenate([it.ahead_seconds[~np.isnan(it.seconds)] for it in found.values()])
    stated = ahead[~np.isnan(ahead)]
    if not len(stated):
        if zone:
            table.warn(
                f"no time states its offset from UTC, so the time zone {see('time_zone')} changed "
                "nothing: the times count as local already."
            )
    elif zone:
        table.note(f"its times were moved to the clock of {zone}.")
        return {role: _moved(it, zone) for role, it in found.items()}
    elif len(stated) < len(ahead):
        table.warn(
            "only some times state their offset from UTC, and all were read as if on one clock. "
            f"If the others are local, {_ADVICE}"
        )
    elif not received.ahead_seconds.any():
        table.warn(
            f"its times are in UTC, and so are the weekdays and hours here. For local ones, "
            f"{_ADVICE}"
        )
    else:
        table.note(
            "weekdays and hours are as written, whatever their offset from UTC. For another "
            f"clock, {_ADVICE}",
            warning=bool(np.ptp(received.ahead_seconds) > 3600),  # more than summer time explains
        )
    return dict(found)


def _moved(event: Timestamps, zone: str) -> Timestamps:
    """A time that states no offset is local already, and one without a date stays as it is."""
    written = event.days * DAY + event.seconds
    utc = written - event.ahead_seconds
    unmarked = written - _ahead(written, zone)  # near enough to UTC to look up the offset
    ahead = _ahead(np.where(np.isnan(utc), unmarked, utc), zone)
    local = np.where(np.isnan(utc), written, utc + ahead)
    whole = ~np.isnan(written)
    return Timestamps(
        np.where(whole, local // DAY, event.days),
        np.where(whole, local % DAY, event.seconds),
        np.where(whole, ahead, event.ahead_seconds),
    )


def _ahead(utc: Floats, zone: str) -> Floats:
    stamps = pd.DatetimeIndex(np.nan_to_num(utc).astype("datetime64[s]"))
    local = stamps.tz_localize("UTC").tz_convert(zone).tz_localize(None)
    return np.array((local - stamps).total_seconds(), dtype=float)

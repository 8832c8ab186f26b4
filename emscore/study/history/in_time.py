"""How many calls were reached in time, and how fast: in all, by group and on the map."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from emscore.arrays import Ints
from emscore.busy.baseline.homes import station_areas
from emscore.busy.findings import result_text, value_text
from emscore.calls import WEEKDAYS, week_hours
from emscore.findings import Cell, Chart, Figure, Finding, Series, Table, ZoneValues
from emscore.fitted import ResponseFigures
from emscore.geometry.projection import to_lon_lat
from emscore.study.history.judged import JudgedCalls

WEEK_AXIS = "Hour of the week"
_BLOCK_HOURS = 3
_WORST_ZONES = 10
_LATE_SHARES = (0.05, 0.1, 0.25, 0.5)  # the classes of the map of calls expected in time


def in_time_findings(
    calls: JudgedCalls, observed: ResponseFigures, standard_minutes: float
) -> list[Finding]:
    log, districts = calls.log, calls.region.zones.districts
    found: list[Finding] = [*_figures(observed, standard_minutes), _verdict_table(calls)]
    if log.priorities is not None:
        table = _table(calls, "Priority", calls.rank, calls.priorities)
        found.append(replace(table, caption="The most urgent first."))
    if districts and (calls.zone >= 0).any():
        of_zone, names = pd.factorize(np.array(districts, dtype=object), sort=True)
        district = np.where(calls.zone >= 0, of_zone[calls.zone.clip(0)], len(names))
        labels = [*(it or "Not given" for it in names), "No place"]
        found.append(_table(calls, "District", district, labels))
    elif (areas := station_areas(calls.region)) and (calls.zone >= 0).any():
        of_zone, names = pd.factorize(np.array(areas, dtype=object), sort=True)
        area = np.where(calls.zone >= 0, of_zone[calls.zone.clip(0)], len(names))
        table = _table(calls, "Station area", area, [*names, "No place"])
        found.append(replace(table, caption="The zones that each station is the nearest to."))
    if log.received is not None:
        month, months = pd.factorize(log.received.astype("datetime64[M]").astype(int), sort=True)
        hour = week_hours(log.received)
        found.append(
            _table(calls, "Month", month, months.astype("datetime64[M]").astype(str).tolist())
        )
        found.append(_table(calls, "Weekday", hour // 24, WEEKDAYS))
        if log.has_hours:
            blocks = [f"{h}:00 to {h + _BLOCK_HOURS}:00" for h in range(0, 24, _BLOCK_HOURS)]
            found.append(_table(calls, "Time of day", hour % 24 // _BLOCK_HOURS, blocks))
            found += _week_charts(calls, hour) if observed.calls else ()
    return found


def late_maps(calls: JudgedCalls) -> tuple[ZoneValues, ZoneValues, ZoneValues, Table] | None:
    """The share late, their number, of how many, and the zones with the most."""
    if not (calls.is_judged & (calls.zone >= 0)).any():
        return None
    region, zones = calls.region, calls.region.zones
    assert zones.xy_km is not None
    groups = _grouped(calls, calls.zone).reindex(range(len(zones)))
    late = groups.late.where(groups.judged > 0)
    worst = groups[groups.late > 0].nlargest(_WORST_ZONES, "late")
    places = to_lon_lat(zones.xy_km, region.crs).round(3)[:, :: -1 if region.crs else 1]
    return (
        ZoneValues(
            key="late_share",
            title="Calls that were late",
            values=(late / groups.judged).to_numpy(dtype=float),
            ends=_LATE_SHARES,
            better="lower",
        ),
        ZoneValues(
            key="late_calls",
            title="Number of late calls",
            values=late.to_numpy(dtype=float),
            better="lower",
        ),
        ZoneValues(
            key="judged_calls",
            title="Calls with a time",
            values=groups.judged.fillna(0).to_numpy(dtype=float),
            better="lower",
        ),
        Table(
            key="most_late_zones",
            title="Where most calls were late",
            columns=("Zone", "Latitude, longitude" if region.crs else "x, y", "Late", "Late (%)"),
            rows=[
                (zones.labels[k], "{:g}, {:g}".format(*places[k]), int(n), round(100 * n / of, 1))
                for k, n, of in zip(worst.index, worst.late, worst.judged, strict=True)
            ],
        ),
    )


def rounded(value: float, decimals: int = 1) -> Cell:
    return None if np.isnan(value) else round(float(value), decimals)


def _figures(observed: ResponseFigures, standard_minutes: float) -> list[Figure]:
    within = f"{standard_minutes:g} min"
    words = {
        "covered_share": (f"Within {within}", f"The share reached within {within} of the call."),
        "median_minutes": ("Median time", "Half of the calls were reached sooner."),
        "p90_minutes": ("90th percentile", "Nine calls in ten took no longer."),
        "mean_minutes": ("Mean time", "From the call to the first arrival."),
    }
    count = Figure(
        key="calls",
        label="Calls with an arrival",
        value=observed.calls,
        text=f"{observed.calls:,}",
        meaning="The calls that these times are of.",
    )
    return [count] + [
        Figure(
            key=key,
            label=label,
            value=value,
            text=value_text(value, is_share=key.endswith("_share")),
            meaning=meaning,
        )
        for key, (label, meaning) in words.items()
        if (value := getattr(observed, key)) is not None
    ]


def _verdict_table(calls: JudgedCalls) -> Table:
    words = {"pass": "Met", "fail": "Missed"}
    caption = "Below, a call is late if it passed the shortest time that applies to it."
    if all(it.standard.share is None for it in calls.verdicts):
        caption = f"Below, a call is late after {calls.limits[0].minutes:g} min from the call."
    elif len(calls.verdicts) == 1:
        caption = ""
    return Table(
        key="verdicts",
        title="Standards",
        columns=("Standard", "Asks for", "Result", "Verdict"),
        rows=[
            (it.standard.name, it.standard.text, result_text(it), words.get(it.outcome, "No times"))
            for it in calls.verdicts
        ],
        caption=caption,
    )


def _grouped(calls: JudgedCalls, group: Ints) -> pd.DataFrame:
    """A row for each group that has a call inside the region."""
    columns = {"response": calls.response, "judged": calls.is_judged, "late": calls.is_late}
    groups = pd.DataFrame(columns)[calls.is_inside].groupby(group[calls.is_inside])
    frame = groups[["judged", "late"]].sum()
    return frame.assign(
        calls=groups.size(),
        timed=groups.response.count(),
        in_time=100 - 100 * frame.late / frame.judged.where(frame.judged > 0),
        middle=groups.response.median(),
        p90=groups.response.quantile(0.9),
    )


def _table(calls: JudgedCalls, noun: str, group: Ints, labels: Sequence[str]) -> Table:
    return Table(
        key=f"by_{noun.lower().replace(' ', '_')}",
        title=f"By {noun.lower()}",
        columns=(
            *(noun, "Calls", "With an arrival", "Late"),
            *("In time (%)", "Median (min)", "90th percentile (min)"),
        ),
        rows=[
            (
                *(labels[it.Index], it.calls, it.timed, it.late if it.judged else None),
                *map(rounded, (it.in_time, it.middle, it.p90)),
            )
            for it in _grouped(calls, group).itertuples()
        ],
        word_columns=(0,),
    )


def _week_charts(calls: JudgedCalls, hour: Ints) -> list[Chart]:
    groups = _grouped(calls, hour)

    def series(label: str, column: str) -> Series:
        values = groups[column].dropna().round(2)
        return Series(label, values.index.tolist(), values.tolist())

    caption = f"An hour typically rests on {groups.timed.median():,.0f} calls."
    charts = [
        Chart(
            key="in_time_by_week_hour",
            title="In time, by hour of the week",
            x_label=WEEK_AXIS,
            y_label="In time (%)",
            series=(series("In time", "in_time"),),
            caption=caption,
        ),
        Chart(
            key="minutes_by_week_hour",
            title="Response time, by hour of the week",
            x_label=WEEK_AXIS,
            y_label="Minutes from the call",
            series=(series("Median", "middle"), series("90th percentile", "p90")),
            caption=caption,
        ),
    ]
    return [it for it in charts if it.series[0].x]

"""Rosters against Recommend on San Francisco's week: python -m benchmarks.roster [CASE]"""

import resource
import sys
import time

import numpy as np
import pandas as pd

import emscore
from benchmarks.reference import edmonton, reference_path, slovakia
from emscore.busy.search.confirming import change_text

FRESH = {"seed": 1, "off_duty": ()}  # calls that neither search, nor its confirmation, has met


def timed(work, *arguments, **options):
    began = time.process_time()
    return work(*arguments, **options), time.process_time() - began


def week(first_day=0, days=14):
    """The medical calls in each hour of the week. The log has 14 days."""
    rows = pd.read_csv(reference_path("san_francisco/calls.csv"))
    rows = rows[rows["Call Type"] == "Medical Incident"].drop_duplicates("Call Number")
    times = pd.to_datetime(rows["Received DtTm"], format="%m/%d/%Y %I:%M:%S %p")
    day = (times - times.min().normalize()).dt.days - first_day
    times = times[(day >= 0) & (day < days)]
    return np.bincount(24 * times.dt.day_of_week + times.dt.hour, minlength=168).tolist()


def line(name, found, level, seconds=None, **settings):
    pair = emscore.stress_test(found.plain, against=level, **FRESH, **settings)
    ours, theirs = pair.score, pair.other.score
    gain = change_text(pair.changes["covered_share"], is_share=True)
    print(
        f"  {name}: {found.plan.unit_hours:,.0f} hours on {found.plan.vehicles} vehicles, "
        f"{ours.covered_share:.1%} against {theirs.covered_share:.1%} in time, {gain}; mean "
        f"{ours.mean_minutes:.2f} against {theirs.mean_minutes:.2f} min"
        + (f"; {seconds:.0f} s of CPU" if seconds else ""),
        flush=True,
    )


def against_recommend(region, vehicles, **settings):
    settings |= {"off_duty": (), "time_limit": 600}  # so that a slow computer gets the same plans
    level = emscore.recommend(region, vehicles=vehicles, **settings)
    found, seconds = timed(emscore.roster, region, unit_hours=168 * vehicles, **settings)
    line("The roster", found, level, seconds)
    line("Its own round-the-clock plan", found.round_the_clock, level)
    print(*(f"  {it.text}" for it in found.own_notes[:1]), flush=True)
    return level


def san_francisco():
    city = {"calls": "calls.csv", "stations": "stations.csv", "roads": "roads.zip"}
    paths = {role: reference_path(f"san_francisco/{name}") for role, name in city.items()}
    medical = {"unit_types": "MEDIC,PRIVATE", "call_types": "Medical Incident"}
    log, _ = emscore.read_calls(paths["calls"], **medical)
    region = emscore.baseline(emscore.load_region(**paths, **medical), log)
    print(f"San Francisco's fitted baseline, {region.summary}, 28 vehicles' hours")
    against_recommend(region, 28)


def city():
    region, service = edmonton()
    service |= {"hourly_pattern": week(), "time_limit": 600}
    print(f"Edmonton with San Francisco's week, {region.summary}, 16 vehicles' hours")
    level = against_recommend(region, 16, **service)
    line("With 3% fewer hours", emscore.roster(region, unit_hours=2607, **service), level)
    first, second = week(0, 7), week(7, 7)
    found = emscore.roster(region, unit_hours=2688, **service | {"hourly_pattern": first})
    line("Made for one week's pattern, on the next's", found, level, hourly_pattern=second)
    ranking, seconds = timed(emscore.one_more_shift, found)
    print(f"  {ranking.summary} {seconds:.0f} s of CPU", flush=True)
    found, seconds = timed(emscore.roster, region, cheapest=True, standard=12, **service)
    print(f"  {found.summary} {seconds:.0f} s of CPU")


def country():
    region, settings = slovakia(), {"standard": 15, "calls_per_hour": 110, "hourly_pattern": week()}
    print(f"Slovakia with San Francisco's week, {region.summary}, 273 vehicles' hours")
    found, seconds = timed(emscore.roster, region, unit_hours=168 * 273, **settings)
    line("Against its own round-the-clock plan", found, found.round_the_clock, seconds)
    print(f"  {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB at the peak")


if __name__ == "__main__":
    for case in (country, san_francisco, city):
        if case.__name__ in sys.argv[1:] or not sys.argv[1:]:
            case()

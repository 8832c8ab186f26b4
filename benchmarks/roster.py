"""Rosters against Recommend on San Francisco's week: python -m benchmarks.roster [CASE]"""

import resource
import sys
import time

import emscore
from benchmarks.reference import edmonton, reference_path, slovakia
from emscore.busy.search.confirming import change_text

FRESH = {"seed": 1, "off_duty": ()}  # calls that neither search, nor its confirmation, has met


def timed(work, *arguments, **options):
    began = time.process_time()
    return work(*arguments, **options), time.process_time() - began


def ambulance_calls(**filters):
    path = reference_path("san_francisco/calls.csv")
    medical = {"unit_types": ["MEDIC", "PRIVATE"], "call_types": ["Medical Incident"]}
    return emscore.read_calls(path, **medical, **filters)


def week(**filters):
    return emscore.operations_for(
        emscore.load_region(calls=ambulance_calls(**filters))
    ).week_pattern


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
    city = {"stations": "stations.csv", "roads": "roads.zip"}
    paths = {role: reference_path(f"san_francisco/{name}") for role, name in city.items()}
    log = ambulance_calls()
    region = emscore.baseline(emscore.load_region(calls=log, **paths), log).region
    print(f"San Francisco's fitted baseline, {region.summary}, 28 vehicles' hours")
    against_recommend(region, 28)


def city():
    region, service = edmonton()
    service |= {"hourly_pattern": week(), "time_limit": 600}
    print(f"Edmonton with San Francisco's week, {region.summary}, 16 vehicles' hours")
    level = against_recommend(region, 16, **service)
    line("With 3% fewer hours", emscore.roster(region, unit_hours=2607, **service), level)
    first, second = week(date_to="2020-04-12"), week(date_from="2020-04-13")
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

"""Recommend against every model, and the searches at size: python -m benchmarks.recommend [CASE]"""

import resource
import sys
import time

import pandas as pd

import emscore
from benchmarks.reference import edmonton, reference_path, slovakia

STANDARD = 8 + 59 / 60


def line(name, scenario, seconds=None):
    card, took = scenario.scorecard, "" if seconds is None else f", {seconds:.1f} s"
    expected = card.expected
    figures = "overloaded"
    if not expected.overloaded:
        figures = f"{expected.covered_share:.2%} in time, mean {expected.mean_minutes:.2f} min"
    print(f"  {name}: {figures}, {card.covered_share:.1%} with every vehicle free{took}")


def timed(work, *arguments, **options):
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def city():
    region, service = edmonton(zones_as_sites=True)
    print(f"Edmonton, {region.summary} (target: 20 s, and no plan better)")
    found, seconds = timed(emscore.recommend, region, standard=STANDARD, **service)
    line("Recommend, with the tables of driving times", found, seconds)
    today = emscore.Scenario.today(region, standard=STANDARD)
    line("Listed", emscore.with_expected(today, **service))
    terms = {"standard": STANDARD, "calls_per_hour": service["calls_per_hour"], "time_limit": 10}
    for model in emscore.list_models():
        if model not in ("recommend", "lscp", "minimax"):  # the last two choose their own fleet
            plan = emscore.Scenario.of(region, emscore.solve(model, region, **terms))
            line(model, *timed(emscore.with_expected, plan, **service))
    for free_again in ("station", "road"):
        advice = emscore.improve_plan(
            region, today.plan, standard=STANDARD, free_again=free_again, **service
        )
        improved = emscore.Scenario.of(region, advice.plan, standard=STANDARD)
        line(f"Improve, free again {free_again}", emscore.with_expected(improved, **service))


def country():
    region, terms = slovakia(), {"vehicles": 273, "standard": 15}
    print(f"Slovakia, {region.summary}, 273 vehicles, 62 calls an hour (target: 120 s, 3 GB)")
    line("Recommend", *timed(emscore.recommend, region, calls_per_hour=62, **terms))
    print(f"  {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6:.2f} GB at the peak")
    for model in ("p-median", "mexclp"):
        result = emscore.solve(model, region, calls_per_hour=62, time_limit=30, **terms)
        line(model, emscore.with_expected(emscore.Scenario.of(region, result)))


def mixed():
    """The study's speeds and job times, and 8 min for a1. The classes share one map of demand."""
    zones = pd.read_csv(reference_path("jakarta/zones.csv"))
    files = {"zones": "zones.csv", "matrix": "matrix.csv", "today": "units.csv"}
    region = emscore.load_region(**{k: reference_path(f"jakarta/{it}") for k, it in files.items()})
    service = {
        "standard": 15,
        "calls_per_hour": zones["demand"].sum() / 24,
        "priority_shares": tuple(zones[["a1", "a2", "b"]].sum()),
        "survival": "valenzuela",
        "kinds": (
            emscore.VehicleKind("ambulance", 0.75, service_minutes=60 * 3.886),
            emscore.VehicleKind("motorbike", 1.215, False, ("1", "2"), service_minutes=60 * 1.038),
        ),
        "standards": [
            emscore.Standard(name=name, minutes=minutes, priority=str(rank))
            for rank, (name, minutes) in enumerate((("a1", 8), ("a2", 15), ("b", 60)), 1)
        ],
    }
    found, seconds = timed(emscore.recommend, region, **service)
    today = emscore.Scenario.today(region, standard=service.pop("standard"))
    print(f"Jakarta, {region.summary}, {seconds:.0f} s. {found.findings[0].value}")
    for name, it in (("Listed", emscore.with_expected(today, **service)), ("Recommend", found)):
        line(name, it)
        expected = it.scorecard.expected
        shares = ", ".join(f"{it.standard.name} {it.value:.1%}" for it in expected.verdicts)
        print(f"    {shares}; survival {expected.survival:.4f}")


def fleet():
    for free_again in ("station", "road"):
        advice, seconds = timed(
            emscore.smallest_fleet, emscore.load_example("slovakia"), free_again=free_again
        )
        print(f"The Slovakia example, free again {free_again}, {seconds:.0f} s: {advice.summary}")


if __name__ == "__main__":
    emscore.recommend(emscore.load_example("p-envy"))  # compiles the kernels
    for case in (country, city, mixed, fleet):
        if case.__name__ in sys.argv[1:] or not sys.argv[1:]:
            case()

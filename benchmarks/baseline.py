"""Fit baselines, and hold each against its target on days that the fit never saw."""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

from benchmarks.reference import reference_path
from benchmarks.table import heading, row
from data.made_up_service import STAMPS, BlockTown, dispatch_log, with_flaws
from tests.busy.made_up_town import OTHER_PLANS, foreseen_and_true, homes, write_town

# The seed of the town, and its calls an hour for six vehicles.
TOWNS = ((1, 1.0), (2, 2.0), (3, 3.0), (4, 4.0), (5, 4.5))
ROWS = 1_000_000


def command(*words: object) -> tuple[dict, float, float]:
    """Its JSON, its seconds, and its peak of memory in GB."""
    line, started = [sys.executable, "-m", "emscore.cli", *map(str, words)], time.perf_counter()
    with subprocess.Popen([*line, "--json"], stdout=subprocess.PIPE) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"emscore {words[0]} failed.")
    gb = usage.ru_maxrss / 1e9 * (1 if sys.platform == "darwin" else 1024)
    return json.loads(output), time.perf_counter() - started, gb


def files(folder: str, **names: str) -> list[str]:
    return [f"--{flag}={reference_path(f'{folder}/{name}')}" for flag, name in names.items()]


def within(work: str, predicted: float, observed: float, share: float, target: str = "") -> None:
    error = predicted / observed - 1
    reached = f"{predicted:.2f} against {observed:.2f}: {error:+.1%}"
    row(work, reached, target or f"within {share:.0%}", abs(error) <= share)


def within_points(work: str, predicted: float, observed: float) -> None:
    points = 100 * (predicted - observed)
    reached = f"{predicted:.1%} against {observed:.1%}: {points:+.1f} points"
    row(work, reached, "within 3 points", abs(points) <= 3)


def percentiles(case: str, fit: dict, share: float) -> None:
    for name, key in (("median", "median_minutes"), ("90th percentile", "p90_minutes")):
        within(f"{case}: {name}", fit["predicted"][key], fit["observed"][key], share)


def san_francisco() -> None:
    city = files("san_francisco", calls="calls.csv", stations="stations.csv", roads="roads.zip")
    case = "San Francisco, engines"
    fit, seconds, _ = command("baseline", *city, "--unit-types=ENGINE", "--standard=8")
    percentiles(case, fit, 0.05)
    shares = (fit[side]["covered_share"] for side in ("predicted", "observed"))
    within_points(f"{case}: share within 8 min", *shares)
    found = fit["findings"]
    r = found["station_correlation"]
    row(f"{case}: calls by station", f"r = {r:.3f}", "0.95 or more", r >= 0.95)
    ours, constant = found["drive_error_minutes"], found["constant_error_minutes"]
    reached = f"{ours:.2f} min against {constant:.2f}: {ours / constant - 1:+.1%}"
    row(f"{case}: a drive's error", reached, "12% below a constant's", ours <= 0.88 * constant)
    row(f"{case}: the whole command", f"{seconds:.0f} s", "30 s", seconds <= 30)

    case = "San Francisco, ambulances"
    medical = ("--unit-types=MEDIC,PRIVATE", "--call-types=Medical Incident")
    fit, seconds, _ = command("baseline", *city, *medical)
    percentiles(case, fit, 0.15)
    found = fit["findings"]
    within(f"{case}: vehicles busy", found["predicted_busy"], found["observed_busy"], 0.1)
    row(f"{case}: the whole command", f"{seconds:.0f} s", "30 s", seconds <= 30)


def virginia_beach() -> None:
    city = files(
        "virginia_beach",
        calls="cardiac_arrests.csv",
        stations="ems_stations.geojson",
        boundary="VB_Boundaries.zip",
        roads="VB_Roads.zip",
    )
    city += ["--fit-from=2018-01-01", "--hold-out-from=2019-01-01"]
    fit, calibrated = command("baseline", *city)[0], command("calibrate", *city)[0]
    for key, old in zip(("median_minutes", "p90_minutes"), calibrated["held_out"], strict=True):
        error = abs(old["Error (%)"]) / 100
        work, target = f"Virginia Beach: {old['Response'].lower()}", f"calibration's {error:.1%}"
        within(work, fit["predicted"][key], fit["observed"][key], error, target)
    doubts = len(fit["doubts"])
    row("Virginia Beach: what could not be fitted", f"{doubts} doubts", "named", doubts > 0)


def towns() -> None:
    for seed, rate in TOWNS:
        with TemporaryDirectory() as folder:
            results = foreseen_and_true(Path(folder), seed, rate, OTHER_PLANS)
        for plan, shares in results.items():
            within_points(f"Made-up town {seed} at {rate:g} calls an hour: {plan}", *shares)


def million() -> None:
    """Ten weeks of a large service, again and again."""
    town, weeks = BlockTown(0), 10
    plan = dict.fromkeys(town.sites, 4)
    part = dispatch_log(town, homes(town, plan), calls_per_hour=35, weeks=weeks, seed=0)
    with TemporaryDirectory() as folder:
        paths = write_town(Path(folder), town, with_flaws(part, 0))
        for k, start in enumerate(range(len(part), ROWS, len(part)), 1):
            later = part.assign(**{it: part[it] + pd.Timedelta(weeks=k * weeks) for it in STAMPS})
            later["Call id"] += f"-{k}"
            later = with_flaws(later[: ROWS - start], k)
            later.to_csv(paths["calls"], mode="a", header=False, index=False)
        for verb in ("history", "baseline"):
            _, seconds, gb = command(verb, *(f"--{flag}={it}" for flag, it in paths.items()))
            reached, is_met = f"{seconds:.0f} s, {gb:.2f} GB", seconds <= 120 and gb <= 2
            row(f"{ROWS:,} rows: {verb}", reached, "120 s, 2 GB", is_met)


def main() -> None:
    cases = {it.__name__: it for it in (san_francisco, virginia_beach, towns, million)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=list(cases), help="may be repeated")
    chosen = parser.parse_args().only or cases
    heading()
    for name in chosen:
        cases[name]()


if __name__ == "__main__":
    main()

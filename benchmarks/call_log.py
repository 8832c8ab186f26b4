"""Turn a million rows of a call log into zones. The targets are 15 s and 1.5 GB, growing linearly.

The generated log has 29 columns, 12-hour times and one '(lat, lon)' field, as a city's export does.
"""

import argparse
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

TARGET_SECONDS, TARGET_GB = 15, 1.5
EVENTS = ("Received", "Entry", "Dispatch", "Response", "On Scene", "Transport", "Hospital")
FILLERS = {f"Remark {k}": "Some words"[: 2 + k % 9] for k in range(15)}
CASES = {"a row for each unit, grid": (2, False), "a row for each call, polygons": (1, True)}


def write_log(path: Path, rows: int, units: int) -> None:
    rng = np.random.default_rng(0)
    call = np.arange(rows) // units
    seconds = np.cumsum(rng.exponential(120, rows)).astype(int)[call]
    days = pd.date_range("2020-01-13", periods=seconds.max() // 86_400 + 2).strftime("%m/%d/%Y")
    clocks = pd.date_range("2020-01-01", periods=86_400, freq="s").strftime(" %I:%M:%S %p")
    lat, lon = (pd.Series(rng.normal(at, 0.03, rows)[call].round(6)) for at in (37.76, -122.44))
    log = {
        "Call Number": 200_000_000 + call,
        "Unit ID": rng.choice(["E32", "M85", "QRV1"], rows),
        "Call Type": rng.choice(["Medical Incident", "Alarms"], rows, p=[0.8, 0.2])[call],
        "Call Date": days[seconds // 86_400],
    }
    for event in (*EVENTS, "Available"):
        log[f"{event} DtTm"] = days[seconds // 86_400] + clocks[seconds % 86_400]
        seconds = seconds + rng.integers(20, 400, rows)
    log |= {"Priority": rng.integers(1, 4, rows)[call], **FILLERS}
    log["Location"] = "(" + lat.astype(str) + ", " + lon.astype(str) + ")"
    pd.DataFrame(log).to_csv(path, index=False, lineterminator="\r\n")


def write_zones(path: Path) -> None:
    import shapely

    west, south = np.meshgrid(np.arange(-122.64, -122.24, 0.02), np.arange(37.56, 37.96, 0.02))
    boxes = shapely.box(west, south, west + 0.02, south + 0.02).ravel()
    pd.DataFrame({"wkt": shapely.to_wkt(boxes)}).to_csv(path, index_label="id")


def load(calls: str, zones: str | None = None) -> None:
    from emscore.files.region.load import load_region

    started = time.perf_counter()
    region = load_region(calls=calls, zones=zones)
    seconds = time.perf_counter() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss  # bytes on macOS, else kB
    print(seconds, peak / 1e9 * (1 if sys.platform == "darwin" else 1024), region.calls.rows)


def in_own_process(call: str) -> list[float]:
    """So that the peak of memory is that of this call alone."""
    command = [sys.executable, "-c", f"from call_log import *; {call}"]
    output = subprocess.check_output(command, cwd=Path(__file__).parent)
    return [float(word) for word in output.split()]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000)
    most = parser.parse_args().rows
    with TemporaryDirectory() as folder:
        log, zones = str(Path(folder, "calls.csv")), str(Path(folder, "zones.csv"))
        write_zones(Path(zones))
        for case, (units, polygons) in CASES.items():
            times = []
            for rows in (most // 10, most):
                in_own_process(f"write_log(Path({log!r}), {rows}, {units})")
                seconds, gb, used = in_own_process(
                    f"load({log!r}, {zones if polygons else None!r})"
                )
                if used != rows:
                    raise RuntimeError(f"Only {used:,.0f} of {rows:,} rows were counted.")
                times.append(seconds)
                print(
                    f"{rows:,} rows, {Path(log).stat().st_size / 1e6:.0f} MB, {case}: {seconds:.1f}"
                    f" s (target {TARGET_SECONDS}), {gb:.2f} GB (target {TARGET_GB})"
                )
            print(f"Ten times the rows take {times[1] / times[0]:.1f} times as long (linear: 10)")


if __name__ == "__main__":
    main()

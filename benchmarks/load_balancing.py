"""The two models with a capacity on the public sets, with what was reached beside each target.

python -m benchmarks.load_balancing [exact] [decompositions] [pmedcap] [lorena] [slovakia]
"""

import sys

import emscore
from benchmarks.reference import lorena, pmedcap, slovakia
from benchmarks.table import row
from emscore.findings import Table
from emscore.render.figures.typeset import as_frame

MODEL = "capacitated-p-median"
SLOVAK_FLEET = {"vehicles": 273, "capacity": 25_000}
WIND_DOWN_SECONDS = 0.5  # a search needs a moment after its time limit to hand its plan back
LORENA = {  # the best known value, the seconds allowed, and the excess over it that is allowed
    "SJC1": (17288.99, 60, 0.001),
    "SJC2": (33270.94, 60, 0.001),
    "SJC3a": (45335.16, 60, 0.001),
    "SJC3b": (40635.90, 60, 0.001),
    "SJC4a": (61925.51, 60, 0.001),
    "SJC4b": (52458.02, 60, 0.001),
    "p3038_600": (122711.17, 300, 0.02),
}


def report(name: str, result: emscore.Result, target: str, seconds: float, met: bool) -> None:
    gap = "no bound" if result.gap is None else f"gap {result.gap:.2%}"
    reached = f"{result.objective:,.2f}, {result.status}, {gap}, {result.seconds:.1f} s"
    row(name, reached, f"{target}; {seconds:g} s", met and result.seconds <= seconds)


def or_library(count: int, method: str, seconds: float) -> None:
    for number in range(1, count + 1):
        region, parameters, optimum = pmedcap(number)
        limit = seconds - WIND_DOWN_SECONDS
        result = emscore.solve(MODEL, region, method=method, time_limit=limit, **parameters)
        found = result.objective == optimum
        report(f"pmedcap {number}, {method}", result, f"{optimum:g}", seconds, found)


def lorena_and_senne() -> None:
    for name, (known, seconds, excess) in LORENA.items():
        region, parameters = lorena(name)
        result = emscore.solve(MODEL, region, time_limit=seconds - WIND_DOWN_SECONDS, **parameters)
        over = result.objective / known - 1
        target = f"within {excess:.1%} of {known:,}, at {over:+.2%}"
        report(name, result, target, seconds, over <= excess)


def decompositions() -> None:
    region = slovakia()
    for method in ("lopt", "decomp", "lopt-decomp"):
        result = emscore.solve(MODEL, region, method=method, **SLOVAK_FLEET)
        report(f"Slovakia, {method}", result, "a plan, a second past the limit at most", 61, True)
        for table in result.findings:
            if isinstance(table, Table) and table.key in ("workload", "accessibility"):
                print(as_frame(table).to_string(index=False), end="\n\n")
        print(*(note.text for note in result.notes), sep="\n", end="\n\n")


def whole_country() -> None:
    region, limit = slovakia(), 60 - WIND_DOWN_SECONDS
    result = emscore.solve(MODEL, region, time_limit=limit, **SLOVAK_FLEET)
    met = result.gap is not None and result.gap <= 0.02
    report("Slovakia, auto", result, "a gap of 2%", 60, met)
    result = emscore.solve("balanced", region, time_limit=limit, **SLOVAK_FLEET)
    busiest = emscore.evaluate(region, result.plan).max_load_per_vehicle
    target = f"15,300,000 with at most 25,000 on a vehicle, at {busiest:,.0f}"
    met = result.objective <= 15.3e6 and busiest <= 25_000
    report("Slovakia, balanced", result, target, 60, met)


PARTS = {
    "exact": lambda: or_library(10, "exact", 300),
    "decompositions": decompositions,
    "pmedcap": lambda: or_library(20, "auto", 10),
    "lorena": lorena_and_senne,
    "slovakia": whole_country,
}


def main(*parts: str) -> None:
    if set(parts) - set(PARTS):
        sys.exit(f"The parts are {', '.join(PARTS)}.")
    region, parameters, _ = pmedcap(1)
    emscore.solve(MODEL, region, time_limit=300, **parameters)  # compiles the kernels
    for part in parts or PARTS:
        PARTS[part]()


if __name__ == "__main__":
    main(*sys.argv[1:])

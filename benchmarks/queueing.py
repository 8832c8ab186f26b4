"""The hypercube approximation's speed and error: python -m benchmarks.queueing"""

import time

import numpy as np

import emscore
from benchmarks.reference import slovakia
from emscore.busy.assumptions import operations_for
from emscore.busy.queueing.hypercube import hypercube
from tests.busy.fleets import utilisation_error

FLEET = 273
UNSEEN_SEEDS = range(5000, 5500)  # neither the tests' nor those that the method was tuned on


def main() -> None:
    region = slovakia()
    plan = emscore.solve(
        "mexclp", region, vehicles=FLEET, standard=15, method="search", time_limit=20
    ).plan
    for rate in (62, 100):  # the first is one call a year for every ten people
        operations = operations_for(region, calls_per_hour=rate)
        began, cpu = time.perf_counter(), time.process_time()
        score = hypercube(region, plan, operations, standard_minutes=15)
        seconds, cpu = time.perf_counter() - began, time.process_time() - cpu
        played = emscore.evaluate(
            region, plan, method="simulation", calls_per_hour=rate, standard=15
        )
        print(f"Slovakia, {FLEET} vehicles, {rate} calls an hour: {seconds:.2f} s (target 1 s)")
        print(f"  {cpu:.2f} s of that on the processor")
        for key in ("mean_utilisation", "covered_share", "mean_minutes"):
            print(f"  {key}: {getattr(score, key):.3f}, simulated {getattr(played, key):.3f}")
    for queue in (True, False):
        errors = np.array([utilisation_error(seed, queue=queue) for seed in UNSEEN_SEEDS])
        print(
            f"Utilisation against the exact model, {len(errors)} fleets, queue {queue}: worst "
            f"{errors.max():.4f} (target 0.02), mean {errors.mean():.4f}"
        )


if __name__ == "__main__":
    main()

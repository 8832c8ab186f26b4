"""Simulated calls a second on Edmonton: python -m benchmarks.simulation"""

import time
from statistics import median

from benchmarks.reference import edmonton
from emscore.busy.assumptions import operations_for
from emscore.busy.findings import figure_interval, figures
from emscore.busy.simulation.simulate import run_trial
from emscore.plan import Plan
from emscore.standards import preset_for

TARGET_CALLS_PER_SECOND = 200_000


def main() -> None:
    region, settings = edmonton()
    plan = Plan.from_counts(region.sites, region.sites.today)
    standards = preset_for(region, "nhs-category-1")
    everything = {
        "travel_spread": 0.25,
        "priority_shares": (1, 5, 4),
        "hourly_pattern": (2, 3, 4, 3),
        "off_duty": (0, 6, 2),
        "hospital_room": 3,
    }
    cases = {
        "The source model": {},
        "With every feature": everything,
        "Sent from the road": {"free_again": "road"},
        "From the road, with every feature": {**everything, "free_again": "road", "divert": True},
    }
    for name, extra in cases.items():
        operations = operations_for(region, **settings, **extra)
        run_trial(region, plan, operations, replications=2, days=1)  # compiles the kernel
        rates, cpu_rates = [], []
        for seed in range(5):
            began, cpu_began = time.perf_counter(), time.process_time()
            trial = run_trial(region, plan, operations, standards=standards, seed=seed)
            calls = sum(it.ratios["wait_share"][1] for it in trial.tallies)
            rates.append(calls / (time.perf_counter() - began))
            cpu_rates.append(calls / (time.process_time() - cpu_began))
        print(
            f"{name}: {median(rates):,.0f} counted calls a second, with set-up, warm-up and "
            f"statistics (target {TARGET_CALLS_PER_SECOND:,}); {median(cpu_rates):,.0f} by CPU time"
        )
        for it in figures(trial.score):
            print(f"  {it.label}: {it.text} ({figure_interval(trial.score, it.key)})")


if __name__ == "__main__":
    main()

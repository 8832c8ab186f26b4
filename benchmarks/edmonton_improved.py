"""Edmonton's listed deployment against the improved one: python -m benchmarks.edmonton_improved"""

import emscore
from benchmarks.reference import reference_path
from emscore.render.figures.typeset import findings_text
from emscore.standards import Standard

FILES = {
    "zones": "tracts.zip",
    "roads": "roads.osm.zip",
    "sites": "stations.csv",
    "stations": "ambulances.csv",
    "hospitals": "hospitals.csv",
}
# Those of the JEMSS model that the data comes from.
STAGES = {
    "calls_per_hour": 192 / 24,
    "dispatch_minutes": 40 / 60,
    "turnout_minutes": 0,
    "on_scene_minutes": 12,
    "transport_share": 0.75,
    "handover_minutes": 30,
}


def main() -> None:
    files = {role: reference_path(f"edmonton/{name}") for role, name in FILES.items()}
    region = emscore.load_region(**files, delay=40 / 60)
    listed = emscore.Plan.from_counts(region.sites, region.sites.today)
    standards = [Standard(name="Urban", minutes=8 + 59 / 60)]
    for free_again in ("station", "clear"):
        advice = emscore.improve_plan(
            region, listed, standards=standards, replications=40, free_again=free_again, **STAGES
        )
        print(f"\n{region.summary}; --free-again {free_again}")
        print(f"Vehicles are busy {advice.score.mean_utilisation:.1%} of the time.")
        print(advice.summary, findings_text(advice.findings), sep="\n")


if __name__ == "__main__":
    main()

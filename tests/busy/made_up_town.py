"""A baseline fitted on the independent simulation's log, and asked about other plans."""

import pandas as pd

import emscore
from data.made_up_service import BlockTown, dispatch_log, share_in_time, with_flaws

STANDARD = 8
TODAY = {"S1": 2, "S6": 2, "S7": 1, "S8": 1}
OTHER_PLANS = {
    "moved to the centres": {"S1": 2, "S2": 1, "S3": 1, "S4": 1, "S5": 1},
    "two more vehicles": {**TODAY, "S2": 1, "S3": 1},
}
LOGGED_CALLS, TRUE_CALLS = 8_000, 30_000


def homes(town, plan):
    return {f"{site}-{k}": town.sites[site] for site, count in plan.items() for k in range(count)}


def write_town(folder, town, log, stations=None):
    """The files that a planner would have, by role. They do not say where the vehicles stand."""
    places = {
        "sites": town.sites,
        "stations": {site: town.sites[site] for site in stations or town.sites},
        "hospitals": town.hospitals,
    }
    paths = {role: folder / f"{role}.csv" for role in ("calls", *places)}
    log.to_csv(paths["calls"], index=False)
    for role, named in places.items():
        rows = [(name, name, *town.lon_lat(place)) for name, place in named.items()]
        pd.DataFrame(rows, columns=["id", "name", "lon", "lat"]).to_csv(paths[role], index=False)
    return paths


def foreseen_and_true(folder, seed, calls_per_hour, plans):
    """By plan, two shares in time. The true one is of other calls than the log's."""
    town = BlockTown(seed)

    def log_of(plan, calls, seed):
        weeks = round(calls / calls_per_hour / 168)
        return dispatch_log(
            town, homes(town, plan), calls_per_hour=calls_per_hour, weeks=weeks, seed=seed
        )

    paths = write_town(folder, town, with_flaws(log_of(TODAY, LOGGED_CALLS, seed), seed), TODAY)
    log, _ = emscore.read_calls(paths["calls"])
    region = emscore.baseline(emscore.load_region(**paths), log, standard=STANDARD)

    def foreseen(plan):
        scenario = emscore.Scenario.of(region, emscore.Plan(plan), standard=STANDARD)
        return emscore.with_expected(scenario).scorecard.expected.covered_share

    return {
        name: (foreseen(plan), share_in_time(log_of(plan, TRUE_CALLS, seed + 100), STANDARD))
        for name, plan in plans.items()
    }

"""The public benchmark sets, as regions. EMSCORE_REFERENCE_DATA says where they are."""

import os
import sys
from pathlib import Path

import numpy as np
from scipy.sparse.csgraph import shortest_path
from scipy.spatial.distance import cdist

import emscore
from emscore.region import Region, Sites, Travel, Zones
from emscore.travel.times import with_travel
from tests.support import ROOT, matrix_region


def reference_path(relative: str) -> Path:
    folder = Path(os.environ.get("EMSCORE_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / relative).exists():
        sys.exit(f"{relative} is absent; point EMSCORE_REFERENCE_DATA at the reference data.")
    return folder / relative


def pmed(number: int) -> tuple[Region, int]:
    """An OR-Library graph and its fleet. Of an edge that is repeated, the last counts."""
    (nodes, _, vehicles), *edges = np.loadtxt(reference_path(f"orlib_pmed/pmed{number}.txt"), int)
    lengths = np.zeros((nodes, nodes))
    for one, other, length in edges:
        lengths[one - 1, other - 1] = lengths[other - 1, one - 1] = length
    return matrix_region(shortest_path(lengths)), int(vehicles)


def pmed_optima(file: str) -> dict[int, int]:
    lines = reference_path(f"orlib_pmed/{file}").read_text().splitlines()
    rows = (line.split() for line in lines if line.startswith("pmed"))
    return {int(name.removeprefix("pmed")): int(value) for name, value in rows}


def covering_city(name: str) -> Region:
    """A minute stands for a kilometre, on the sphere that the published values use."""
    text = reference_path(f"mclp/{name}.txt").read_text()
    places, demand = text.split("NODE_COORD_SECTION")[1].split("EOF")[0].split("DEMAND_SECTION")
    lat, lon = np.radians(np.loadtxt(places.splitlines())[:, -2:]).T
    half_chord = np.sin((lat[:, None] - lat) / 2) ** 2
    half_chord += np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    km = 2 * 6378.137 * np.arcsin(np.sqrt(half_chord))
    return matrix_region(km, np.loadtxt(demand.splitlines(), ndmin=2)[:, -1])


def slovakia() -> Region:
    """Every municipality, with a minute for each great-circle kilometre."""
    columns = {"zone_id": "code", "district": "region_code"}
    return emscore.load_region(zones=reference_path("slovakia/municipalities.csv"), columns=columns)


def pmedcap(number: int) -> tuple[Region, dict[str, float], float]:
    """An OR-Library capacitated problem, its parameters and its optimum."""
    lines = reference_path(f"orlib_pmedcap/pmedcap1_{number:02d}.txt").read_text().splitlines()
    _, vehicles, capacity = map(int, lines[1].split())
    points = np.loadtxt(lines[2:])
    region = matrix_region(np.floor(cdist(points[:, 1:3], points[:, 1:3])), load=points[:, 3])
    parameters = {"vehicles": vehicles, "capacity": capacity, "max_per_site": 1}
    return region, parameters, float(lines[0].split()[1])


def lorena(name: str) -> tuple[Region, dict[str, float]]:
    """One of Lorena and Senne's capacitated problems, and its parameters."""
    lines = reference_path(f"lorena_cpmp/{name}.dat").read_text().splitlines()
    points = np.loadtxt(lines[1:])
    region = matrix_region(cdist(points[:, :2], points[:, :2]), load=points[:, 3])
    vehicles = int(lines[0].split()[1])
    return region, {"vehicles": vehicles, "capacity": points[0, 2], "max_per_site": 1}


def made_up_country(zones: int, sites: int, *, seed: int = 0) -> Region:
    """300 km square. Seven zones in ten lie around towns, and some zones are the sites."""
    rng = np.random.default_rng(seed)
    towns, sizes = rng.uniform(0, 300, (150, 2)), rng.pareto(1.2, 150) + 1
    town = rng.choice(150, zones, p=sizes / sizes.sum())
    xy_km = towns[town] + rng.normal(size=(zones, 2)) * 2 * np.sqrt(sizes[town, None])
    rural = rng.random(zones) < 0.3
    xy_km[rural] = rng.uniform(0, 300, (rural.sum(), 2))
    demand = np.ceil(rng.lognormal(np.where(rural, 4, 5), 0.8))
    ids, travel = tuple(map(str, range(zones))), Travel(source="straight")
    region = Region(
        name="Made up",
        zones=Zones(ids=ids, xy_km=xy_km, demand=demand),
        sites=Sites.vacant(ids[:sites], xy_km=xy_km[:sites]),
        travel=travel,
        minutes=np.empty(0),
    )
    return with_travel(region, travel)


def edmonton(**options: object) -> tuple[Region, dict[str, float]]:
    """The city on its roads with the 16 listed ambulances, and the source model's operations."""
    files = {
        "zones": "tracts.zip",
        "roads": "roads.osm.zip",
        "sites": "stations.csv",
        "stations": "ambulances.csv",
        "hospitals": "hospitals.csv",
    }
    paths = {role: reference_path(f"edmonton/{name}") for role, name in files.items()}
    region = emscore.load_region(**paths, name="Edmonton", delay=40 / 60, **options)
    return region, {
        "calls_per_hour": 192 / 24,
        "dispatch_minutes": 40 / 60,
        "on_scene_minutes": 12,
        "transport_share": 0.75,
        "handover_minutes": 30,
    }

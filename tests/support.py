"""Small regions and reference data for the tests."""

import os
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from emscore.region import Matrix, Region, Sites, Travel, Zones
from emscore.travel.times import with_travel

ROOT = Path(__file__).parent.parent


def reference_file(relative):
    """A file of the public reference data, which is not part of the project.

    Without it the test is skipped, or fails if EMSCORE_REQUIRE_REFERENCE_DATA is set, as in CI.
    """
    folder = Path(os.environ.get("EMSCORE_REFERENCE_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / relative).exists():
        end = pytest.fail if os.environ.get("EMSCORE_REQUIRE_REFERENCE_DATA") else pytest.skip
        end(f"{relative} is absent; point EMSCORE_REFERENCE_DATA at the reference data")
    return folder / relative


def matrix_region(minutes, demand=None, *, load=None, districts=None, **site_fields):
    """Zones z0, z1, ... in the rows of `minutes` and sites s0, s1, ... in its columns."""
    minutes = np.array(minutes, dtype=float)
    zone_count, site_count = minutes.shape
    zones = Zones(
        ids=tuple(f"z{i}" for i in range(zone_count)),
        demand=np.ones(zone_count) if demand is None else np.array(demand, dtype=float),
        load=None if load is None else np.array(load, dtype=float),
        districts=districts and tuple(districts),
    )
    sites = Sites.vacant(tuple(f"s{j}" for j in range(site_count)))
    sites = replace(sites, **{name: np.array(value) for name, value in site_fields.items()})
    return Region(
        name="Test",
        zones=zones,
        sites=sites,
        travel=Travel(source="matrix"),
        matrix=Matrix(minutes, "min"),
        minutes=minutes,
    )


def plane_region(xy_km, demand=None, **region_fields):
    """Zones z0, z1, ... that are the sites too, a minute apart for each kilometre."""
    xy_km = np.array(xy_km, dtype=float)
    ids = tuple(f"z{i}" for i in range(len(xy_km)))
    demand = np.ones(len(ids)) if demand is None else np.array(demand, dtype=float)
    travel = Travel(source="straight")
    region = Region(
        name="Test",
        zones=Zones(ids=ids, xy_km=xy_km, demand=demand),
        sites=Sites.vacant(ids, xy_km=xy_km),
        travel=travel,
        minutes=np.empty(0),
        **region_fields,
    )
    return with_travel(region, travel)

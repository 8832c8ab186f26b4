from dataclasses import replace

import numpy as np
import pytest
import shapely
from geopandas import GeoDataFrame

from emscore.roads.estimate import estimate_demand
from emscore.roads.lines import streets_from_lines
from tests.road_networks import road


def town(*, street_km, buildings):
    roads = [road((0, 0), (street_km, 0), highway="residential"), road((0, 1), (6, 1))]
    points = shapely.points(np.full((buildings, 2), 0.5))
    return replace(
        streets_from_lines(GeoDataFrame(roads), name="roads"),
        buildings=GeoDataFrame({"weight": np.full(buildings, 2.0)}, geometry=points),
    )


@pytest.mark.parametrize(
    ("street_km", "buildings", "unit", "total"),
    [
        (4, 40, "homes and premises", 80),
        (4, 39, "km of residential street", 4),
        (0.25, 5, "km of road", 6.25),
    ],
)
def test_the_best_mapped_source_is_used_and_labelled(street_km, buildings, unit, total):
    estimate = estimate_demand(town(street_km=street_km, buildings=buildings), None)
    assert (estimate.unit, estimate.weights.sum()) == (unit, pytest.approx(total))
    assert "estimate" in estimate.note.text


def test_a_long_street_is_spread_along_its_length():
    estimate = estimate_demand(town(street_km=4, buildings=0), None)
    assert estimate.weights[estimate.xy_km[:, 0] < 1].sum() == pytest.approx(1)

"""Close a road in Edmonton, and judge today's plan again.

python -m benchmarks.closure
"""

import time

import numpy as np
import shapely

import emscore
from benchmarks.reference import edmonton
from emscore.geometry.projection import to_lon_lat

CLOSURES = 5
HALF_KM = 0.3


def main() -> None:
    region, operations = edmonton()
    today = emscore.with_expected(emscore.Scenario.today(region), **operations)
    roads, print_row = region.roads, "{:>6} {:>9} {:>12} {:>14} {:>8}".format
    assert roads is not None
    print(f"{len(roads.start):,} links. Seconds of CPU time, on one process.")
    print(print_row("links", "all free", "and expected", "mean, all free", "in time"))
    centre = shapely.Point(np.average(region.zones.xy_km, axis=0, weights=region.zones.demand))
    main_roads = np.flatnonzero(np.isin(roads.classes, ["primary", "trunk", "secondary"]))
    central = main_roads[shapely.distance(roads.lines[main_roads], centre) < 5]
    for link in np.random.default_rng(0).choice(central, CLOSURES):
        middle = shapely.get_coordinates(roads.lines[link].interpolate(0.5, normalized=True))
        ends = to_lon_lat(middle + HALF_KM * np.array([[-1, -1], [1, 1]]), region.crs)
        began = time.process_time()
        future = emscore.with_changes(
            region, emscore.Changes(closed_roads=[shapely.LineString(ends)])
        )
        plan = emscore.Scenario.today(future)
        scored = time.process_time() - began
        plan = emscore.with_expected(plan, workers=1, **operations)
        print(
            print_row(
                future.roads.is_closed.sum(),
                f"{scored:.2f}",
                f"{time.process_time() - began:.2f}",
                f"{plan.scorecard.mean_minutes - today.scorecard.mean_minutes:+.3f} min",
                f"{plan.scorecard.expected.covered_share:.1%}",
            )
        )


if __name__ == "__main__":
    main()

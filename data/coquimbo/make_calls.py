"""A made-up dispatch log on Coquimbo's roads. Run: python -m data.coquimbo.make_calls"""

from functools import cache
from pathlib import Path

import geopandas
import numpy as np
import pandas as pd
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra
from scipy.spatial import KDTree

from data.made_up_service import dispatch_log, with_flaws

HERE = Path(__file__).parent
SEED, WEEKS, CALLS_PER_HOUR, ADDRESSES = 131, 16, 2.0, 1500
KMH = {"motorway": 85, "trunk": 65, "primary": 48, "secondary": 42, "tertiary": 36}
SIDE_STREET_KMH = 27


class RoadTown:
    """Its places are the junctions that can all be reached from each other."""

    def __init__(self) -> None:
        links = geopandas.read_parquet(HERE / "roads.parquet")
        self.points = np.zeros((links[["start", "end"]].max(axis=None) + 1, 2))
        for column, end in (("start", 0), ("end", -1)):
            ends = shapely.get_point(links.geometry.to_numpy(), end)
            self.points[links[column]] = shapely.get_coordinates(ends)
        kmh = links["highway"].map(KMH).fillna(SIDE_STREET_KMH)
        links["minutes"] = links.to_crs(32719).length * 0.06 / kmh + 1e-6
        back = links[links["two_way"]].rename(columns={"start": "end", "end": "start"})
        arcs = pd.concat([links, back]).groupby(["end", "start"])["minutes"].min().reset_index()
        shape = (len(self.points),) * 2
        backwards = csr_array((arcs["minutes"], (arcs["end"], arcs["start"])), shape=shape)
        part = connected_components(backwards, connection="strong")[1]
        self.junctions = np.flatnonzero(part == np.bincount(part).argmax())
        self.routes_to = cache(
            lambda end: dijkstra(backwards, indices=end, return_predecessors=True)
        )
        self.hospitals = self.places(pd.read_csv(HERE / "hospitals.csv", index_col="name"))

    def places(self, table: pd.DataFrame) -> dict[str, int]:
        nearest = KDTree(self.points[self.junctions]).query(table[["lon", "lat"]])[1]
        return dict(zip(table.index, self.junctions[nearest].tolist(), strict=True))

    def addresses(self, count: int, rng: np.random.Generator) -> list[int]:
        """Each zone has calls in proportion to its people. Some addresses call again and again."""
        weights = np.zeros(len(self.junctions))
        for zone in geopandas.read_file(HERE / "zones.geojson").itertuples():
            inside = shapely.contains_xy(zone.geometry, *self.points[self.junctions].T)
            weights += inside * zone.demand / max(inside.sum(), 1)
        known = rng.choice(self.junctions, ADDRESSES, p=weights / weights.sum())
        return rng.choice(known, count).tolist()

    def minutes(self, start: int, end: int) -> float:
        return float(self.routes_to(end)[0][start])

    def partway(self, start: int, end: int, share: float) -> int:
        minutes, following = self.routes_to(end)
        left = (1 - share) * minutes[start]
        while minutes[start] > left:
            start = following[start]
        return int(start)

    def lon_lat(self, place: int) -> tuple[float, float]:
        return tuple(self.points[place])


def main() -> None:
    town, sites = RoadTown(), pd.read_csv(HERE / "sites.csv", index_col="id")
    homes = town.places(sites)
    stations = sites.index.repeat(sites["vehicles"])
    plan = {f"Made-up {k}": homes[site] for k, site in enumerate(stations, 1)}
    log = dispatch_log(town, plan, calls_per_hour=CALLS_PER_HOUR, weeks=WEEKS, seed=SEED)
    with_flaws(log, SEED + 1).to_csv(
        HERE / "made-up-calls.csv.gz",
        index=False,
        lineterminator="\n",
        compression={"method": "gzip", "mtime": 0},
    )


if __name__ == "__main__":
    main()

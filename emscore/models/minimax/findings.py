"""The front and the chosen site's routes, as figures, a chart and tables."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from emscore.arrays import Floats, Ints
from emscore.findings import Cell, Chart, Figure, Finding, Series, Table
from emscore.geometry.projection import to_lon_lat
from emscore.models.minimax.drives import Drive
from emscore.models.minimax.front import RatedSite, letter
from emscore.plan import NEW_SITE_PREFIX
from emscore.region import Hospitals, Region
from emscore.solvers.one_site import Routes
from emscore.text import amount
from emscore.travel.directions import degrees_text

FRONT_CHART = "front_chart"
_LETTERED_SITES = 12  # more would crowd the chart
_AS_LONG = 1e-7  # a route within this share of the worst is one of the worst


@dataclass(frozen=True, eq=False)
class ChosenSite:
    region: Region
    hospitals: Hospitals
    routes: Routes
    to_scene: Drive
    to_hospital: Drive
    front: list[RatedSite]
    chosen: RatedSite

    @cached_property
    def critical(self) -> tuple[Ints, int]:
        """The critical scenes, worst first, and how many of them tie for the worst."""
        routes, xy = self.routes, self.chosen.xy_km
        scenes = routes.critical
        worst = routes.weighted_km(xy)[scenes] >= self.chosen.worst * (1 - _AS_LONG)
        km = np.where(worst, routes.scene_km(xy)[scenes], routes.weighted_km(xy)[scenes])
        return scenes[np.lexsort((-km, ~worst))], int(worst.sum())

    def new_site(self) -> dict[str, tuple[float, float]]:
        east, north = to_lon_lat(self.chosen.xy_km[None], self.region.crs)[0].tolist()
        return {self._id(self.chosen): (east, north)}

    def records(self) -> tuple[dict[str, Cell], ...]:
        return tuple(
            {
                "label": letter(position),
                "site": self._id(site),
                **self._place(site.xy_km),
                "objective": site.worst,
                "preference": site.preference,
                "scene_km": (scene_km := self._longest_scene_km(site)),
                "hospital_km": (hospital_km := self.routes.longest_hospital_km),
                "scene_satisfaction": self.to_scene.satisfaction(scene_km),
                "hospital_satisfaction": self.to_hospital.satisfaction(hospital_km),
                "chosen": site is self.chosen,
            }
            for position, site in enumerate(self.front)
        )

    def findings(self) -> list[Finding]:
        charts = [self._chart()] if len(self.front) > 1 else []
        return [*self._figures(), *charts, self._front_table(), self._route_table()]

    def _figures(self) -> list[Figure]:
        site, routes = self.chosen, self.routes
        scene = self.critical[0][0]
        out_km, on_km = routes.scene_km(site.xy_km)[scene], routes.hospital_km[scene]
        figures = [
            Figure(
                key="worst_route_km",
                label="Worst route",
                value=float(out_km + on_km),
                text=f"{amount(out_km)} + {amount(on_km)} km",
                meaning="To the scene, and on to its nearest hospital. Weighted by "
                f"{routes.w1:.4g} and {routes.w2:.4g}, that is {amount(site.worst)}.",
            ),
            Figure(
                key="site_preference",
                label="Site preference",
                value=site.preference,
                text=amount(site.preference),
                meaning="The value of the block or surface at the chosen site; 0 outside them.",
            ),
        ]
        for key, goal, drive, km in (
            ("scene", "to the scene", self.to_scene, self._longest_scene_km(site)),
            ("hospital", "to hospital", self.to_hospital, routes.longest_hospital_km),
        ):
            degree = drive.satisfaction(km)
            figures.append(
                Figure(
                    key=f"{key}_satisfaction",
                    label=f"Satisfaction, drive {goal}",
                    value=degree,
                    text="No range set" if degree is None else f"{degree:.2f}",
                    meaning=f"For the longest drive {goal} in the area, {amount(km)} km: 1 up to "
                    "the ideal distance of its range, and 0 from the unacceptable one.",
                )
            )
        directions = Figure(
            key="directions",
            label="Directions used",
            value=",".join(f"{angle:g}" for angle in routes.metric.degrees),
            text=degrees_text(routes.metric),
            meaning="Routes keep to these, measured anticlockwise from east.",
        )
        return [*figures, directions]

    def _chart(self) -> Chart:
        worst, liked = [it.worst for it in self.front], [it.preference for it in self.front]
        letters = tuple(map(letter, range(len(worst)))) if len(worst) <= _LETTERED_SITES else ()
        return Chart(
            key=FRONT_CHART,
            title="What a better-liked site costs",
            x_label="Worst route (weighted km)",
            y_label="Site preference",
            series=(
                Series("Trade-off", worst, liked, "steps"),
                Series("Sites", worst, liked, "points", letters),
                Series("Chosen", [self.chosen.worst], [self.chosen.preference], "points"),
            ),
            caption="Further left and higher up is better.",
        )

    def _front_table(self) -> Table:
        return Table(
            key="sites_worth_considering",
            title="Sites worth considering",
            columns=("Site", "Worst route (weighted km)", "Preference", "Place"),
            rows=[
                (
                    letter(position) + " (chosen)" * (site is self.chosen),
                    *map(_rounded, (site.worst, site.preference)),
                    self._place_text(site.xy_km, ", "),
                )
                for position, site in enumerate(self.front)
            ],
            caption="No other site has both a shorter worst route and a higher preference.",
        )

    def _route_table(self) -> Table:
        routes, xy = self.routes, self.chosen.xy_km
        out_km, weighted = routes.scene_km(xy).tolist(), routes.weighted_km(xy).tolist()
        scenes = self.critical[0]
        columns: dict[str, list[Cell]] = {
            "Scene": [self._place_text(routes.scenes_xy[i], ", ") for i in scenes],
            "Hospital": [self.hospitals.labels[routes.hospital[i]] for i in scenes],
            "Route (weighted km)": [weighted[i] for i in scenes],
        }
        for goal, drive, km in (
            ("scene", self.to_scene, out_km),
            ("hospital", self.to_hospital, routes.hospital_km.tolist()),
        ):
            columns[f"To {goal} (km)"] = [km[i] for i in scenes]
            if drive.range_km:
                columns[f"Satisfaction, to {goal}"] = [drive.satisfaction(km[i]) for i in scenes]
        return Table(
            key="critical_routes",
            title="Routes through the critical points",
            columns=tuple(columns),
            rows=[tuple(map(_rounded, row)) for row in zip(*columns.values(), strict=True)],
            caption="Wherever the station stands, a worst route runs through one of these scenes. "
            "The first is on the map.",
        )

    def _longest_scene_km(self, site: RatedSite) -> float:
        return float(self.routes.scene_km(site.xy_km).max())

    def _place(self, xy_km: Floats) -> dict[str, float]:
        east, north = to_lon_lat(xy_km[None], self.region.crs)[0].tolist()
        return {"lat": north, "lon": east} if self.region.crs else {"x": east, "y": north}

    def _place_text(self, xy_km: Floats, between: str) -> str:
        """To about a metre."""
        digits = 5 if self.region.crs else 3
        return between.join(f"{it:z.{digits}f}" for it in self._place(xy_km).values())

    def _id(self, site: RatedSite) -> str:
        """Made from the place, so that an id never stands for two."""
        return NEW_SITE_PREFIX + self._place_text(site.xy_km, "_")


def _rounded(cell: Cell) -> Cell:
    return round(cell, 3) if isinstance(cell, float) else cell

"""Maps and reports of plans with hours and kinds."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from emscore import InputError, MapOptions, Plan, Scenario, with_expected
from emscore.render.export.formats import export_bytes
from emscore.render.figures.tables import station_table
from emscore.render.map.hours import at_hour
from emscore.render.map.reach import reach_shapes
from emscore.render.map.scene import plan_scene
from emscore.render.report.write import make_report, report_bytes
from emscore.units import Unit, VehicleKind
from tests.support import plane_region

KINDS = (VehicleKind(), VehicleKind("<b>car", 2.0, False))
SUNDAY_NIGHT = Unit("z2", "<b>car", ((166, 6),), "C1")
FRIDAY_22 = 4 * 24 + 22


def scenario_of(*units):
    region = plane_region([(0, 0), (10, 0), (20, 0)], [2, 1, 1])
    factors = np.array([[0.4, 1, 1, 1.6], [1.6, 1, 1, 0.4], [1.6, 1, 1, 0.4]])
    region = replace(region, zones=replace(region.zones, day_parts=factors))
    return Scenario.of(region, Plan(units=units), kinds=KINDS, standard=6)


def layers_at(scenario, hour, shading="expected"):
    return {it.name: it for it in plan_scene(scenario, MapOptions(shading, hour=hour)).layers}


def test_an_hour_has_its_units_its_cover_and_its_demand():
    scenario = scenario_of(Unit("z0"), SUNDAY_NIGHT)
    shares = [at_hour(scenario, it).scorecard.covered_share for it in (5, 6, FRIDAY_22, 166)]
    assert shares == pytest.approx([1, 0.5, 0.8, 1])
    friday, monday = layers_at(scenario, FRIDAY_22), layers_at(scenario, 2)
    assert (len(friday["stations"].shapes), len(friday["off_duty"].shapes)) == (1, 1)
    assert friday["zones"].title.startswith("Friday 22:00")
    assert "off_duty" not in monday
    assert len({it.fill for it in monday["stations"].styles}) == 2
    assert monday["stations"].tooltips.facts["Kinds"] == ["1 × ambulance", "1 × <b>car"]
    night, evening = (layers_at(scenario, it, "demand")["zones"] for it in (2, FRIDAY_22))
    assert [it.label for it in night.styles] == [it.label for it in evening.styles]
    assert night.style_positions[0] < evening.style_positions[0]
    assert shapely.area(reach_shapes(scenario)) / np.pi == pytest.approx([36, 144], rel=0.01)


def test_an_hour_with_nobody_on_duty_is_drawn_and_not_scored():
    scenario = scenario_of(SUNDAY_NIGHT)
    assert set(layers_at(scenario, 50)) == {"zones", "off_duty"}
    with pytest.raises(InputError, match="No unit is on duty on Wednesday 02:00"):
        export_bytes(scenario, ".png", MapOptions(hour=50))
    with pytest.raises(InputError, match="from 0 to 167"):
        MapOptions(hour=168)


def test_exports_say_their_hour_and_the_report_lists_units_and_kinds():
    runs = {"calls_per_hour": 0.3, "replications": 2, "days": 70}
    scenario = with_expected(scenario_of(Unit("z0"), SUNDAY_NIGHT), **runs)
    page = export_bytes(scenario, ".html", MapOptions("expected", hour=FRIDAY_22)).decode()
    assert "Plan, on Friday 22:00" in page
    assert "1 of 2 units on duty" in page
    table = station_table(scenario)
    assert [row[table.columns.index("Unit hours a week")] for row in table.rows] == [168, 8]
    report = report_bytes(make_report(scenario), ".html").decode()
    for text in ("Sun 22:00 to 06:00", "on duty against need", "first responder, 2 × the usual"):
        assert text in report
    assert "<b>car" not in report

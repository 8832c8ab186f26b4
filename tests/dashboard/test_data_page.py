"""Dropping files, the operations, and what one region must not pass on to the next."""

import json
from dataclasses import replace

import geopandas
import pytest
import shapely

import emscore
from dashboard.state.form import number_format
from emscore.busy.standards_table import as_rows, marked_as_edited
from emscore.files.templates import template_bytes
from emscore.project.archive import project_bytes
from emscore.standards import PRESETS, plain_standard
from tests.dashboard.apps import dropped, labelled, opened, settled, words


def file(name, purpose):
    return name, template_bytes(purpose), ""


def names(pending):
    return {purpose: it.path.name for purpose, it in pending.files.items()}


def built(app):
    labelled(app.button, "Build the region").click().run()
    work = settled(app).session_state["workspace"]
    work.solve.stop()
    return work.region


def test_guesses_are_shown_corrected_and_built_on(saved):
    app = dropped(opened("region"), file("tracts.csv", "zones"), file("b.csv", "stations"))
    assert names(saved.pending) == {"zones": "tracts.csv", "stations": "b.csv"}
    assert "One more file would give you" in words(app)
    assert "**Call log:** today's real response times" in words(app)
    assert "**Today's stations:**" not in words(app)

    labelled(app.selectbox, "What b.csv is").select("hospitals").run()
    dropped(app, file("c.csv", "zones"))
    assert names(saved.pending) == {"zones": "tracts.csv", "hospitals": "b.csv"}
    assert "Left out until you say what it is" in words(app)
    dropped(app, ("tracts.csv", template_bytes("zones").replace(b"5200", b"100"), ""))
    assert [it.path.name for it in saved.pending.spare] == ["c.csv"]

    region = built(app)
    assert (region.name, region.zones.demand.sum()) == ("My region", 5000)
    assert region.hospitals.labels == ("Main Street",)
    labelled(opened("region").button, "Clear all files").click().run()
    assert (saved.pending.files, saved.pending.spare) == ({}, [])


def test_the_loose_files_of_a_shapefile_are_one_file(saved, tmp_path):
    squares = [shapely.box(x, 5_300_000, x + 1000, 5_301_000) for x in (500_000, 501_000)]
    layer = geopandas.GeoDataFrame({"pop": [5, 7]}, geometry=squares, crs=32633)
    layer.to_file(tmp_path / "elmton_wards.shp")
    files = [(it.name, it.read_bytes(), "") for it in tmp_path.glob("elmton*")]
    region = built(dropped(opened("region"), *files))
    assert (region.name, region.zones.demand.tolist()) == ("Elmton", [5, 7])


def test_a_dropped_project_opens(saved):
    region = replace(emscore.load_example("p-envy"), name="Ours")
    app = opened("region")
    dropped(app, ("a.emsproj", project_bytes(emscore.Project(region)), ""))
    if "opening" in app.session_state:
        app.session_state["opening"].wait()
        app.run()
    assert app.session_state["workspace"].region.name == "Ours"


def test_the_operations_are_the_sidebars_and_stay_with_their_region(saved):
    app = opened("operations")
    work = app.session_state["workspace"]
    work.region_key = "tehran"
    app = settled(app.switch_page("screens/plan/page.py"))
    assert (work.inputs.model, work.inputs.parameters["max_stations"]) == ("robust-mexclp", 4)

    work.add_region(replace(emscore.load_example("p-envy"), suggested={"model": "p-median"}))
    app.switch_page("screens/data/page.py").query_params["part"] = "operations"
    settled(app)
    typed = {"Calls a day": 7, "Minutes to leave": 3, "Standard (min)": 11}
    for label, value in typed.items():
        labelled(app.number_input, label).set_value(value).run()
    assert not app.error
    inputs = work.sidebar_inputs()
    assert (inputs.travel.delay_minutes, inputs.parameters["standard"]) == (3, 11)

    app = settled(app.switch_page("screens/plan/page.py"))
    assert {label: labelled(app.number_input, label).value for label in typed} == typed
    assert (work.inputs.model, work.inputs.parameters["max_stations"]) == ("p-median", None)


def test_an_edited_standard_loses_its_old_label(saved):
    first, *rest = published = PRESETS["nfpa-1710"]
    edited = marked_as_edited([replace(first, minutes=9), *rest], published)
    assert [it.name for it in edited] == [f"{first.name} (edited)", *(it.name for it in rest)]
    assert marked_as_edited(edited, published) == edited
    assert marked_as_edited([replace(edited[0], minutes=first.minutes)], published) == [first]

    app = opened("operations")
    work, usual = app.session_state["workspace"], plain_standard(8)
    edits = {json.dumps(as_rows([usual])): as_rows([replace(usual, share=0.6)])}
    work.form_values[f"{work.region_key}:stress:edited_standards"] = json.dumps(edits)
    target = labelled(app.run().selectbox, "Target")
    assert target.options[target.index] == "Your edit of 90% in time"


@pytest.mark.parametrize(
    ("value", "shown"), [(12.580357142, "12.58"), (0.12345, "0.12345"), (12345.6789, "12346")]
)
def test_an_input_shows_no_tail_of_digits(value, shown):
    assert number_format(value) % value == shown

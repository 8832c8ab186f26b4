"""What a refusal or a note tells the user to do must be possible, and must work."""

import ast
import inspect

import pytest

from emscore import InputError, load_region, read_plan, site_table, with_sites
from emscore.files.table.roles import ROLES
from emscore.messages import flag, settings_in, worded
from tests.support import ROOT

ZONES = "id,demand,lat,lon\na,1,48.15,17.11\nb,2,48.16,17.12\nc,3,48.17,17.13\n"


def test_each_setting_that_reading_points_at_is_an_option_of_load_region():
    others = ("preferences", "service")  # read for a model or an evaluation, with their options
    every = (ROOT / "emscore/files").rglob("*.py")
    files = [it for it in every if it.stem not in others and it.parent.name not in others]
    names = {
        argument.value.partition("=")[0]
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("see", "named")
        for argument in node.args
        if isinstance(argument, ast.Constant)
    }
    options = {*inspect.signature(load_region).parameters, *(f"{it}_column" for it in ROLES)}
    options.add("kinds")  # of the evaluation, which a plan's kinds are checked against
    assert {"crs", "demand_column"} <= names <= options


def test_a_matrix_that_lacks_a_zone_names_the_id_column_for_each_front_end(write):
    with pytest.raises(InputError, match=r"id column \(columns\['zone_id'\]\)") as refusal:
        load_region(zones=write(ZONES), matrix=write("zone,S,T\na,1,2\nb,2,1\n", "matrix.csv"))
    assert worded(refusal.value, flag).endswith("choose the id column (--zone-id-column).")


@pytest.mark.parametrize(
    ("plan", "advice", "settings"),
    [
        ("here,there\nq,r\ns,t\n", "name its columns 'site' and 'vehicles'", set()),
        ("site,vehicles,x,y\nnew_1,1,650000,5330000\n", "'lat' and 'lon' in degrees", set()),
        ("site;vehicles\na;1,000\n", "which mark is the decimal one", {"decimal"}),
    ],
)
def test_a_plan_is_refused_with_no_option_that_it_lacks(write, plan, advice, settings):
    with pytest.raises(InputError, match=advice) as refusal:
        read_plan(write(plan, "plan.csv"), load_region(zones=write(ZONES)))
    assert settings_in(refusal.value) == settings


def test_edited_sites_are_refused_with_no_option(write):
    region = load_region(zones=write(ZONES))
    with pytest.raises(InputError, match=r"as the longitude.*do so in the table") as refusal:
        with_sites(region, site_table(region).drop(columns="lon"))
    assert not settings_in(refusal.value)


def test_a_guessed_decimal_mark_is_noted_once_even_when_the_file_is_read_again(write):
    rows = "a;1.200;2.500;48,15;17,11;no\nb;3.400;1.500;48,16;17,12;no\n"
    path = write(f"id;demand;load;lat;lon;required\n{rows}c;1.100;1.000;48,17;17,13;maybe\n")
    region = load_region(zones=path, sites=path, skip_bad_rows=True)
    assert (region.zones.load.tolist(), region.sites.ids) == ([2500, 1500, 1000], ("a", "b"))
    assert sum("rest of the file" in note.text for note in region.notes) == 1
    assert region.notes[0].text.endswith("this is neither yes nor no.")


def test_a_file_keeps_its_name_in_the_middle_of_a_sentence(write):
    sites = write("id,lat,lon\ns,40.4,-3.7\n", "sites.csv")
    with pytest.raises(InputError, match=r"km from The Hague\.csv"):
        load_region(zones=write(ZONES, "The Hague.csv"), sites=sites)

from functools import cache

import numpy as np
import pandas as pd
import pytest
import shapely

import emscore
from emscore.files.examples import example_log, examples_folder, list_examples, load_example
from tests.support import reference_file

NAMES = ["coquimbo", "grid", "slovakia"]
example = cache(load_example)


def notes(region):
    return " ".join(note.text for note in region.notes)


def station_names(region):
    return [region.sites.labels[site] for site in np.flatnonzero(region.sites.today)]


def test_the_default_is_listed_first():
    assert [each.name for each in list_examples()] == [
        "coquimbo",
        "grid",
        "minimax",
        "p-envy",
        "slovakia",
        "tehran",
    ]


def test_an_unknown_name_gets_the_list():
    with pytest.raises(
        emscore.InputError, match="coquimbo, grid, minimax, p-envy, slovakia and tehran"
    ):
        load_example("../grid")


def test_all_fit_in_five_megabytes():
    files = [path for path in examples_folder().rglob("*") if path.is_file()]
    assert 0 < sum(path.stat().st_size for path in files) <= 5_000_000


@pytest.mark.parametrize("name", NAMES)
def test_each_has_its_source_and_script(name):
    assert (examples_folder() / name / "rebuild.py").is_file()
    assert f"## {name}" in (examples_folder() / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", NAMES)
def test_each_loads_cleanly_and_can_be_covered(name):
    region = example(name)
    assert region.has_map
    assert region.boundary.is_valid
    assert not [note.text for note in region.notes + region.travel_notes if note.warning]
    # Otherwise set covering would refuse the example as it stands.
    assert region.minutes.min(axis=1).max() <= region.suggested["standard"]


@pytest.mark.parametrize("name", NAMES)
def test_the_first_map_leaves_something_to_improve(name):
    region = example(name)
    plan = emscore.solve("p-median", region).plan
    assert plan.counts(region.sites).sum() == region.suggested["vehicles"]
    assert 0.85 <= emscore.evaluate(region, plan).covered_share <= 0.95


@pytest.mark.parametrize(
    ("name", "sources"),
    [
        ("coquimbo", ["OpenStreetMap contributors", "ODbL", "AequilibraE"]),
        ("slovakia", ["GeoNames", "CC BY 4.0", "Natural Earth"]),
        ("grid", ["Synthetic"]),
    ],
)
def test_credits(name, sources):
    assert [source for source in sources if source not in " ".join(example(name).credits)] == []


def test_coquimbo_keeps_the_sources_people_and_roads():
    region = example("coquimbo")
    assert (len(region.zones), region.zones.demand.sum()) == (133, 451_834)
    assert region.travel.source == "roads"
    links = pd.read_parquet(examples_folder() / "coquimbo" / "roads.parquet")
    assert (len(links), (~links["two_way"]).sum()) == (19_983 - 137, 5_420)
    assert "centroid_connector" not in set(links["highway"])


def test_coquimbos_points_are_by_its_streets():
    region = example("coquimbo")
    roads = shapely.multilinestrings(region.roads.lines)
    zones_km = shapely.distance(shapely.points(region.zones.xy_km), roads)
    assert np.median(zones_km) < 0.1
    assert zones_km.max() < 0.75
    assert shapely.distance(shapely.points(region.sites.xy_km), roads).max() < 0.002


@pytest.mark.parametrize(("name", "word"), [("coquimbo", "illustrative"), ("grid", "synthetic")])
def test_invented_places_say_so(name, word):
    region = example(name)
    assert station_names(region)
    assert all(word in each.lower() for each in [*station_names(region), *region.hospitals.labels])
    assert word in notes(region)
    assert word in next(each.description for each in list_examples() if each.name == name)


def test_the_synthetic_county_is_on_no_real_map():
    region = example("grid")
    assert region.crs is None
    assert "Synthetic" in region.name
    assert shapely.area(region.zones.shapes).sum() == pytest.approx(region.boundary.area)


def test_slovakia_counts_each_town_once_and_states_its_total():
    region = example("slovakia")
    zones = region.zones
    assert len(set(zones.districts)) == 8
    assert [zones.labels.count(name) for name in ("Bratislava", "Košice", "Komárno")] == [1, 1, 1]
    assert not {"Petržalka", "Staré Mesto", "Kavečany"} & set(zones.labels)
    assert f"{len(zones)} of Slovakia's" in notes(region)
    assert f"{zones.demand.sum() / 1e6:.2f} million of the census's 5.45 million" in notes(region)


def test_no_slovak_region_has_more_people_than_the_census_gives_it():
    census = pd.read_csv(reference_file("slovakia/municipalities.csv"))
    zones = example("slovakia").zones
    ours = pd.Series(zones.demand).groupby(list(zones.districts)).sum()
    for district, people in ours.items():
        capital = census["name"].str.match(rf"{district.removesuffix(' Region')}($| - )")
        (code,) = set(census.loc[capital, "region_code"])
        assert 0.5 < people / census.loc[census["region_code"] == code, "population"].sum() < 1


def test_the_default_has_a_small_log_that_says_it_is_made_up():
    path = example_log("coquimbo")
    assert "made-up" in path.name
    assert path.stat().st_size < 500_000
    rows = pd.read_csv(path)
    assert rows["Call id"].str.startswith("MADE-UP").all()
    assert rows["Unit"].str.startswith("Made-up").all()
    log, notes = emscore.read_calls(path)
    assert not [note.text for note in notes if note.warning]
    assert len(log) == rows["Call id"].nunique()
    assert len(set(log.unit_rows.unit)) == example("coquimbo").sites.today.sum()
    assert example("coquimbo").calls is None
    assert example_log("grid") is None

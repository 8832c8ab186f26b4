"""OpenStreetMap's rules from a file or a download to the minutes, on a short road and a detour."""

import json
from dataclasses import replace

import networkx as nx
import pytest
import shapely

import emscore
from emscore.cli.main import main
from emscore.render.report.reproduce import command_for
from emscore.roads.download import download_streets
from emscore.roads.network import to_roads
from emscore.roads.source import read_streets
from emscore.travel.times import with_travel
from tests.osm_town import OUTLINE, link_set, node, osm_xml, square, streets, way

ROAD = {"highway": "primary", "maxspeed": "60"}
PLACES = {1: (9, 47), 2: (9, 47.025), 3: (9, 47.05), 4: (9.08, 47)}
DIRECT, DETOUR = 5.56, 14.3  # km from node 1 to node 3, and so minutes


def near(minutes):
    return pytest.approx(minutes, rel=0.003)


def point(id_, lon, lat, **tags):
    return {"type": "node", "id": id_, "lon": lon, "lat": lat, "tags": tags}


def two_roads(short=None, middle=None):
    nodes = [point(id_, *at, **(middle or {}) if id_ == 2 else {}) for id_, at in PLACES.items()]
    return [*nodes, way(1, [1, 2, 3], **short or ROAD), way(2, [1, 4, 3], **ROAD)]


def restriction(id_, kind, start, via, end, **tags):
    """`via` is a node, or a list of ways."""
    vias = [("way", it) for it in via] if isinstance(via, list) else [("node", via)]
    roles = [("way", start, "from"), *((*it, "via") for it in vias), ("way", end, "to")]
    members = [dict(zip(("type", "ref", "role"), it, strict=True)) for it in roles]
    tags |= {"type": "restriction", "restriction": kind}
    return {"type": "relation", "id": id_, "members": members, "tags": tags}


@pytest.fixture
def load(tmp_path):
    def load(roads, *, name="roads.osm", zone=PLACES[3], **options):
        (tmp_path / name).write_bytes(roads if isinstance(roads, bytes) else osm_xml(roads))
        (tmp_path / "sites.csv").write_text("id,lat,lon,vehicles\nA,47.0,9.0,1\n")
        (tmp_path / "zones.csv").write_text(f"id,demand,lon,lat\nz,1,{zone[0]},{zone[1]}\n")
        files = {role: tmp_path / f"{role}.csv" for role in ("sites", "zones")}
        return emscore.load_region(roads=tmp_path / name, **files, **options)

    return load


def notes(region):
    return " ".join(note.text for note in (*region.notes, *region.travel_notes))


@pytest.mark.parametrize(
    ("short", "middle", "minutes"),
    [
        ({"smoothness": "impassable"}, {}, DETOUR),
        ({}, {"barrier": "block"}, DETOUR),
        ({}, {"barrier": "gate"}, DIRECT),
        ({}, {"barrier": "bollard", "bollard": "removable"}, DIRECT),
        ({"access": "no", "emergency": "destination"}, {}, DIRECT),
        ({"maxspeed": "DE:rural"}, {}, 3.34),
        ({"maxspeed": "60 mph", "surface": "dirt"}, {}, DIRECT * 2),
        ({"maxspeed": "", "surface": "gravel"}, {}, DIRECT * 1.5),
        ({"maxspeed": "60 mph", "highway": "residential"}, {}, DIRECT),
    ],
)
def test_tags_decide_the_minutes(load, short, middle, minutes):
    assert load(two_roads(ROAD | short, middle)).minutes[0, 0] == near(minutes)


def test_a_note_gives_the_share_of_roads_that_are_slower_than_their_limit(load):
    region = load(two_roads(ROAD | {"surface": "dirt"}))
    assert f"below the limit on {DIRECT / (DIRECT + DETOUR):.1%}" in notes(region)


def test_a_road_is_driven_up_to_its_barrier_from_both_sides(load):
    roads = two_roads(middle={"barrier": "block"})
    assert load(roads, zone=(9, 47.02)).minutes[0, 0] == near(0.4 * DIRECT)
    region = load(roads, zone=(9, 47.03))
    assert region.minutes[0, 0] == near(DETOUR + 0.4 * DIRECT)
    assert "cut at 1 barrier" in notes(region)


def test_graphml_has_barriers_and_surfaces_too(load):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((id_, {"x": float(x), "y": float(y)}) for id_, (x, y) in PLACES.items())
    graph.nodes[2]["barrier"] = "block"
    for pair in [(1, 2), (2, 3), (1, 4), (4, 3)]:
        graph.add_edges_from([pair, pair[::-1]], **ROAD, surface="dirt")
    text = "".join(nx.generate_graphml(graph)).encode()
    assert load(text, name="roads.graphml").minutes[0, 0] == near(2 * DETOUR)


def layer(*rows):
    features = [
        {
            "type": "Feature",
            "properties": ROAD | tags,
            "geometry": {"type": "LineString", "coordinates": [PLACES[it] for it in nodes]},
        }
        for nodes, tags in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


@pytest.mark.parametrize(
    ("short", "long", "minutes", "warns"),
    [
        ({"oneway": "F"}, {"oneway": "T"}, DIRECT, True),
        ({"oneway": "F"}, {"oneway": "B"}, DETOUR, False),
        ({"surface": "dirt"}, {}, 2 * DIRECT, False),
        ({"smoothness": "impassable"}, {}, DETOUR, False),
    ],
)
def test_a_layer_of_lines_is_read_alike(load, short, long, minutes, warns):
    region = load(layer(((3, 1), short), ((3, 4, 1), long)), name="roads.geojson")
    assert region.minutes[0, 0] == near(minutes)
    assert ("read as true (one-way) and false" in notes(region)) == warns


def in_pieces(*relations):
    """The short road as ways 10 to 13, with side streets at the end of 10 and the middle of 11."""
    lats = {20: 47.01, 21: 47.02, 22: 47.03, 23: 47.04}
    return [
        *(it for it in two_roads() if (it["type"], it["id"]) != ("way", 1)),
        *(point(id_, 9, lat) for id_, lat in lats.items()),
        point(30, 8.9, 47.02),
        way(10, [1, 20], **ROAD),
        way(11, [22, 21, 20], **ROAD),
        way(12, [22, 23], **ROAD, oneway="yes"),
        way(13, [3, 23], **ROAD, oneway="-1"),
        way(14, [21, 30], **ROAD),
        point(31, 8.9, 47.01),
        way(15, [20, 31], **ROAD),
        *relations,
    ]


@pytest.mark.parametrize(
    ("rule", "tags", "minutes"),
    [
        (("no_straight_on", 10, 20, 11), {}, DETOUR),
        (("no_straight_on", 10, 20, 11), {"except": "emergency"}, DIRECT),
        (("no_straight_on", 11, 20, 10), {}, DIRECT),
        (("no_left_turn", 10, 20, 15), {}, DIRECT),
        (("only_left_turn", 10, 20, 15), {}, DETOUR),
        (("only_straight_on", 10, 20, 11), {}, DIRECT),
        (("only_u_turn", 10, 20, 10), {}, DETOUR),
        (("no_straight_on", 10, [11], 12), {}, DETOUR),
        (("no_straight_on", 10, [12, 11], 13), {}, DETOUR),
        (("no_straight_on", 15, [11], 12), {}, DIRECT),
        (("only_straight_on", 10, [11, 12], 13), {}, DIRECT),
        (("only_left_turn", 10, 20, 999), {}, DIRECT),
    ],
)
def test_turn_restrictions_through_a_node_or_ways(load, rule, tags, minutes):
    region = load(in_pieces(restriction(1, *rule, **tags)))
    assert region.minutes[0, 0] == near(minutes)
    assert "ways that do not meet" not in notes(region)


@pytest.mark.parametrize("rule", [(10, 22, 12), (11, 21, 14), (10, [12], 13), (10, 20, 13)])
def test_a_restriction_that_names_no_one_turn_is_counted_and_left_out(load, rule):
    region = load(in_pieces(restriction(1, "no_left_turn", *rule)))
    assert region.roads.restriction_count == 0
    assert "left out 1 turn restriction" in notes(region)


def test_restrictions_outlast_the_cut_to_a_boundary(tmp_path):
    far = [point(40, 12, 47), point(41, 12, 47.1), way(0, [40, 41], **ROAD)]
    elements = far + in_pieces(restriction(1, "no_left_turn", 10, 20, 15))
    (tmp_path / "roads.osm").write_bytes(osm_xml(elements))
    found = read_streets(tmp_path / "roads.osm")
    found = replace(found, links=found.links.set_geometry(found.links.scale(9, 9, origin=(0, 0))))
    roads = to_roads(found, None, boundary_km=shapely.Point(81, 423))
    ((start, end),) = roads.banned_turns
    assert len(roads.start) == len(found.links) - 1
    assert roads.junction_xy_km[[roads.start[start // 2], roads.end[end // 2]], 0] == near(
        [81, 80.1]
    )


def test_the_flag_lets_ambulances_ignore_restrictions(load, tmp_path, capsys, monkeypatch):
    region = load(in_pieces(restriction(1, "no_entry", 10, 20, 11)), turn_restrictions="ignore")
    assert region.minutes[0, 0] == near(DIRECT)
    assert "--turn-restrictions=ignore" in command_for(emscore.Scenario.today(region))
    monkeypatch.chdir(tmp_path)
    words = ["evaluate", "--json", "--zones=zones.csv", "--sites=sites.csv", "--roads=roads.osm"]
    for more, minutes in [([], DETOUR), (["--turn-restrictions", "ignore"], DIRECT)]:
        assert main(words + more) == 0
        assert json.loads(capsys.readouterr().out)["scorecard"]["mean_minutes"] == near(minutes)


def island(*crossing):
    """A tenth of the short road on each shore, and node 2 on the water between them."""
    shores = [point(5, 9, 47.005), point(6, 9, 47.045), way(5, [1, 5], **ROAD)]
    mainland = [way(2, [1, 4], **ROAD), way(6, [6, 3], **ROAD)]
    return [*two_roads()[:4], *shores, *mainland, *crossing]


def test_a_ferry_takes_its_duration_whatever_the_speed_factor(load):
    region = load(island(way(7, [5, 2, 6], route="ferry", motorcar="yes", duration="00:25")))
    assert region.minutes[0, 0] == near(25 + 0.2 * DIRECT)
    assert "only by a ferry, for which no wait is counted: 1 zone" in notes(region)
    faster = with_travel(region, replace(region.travel, speed_factor=2))
    assert faster.minutes[0, 0] == near(25 + 0.1 * DIRECT)


def test_a_ferry_of_several_ways_shares_the_duration_of_its_route(load):
    members = [{"type": "way", "ref": ref, "role": ""} for ref in (7, 8)]
    tags = {"type": "route", "route": "ferry", "motor_vehicle": "yes", "duration": "40"}
    route = {"type": "relation", "id": 1, "members": members, "tags": tags}
    legs = way(7, [5, 2]), way(8, [2, 6], route="ferry")
    assert load(island(*legs, route)).minutes[0, 0] == near(40 + 0.2 * DIRECT)
    tags["motor_vehicle"] = "no"
    assert not load(island(*legs, route)).roads.is_ferry.any()


def test_a_ferry_with_no_duration_is_guessed_and_nobody_boards_it_at_sea(load):
    region = load(island(way(7, [5, 2, 6], route="ferry")), zone=(9, 47.04))
    assert region.minutes[0, 0] == near((0.1 + 0.8 * 6 + 0.1 * 3) * DIRECT)
    assert "no duration in the data cross at 10 km/h" in notes(region)


def test_a_ferry_that_lands_nowhere_is_left_out(load):
    region = load(island(way(7, [5, 2], route="ferry", motorcar="yes")))
    assert "left out 1 ferry with no road at one end" in notes(region)
    assert not region.roads.is_ferry.any()


def test_only_hospitals_that_may_take_emergencies_receive_patients(load, tmp_path):
    def hospital(id_, name, **tags):
        return point(id_, 9, 47 + id_ / 1000, amenity="hospital", name=name, **tags)

    others = [
        hospital(10, "Day clinic", emergency="no"),
        hospital(20, "Asylum", **{"healthcare:speciality": "psychiatry"}),
        hospital(30, "Old", disused="yes"),
    ]
    region = load(
        [*two_roads(), *others, hospital(40, "General", emergency="yes"), hospital(50, "Q")]
    )
    assert region.hospitals.names == ("General", "Q")
    assert "taking no emergencies: 2 hospitals (Day clinic and Asylum)" in notes(region)
    assert "taken to 1 hospital (Q)" in notes(region)
    region = load([*two_roads(), *others])
    assert region.hospitals is None
    assert any(note.warning and "leaves none" in note.text for note in region.notes)
    assert "emergencies" not in notes(
        load([*two_roads(), *others], hospitals=tmp_path / "sites.csv")
    )


@pytest.mark.parametrize(
    ("grounds", "part", "count"),
    [
        ({"emergency": "no"}, {}, 0),
        ({}, {"emergency": "no"}, 0),
        ({}, {"emergency": "no", "name": "Rehabilitation wing"}, 1),
        ({"emergency": "no"}, {"emergency": "yes"}, 1),
    ],
)
def test_a_hospital_mapped_twice_is_judged_as_one(tmp_path, grounds, part, count):
    elements = [
        *streets(),
        *square(100, 2.1, 2.1, side=0.8, amenity="hospital", name="Town", **grounds),
        node(40, 2.5, 2.5, amenity="hospital", **part),
    ]
    (tmp_path / "town.osm").write_bytes(osm_xml(elements))
    assert len(read_streets(tmp_path / "town.osm").hospitals) == count


def test_a_download_has_the_barriers_turns_and_ferries_of_the_file(server, tmp_path):
    server.streets += [
        node(50, 0.5, 4.5, barrier="block"),
        way(50, [21, 50, 22], highway="residential"),
        way(51, [5, 19], route="ferry", motor_vehicle="yes", duration="5"),
        restriction(1, "no_left_turn", 1, 1, 11),
        restriction(2, "only_left_turn", 1, 5, 15),
        restriction(3, "no_u_turn", 11, [1], 15),
    ]
    (tmp_path / "town.osm").write_bytes(osm_xml(server.streets))
    from_file = read_streets(tmp_path / "town.osm")
    for _ in ("from the server", "from the cache"):
        found = download_streets(OUTLINE, buildings=False)
        assert link_set(found.links) == link_set(from_file.links)
        assert len(found.links) == 41 + 2 + 1
        assert found.banned_turns == from_file.banned_turns
        assert found.forced_turns == from_file.forced_turns
        assert (len(found.banned_turns), len(found.forced_turns)) == (2, 1)
    assert 'relation["type"~"^restriction"]' in server.queries[0]
    assert 'way["route"="ferry"]' in server.queries[0]

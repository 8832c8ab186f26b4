"""Turn restrictions, against a search that remembers the last links of every route."""

import heapq
import io
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import shapely
from numpy.testing import assert_allclose

import emscore
from emscore.project.archive import project_bytes, read_project
from emscore.region import Hospitals
from emscore.travel.hospitals import hospital_minutes
from emscore.travel.reach import reach_lines
from emscore.travel.road_access import road_access
from emscore.travel.times import with_travel
from tests.road_networks import random_town, road, road_region

LONGEST = 4  # links in a turn


def with_roads(region, roads, **travel):
    return with_travel(replace(region, roads=roads), replace(region.travel, **travel))


class Driver:
    """Knows the manual's rules, and nothing of the product's graph."""

    def __init__(self, roads):
        self.roads, self.ends = roads, {}
        for k, (start, end) in enumerate(zip(roads.start, roads.end, strict=True)):
            self.ends[2 * k] = (start, end)
            if roads.two_way[k]:
                self.ends[2 * k + 1] = (end, start)
        self.onward = {
            a: [b for b, ends in self.ends.items() if ends[0] == self.ends[a][1]] for a in self.ends
        }
        self.signed = {self.ends[a][1] for turn in roads.banned_turns for a in turn[:-1]}
        for turn in roads.forced_turns:
            for size in range(1, len(turn)):
                if not all(self.obeys((*turn[:size], b)) for b in self.onward[turn[size - 1]]):
                    self.signed |= {self.ends[a][1] for a in turn[:size]}

    def obeys(self, route):
        for size in range(2, len(route) + 1):
            last = route[-size:]
            orders = [
                t[size - 1] for t in self.roads.forced_turns if t[:-1][: size - 1] == last[:-1]
            ]
            if last in self.roads.banned_turns or (orders and last[-1] not in orders):
                return False
        return True

    def may_turn_round(self, a):
        here, roads = self.ends[a][1], self.roads
        links = np.r_[np.flatnonzero(roads.start == here), np.flatnonzero(roads.end == here)]
        if here not in self.signed and not (len(links) == 2 and roads.two_way[links].all()):
            return True
        ways_out = [b for b in self.onward[a] if b != a ^ 1 and self.obeys((a, b))]
        ways_in = [b for b in self.ends if b != a and a ^ 1 in self.onward[b]]
        return not ways_out or not any(self.obeys((b, a ^ 1)) for b in ways_in)

    def minutes_from(self, link, along, to):
        """From part way along a link to each (link, along)."""
        cost = 60 * self.roads.length_km / self.roads.posted_kmh
        starts = [(1 - along, 2 * link), (along, 2 * link + 1)]
        heap = sorted((share * cost[link], (a,)) for share, a in starts if a in self.ends)
        entered, seen = {}, set()
        while heap:
            time, route = heapq.heappop(heap)
            if route in seen:
                continue
            seen.add(route)
            for b in self.onward[route[-1]]:
                if self.obeys((*route, b)) and (b != route[-1] ^ 1 or self.may_turn_round(b ^ 1)):
                    entered.setdefault(b, time)
                    heapq.heappush(heap, (time + cost[b // 2], (*route, b)[1 - LONGEST :]))
        return [
            min(
                entered.get(2 * k, np.inf) + at * cost[k],
                entered.get(2 * k + 1, np.inf) + (1 - at) * cost[k],
                abs(at - along) * cost[k]
                if k == link and (at >= along or self.roads.two_way[k])
                else np.inf,
            )
            for k, at in to
        ]


def restricted_town(seed):
    """Its roads, with some links cut in two and some dropped, and a place on each usable link."""
    rng, rows = np.random.default_rng(seed), []
    for row in random_town(rng, size=4):
        points = list(row["geometry"].coords)
        if len(points) == 2 and rng.random() < 0.3:
            points.insert(1, tuple(np.mean(points, axis=0)))
            rows += [row | {"geometry": shapely.LineString(it)} for it in pairwise(points)]
        else:
            rows.append(row)
    roads = road_region(rows, sites=[(0, 0)], zones=[(0, 0)]).roads
    onward, turns = Driver(roads).onward, []
    for _ in range(14):
        turn = [int(rng.choice(list(onward)))]
        for _ in range(rng.choice([1, 1, 2, LONGEST - 1])):
            turn.append(int(rng.choice(onward[turn[-1]])))
        turns.append(tuple(turn))
    roads = replace(roads, banned_turns=tuple(turns[:10]), forced_turns=tuple(turns[10:]))
    if seed % 2:
        roads = roads.only(rng.random(len(roads.start)) > 0.1)
    along = rng.uniform(0.1, 0.9, len(roads.start))
    xy = shapely.get_coordinates(
        shapely.line_interpolate_point(roads.lines, along, normalized=True)
    )
    everywhere = road_region(rows, sites=xy, zones=xy)
    links = np.flatnonzero(road_access(roads, everywhere.zones).off_road_km < 1e-9)
    region = road_region(rows, sites=xy[links], zones=xy[links])
    return with_roads(region, roads), list(zip(links.tolist(), along[links], strict=True))


@pytest.mark.parametrize("seed", range(8))
def test_times_reach_and_hospital_times_equal_a_plain_search(seed):
    region, places = restricted_town(seed)
    driver = Driver(region.roads)
    expected = np.array([driver.minutes_from(*place, places) for place in places]).T
    assert_allclose(region.minutes, expected, atol=1e-6)
    ignoring = with_roads(region, region.roads, turn_restrictions="ignore")
    assert (ignoring.minutes < region.minutes - 0.01).any()

    hospitals = Hospitals(ids=region.sites.ids, xy_km=region.sites.xy_km)
    assert_allclose(hospital_minutes(replace(region, hospitals=hospitals)), expected.T, atol=1e-6)
    reached = shapely.multilinestrings(reach_lines(region, np.arange(len(places)) == 3, 3))
    in_reach = shapely.dwithin(reached, shapely.points(region.zones.xy_km), 1e-7)
    assert in_reach.tolist() == (expected[:, 3] <= 3).tolist()


def crossroads(**turns):
    """From the south (link 0), the north, west and east. Links run to the centre."""
    arms = [road(end, (0, 0)) for end in [(0, -2), (0, 3), (-2, 0), (5, 0)]]
    region = road_region(arms, sites=[(0, -2), (0, 0)], zones=[(-2, 0), (0, 0)])
    return with_roads(region, replace(region.roads, **turns))


def test_a_banned_turn_binds_nobody_who_starts_or_stops_at_the_junction():
    region = crossroads(banned_turns=((0, 5),))
    assert_allclose(region.minutes, [[2 + 3 + 3 + 2, 2], [2, 0]])
    assert "obey the roads' 1 turn restriction" in region.travel_notes[0].text
    assert_allclose(with_roads(region, region.roads, turn_restrictions="ignore").minutes[0], [4, 2])
    with pytest.raises(emscore.InputError, match="obey or ignore"):
        with_roads(region, region.roads, turn_restrictions=True)


def test_closing_a_road_keeps_other_turns_and_lifts_the_one_forced_into_it():
    region = crossroads(forced_turns=((0, 7),))
    assert region.minutes[0, 0] == pytest.approx(2 + 5 + 5 + 2)
    for closed, minutes in [(1, 14), (3, 4)]:
        left = region.roads.only(np.arange(4) != closed)
        assert with_roads(region, left).minutes[0, 0] == pytest.approx(minutes)


def test_restrictions_and_the_setting_come_back_from_a_project():
    region = crossroads(banned_turns=((0, 5),), forced_turns=((2, 1),))
    project = emscore.Project(with_roads(region, region.roads, turn_restrictions="ignore"))
    back = read_project(io.BytesIO(project_bytes(project)), "test").region
    assert back.minutes[0, 0] == pytest.approx(4)
    assert_allclose(with_roads(back, back.roads, turn_restrictions="obey").minutes, region.minutes)
    broken = replace(region, roads=replace(region.roads, banned_turns=((0, 8),)))
    with pytest.raises(emscore.InputError, match="road that does not exist"):
        project_bytes(emscore.Project(broken))

"""Calls that move between the zones through the day."""

from dataclasses import replace

import numpy as np
import pytest

from emscore import Plan, Project, evaluate, load_project, load_region, save_project
from emscore.busy.simulation.draws import Stream, draw_calls
from emscore.day_parts import fitted_day_parts, shares_by_part
from emscore.operations import Operations
from tests.support import matrix_region

ZONES = 'id,wkt\nw,"POLYGON((0 0,9 0,9 9,0 9,0 0))"\ne,"POLYGON((9 0,18 0,18 9,9 9,9 0))"\n'


def calls_of(rng, mixes, sizes):
    counts = np.array([rng.multinomial(n, mix) for n, mix in zip(sizes, mixes, strict=True)])
    zone, part = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), 4)
    return zone, 6 * part + 24 * rng.integers(0, 60, len(zone)), counts


def test_shrunk_shares_are_nearer_the_truth_than_raw_or_even_ones():
    rng, usual = np.random.default_rng(1), np.array([0.15, 0.25, 0.3, 0.3])
    mixes, sizes = rng.dirichlet(50 * usual, 300), rng.integers(20, 150, 300)
    zone, hour, counts = calls_of(rng, mixes, sizes)
    fitted = fitted_day_parts(zone, hour, 300) * counts.sum(axis=0) / len(zone)
    knowing = (counts + 50 * usual) / (sizes[:, None] + 50)  # the posterior, given the true prior
    error, best, raw, even = (
        np.mean((it - mixes) ** 2) for it in (fitted, knowing, counts / sizes[:, None], usual)
    )
    assert error < 1.05 * best < 0.8 * min(raw, even)


def test_chance_alone_moves_nothing_and_thin_zones_keep_no_pattern_of_their_own():
    rng = np.random.default_rng(2)
    zone, hour, _ = calls_of(rng, [[0.25] * 4] * 50, [200] * 50)
    assert fitted_day_parts(zone, hour, 50) is None
    one_bad_night = np.r_[zone, [7] * 80], np.r_[hour, [2] * 80]
    assert fitted_day_parts(*one_bad_night, 50) is None
    mixes = [[0.7, 0.1, 0.1, 0.1], [0.1, 0.1, 0.1, 0.7], [1, 0, 0, 0], [0, 1, 0, 0]]
    factors = fitted_day_parts(*calls_of(rng, mixes, [500, 500, 1, 3])[:2], 4)
    assert factors[2:].tolist() == [[1] * 4] * 2
    assert factors[0, 0] == pytest.approx(0.7 / 0.4, abs=0.1)


@pytest.mark.parametrize("zoned", [True, False])
def test_a_log_s_movement_is_kept_in_a_project(tmp_path, zoned):
    rng = np.random.default_rng(3)
    hour = rng.integers(0, 24 * 28, 3000)
    is_west = rng.random(3000) < np.where(hour % 24 < 6, 0.9, 0.3)
    x, y = 9 * (rng.random(3000) + ~is_west), 9 * rng.random(3000)
    times = np.datetime64("2024-01-01T00:10:00") + hour.astype("timedelta64[h]")
    rows = "".join(f"{t},{a:.4f},{b:.4f}\n" for t, a, b in zip(times, x, y, strict=True))
    (tmp_path / "log.csv").write_text("received,x,y\n" + rows)
    (tmp_path / "zones.csv").write_text(ZONES)
    how = {"zones": tmp_path / "zones.csv"} if zoned else {"cell_km": 3}
    save_project(
        Project(load_region(calls=tmp_path / "log.csv", crs="plane", **how)), tmp_path / "a.emsproj"
    )
    zones = load_project(tmp_path / "a.emsproj").region.zones
    west = shares_by_part(zones, None)[:, zones.xy_km[:, 0] < 9].sum(axis=1)
    assert west == pytest.approx([0.9, 0.3, 0.3, 0.3], abs=0.08)


def test_the_simulation_draws_each_part_s_calls_and_keeps_the_week_s_totals():
    region = matrix_region([[1, 20], [20, 1]], [1, 1])
    factors = np.array([[1.8, 1, 1, 0.2], [0.2, 1, 1, 1.8]])
    moving = replace(region, zones=replace(region.zones, day_parts=factors))
    still = Stream(
        operations=Operations(calls_per_hour=100),
        zone_shares=np.full(2, 0.5),
        start_minutes=0,
        end_minutes=20_000,
        seed=0,
    )
    calls = draw_calls(replace(still, shares_by_part=shares_by_part(moving.zones, None)), 0)
    part = (calls.received // 360 % 4).astype(int)
    assert np.bincount(part, calls.zone) / np.bincount(part) == pytest.approx(
        [0.1, 0.5, 0.5, 0.9], abs=0.02
    )
    assert (calls.length == draw_calls(still, 0).length).all()

    pattern = np.tile(np.repeat([0.4, 1, 1, 1.6], 6), 7)
    assert [0.1, 0.25, 0.25, 0.4] @ shares_by_part(moving.zones, pattern) == pytest.approx(0.5)

    quiet = {"calls_per_hour": 20, "service_minutes": 0.001, "replications": 4}
    figures = evaluate(moving, Plan({"s0": 1}), method="simulation", **quiet)
    [chart] = [it for it in figures.findings if it.key == "in_time_by_week_hour"]
    by_part = np.reshape(chart.series[0].y, (7, 4, 6)).mean(axis=(0, 2))
    assert by_part == pytest.approx([90, 50, 50, 10], abs=2)

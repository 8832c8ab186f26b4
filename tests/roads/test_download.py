"""Whole downloads, each with a worker process of its own."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pytest

from emscore.errors import InputError, ServiceError, StoppedError
from emscore.roads.download import download_streets
from emscore.roads.source import read_streets
from emscore.run import Run
from tests.osm_server import PLACE, osm_server
from tests.osm_town import OUTLINE, link_set, osm_xml


@pytest.fixture
def workers(monkeypatch):
    started, start = [], subprocess.Popen

    def record(*args, **options):
        started.append(start(*args, **options))
        return started[-1]

    monkeypatch.setattr(subprocess, "Popen", record)
    return started


def test_a_download_equals_the_file_and_is_cached_outside_the_working_folder(server, tmp_path):
    streets = download_streets(PLACE, buildings=True)
    (tmp_path / "town.osm").write_bytes(osm_xml())
    from_file = read_streets(tmp_path / "town.osm")
    assert link_set(streets.links) == link_set(from_file.links)
    assert list(streets.hospitals["id"]) == list(from_file.hospitals["id"]) == ["relation/1"]
    assert list(streets.stations["kind"]) == ["ambulance", "fire"]
    assert streets.buildings["weight"].sum() == 172
    assert streets.boundary.equals(OUTLINE)
    assert not any(note.warning for note in streets.notes)

    server.asked.clear()
    assert link_set(download_streets(PLACE, buildings=True).links) == link_set(streets.links)
    assert server.asked == []
    assert list((tmp_path / "cache").rglob("*.gz"))
    assert not list(Path.cwd().iterdir())


def test_two_users_keep_their_own_settings_and_can_stop_alone(server, tmp_path, workers):
    run = Run()
    with osm_server() as other, ThreadPoolExecutor() as pool:
        other.replies["roads"], server.replies["buildings"] = ["hang"], [500]
        service = other.service(tmp_path / "other", deadline_seconds=60)
        hung = pool.submit(download_streets, OUTLINE, buildings=False, run=run, service=service)
        streets = download_streets(OUTLINE, buildings=True)
        assert other.hanging.wait(60)
        run.stop.set()
        with pytest.raises(StoppedError):
            hung.result()
    assert other.asked == ["roads"]
    assert len(streets.links) == 41
    (warning,) = (note.text for note in streets.notes if note.warning)
    assert warning.startswith("The buildings were not downloaded.")
    assert "HTTP 500" in warning
    assert [worker.poll() is None for worker in workers] == [False, False]


@pytest.mark.parametrize(("reply", "words"), [(429, "busy .HTTP 429"), ("hang", "no answer")])
def test_the_deadline_ends_a_download_that_never_would(
    server, tmp_path, workers, monkeypatch, reply, words
):
    server.replies["roads"] = [reply]
    # The clock passes the deadline only once the worker is stuck, however slowly it starts.
    clock = SimpleNamespace(
        monotonic=lambda: 31 * (server.hanging.is_set() or len(server.asked) > 4)
    )
    monkeypatch.setattr("emscore.run.time", clock)
    with pytest.raises(ServiceError, match=words) as error:
        download_streets(
            OUTLINE, buildings=False, service=server.service(tmp_path, deadline_seconds=30)
        )
    assert "within 30 s" in str(error.value)
    assert workers[0].poll() is not None


def test_a_worker_that_dies_is_reported(server, workers):
    server.replies["roads"] = ["hang"]
    with pytest.raises(ServiceError, match="broke off"):
        download_streets(
            OUTLINE, buildings=False, run=Run(progress=lambda _: workers and workers[0].kill())
        )


def test_a_failed_download_says_which_place_it_was_for(server):
    with pytest.raises(ServiceError, match=r"no roads.*taken to be Twinton.*Farland.*#R4"):
        download_streets("Twinton", buildings=False)


def test_bad_input_stays_bad_input(server):
    with pytest.raises(InputError, match="blank"):
        download_streets("  ", buildings=False)
    with pytest.raises(InputError, match="limited to 10,000"):
        download_streets(OUTLINE.buffer(1), buildings=False)
    assert server.asked == []

import pytest

from dashboard.state.saved_work import SavedWork
from emscore.project import schema
from tests.project.make_sample import sample_project
from tests.project.same import assert_same

PROJECT = sample_project()
DELAYED, TODAY = PROJECT.scenarios


def opened(path):
    saved = SavedWork(path)
    saved.load()
    return written(saved)


def written(saved):
    if saver := saved.save():
        saver.join()
    return saved


def titles(saved, key):
    return [scenario.title for scenario in saved.scenarios(key).values()]


@pytest.fixture
def key(tmp_path):
    saved = opened(tmp_path)
    key = saved.add_region(PROJECT.region)
    for scenario in PROJECT.scenarios:
        saved.put_scenario(key, scenario)
    saved.put_desk({"region_key": key, "scenario": DELAYED})
    assert written(saved).failure is None
    return key


def test_work_comes_back_and_is_deleted_without_a_trace(tmp_path, key):
    saved = opened(tmp_path)
    assert_same(saved.regions, {key: PROJECT.region})
    assert_same(tuple(saved.scenarios(key).values()), PROJECT.scenarios)
    assert_same(saved.desk["scenario"], DELAYED)
    saved.remove_region(key)
    assert written(saved).notices == []
    assert [path for path in tmp_path.rglob("*") if path.is_file()] == []


def test_two_servers_on_one_folder_lose_nothing(tmp_path, key):
    one, other = opened(tmp_path), opened(tmp_path)
    for saved in (one, other):
        saved.put_scenario("p-envy", DELAYED)
        written(saved)
    assert titles(opened(tmp_path), "p-envy") == ["Two, delayed", "Two, delayed (2)"]
    one.erase()
    other.put_scenario(key, DELAYED)  # whose parts it believes to be on the disk
    written(other)
    assert len(titles(opened(tmp_path), key)) == 1


@pytest.mark.parametrize("name", ["desk", "region-", "scenario-"])
def test_a_damaged_file_is_set_aside_and_the_rest_opens(tmp_path, key, name):
    file = min(tmp_path.glob(f"{name}*"))
    damaged = file.read_bytes().replace(b'"saved_by": "', b'"saved_by": "9')
    file.write_bytes(damaged)
    saved = opened(tmp_path)
    assert "1 file damaged" in saved.notices[0]
    assert list(saved.regions) == [key]
    assert titles(saved, key) == list(PROJECT.names[name == "scenario-" :])
    saved.put_desk({})
    written(saved)
    assert [it.read_bytes() for it in tmp_path.glob("set-aside/*")] == [damaged]
    assert opened(tmp_path).notices == []


def test_a_damaged_part_does_not_spoil_later_saves(tmp_path, key):
    min(tmp_path.glob("parts/*.npy")).write_bytes(b"")
    saved = opened(tmp_path)
    assert "damaged" in saved.notices[0]
    saved.put_scenario(saved.add_region(PROJECT.region), DELAYED)
    written(saved)
    assert opened(tmp_path).notices == []


def test_a_newer_releases_work_is_set_aside_with_its_parts(tmp_path, key, monkeypatch):
    parts = set(tmp_path.glob("parts/*"))
    with monkeypatch.context() as older:
        older.setattr(schema, "VERSION", 0)
        older.setattr("emscore.project.folder.GRACE_SECONDS", -1)
        saved = opened(tmp_path)
        saved.remove_scenario("none")
        assert "4 files saved by a newer release" in written(saved).notices[0]
    assert set(tmp_path.glob("parts/*")) == parts


def test_a_save_that_fails_is_reported_and_tried_again(tmp_path):
    (tmp_path / "data").write_text("a file where the folder should be")
    saved = opened(tmp_path / "data" / "browser")
    saved.put_scenario("grid", TODAY)
    assert "cannot be written" in written(saved).failure
    (tmp_path / "data").unlink()
    assert written(saved).failure is None
    assert titles(opened(tmp_path / "data" / "browser"), "grid") == [TODAY.title]

"""The child process that the add-on runs long work in."""

from contextlib import closing

import pytest

import motionloom
from motionloom import LoomError, api
from motionloom.jobs.worker import Worker
from motionloom.models.settings import LearnSettings
from motionloom.reporting import collect_notices


def learning(*clips):
    return closing(Worker(api.learn_model, {"clips": clips, "settings": LearnSettings(memory=2)}))


def test_a_child_gives_the_same_result_and_notices(routine):
    with learning(routine[:400], routine[:5]) as worker, collect_notices() as notices:
        learned = worker.result()
        assert worker.progress() == (1.0, "Done")
    assert list(learned.spans) == motionloom.learn(routine[:400], memory=2).spans()
    assert "left out" in notices[0]


def test_a_childs_refusal_comes_back(routine):
    with learning(routine[:10]) as worker, pytest.raises(LoomError, match="too short"):
        worker.result()


def test_closing_stops_the_child_and_removes_its_files(routine, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with learning(routine) as worker:
        assert worker.running and list(tmp_path.iterdir())
    assert not worker.running and not list(tmp_path.iterdir())


def test_a_killed_child_is_reported(routine):
    with learning(routine) as worker, pytest.raises(LoomError, match="background job stopped"):
        worker._process.kill()
        worker.result()

"""The child process that the add-on runs long work in."""

from contextlib import closing

import numpy as np
import pytest

import motionloom
from motionloom import LoomError, api
from motionloom.api import recent
from motionloom.jobs.worker import Worker
from motionloom.models.settings import GenerateSettings, LearnSettings
from motionloom.reporting import collect_notices, no_progress


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    return tmp_path


@pytest.fixture
def worker(scratch):
    with closing(Worker(("-I",))) as made:
        yield made


def learning(worker, *clips):
    return closing(worker.call(api.learn_model, {"clips": clips, "settings": LearnSettings(memory=2)}))


def learned(worker, *clips):
    with learning(worker, *clips) as call:
        return call.result()


def test_a_child_gives_the_same_result_and_notices(worker, routine):
    with learning(worker, routine[:400], routine[:5]) as call, collect_notices() as notices:
        result = call.result()
        assert call.progress() == (1.0, "Done")
    assert list(result.spans) == motionloom.learn(routine[:400], memory=2).spans()
    assert "left out" in notices[0]


def test_one_child_serves_call_after_call_even_after_a_refusal(worker, routine):
    with pytest.raises(LoomError, match="too short"):
        learned(worker, routine[:10])
    first = worker._child.process.pid
    model, rig = learned(worker, routine[:400]).data, api.Target(routine[:1], routine, "Y")
    for seed in (1, 2, 1):
        asked = {"model": model, "settings": GenerateSettings(seconds=2, seed=seed), "rigs": (rig,)}
        asked["asked"] = (api.Asked(),)
        with closing(worker.call(api.generate_for_rigs, asked)) as call:
            here = api.generate_for_rigs(**asked, progress=no_progress)
            assert np.allclose(call.result()[0].clip.rotations, here[0].clip.rotations, atol=1e-6)
    assert worker._child.process.pid == first


def test_the_latest_models_are_held(routine, monkeypatch):
    files = [motionloom.learn(routine[: 200 + n], "autoregressive").to_bytes() for n in range(4)]
    assert recent.loaded(api.Model, files[0]) is not recent.loaded(api.Model, files[0])
    monkeypatch.setattr(recent, "_held", {})
    models = [recent.loaded(api.Model, data) for data in files]
    assert recent.loaded(api.Model, bytes(bytearray(files[3]))) is models[3]
    assert recent.loaded(api.Model, files[0]) is not models[0]
    with pytest.raises(LoomError, match="one performer"):
        recent.loaded(api.Duet, files[3])


def test_cancelling_stops_the_child_and_removes_its_files(worker, routine, scratch):
    with learning(worker, routine) as call:
        assert call.running and list(scratch.iterdir())
    assert not worker._child.alive and not list(scratch.iterdir())
    assert learned(worker, routine[:400]).spans


def test_a_killed_child_is_reported_and_replaced(worker, routine, scratch):
    with learning(worker, routine) as call, pytest.raises(LoomError, match="background job stopped"):
        worker._child.process.kill()
        call.result()
    assert not list(scratch.iterdir())
    assert learned(worker, routine[:400]).spans
    worker._child.process.kill()  # while it is idle
    worker._child.process.wait()
    assert learned(worker, routine[:400]).spans
    worker.close()
    assert not list(scratch.iterdir())


def test_a_child_whose_parent_has_gone_leaves_nothing(worker, routine, scratch):
    learned(worker, routine[:400])
    worker._child.process.stdin.close()  # as the system does when a parent crashes
    assert worker._child.process.wait(30) == 0 and not list(scratch.iterdir())

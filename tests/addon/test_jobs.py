"""Long work, a step at a time, as the timer of a window would drive it."""

import time

import bpy
import pytest
from blender import inventory, module


@pytest.fixture
def importing(take):
    class InWindow(module("addon.jobs").Job):
        interactive = True

    def steps():
        refs, scene = module("addon.blender.refs"), bpy.context.scene
        with refs.Additions() as additions:
            import_steps = module("addon.takes.operators").import_steps
            return (yield from import_steps(InWindow(), refs.Ref(scene), [str(take)] * 3, additions))

    return steps()


def run_until(steps, words):
    seen = []
    for status in steps:
        if status is None:
            time.sleep(0.01)
        else:
            seen.append(status)
            if status[1].startswith(words):
                break
    return seen


def test_a_child_process_does_the_work_and_reports_progress(importing):
    shares = [share for share, _ in run_until(importing, "never")]
    assert shares == sorted(shares) and len(set(shares)) > 3
    assert len(bpy.context.object.motionloom_takes.entries) == 3


@pytest.mark.parametrize("step", ["Starting", "Keying"])
def test_cancelling_at_any_step_changes_nothing(importing, step):
    module("addon.child").stop()  # a warm child may be past "Starting" before it is first asked
    before = inventory()
    assert run_until(importing, step)[-1][1].startswith(step)
    next(importing)
    importing.close()
    assert inventory() == before


def test_deleting_the_rig_meanwhile_gives_a_message(importing):
    run_until(importing, "Keying")
    bpy.data.objects.remove(bpy.context.object)
    with pytest.raises(module("engine.errors").LoomError, match="was removed"):
        run_until(importing, "never")
    assert not bpy.data.actions

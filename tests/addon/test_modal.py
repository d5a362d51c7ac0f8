"""Jobs that are started from a button: to the end, and every way of stopping them."""

import bpy
import pytest
from blender import PACKAGE, empty_file, inventory, keys, module
from window import ESC, MOVE, TIMER

ops = bpy.ops.motionloom


@pytest.fixture
def importing(window, take):
    """Returns what the file held before."""
    module("addon.child").stop()
    before = inventory()
    files = [{"name": take.name}] * 3
    assert window.press(ops.import_takes, directory=str(take.parent), files=files) == {"RUNNING_MODAL"}
    return before


def the_child():
    return module("addon.child")._worker._child


def is_gone(child):
    return child.process.poll() is not None and not child.folder.exists()


def test_timer_events_take_a_job_to_its_end_and_others_pass_through(window, importing):
    step = window.step
    assert window.send(MOVE) == {"PASS_THROUGH"} and window.step == step
    assert ops.load_sample.poll() and ops.load_sample() == {"CANCELLED"}  # it is busy, but no button is greyed
    assert window.finish() == {"FINISHED"}
    assert len(bpy.context.object.motionloom_takes.entries) == 3 and not module("addon.jobs").is_running()


@pytest.mark.parametrize("how", ["esc", "cancel", "disable"])
@pytest.mark.parametrize("when", ["in the child", "keying"])
def test_stopping_leaves_nothing(window, importing, how, when):
    child = the_child()
    if when == "keying":
        window.run_until(lambda: bpy.data.actions)
    if how == "esc":
        assert window.send(ESC) == {"CANCELLED"}
    elif how == "cancel":
        window.operator.cancel(bpy.context)
        assert window.send(TIMER) == {"CANCELLED"}
    else:
        bpy.ops.preferences.addon_disable(module=PACKAGE)
        bpy.ops.preferences.addon_enable(module=PACKAGE)
    assert inventory() == importing and not module("addon.jobs").is_running()
    # A child that had already answered stays warm for as long as the add-on is on.
    assert is_gone(child) == (when == "in the child" or how == "disable")


def test_opening_another_file_cancels_the_job(window, importing):
    child = the_child()
    empty_file()
    assert is_gone(child) and not module("addon.jobs").is_running()


def test_a_killed_child_ends_the_job_and_the_next_job_has_a_new_one(window, importing):
    child = the_child()
    child.process.kill()
    assert window.finish() == {"CANCELLED"}
    assert is_gone(child) and inventory() == importing
    window.press(ops.load_sample)
    assert window.finish() == {"FINISHED"}


@pytest.mark.parametrize("suffix", [".fbx", ".glb"])
def test_a_scene_files_takes_are_read_in_steps_and_retargeted_in_the_child(rig, window, tmp_path, suffix):
    path = str(tmp_path / f"other{suffix}")
    bpy.context.scene.frame_end = 40
    module("addon.blender.compat").refresh_context()
    with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
        (bpy.ops.export_scene.fbx if suffix == ".fbx" else bpy.ops.export_scene.gltf)(filepath=path)
    ops.import_takes(filepath=path, use_active=True)
    expected, before = keys(rig.animation_data.action), inventory()
    ops.remove_take()

    window.press(ops.import_takes, filepath=path, use_active=True)
    window.run_until(lambda: len(bpy.data.armatures) == 2)
    window.send(ESC)
    assert inventory() == before

    module("addon.child").stop()
    bpy.context.view_layer.objects.active = rig
    window.press(ops.import_takes, filepath=path, use_active=True)
    window.run_until(lambda: module("addon.child")._worker)
    assert inventory() == before
    assert window.finish() == {"FINISHED"} and keys(rig.animation_data.action) == expected


def test_a_recording_is_keyed_in_steps_and_outlasts_esc(window, scene):
    ops.load_sample_duet()
    ops.learn_duet()
    ops.live()
    ops.record()
    for frame in range(2, 41):
        scene.frame_set(frame)
    before, live = inventory(), module("addon.react.live")
    assert window.press(ops.record) == {"RUNNING_MODAL"}
    scene.frame_set(41)
    window.send(ESC)
    assert inventory() == before and sum(map(len, live.running.runs[0].partner)) == 40
    scene.frame_set(42)
    window.press(ops.record)
    assert window.finish() == {"FINISHED"} and live.running is None
    assert bpy.data.objects["Partner"].animation_data.action.frame_range[1] == 42

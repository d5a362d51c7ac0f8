"""Saving while a job or Live is running, and saving an override."""

import bpy
import numpy as np
import pytest
from blender import PACKAGE, empty_file, heads, inventory, module
from window import MOVE

ops = bpy.ops.motionloom


def save(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path), copy=True)


def fail_to_save(folder):
    with pytest.raises(RuntimeError):
        save(folder / "no such folder" / "shot.blend")


def reopen(path):
    bpy.ops.wm.open_mainfile(filepath=str(path))


def pose_of(name):
    return np.array([bone.matrix_basis for bone in bpy.data.objects[name].pose.bones])


@pytest.mark.parametrize("job", ["takes", "face"])
@pytest.mark.parametrize("fails", [False, True])
def test_a_file_saved_in_mid_job_holds_none_of_it_and_the_job_ends_well(window, take, tmp_path, job, fails):
    before = inventory()
    if job == "takes":
        window.press(ops.import_takes, directory=str(take.parent), files=[{"name": take.name}] * 3)
        window.run_until(lambda: bpy.data.actions)
    else:
        window.press(ops.load_sample_face)
    assert inventory() != before
    save(tmp_path / "during.blend")
    with bpy.data.libraries.load(str(tmp_path / "during.blend")) as (stored, _):
        assert not (stored.objects or stored.actions or stored.materials)
    if fails:
        fail_to_save(tmp_path)
    assert window.finish() == {"FINISHED"}
    after = inventory()
    save(tmp_path / "after.blend")
    reopen(tmp_path / "during.blend")
    assert inventory() == before and not bpy.context.view_layer.objects and not bpy.data.shape_keys
    reopen(tmp_path / "after.blend")
    assert inventory() == after


@pytest.fixture
def duet():
    ops.load_sample_duet()
    ops.learn_duet()
    bpy.data.objects["Partner"].animation_data.action = None


@pytest.mark.parametrize("fails", [False, True])
def test_the_live_pose_is_not_saved_and_live_carries_on(duet, tmp_path, fails):
    partner, own = bpy.data.objects["Partner"], pose_of("Partner")
    ops.live()
    heads(partner, range(2, 60))
    shown = pose_of("Partner")
    save(tmp_path / "shot.blend")
    if fails:
        fail_to_save(tmp_path)
    assert np.array_equal(pose_of("Partner"), shown) and not np.allclose(shown, own, atol=0.01)
    heads(partner, range(60, 90))
    assert not np.allclose(pose_of("Partner"), shown, atol=0.01)
    reopen(tmp_path / "shot.blend")
    assert np.array_equal(pose_of("Partner"), own)


def test_live_keeps_a_modal_operator_running_for_which_autosave_waits(duet, window):
    assert window.press(ops.live) == {"FINISHED"}
    assert len(window.modal_operators) == 1 and window.send(MOVE) == {"PASS_THROUGH"}
    module("addon.react.live").stop()
    assert window.send(MOVE) == {"CANCELLED", "PASS_THROUGH"}


@pytest.fixture
def override(tmp_path):
    bpy.ops.object.armature_add()
    save(tmp_path / "library.blend")
    empty_file()
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.objects = ["Armature"]
    bpy.context.scene.collection.objects.link(wanted.objects[0])
    return wanted.objects[0].override_hierarchy_create(
        bpy.context.scene, bpy.context.view_layer, do_fully_editable=True
    )


def test_the_handlers_of_a_save_leave_linked_data_alone(override):
    original = override.override_library.reference
    original.property_unset("motionloom_rig")
    for handler in bpy.app.handlers.save_pre:
        handler("", None)
    assert not original.is_property_set("motionloom_rig")


@pytest.mark.parametrize("hidden", [False, True])
def test_an_overrides_settings_survive_saving_with_no_operator_run(override, tmp_path, hidden):
    override.motionloom_rig.root, override.hide_viewport = "Bone", hidden
    for _ in range(2):
        bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "shot.blend"))
        reopen(tmp_path / "shot.blend")
    assert bpy.data.objects["Armature", None].motionloom_rig.root == "Bone"


@pytest.mark.parametrize("enabled_later", [False, True])
def test_an_override_that_came_with_the_file_keeps_new_settings(override, tmp_path, enabled_later):
    save(tmp_path / "shot.blend")
    if enabled_later:
        bpy.ops.preferences.addon_disable(module=PACKAGE)
    reopen(tmp_path / "shot.blend")
    if enabled_later:
        bpy.ops.preferences.addon_enable(module=PACKAGE)
    bpy.data.objects["Armature", None].motionloom_rig.root = "Bone"
    save(tmp_path / "later.blend")
    reopen(tmp_path / "later.blend")
    assert bpy.data.objects["Armature", None].motionloom_rig.root == "Bone"

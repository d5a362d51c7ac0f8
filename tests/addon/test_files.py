"""FBX, glTF and marker files, and every real file that is at hand."""

import bpy
import numpy as np
import pytest
from blender import empty_file, heads, module, refused
from mathutils import Matrix

ops = bpy.ops.motionloom


def export(rig, path, prefix=""):
    for bone in rig.data.bones[:]:
        bone.name = prefix + bone.name.rpartition(":")[2]
    bpy.context.scene.frame_end = 360
    if path.suffix == ".fbx":
        options = {
            "bake_anim_use_nla_strips": False,
            "bake_anim_use_all_actions": False,
            "bake_anim_simplify_factor": 0,
        }
        bpy.ops.export_scene.fbx(filepath=str(path), **options)
    else:
        module("addon.blender.compat").refresh_context()
        with bpy.context.temp_override(window=bpy.context.window_manager.windows[0]):
            bpy.ops.export_scene.gltf(filepath=str(path))


@pytest.fixture
def mixamo(take):
    """In centimetres with Y up, under an object that is scaled and turned."""
    ops.import_takes(filepath=str(take))
    rig = bpy.context.object
    expected = heads(rig, [1, 151, 301], ["Hips", "RightHand"])
    rig.data.transform(Matrix.Scale(100, 4) @ Matrix.Rotation(-np.pi / 2, 4, "X"))
    rig.scale, rig.rotation_euler.x = (0.01, 0.01, 0.01), np.pi / 2
    bpy.context.view_layer.update()
    old = rig.animation_data.action
    rig.motionloom_takes.entries.clear()
    ops.import_takes(filepath=str(take), use_active=True)
    bpy.data.actions.remove(old)
    assert np.allclose(heads(rig, [1, 151, 301], ["Hips", "RightHand"]), expected, atol=1e-3)
    return rig, expected


@pytest.mark.parametrize("suffix", [".fbx", ".glb"])
def test_characters_come_in_at_true_speed_and_learn(mixamo, tmp_path, suffix):
    rig, expected = mixamo
    export(rig, tmp_path / f"a{suffix}", "mixamorig:")
    export(rig, tmp_path / f"b{suffix}", "mixamorig1:")
    empty_file()
    scene = bpy.context.scene
    ops.import_takes(directory=str(tmp_path), files=[{"name": f"a{suffix}"}, {"name": f"b{suffix}"}])
    (rig,) = [each for each in bpy.data.objects if each.type == "ARMATURE"]
    assert (scene.render.fps, scene.frame_end, bpy.context.object) == (24, 250, rig)
    assert (
        sorted(bpy.data.actions.keys()) == [entry.action.name for entry in rig.motionloom_takes.entries] == ["a", "b"]
    )
    for index in (0, 1):
        rig.motionloom_takes.active_index = index
        ops.show_take()
        assert np.allclose(heads(rig, [1, 121, 241], ["mixamorig:Hips", "mixamorig:RightHand"]), expected, atol=0.01)
    ops.learn()
    assert "from 24 s in 2 takes" in scene.motionloom_models.active.summary
    ops.generate(seconds=8)
    hips, toe = heads(rig, range(1, 190, 3), ["mixamorig:Hips", "mixamorig:RightToeBase"]).swapaxes(0, 1)
    assert np.ptp(hips[:, 2]) > 0.3 and np.ptp(toe, axis=0).max() < 0.03


@pytest.mark.parametrize("name", ["cut.fbx", "cut.glb", "still.fbx"])
def test_a_bad_scene_file_imports_nothing(rig, tmp_path, name):
    good = tmp_path / f"good{name[-4:]}"
    export(rig, good)
    if name.startswith("cut"):
        (tmp_path / name).write_bytes(good.read_bytes()[:3000])
    else:
        bpy.ops.export_scene.fbx(filepath=str(tmp_path / name), bake_anim=False)
    files = [{"name": good.name}, {"name": name}]
    refused(ops.import_takes, f"{name}: .*(cannot read it|no animated skeleton)", directory=str(tmp_path), files=files)


def test_the_gltf_importer_writes_to_no_scene_that_once_owned_the_context(rig, tmp_path):
    """Such a scene may have been freed. This one is kept, so that a failure damages no memory."""
    export(rig, tmp_path / "a.glb")
    earlier = bpy.data.scenes.new("earlier")
    with bpy.context.temp_override(scene=earlier):
        _ = bpy.context.layer_collection  # as generating a Rigify rig does
    assert bpy.context.window.id_data == earlier or bpy.app.version >= (4, 3, 0)
    ops.import_takes(filepath=str(tmp_path / "a.glb"))
    assert bpy.context.window.id_data != earlier


def test_dropped_files_go_to_import_takes():
    handler = bpy.types.MOTIONLOOM_FH_takes
    assert handler.bl_import_operator == "motionloom.import_takes"
    assert {".fbx", ".glb", ".bvh", ".c3d"} <= set(handler.bl_file_extensions.split(";"))


@pytest.mark.parametrize("suffix", [".trc", ".c3d"])
def test_markers_animate_empties(engine, take, tmp_path, scene, suffix):
    clip = engine.read(take)
    points = 1000 * engine.world_points(clip)[:, :21]
    engine.write(engine.marker_clip(clip.skeleton.names, points, 30, unit="mm"), tmp_path / f"dots{suffix}")
    ops.import_takes(filepath=str(tmp_path / f"dots{suffix}"))

    def places(name, frames):
        return np.array(
            [(scene.frame_set(f), bpy.data.objects[name].matrix_world.translation.copy())[1] for f in frames]
        )

    assert bpy.data.objects["Head"].type == "EMPTY"
    assert np.allclose(places("Head", [1, 200]), points[[0, 199], 4][:, [0, 2, 1]] * [1, -1, 1] / 1000, atol=1e-4)
    bpy.context.view_layer.objects.active = bpy.data.objects["Head"]
    ops.learn()
    ops.predict(seconds=1)
    assert np.abs(np.diff(places("Head", range(195, 230)), axis=0)).max() < 0.08
    ops.generate(seconds=8)
    assert np.ptp(places("Hips", range(1, 240, 4))[:, 2]) > 0.3

    engine.learn(tmp_path / f"dots{suffix}").save(tmp_path / "dots.loom")
    ops.import_model(filepath=str(tmp_path / "dots.loom"))
    ops.generate(seconds=8)
    assert places("Head", range(1, 240, 4))[:, 2].max() == pytest.approx(1.54, abs=0.04)


def test_every_real_skeleton_goes_through(data, engine, take, tmp_path):
    engine.learn(take).save(tmp_path / "sample.loom")
    files = [path for folder in ("dialects", "rigs", "markers") for path in sorted((data / folder).iterdir())]
    assert len(files) >= 16
    for path in files:
        empty_file()
        ops.import_takes(filepath=str(path))
        rig = bpy.context.object
        size = np.ptp(heads(rig, [1])[0], axis=0).max()
        ops.learn()
        ops.generate(seconds=2)
        if path.parent.name != "markers":
            ops.import_model(filepath=str(tmp_path / "sample.loom"))
        for _ in range(2):
            made = heads(rig, [1, 20, 40])
            assert 0.4 < np.ptp(made, axis=1).max() / size < 2 and np.ptp(made, axis=0).max() > 1e-3 * size, path.name
            ops.generate(seconds=2)

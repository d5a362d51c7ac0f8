"""`blender --command motionloom`, and the formats that the sidebar shares with it."""

import bpy
import numpy as np
import pytest
from blender import module

ops = bpy.ops.motionloom


def run(*words):
    return module("addon.command")._run([str(word) for word in words])


def knee_angles(engine, clip):
    points = engine.world_points(clip)[:, [clip.skeleton.index(name) for name in ("LeftUpLeg", "LeftLeg", "LeftFoot")]]
    bones = (bones := np.diff(points, axis=1)) / np.linalg.norm(bones, axis=-1, keepdims=True)
    return np.degrees(np.arccos(np.clip((bones[:, 0] * bones[:, 1]).sum(1), -1, 1)))


@pytest.mark.parametrize("suffix", [".glb", ".fbx"])
def test_takes_go_in_and_out_as_gltf_and_fbx(engine, take, tmp_path, scene, suffix):
    scene.render.fps = 24
    engine.write(source := engine.read(take)[:150], tmp_path / "legs.bvh")
    made = tmp_path / f"legs{suffix}"
    assert run("convert", tmp_path / "legs.bvh", made) == 0
    assert run("convert", made, tmp_path / "back.bvh") == 0
    back = engine.read(tmp_path / "back.bvh")
    assert (back.fps, len(back)) == (30, 150)
    assert np.abs(knee_angles(engine, back) - knee_angles(engine, source)).max() < 0.5
    assert (len(bpy.data.objects), len(bpy.data.actions), scene.render.fps) == (0, 0, 24)
    with pytest.raises(engine.LoomError, match="blender --command motionloom"):
        engine.read(made)


def test_a_character_with_many_actions_keeps_its_mesh(data, tmp_path, capsys):
    fox = next(data.glob("**/Fox.glb"))
    assert run("convert", fox, tmp_path / "a.bvh") == 1 and "Choose with --action: " in capsys.readouterr().err
    assert run("learn", fox, "--action", "walk", "-o", tmp_path / "a.loom") == 0
    assert run("generate", tmp_path / "a.loom", "--seconds", 2, "--onto", fox, "-o", tmp_path / "a.glb") == 0
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "a.glb"))
    assert len(bpy.data.actions) == 1 and any(each.type == "MESH" and each.find_armature() for each in bpy.data.objects)


def test_a_table_of_markers_is_imported_as_markers_and_smpl_as_a_rig(engine, files, take, tmp_path):
    ops.import_takes(filepath=str(files / "vicon.csv"))
    assert bpy.data.objects["Ann:HEAD"].type == "EMPTY"
    engine.write(engine.read(take)[:60], tmp_path / "a.npz")
    ops.import_takes(filepath=str(tmp_path / "a.npz"))
    rig = bpy.data.objects["a"]
    bpy.context.view_layer.update()
    assert 1.2 < (rig.matrix_world @ rig.pose.bones["head"].head).z < 1.7

"""A character's own clips in Blender: their speeds, root motion, drawing a path, and exporting."""

import sys

import bpy
import numpy as np
import pytest
from blender import edit, empty_file, heads, inventory, keyed_bones, module, played, refused
from sidebar import button

ops = bpy.ops.motionloom


@pytest.fixture
def hero(engine, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "motionloom", engine)
    from game_clips import character

    for clip in character():
        engine.write(clip, tmp_path / f"{clip.name}.bvh")
    ops.import_takes(directory=str(tmp_path), files=[{"name": f"{clip.name}.bvh"} for clip in character()])
    rig = bpy.context.object
    rig.scale = 2, 2, 2
    bpy.ops.mesh.primitive_cube_add()
    body = bpy.context.object
    body.parent, body.modifiers.new("Armature", "ARMATURE").object = rig, rig
    body.vertex_groups.new(name="Hips").add(range(8), 1, "REPLACE")
    bpy.context.view_layer.objects.active = rig
    ops.learn()
    return rig


def test_speeds_are_shown_in_the_worlds_unit_and_can_be_given(hero):
    takes = hero.motionloom_takes.entries
    assert [take.speed for take in takes] == pytest.approx([0, 2, 6, 0], rel=0.05) and "on the spot" in takes[1].found
    takes[1].use_speed, takes[1].speed = True, 2.3
    ops.learn()
    ops.generate(script="walk 1 s", loop=True)
    assert hero.animation_data.action.motionloom_recipe.speed == pytest.approx(2.3, rel=0.02)
    assert np.ptp(heads(hero, range(1, 31), ["Hips"]), axis=0).max() < 0.15


def test_the_panels_script_and_speed_send_it_along_a_path(hero, scene):
    options = scene.motionloom_direct
    options.curve = module("addon.direct.drawing").new_path(
        scene.collection, np.array([[0, 0, 0], [6, 2, 0], [12, 0, 0.0]]), False
    )
    for label, lasts in (("Kick", "once"), ("Walking", "to the end")):
        step = options.entries.add()
        step.label, step.lasts = label, lasts
    scene.motionloom_generate.speed = 2.4
    ops.generate(**button("generate", "path").button.arguments)
    track = heads(hero, [100, 130, hero.animation_data.action.frame_range[1]], ["Hips"])[:, 0, :2]
    assert np.linalg.norm(track[1] - track[0]) == pytest.approx(2.4, rel=0.06) and np.allclose(
        track[2], [12, 0], atol=0.2
    )


@pytest.mark.parametrize("carrier", ["root", "object"])
def test_root_motion_goes_where_it_is_asked_for_and_can_be_moved_later(hero, carrier):
    hero.location, hero.rotation_euler.z, frames = (3, 1, 0), 0.5, [1, 30, 60]
    ops.generate(script="walk 2 s", root_motion="hips")
    on_hips, wanted = hero.animation_data.action, heads(hero, frames, ["LeftFoot", "Head"])
    assert np.ptp(heads(hero, frames, ["Root"]), axis=0).max() < 1e-4
    for make in (ops.move_root_motion, lambda **how: ops.generate(script="walk 2 s", **how)):
        bpy.context.scene.frame_set(1)
        module("addon.blender.compat").assign(hero, on_hips)
        hero.location, hero.rotation_euler.z = (3, 1, 0), 0.5
        make(root_motion=carrier)
        assert np.abs(heads(hero, frames, ["LeftFoot", "Head"]) - wanted).max() < 2e-3
        assert np.linalg.norm(np.ptp(heads(hero, frames, ["Root"])[:, 0], axis=0)) > 3.5
        assert ((hero.location.xy - hero.location.xy.__class__((3, 1))).length > 3.5) == (carrier == "object")
        assert ("Root" in keyed_bones(hero.animation_data.action, moving=True)) == (carrier == "root")


@pytest.mark.parametrize("suffix", ["glb", "fbx"])
def test_an_exported_loop_comes_back_alone_with_its_root_motion_and_no_seam(hero, scene, tmp_path, suffix):
    scene.frame_start = 20
    ops.generate(seconds=3, seed=5)
    ops.generate(script="run 0.6 s", loop=True, root_motion="root")
    hero.animation_data.action.name, name = "Sprint", hero.name
    wanted, before, path = heads(hero, range(20, 39), ["Root", "LeftFoot"]), inventory(), tmp_path / f"a.{suffix}"
    ops.export_results(filepath=str(path))
    assert inventory() == before and hero.name == name and bpy.context.scene == scene

    empty_file()
    bpy.context.scene.render.fps = 30
    module("addon.blender.compat").refresh_context()
    if suffix == "glb":
        bpy.ops.import_scene.gltf(filepath=str(path))
    else:
        bpy.ops.import_scene.fbx(filepath=str(path), anim_offset=0)
    (action,), rig = bpy.data.actions, bpy.data.objects[name]
    with edit(rig) as bones:  # Blender's FBX importer joins the hips to the root's tail, where they cannot move
        bones["Hips"].use_connect = False
    assert "Sprint" in action.name and tuple(action.frame_range) == pytest.approx((0, 18), abs=0.01)
    assert any(each.type == "MESH" and each.find_armature() == rig for each in bpy.data.objects)
    assert np.abs(heads(rig, range(19), ["Root", "LeftFoot"]) - wanted).max() < 2e-3
    first, last = played(rig, [0, 18])
    last[:, :3, 3] -= wanted[-1, 0] - wanted[0, 0]
    assert np.abs(first - last).max() < 2e-3 and wanted[-1, 0] - wanted[0, 0] == pytest.approx([0, -3.6, 0], abs=0.1)


def test_several_results_are_exported_by_name_and_a_bad_request_writes_nothing(hero, tmp_path):
    ops.generate(seconds=1, count=3)
    names = [entry.action.name for entry in hero.motionloom_results][1:]
    refused(ops.export_results, "End the name in .glb or .fbx", filepath=str(tmp_path / "a.obj"))
    refused(
        ops.export_results,
        "no action called",
        filepath=str(tmp_path / "a.glb"),
        actions=[{"name": "none", "use": True}],
    )
    assert not list(tmp_path.glob("a.*"))
    ops.export_results(filepath=str(tmp_path / "a.glb"), actions=[{"name": name, "use": True} for name in names])
    empty_file()
    module("addon.blender.compat").refresh_context()
    bpy.ops.import_scene.gltf(filepath=str(tmp_path / "a.glb"))
    assert len(bpy.data.actions) == 2 and all(
        a.name.startswith(n) for a, n in zip(bpy.data.actions, names, strict=True)
    )


def test_a_drawn_stroke_is_one_smooth_spline_that_can_be_closed(hero, scene):
    ring = 5 * np.exp(1j * np.linspace(0, 2 * np.pi, 60))
    curve = module("addon.direct.drawing").new_path(
        scene.collection, np.column_stack([ring.real, ring.imag, 0 * ring.real]), True
    )
    assert len(curve.data.splines) == 1 and len(curve.data.splines[0].bezier_points) < 25
    ops.generate(path=curve.name, loop=True)
    ends = played(hero, hero.animation_data.action.frame_range)
    assert np.abs(ends[0] - ends[1]).max() < 2e-3

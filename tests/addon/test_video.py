import os
import sys

import bpy
import numpy as np
import pytest
from blender import heads, module, refused
from bpy_extras.object_utils import world_to_camera_view
from mathutils import Vector

ops = bpy.ops.motionloom


@pytest.fixture
def tracks(engine, take, tmp_path):
    filmed = module("engine.evaluate.lifting").film(engine.read(take)[:120], 0.7, 0.5)[0]
    points = filmed.people[0].points
    points[..., :2] += [500, 420] - points[0, 7, :2]
    engine.write_tracks(
        type(filmed)(30, 130, (type(filmed.people[0])(10, points),), (1200, 900)), tmp_path / "shot.json"
    )
    return tmp_path / "shot.json", points


def picture(path):
    image = bpy.data.images.new("frame", 120, 90)
    image.save(filepath=str(path))
    bpy.data.images.remove(image)
    return str(path)


def test_the_lifted_rig_stands_over_the_person_in_the_camera(rig, scene, tracks):
    ops.learn()
    rig.location, rig.rotation_euler.z = (3, 1, 0), 1
    ops.load_tracks(filepath=str(tracks[0]))
    ops.lift()
    assert rig.animation_data.action.name == "shot lifted" and rig.animation_data.action.frame_range[0] == 11
    for frame in (11, 60, 120):
        points = heads(rig, [frame], ["LeftHand", "RightHand", "LeftFoot", "RightFoot"])[0]
        shown = np.array([world_to_camera_view(scene, scene.camera, Vector(p)) for p in points])
        assert (shown[:, 2] > 0).all()
        assert np.abs(shown[:, :2] * [1200, -900] + [0, 900] - tracks[1][frame - 11, [5, 6, 11, 12], :2]).max() < 35


def test_a_stated_tilt_is_the_camera_s(learned, scene, tracks):
    ops.load_tracks(filepath=str(tracks[0]))
    ops.lift(find_tilt=False, tilt=np.radians(20))
    bpy.context.view_layer.update()
    assert scene.camera.matrix_world.col[2].z == pytest.approx(np.sin(np.radians(20)), abs=0.01)


def test_footage_goes_behind_the_camera_and_a_bad_one_changes_nothing(rig, scene, tracks, tmp_path):
    refused(ops.lift, "Load the tracks")
    ops.load_tracks(filepath=str(tracks[0]))
    ops.learn()
    refused(ops.lift, "no person 3", person=3)
    scene.motionloom_video.footage = str(tmp_path / "gone.mp4")
    refused(ops.lift, "cannot read it")
    scene.motionloom_video.footage = picture(tmp_path / "1.png")
    ops.lift()
    assert scene.camera.data.background_images[0].image.name == "1.png"


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for the tracker is a shell script")
@pytest.mark.skipif(os.name == "nt", reason="its stand-in program is a shell script")
def test_the_named_program_tracks_and_its_failure_is_passed_on(scene, tracks, tmp_path):
    video, program = str(tmp_path / "my $take; 1.mp4"), tmp_path / "motionloom"
    refused(ops.track_video, "pip install", filepath=video)
    preferences = next(
        each for each in bpy.context.preferences.addons if each.module.startswith("bl_ext.user")
    ).preferences
    program.write_text(f'#!/bin/sh\ncp "{tracks[0]}" "$4"\n')
    program.chmod(0o755)
    preferences.program = str(program)
    try:
        for _ in range(2):
            ops.track_video(filepath=video)
        assert scene.motionloom_video.tracks.endswith("my $take; 1 tracks 2.json")
        assert (scene.motionloom_video.footage, len(scene.motionloom_video.entries)) == (video, 1)
        program.write_text("#!/bin/sh\necho nobody is seen >&2\nexit 1\n")
        refused(ops.track_video, "nobody is seen", filepath=video)
    finally:
        preferences.program = ""


def test_a_silhouette_becomes_a_filled_curve_that_learns_and_generates(engine, scene, tmp_path):
    turns, widths = np.arange(32) * 2 * np.pi / 32, 0.3 + 0.1 * np.sin(np.arange(240) / 5)[:, None]
    controls = np.stack([widths * np.sin(turns), 0.5 * np.cos(turns) + 0 * widths], -1).reshape(240, -1)
    names = module("engine.capture.contours").NAMES
    engine.write(engine.Clip(30, channel_names=names, channels=controls), tmp_path / "blob.json")
    ops.import_takes(filepath=str(tmp_path / "blob.json"))
    ops.learn()
    ops.generate(seconds=3)
    areas = []
    for frame in range(1, 90, 3):
        scene.frame_set(frame)
        mesh = bpy.context.object.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
        areas.append(sum(face.area for face in mesh.polygons) / (np.pi * 0.5 * 1.75**2))
    assert (min(areas), max(areas)) == pytest.approx((0.2, 0.4), abs=0.03)


def test_numbered_pictures_play_on_a_plane(tmp_path):
    first, *_ = [picture(tmp_path / f"{n:05}.png") for n in (1, 2, 3)]
    ops.load_texture(filepath=first)
    node = next(each for each in bpy.data.materials["00001"].node_tree.nodes if each.type == "TEX_IMAGE")
    assert (node.image.source, node.image_user.frame_duration, node.outputs[0].is_linked) == ("SEQUENCE", 3, True)

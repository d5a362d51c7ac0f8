import re
import runpy
import sys

import bpy
import numpy as np


def shapes(scene, frame):
    scene.frame_set(frame)
    for each in scene.objects:
        if each.type == "ARMATURE" and each.animation_data and each.animation_data.action:
            yield np.array([bone.matrix for bone in each.pose.bones])
        elif getattr(each.data, "shape_keys", None):
            yield np.array([key.value for key in each.data.shape_keys.key_blocks])


def test_every_demo_opens_and_plays_a_result(root, tmp_path):
    paths = runpy.run_path(str(root / "scenes/build_demos.py"))["build"](tmp_path)
    assert len(paths) == 5
    for path in paths:
        bpy.ops.wm.open_mainfile(filepath=str(path))
        scene = bpy.context.scene
        played = [list(shapes(scene, frame)) for frame in range(1, scene.frame_end, 7)]
        assert played[0] and any(action.motionloom_recipe.operator for action in bpy.data.actions), path.name
        assert all(np.ptp(track, axis=0).max() > 0.01 for track in zip(*played, strict=True)), path.name


def test_the_docs_blender_scripts_run(root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "argv", ["blender", "--", "3"])
    pages = (page.read_text("utf-8") for page in sorted((root / "docs").glob("*.md")))
    scripts = [
        each for page in pages for each in re.findall(r"```python\n(.*?)```", page, re.S) if "import bpy" in each
    ]
    for script in scripts:
        exec(script, {})
    assert len(scripts) >= 2 and (tmp_path / "shot_003.blend").exists()


def test_the_manual_names_every_operator_and_task(root):
    scripting, sidebar = ((root / "docs" / name).read_text("utf-8") for name in ("scripting.md", "blender.md"))
    assert {name for name in dir(bpy.ops.motionloom) if f"`{name}(" not in scripting} == {
        "draw_path",
        "put_off_autosave",
    }
    assert all(task.name in sidebar for task in bpy.types.Scene.bl_rna.properties["motionloom_task"].enum_items)

import os
import subprocess
import sys
import tomllib
import zipfile
from functools import partial

import bpy
from blender import PACKAGE, module
from build_extension import build_for_this_machine

FRESH_START = """
import importlib.util, sys, bpy
assert importlib.util.find_spec("scipy") is None, "this environment must have no scipy of its own"
bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
assert "scipy" not in sys.modules, "enabling must not import scipy"
assert not any(name.endswith("engine.api.behaviour") for name in sys.modules), "nor the models"
bpy.ops.motionloom.load_sample()
bpy.ops.motionloom.learn()
bpy.ops.motionloom.generate(seconds=10, seed=1)
print("RESULT", bpy.context.object.animation_data.action.frame_range[1], sys.modules["scipy"].__file__, flush=True)
"""


def test_the_zip_works_where_there_is_no_scipy(archive, tmp_path):
    environment = os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-W", "error::UserWarning", "-c", FRESH_START, archive],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert f"RESULT 240.0 {tmp_path}" in done.stdout, done.stderr


def test_the_zip_holds_only_what_runs(archive):
    tops = {name.split("/")[0] for name in zipfile.ZipFile(archive).namelist()}
    assert tops == {"__init__.py", "LICENSE", "addon", "blender_manifest.toml", "engine", "wheels"}
    manifest = tomllib.loads(zipfile.ZipFile(archive).read("blender_manifest.toml").decode())
    assert manifest["version"] == module("engine").__version__
    credited = " ".join(manifest["copyright"]).lower()
    assert all(wheel.split("/")[-1].split("-")[0] in credited for wheel in manifest["wheels"])


SITE = """
import os, sys, bpy
bpy.ops.extensions.package_install_files(filepath=sys.argv[1], repo="user_default", enable_on_install=True)
print("RESULT", [name in dir(bpy.ops.motionloom) for name in ("load_tracks", "track_video")], flush=True)
os._exit(0)
"""


def test_the_zip_for_the_extension_site_loads_tracks_and_does_not_track(tmp_path):
    archive, environment = (
        build_for_this_machine(tmp_path, for_site=True),
        os.environ | {"BLENDER_USER_RESOURCES": str(tmp_path)},
    )
    done = subprocess.run(
        [sys.executable, "-c", SITE, archive],
        env=environment,
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert "RESULT [True, False]" in done.stdout, done.stderr


def test_disabling_leaves_nothing_and_enabling_again_works():
    def ours():
        owners = bpy.types.Scene, bpy.types.Object, bpy.types.Action
        names = dir(bpy.types) + [prop.identifier for owner in owners for prop in owner.bl_rna.properties]
        hooks = [each for each in map(partial(getattr, bpy.app.handlers), dir(bpy.app.handlers)) if type(each) is list]
        hooks.append(bpy.types.TOPBAR_MT_file_import._dyn_ui_initialize())
        names += [function.__module__ for functions in hooks for function in functions]
        names += ["motionloom's timer"] * bpy.app.timers.is_registered(module("addon.react.live")._on_timer)
        return sorted(name for name in names if "motionloom" in name.lower())

    before = ours()
    bpy.ops.motionloom.load_sample_duet()
    bpy.ops.motionloom.learn_duet()
    bpy.ops.motionloom.live()
    running = ours()
    bpy.ops.preferences.addon_disable(module=PACKAGE)
    left = ours()
    bpy.ops.preferences.addon_enable(module=PACKAGE)
    assert len(before) > 10 and left == [] and ours() == before
    assert len(running) == len(before) + 6


def test_every_operator_and_setting_has_a_tooltip():
    for name in dir(bpy.ops.motionloom):
        kind = getattr(bpy.ops.motionloom, name).get_rna_type()
        assert len(kind.description) > 20, name
        for setting in kind.properties:
            assert setting.is_hidden or setting.description, (name, setting.identifier)

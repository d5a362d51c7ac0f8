"""Every test runs in real Blender, on the built zip, installed into an empty profile."""

import atexit
import os
import shutil
import sys
import tempfile

import pytest
from build_extension import build_for_this_machine

PROFILE = os.environ["BLENDER_USER_RESOURCES"] = tempfile.mkdtemp(prefix="motionloom-profile-")


def pytest_sessionfinish(session, exitstatus):
    # As Python exits, the 4.2 wheel crashes and the 4.5 wheel can hang.
    atexit.register(lambda: (sys.stdout.flush(), os._exit(exitstatus)))


@pytest.fixture(scope="session")
def archive(tmp_path_factory):
    return str(build_for_this_machine(tmp_path_factory.mktemp("dist")))


@pytest.fixture(scope="session", autouse=True)
def installed(archive):
    import bpy

    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    yield
    shutil.rmtree(PROFILE, ignore_errors=True)


@pytest.fixture(autouse=True)
def scene(installed):
    import bpy
    from blender import empty_file

    empty_file()
    bpy.context.scene.render.fps = 30
    return bpy.context.scene


@pytest.fixture(scope="session")
def engine(installed):
    from blender import module

    return module("engine")


@pytest.fixture(scope="session")
def take(engine, tmp_path_factory):
    """Lunges and squats from the sample, 12 s."""
    path = tmp_path_factory.mktemp("takes") / "legs.bvh"
    engine.write(engine.read_sample()[420:780], path)
    return path


@pytest.fixture
def rig(take):
    import bpy

    bpy.ops.motionloom.import_takes(filepath=str(take))
    return bpy.context.object


@pytest.fixture
def learned(rig):
    import bpy

    bpy.ops.motionloom.learn()
    return rig


@pytest.fixture
def walker(engine, monkeypatch):
    """The engine tests' creature, made with the installed engine."""
    monkeypatch.setitem(sys.modules, "motionloom", engine)
    from performers import walker

    return walker


@pytest.fixture
def window(monkeypatch):
    from blender import module
    from window import Window

    yield Window(monkeypatch)
    module("addon.jobs").stop()

"""The add-on's figures. They need a Python with the bpy wheel, in which this builds and installs the zip.

.venvs/blender-4.5/bin/python benchmarks/in_blender.py
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from common import report, seconds, takes


def crowd(bpy: Any) -> None:
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.motionloom.import_takes(filepath=str(takes("salsa/60_01.bvh")[0]), source_fps=60)
    bpy.ops.motionloom.learn()
    one = seconds(lambda: bpy.ops.motionloom.generate(seconds=20))
    for _ in range(49):
        bpy.context.collection.objects.link(copy := bpy.context.object.copy())
        copy.select_set(True)
    many = seconds(lambda: bpy.ops.motionloom.generate(seconds=20, crowd=True), 1)
    report("a crowd of 50 rigs, 20 s each", f"{many:.1f} s", f"one rig: {one:.2f} s")


def main() -> None:
    with tempfile.TemporaryDirectory() as profile:
        os.environ["BLENDER_USER_RESOURCES"] = profile
        import bpy

        builder = Path(__file__).resolve().parents[1] / "tools" / "build_extension.py"
        build = [sys.executable, builder, "--platform", "linux-x64", "--output", profile]
        archive = subprocess.check_output(build, text=True).strip()
        bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
        crowd(bpy)


if __name__ == "__main__":
    main()
    os._exit(0)  # the wheel can hang as Python exits

"""Run a script in the bpy wheel, with this checkout's zip installed into an empty profile.

python tools/with_addon.py SCRIPT [ARGUMENT ...]
"""

import os
import platform
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

PLATFORMS = {"Linux": "linux-x64", "Windows": "windows-x64", "Darwin": "macos-arm64"}


def main(script: str, *arguments: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        os.environ["BLENDER_USER_RESOURCES"] = profile
        import bpy

        builder, system = Path(__file__).with_name("build_extension.py"), PLATFORMS[platform.system()]
        archive = subprocess.check_output(
            [sys.executable, builder, "--platform", system, "--output", profile], text=True
        )
        bpy.ops.extensions.package_install_files(filepath=archive.strip(), repo="user_default", enable_on_install=True)
        sys.argv, sys.path[0] = [script, *arguments], str(Path(script).resolve().parent)
        runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(0)  # the wheel can hang as Python exits

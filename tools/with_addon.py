"""Run a script in the bpy wheel, with this checkout's zip installed into an empty profile.

python tools/with_addon.py SCRIPT [ARGUMENT ...]
"""

import os
import runpy
import sys
import tempfile
from pathlib import Path

from build_extension import build_for_this_machine


def main(script: str, *arguments: str) -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        os.environ["BLENDER_USER_RESOURCES"] = profile
        archive = build_for_this_machine(Path(profile))
        import bpy

        bpy.ops.extensions.package_install_files(filepath=str(archive), repo="user_default", enable_on_install=True)
        sys.argv, sys.path[0] = [script, *arguments], str(Path(script).resolve().parent)
        runpy.run_path(script, run_name="__main__")


if __name__ == "__main__":
    main(*sys.argv[1:])
    sys.stdout.flush()
    os._exit(0)  # the wheel can hang as Python exits

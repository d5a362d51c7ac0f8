"""Run a script in the bpy wheel, with this checkout's zip installed into an empty profile.

python tools/with_addon.py SCRIPT [ARGUMENT ...]
"""

import os
import runpy
import sys
import tempfile
import traceback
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


def leave(status: int) -> None:
    """The wheel can hang as Python exits, even after an error."""
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except BaseException:  # noqa: BLE001
        traceback.print_exc()
        leave(1)
    leave(0)

"""Track Video. It runs a program outside Blender, so the zip for the extension site is built without this file."""

import os
import shutil
import subprocess
import tempfile
from itertools import count

import bpy
from bpy.props import StringProperty

from ...engine.errors import LoomError
from ..blender.refs import Ref
from ..jobs import FileJob, Steps
from .operators import load_tracks

_PACKAGE = (__package__ or "").removesuffix(".addon.video")
_GET_ONE = (
    'Tracking needs a program outside Blender. In a checkout of Motion Loom run: pip install ".[video]". '
    "Then name its motionloom in this add-on's preferences"
)


class Preferences(bpy.types.AddonPreferences):
    bl_idname = _PACKAGE

    program: StringProperty(
        name="Tracking Program",
        description="The motionloom program of a Python that has the video extra. Only Track Video needs it",
        subtype="FILE_PATH",
    )

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "program")


def tracking_program() -> str:
    addon = bpy.context.preferences.addons.get(_PACKAGE)
    return bpy.path.abspath(getattr(addon and addon.preferences, "program", ""))


class TrackVideo(FileJob, bpy.types.Operator):
    """Find and follow the people in a video. Their tracks are saved beside it"""

    bl_idname = "motionloom.track_video"
    bl_label = "Track Video"

    @classmethod
    def obstacle(cls, context: bpy.types.Context) -> str | None:
        return None if shutil.which(tracking_program()) else _GET_ONE

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, video = Ref(context.scene), self.path.absolute()
        names = (video.with_name(f"{video.stem} tracks{f' {n}' if n > 1 else ''}.json") for n in count(1))
        output = next(name for name in names if not name.exists())
        command = [tracking_program(), "track", str(video), "--output", str(output)]
        own = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
        with tempfile.TemporaryFile() as log:
            try:
                process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log, env=own)
            except OSError as error:
                raise LoomError(f"{command[0]} does not start ({error.strerror}). {_GET_ONE}.") from None
            try:
                while self.interactive and process.poll() is None:
                    yield 0.0, "Tracking"
                    yield None
                process.wait()
            finally:
                process.kill()
                process.wait()
            log.seek(0)
            if process.returncode:
                said = log.read().decode(errors="replace").strip().splitlines()
                raise LoomError(said[-1] if said else f"The tracking program failed. {_GET_ONE}.")
        return (yield from load_tracks(self, scene, output, None, str(video)))
